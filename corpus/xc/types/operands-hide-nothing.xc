// The function of a fold and the arms of an `if` capture `x` at two types, and `safe` has no objection.
//@ type: num
//@ type count: (t1) -> num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 10; 10; 10
def count(x) { if (x = x) { nfold((total, y) => total + mux(y = x, 1, 0), nbr(x, x), 0) } else { 0 } }
count(uid()) + 10 * count(True)
