//! Laws that relate two runs: of two programs, or of one program on two structures.

use std::sync::Arc;

use semcheck_events::{EventId, Rng, Scenario, Structure};
use semcheck_generate::{Case, Features, map_terms};
use semcheck_harness::{Engine, Errata, Options};
use semcheck_search::Verdict;
use semcheck_syntax::{Binder, Builtin, Literal, Surface, Term, TermKind, parse};
use semcheck_types::Type;
use semcheck_values::{Datum, FaultKind, Inputs, Linked, Reading, Value};

use super::properties::communication;
use super::{Tester, undecided};
use crate::compare::same_value;
use crate::{DENOTATIONAL, DEVICE, LITERAL, NETWORK, Outputs, run, setup_of};

/// The laws are stated of the denotation. They are theorems about the device semantics too.
const ENGINES: [Engine; 2] = [DENOTATIONAL, DEVICE];

/// `None` stands for an inconclusive verdict, so that `?` gives it.
pub(super) fn decide(trial: impl FnOnce() -> Option<Verdict>) -> Verdict {
    trial().unwrap_or_else(undecided)
}

/// A program on a structure.
pub(super) struct Side {
    program: Linked,
    scenario: Scenario,
}

impl Tester {
    pub(super) fn side(&self, program: &Surface, structure: &Structure) -> Option<Side> {
        let scenario = Scenario::from(structure.clone());
        Some(Side { program: self.link(program, &scenario).ok()?, scenario })
    }

    /// The structure of a case whose program has a type, and one that passes `is_wanted`.
    fn typed<'a>(
        &self,
        case: &'a Case,
        is_wanted: impl Fn(&Type) -> bool,
    ) -> Option<&'a Structure> {
        self.ready(&case.program, &case.scenario)
            .ok()
            .filter(|ready| is_wanted(&ready.typing.main))?;
        case.scenario.structure(&self.options.limits).ok()
    }

    pub(super) fn outputs(&self, engine: Engine, side: &Side) -> Outputs {
        let mut values = Vec::new();
        let ending = run(
            engine,
            &setup_of(&self.options, &side.program),
            &side.scenario,
            &mut |_, value| values.push(value.clone()),
        );
        Outputs { values, ending }
    }

    /// The two sides give the same at each pair of events. `what` says what the second side is.
    fn agree(
        &self,
        first: &Side,
        second: &Side,
        events: &[(usize, usize)],
        what: &str,
    ) -> Option<Verdict> {
        let mut compared = false;
        for engine in ENGINES {
            let (ours, theirs) = (self.outputs(engine, first), self.outputs(engine, second));
            for &(event, other) in events {
                let (Some(a), Some(b)) =
                    (self.outcome(&ours, event, first), self.outcome(&theirs, other, second))
                else {
                    continue;
                };
                if a != b {
                    let message = format!("at event {event}, `{engine}` gives {a}, but {b} {what}");
                    return Some(Verdict::fails(&format!("`{engine}` breaks the law"), message));
                }
                compared = true;
            }
        }
        compared.then_some(Verdict::HOLDS)
    }

    /// As text, since the sides may be different programs. Nothing past a stop, or at a limit.
    fn outcome(&self, outputs: &Outputs, event: usize, side: &Side) -> Option<String> {
        match outputs.at(event)? {
            Ok(value) => Some(value.show(&side.program).to_string()),
            Err(fault) if matches!(*fault.kind, FaultKind::Limit(_)) => None,
            Err(fault) => Some(format!("no value ({})", fault.kind.diagnostic(&side.program).code)),
        }
    }

    /// `template` with the program's defs before it, and each term in the place of its name. The
    /// template's built-ins must not be hidden by those defs.
    pub(super) fn filled(
        &self,
        template: &str,
        program: &Surface,
        holes: &[(&str, &Term)],
    ) -> Option<Surface> {
        if program.defs.iter().any(|def| Builtin::named(&def.name.name).is_some()) {
            return None;
        }
        let mut filled = map_terms(&parse(template, &self.options.limits).ok()?, |term| {
            let TermKind::Name(name) = &term.kind else { return None };
            holes.iter().find(|(hole, _)| hole == name).map(|(_, term)| Term::clone(term))
        });
        filled.defs.splice(0..0, program.defs.iter().cloned());
        Some(filled)
    }
}

