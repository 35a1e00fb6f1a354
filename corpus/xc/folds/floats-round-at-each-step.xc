// From 2^53 on, adding 1 is a tie that rounds back down. Exactly, the last device would have 2.
//@ type: num
//@ numbers: float
//@ network: complete:3
//@ rounds: 1
//@ values: 0; 0; 0
nfold(+, 1, 9007199254740992) - 9007199254740992
