//! Where two devices parted, and how one call splits the events.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use semcheck_diagnostics::{Diagnostic, Span};
use semcheck_events::EventId;
use semcheck_harness::Problem;
use semcheck_harness::explain::{
    Alignment, Answer, Choice, Clusters, MOST_PARTINGS, Moment, Parting, no_event,
};
use semcheck_inputs::DeviceId;
use semcheck_xc_device::{Derivation, Fact, Firings, Recorder};
use semcheck_xc_syntax::{Expr, ExprId};
use semcheck_xc_values::{FunctionName, Key};

use super::Explainer;

/// The applications that lead to a call, and its own. Two events are aligned in it if theirs are equal.
type Way = Vec<(ExprId, Option<Key>, FunctionName)>;

type Choices = [(DeviceId, String); 2];

fn called(step: &Derivation) -> Option<FunctionName> {
    step.facts.iter().find_map(|fact| if let Fact::Calls(name) = fact { Some(*name) } else { None })
}

fn key_of(step: &Derivation) -> Option<Key> {
    if let Some(Fact::Runs(key)) = step.facts.first() { Some(Key(key.clone())) } else { None }
}

impl Explainer<'_> {
    pub fn alignment(
        &self,
        devices: [DeviceId; 2],
        moment: Moment,
    ) -> Result<Answer<Alignment>, Problem> {
        let [a, b] = devices;
        let latest =
            self.structure.events().rev().find(|(_, event)| devices.contains(&event.device));
        let moment = match (moment, latest) {
            (Moment::Last, Some((_, event))) => Moment::LastOf(event.device),
            (Moment::Last, None) => Moment::LastOf(a),
            _ => moment,
        };
        let (event, fired) = self.at(moment, |event| self.fire(event))?;
        let own = self.structure.event(event as EventId);
        if !devices.contains(&own.device) {
            return Err(no_event(format!(
                "that event is on device {}, not on {a} or {b}",
                own.device
            )));
        }
        let other = if own.device == a { b } else { a };
        self.execution.find(Moment::LastOf(other))?;
        let seen = own.sees.iter().find(|&&seen| self.structure.device(seen) == other);
        let steps = fired.derivation.iter().flat_map(Derivation::steps);
        let mut found = steps.flat_map(|step| {
            let both = [own.device, other];
            let choices =
                self.other_choice(step, both).into_iter().chain(self.absences(step, both));
            choices.map(|chose| (step.expr, chose))
        });
        let partings =
            found.by_ref().take(MOST_PARTINGS).map(|(at, chose)| self.parting(at, chose)).collect();
        let seen = seen.map(|&seen| self.execution.scenario.input_index(seen as usize));
        let alignment = Alignment { other, seen, partings, left_out: found.count() };
        self.answer(event, alignment, fired.outcome.as_ref().err())
    }

    /// At a call that both came to, if they applied different functions.
    fn other_choice(&self, step: &Derivation, [own, other]: [DeviceId; 2]) -> Option<Choices> {
        let theirs = step.facts.iter().find_map(|fact| match fact {
            Fact::Parted { from, called } if *from == other => Some(*called),
            _ => None,
        })?;
        Some([(own, self.function(called(step)?)), (other, self.function(theirs))])
    }

    /// At a `spawn` that both came to: each process that just one of them ran.
    fn absences(&self, step: &Derivation, [own, other]: [DeviceId; 2]) -> Vec<Choices> {
        if step.rule != "A-SPAWN" || !step.aligned.contains(&other) {
            return Vec::new();
        }
        let ours: BTreeSet<Key> = step.premises.iter().filter_map(key_of).collect();
        let theirs = step.facts.iter().filter_map(|fact| match fact {
            Fact::Status { key, from, .. } if *from == other => Some(Key(key.clone())),
            _ => None,
        });
        let absence = |key: &Key| {
            let words = |runs| {
                format!(
                    "{}to run process {}",
                    if runs { "" } else { "not " },
                    self.value(&key.0.clone().into())
                )
            };
            [(own, words(ours.contains(key))), (other, words(!ours.contains(key)))]
        };
        ours.symmetric_difference(&theirs.collect()).map(absence).collect()
    }

    fn parting(&self, at: ExprId, chose: Choices) -> Parting {
        let program = &self.typed.program;
        let place = program
            .span(at)
            .map(|span| self.execution.program.source().line_and_column(span.start));
        let [(a, ours), (b, theirs)] = &chose;
        let label = format!("device {a} chose {ours}, and device {b} chose {theirs}");
        Parting {
            expression: program.quote(at),
            line: place.map(|it| it.0),
            column: place.map(|it| it.1),
            diagnostic: program.point(Diagnostic::remark("they part here"), at, &label),
            choices: chose.map(|(device, chose)| Choice { device, chose }),
        }
    }

    pub fn clusters(&self, wanted: &str, events: &[EventId]) -> Result<Clusters, Problem> {
        let call = self.find_call(wanted)?;
        let (mut firings, mut recorder) =
            (Firings::new(self.setup(), self.structure), Recorder::default());
        let (mut ways, mut of_event) = (Vec::<Way>::new(), vec![None; events.len()]);
        for id in 0..events.last().map_or(0, |last| last + 1) {
            let Ok(asked) = events.binary_search(&id) else {
                if firings.fire(id, &mut ()).is_err() { break } else { continue }
            };
            let fired = firings.fire(id, &mut recorder);
            if let Some(way) = recorder.take().and_then(|root| way_to(call, &root)) {
                of_event[asked] = ways.iter().position(|known| *known == way).or(Some(ways.len()));
                ways.extend((of_event[asked] == Some(ways.len())).then_some(way));
            }
            if fired.is_err() {
                break;
            }
        }
        let label = |way: &Way| {
            let keys = way.iter().filter_map(|(_, key, _)| {
                Some(format!(" in process {}", self.value(&key.clone()?.0.into())))
            });
            way.last().map(|(.., name)| self.function(*name)).into_iter().chain(keys).collect()
        };
        Ok(Clusters {
            call: self.typed.program.quote(call),
            labels: ways.iter().map(label).collect(),
            of_event,
        })
    }

    /// The first in the text that fits, and of those that start together the outermost.
    fn find_call(&self, wanted: &str) -> Result<ExprId, Problem> {
        let (program, source) = (&self.typed.program, self.execution.program.source());
        let place = wanted
            .split_once(':')
            .and_then(|(line, column)| Some((line.parse().ok()?, column.parse().ok()?)));
        let calls = program.exprs().filter(|(_, expr)| matches!(expr, Expr::Call { .. }));
        let mut calls = Vec::from_iter(calls.filter_map(|(id, _)| Some((program.span(id)?, id))));
        calls.retain(|(span, _)| span.range().end <= source.text.len());
        calls.sort_by_key(|&(span, id)| (span.start, Reverse(id)));
        let found = match place {
            Some(place) => {
                let place_of = |span: &Span| source.line_and_column(span.start);
                calls
                    .get(calls.partition_point(|(span, _)| place_of(span) < place))
                    .filter(|(span, _)| place_of(span) == place)
            }
            None => calls.iter().find(|(span, _)| source.slice(*span).starts_with(wanted)),
        };
        found.map(|(_, id)| *id).ok_or_else(|| {
            let error = Diagnostic::error(
                "no-such-call",
                format!("there is no call or `if` at `{wanted}`"),
            );
            Problem::in_call(error.help("name one by its LINE:COLUMN, or by how its text starts"))
        })
    }
}

/// To the first use of `call`.
fn way_to(call: ExprId, root: &Derivation) -> Option<Way> {
    let (mut pending, mut way) = (vec![(0, None, root)], Way::new());
    while let Some((length, entered, step)) = pending.pop() {
        way.truncate(length);
        way.extend(entered);
        let own = called(step).map(|name| (step.expr, key_of(step), name));
        if step.expr == call && own.is_some() {
            way.extend(own);
            return Some(way);
        }
        let inside = |premise: &Derivation| own.clone().filter(|_| premise.rule.starts_with("A-"));
        pending.extend(
            step.premises.iter().rev().map(|premise| (way.len(), inside(premise), premise)),
        );
    }
    None
}
