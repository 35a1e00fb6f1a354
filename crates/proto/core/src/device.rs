//! The rules of Figure 3: `⟨Σ⟩e → ⟨Σ′⟩e′`.
//!
//! The expression is kept as `E[e]`, with the context on a stack, so that a step need not search
//! for its place from the top.

use std::fmt::{self, Write};
use std::ops::Range;

use semcheck_diagnostics::{Cause, Diagnostic, Exceeded, Limits, Meter, Span};
use semcheck_inputs::DeviceId;
use semcheck_sexpr::abridged;

use crate::term::{Application, Field, Function, Operator, Slot, Slots, Term};
use crate::{Failure, Program, Rule, Store, Transition, Watch};

/// `⟨Σ⟩E[e]`
#[derive(Debug)]
pub struct State<'a> {
    pub store: Store,
    program: &'a Program,
    context: Vec<Frame>,
    focus: Term,
    /// How many frames are there by each of the two congruence rules.
    by_ctx: usize,
    by_rep_e: usize,
    /// The height of the context at each call that has not returned.
    calls: Vec<usize>,
    meter: Meter,
}

/// An application with a hole in place of one operand.
#[derive(Debug)]
struct Frame {
    application: Application,
    hole: usize,
    rule: Rule,
}

/// What a rule rewrites to, or why it does not apply.
type Reduct = Result<Term, Diagnostic>;

const HOLE: Term = Term::Number(0.0);

