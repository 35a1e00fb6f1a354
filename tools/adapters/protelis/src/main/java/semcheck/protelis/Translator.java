package semcheck.protelis;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import semcheck.protelis.Request.Ast;
import semcheck.protelis.Request.Def;
import semcheck.protelis.Request.Node;

/**
 * From the protocol's syntax tree to Protelis source. Each construct becomes Protelis's own, and a
 * built-in that is passed around becomes a def. Names from the program never reach the source.
 */
final class Translator {
  private static final int MOST_PARAMETERS = Byte.MAX_VALUE;

  private final Types types;
  private final Map<String, String> identifiers = new HashMap<>();
  private final List<String> defs = new ArrayList<>(List.of(Builtins.PICK_HOOD));

  private Translator(Types types) {
    this.types = types;
  }

  /** The readings are part of the module, so that injected code shares its defs for built-ins. */
  static String module(Ast ast, Types types) {
    Translator translator = new Translator(types);
    for (Def def : ast.defs()) {
      translator.define("def " + def.name(), def.params(), translator.block(def.body()));
    }
    String readings = String.join(", ", translator.all(List.copyOf(ast.readings().values())));
    String main = translator.block(ast.main());
    return "import protelis:lang:utils\n%s\nenv.put(\"readings\", [%s]);\n%s"
        .formatted(String.join("\n", translator.defs), readings, main);
  }

  private void define(String name, List<String> params, String body) {
    defs.add("def %s(%s) { %s }".formatted(identifier(name), parameters(params), body));
  }

  /** The inside of a pair of braces, where `let` is a statement. */
  private String block(Node node) {
    return node.kind.equals("let")
        ? "let %s = %s; %s".formatted(identifier(node.var), expr(node.bound()), block(node.body))
        : expr(node);
  }

  private String expr(Node node) {
    return switch (node.kind) {
      case "num" -> number(Values.number(node.value.getAsString()));
      case "bool" -> node.value.getAsString();
      case "string" -> quoted(node.value.getAsString());
      case "nil" -> "[]";
      case "var" -> identifier(node.name);
      case "def" -> identifier("def " + node.name);
      case "builtin", "lifted", "sensor" -> asDef(node);
      case "lambda" -> lambda(node.params, node.body);
      case "call" -> call(node.function, node.args);
      case "nbr" -> "nbr(%s)".formatted(expr(node.body));
      case "rep", "share" ->
          "%s (%s <- %s) { %s }"
              .formatted(node.kind, identifier(node.var), expr(node.init), block(node.body));
      case "if" ->
          "if (%s) { %s } else { %s }"
              .formatted(expr(node.guard), block(node.then), block(node.otherwise));
      case "let" -> applied(lambda(List.of(node.var), node.body), List.of(node.bound()));
      default -> throw new Unsupported("there is no " + node.kind);
    };
  }

  private String lambda(List<String> params, Node body) {
    return params.isEmpty()
        ? "{ %s }".formatted(block(body))
        : "{ %s -> %s }".formatted(parameters(params), block(body));
  }

  private String call(Node function, List<Node> args) {
    if (Builtins.isMapHood(function)) {
      return mapHood(args.get(0), args.subList(1, args.size()));
    }
    return switch (function.kind) {
      case "builtin", "lifted", "sensor" -> primitive(function, all(args));
      case "var", "def" -> "%s(%s)".formatted(expr(function), String.join(", ", all(args)));
      default -> applied(expr(function), args);
    };
  }

  /** Plain brackets fail to load if a lambda is near them and the function is not a name. */
  private String applied(String function, List<Node> args) {
    return "%s.apply(%s)".formatted(function, String.join(", ", all(args)));
  }

  private String primitive(Node function, List<String> args) {
    if (function.kind.equals("sensor")) {
      return "self.sense(%s)".formatted(quoted(function.name));
    }
    String call = Builtins.call(function.name, args);
    if (function.kind.equals("lifted") && !function.fields.contains(true)) {
      throw new Unsupported("nothing is lifted unless an argument is a field");
    } else if (function.kind.equals("builtin") && function.name.matches("!?=")) {
      // `==` on two fields is a field.
      if (types.of(function).parts().get(0).is("field")) {
        return Builtins.call(function.name.equals("=") ? "all-hood" : "any-hood", List.of(call));
      }
    }
    return call;
  }

  private String asDef(Node function) {
    String name = function.kind + " " + function.name + " " + function.fields;
    if (function.name.matches("!?=") && types.of(function).parts().get(0).is("field")) {
      name += " on fields";
    }
    if (!identifiers.containsKey(name)) {
      int arity = types.of(function).parts().size() - 1;
      List<String> params = IntStream.range(0, arity).mapToObj(i -> "operand " + i).toList();
      define(name, params, primitive(function, params.stream().map(this::identifier).toList()));
    }
    return identifier(name);
  }

  /** There is no map, but a function that is made of operators can be called on fields. */
  private String mapHood(Node function, List<Node> fields) {
    if (function.kind.equals("builtin") && Builtins.isPure(function.name)) {
      return Builtins.call(function.name, all(fields));
    } else if (function.kind.equals("lambda")
        && isPointwise(function.body)
        && usesAny(function.body, function.params)) {
      return applied(expr(function), fields);
    }
    throw new Unsupported("there is no map, and this function cannot be called on fields");
  }

  private static boolean isPointwise(Node node) {
    return node.kind.equals("call")
        ? node.function.kind.equals("builtin")
            && Builtins.isPure(node.function.name)
            && node.args.stream().allMatch(Translator::isPointwise)
        : node.kind.matches("num|bool|string|nil|var");
  }

  private static boolean usesAny(Node pointwise, List<String> params) {
    return pointwise.kind.equals("call")
        ? pointwise.args.stream().anyMatch(arg -> usesAny(arg, params))
        : pointwise.kind.equals("var") && params.contains(pointwise.name);
  }

  private List<String> all(List<Node> nodes) {
    return nodes.stream().map(this::expr).toList();
  }

  private String parameters(List<String> params) {
    if (params.size() > MOST_PARAMETERS) {
      throw new Unsupported("a function has at most " + MOST_PARAMETERS + " parameters");
    }
    return params.stream().map(this::identifier).collect(joining(", "));
  }

  private String identifier(String name) {
    return identifiers.computeIfAbsent(name, unused -> "v" + identifiers.size());
  }

  private static String number(double value) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "(0 / 0)" : value > 0 ? "(1 / 0)" : "(-1 / 0)";
    }
    String digits = BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    return value < 0 ? "(" + digits + ")" : digits;
  }

  private static String quoted(String text) {
    return text.chars()
        .mapToObj(
            c ->
                c < ' ' || c > '~' || c == '"' || c == '\\'
                    ? "\\" + "u%04x".formatted(c)
                    : "" + (char) c)
        .collect(joining("", "\"", "\""));
  }
}
