// `nbr-range` has an entry for each device that the event sees.
//@ rules: A-SENS
//@ type: num
//@ network: line:2
//@ rounds: 2
//@ values: 0; infinity[0 -> 1, 1 -> 0]; 0; infinity[0 -> 1, 1 -> 0]
if (uid() < 1) { 0 } else { senseDist }
