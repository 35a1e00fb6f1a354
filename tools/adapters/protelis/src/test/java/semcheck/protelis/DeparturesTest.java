package semcheck.protelis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.protelis.lang.ProtelisLoader;
import org.protelis.vm.CodePath;

/** Each departure of Protelis, shown by a Protelis program. The tests pass while it departs. */
class DeparturesTest {
  /** The value at each firing, where every device hears every other. `turn` counts firings. */
  private static String fire(String program, int... order) {
    Map<Integer, Device> devices = new HashMap<>();
    SortedMap<Integer, Map<CodePath, Object>> sent = new TreeMap<>();
    StringJoiner values = new StringJoiner(", ");
    for (int turn = 0; turn < order.length; turn++) {
      Device device =
          devices.computeIfAbsent(
              order[turn], id -> new Device(id, ProtelisLoader.parseAnonymousModule(program)));
      sent.remove(order[turn]);
      try {
        values.add(device.fire(sent, Map.of("turn", (double) turn), Map.of()).toString());
      } catch (RuntimeException thrown) {
        Throwable cause = thrown;
        while (cause.getCause() != null) {
          cause = cause.getCause();
        }
        return values.add(cause.getMessage().split("\\. ")[0]).toString().replace(".0", "");
      }
      sent.put(order[turn], device.sent());
    }
    return values.toString().replace(".0", "");
  }

  @Test
  void closuresReadOneTable() {
    String program = "def k(x) { { x } } let a = k(1); let b = k(2); a()";
    assertEquals("2", fire(program, 0)); // The calculus gives 1.
    String kept =
        """
        def k(x) { { x } }
        rep (f <- if (env.get("turn") == 0) { k(1) } else { { 0 } }) { f }.apply()
        """;
    assertEquals("1, Variable x cannot be resolved", fire(kept, 0, 0)); // 1, 1
  }

  @Test
  void recursionOverwritesVariables() {
    String program = "def f(n) { if (n < 1) { 0 } else { f(n - 1) + n } } f(3)";
    assertEquals("0", fire(program, 0)); // The calculus gives 6.
  }

  @Test
  void innerArmsKeepState() {
    String program =
        """
        if (env.get("turn") == 1) { 0 } else {
          if (true) { rep (n <- 0) { n + 1 } } else { 0 }
        }
        """;
    assertEquals("1, 0, 2", fire(program, 0, 0, 0)); // The calculus gives 1, 0, 1.
  }

  @Test
  void receiversKeepState() {
    String program = "if (env.get('turn') == 1) { 0 } else { [rep (n <- 0) { n + 1 }].get(0) }";
    assertEquals("1, 0, 2", fire(program, 0, 0, 0)); // The calculus gives 1, 0, 1.
  }

  @Test
  void argumentsRestartWithTheFunction() {
    String program =
        """
        let f = mux (env.get("turn") == 0) { { x -> x } } else { { x -> x + 0 } };
        f(rep (n <- 0) { n + 1 })
        """;
    assertEquals("1, 1", fire(program, 0, 0)); // The calculus gives 1, 2.
  }

  /** Later releases were expected to part the neighbours here too. This one does not. */
  @Test
  void argumentsAlignWhateverTheFunction() {
    String program =
        """
        let f = mux (self.uid() == 0) { { x -> x } } else { { x -> x + 0 } };
        f(sumHood PlusSelf(nbr(1)))
        """;
    assertEquals("1, 2", fire(program, 0, 1));
  }

  @Test
  void lambdasAlignByPosition() {
    String program =
        """
        let one = { sumHood PlusSelf(nbr(1)) };
        let copy = { sumHood PlusSelf(nbr(1)) };
        mux (self.uid() == 0) { one } else { copy }.apply()
        """;
    assertEquals("1, 1", fire(program, 0, 1)); // The calculus gives 1, 2.
  }

  @Test
  void lambdasAreComparedByPosition() {
    String program = "let one = { 0 }; let copy = { 0 }; one == copy";
    assertEquals("false", fire(program, 0)); // The calculus gives True.
  }

  @Test
  void foldsEndWithSelf() {
    String program = "foldHoodPlusSelf(nbr(self.uid()), { a, b -> a })";
    assertEquals("1, 1", fire(program, 1, 0)); // The calculus gives 1, 0.
  }

  @Test
  void theFunctionOfFoldsHearsNeighbours() {
    String program = "foldHoodPlusSelf(nbr(0), { a, b -> sumHood PlusSelf(nbr(1)) })";
    assertEquals("0, 1, 2", fire(program, 0, 1, 0)); // The calculus gives 0, 1, 1.
  }

  @Test
  void sendingTwiceFails() {
    String program = "foldHoodPlusSelf(nbr(0), { a, b -> sumHood PlusSelf(nbr(1)) })";
    // The calculus gives 0, 1, 1.
    assertEquals(
        "0, 1, This program has attempted to build a field twice with the same code path",
        fire(program, 0, 1, 2));
  }

  @Test
  void theMinimumOfNoBooleansFails() {
    // The calculus gives True.
    assertEquals("MIN cannot compute on class java.lang.Boolean", fire("minHood(nbr(false))", 0));
  }

  @Test
  void theMinimumOfNoTuplesIsAllInfinities() {
    // The calculus gives Pair(infinity, True).
    assertEquals("[Infinity, Infinity]", fire("minHood(nbr([0, false]))", 0));
  }

  @Test
  void numbersAreFloats() {
    assertEquals("false", fire("0.1 + 0.2 == 0.3", 0)); // The calculus gives True.
  }

  @Test
  void nanIsUnordered() {
    assertEquals("false", fire("0 < 0 / 0", 0)); // The calculus gives True.
  }

  @Test
  void nanIsUnequal() {
    assertEquals("false", fire("0 / 0 == 0 / 0", 0)); // The calculus gives True.
  }

  @Test
  void extremesOfNanDependOnOrder() {
    String program = "minHood PlusSelf(nbr(self.uid() / self.uid()))";
    assertEquals("NaN, NaN", fire(program, 0, 1)); // The calculus gives nan, 1.
  }

  @Test
  void zeroHasSigns() {
    assertEquals("-Infinity", fire("1 / (0 * -1)", 0)); // The calculus gives infinity.
    assertEquals("false", fire("[0 * -1] == [0]", 0)); // The calculus gives True.
  }

  @Test
  void stringsAreOrderedByUtf16() {
    String program =
        """
        maxHood PlusSelf(nbr(mux (self.uid() == 0) { "😀" } else { "Ａ" })) == "😀"
        """;
    assertEquals("true, false", fire(program, 0, 1)); // The calculus gives true twice.
  }

  @Test
  void functionsAreOrderedByName() {
    String program =
        """
        def z() { 0 }
        def a() { 1 }
        minHood PlusSelf(nbr(mux (self.uid() == 0) { z } else { a })).apply()
        """;
    assertEquals("0, 1", fire(program, 0, 1)); // The calculus gives 0, 0.
  }

  @Test
  void callingLambdasInPlaceFailsToLoad() {
    assertThrows(ClassCastException.class, () -> fire("{ x -> x }(1)", 0));
  }
}
