// The default is `Nil`, so this is stuck whatever the neighbours send.
//@ type: num
//@ network: line:2
//@ stops: undefined at 0
head(nbr(Nil, cons(1, Nil)))
