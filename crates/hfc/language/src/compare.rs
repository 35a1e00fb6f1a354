//! Theorems 6.1 and 6.2 on one case. Nothing here builds a message, so it can run in a hot loop.

use semcheck_diagnostics::Limit;
use semcheck_events::Scenario;
use semcheck_harness::{Engine, property};
use semcheck_types::{Type, has_type};
use semcheck_values::{Emit, Fault, FaultKind, Setup, Stop, Value};

use crate::{DEVICE, LITERAL, engines, run};

/// A search has many cases, so `literal` gets this fraction of the limit on its work for each.
const SHARES_OF_WORK: u64 = 30;
/// Few cases take `literal` more work than this for each expression at each event.
const WORK_OF_AN_ENTRY: u64 = 64;

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Finished,
    Stopped(Stop),
    Unsupported(&'static str),
}

impl From<Result<(), Stop>> for Ending {
    fn from(result: Result<(), Stop>) -> Ending {
        result.map_or_else(Ending::Stopped, |()| Ending::Finished)
    }
}

/// The values that an engine gave, and how it ended.
#[derive(Clone, Debug)]
pub struct Outputs {
    pub values: Vec<Value>,
    pub ending: Ending,
}

impl Outputs {
    pub fn is_over_a_limit(&self) -> bool {
        over_limit(&self.ending).is_some()
    }

    /// Nothing if the run did not get that far.
    pub fn at(&self, event: usize) -> Option<Result<&Value, &Fault>> {
        match (self.values.get(event), &self.ending) {
            (Some(value), _) => Some(Ok(value)),
            (None, Ending::Stopped(stop)) if stop.event == event => Some(Err(&stop.fault)),
            _ => None,
        }
    }
}

/// The first event at which an engine does not do what `device` does.
#[derive(Clone, Debug)]
pub struct Difference {
    pub engine: Engine,
    pub event: usize,
    /// What that engine did; nothing if it ended early with no fault.
    pub outcome: Option<Result<Value, Fault>>,
}

/// Every engine is compared with `device`, which by transitivity compares every pair.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub device: Outputs,
    pub difference: Option<Difference>,
    /// The first event whose value does not have the program's type.
    pub ill_typed: Option<usize>,
    /// The first limit that any engine but `literal` ran into.
    pub over_limit: Option<Stop>,
    /// Whether `literal` took the case, and met no limit.
    pub literal: bool,
}

pub fn compare(setup: &Setup<'_>, ty: &Type, scenario: &Scenario) -> Comparison {
    compare_with(setup, ty, &engines(setup.repairs), |engine, emit| {
        run_in_comparison(engine, setup, scenario, emit)
    })
}

/// As [`run`], but `literal` takes only a case that is small enough.
pub fn run_in_comparison(
    engine: Engine,
    setup: &Setup<'_>,
    scenario: &Scenario,
    emit: Emit<'_>,
) -> Ending {
    if engine != LITERAL {
        return run(engine, setup, scenario, emit);
    }
    let share = setup.limits.get(Limit::Work) / SHARES_OF_WORK;
    let entries = (scenario.len() as u64).saturating_mul(setup.program.exprs().len() as u64);
    if entries > share / WORK_OF_AN_ENTRY {
        return Ending::Unsupported("the case is too large for `literal`");
    }
    run(engine, &Setup { limits: setup.limits.with(Limit::Work, share), ..*setup }, scenario, emit)
}

