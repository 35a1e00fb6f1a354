package semcheck.scafi

/** A node of the protocol's syntax tree. */
sealed trait Node

object Node {
  final case class Literal(value: Any) extends Node
  final case class Var(name: String) extends Node
  final case class Def(name: String) extends Node

  /** `fields` says which arguments of a lifted built-in are fields, and is empty for any other. */
  final case class Builtin(name: String, fields: List[Boolean]) extends Node
  final case class Sensor(name: String) extends Node
  final case class Lambda(id: Int, params: List[String], body: Node) extends Node
  final case class Call(function: Node, args: List[Node]) extends Node
  final case class Nbr(body: Node) extends Node
  final case class Rep(init: Node, variable: String, body: Node) extends Node
  final case class If(guard: Node, whenTrue: Node, whenFalse: Node) extends Node
  final case class Let(variable: String, value: Node, body: Node) extends Node
}
