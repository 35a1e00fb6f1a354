package semcheck.protelis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import semcheck.protelis.Request.Def;
import semcheck.protelis.Request.Event;
import semcheck.protelis.Request.Node;

/**
 * Infers what a programmer would know. Pairs and lists are both tuples in Protelis, so a result
 * needs its type to be printed, and `=` is written differently on fields.
 */
final class Types {
  private static final Type NUM = Type.of("num");
  private static final Type BOOL = Type.of("bool");

  private final Map<Node, Type> nodes = new HashMap<>();
  private final Map<String, Type> variables = new HashMap<>();
  private final Map<String, Type> schemes = new HashMap<>();
  private final Map<String, Type> sensors = new HashMap<>();
  private Type defInProgress;

  Types(Request request) {
    request.ast().readings().values().forEach(this::infer);
    for (Event event : request.events()) {
      event
          .sensors()
          .forEach(
              (name, text) -> {
                Node reading = request.ast().readings().get(text);
                if (reading != null) {
                  sensor(name).unify(of(reading).instance(new HashMap<>()));
                }
              });
    }
    for (Def def : request.ast().defs()) {
      defInProgress = Type.variable();
      defInProgress.unify(function(def.params(), def.body()));
      schemes.put(def.name(), defInProgress);
    }
    infer(request.ast().main());
  }

  Type of(Node node) {
    return nodes.get(node);
  }

  private Type infer(Node node) {
    Type type =
        switch (node.kind) {
          case "num", "bool", "string" -> Type.of(node.kind);
          case "nil" -> Type.of("list", Type.variable());
          case "var" -> variables.get(node.name);
          case "def" ->
              schemes.containsKey(node.name)
                  ? schemes.get(node.name).instance(new HashMap<>())
                  : defInProgress;
          case "builtin" -> builtin(node.name);
          case "lifted" -> lifted(builtin(node.name).parts(), node.fields);
          case "sensor" -> signature(sensor(node.name));
          case "lambda" -> function(node.params, node.body);
          case "call" -> call(node);
          case "nbr" -> field(infer(node.body));
          case "rep", "share" -> {
            Type state = infer(node.init);
            variables.put(node.var, node.kind.equals("rep") ? state : field(state));
            yield both(state, infer(node.body));
          }
          case "if" -> {
            infer(node.guard).unify(BOOL);
            yield both(infer(node.then), infer(node.otherwise));
          }
          case "let" -> {
            variables.put(node.var, infer(node.bound()));
            yield infer(node.body);
          }
          default -> throw new Unsupported("there is no " + node.kind);
        };
    nodes.put(node, type);
    return type;
  }

  private Type function(List<String> params, Node body) {
    params.forEach(name -> variables.put(name, Type.variable()));
    return Type.function(params.stream().map(variables::get).toList(), infer(body));
  }

  private Type call(Node call) {
    List<Type> args = call.args.stream().map(this::infer).toList();
    Type result = Type.variable();
    if (Builtins.isMapHood(call.function)) {
      List<Type> entries = new ArrayList<>();
      for (Type arg : args.subList(1, args.size())) {
        entries.add(both(field(Type.variable()), arg).parts().get(0));
      }
      args.get(0).unify(Type.function(entries, result));
      return field(result);
    }
    infer(call.function).unify(Type.function(args, result));
    return result;
  }

  private Type sensor(String name) {
    return sensors.computeIfAbsent(name, unused -> Type.variable());
  }

  private static Type builtin(String name) {
    Type a = Type.variable();
    Type b = Type.variable();
    Type list = Type.of("list", a);
    Type pair = Type.of("pair", a, b);
    return switch (name.replace("-hood+", "-hood")) {
      case "+", "-", "*", "/" -> signature(NUM, NUM, NUM);
      case "<", "<=", ">", ">=", "=", "!=" -> signature(a, a, BOOL);
      case "and", "or" -> signature(BOOL, BOOL, BOOL);
      case "not" -> signature(BOOL, BOOL);
      case "min", "max" -> signature(a, a, a);
      case "mux" -> signature(BOOL, a, a, a);
      case "pair" -> signature(a, b, pair);
      case "fst" -> signature(pair, a);
      case "snd" -> signature(pair, b);
      case "cons" -> signature(a, list, list);
      case "head" -> signature(list, a);
      case "tail" -> signature(list, list);
      case "uid" -> signature(NUM);
      case "nbr-range" -> signature(field(NUM));
      case "sum-hood" -> signature(field(NUM), NUM);
      case "any-hood", "all-hood" -> signature(field(BOOL), BOOL);
      case "min-hood", "max-hood", "pick-hood" -> signature(field(a), a);
      case "fold-hood" -> signature(signature(a, a, a), field(a), a);
      default -> throw new Unsupported("the adapter knows only the built-ins of the first release");
    };
  }

  private static Type lifted(List<Type> plain, List<Boolean> isField) {
    List<Type> params = new ArrayList<>();
    for (int i = 0; i < isField.size(); i++) {
      params.add(isField.get(i) ? field(plain.get(i)) : plain.get(i));
    }
    return Type.function(params, field(plain.get(isField.size())));
  }

  /** The parameters, and then the result. */
  private static Type signature(Type... parts) {
    return Type.of("function", parts);
  }

  private static Type field(Type entry) {
    return Type.of("field", entry);
  }

  private static Type both(Type one, Type other) {
    one.unify(other);
    return one;
  }
}
