package semcheck.scafi

import semcheck.scafi.Type.{Bool, Num, Variable, field, function, of}

/** The types of the built-ins. */
object Signatures {
  def apply(builtin: Node.Builtin): Type = {
    val (params, result) = unlifted(builtin.name)
    val lifted = (params, builtin.fields).zipped.map((it, is) => if (is) field(it) else it)
    if (builtin.fields.isEmpty) function(params, result) else function(lifted, field(result))
  }

  def ofMapHood(fields: Int): Type = {
    val (entries, result) = (List.fill(fields)(new Variable), new Variable)
    function(function(entries, result) :: entries.map(field), field(result))
  }

  private def unlifted(name: String): (List[Type], Type) = {
    val (a, b) = (new Variable, new Variable)
    val (list, pair) = (of("list", a), of("pair", a, b))
    name.replace("-hood+", "-hood") match {
      case "+" | "-" | "*" | "/" => List(Num, Num) -> Num
      case "<" | "<=" | ">" | ">=" => List(Num, Num) -> Bool
      case "=" | "!=" => List(a, a) -> Bool
      case "and" | "or" => List(Bool, Bool) -> Bool
      case "not" => List(Bool) -> Bool
      case "min" | "max" => List(a, a) -> a
      case "mux" => List(Bool, a, a) -> a
      case "pair" => List(a, b) -> pair
      case "fst" => List(pair) -> a
      case "snd" => List(pair) -> b
      case "cons" => List(a, list) -> list
      case "head" => List(list) -> a
      case "tail" => List(list) -> list
      case "uid" => Nil -> Num
      case "nbr-range" => Nil -> field(Num)
      case "sum-hood" => List(field(Num)) -> Num
      case "any-hood" | "all-hood" => List(field(Bool)) -> Bool
      case "min-hood" | "max-hood" | "pick-hood" => List(field(a)) -> a
      case "fold-hood" => List(function(List(a, a), a), field(a)) -> a
      case _ => throw Unsupported("the adapter knows only the built-ins of the first release")
    }
  }
}
