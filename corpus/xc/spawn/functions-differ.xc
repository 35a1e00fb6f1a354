// An invitation goes by the key alone. Device 1 runs the key, but with another function, so neither hears the other.
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 10; 0; 10
val process = mux(uid() < 1, (k) => (nfold(+, 1, 0), True), (k) => (nfold(+, 1, 10), True));
snd(head(spawn(process, mux(uid() < 1, cons(3, Nil), Nil))))
