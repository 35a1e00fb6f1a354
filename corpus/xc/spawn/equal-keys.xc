// The keys are equal by `=`. A device with one of its own uses that, and device 2 uses that of the least
// id.
//@ rules: A-SPAWN
//@ type: num
//@ network: complete:3
//@ rounds: 2
//@ values: 0; 1; 0; 0; 1; 0
def key(x) { () => x }
snd(head(spawn((k) => (k(), True), mux(uid() < 2, cons(key(uid()), Nil), Nil))))
