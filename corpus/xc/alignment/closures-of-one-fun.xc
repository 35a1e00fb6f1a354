// Closures of one `fun` align, whatever they captured.
//@ rules: A-FUN
//@ type: num
//@ type make: (num) -> () -> num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 1; 10; 1
def make(x) { () => nfold(+, nbr(0, x), 0) }
mux(uid() < 1, make(1), make(10))()
