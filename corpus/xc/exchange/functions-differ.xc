// The two exchange messages, although they part inside, where the fold finds nobody.
//@ rules: XS-PAIR
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 0[0 -> 1]; 0[0 -> 1, 1 -> 2]; 0[0 -> 1, 1 -> 2]
exchange(0, mux(uid() < 1, (n) => return n send 1, (n) => return n + nfold(+, 10, 0) send 2))
