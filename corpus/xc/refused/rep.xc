// The message gives the form that XC has for it.
//@ refused: syntax
rep(0) { (n) => n + 1 }
