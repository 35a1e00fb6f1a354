// A built-in does not align with a function that calls it.
//@ rules: A-FOLD
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 0; 0; 0
mux(uid() < 1, nfold, (f, w, a) => nfold(f, w, a))(+, 1, 0)
