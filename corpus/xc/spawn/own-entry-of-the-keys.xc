// The default of the list of keys starts nothing.
//@ type: list(pair(num, num))
//@ network: line:1
//@ rounds: 1
//@ values: Cons(Pair(2, 0), Nil)
spawn((k) => (0, False), updateSelf(cons(1, Nil), cons(2, Nil)))
