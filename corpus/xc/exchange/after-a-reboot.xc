// Device 0 has lost its past at event 2, and its own entry with it. Device 1 still addresses it.
//@ type: num
//@ network: {"events": [{"device": 0, "sees": []}, {"device": 1, "sees": [0]}, {"device": 0, "sees": [1]}]}
//@ values: 1; 1[0 -> 2]; 1[1 -> 3]
exchange(0, (n) => retsend n + 1)
