// A device has no entry for itself until it has heard itself, and the default is never sent.
//@ rules: A-XC A-FUN
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 9; 9[0 -> 0]; 9[0 -> 0, 1 -> 1]; 9[0 -> 0, 1 -> 1]
nbr(9, uid())
