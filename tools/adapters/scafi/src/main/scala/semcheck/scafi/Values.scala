package semcheck.scafi

import java.math.{BigDecimal, MathContext}

/** Values are Scala's own: doubles, Booleans, strings, tuples, lists and functions. */
object Values {

  /** The nearest double to a fraction, a decimal, an infinity or `nan`. */
  def number(text: String): Double = text.split('/') match {
    case Array(above, below) =>
      new BigDecimal(above).divide(new BigDecimal(below), MathContext.DECIMAL128).doubleValue
    case _ => text.replace("infinity", "Infinity").replace("nan", "NaN").toDouble
  }

  def show(value: Any): String = value match {
    case number: Double =>
      number.toString.replace("Infinity", "infinity").replace("NaN", "nan").replace('E', 'e')
    case holds: Boolean => if (holds) "True" else "False"
    case (first, second) => s"Pair(${show(first)}, ${show(second)})"
    case items: List[_] =>
      items.map(item => s"Cons(${show(item)}, ").mkString + "Nil" + ")" * items.size
    case other => "\"" + other + "\""
  }

  /** One with no parameters is a `() => A`, which is what ScaFi has bounds for. */
  def function(arity: Int)(run: List[Any] => Any): Any = if (arity == 0) () => run(Nil) else run

  def call(function: Any, args: List[Any]): Any =
    if (args.isEmpty) function.asInstanceOf[() => Any]()
    else function.asInstanceOf[List[Any] => Any](args)
}
