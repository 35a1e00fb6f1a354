// The function takes the total and then the entry, and the device's own entry is left out.
//@ rules: A-FOLD
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 10; 9; 8; 9
nfold(-, nbr(0, uid() + 1), 10)
