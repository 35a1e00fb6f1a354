// Device 1 sends its range to device 0 before the two are aligned, and device 0 reads it on joining.
//@ rules: E-NVAL XS-IF
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 9; 9[1 -> 1]; 9[0 -> 1, 1 -> 0]
val w = senseDist;
if (uid() = 1 or now() > 0) { nbr(9, w) } else { 0 }
