//! Rounds on an event structure, which says whose trees each round hears.

use std::collections::BTreeMap;

use semcheck_diagnostics::{Limits, Proof};
use semcheck_events::{EventId, Structure};
use semcheck_values::{DeviceId, Numbers, Value};

use crate::operators::Surroundings;
use crate::reduce::{Order, Round};
use crate::{Program, Rule, Stuck, Tree};

/// A longer reduction sequence is cut short.
const MOST_TRANSITIONS_SHOWN: usize = 2000;

/// The events of a structure, one after another.
pub struct Run<'a> {
    program: &'a Program,
    structure: &'a Structure,
    limits: Limits,
    numbers: Numbers,
    order: Order,
    next: EventId,
    /// For each event, the last one that sees it.
    needed_until: Vec<EventId>,
    trees: BTreeMap<EventId, Tree>,
}

/// A round that is over.
pub struct Finished<'a> {
    pub device: DeviceId,
    pub tree: &'a Tree,
    /// The tree environment Θ under which it ran.
    pub heard: Vec<(DeviceId, &'a Tree)>,
}

impl Finished<'_> {
    pub fn value(&self) -> &Value {
        self.tree.value().expect("a round ends only when its tree has an outermost annotation")
    }
}

impl<'a> Run<'a> {
    pub fn new(
        program: &'a Program,
        structure: &'a Structure,
        limits: &Limits,
        order: Order,
    ) -> Run<'a> {
        let needed_until = structure.last_seen_at();
        Run {
            program,
            structure,
            limits: *limits,
            numbers: Numbers::Exact,
            order,
            next: 0,
            needed_until,
            trees: BTreeMap::new(),
        }
    }

    #[must_use]
    pub fn in_numbers(self, numbers: Numbers) -> Run<'a> {
        Run { numbers, ..self }
    }

    /// Runs the next event, which there must be.
    pub fn advance(&mut self) -> Result<Finished<'_>, Stuck> {
        self.advance_watched(|_, _| {})
    }

    /// The same, telling `fired` of each rule that is used.
    pub fn advance_noting(&mut self, mut fired: impl FnMut(Rule)) -> Result<Finished<'_>, Stuck> {
        self.advance_watched(|round, rule| {
            round.innermost_congruence().into_iter().chain([rule]).for_each(&mut fired)
        })
    }

    /// Runs the next event for its reduction sequence, which ends where the round does.
    pub fn explain(&mut self) -> (Proof, Option<Stuck>) {
        let program = self.program;
        let (mut transitions, mut left_out) = (Vec::new(), 0);
        let outcome = self.advance_watched(|round, rule| {
            if transitions.len() > MOST_TRANSITIONS_SHOWN {
                left_out += 1;
            } else {
                let judgement = transition(round, rule, program);
                transitions.push(Proof { rule: rule.name(), judgement, premises: Vec::new() });
            }
        });
        let mut round = transitions.remove(0);
        round.judgement += &match outcome.as_ref().map(Finished::value) {
            Ok(value) => format!(" →* {}", value.show_data()),
            Err(_) => " is stuck".into(),
        };
        if left_out > 0 {
            round.judgement += &format!(" (the last {left_out} transitions are not shown)");
        }
        round.premises = transitions;
        (round, outcome.err())
    }

    /// `watch` sees the round as it starts, and after each step.
    fn advance_watched(
        &mut self,
        mut watch: impl FnMut(&Round, Rule),
    ) -> Result<Finished<'_>, Stuck> {
        self.forget_unneeded_trees();
        let id = self.next;
        let event = self.structure.event(id);
        let at = Surroundings {
            program: self.program,
            device: event.device,
            senses: &event,
            numbers: self.numbers,
        };
        let own_last = self.structure.previous(id).map(|previous| &self.trees[&previous]);
        let mut round =
            Round::start(at, own_last, &heard(self.structure, &self.trees, id), &self.limits);
        watch(&round, Rule::Round);
        while round.tree.value().is_none() {
            let rule = round.step(&mut self.order)?;
            watch(&round, rule);
        }
        let tree = round.tree;
        self.trees.insert(id, tree);
        self.next += 1;
        Ok(Finished {
            device: event.device,
            tree: &self.trees[&id],
            heard: heard(self.structure, &self.trees, id),
        })
    }

    fn forget_unneeded_trees(&mut self) {
        let Some(last) = self.next.checked_sub(1) else { return };
        for seen in self.structure.event(last).sees.iter().chain([&last]) {
            if self.needed_until[*seen as usize] == last {
                self.trees.remove(seen);
            }
        }
    }
}

fn heard<'t>(
    structure: &Structure,
    trees: &'t BTreeMap<EventId, Tree>,
    id: EventId,
) -> Vec<(DeviceId, &'t Tree)> {
    let event = structure.event(id);
    let seen = event.sees.iter().map(|seen| (structure.device(*seen), &trees[seen]));
    seen.filter(|(device, _)| *device != event.device).collect()
}

fn transition(round: &Round, rule: Rule, program: &Program) -> String {
    const MOST_RULES_SHOWN: usize = 12;
    let tree = round.tree.show(program);
    if rule == Rule::Round {
        return tree;
    }
    let mut context: Vec<_> = round.context().take(MOST_RULES_SHOWN + 1).map(Rule::name).collect();
    if let Some(beyond) = context.get_mut(MOST_RULES_SHOWN) {
        *beyond = "…";
    }
    if context.is_empty() {
        format!("→ {tree}")
    } else {
        format!("→ {tree}    under {}", context.join(", "))
    }
}
