//! A derivation of the device semantics, in words.

use std::collections::BTreeSet;

use semcheck_events::EventId;
use semcheck_harness::explain::{Line, Node};
use semcheck_harness::list;
use semcheck_inputs::DeviceId;
use semcheck_xc_device::{Derivation, Fact};
use semcheck_xc_syntax::{Expr, Sugar};
use semcheck_xc_values::{Key, Local, NValue};

use super::Explainer;

pub(super) struct View<'a> {
    pub explainer: &'a Explainer<'a>,
    pub event: EventId,
}

/// A use of a rule, or one of its facts.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    view: &'a View<'a>,
    step: &'a Derivation,
    fact: Option<&'a Fact>,
    /// Whether it is a call that a built-in makes, and so has no text of its own.
    is_inner: bool,
}

/// The use of an A-rule that ends a call, unless the call was stuck before it.
fn application(step: &Derivation) -> Option<&Derivation> {
    step.premises.last().filter(|last| last.rule.starts_with("A-"))
}

impl<'a> Row<'a> {
    pub fn of(view: &'a View<'a>, step: &'a Derivation) -> Row<'a> {
        Row { view, step, fact: None, is_inner: false }
    }

    /// Without the function of a call if that is only a name, or the `mux` of an `if`.
    fn operands(self) -> Vec<&'a Derivation> {
        let program = &self.view.explainer.typed.program;
        let all = &self.step.premises
            [..self.step.premises.len() - usize::from(application(self.step).is_some())];
        let kept = match (all, program.sugar(self.step.expr), self.step.rule) {
            ([mux], Some(Sugar::If { .. }), _) => mux.premises.get(1..2).unwrap_or_default(),
            ([value, ..], Some(Sugar::Retsend(_)), _) => std::slice::from_ref(value),
            ([function, args @ ..], _, "E-APP")
                if matches!(program[function.expr], Expr::Builtin(_) | Expr::Def(_)) =>
            {
                args
            }
            _ => all,
        };
        kept.iter().collect()
    }

    fn step_line(self) -> Line {
        let (Row { view, step, .. }, explainer) = (self, self.view.explainer);
        let (program, applied) = (&explainer.typed.program, application(step));
        let sugar = program.sugar(step.expr).filter(|_| !self.is_inner).map(Sugar::rule);
        let rules = sugar.into_iter().chain([step.rule]).chain(applied.map(|it| it.rule)).collect();
        let subject = match step.facts.first().filter(|_| self.is_inner) {
            Some(Fact::Runs(key)) => format!("process {}", view.local(key)),
            Some(Fact::Calls(name)) => format!("the call of {}", explainer.function(*name)),
            _ => program.quote(step.expr),
        };
        let text = match &step.value {
            Some(value) => format!("{subject} ⇓ {}", explainer.value(value)),
            None => format!("{subject} is stuck"),
        };
        let parted = step.facts.iter().filter_map(|fact| match fact {
            Fact::Parted { from, called } => {
                Some(format!("{} chose {}", view.who(*from), explainer.function(*called)))
            }
            _ => None,
        });
        let listens = |it: &&Derivation| {
            ["A-XC", "A-OLDNBR", "A-FOLD", "A-UPD-DEF", "A-SPAWN"].contains(&it.rule)
        };
        let notes = Vec::from_iter(
            applied.filter(listens).map(|it| view.alignment(it)).into_iter().chain(parted.take(6)),
        );
        Line { rules, text, note: (!notes.is_empty()).then(|| notes.join("; ")), ..Line::default() }
    }
}

impl Node for Row<'_> {
    fn children(self) -> Vec<Self> {
        if self.fact.is_some() {
            return Vec::new();
        }
        let mut rows =
            Vec::from_iter(self.operands().into_iter().map(|step| Row::of(self.view, step)));
        if let Some(applied) = application(self.step) {
            let mut keys = BTreeSet::new();
            let is_new = |fact: &&Fact| match fact {
                Fact::Starts(key) | Fact::Status { key, .. } => keys.insert(Key(key.clone())),
                _ => true,
            };
            let (sent, before): (Vec<_>, Vec<_>) =
                applied.facts.iter().filter(is_new).partition(|it| matches!(it, Fact::Sent(_)));
            let fact = |fact| Row { step: applied, fact: Some(fact), ..self };
            rows.extend(before.into_iter().map(fact));
            rows.extend(
                applied.premises.iter().map(|step| Row {
                    is_inner: applied.rule != "A-FUN",
                    ..Row::of(self.view, step)
                }),
            );
            rows.extend(sent.into_iter().map(fact));
        }
        rows
    }

    fn line(self) -> Line {
        match self.fact {
            Some(fact) => Line { text: self.view.fact(fact, self.step), ..Line::default() },
            None => self.step_line(),
        }
    }
}

