// The range has an entry for device 0, but the fold goes by who is aligned.
//@ rules: A-FOLD XS-SENSE-DIST
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; 10; 0; 10
if (uid() < 1) { 0 } else { nfold(+, senseDist, 10) }
