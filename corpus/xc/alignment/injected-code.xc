// Code from a sensor is named by its text: equal readings align, and others do not.
//@ rules: A-SENS
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ sensor sns-fun: () => nfold(+, 1, 0)
//@ values: 0; 1; 1; 1
//@ network: line:2
//@ rounds: 2
//@ sensor sns-fun: mux(uid() < 1, () => nfold(+, 1, 0), () => nfold(+, 2, 0))
//@ values: 0; 0; 0; 0
sns-fun()()
