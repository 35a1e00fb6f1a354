// The result is in the order of the keys, and a repeated key runs once.
//@ rules: A-SPAWN
//@ type: list(pair(num, num))
//@ network: line:1
//@ rounds: 1
//@ values: Cons(Pair(1, 2), Cons(Pair(3, 6), Nil))
spawn((k) => (k * 2, False), cons(3, cons(1, cons(3, Nil))))
