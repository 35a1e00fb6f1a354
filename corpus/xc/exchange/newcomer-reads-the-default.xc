// Device 0 sends 1 to those that it knows and 5 to the rest. At first it does not know device 1.
//@ rules: A-UPD-DEF
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 0[0 -> 5]; 0[0 -> 1, 1 -> 1]; 0[0 -> 1, 1 -> 1]
nbr(0, updateDef(1, 5))
