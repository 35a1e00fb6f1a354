//! Why two devices did not align: the calls at which they chose functions of different names.

use semcheck_device::{Derivation, derive};
use semcheck_diagnostics::{Diagnostic, Span};
use semcheck_events::EventId;
use semcheck_harness::Problem;
use semcheck_harness::explain::{Alignment, Answer, Choice, MOST_PARTINGS, Moment, Parting};
use semcheck_syntax::{Expr, Program, Sugar};
use semcheck_values::{DeviceId, Value};

use super::HfcExecution;
use super::words::{expression, place, value};

impl HfcExecution<'_> {
    pub fn alignment(
        &self,
        devices: [DeviceId; 2],
        moment: Moment,
    ) -> Result<Answer<Alignment>, Problem> {
        let event = self.meeting(devices, moment)?;
        let own = self.structure.device(event);
        let other = if own == devices[0] { devices[1] } else { devices[0] };
        let derive = |event: EventId| {
            derive(&self.setup(), self.structure, event as usize).map_err(|stop| self.problem(stop))
        };
        let (ours, seen) = (derive(event)?, self.seen_on(event, other));
        let theirs = seen.map(derive).transpose()?;
        let parted = theirs.iter().flat_map(|it| parted_calls(&self.bound.program, &ours, it));
        let parted: Vec<_> = parted.collect();
        let shown = parted.iter().take(MOST_PARTINGS);
        let alignment = Alignment {
            other,
            seen: seen.map(|seen| self.execution.scenario.input_index(seen as usize)),
            partings: shown.map(|&calls| self.parting([own, other], calls)).collect(),
            left_out: parted.len().saturating_sub(MOST_PARTINGS),
        };
        self.answer(event as usize, alignment, ours.outcome.as_ref().err())
    }

    fn seen_on(&self, event: EventId, device: DeviceId) -> Option<EventId> {
        let mut sees = self.structure.event(event).sees.iter().copied();
        sees.find(|&seen| self.structure.device(seen) == device)
    }

    /// By default, the last event at which one device sees the other and which the run reaches.
    fn meeting(&self, [a, b]: [DeviceId; 2], moment: Moment) -> Result<EventId, Problem> {
        if a == b {
            return Err(Problem::usage("give two different devices"));
        }
        let last_of_a = self.execution.find(Moment::LastOf(a))?;
        self.execution.find(Moment::LastOf(b))?;
        let device_of = |event| self.structure.device(event);
        if moment == Moment::Last {
            let (reached, _) =
                self.at(moment, |last| derive(&self.setup(), self.structure, last))?;
            let meets =
                |event, own, other| device_of(event) == own && self.seen_on(event, other).is_some();
            let meeting = (0..=reached as EventId).rfind(|&it| meets(it, a, b) || meets(it, b, a));
            return Ok(meeting.unwrap_or(last_of_a as EventId));
        }
        let event = self.execution.find(moment)? as EventId;
        match device_of(event) {
            own if own == a || own == b => Ok(event),
            own => Err(Problem::usage(format!("that event is on device {own}, not {a} or {b}"))),
        }
    }

    fn parting(&self, devices: [DeviceId; 2], calls: [Called; 2]) -> Parting {
        let (program, expr) = (&self.bound.program, calls[0].call.expr);
        let (line, column) = place(program, self.execution.program.source(), expr).unzip();
        let what = if calls[0].arm(program).is_some() { "`if`" } else { "call" };
        let heading = format!("devices {} and {} part at this {what}", devices[0], devices[1]);
        let mut diagnostic = Diagnostic::remark(heading);
        diagnostic = match line {
            Some(_) => diagnostic.at(program.span(expr), "they are not aligned inside it"),
            None => diagnostic.note(format!(
                "in `{}`, which arrived through a sensor",
                expression(program, expr)
            )),
        };
        for (device, called) in devices.into_iter().zip(calls) {
            let label = format!("device {device} {}", called.in_words(program));
            diagnostic = match called.definition(program) {
                Some(span) => diagnostic.at(span, label),
                None => diagnostic.note(label),
            };
        }
        let choices =
            [0, 1].map(|side| Choice { device: devices[side], chose: calls[side].choice(program) });
        Parting { expression: self.quote(expr), line, column, choices, diagnostic }
    }
}

/// A call whose function has been evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Called<'a> {
    pub call: &'a Derivation,
    pub function: &'a Value,
    /// How many of its premises come before the function's body.
    pub operands: usize,
}

impl<'a> Called<'a> {
    pub fn of(program: &Program, call: &'a Derivation) -> Option<Called<'a>> {
        let Expr::Call(written) = &program[call.expr] else { return None };
        let function = call.premises.get(written.args.len())?.outcome.as_ref().ok()?;
        Some(Called { call, function, operands: written.args.len() + 1 })
    }

    /// For an `if`: the arm that was taken, and the value of the guard.
    fn arm(self, program: &Program) -> Option<(&'static str, &'static str)> {
        let Expr::Call(written) = &program[self.call.expr] else { return None };
        let Sugar::If { .. } = written.sugar else { return None };
        let guard = &self.call.premises.first()?.premises.first()?.outcome;
        Some(if *guard == Ok(Value::Bool(true)) { ("then", "True") } else { ("else", "False") })
    }

    fn choice(self, program: &Program) -> String {
        self.arm(program).map_or_else(|| value(program, self.function), |(arm, _)| arm.into())
    }

    pub fn in_words(self, program: &Program) -> String {
        match self.arm(program) {
            Some((arm, guard)) => format!("took the {arm} branch, as its guard was {guard}"),
            None => format!("called `{}`", self.choice(program)),
        }
    }

    /// Where the function is written, if it is in the program's text.
    fn definition(self, program: &Program) -> Option<Span> {
        match self.function {
            Value::Def(def) => Some(program[*def].span),
            Value::Closure(closure) => {
                let lambda = &program[closure.lambda];
                (!program.is_injected(lambda.body)).then_some(lambda.span)
            }
            _ => None,
        }
    }
}

/// Walks two derivations in step, as the projections of the device semantics do.
fn parted_calls<'a>(
    program: &Program,
    ours: &'a Derivation,
    theirs: &'a Derivation,
) -> Vec<[Called<'a>; 2]> {
    let (mut pending, mut parted) = (vec![(ours, theirs)], Vec::new());
    while let Some((ours, theirs)) = pending.pop() {
        let calls = Called::of(program, ours).zip(Called::of(program, theirs));
        let differing =
            calls.filter(|(a, b)| a.function.function_name() != b.function.function_name());
        parted.extend(differing.map(<[Called; 2]>::from));
        let shared = differing.map_or(usize::MAX, |(call, _)| call.operands);
        pending.extend(ours.premises.iter().zip(&theirs.premises).take(shared));
    }
    // Last children were visited first, and parents before them: the reverse of evaluation.
    parted.reverse();
    parted
}
