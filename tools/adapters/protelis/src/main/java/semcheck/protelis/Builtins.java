package semcheck.protelis;

import static java.util.Map.entry;

import java.util.List;
import java.util.Map;
import java.util.Set;
import semcheck.protelis.Request.Node;

/** How a call of each built-in is written. Protelis lifts the pure ones to fields by itself. */
final class Builtins {
  /** Protelis has no `pick-hood`, so this sorts the entries by device. */
  static final String PICK_HOOD =
      """
      def pickHood(field) {
        let entries = unionHood PlusSelf([[nbr(self.uid()), field]]).sort();
        entries.get(self.sense("pick") % entries.size()).get(1)
      }
      """;

  private static final Set<String> INFIX = Set.of("+", "-", "*", "/", "<", "<=", ">", ">=", "!=");

  private static final Map<String, String> PURE =
      Map.ofEntries(
          entry("=", "(%s == %s)"),
          entry("and", "(%s && %s)"),
          entry("or", "(%s || %s)"),
          entry("not", "(!%s)"),
          entry("min", "min(%s, %s)"),
          entry("max", "max(%s, %s)"),
          entry("mux", "mux (%s) { %s } else { %s }"),
          entry("pair", "[%s, %s]"),
          entry("fst", "%s.get(0)"),
          entry("snd", "%s.get(1)"),
          entry("cons", "[%s].mergeAfter(%s)"),
          entry("head", "%s.head()"),
          entry("tail", "%s.tail()"));

  private static final Map<String, String> OTHERS =
      Map.of(
          "uid", "self.uid()",
          "nbr-range", "self.nbrRange()",
          "pick-hood", "pickHood(%s)",
          "fold-hood", "foldHoodPlusSelf(%2$s, %1$s)");

  private Builtins() {}

  static boolean isPure(String name) {
    return INFIX.contains(name) || PURE.containsKey(name);
  }

  static boolean isMapHood(Node node) {
    return node.kind.equals("builtin") && node.name.equals("map-hood");
  }

  static String call(String name, List<String> args) {
    return template(name).formatted(args.toArray());
  }

  private static String template(String name) {
    if (INFIX.contains(name)) {
      return "(%s " + name + " %s)";
    } else if (name.matches("(min|max|sum|any|all)-hood\\+?")) {
      // The two languages mark opposite cases: `+` leaves the device out, and `PlusSelf` counts it.
      return name.substring(0, 3) + (name.endsWith("+") ? "Hood(%s)" : "Hood PlusSelf(%s)");
    }
    return PURE.getOrDefault(name, OTHERS.get(name));
  }
}
