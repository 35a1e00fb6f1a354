package semcheck.scafi

import it.unibo.scafi.incarnations.AbstractTestIncarnation
import it.unibo.scafi.lib.StandardLibrary

/** ScaFi and its standard library, with `Int`s for devices and strings for sensors. */
object Scafi extends AbstractTestIncarnation with StandardLibrary {
  override val idBounded: Builtins.Bounded[Int] = Builtins.Bounded.of_i

  /** The constructs that a program has in scope. All devices share one, as in ScaFi's simulator. */
  class Language extends BasicAggregateInterpreter with FieldUtils
}
