// Processes of different keys do not hear each other.
//@ rules: A-SPAWN
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 0; 0; 0
snd(head(spawn((k) => (nfold(+, 1, 0), False), cons(uid(), Nil))))
