//! Programs made with no regard for types, but often near enough to run.

use semcheck_events::Rng;

/// In a form, `N` stands for a number, `B` a Boolean, `F` a field, `G` a function of no argument,
/// `H` a function of one and `A` anything. `%` binds a new variable until `$` or the end of
/// the form, and `x` is a variable in scope.
const FORMS: [(char, &[&str]); 5] = [
    (
        'N',
        &[
            "uid()",
            "x",
            "sns-num()",
            "(N + N)",
            "(N / N)",
            "(N - N)",
            "(N * N)",
            "max(N, N)",
            "(N / 0)",
            "(-1 / N)",
            "9223372036854775807",
            "mux(B, N, N)",
            "min(N, N)",
            "sum-hood(F)",
            "min-hood+(F)",
            "max-hood(F)",
            "pick-hood(F)",
            "rep(N) {(%) => N + 1}",
            "rep(N) {(%) => N}",
            "share(N) {(%) => sum-hood(x) + N}",
            "if (B) {N} else {N}",
            "if (B) {N} else {N}",
            "G()",
            "G()",
            "H(A)",
            "(let % = A in N)",
            "(let % = F in if (B) {sum-hood(x)} else {N})",
            "one(N)",
            "two(N, A)",
            "down(N)",
            "spread(N, A)",
            "fold-hood((%, %) => N$, F)",
            "fold-hood(mux(B, +, max), F)",
            "fst(pair(N, A))",
            "head(mux(B, Nil, cons(N, Nil)))",
            "mux(B, min-hood, sum-hood+)(F)",
            "mux(B, () => snd(pair(True, N)), () => snd(pair(False, N)))()",
            "A(A, A)",
            "mux(B, map-hood, fold-hood)(A, F)",
        ],
    ),
    (
        'B',
        &[
            "(uid() < 1)",
            "(uid() = 1)",
            "sns-bool()",
            "(N < N)",
            "(N >= N)",
            "(F = F)",
            "(A != A)",
            "any-hood(F <[f,l] N)",
            "rep(B) {(%) => not(x)}",
        ],
    ),
    (
        'F',
        &[
            "nbr-range()",
            "nbr{uid()}",
            "nbr{N}",
            "nbr{N}",
            "(F +[f,f] F)",
            "(N *[l,f] F)",
            "mux[l,f,l](B, F, N)",
            "map-hood(H, F)",
            "map-hood(G)",
            "map-hood(+, F, F)",
            "(let % = F in x)",
            "(() => F)()",
            "mux(B, nbr-range, () => F)()",
        ],
    ),
    (
        'G',
        &[
            "uid",
            "(() => 1)",
            "(() => sum-hood(nbr{1}))",
            "(() => N)",
            "(() => N)",
            "mux(B, G, G)",
            "mux(B, G, G)",
            "pick-hood(nbr{G})",
            "rep(G) {(%) => mux(B, x, G)}",
            "(let % = A in () => N)",
            "wrap(A)",
        ],
    ),
    ('H', &["one", "down", "((%) => x)", "((%) => N)", "mux(B, H, H)", "min-hood(nbr{H})"]),
];

/// Each list of forms starts with this many that end there.
const LEAVES: usize = 2;

pub fn program(rng: &mut Rng) -> String {
    let mut writer = Writer { rng, text: String::new(), scope: 0 };
    for def in [
        "def down(%) { if (v0 < 1 or v0 > 4) {0} else {down(v0 - 1) + 1} }",
        "def spread(%, %) { if (v0 < 1 or v0 > 3) {mux(v1 = v1, 1, 0)} else {sum-hood(nbr{1}) + spread(v0 - 1, v1)} }",
        "def wrap(%) { () => fst(pair(sum-hood(nbr{1}), v0 = v0)) }",
    ] {
        writer.fill(def, 0);
    }
    writer.text += "def one(v0) { v0 + rep(0) {(n) => n + 1} }";
    writer.text += "def two(v0, v1) { if (v0 < 2) {one(v0)} else {one(sum-hood(nbr{v0}))} }";
    let depth = writer.rng.between(2, 5);
    writer.fill("A", depth);
    writer.text
}

struct Writer<'a> {
    rng: &'a mut Rng,
    text: String,
    /// The variables in scope are `v0` and up.
    scope: usize,
}

impl Writer<'_> {
    fn fill(&mut self, form: &str, depth: usize) {
        let (outer, mut bound) = (self.scope, 0);
        let mut rest = form;
        while let Some(letter) = rest.chars().next() {
            let word = rest.chars().take_while(char::is_ascii_alphanumeric).count().max(1);
            let (token, after) = rest.split_at(word);
            match token {
                "%" => {
                    self.text += &format!("v{}", outer + bound);
                    bound += 1;
                }
                "$" => self.scope = outer,
                "x" if self.scope == 0 => self.text += "2",
                "x" => {
                    self.text += &format!("v{}", self.scope - 1 - self.rng.below(self.scope.min(2)))
                }
                "N" | "B" | "F" | "G" | "H" | "A" => self.expression(letter, depth),
                _ => self.text += token,
            }
            if token == "in" || token == ">" {
                self.scope = outer + bound;
            }
            rest = after;
        }
        self.scope = outer;
    }

    fn expression(&mut self, sort: char, depth: usize) {
        let known =
            FORMS.iter().find(|(known, _)| *known == sort).filter(|_| !self.rng.chance(0.02));
        let forms = known.unwrap_or_else(|| &FORMS[*self.rng.pick(&[0, 0, 0, 0, 1, 2, 2, 3, 4])]).1;
        let form = self.rng.pick(if depth == 0 { &forms[..LEAVES] } else { forms });
        self.fill(form, depth.saturating_sub(1));
    }
}
