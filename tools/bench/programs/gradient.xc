// The distance to device 0.
exchange(infinity, (n) => retsend mux(uid() = 0, 0, nfold(min, n + senseDist, infinity)))
