// Unlike an `if`, `mux` chooses device by device.
//@ rules: A-PURE
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 2; 2[0 -> 1]; 2[0 -> 1, 1 -> 1]; 2[0 -> 1, 1 -> 1]
mux(nbr(False, True), 1, 2)
