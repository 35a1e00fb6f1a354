package semcheck.protelis;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import org.protelis.lang.datatype.DeviceUID;
import org.protelis.lang.datatype.Field;
import org.protelis.lang.datatype.Tuple;
import org.protelis.lang.datatype.impl.IntegerUID;
import org.protelis.vm.CodePath;
import org.protelis.vm.NetworkManager;
import org.protelis.vm.ProtelisProgram;
import org.protelis.vm.ProtelisVM;
import org.protelis.vm.impl.AbstractExecutionContext;
import org.protelis.vm.impl.SimpleExecutionEnvironment;

/** One device from one boot on. It is `self` in a program, which calls its public methods. */
public final class Device extends AbstractExecutionContext<Device> {
  private final int id;
  private final Mailbox mailbox;
  private final ProtelisVM machine;
  private Map<Integer, Double> ranges = Map.of();

  /** The program holds the state of its `rep`s, so each device needs its own. */
  Device(int id, ProtelisProgram program) {
    this(id, program, new Mailbox());
  }

  private Device(int id, ProtelisProgram program, Mailbox mailbox) {
    super(new SimpleExecutionEnvironment(), mailbox);
    this.id = id;
    this.mailbox = mailbox;
    this.machine = new ProtelisVM(program, this);
  }

  /** Runs one round on the messages of the other devices, which arrive in order of id. */
  Object fire(
      SortedMap<Integer, Map<CodePath, Object>> heard,
      Map<String, Object> sensors,
      Map<Integer, Double> ranges) {
    this.ranges = ranges;
    mailbox.inbox = new LinkedHashMap<>();
    heard.forEach((sender, message) -> mailbox.inbox.put(new IntegerUID(sender), message));
    Set.copyOf(getExecutionEnvironment().keySet()).forEach(getExecutionEnvironment()::remove);
    sensors.forEach(getExecutionEnvironment()::put);
    machine.runCycle();
    return machine.getCurrentValue();
  }

  Map<CodePath, Object> sent() {
    return mailbox.outbox;
  }

  /** The device's id, as a number like any other. */
  public double uid() {
    return id;
  }

  /** A sensor holds the position of its reading among those that the program has stored. */
  public Object sense(String name) {
    Tuple readings = (Tuple) getExecutionEnvironment().get("readings");
    Object position = getExecutionEnvironment().get(name);
    return position == null && name.equals("pick") ? 0.0 : readings.get((int) position);
  }

  /** The distance to each aligned neighbour. */
  public Field<Double> nbrRange() {
    return buildField(other -> other == id ? 0.0 : ranges.getOrDefault(other, 1.0), id);
  }

  @Override
  public DeviceUID getDeviceUID() {
    return new IntegerUID(id);
  }

  @Override
  public Number getCurrentTime() {
    return 0;
  }

  @Override
  public double nextRandomDouble() {
    throw new UnsupportedOperationException("no translated program draws a number");
  }

  @Override
  protected Device instance() {
    throw new UnsupportedOperationException("no translated program uses alignedMap");
  }

  private static final class Mailbox implements NetworkManager {
    private Map<DeviceUID, Map<CodePath, Object>> inbox;
    private Map<CodePath, Object> outbox;

    @Override
    public Map<DeviceUID, Map<CodePath, Object>> getNeighborState() {
      return inbox;
    }

    @Override
    public void shareState(Map<CodePath, Object> message) {
      outbox = message;
    }
  }
}
