// Any potential will do. Devices 0 and 2 tie for least, and device 1 drains to the lower id.
//@ type: num
//@ network: line:3
//@ rounds: 6
//@ sensor sns-num: mod(uid(), 2)
//@ expect: {0: 2, 1: 1, 2: 1}
// The devices with no lower neighbour have the whole between them.
//@ eventually: net-sum(mux(nfold(or, nbr(0, sns-num()) < sns-num(), False), 0, value)) = net-sum(1)
import "std"
collect(sns-num(), +, 1, 0)
