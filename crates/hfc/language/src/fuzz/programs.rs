//! The programs of `semcheck gen`, which people read and keep, and so are chosen with more care.

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_events::{Rng, Scenario, Structure, When};
use semcheck_generate::{Accepts, Case, Feature, Features, case};
use semcheck_harness::{Additions, Options};
use semcheck_syntax::{Program, Surface};
use semcheck_types::{System, accepts, infer, is_narrowly_safe};

use super::{Tester, rules_of};
use crate::{FAST, run, setup_of};

/// How many programs are drawn in search of a good one.
const MOST_DRAWS: usize = 8;

/// A program that `system`, or else both `hm` and `safe`, has accepted, and that never takes the
/// `head` or `tail` of `Nil`. If a few draws give one, it is near `size` and listens to its neighbours.
pub fn checked_program(
    rng: &mut Rng,
    size: usize,
    system: Option<System>,
    with: Additions,
    limits: &Limits,
) -> Result<Surface, Diagnostic> {
    let options = &Options { limits: *limits, ..Options::default() };
    let without = Features::beyond(with).with(Feature::Undefined);
    let wanted = semcheck_generate::Options {
        size,
        system: system.map_or(Accepts::Both, rules_of),
        without,
        favours_additions: true,
    };
    let judges = system.map_or(vec![System::Hm, System::Safe], |system| vec![system]);
    let tester = Tester::new(options, judges[0], size);
    let is_too_new = |program: &Program| {
        (system, with) == (None, Additions::NONE)
            && !is_narrowly_safe(program, limits)
            && accepts(program, System::Safe, limits)
    };
    // Very rarely, two lambdas come out the same by chance, at types that `safe` cannot reconcile.
    let mut draw = || {
        let (case, resolved) = loop {
            let case = case(rng, &wanted);
            let resolved = Program::resolve(&case.program, &options.limits)?;
            if !is_too_new(&resolved) {
                break (case, resolved);
            }
        };
        judges
            .iter()
            .try_for_each(|&system| infer(&resolved, system, &options.limits).map(drop))?;
        let fits = (size / 2..=size + size / 2).contains(&case.program.size());
        Ok(([fits, depends_on_neighbours(&tester, &case) == Some(true)], case.program))
    };
    let mut best = draw();
    for _ in 1..MOST_DRAWS {
        let merit = |drawn: &Result<([bool; 2], Surface), Diagnostic>| {
            drawn.as_ref().ok().map(|(merit, _)| *merit)
        };
        if merit(&best) == Some([true; 2]) {
            break;
        }
        best = std::cmp::max_by_key(draw(), best, merit);
    }
    best.map(|(_, program)| program)
}

/// Whether some value changes when every device hears only itself.
pub(super) fn depends_on_neighbours(
    tester: &Tester,
    Case { program, scenario }: &Case,
) -> Option<bool> {
    let (linked, mut apart) = (tester.link(program, scenario).ok()?, Structure::default());
    let structure = scenario.structure(&tester.options.limits).ok()?;
    for (id, event) in structure.events() {
        let when = When { time: Some(event.time().clone()), ..event.when() };
        apart.push_at(event.device, structure.previous(id), event.inputs.clone(), when);
    }
    let [together, apart] = [scenario, &Scenario::from(apart)].map(|scenario| {
        let mut values = Vec::new();
        run(FAST, &setup_of(&tester.options, &linked), scenario, &mut |_, value| {
            values.push(value.clone())
        });
        values
    });
    Some(together != apart)
}
