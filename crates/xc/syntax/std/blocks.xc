// Lists

/// Whether `x` is in the device's own entry of `list`.
def contains(x, list) {
  val own = self(list);
  if (own = Nil) { False } else { head(own) = self(x) or contains(x, tail(own)) }
}

/// The number of elements in the device's own entry of `list`.
def length(list) {
  val own = self(list);
  if (own = Nil) { 0 } else { 1 + length(tail(own)) }
}

def _keys(processes) {
  if (processes = Nil) { Nil } else { cons(fst(head(processes)), _keys(tail(processes))) }
}

// Spreading

/// The length of the shortest way to a source, by ranges, which must be positive. A part with no
/// source has `infinity` if it never had one, and otherwise estimates that rise for ever.
def distance-to(source) {
  exchange(infinity, (distances) =>
    retsend mux(self(source), 0, nfold(min, distances + senseDist, infinity)))
}

/// The number of links on the shortest way to a source. With no source, it is as `distance-to`.
def hops-to(source) {
  exchange(infinity, (hops) => retsend mux(self(source), 0, nfold(min, hops + 1, infinity)))
}

/// `v` at the nearest source, and the least such `v` if several are nearest. A device that knows of
/// no source has its own `v`. Ranges must be positive. After the last source of a part has gone, the
/// values stay stale.
def broadcast(source, v) {
  val cut-off = (infinity, self(v));
  snd(exchange(cut-off, (known) =>
    val nearest = nfold(min, (fst(known) + senseDist, snd(known)), cut-off);
    retsend mux(self(source), (0, self(v)), mux(fst(nearest) < infinity, nearest, cut-off))))
}

// Collection

/// An nvalue that is `True` for one neighbour at most: that of least `potential`, and then of least id,
/// if its potential is below the device's own.
def is-parent(potential) {
  val own = (self(potential), uid());
  val theirs = nbr(own, own);
  val lowest = nfold(min, theirs, own);
  updateSelf(theirs = lowest and fst(lowest) < fst(own), False)
}

/// Each device has the total, by `add`, of `local` over itself and the devices that drain through it,
/// so where `potential` is least it is that of all that drain there. A device sends its total to its
/// parent alone. `add` must be associative and commutative, with `zero` as its unit. It settles once
/// `potential` and `local` have, if links go both ways.
def collect(potential, add, local, zero) {
  val to = is-parent(potential);
  exchange(zero, (totals) =>
    val total = nfold(add, totals, local);
    return total send mux(to, total, self(zero)))
}

/// A sum of `local`, in which each device sends every neighbour of lower `potential` its own equal share
/// of the total. The totals of the devices that have no such neighbour add up to the whole. It assumes
/// what `collect` does.
def collect-shares(potential, local) {
  val is-lower = nbr(infinity, self(potential)) < self(potential);
  val outlets = nfold(+, mux(is-lower, 1, 0), 0);
  exchange(0, (shares) =>
    val total = nfold(+, shares, local);
    return total send mux(is-lower, total / outlets, 0))
}

// Choice

// A claim is a leader's id, the distance to it, and the devices that the claim has been to.
def _relay-claims(claims, range, grain) {
  if (claims = Nil) { Nil } else {
    val leader = fst(head(claims));
    val way = snd(head(claims));
    val rest = _relay-claims(tail(claims), range, grain);
    if (fst(way) + range > grain or contains(uid(), snd(way))) { rest } else {
      cons((leader, (fst(way) + range, cons(uid(), snd(way)))), rest)
    }
  }
}

// Both lists are in order of id. Of two claims of one leader, the nearer stays.
def _merge-claims(xs, ys) {
  if (xs = Nil or ys = Nil) { max(xs, ys) } else {
    val first = min(head(xs), head(ys));
    val without-it = (list) => mux(fst(head(list)) = fst(first), tail(list), list);
    cons(first, _merge-claims(without-it(xs), without-it(ys)))
  }
}

/// `True` on a device unless a leader of lower id is within `grain` of it, by ranges. So every device
/// is within `grain` of a leader, and any two leaders are further apart than that. It settles on this
/// one set from any past, on any network whose links go both ways.
def leaders(grain) {
  val own = (uid(), (0, cons(uid(), Nil)));
  exchange(Nil, (claims) =>
    val others = nfold(
      (merged, heard) => _merge-claims(merged, _relay-claims(fst(heard), snd(heard), self(grain))),
      (claims, senseDist),
      Nil);
    val all = _merge-claims(cons(own, Nil), others);
    val leads = head(all) = own;
    return leads send mux(leads, all, others))
}

// Links

/// For each neighbour, the number of this device's rounds in a row in which it has been aligned here,
/// this round included. The device's own entry counts its rounds here, and the default is 0.
def link-ages() {
  exchange(0, (ages, heard) => retsend updateDef(ages + 1, 0))
}

// Processes

/// For each key that some device has in `keys`, runs `process(key, hops)` on every device within `radius`
/// hops of such a device, and gives the list of `Pair(key, output)`. `radius` is a whole number. Once no
/// device lists a key, its `hops` rise until they reach `radius`, and then the process ends everywhere.
def spread(keys, radius, process) {
  spawn((key) =>
    val hops = hops-to(contains(key, keys));
    (process(key, hops), hops < self(radius)), keys)
}

/// Carries each message of `outbox` along one way of fewest hops, to the nearest device where
/// `destination` holds. That device has the list of the messages that reach it, in order and without
/// repeats, and every other has `Nil`. A message stays delivered for as long as its sender lists it,
/// and no device off its way runs it. It assumes that links go both ways, and what `hops-to` does.
def route(destination, outbox) {
  val next-hop = is-parent(hops-to(destination));
  val carried = _keys(spawn((message) => (0, next-hop), outbox));
  mux(self(destination), carried, Nil)
}
