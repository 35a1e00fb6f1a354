package semcheck.scafi

import java.util.IdentityHashMap
import scala.collection.mutable
import semcheck.scafi.Node._
import semcheck.scafi.Type.{Arguments, Built, Variable}

/** Infers what Scala's compiler would know, and would choose each `Bounded` instance by. */
final class Types(request: Request) {
  private val nodes = new IdentityHashMap[Node, Type]
  private val instances = new IdentityHashMap[Def, Arguments]
  private val variables = mutable.Map.empty[String, Type]
  private val sensors = mutable.Map.empty[String, Type]
  private val schemes = mutable.Map.empty[String, (Set[Variable], Type)]

  for ((reading, node) <- request.readings) sensor(reading.sensor).unify(infer(node))
  for (Definition(name, params, body) <- request.defs) {
    val whole = new Variable
    schemes(name) = Set.empty[Variable] -> whole
    whole.unify(function(params, body))
    schemes(name) = (whole.variables -- sensors.values.flatMap(_.variables)) -> whole
  }
  infer(request.main)

  /** The types of the parameters of `builtin`, inside a def that was given `arguments`. */
  def params(builtin: Builtin, arguments: Arguments): List[Type] =
    nodes.get(builtin).resolved(arguments).asInstanceOf[Built].parts.init

  /** What `use` gives to its def. A recursive use passes on the `arguments` that it has. */
  def passed(use: Def, arguments: Arguments): Arguments =
    arguments ++ instances.get(use).mapValues(_.resolved(arguments))

  private def infer(node: Node): Type = node match {
    case Literal(_: Double) => Type.Num
    case Literal(_: Boolean) => Type.Bool
    case Literal(_: String) => Type.Str
    case Literal(_) => Type.of("list", new Variable)
    case Var(name) => variables(name)
    case use: Def =>
      val (general, whole) = schemes(use.name)
      instances.put(use, general.map(_ -> new Variable).toMap)
      whole.resolved(instances.get(use))
    case builtin: Builtin => noted(builtin, Signatures(builtin))
    case Sensor(name) => Type.function(Nil, sensor(name))
    case Lambda(_, params, body) => function(params, body)
    case Call(map @ Builtin("map-hood", _), args) =>
      result(noted(map, Signatures.ofMapHood(args.size - 1)), args)
    case Call(callee, args) => result(infer(callee), args)
    case Nbr(body) => Type.field(infer(body))
    case Rep(init, variable, body) =>
      variables(variable) = infer(init)
      variables(variable).unify(infer(body))
    case If(guard, whenTrue, whenFalse) =>
      infer(guard).unify(Type.Bool)
      infer(whenTrue).unify(infer(whenFalse))
    case Let(variable, value, body) =>
      variables(variable) = infer(value)
      infer(body)
  }

  private def noted(builtin: Builtin, signature: Type): Type = {
    nodes.put(builtin, signature)
    signature
  }

  private def function(params: List[String], body: Node): Type = {
    params.foreach(variables(_) = new Variable)
    Type.function(params.map(variables), infer(body))
  }

  private def result(callee: Type, args: List[Node]): Type = {
    val result = new Variable
    callee.unify(Type.function(args.map(infer), result))
    result
  }

  private def sensor(name: String): Type = sensors.getOrElseUpdate(name, new Variable)
}
