// Each digit is a neighbour, the least id first.
//@ rules: A-FOLD
//@ type: num
//@ network: complete:3
//@ rounds: 2
//@ values: 0; 1; 12; 23; 13; 12
nfold((total, entry) => total * 10 + entry, nbr(0, uid() + 1), 0)
