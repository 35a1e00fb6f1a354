// A closure prints with the nvalues that it captured.
//@ rules: E-LIT
//@ type: (num) -> num
//@ network: line:2
//@ rounds: 1
//@ values: (x) => x + 0; (x) => x + 0[0 -> 1]
val w = nbr(0, 1);
(x) => x + w
