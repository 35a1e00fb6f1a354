// The function is `+` for the device itself, and that is applied to every entry.
//@ rules: E-APP
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 1; 1[0 -> 4]; 1[0 -> 4, 1 -> 4]; 1[0 -> 4, 1 -> 4]
updateSelf(-, +)(nbr(0, 3), 1)