impl View<'_> {
    fn device(&self) -> DeviceId {
        self.explainer.structure.device(self.event)
    }

    fn local(&self, value: &Local) -> String {
        self.explainer.value(&value.clone().into())
    }

    /// The sender, with the event of it that this one sees.
    fn who(&self, sender: DeviceId) -> String {
        let Explainer { structure, execution, .. } = self.explainer;
        let seen =
            structure.event(self.event).sees.iter().find(|&&seen| structure.device(seen) == sender);
        let event =
            seen.map(|&seen| format!(" (event {})", execution.scenario.input_index(seen as usize)));
        let name =
            if sender == self.device() { "this device".into() } else { format!("device {sender}") };
        name + &event.unwrap_or_default()
    }

    fn alignment(&self, applied: &Derivation) -> String {
        let structure = self.explainer.structure;
        let seen = structure.event(self.event).sees.iter().map(|&seen| structure.device(seen));
        let absent = Vec::from_iter(seen.filter(|device| !applied.aligned.contains(device)));
        let mut words = format!("aligned with {}", list("device", &applied.aligned));
        if !absent.is_empty() {
            words += &format!(", not with {}", list("device", absent));
        }
        if applied.rule == "A-SPAWN" && applied.facts.is_empty() {
            words += "; no process runs, since its own list is empty and none of those ran any";
        }
        words
    }

    fn fact(&self, fact: &Fact, applied: &Derivation) -> String {
        let value = |value: &NValue| self.explainer.value(value);
        match fact {
            Fact::Default(default) => {
                format!("the default, {}, is that of the initial value", self.local(default))
            }
            Fact::Received { from, sent } => {
                let (device, entry) = (self.device(), sent.entry(self.device()));
                let part = match (entry, sent.entries()) {
                    (_, []) => "to all".into(),
                    (Some(_), _) => format!("as the entry for {device} in {}", value(sent)),
                    (None, _) => format!(
                        "as the default of {}, which has no entry for {device}",
                        value(sent)
                    ),
                };
                format!(
                    "{from} -> {} was sent by {} {part}",
                    self.local(sent.at(device)),
                    self.who(*from)
                )
            }
            Fact::Old { value: old, is_initial } => {
                let origin =
                    if *is_initial { "the initial value" } else { "what this device last sent" };
                format!(
                    "the old value, {}, is {origin}, cut down to the aligned devices",
                    value(old)
                )
            }
            Fact::Sent(sent) => format!("it sends {}", value(sent)),
            Fact::Starts(key) | Fact::Status { key, .. } => self.process(key, applied),
            Fact::Calls(_) | Fact::Parted { .. } | Fact::Runs(_) => String::new(),
        }
    }

    /// Why the process does or does not run.
    fn process(&self, key: &Local, spawn: &Derivation) -> String {
        let is_it = |other: &Local| key.equals(other) == Ok(true);
        let (mut reasons, mut refusals) = (Vec::new(), Vec::new());
        for fact in &spawn.facts {
            match fact {
                Fact::Starts(own) if is_it(own) => {
                    reasons = vec!["the device's own list has it".into()]
                }
                Fact::Status { key, from, invites } if is_it(key) => match invites {
                    true => reasons.push(format!("{} invites it here", self.who(*from))),
                    false => refusals.push(self.who(*from)),
                },
                _ => {}
            }
        }
        match reasons.is_empty() {
            false => format!("process {} runs: {}", self.local(key), reasons.join("; ")),
            true => format!(
                "process {} does not run: its own list lacks it, and the status for {} is False at {}",
                self.local(key),
                self.device(),
                refusals.join(" and at ")
            ),
        }
    }
}
