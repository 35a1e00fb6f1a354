package semcheck.scafi

import semcheck.scafi.Type.Built

/** The built-ins that summarise a field. ScaFi has no fields, so each takes its `entry` as code. */
final class Hoods(language: Scafi.Language) {
  import language._

  /** `leading` has the arguments before the field, whose type is `field`. */
  def summarise(name: String, leading: List[Any], field: Type)(entry: => Any): Any = {
    val devices = if (name.endsWith("+")) excludingSelf else includingSelf
    def bounds: Scafi.Builtins.Bounded[Any] = Bounds.of(field.asInstanceOf[Built].parts.head)
    name match {
      case "min-hood" => minHood(entry)(bounds)
      case "max-hood" => maxHood(entry)(bounds)
      case "min-hood+" => minHoodPlus(entry)(bounds)
      case "max-hood+" => maxHoodPlus(entry)(bounds)
      case "sum-hood" | "sum-hood+" => devices.sumHood(entry.asInstanceOf[Double])
      case "any-hood" | "any-hood+" => devices.anyHood(entry.asInstanceOf[Boolean])
      case "all-hood" | "all-hood+" => devices.everyHood(entry.asInstanceOf[Boolean])
      case "fold-hood" => reduce(leading.head)(entry)
      case "pick-hood" => pick(devices.reifyField(entry))
    }
  }

  /** `foldhood` wants a neutral start, which not every function has. */
  private def reduce(function: Any)(entry: => Any): Any = {
    def combine(soFar: Option[Any], next: Option[Any]): Option[Any] =
      (soFar ++ next).reduceOption((a, b) => Values.call(function, List(a, b)))
    foldhood(Option.empty[Any])(combine)(Some(entry)).get
  }

  private def pick(entries: Map[Int, Any]): Any =
    entries(entries.keys.toVector.sorted.apply((sense[Double]("pick") % entries.size).toInt))
}

object Hoods {
  def has(name: String): Boolean = name.contains("-hood") && name != "map-hood"
}
