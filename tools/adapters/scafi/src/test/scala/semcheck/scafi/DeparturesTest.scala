package semcheck.scafi

import org.junit.jupiter.api.Assertions.assertEquals
import org.junit.jupiter.api.Test
import semcheck.scafi.Scafi.Builtins.Bounded.of_i
import semcheck.scafi.Scafi.{EXPORT, NBR_RANGE, factory}

/** Each departure of ScaFi, shown by a ScaFi program. The tests pass while it departs. */
class DeparturesTest {
  private val language = new Scafi.Language
  import language._
  import language.includingSelf.{everyHood, sumHood}

  /** The value at each firing, where every device hears every other, at a distance of 1. */
  private def fire(order: Int*)(program: => Any): String = {
    var sent = Map.empty[Int, EXPORT]
    val values = order.map { device =>
      val ranges = order.map(other => other -> (if (other == device) 0 else 1)).toMap
      sent += device -> round(
        factory.context(device, sent, Map(), Map(NBR_RANGE -> ranges)),
        program
      )
      sent(device).root[Any]()
    }
    values.mkString(", ")
  }

  @Test def nbrOutsideAFoldIsTheLocalValue(): Unit = {
    def program: Int = {
      val x = nbr(mid())
      minHood(x)
    }
    assertEquals("0, 1", fire(0, 1)(program)) // The calculus gives 0, 0.
  }

  @Test def anInitialValueTakesTheSlotsOfTheBody(): Unit = {
    def program: Int = rep(sumHood(nbr(0)))(_ => sumHood(nbr(1)))
    assertEquals("1, 1, 1", fire(0, 0, 1)(program)) // The calculus gives 1, 1, 2.
  }

  @Test def codeInsideAFoldSeesNeighbours(): Unit = {
    val count = () => aggregate(sumHood(nbr(1)))
    assertEquals("1, 2", fire(0, 1)(maxHood(count()))) // The calculus gives 1, 1.
  }

  @Test def aRepInsideAFoldRunsOnce(): Unit = {
    val hold = (x: Int) => aggregate(rep(0)(_ => x))
    assertEquals("1, 0", fire(1, 0)(maxHood(hold(nbr(mid()))))) // The calculus gives 1, 1.
  }

  @Test def sumHoodAndEveryHoodAskTheNeighbours(): Unit = {
    def range: Int = nbrvar[Int](NBR_RANGE)
    assertEquals("0, 0", fire(0, 1)(sumHood(range))) // The calculus gives 0, 1.
    assertEquals("true, true", fire(0, 1)(everyHood(range < 1))) // true, false
    assertEquals("0, 1", fire(0, 1)(foldhood(0)(_ + _)(range))) // The same as the calculus.
  }

  @Test def aLostNeighbourCountsAsTheStart(): Unit = {
    def entry: Int = nbr(mid()) + branch(mid() == 1)(nbr(0))(0)
    assertEquals("0, 1", fire(0, 1)(minHood(entry))) // The calculus gives 0, 0.
    assertEquals("100, 201", fire(0, 1)(foldhood(100)(_ + _)(entry)))
  }

  @Test def aFoldInTheFunctionOfAFoldIsEmpty(): Unit = {
    def program: Int = foldhood(5)((_, _) => sumHood(nbr(1)))(nbr(5))
    assertEquals("0", fire(0)(program)) // In the calculus, the inner fold gives 1.
  }

  @Test def theFunctionOfAFoldHasAPast(): Unit = {
    def program: Int = foldhood(0)((_, _) => rep(0)(_ + 1))(nbr(0))
    assertEquals("1, 2", fire(0, 0)(program)) // In the calculus, the `rep` gives 1 each time.
  }

  @Test def aFoldStartsWithTheDeviceItself(): Unit = {
    def program: String = foldhood("")(_ + _)(nbr(mid()).toString)
    assertEquals("0, 10", fire(0, 1)(program)) // The calculus gives 0, 01.
  }

  @Test def aFoldTakesTheNeighboursInHashOrder(): Unit = {
    def program: String = foldhood("")(_ + _)(nbr(mid()).toString)
    assertEquals("051234", fire(1, 2, 3, 4, 5, 0)(program).takeRight(6)) // 012345 in the calculus
  }

