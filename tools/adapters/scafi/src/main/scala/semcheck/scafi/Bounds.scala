package semcheck.scafi

import semcheck.scafi.Scafi.Builtins.Bounded
import semcheck.scafi.Type.Built

/** The `Bounded` instance that `minHood` and `maxHood` would be given for each type. */
object Bounds {

  /** The one instance that ScaFi lacks and a programmer can write. */
  private object Booleans extends Bounded[Boolean] {
    def top: Boolean = true
    def bottom: Boolean = false
    def compare(a: Boolean, b: Boolean): Int = a.compare(b)
  }

  def of(entry: Type): Bounded[Any] = {
    val instance: Bounded[_] = entry match {
      case Type.Bool => Booleans
      case Type.Str => Bounded.of_s
      case Built("pair", List(first, second)) => Bounded.tupleBounded(of(first), of(second))
      case Built("list", List(item)) => Bounded.listBounded(of(item))
      case Built("function", List(result)) => Bounded.funcBounded(of(result))
      case Built("function", _) => throw Unsupported("a function with parameters has no bounds")
      // No value has a type that is still open, so any instance will do for it.
      case _ => Bounded.of_d
    }
    instance.asInstanceOf[Bounded[Any]]
  }
}
