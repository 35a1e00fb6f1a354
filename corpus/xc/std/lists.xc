// Both read the device's own entry of a list, which here is last round's.
//@ type: pair(bool, num)
//@ network: line:1
//@ rounds: 2
//@ sensor sns-num: 1
//@ values: Pair(False, 0); Pair(True, 2)
//@ eventually: value = (sns-num() = 1, 2)
import "std"
val list = nbr(Nil, cons(0, cons(sns-num(), Nil)));
(contains(1, list), length(list))
