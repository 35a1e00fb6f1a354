package semcheck.protelis;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.eclipse.emf.ecore.resource.Resource;
import org.protelis.lang.ProtelisLoader;
import org.protelis.vm.CodePath;
import semcheck.protelis.Request.Event;

/** Speaks the conformance protocol for Protelis, by running each program as Protelis source. */
public final class Adapter {
  static final Gson JSON = new Gson();

  /** Small, since the messages of a recursion that never ends grow with the square of its depth. */
  private static final long STACK_BYTES = 2 << 20;

  private Adapter() {}

  /** With `--source`, it prints each request's translation in place of an answer. */
  public static void main(String[] args) {
    boolean showsSource = List.of(args).contains("--source");
    PrintStream out = new PrintStream(System.out, true, UTF_8);
    // The parser logs to standard output, which is for answers.
    System.setOut(System.err);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    Runnable serve = () -> in.lines().forEach(line -> out.println(answer(line, showsSource)));
    new Thread(null, serve, "adapter", STACK_BYTES).start();
  }

  private static String answer(String line, boolean showsSource) {
    try {
      Request request = JSON.fromJson(line, Request.class);
      Types types = new Types(request);
      String source = Translator.module(request.ast(), types);
      return showsSource ? source : JSON.toJson(Map.of("values", values(request, types, source)));
    } catch (Unsupported | JsonParseException why) {
      return JSON.toJson(Map.of("unsupported", why.getMessage()));
    } catch (StackOverflowError deep) {
      return JSON.toJson(Map.of("unsupported", "the program is too deep to translate and parse"));
    }
  }

  /** A run that throws has the error, as a string, for each value that it did not reach. */
  private static List<String> values(Request request, Types types, String source) {
    ParseCost.check(source);
    Resource module = ProtelisLoader.resourceFromString(source);
    List<String> values = new ArrayList<>();
    try {
      run(request, module, types.of(request.ast().main()), values);
    } catch (Unsupported why) {
      throw why;
    } catch (RuntimeException | StackOverflowError thrown) {
      Throwable cause = thrown;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      while (values.size() < request.events().size()) {
        values.add("\"error: " + cause.getClass().getSimpleName() + "\"");
      }
    } finally {
      // The loader would keep every module that it has read.
      module.getResourceSet().getResources().remove(module);
    }
    return values;
  }

  private static void run(Request request, Resource module, Type type, List<String> values) {
    List<String> readings = List.copyOf(request.ast().readings().keySet());
    // By event: the device after it, and the message that it sent.
    List<Device> devices = new ArrayList<>();
    List<Map<CodePath, Object>> messages = new ArrayList<>();
    for (Event event : request.events()) {
      Device device = null;
      SortedMap<Integer, Map<CodePath, Object>> heard = new TreeMap<>();
      for (int seen : event.sees()) {
        int sender = request.events().get(seen).device();
        if (sender == event.device()) {
          device = devices.get(seen);
        } else {
          heard.put(sender, messages.get(seen));
        }
      }
      if (device == null) {
        device = new Device(event.device(), ProtelisLoader.parse(module));
      }
      Map<String, Object> sensors = new HashMap<>();
      event.sensors().forEach((name, text) -> sensors.put(name, readings.indexOf(text)));
      Map<Integer, Double> ranges = new HashMap<>();
      event.ranges().forEach((other, text) -> ranges.put(other, Values.number(text)));
      values.add(Values.show(device.fire(heard, sensors, ranges), type));
      devices.add(device);
      messages.add(device.sent());
    }
  }
}
