//! Notes which rules fire, and builds the derivation when one is asked for.

use semcheck_diagnostics::{Proof, Span};

use super::{Device, Outcome, Parting};
use crate::program::{ExprId, abridge};
use crate::{Program, Rule, RuleSet, Tree, Value};

pub struct Record {
    fired: RuleSet,
    /// The derivations that are not yet a premise of anything.
    proofs: Option<Vec<Proof>>,
    pub partings: Vec<Parting>,
}

/// What a rule is about to reduce, and where that rule's premises start.
#[derive(Clone, Copy)]
pub struct Redex<'r> {
    first_premise: usize,
    form: Form<'r>,
}

#[derive(Clone, Copy)]
enum Form<'r> {
    Expr(ExprId),
    Context { around: ExprId, hole: ExprId },
    Call(&'r Value, &'r [Value]),
}

impl Record {
    pub fn new(prove: bool) -> Record {
        Record { fired: RuleSet::default(), proofs: prove.then(Vec::new), partings: Vec::new() }
    }

    pub fn is_proving(&self) -> bool {
        self.proofs.is_some()
    }

    /// Gives `expr` as the place of the partings from `first` on that have none yet.
    pub fn place_partings(&mut self, first: usize, expr: ExprId, program: &Program) {
        if program.is_users(expr) {
            let unplaced =
                self.partings[first..].iter_mut().filter(|it| it.span == Span::default());
            unplaced.for_each(|parting| parting.span = program[expr].span);
        }
    }

    pub fn mark(&self) -> usize {
        self.proofs.as_ref().map_or(0, Vec::len)
    }

    /// Notes a use of `rule` whose premises are what was derived since `mark`.
    pub fn conclude(&mut self, rule: Rule, mark: usize, judgement: impl FnOnce() -> String) {
        self.fired.insert(rule);
        if let Some(proofs) = &mut self.proofs {
            let premises = proofs.split_off(mark);
            proofs.push(Proof { rule: rule.name(), judgement: judgement(), premises });
        }
    }

    pub fn axiom(&mut self, rule: Rule, judgement: impl FnOnce() -> String) {
        self.conclude(rule, self.mark(), judgement);
    }

    pub fn finish(mut self, memory: &Tree, export: &Tree) -> (RuleSet, Option<Proof>) {
        let round = self.proofs.as_mut().and_then(Vec::pop);
        self.axiom(Rule::Export, || format!("σ {} = {}", brief(memory), brief(export)));
        let proof = round.map(|mut round| {
            round.premises.extend(self.proofs.unwrap_or_default());
            round
        });
        (self.fired, proof)
    }
}

/// The start of a thing's text. It stops early, since a tree or a value can be very large.
pub fn brief(thing: &impl std::fmt::Display) -> String {
    semcheck_diagnostics::abridge(thing, 200)
}

impl Redex<'_> {
    pub fn of_call<'r>(self, operator: &'r Value, args: &'r [Value]) -> Redex<'r> {
        Redex { first_premise: self.first_premise, form: Form::Call(operator, args) }
    }

    fn judgement(self, program: &Program, value: &Value) -> String {
        let value = brief(value);
        match self.form {
            Form::Expr(expr) => format!("{} → {value}", program.quote(expr, None)),
            Form::Context { around, hole } => {
                format!("{} with □ → {value}", program.quote(around, Some(hole)))
            }
            Form::Call(operator, args) => {
                let mut call = match operator {
                    Value::Primitive(primitive) => format!("({}", primitive.name),
                    Value::Closure(closure) => format!("({}", closure.name),
                    other => format!("({}", brief(other)),
                };
                call.extend(args.iter().take(30).map(|arg| format!(" {}", brief(arg))));
                format!("{} → {value}", abridge(call + ")"))
            }
        }
    }
}

impl Device<'_> {
    pub fn redex(&self, expr: ExprId) -> Redex<'static> {
        Redex { first_premise: self.record.mark(), form: Form::Expr(expr) }
    }

    pub fn context_redex(&self, around: ExprId, hole: ExprId) -> Redex<'static> {
        Redex { first_premise: self.record.mark(), form: Form::Context { around, hole } }
    }

    pub fn call_redex<'r>(&self, operator: &'r Value, args: &'r [Value]) -> Redex<'r> {
        Redex { first_premise: self.record.mark(), form: Form::Call(operator, args) }
    }

    /// Reduces `redex` by `rule`, whose premises are the work that `premises` does.
    pub fn by(
        &mut self,
        rule: Rule,
        redex: Redex,
        premises: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let value = premises(self).map_err(|fault| fault.in_rule(rule))?;
        self.record.conclude(rule, redex.first_premise, || redex.judgement(self.program, &value));
        Ok(value)
    }
}
