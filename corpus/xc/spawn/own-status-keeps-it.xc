// The key is listed in the first round alone. The device invites itself until time 2.
//@ rules: A-SPAWN
//@ type: bool
//@ network: line:1
//@ rounds: 4
//@ values: True; True; True; False
spawn((k) => (k, now() < 2), mux(now() < 1, cons(7, Nil), Nil)) != Nil
