// Each leader rules out the next two devices.
//@ type: bool
//@ network: line:7
//@ rounds: 12
//@ expect: {0: True, 1: False, 2: False, 3: True, 4: False, 5: False, 6: True}
// `clear` goes down through the leaders' ids, and finds none that is lower and within the grain.
//@ eventually: net-distance(value) <= 2
//@ eventually: value = fun clear(below) { val id = net-max(mux(value and uid() < below, uid(), -1)); if (id < 0) { True } else { (id >= uid() or net-distance(uid() = id) > 2) and clear(id) } }(infinity)
import "std"
leaders(2)
