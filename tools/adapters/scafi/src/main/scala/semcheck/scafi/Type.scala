package semcheck.scafi

/** A type of the calculus. */
sealed trait Type {
  import Type._

  /** With all that is known of its variables filled in, and then `arguments` for the rest. */
  def resolved(arguments: Arguments = Map.empty): Type = this match {
    case Built(name, parts) => Built(name, parts.map(_.resolved(arguments)))
    case variable: Variable =>
      variable.sameAs.fold(arguments.getOrElse(variable, variable))(_.resolved(arguments))
  }

  def variables: Set[Variable] = resolved() match {
    case Built(_, parts) => parts.flatMap(_.variables).toSet
    case variable: Variable => Set(variable)
  }

  def unify(other: Type): Type = {
    (resolved(), other.resolved()) match {
      case (left, right) if left == right =>
      case (variable: Variable, known) if !known.variables(variable) =>
        variable.sameAs = Some(known)
      case (known: Built, variable: Variable) => variable.unify(known)
      case (Built(name, parts), Built(otherName, others))
          if name == otherName && parts.size == others.size =>
        (parts, others).zipped.foreach(_.unify(_))
      case _ => throw Unsupported("the program has no type in Scala")
    }
    this
  }
}

object Type {

  /** The type arguments of a generic def. */
  type Arguments = Map[Variable, Type]

  final class Variable extends Type {
    private[Type] var sameAs: Option[Type] = None
  }

  /** The parts of a function are its parameters, and then its result. */
  final case class Built(name: String, parts: List[Type]) extends Type

  val Num: Type = of("num")
  val Bool: Type = of("bool")
  val Str: Type = of("string")

  def of(name: String, parts: Type*): Type = Built(name, parts.toList)

  def field(entry: Type): Type = of("field", entry)

  def function(params: Seq[Type], result: Type): Type = of("function", params :+ result: _*)
}
