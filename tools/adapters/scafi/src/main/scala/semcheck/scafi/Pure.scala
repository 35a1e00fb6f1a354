package semcheck.scafi

/** The built-ins that need no library: what a programmer would write in plain Scala. */
object Pure {
  def apply(name: String, args: List[Any]): Any = (name, args) match {
    case ("=", List(a, b)) => equal(a, b)
    case ("!=", List(a, b)) => !equal(a, b)
    case ("min", List(a, b)) => if (order(a, b) > 0) b else a
    case ("max", List(a, b)) => if (order(a, b) < 0) b else a
    case ("and", List(a: Boolean, b: Boolean)) => a & b
    case ("or", List(a: Boolean, b: Boolean)) => a | b
    case ("not", List(a: Boolean)) => !a
    case ("pair", List(a, b)) => (a, b)
    case ("fst", List((a, _))) => a
    case ("snd", List((_, b))) => b
    case ("cons", List(head, tail: List[_])) => head :: tail
    case ("head", List(items: List[_])) => items.head
    case ("tail", List(items: List[_])) => items.tail
    case (_, List(a: Double, b: Double)) => onNumbers(name, a, b)
    case _ => throw new ClassCastException(name)
  }

  private def onNumbers(name: String, a: Double, b: Double): Any = name match {
    case "+" => a + b
    case "-" => a - b
    case "*" => a * b
    case "/" => a / b
    case "<" => a < b
    case "<=" => a <= b
    case ">" => a > b
    case ">=" => a >= b
  }

  private def equal(a: Any, b: Any): Boolean = (a, b) match {
    case (x: Double, y: Double) => x == y
    case _ if goesByIdentity(a) && goesByIdentity(b) =>
      throw Unsupported("Scala compares functions, and a boxed `NaN`, by their addresses")
    case _ => a == b
  }

  private def goesByIdentity(value: Any): Boolean = value match {
    case number: Double => number.isNaN
    case (first, second) => goesByIdentity(first) || goesByIdentity(second)
    case items: List[_] => items.exists(goesByIdentity)
    case _: Boolean | _: String => false
    case _ => true
  }

  /** The calculus's order, in which functions tie. */
  private def order(a: Any, b: Any): Int = (a, b) match {
    case (x: Double, y: Double) => if (x == y) 0 else x.compare(y)
    case (x: Boolean, y: Boolean) => x.compare(y)
    case (x: String, y: String) => x.compare(y)
    case ((x1, x2), (y1, y2)) => order(List(x1, x2), List(y1, y2))
    case (xs: List[_], ys: List[_]) =>
      xs.zip(ys).map((order _).tupled).find(_ != 0).getOrElse(xs.size.compare(ys.size))
    case _ => 0
  }
}
