// Each device sends its id, and each message reaches just one destination.
//@ type: list(num)
//@ network: line:4
//@ rounds: 10
//@ sensor sns-source: uid() = 1
//@ expect: {0: Nil, 1: Cons(0, Cons(1, Cons(2, Cons(3, Nil)))), 2: Nil, 3: Nil}
// Only destinations have messages, each arrives once, and that of the greatest id goes to a nearest one.
//@ assume: net-any(sns-source())
//@ eventually: contains(uid(), value) = sns-source() and (sns-source() or value = Nil)
//@ eventually: net-sum(length(value)) = net-sum(1)
//@ eventually: val id = net-max(uid()); not(contains(id, value)) or net-hops(uid() = id) = net-max(mux(uid() = id, net-hops(sns-source()), 0))
import "std"
route(sns-source(), cons(uid(), Nil))
