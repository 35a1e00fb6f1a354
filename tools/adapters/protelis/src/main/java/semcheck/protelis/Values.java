package semcheck.protelis;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.stream.IntStream;
import org.protelis.lang.datatype.Field;
import org.protelis.lang.datatype.Tuple;

/** Between the protocol's texts and Protelis's values. */
final class Values {
  private Values() {}

  /** The nearest double to a fraction, a decimal, an infinity or `nan`. */
  static double number(String text) {
    String[] parts = text.split("/");
    return parts.length == 2
        ? new BigDecimal(parts[0])
            .divide(new BigDecimal(parts[1]), MathContext.DECIMAL128)
            .doubleValue()
        : Double.parseDouble(text.replace("infinity", "Infinity").replace("nan", "NaN"));
  }

  static String show(Object value, Type type) {
    if (value instanceof Tuple tuple && type.is("pair") && tuple.size() == 2) {
      return "Pair(%s, %s)"
          .formatted(
              show(tuple.get(0), type.parts().get(0)), show(tuple.get(1), type.parts().get(1)));
    } else if (value instanceof Tuple tuple) {
      Type item = type.is("list") ? type.parts().get(0) : Type.variable();
      return IntStream.range(0, tuple.size())
          .mapToObj(i -> "Cons(" + show(tuple.get(i), item) + ", ")
          .collect(joining("", "", "Nil" + ")".repeat(tuple.size())));
    } else if (value instanceof Field<?>) {
      throw new Unsupported("a field stands for a local value, as `=` on fields gives one");
    } else if (value instanceof Boolean holds) {
      return holds ? "True" : "False";
    } else if (value instanceof Number) {
      return value
          .toString()
          .replace("Infinity", "infinity")
          .replace("NaN", "nan")
          .replace('E', 'e');
    }
    return '"' + value.toString().replace('"', '\'') + '"';
  }
}
