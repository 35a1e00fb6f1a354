// The closure that is kept has the count of the round that made it.
//@ type: num
//@ network: line:1
//@ rounds: 3
//@ values: 1; 1; 1
val count = exchange(0, (n) => retsend self(n) + 1);
exchange(() => count, (f) => retsend self(f))()