fn is_data(ty: &Type) -> bool {
    !ty.has_function() && !matches!(ty, Type::Field(_))
}

fn has_injected_code(structure: &Structure) -> bool {
    let mut readings = structure.events().flat_map(|(_, event)| event.inputs.sensors.iter());
    readings.any(|(_, reading)| matches!(reading, Reading::Text(_)))
}

fn each_with_itself(events: impl Iterator<Item = EventId>) -> Vec<(usize, usize)> {
    events.map(|event| (event as usize, event as usize)).collect()
}

/// The events that `keep` accepts, each with its place among them.
fn kept(structure: &Structure, keep: impl Fn(EventId) -> bool) -> Vec<(usize, usize)> {
    structure.events().filter(|(id, _)| keep(*id)).map(|(id, _)| id as usize).zip(0..).collect()
}

pub(super) fn alignment(tester: &Tester, case: &Case) -> Verdict {
    decide(|| {
        let structure = tester.typed(case, |_| true)?;
        let side = tester.side(&case.program, structure)?;
        let setup = setup_of(&tester.options, &side.program);
        // The last event that the run reaches.
        let stop = semcheck_denotational::run(&setup, structure, &mut |_, _| {}).err();
        let event = stop.map_or(structure.len().checked_sub(1), |stop| Some(stop.event))?;
        let (last, mut verdict) = (structure.event(event as EventId), None);
        let derivation = semcheck_denotational::derive(&setup, structure, event).ok()?;
        for node in derivation.nodes() {
            let Ok(value @ Value::Field(field)) = &node.outcome else { continue };
            let mut expected: Vec<_> =
                node.seen.iter().map(|&seen| structure.device(seen)).chain([last.device]).collect();
            expected.sort_unstable();
            expected.dedup();
            if !field.devices().eq(expected.iter().copied()) {
                let (text, value) = (side.program.quote(node.expr), value.show(&side.program));
                let message = format!(
                    "at event {event}, `{text}` denotes {value}, but its domain has the devices {expected:?}"
                );
                return Some(Verdict::fails("a field over other devices", message));
            }
            verdict = Some(Verdict::HOLDS);
        }
        verdict
    })
}

/// The program is run inside one cluster of a call, with its own text in the other cluster too, and
/// with an argument that is as it should be in the first cluster only.
pub(super) fn restriction(tester: &Tester, case: &Case) -> Verdict {
    const ALONE: &str = "pair(E, sum-hood(nbr{uid() + 1}))";
    const IN_A_CLUSTER: &str = "mux(sns-inside(), (field) => pair(E, sum-hood(field)), (field) => pair(E, 0))\
                                (nbr{mux(sns-inside(), uid() + 1, -100)})";
    decide(|| {
        let structure = tester.typed(case, is_data)?;
        // Times are inputs, and would be other ones in a structure of the cluster alone.
        tester.link(&case.program, &case.scenario).ok().filter(|it| !it.reads().time)?;
        let is_inside =
            |event: EventId| Rng::for_case(structure.len() as u64, event.into()).chance(0.7);
        let mut marked = Structure::default();
        for (id, event) in structure.events() {
            let mark = ("sns-inside".into(), Reading::Data(Datum::Bool(is_inside(id))));
            let sensors = event.inputs.sensors.iter().cloned().chain([mark]).collect();
            marked.push_at(
                event.device,
                event.sees.iter().copied(),
                Arc::new(Inputs { sensors, ..Inputs::clone(event.inputs) }),
                event.when(),
            );
        }
        let side = |template, on| {
            tester.side(&tester.filled(template, &case.program, &[("E", &case.program.main)])?, on)
        };
        let (whole, cluster) =
            (side(IN_A_CLUSTER, &marked)?, side(ALONE, &structure.keeping(is_inside))?);
        let events = kept(structure, is_inside);
        let inside: Vec<usize> = events.iter().map(|(event, _)| *event).collect();
        tester.agree(
            &whole,
            &cluster,
            &events,
            &format!(
                "on the events {inside:?} alone, where `{IN_A_CLUSTER}` has the program for E"
            ),
        )
    })
}

