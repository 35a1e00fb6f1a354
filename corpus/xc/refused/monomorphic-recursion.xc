// A `fun` has one type in its own body.
//@ refused: type-mismatch
fun f(x) { mux(True, f(1), f(True)) }
