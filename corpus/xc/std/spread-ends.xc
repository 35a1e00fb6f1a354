// The key is listed in the first round alone, and a few rounds later nobody runs it.
//@ type: bool
//@ network: line:4
//@ rounds: 1
//@ values: True; True; True; False
//@ network: line:4
//@ rounds: 4
//@ expect: {0: False, 1: False, 2: False, 3: False}
import "std"
spread(mux(uid() = 0 and now() < 1, cons(7, Nil), Nil), 2, (key, hops) => 0) != Nil
