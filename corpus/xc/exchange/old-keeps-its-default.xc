// The old value has the default that was sent, and not that of the initial value.
//@ rules: A-OLDNBR
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 0; 1; 2
old(0, uid() + 1)
