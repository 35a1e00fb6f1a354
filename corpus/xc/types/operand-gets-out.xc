// A function that is written in place for `exchange` can still get out, if it names itself. So `safe` does
// not exempt this one. Device 1 adds 1 to `True`.
//@ warns: capture-type-varies
//@ type: num
//@ refused safe: capture-type-varies
//@ violates: type-preservation
//@ network: line:2
//@ stops: ill-typed-operation at 1
def mk(x, g) {
  exchange(0, fun f(n) {
    val heard = g(nfold((a, b) => b, nbr(x, x), x));
    return (() => val again = f(0); 0) send 0
  })
}
mux(uid() < 1, mk(True, (b) => 0), mk(5, (n) => n + 1))()