  @Test def extremesStartFromABound(): Unit = {
    assertEquals("Infinity", fire(0)(minHood(nbr(Double.NaN)))) // The calculus gives NaN.
    // The two zeros tie, and device 1 folds its own first.
    def zero: Double = nbr(if (mid() == 0) 0.0 else -0.0)
    assertEquals("0.0, -0.0", fire(0, 1)(minHood(zero)))
    assertEquals("0.0, 0.0", fire(0, 1)(maxHood(zero)))
  }

  @Test def stringsLieBetweenAAndZ(): Unit = {
    assertEquals("Z", fire(0)(minHood(nbr("a")))) // The calculus gives a.
    assertEquals("A", fire(0)(maxHood(nbr("1")))) // 1
  }

  @Test def theMinimumOfListsIsEmpty(): Unit = {
    assertEquals("List()", fire(0)(minHood(nbr(List(0))))) // The calculus gives List(0).
  }

  @Test def nanTiesWithEveryNumber(): Unit = {
    def program: Double = maxHood(nbr(if (mid() == 1) Double.NaN else 0.0))
    assertEquals("0.0, 0.0", fire(0, 1)(program)) // The calculus gives 0.0, NaN.
  }

  @Test def aLesserStringTies(): Unit = {
    def program: (String, Int) = maxHood(nbr(if (mid() == 1) ("B", 1) else ("C", 0)))
    assertEquals("(C,0), (B,1)", fire(0, 1)(program)) // The calculus gives (C,0) twice.
  }

  @Test def stringsAreOrderedByUtf16(): Unit = {
    def program: Boolean = maxHood(nbr(if (mid() == 0) "😀" else "Ａ")) == "😀"
    assertEquals("true, false", fire(0, 1)(program)) // The calculus gives true twice.
  }

  @Test def aListIsLessThanItsOwnBeginning(): Unit = {
    def program: List[Int] = maxHood(nbr(if (mid() == 1) List(1, 2) else List(1)))
    assertEquals("List(1), List(1)", fire(0, 1)(program)) // The calculus ends with List(1, 2).
  }

  @Test def functionsAreOrderedByTheirResults(): Unit = {
    def least: () => Int = minHood(nbr(mux(mid() == 0)(() => 1)(() => 0)))
    assertEquals("1, 0", fire(0, 1)(least())) // The calculus gives 1, 1.
  }

  @Test def theMinimumOfNoFunctionsIsANewOne(): Unit = {
    def least: () => Double = minHoodPlus(nbr(() => 0.0))
    assertEquals("Infinity", fire(0)(least())) // The calculus gives 0.0.
  }

  @Test def lambdasAlignByPosition(): Unit = {
    val one = () => aggregate(sumHood(nbr(1)))
    val same = () => aggregate(sumHood(nbr(1)))
    assertEquals("1, 1", fire(0, 1)(mux(mid() == 0)(one)(same)())) // The calculus gives 1, 2.
  }

  @Test def numbersAreDoubles(): Unit = {
    assertEquals("false", fire(0)(nbr(0.1) + 0.2 == 0.3)) // The calculus gives true.
  }

  @Test def nanIsUnordered(): Unit = {
    assertEquals("false", fire(0)(0 < nbr(Double.NaN))) // The calculus gives true.
  }

  @Test def nanIsUnequal(): Unit = {
    assertEquals("false", fire(0)(nbr(Double.NaN) == Double.NaN)) // The calculus gives true.
  }

  @Test def zeroHasSigns(): Unit = {
    assertEquals("-Infinity", fire(0)(1 / (nbr(0.0) * -1))) // The calculus gives Infinity.
  }

  /** No departure: `fold-runs-own-function` would give 1, 0. */
  @Test def aFoldRunsTheFunctionOfTheNeighbour(): Unit = {
    def function: () => Int = mux(mid() == 0)(() => aggregate(1))(() => aggregate(0))
    assertEquals("1, 1", fire(0, 1)(maxHood(nbr(function).apply())))
  }
}
