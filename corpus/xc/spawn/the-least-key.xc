// Device 0 invites everyone to process 0, and hears device 1 there although its status is `False`.
//@ rules: A-SPAWN
//@ type: pair(num, num)
//@ network: line:2
//@ rounds: 2
//@ values: Pair(0, 0); Pair(0, 1); Pair(0, 1); Pair(0, 1)
head(spawn((k) => (nfold(+, 1, 0), uid() < 1), cons(uid(), Nil)))
