// `updateDef` takes the default of its second argument, where `updateSelf` takes the own entry.
//@ type: pair(num, num)
//@ network: line:1
//@ rounds: 1
//@ values: Pair(7, 1)[0 -> Pair(1, 8)]
val v = updateSelf(7, 8);
(updateDef(1, v), updateSelf(1, v))
