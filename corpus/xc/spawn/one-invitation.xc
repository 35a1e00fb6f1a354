// The status is an nvalue. Device 0 invites device 2 alone, once it has heard of it.
//@ rules: A-SPAWN
//@ type: bool
//@ network: complete:3
//@ rounds: 2
//@ values: True; False; False; True; False; True
val invited = nbr(9, uid()) = 2;
spawn((k) => (0, invited and uid() = 0), mux(uid() < 1, cons(0, Nil), Nil)) != Nil
