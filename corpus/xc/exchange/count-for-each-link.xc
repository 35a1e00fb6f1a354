// Each link has a count of its own, which goes back and forth. A newcomer reads the sender's default.
//@ rules: A-XC XS-RETSEND
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 1; 1[0 -> 2]; 1[0 -> 2, 1 -> 3]; 1[0 -> 4, 1 -> 2]
exchange(0, (n) => retsend n + 1)
