package semcheck.protelis;

import com.google.gson.JsonElement;
import com.google.gson.annotations.SerializedName;
import java.util.List;
import java.util.Map;

/** A request of the conformance protocol, as Gson reads it. A key that is left out is null. */
record Request(Ast ast, List<Event> events) {
  record Ast(List<Def> defs, Node main, Map<String, Node> readings) {}

  record Def(String name, List<String> params, Node body) {}

  record Event(
      int device, List<Integer> sees, Map<String, String> sensors, Map<Integer, String> ranges) {
    Event {
      sensors = sensors == null ? Map.of() : sensors;
      ranges = ranges == null ? Map.of() : ranges;
    }
  }

  /** A node of any kind. Two nodes are equal only if they are one node. */
  static final class Node {
    String kind;
    String name;
    String var;

    /** The text of a literal, or the node that a `let` binds. */
    JsonElement value;

    List<Boolean> fields;
    List<String> params;
    List<Node> args;
    Node function;
    Node init;
    Node body;
    Node guard;
    Node then;

    @SerializedName("else")
    Node otherwise;

    private transient Node bound;

    Node bound() {
      if (bound == null) {
        bound = Adapter.JSON.fromJson(value, Node.class);
      }
      return bound;
    }
  }
}
