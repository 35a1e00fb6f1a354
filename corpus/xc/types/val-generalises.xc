// A `val` is polymorphic, and an nvalue has the type of its entries.
//@ type: pair(num, bool)
//@ network: line:1
//@ rounds: 1
//@ values: Pair(0, True)
val same = (x) => x;
(same(nbr(0, 0)), same(True))
