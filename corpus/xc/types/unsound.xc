// Two closures of one `fun` align, although they captured different types. Device 1 gives `True`.
//@ type: num
//@ warns: capture-type-varies
//@ refused safe: capture-type-varies
//@ violates: type-preservation
//@ network: line:2
//@ rounds: 1
//@ values: 0; True
def mk(x, f) { () => f(nfold((a, b) => b, nbr(x, x), x)) }
mux(uid() < 1, mk(True, (b) => 0), mk(5, (n) => n))()
