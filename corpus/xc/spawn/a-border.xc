// Device 1 runs the process and has its output, but invites nobody.
//@ rules: A-SPAWN
//@ type: list(pair(num, num))
//@ network: line:3
//@ rounds: 1
//@ values: Cons(Pair(7, 0), Nil); Cons(Pair(7, 1), Nil); Nil
spawn((k) => (uid(), uid() < 1), mux(uid() < 1, cons(7, Nil), Nil))
