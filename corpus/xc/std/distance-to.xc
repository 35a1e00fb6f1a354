// The far corner of the grid is two diagonals away.
//@ type: num
//@ network: grid:3x3
//@ sensor sns-source: uid() = 0
//@ expect: {0: 0, 1: 1, 4: 1.414214, 8: 2.828428}
//@ assume: net-any(sns-source())
//@ eventually: value = net-distance(sns-source())
import "std"
distance-to(sns-source())
