// The function of `exchange` must say what to send.
//@ refused: type-mismatch
exchange(0, (n) => n + 1)