pub(super) fn rep_at_source(tester: &Tester, case: &Case) -> Verdict {
    decide(|| {
        // Injected code keeps its own `rep`s, and so would stop being equal to the program's.
        let structure =
            tester.typed(case, |ty| !ty.has_function()).filter(|it| !has_injected_code(it))?;
        let applied = map_terms(&case.program, |term| {
            let TermKind::Rep { init, var, body } = &term.kind else { return None };
            // The second argument keeps the tags apart from those of applications that were written.
            let update = Term::lambda(vec![var.clone(), Binder::new("was-rep")], Term::clone(body));
            let mark = Term::literal(Literal::Str("rep".into()));
            Some(Term::call(update, vec![Term::clone(init), mark]))
        });
        if applied == case.program {
            return None;
        }
        let sources = structure.keeping(|id| structure.event(id).sees.is_empty());
        let sides = [&case.program, &applied].map(|program| tester.side(program, &sources));
        let [Some(with_rep), Some(applied)] = sides else { return None };
        let events = each_with_itself(0..sources.len() as EventId);
        tester.agree(
            &with_rep,
            &applied,
            &events,
            "with each `rep` as an application (counting source events only)",
        )
    })
}

pub(super) fn rep_is_local(tester: &Tester, case: &Case) -> Verdict {
    decide(|| {
        let structure = tester.typed(case, |_| true)?;
        let is_silent = |program: &Surface| Features::of(program).is_disjoint(communication());
        let code_is_silent = |(_, reading): &(_, Reading)| match reading {
            Reading::Text(code) => {
                parse(code, &tester.options.limits).is_ok_and(|code| is_silent(&code))
            }
            Reading::Data(_) => true,
        };
        let mut readings = structure.events().flat_map(|(_, event)| event.inputs.sensors.iter());
        if !is_silent(&case.program) || !readings.all(code_is_silent) {
            return None;
        }
        let device = structure.events().next_back()?.1.device;
        let is_own = |event| structure.device(event) == device;
        let whole = tester.side(&case.program, structure)?;
        let own = Side {
            program: whole.program.clone(),
            scenario: structure.timed().keeping(is_own).into(),
        };
        tester.agree(
            &whole,
            &own,
            &kept(structure, is_own),
            &format!("on the events of device {device} alone"),
        )
    })
}

/// The four programs of Remark 2, with the case's program in the place of `sns-temp()`.
pub(super) fn currying(tester: &Tester, case: &Case) -> Verdict {
    const BODY: &str = "pair(min-hood(nbr{x1}), rep(x1) { (old) => mux(x2, old, x1) })";
    const PROGRAMS: [&str; 4] = [
        "pair(True, ((x1, x2) => BODY)(E, uid() < 1))",
        "let e = (x1) => (x2) => BODY in pair(e(E) = e(max-hood(nbr{E})), e(E)(uid() < 1))",
        "def uncurried(x1, x2) { BODY } pair(True, uncurried(E, uid() < 1))",
        "def curried(x1) { (x2) => BODY } pair(True, curried(E)(uid() < 1))",
    ];
    decide(|| {
        let structure = tester.typed(case, is_data)?;
        let side = |template: &str| {
            let program = tester.filled(
                &template.replace("BODY", BODY),
                &case.program,
                &[("E", &case.program.main)],
            )?;
            tester.side(&program, structure)
        };
        let (first, events) = (side(PROGRAMS[0])?, each_with_itself(0..structure.len() as EventId));
        for other in &PROGRAMS[1..] {
            let what = format!("in `{other}`, where BODY is `{BODY}` and E is the program");
            if let failure @ Verdict::Fails(_) =
                tester.agree(&first, &side(other)?, &events, &what)?
            {
                return Some(failure);
            }
        }
        Some(Verdict::HOLDS)
    })
}

