// The old value has an entry for each neighbour, which counts this device's own rounds.
//@ rules: A-OLDNBR XS-OLD
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0[0 -> 1]; 0[0 -> 1, 1 -> 1]; 0[0 -> 2, 1 -> 1]; 0[0 -> 2, 1 -> 2]
exchange(0, (o, n) => retsend o + updateDef(1, 0))
