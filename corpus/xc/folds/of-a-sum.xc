// The sum is taken at the aligned neighbours alone, although the ranges have an entry for device 0 too.
//@ type: pair(num, num)
//@ network: line:3
//@ rounds: 2
//@ values: Pair(0, 0); Pair(5, 10); Pair(2, 8); Pair(0, 0); Pair(3, 7); Pair(2, 8)
val w = nbr(9, uid());
if (uid() = 0) { (0, 0) } else { (nfold(min, w + senseDist, 5), nfold(-, senseDist + w, 10)) }
