// A diagonal is one hop.
//@ type: num
//@ network: grid:3x3
//@ sensor sns-source: uid() = 0
//@ expect: {0: 0, 1: 1, 4: 1, 8: 2}
//@ assume: net-any(sns-source())
//@ eventually: value = net-hops(sns-source())
import "std"
hops-to(sns-source())
