// An entry that equals the default is not printed.
//@ rules: A-PURE
//@ type: bool
//@ network: line:2
//@ rounds: 2
//@ values: True; True; True[1 -> False]; True[1 -> False]
nbr(0, uid()) = 0
