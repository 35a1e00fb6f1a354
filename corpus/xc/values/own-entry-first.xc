// The way round that: take the device's own entry before its head.
//@ rules: A-SELF
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: -1; -1; 0; 1
val list = self(nbr(Nil, cons(uid(), Nil)));
if (list = Nil) { -1 } else { head(list) }
