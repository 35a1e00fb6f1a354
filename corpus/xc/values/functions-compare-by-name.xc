// Closures of one `fun` are equal, and two copies of a lambda are not.
//@ type: pair(bool, bool)
//@ network: line:1
//@ rounds: 1
//@ values: Pair(True, False)
def constant(x) { () => x }
(constant(1) = constant(2), (() => 1) = (() => 1))
