package semcheck.scafi

import semcheck.scafi.Node._
import semcheck.scafi.Type.Built

/** Runs a program by making the calls that its translation to Scala would make. */
final class Interpreter(request: Request, language: Scafi.Language) {
  import Interpreter._
  import language.{branch, mid, mux, nbr, nbrvar, rep, sense}

  private val types = new Types(request)
  private val defs = request.defs.map(it => it.name -> it).toMap
  private val hoods = new Hoods(language)
  private val sites = new CallSites
  private var calls = 0
  private var callsInProgress = 0

  def run(closed: Node): Any = {
    calls = 0
    eval(closed, Scope(Map.empty, Map.empty))
  }

  private def eval(node: Node, scope: Scope): Any = node match {
    case Literal(value) => value
    case Var(name) => scope.values(name)
    case use @ Def(name) =>
      val inside = Scope(Map.empty, types.passed(use, scope.typeArguments))
      closure(use, defs(name).params, defs(name).body, inside)
    case Lambda(id, params, body) => closure(id, params, body, scope)
    case builtin: Builtin =>
      val arity = types.params(builtin, scope.typeArguments).size
      function(builtin, arity)(args => callBuiltin(builtin, args.map(arg => () => arg), scope))
    case Sensor(name) => function(node, 0)(_ => sense[Any](name))
    case Call(builtin: Builtin, args) =>
      callBuiltin(builtin, args.map(arg => () => eval(arg, scope)), scope)
    case Call(Sensor(name), _) => sense[Any](name)
    case Call(callee, args) => Values.call(eval(callee, scope), args.map(eval(_, scope)))
    case Nbr(body) => nbr(eval(body, scope))
    case Rep(init, variable, body) =>
      rep(eval(init, scope))(state => eval(body, scope.bind(List(variable -> state))))
    case If(guard, whenTrue, whenFalse) =>
      branch(eval(guard, scope).asInstanceOf[Boolean])(eval(whenTrue, scope))(
        eval(whenFalse, scope)
      )
    case Let(variable, value, body) => eval(body, scope.bind(List(variable -> eval(value, scope))))
  }

  private def closure(place: Any, params: List[String], body: Node, scope: Scope): Any =
    function(place, params.size)(args => eval(body, scope.bind(params.zip(args))))

  /** `(args) => aggregate { body }`, written at `place`. */
  private def function(place: Any, arity: Int)(body: List[Any] => Any): Any = {
    val site = sites.of(place)
    Values.function(arity)(args => counted(site.aggregate(language)(body(args))))
  }

  /** A departure can keep a recursion from ending. */
  private def counted(call: => Any): Any = {
    calls += 1
    if (calls > MostCalls || callsInProgress == MostCallsInProgress) {
      throw Unsupported("the recursion is too long for the adapter")
    }
    callsInProgress += 1
    try call
    finally callsInProgress -= 1
  }

  /** A lifted built-in is the plain one, since it runs inside a fold. */
  private def callBuiltin(builtin: Builtin, args: List[() => Any], scope: Scope): Any = {
    def last: Type = types.params(builtin, scope.typeArguments).last
    builtin.name match {
      case name if Hoods.has(name) => hoods.summarise(name, args.init.map(_()), last)(args.last())
      case "map-hood" => Values.call(args.head(), args.tail.map(_()))
      case "uid" => mid().toDouble
      case "nbr-range" => nbrvar[Double](Scafi.NBR_RANGE)
      case "mux" => mux(args(0)().asInstanceOf[Boolean])(args(1)())(args(2)())
      case "=" | "!=" if builtin.fields.isEmpty && isField(last) =>
        throw Unsupported("a whole field cannot be compared")
      case name => Pure(name, args.map(_()))
    }
  }
}

private object Interpreter {
  val MostCalls: Int = 200000
  val MostCallsInProgress: Int = 400

  final case class Scope(values: Map[String, Any], typeArguments: Type.Arguments) {
    def bind(more: List[(String, Any)]): Scope = copy(values = values ++ more)
  }

  def isField(of: Type): Boolean = PartialFunction.cond(of) { case Built("field", _) => true }
}
