// Both the initial value and what was sent lose the entry of device 0, which is not aligned.
//@ rules: A-OLDNBR
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; infinity[1 -> 0]; 0; infinity[1 -> 0]
val w = senseDist;
if (uid() < 1) { 0 } else { old(w, w) }
