// Each device hears only the round before, so every link has counted alike.
//@ type: num
//@ schedule: lockstep
//@ network: line:2
//@ rounds: 2
//@ values: 1; 1; 1[0 -> 2, 1 -> 2]; 1[0 -> 2, 1 -> 2]
exchange(0, (n) => retsend n + 1)
