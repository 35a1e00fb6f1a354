// The process runs within two hops of a source. Where the last source has gone, it ends.
//@ type: list(pair(num, num))
//@ network: line:4
//@ sensor sns-source: uid() = 0
//@ expect: {0: Cons(Pair(7, 0), Nil), 2: Cons(Pair(7, 2), Nil), 3: Nil}
//@ eventually: val h = net-hops(sns-source()); value = mux(h <= 2, cons((7, h), Nil), Nil)
import "std"
spread(mux(sns-source(), cons(7, Nil), Nil), 2, (key, hops) => hops)