impl<'a> State<'a> {
    /// `⟨Σ⟩e_p`
    pub fn new(program: &'a Program, store: Store, limits: &Limits) -> State<'a> {
        let (focus, meter) = (program.expression(), Meter::new(limits));
        State {
            store,
            program,
            context: Vec::new(),
            focus,
            by_ctx: 0,
            by_rep_e: 0,
            calls: Vec::new(),
            meter,
        }
    }

    /// Whether the expression is a value, so that the round is over.
    pub fn is_final(&self) -> bool {
        self.context.is_empty() && self.focus.is_value()
    }

    /// Ends a round that has come to a number, and starts the next.
    pub(crate) fn restart(&mut self) -> Result<f64, Failure> {
        let Term::Number(result) = self.focus else {
            let diagnostic = stuck("a round must end in a number, not a field");
            return Err(Failure { rule: Rule::Reload, diagnostic });
        };
        *self = State::new(self.program, std::mem::take(&mut self.store), &self.meter.limits);
        Ok(result)
    }

    /// Takes one step, unless the state is final. A state that fails is of no further use.
    pub fn step(&mut self, watch: Watch) -> Result<(), Failure> {
        self.find_redex();
        let (rule, reduct, span) = match std::mem::replace(&mut self.focus, HOLE) {
            Term::Variable(_, slot) => (Rule::Var, self.var(slot), None),
            Term::Apply(mut application) => {
                let (rule, reduct) = self.reduce(&mut application);
                (rule, reduct, Some(application.span))
            }
            value => {
                self.focus = value;
                return Ok(());
            }
        };
        let charged = reduct.and_then(|term| {
            self.meter.spend(self.cost(&term)).map(|()| term).map_err(Exceeded::diagnostic)
        });
        self.focus = charged
            .map_err(|diagnostic| Failure { rule, diagnostic: self.place(diagnostic, span) })?;
        let under: &[Rule] = match (self.by_ctx, self.by_rep_e) {
            (0, 0) => &[],
            (_, 0) => &[Rule::Ctx],
            (0, _) => &[Rule::RepE],
            _ => &[Rule::RepE, Rule::Ctx],
        };
        watch(Transition { rule, under, outcome: &|| format!("→ {}", self.expression()) });
        Ok(())
    }

    /// One step, and more for a large field or for finding the hole among many operands.
    fn cost(&self, reduct: &Term) -> u64 {
        let entries = if let Term::Field(field) = reduct { field.len() } else { 0 };
        let operands = self.context.last().map_or(0, |frame| frame.application.operands.len());
        (1 + entries / 8 + operands / 16) as u64
    }

    /// The predefined functions have no place in the program's text.
    fn place(&self, diagnostic: Diagnostic, span: Option<Span>) -> Diagnostic {
        let around = self.context.iter().rev().map(|frame| frame.application.span);
        let written = span.into_iter().chain(around).find(|span| *span != Span::default());
        written
            .into_iter()
            .fold(diagnostic, |diagnostic, span| diagnostic.at(span, "the run stops here"))
    }

    fn find_redex(&mut self) {
        while self.focus.is_value() && !self.context.is_empty() {
            self.fill_hole();
        }
        while let Term::Apply(application) = &self.focus {
            match (Self::ctx(application), self.rep_e(application)) {
                (Some(hole), _) => self.open_hole(hole, Rule::Ctx),
                (_, Some(hole)) => self.open_hole(hole, Rule::RepE),
                _ => break,
            }
        }
    }

    fn open_hole(&mut self, hole: usize, rule: Rule) {
        if let Term::Apply(mut application) = std::mem::replace(&mut self.focus, HOLE) {
            std::mem::swap(&mut self.focus, &mut application.operands[hole]);
            self.context.push(Frame { application, hole, rule });
            *self.frames_by(rule) += 1;
        }
    }

    fn fill_hole(&mut self) {
        if let Some(Frame { mut application, hole, rule }) = self.context.pop() {
            std::mem::swap(&mut self.focus, &mut application.operands[hole]);
            self.focus = Term::Apply(application);
            *self.frames_by(rule) -= 1;
        }
        while self.calls.pop_if(|height| *height > self.context.len()).is_some() {
            self.meter.leave_call();
        }
    }

    fn frames_by(&mut self, rule: Rule) -> &mut usize {
        if rule == Rule::Ctx { &mut self.by_ctx } else { &mut self.by_rep_e }
    }

    fn reduce(&mut self, application: &mut Application) -> (Rule, Reduct) {
        let Application { function, operands, span } = application;
        match function {
            Function::Sense => (Rule::Sns, self.sns(&operands[0])),
            Function::Rep(_, slot) if self.store.variables.contains_key(slot) => {
                (Rule::RepF, self.rep_f(*slot, operands))
            }
            &mut Function::Rep(_, slot) => (Rule::RepI, self.rep_i(slot, application)),
            Function::If(created) => (Rule::If, self.branch(created, operands)),
            Function::Mux => (Rule::Mux, Self::mux(operands)),
            Function::Nbr(slot) => (Rule::Nbr, self.nbr(*slot, &operands[0])),
            Function::NbrRange(slot) => (Rule::NbrRng, self.nbr_rng(*slot)),
            Function::FoldHood(_) if matches!(&operands[1], Term::Field(field) if field.is_empty()) => {
                (Rule::FhoodF, Self::fhood_f(&operands[0]))
            }
            Function::FoldHood(folded) => (Rule::FhoodR, Self::fhood_r(folded, operands, *span)),
            Function::Math(operator) => {
                (Rule::Math, Self::math(*operator, &operands[0], &operands[1]))
            }
            Function::Defined(_, index, first) => (Rule::Def, self.def(*index, *first, operands)),
        }
    }

    /// [PC-CTX] The operand in which the grammar of contexts puts the hole.
    fn ctx(application: &Application) -> Option<usize> {
        let is_pending = |operand: &usize| !application.operands[*operand].is_value();
        match application.function {
            Function::Rep(..) | Function::If(_) => Some(0).filter(is_pending),
            Function::Mux => [1, 2, 0].into_iter().find(is_pending),
            _ => (0..application.operands.len()).find(is_pending),
        }
    }

    /// [PC-SNS]
    fn sns(&self, sensor: &Term) -> Reduct {
        let sensor = number(sensor, "the argument of `sense`")?;
        Ok(Term::Number(self.store.sensors.iter().any(|&active| active as f64 == sensor).into()))
    }

    /// [PC-VAR] A variable occurs only in the update of its `rep`, which runs once it has a value.
    fn var(&self, slot: Slot) -> Reduct {
        Ok(Term::Number(self.store.variables[&slot]))
    }

    /// [PC-REP-I] The first round only initialises, but for the dialect that goes on to update.
    fn rep_i(&mut self, slot: Slot, rep: &mut Application) -> Reduct {
        let initial = number(&rep.operands[0], "the initial value of a `rep`")?;
        self.store.variables.insert(slot, initial);
        if self.program.updates_at_once {
            let (function, operands) = (rep.function.clone(), std::mem::take(&mut rep.operands));
            return Ok(Term::Apply(Application { function, operands, span: rep.span }));
        }
        Ok(Term::Number(initial))
    }

    /// [PC-REP-E] The update takes the hole once the variable has a value.
    fn rep_e(&self, application: &Application) -> Option<usize> {
        let Function::Rep(_, slot) = &application.function else { return None };
        (self.store.variables.contains_key(slot) && !application.operands[1].is_value())
            .then_some(1)
    }

    /// [PC-REP-F]
    fn rep_f(&mut self, slot: Slot, operands: &[Term]) -> Reduct {
        let updated = number(&operands[1], "the update of a `rep`")?;
        self.store.variables.insert(slot, updated);
        Ok(Term::Number(updated))
    }

    /// [PC-IF] Only 1 is true. The variables of the other branch leave the store.
    fn branch(&mut self, created: &[Range<Slot>; 2], operands: &mut Vec<Term>) -> Reduct {
        let (taken, other) =
            if number(&operands[0], "the guard of an `if`")? == 1.0 { (0, 1) } else { (1, 0) };
        self.store.variables.extract_if(created[other].clone(), |_, _| true).for_each(drop);
        Ok(operands.swap_remove(1 + taken))
    }

    /// [PC-MUX]
    fn mux(operands: &[Term]) -> Reduct {
        let [guard, then, otherwise] =
            [0, 1, 2].map(|position| number(&operands[position], "an argument of `mux`"));
        let (guard, then, otherwise) = (guard?, then?, otherwise?);
        Ok(Term::Number(if guard == 1.0 { then } else { otherwise }))
    }

    /// [PC-NBR] The field holds what was received, and so not the device's own value.
    fn nbr(&mut self, slot: Slot, own: &Term) -> Reduct {
        self.store.outgoing.insert(slot, number(own, "the argument of `nbr`")?);
        Ok(Term::Field(self.store.received(slot).collect()))
    }

    /// [PC-NBR-RNG] The message has no content. It only says that the sender has been here.
    fn nbr_rng(&mut self, slot: Slot) -> Reduct {
        self.store.outgoing.insert(slot, 0.0);
        Ok(Term::Field(
            self.store
                .received(slot)
                .map(|(device, _)| (device, self.store.distance_to(device)))
                .collect(),
        ))
    }

    /// [PC-FHOOD-R] The paper takes any entry. We take that of the lowest device.
    fn fhood_r(folded: &Function, operands: &mut [Term], span: Span) -> Reduct {
        let so_far = number(&operands[0], "the initial value of a fold")?;
        let mut rest = if let Term::Field(field) = &mut operands[1] {
            std::mem::take(field)
        } else {
            Field::new()
        };
        let (_, next) =
            rest.pop_front().ok_or_else(|| stuck("`fold-hood*` needs a field, not a number"))?;
        let apply = |function, operands: [Term; 2]| {
            Term::Apply(Application { function, operands: operands.into(), span })
        };
        let combined = apply(folded.clone(), [so_far, next].map(Term::Number));
        Ok(apply(Function::FoldHood(Box::new(folded.clone())), [combined, Term::Field(rest)]))
    }

    /// [PC-FHOOD-F]
    fn fhood_f(so_far: &Term) -> Reduct {
        number(so_far, "the initial value of a fold").map(Term::Number)
    }

    /// [PC-MATH] Pointwise on fields, which must have one domain.
    fn math(operator: Operator, left: &Term, right: &Term) -> Reduct {
        let at = |position, operand: &Term| match operand {
            Term::Field(field) => Ok(field[position].1),
            local => number(local, "an operand"),
        };
        let domain = match (left, right) {
            (Term::Field(a), Term::Field(b)) if !devices(a).eq(devices(b)) => {
                return Err(Diagnostic::because(
                    Cause::Misaligned,
                    "two fields have different domains",
                ));
            }
            (Term::Field(field), _) | (_, Term::Field(field)) => devices(field),
            _ => return Ok(Term::Number((operator.apply)(at(0, left)?, at(0, right)?))),
        };
        let entry = |(position, device)| {
            Ok((device, (operator.apply)(at(position, left)?, at(position, right)?)))
        };
        domain.enumerate().map(entry).collect::<Result<_, _>>().map(Term::Field)
    }

    /// [PC-DEF]
    fn def(&mut self, index: usize, first: Slots, args: &[Term]) -> Reduct {
        let body = self.program.bodies[index].as_ref().expect("what is called has been compiled");
        let mut work = 0;
        let instance = body.instance(args, first, &mut work);
        self.calls.push(self.context.len());
        self.meter
            .enter_call()
            .and_then(|()| self.meter.spend(work / 4))
            .map_err(Exceeded::diagnostic)?;
        Ok(instance)
    }

    /// `E[e]` as text.
    pub fn expression(&self) -> String {
        abridged(|out| self.write_expression(out))
    }

    fn write_expression(&self, out: &mut dyn Write) -> fmt::Result {
        for Frame { application, hole, .. } in &self.context {
            write!(out, "({} ", application.function)?;
            application.operands[..*hole]
                .iter()
                .try_for_each(|operand| write!(out, "{operand} "))?;
        }
        write!(out, "{}", self.focus)?;
        for Frame { application, hole, .. } in self.context.iter().rev() {
            application.operands[hole + 1..]
                .iter()
                .try_for_each(|operand| write!(out, " {operand}"))?;
            out.write_char(')')?;
        }
        Ok(())
    }
}

fn devices(field: &Field) -> impl Iterator<Item = DeviceId> {
    field.iter().map(|(device, _)| *device)
}

fn number(value: &Term, role: &str) -> Result<f64, Diagnostic> {
    match value {
        Term::Number(number) => Ok(*number),
        _ => Err(stuck(&format!("{role} must be a number, not a field"))),
    }
}

fn stuck(why: &str) -> Diagnostic {
    Diagnostic::because(Cause::IllTyped, why)
}
