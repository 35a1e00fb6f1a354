// Inside the function there are no neighbours and no past: the inner fold is 1, and so is the counter.
//@ rules: A-FOLD
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 2; 2; 2
nfold((total, entry) => total + nfold(+, 10, 1) + exchange(0, (n) => retsend n + 1), 0, 0)
