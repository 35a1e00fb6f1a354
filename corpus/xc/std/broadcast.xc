// Device 2 is as near to both ends, and takes the lesser value.
//@ type: num
//@ network: line:5
//@ rounds: 8
//@ sensor sns-source: uid() = 0 or uid() = 4
//@ sensor sns-num: 10 - uid()
//@ expect: {0: 10, 1: 10, 2: 6, 3: 6, 4: 6}
// A value below 2 comes just from a nearest source that has one, and each is the least on a shortest way.
//@ assume: net-any(sns-source())
//@ eventually: (value < 2) = (net-distance(sns-source() and sns-num() < 2) = net-distance(sns-source()))
//@ eventually: val d = net-distance(sns-source()); value = mux(d = 0, sns-num(), snd(nfold(min, (nbr(0, d) + senseDist, nbr(0, value)), (infinity, 0))))
import "std"
broadcast(sns-source(), sns-num())
