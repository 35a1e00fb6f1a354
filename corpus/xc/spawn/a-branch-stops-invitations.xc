// The two arms call `spawn` in different places, so device 1 never hears the status of device 0.
//@ type: list(pair(num, num))
//@ network: line:2
//@ rounds: 2
//@ values: Cons(Pair(5, 0), Nil); Nil; Cons(Pair(5, 0), Nil); Nil
def run(keys) { spawn((k) => (0, True), keys) }
if (uid() < 1) { run(cons(5, Nil)) } else { run(Nil) }
