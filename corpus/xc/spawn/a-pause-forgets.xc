// The process does not run at time 2, so it starts again from nothing.
//@ type: list(pair(num, num))
//@ network: line:1
//@ rounds: 4
//@ values: Cons(Pair(0, 1), Nil); Cons(Pair(0, 2), Nil); Nil; Cons(Pair(0, 1), Nil)
spawn((k) => (exchange(0, (n) => retsend self(n) + 1), False), mux(now() = 2, Nil, cons(0, Nil)))
