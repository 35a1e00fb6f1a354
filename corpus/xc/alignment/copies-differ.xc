// A function is named by its place, so two copies of a lambda do not align. In HFC they would.
//@ rules: E-APP
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 0; 0[0 -> 1]; 0[1 -> 1]
mux(uid() < 1, () => nbr(0, 1), () => nbr(0, 1))()
