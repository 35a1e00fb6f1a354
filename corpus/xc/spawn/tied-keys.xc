// Functions tie, so the device's own process is listed before the one that it is invited to.
//@ rules: A-SPAWN
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 10; 20; 10; 20
val own = mux(uid() < 1, () => 10, () => 20);
snd(head(spawn((k) => (k(), True), cons(own, Nil))))
