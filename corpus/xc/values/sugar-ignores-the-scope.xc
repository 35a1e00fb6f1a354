// `if`, tuples and `nbr` use the built-ins, while `exchange` and `senseDist` are ordinary names.
//@ type: num
//@ network: line:1
//@ rounds: 1
//@ values: 16
def mux(a, b, c) { 0 }
def pair(a, b) { 0 }
val exchange = (a, f) => f(a, a);
val senseDist = 4;
if (True) { fst((exchange(1, (o, n) => o + n + senseDist), 0)) + nbr(10, 10) } else { 0 }
