// The further built-ins are pointwise too, and `-e` is `0 - e`.
//@ type: num
//@ network: line:2
//@ rounds: 1
//@ values: -infinity[0 -> 2]; -infinity[0 -> 1, 1 -> 2]
-floor(senseDist * 1.5e0) + mod(-7, 3)
