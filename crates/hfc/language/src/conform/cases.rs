//! The cases that are sent: the graded suite, and then generated ones.

use semcheck_events::{Rng, Scenario, Shape};
use semcheck_generate::{Feature, Features, case, scenario_for, typed_program};
use semcheck_syntax::{Surface, Term, parse, parse_term};
use semcheck_types::is_narrowly_safe;

use super::trial::limits;
use super::{Fragment, Trial, large, network};

const SUITE: &str = include_str!("suite.txt");
const ADDITIONS: &str = include_str!("additions.txt");

/// Places to run a program in. It stands for each `@`, and a guard for each `?`.
const CONTEXTS: [&str; 16] = [
    "if (?) { @ } else { @ }",
    "if (@ = pick-hood(nbr{@})) { sum-hood(nbr{1}) } else { 0 }",
    "mux(?, () => @, () => @)()",
    "mux(?, () => @, () => fst(pair(@, 0)))()",
    "mux(?, (given) => given, (given) => fst(pair(@, given)))(@)",
    "let again = () => @ in pair(again(), if (?) { again() } else { again() })",
    "let held = nbr{@} in if (?) { pick-hood(held) } else { max-hood+(held) }",
    "((held) => pick-hood(nbr{() => held})())(@)",
    "pick-hood(nbr{@})",
    "min-hood+(nbr{@})",
    "rep(@) { (held) => held }",
    "rep(@) { (held) => mux(?, held, @) }",
    "rep(() => @) { (held) => pick-hood(nbr{held}) }()",
    "share(@) { (held) => if (?) { pick-hood(held) } else { @ } }",
    "pick-hood(map-hood((entry) => pair(entry, @), nbr{uid()}))",
    "fold-hood((left, right) => @, nbr{@})",
];
const GUARDS: [&str; 4] = ["sns-bool()", "sns-bool()", "sns-num() < 2", "uid() != 1"];

const SHAPES: [(usize, usize); 7] =
    [(2, 10), (3, 12), (3, 16), (4, 16), (5, 20), (14, 24), (2, 40)];
/// Keeps an implementation in a slow language to some milliseconds a case.
const MOST_STEPS: usize = 4000;
/// A fragment in which this many tries give no case is taken to have none.
const MOST_TRIES: usize = 2000;

/// The titles and programs of the graded suite.
fn suite() -> impl Iterator<Item = (&'static str, &'static str)> {
    cases_of(SUITE)
}

fn cases_of(file: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let entries = file.split("\n\n").filter(|entry| !entry.starts_with('#'));
    entries.filter_map(|entry| entry.trim_end().split_once('\n'))
}

pub fn suite_len() -> usize {
    suite().count()
}

#[derive(Clone, Copy)]
pub struct Cases<'a> {
    pub fragment: &'a Fragment,
    pub seed: u64,
}

impl Cases<'_> {
    /// As much of the suite as is in the fragment. It is the same for every seed.
    pub fn graded(self) -> impl Iterator<Item = Trial> {
        let written = suite().chain(cases_of(ADDITIONS)).filter_map(move |(title, text)| {
            let mut rng = Rng::new(text.bytes().map(u64::from).sum());
            let uses = |words: &[&str]| words.iter().any(|word| text.contains(word));
            let (devices, events) = match (uses(&["nbr", "rep", "share"]), uses(&["sns-", "uid"])) {
                (true, _) => (5, 40),
                (false, true) => (4, 24),
                (false, false) => (1, 1),
            };
            let structure = network::for_program(&mut rng, text, Shape { devices, events }, false);
            let trial = Trial { name: title.into(), ..Trial::new(text.into(), structure.into())? };
            self.fragment.admits(&trial).then_some(trial)
        });
        let deep = self.fragment.is_deep.then(large::deep).into_iter().flatten();
        written.chain(large::wide().chain(deep).filter(move |it| self.fragment.admits(it)))
    }

    pub fn generated(self, index: u64) -> Option<Trial> {
        let mut rng = Rng::for_case(self.seed, index);
        // In a narrow fragment, only the generator's own small programs may fit.
        let kind = |tries| if tries < 20 { index % 4 } else { 0 };
        let mut tries = (0..MOST_TRIES).filter_map(|tries| self.draw(&mut rng, kind(tries)));
        let is_typed = |it: &Trial| {
            !self.fragment.keeps_to_first_safe || is_narrowly_safe(&it.program, &it.limits)
        };
        let trial =
            tries.find(|it| it.steps <= MOST_STEPS && is_typed(it) && self.fragment.admits(it))?;
        Some(Trial { name: format!("generated case {index} of seed {}", self.seed), ..trial })
    }

    fn draw(self, rng: &mut Rng, kind: u64) -> Option<Trial> {
        let program = match kind {
            0 => {
                let size = *rng.pick(&[16, 35, 70]);
                return Trial::of(&case(rng, &self.fragment.options(size)));
            }
            1 | 2 => (0..3).fold(self.random(rng), |all, _| side_by_side(all, self.random(rng))),
            _ => self.in_contexts(rng)?,
        };
        let text = program.to_string();
        let scenario: Scenario = if kind == 1 {
            scenario_for(rng, &program, self.fragment.without)
        } else {
            let (devices, events) = *rng.pick(&SHAPES);
            let in_halves = !self.fragment.without.contains(Feature::Fractions);
            network::for_program(rng, &text, Shape { devices, events }, in_halves).into()
        };
        Trial::new(text, scenario)
    }

    fn random(self, rng: &mut Rng) -> Surface {
        let size = *rng.pick(&[20, 40]);
        typed_program(rng, &self.fragment.options(size))
    }

    /// A fault often needs two constructs, one inside the other.
    fn in_contexts(self, rng: &mut Rng) -> Option<Surface> {
        let (_, text) = suite().nth(rng.below(suite_len()))?;
        let mut program =
            if rng.chance(0.7) { parse(text, &limits()).ok()? } else { self.random(rng) };
        for _ in 0..rng.between(1, 2) {
            let (context, guard) = (*rng.pick(&CONTEXTS), *rng.pick(&GUARDS));
            let whole = context.replace('?', guard).replace('@', &format!("({})", program.main));
            program.main = parse_term(&whole, &limits()).ok()?;
        }
        Features::of(&program).is_disjoint(self.fragment.without).then_some(program)
    }
}

/// The pair of two programs, so that one request tests both; only the first if their defs clash.
fn side_by_side(mut first: Surface, second: Surface) -> Surface {
    if first.defs.iter().all(|def| second.defs.iter().all(|other| other.name != def.name)) {
        first.defs.extend(second.defs);
        first.main = Term::call(Term::name("pair"), vec![first.main, second.main]);
    }
    first
}
