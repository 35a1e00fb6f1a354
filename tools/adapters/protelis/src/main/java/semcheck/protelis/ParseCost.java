package semcheck.protelis;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Protelis's parser backtracks without a memory, so each level of nesting multiplies its time, and
 * a dozen levels can take minutes. It cannot be interrupted, so the time is estimated beforehand.
 */
final class ParseCost {
  /** About a second. */
  private static final double MOST_TOKENS_READ = 400_000;

  private static final Pattern TOKEN =
      Pattern.compile(
          "(?<twice>(?:nbr|\\w+Hood|\\bPlusSelf|mux|if|rep|share) ?\\()|(?<fourTimes>\\w+\\(|\\{)"
              + "|[(\\[]|(?<close>[)\\]}])|(?<restTwice> [-+] | -> )|\"[^\"]*\"|\\w+");

  private ParseCost() {}

  static void check(String source) {
    Deque<Double> outer = new ArrayDeque<>();
    double times = 1;
    double tokensRead = 0;
    for (Matcher token = TOKEN.matcher(source); token.find(); tokensRead += times) {
      if (token.group("close") != null) {
        times = outer.pop();
      } else if (token.group("restTwice") != null) {
        times *= 2;
      } else if (token.group().matches(".*[({\\[]")) {
        outer.push(times);
        times *= token.group("twice") != null ? 2 : token.group("fourTimes") != null ? 4 : 1;
      }
    }
    if (tokensRead > MOST_TOKENS_READ) {
      throw new Unsupported("the program nests too deeply for Protelis's parser");
    }
  }
}
