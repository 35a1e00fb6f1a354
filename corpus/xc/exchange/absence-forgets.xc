// A device that misses a round here starts again from the initial value.
//@ rules: A-SELF
//@ type: num
//@ network: line:1
//@ rounds: 5
//@ values: 1; 2; 0; 1; 2
if (now() != 2) { exchange(0, (n) => retsend self(n) + 1) } else { 0 }
