// There is no E-FLD: device 1 keeps its entry inside the branch, although the fold leaves it out.
//@ rules: E-NVAL E-VAL
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 0; 0[0 -> 5, 1 -> 5]; 0
val w = nbr(0, 5);
if (uid() < 1) { w + nfold(+, w, 0) } else { 0 }
