// An `if` goes by the device's own entry of its guard, which is `True` from its second round.
//@ rules: XS-IF
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 2; 2; 1; 1
if (nbr(False, True)) { 1 } else { 2 }