/// The same with any way of running the `engines`.
pub fn compare_with(
    setup: &Setup<'_>,
    ty: &Type,
    engines: &[Engine],
    mut run: impl FnMut(Engine, Emit<'_>) -> Ending,
) -> Comparison {
    let mut values = Vec::new();
    let ending = run(DEVICE, &mut |_, value| values.push(value.clone()));
    let device = Outputs { values, ending };
    let ill_typed = device.values.iter().position(|value| !has_type(value, ty, setup.program));
    let mut comparison = Comparison {
        over_limit: over_limit(&device.ending),
        device,
        difference: None,
        ill_typed,
        literal: false,
    };
    if comparison.over_limit.is_some() && comparison.device.values.is_empty() {
        return comparison;
    }
    for &engine in engines.iter().filter(|&&engine| engine != DEVICE) {
        let (mut reached, mut first) = (0, None);
        let ending = run(engine, &mut |_, value| {
            if first.is_none() && differs(comparison.device.at(reached), Some(Ok(value)), setup) {
                first = Some((reached, Some(Ok(value.clone()))));
            }
            reached += 1;
        });
        let last = match &ending {
            Ending::Unsupported(_) => continue,
            Ending::Finished => None,
            Ending::Stopped(stop) => Some(Err(&stop.fault)),
        };
        if first.is_none() && differs(comparison.device.at(reached), last, setup) {
            first = Some((reached, last.map(|outcome| outcome.cloned().map_err(Fault::clone))));
        }
        // Past a limit, `device` has no say.
        let decided_before =
            over_limit(&comparison.device.ending).map_or(usize::MAX, |stop| stop.event);
        let decided_before =
            comparison.difference.as_ref().map_or(decided_before, |earlier| earlier.event);
        if let Some((event, outcome)) = first.filter(|(event, _)| *event < decided_before) {
            comparison.difference = Some(Difference { engine, event, outcome });
        }
        match engine {
            LITERAL => comparison.literal = over_limit(&ending).is_none(),
            _ => comparison.over_limit = comparison.over_limit.or_else(|| over_limit(&ending)),
        }
    }
    comparison
}

fn over_limit(ending: &Ending) -> Option<Stop> {
    match ending {
        Ending::Stopped(stop) if matches!(*stop.fault.kind, FaultKind::Limit(_)) => {
            Some(stop.clone())
        }
        _ => None,
    }
}

fn differs(
    expected: Option<Result<&Value, &Fault>>,
    actual: Option<Result<&Value, &Fault>>,
    setup: &Setup<'_>,
) -> bool {
    match (expected, actual) {
        (_, Some(Err(fault))) if matches!(*fault.kind, FaultKind::Limit(_)) => false,
        (Some(Ok(a)), Some(Ok(b))) => !same_value(a, b, setup),
        (Some(Err(a)), Some(Err(b))) => a.kind != b.kind,
        _ => expected.is_some() || actual.is_some(),
    }
}

/// Closures are compared with their captured values, except as published, where they have none.
pub(super) fn same_value(a: &Value, b: &Value, setup: &Setup<'_>) -> bool {
    if setup.repairs.closures { a == b } else { a.equals(b) == Ok(true) }
}

impl Comparison {
    /// The property that fails first, and the event at which it does. At one event, Theorem 6.1
    /// comes first: the proof of adequacy rests on it.
    pub fn failure(&self) -> Option<(&'static str, usize)> {
        let stuck = match &self.device.ending {
            Ending::Stopped(Stop { event, fault }) => match *fault.kind {
                FaultKind::Misaligned(_) => Some((property::DOMAIN_ALIGNMENT, *event)),
                FaultKind::IllTyped { .. } => Some((property::TYPE_PRESERVATION, *event)),
                _ => None,
            },
            _ => None,
        };
        let ill_typed = self.ill_typed.map(|event| (property::TYPE_PRESERVATION, event));
        let differs =
            self.difference.as_ref().map(|difference| (property::ADEQUACY, difference.event));
        [ill_typed, stuck, differs].into_iter().flatten().min_by_key(|(_, event)| *event)
    }

    /// How many events `device` evaluated.
    pub fn events(&self) -> usize {
        self.device.values.len() + usize::from(self.device.ending != Ending::Finished)
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;
    use semcheck_diagnostics::{Exceeded, Limits, Source};
    use semcheck_syntax::Pure;

    use super::*;
    use crate::{DENOTATIONAL, Hfc, NETWORK};

    const OVER: FaultKind = FaultKind::Limit(Exceeded { limit: Limit::Steps, most: 0 });

    /// Plays a script: a digit is that number, `T` is `True`, `!` is `head(Nil)`, `?` is `tail(Nil)`,
    /// `m` is a misalignment and `L` is a limit.
    fn play(script: &str, setup: &Setup<'_>, emit: Emit<'_>) -> Ending {
        for (event, step) in script.chars().enumerate() {
            let kind = match step {
                '!' => FaultKind::Undefined(Pure::Head),
                '?' => FaultKind::Undefined(Pure::Tail),
                'm' => FaultKind::Misaligned(0),
                'L' => OVER,
                _ => {
                    emit(
                        0,
                        &step
                            .to_digit(10)
                            .map_or(Value::Bool(true), |digit| i64::from(digit).into()),
                    );
                    continue;
                }
            };
            return Ending::Stopped(Stop { event, fault: kind.at(setup.program.main) });
        }
        Ending::Finished
    }

    #[rstest]
    #[case::agreement(["123", "123", "123"], None, false)]
    #[case::a_wrong_value(["123", "123", "133"], Some((property::ADEQUACY, 1)), false)]
    #[case::the_earliest_counts(["123", "124", "133"], Some((property::ADEQUACY, 1)), false)]
    #[case::too_few_values(["123", "12", "123"], Some((property::ADEQUACY, 2)), false)]
    #[case::too_many_values(["12", "123", "12"], Some((property::ADEQUACY, 2)), false)]
    #[case::the_same_fault(["1!", "1!", "1!"], None, false)]
    #[case::another_fault(["1!", "1?", "1!"], Some((property::ADEQUACY, 1)), false)]
    #[case::one_alone_stops(["12", "1!", "12"], Some((property::ADEQUACY, 1)), false)]
    #[case::all_misaligned(["1m", "1m", "1m"], Some((property::DOMAIN_ALIGNMENT, 1)), false)]
    #[case::all_ill_typed(["1T", "1T", "1T"], Some((property::TYPE_PRESERVATION, 1)), false)]
    #[case::a_limit_in_the_reference(["1L", "123", "1!"], None, true)]
    #[case::a_limit_in_another(["123", "1L", "123"], None, true)]
    #[case::a_difference_before_a_limit(["12L", "133", "123"], Some((property::ADEQUACY, 1)), true)]
    fn a_wrong_engine_is_caught(
        #[case] scripts: [&str; 3],
        #[case] failure: Option<(&str, usize)>,
        #[case] over_limit: bool,
    ) {
        let hfc = Hfc::new(&Source::new("", "1"), &Limits::default()).unwrap();
        let (setup, engines) = (Setup::new(&hfc.program), [DEVICE, NETWORK, DENOTATIONAL]);
        let script = |engine| scripts[engines.iter().position(|&known| known == engine).unwrap()];
        let comparison = compare_with(&setup, &Type::Num, &engines, |engine, emit| {
            play(script(engine), &setup, emit)
        });
        assert_eq!((comparison.failure(), comparison.over_limit.is_some()), (failure, over_limit));
    }

    #[rstest]
    #[case::it_agrees("123", None, true)]
    #[case::it_differs("133", Some((property::ADEQUACY, 1)), true)]
    #[case::it_refuses("L", None, false)]
    fn literal_is_compared_but_its_limits_leave_a_case_decided(
        #[case] script: &str,
        #[case] failure: Option<(&str, usize)>,
        #[case] took_part: bool,
    ) {
        let hfc = Hfc::new(&Source::new("", "1"), &Limits::default()).unwrap();
        let setup = Setup::new(&hfc.program);
        let comparison = compare_with(&setup, &Type::Num, &[DEVICE, LITERAL], |engine, emit| {
            play(if engine == DEVICE { "123" } else { script }, &setup, emit)
        });
        assert_eq!((comparison.failure(), comparison.literal), (failure, took_part));
        assert_eq!(comparison.over_limit, None);
    }
}
