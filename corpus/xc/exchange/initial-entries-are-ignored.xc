// Only the default of the initial value counts, even for the device itself.
//@ rules: A-UPD-SELF
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 0[0 -> 1]; 0[0 -> 1, 1 -> 1]; 0[0 -> 1, 1 -> 1]
nbr(updateSelf(0, 7), 1)
