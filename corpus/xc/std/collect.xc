// Each device counts itself and those behind it.
//@ type: num
//@ network: line:4
//@ rounds: 10
//@ sensor sns-source: uid() = 0
//@ expect: {0: 4, 1: 3, 2: 2, 3: 1}
//@ assume: net-any(sns-source())
//@ eventually: net-sum(mux(sns-source(), value, 0)) = net-sum(1)
import "std"
collect(distance-to(sns-source()), +, 1, 0)
