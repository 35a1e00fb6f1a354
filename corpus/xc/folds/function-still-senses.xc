// With no neighbours aligned, `nbr-range` still has those that the event sees. Only the own entry, 0, is
// kept.
//@ rules: A-SENS
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 7; 0; 0; 0
nfold((total, entry) => senseDist, 0, 7)
