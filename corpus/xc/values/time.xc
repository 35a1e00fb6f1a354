// Each device hears the other from the same round or the one before. The default lag is `infinity`.
//@ rules: A-SENS
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: infinity[0 -> 0]; infinity[0 -> 0, 1 -> 0]; infinity[0 -> 10, 1 -> 11]; infinity[0 -> 10, 1 -> 10]
nbr-lag() + 10 * dt()