pub(super) fn causality(tester: &Tester, case: &Case) -> Verdict {
    decide(|| {
        let structure = tester.typed(case, |_| true)?;
        let whole = tester.side(&case.program, structure)?;
        // The law says most of the event with the most that is earlier but not in its past.
        let pasts = structure.events().map(|(id, _)| (id as usize, structure.past(id)));
        let (event, past) = pasts.max_by_key(|(event, past)| event + 1 - past.len())?;
        let events = [(event, past.len() - 1)];
        tester.agree(
            &whole,
            &Side { program: whole.program.clone(), scenario: past.into() },
            &events,
            "on its past alone",
        )
    })
}

/// Unlike `adequacy`, this gives `literal` a case of any size, and the whole of its limit on work.
pub(super) fn stages(tester: &Tester, case: &Case) -> Verdict {
    decide(|| {
        let side = tester.side(&case.program, tester.typed(case, |_| true)?)?;
        // As published, the two are known to differ where a kept evolution needs itself.
        let tester =
            Tester { options: Options { as_published: Errata::NONE, ..tester.options }, ..*tester };
        let [solved, staged] = [DENOTATIONAL, LITERAL].map(|engine| tester.outputs(engine, &side));
        if solved.is_over_a_limit() || staged.is_over_a_limit() {
            return None;
        }
        let parting = (0..side.scenario.len()).find(|&event| {
            let [ours, theirs] = [&solved, &staged]
                .map(|outputs| outputs.at(event).map(|it| it.map_err(|fault| *fault.kind)));
            ours != theirs
        });
        Some(parting.map_or(Verdict::HOLDS, |event| {
            Verdict::fails(
                "another limit",
                format!("the solver and the stages part at event {event}"),
            )
        }))
    })
}

/// Theorem 6.4 on one scenario, for the two halves of a pair: their denotations are equal at an
/// event just if they run to the same value there. As halves of one program, they share their tags.
pub(super) fn abstraction(tester: &Tester, case: &Case) -> Verdict {
    decide(|| {
        tester.typed(case, |ty| matches!(ty, Type::Pair(..)))?;
        let program = tester.link(&case.program, &case.scenario).ok()?;
        let side = Side { program, scenario: case.scenario.clone() };
        let setup = setup_of(&tester.options, &side.program);
        let are_equal = |engine| -> Vec<bool> {
            let halves = |value: &Value| match value {
                Value::Pair(pair) => Some(same_value(&pair.first, &pair.second, &setup)),
                _ => None,
            };
            tester.outputs(engine, &side).values.iter().map_while(halves).collect()
        };
        let ran = are_equal(if case.scenario.trace().is_some() { NETWORK } else { DEVICE });
        let mut verdict = None;
        for engine in [DENOTATIONAL, LITERAL] {
            for (event, (&runs_alike, denotes_alike)) in
                ran.iter().zip(are_equal(engine)).enumerate()
            {
                let kind = match (runs_alike, denotes_alike) {
                    (true, false) => "run alike but denote differently",
                    (false, true) => "denote the same but run differently",
                    _ => {
                        verdict = Some(Verdict::HOLDS);
                        continue;
                    }
                };
                let message =
                    format!("at event {event}, the halves of the pair {kind} under `{engine}`");
                return Some(Verdict::fails(&format!("two programs {kind}"), message));
            }
        }
        verdict
    })
}

#[cfg(test)]
mod tests {
    use rstest::rstest;
    use semcheck_types::System;

    use super::super::tests::{on_a_line, tester};
    use super::*;

    #[rstest]
    #[case("uid()", "0", "at event 1, `denotational` gives 1, but 0 there")]
    #[case("head(Nil)", "0", "at event 0, `denotational` gives no value (undefined), but 0 there")]
    fn sides_that_differ_break_a_law(
        #[case] first: &str,
        #[case] second: &str,
        #[case] expected: &str,
    ) {
        let tester = tester(System::Safe);
        let [first, second] = [first, second].map(on_a_line).map(|case| {
            tester.side(&case.program, tester.typed(&case, |_| true).unwrap()).unwrap()
        });
        let verdict = tester.agree(&first, &second, &each_with_itself(0..4), "there");
        assert!(matches!(verdict, Some(Verdict::Fails(it)) if it.diagnostic.message == expected));
    }
}
