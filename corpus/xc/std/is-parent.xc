// Device 1 has two lower neighbours that tie, and takes the lower id.
//@ type: bool
//@ network: line:3
//@ rounds: 2
//@ sensor sns-num: mod(uid(), 2)
//@ expect: {0: False, 1: False[0 -> True], 2: False}
//@ always: not(value) and nfold(+, mux(value, 1, 0), 0) <= 1
//@ eventually: val w = nbr((0, 0), (sns-num(), uid())); val least = nfold(min, w, w); nfold(and, value = (w = least and fst(least) < sns-num()), True)
import "std"
is-parent(sns-num())
