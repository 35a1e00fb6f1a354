// Device 0 fires once before it hears device 1.
//@ type: num
//@ network: line:2
//@ rounds: 3
//@ expect: {0: 0[0 -> 3, 1 -> 2], 1: 0[0 -> 3, 1 -> 3]}
// No link is older than the device, and one that lasts grows old.
//@ always: self(value) >= 1 and nfold(and, value <= self(value), True)
//@ eventually: nfold(and, value > 3, True)
//@ patience: 16
import "std"
link-ages()
