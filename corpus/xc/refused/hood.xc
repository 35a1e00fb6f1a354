// The message gives the fold.
//@ refused: unbound-name
min-hood(nbr(0, 1))
