// In the 3 by 2 grid, devices 2 and 5 each give half to device 1 and half to device 4.
//@ type: num
//@ network: grid:3x2
//@ rounds: 10
//@ sensor sns-source: uid() = 0
//@ expect: {0: 6, 1: 2, 2: 1, 3: 1, 4: 2, 5: 1}
// Nothing is lost, and the shares are equal.
//@ assume: net-any(sns-source())
//@ eventually: net-sum(mux(sns-source(), value, 0)) = net-sum(1)
//@ eventually: val h = net-hops(sns-source()); val share = value / nfold(+, mux(nbr(0, h) < h, 1, 0), 0); value = nfold(+, mux(nbr(0, h) > h, nbr(0, share), 0), 1)
import "std"
collect-shares(hops-to(sns-source()), 1)
