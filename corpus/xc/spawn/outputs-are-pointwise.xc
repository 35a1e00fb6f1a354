// An output with entries makes a list for each device.
//@ rules: A-SPAWN
//@ type: list(pair(num, num))
//@ network: line:2
//@ rounds: 1
//@ values: Cons(Pair(5, 0), Nil); Cons(Pair(5, 0), Nil)[0 -> Cons(Pair(5, 1), Nil)]
spawn((k) => (nbr(0, 1), True), cons(5, Nil))
