//! The reduction rules of Figure 2: `Θ; Γ ⊢ e → e′`.
//!
//! The derivation of a step is a chain of congruence rules that ends in a computation rule. The
//! next step's chain mostly starts the same, so it is kept from step to step, as a stack.

use semcheck_diagnostics::{Limits, Meter};
use semcheck_events::Rng;
use semcheck_values::primitive::as_local;
use semcheck_values::{DeviceId, FaultKind, Field, Value};

use crate::operators::Surroundings;
use crate::program::{ExprId, Form, FunctionId, Operator};
use crate::tree::{NodeId, ROOT, Superscript, Tree};
use crate::{Rule, Stuck};

/// Which argument is reduced next, where the congruence contexts leave a choice.
#[derive(Clone, Debug)]
pub enum Order {
    LeftToRight,
    /// Any argument, with the steps of several interleaved.
    Random(Rng),
}

/// How likely a random order is to give up one more context after a step, and choose again.
const CHANCE_TO_RETREAT: f64 = 0.6;

/// Where the `□` of an alignment context is.
#[derive(Clone, Copy)]
enum Hole {
    Operand(usize),
    /// `(if a·t □ e)` or `(if a·f e □)`
    Branch(bool),
    /// `(f^□ ā·v̄)`
    Superscript,
}

/// `σ ↦ e`, one entry of Θ.
#[derive(Clone, Copy)]
struct Neighbour<'a> {
    device: DeviceId,
    tree: &'a Tree,
    node: NodeId,
}

/// One judgement of the chain, with the places at which its Θ and Γ start on their stacks.
#[derive(Clone, Copy)]
struct Judgement {
    node: NodeId,
    premise_of: Rule,
    theta: usize,
    gamma: usize,
    /// The height of the stack of variables before this judgement bound any.
    outer_variables: usize,
}

/// What trying a rule came to.
enum Progress {
    /// The step is to be taken by its premise, which is now in focus.
    Premise,
    Result(Value),
}

type Attempt = Result<Progress, FaultKind>;

/// One computation round of one device, part of the way through.
pub(crate) struct Round<'a> {
    pub tree: Tree,
    at: Surroundings<'a>,
    meter: Meter,
    focus: Judgement,
    outer: Vec<Judgement>,
    neighbours: Vec<Neighbour<'a>>,
    variables: Vec<Value>,
}

impl<'a> Round<'a> {
    /// [FC-ROUND] A round starts from the device's last tree without its annotations, under the
    /// last trees of its neighbours and with no variable bound.
    pub fn start(
        at: Surroundings<'a>,
        own_last: Option<&Tree>,
        heard: &[(DeviceId, &'a Tree)],
        limits: &Limits,
    ) -> Round<'a> {
        Round {
            tree: own_last.map_or_else(|| Tree::surface(at.program.main), Tree::init),
            at,
            meter: Meter::new(limits),
            focus: Judgement {
                node: ROOT,
                premise_of: Rule::Round,
                theta: 0,
                gamma: 0,
                outer_variables: 0,
            },
            outer: Vec::new(),
            neighbours: heard
                .iter()
                .map(|&(device, tree)| Neighbour { device, tree, node: ROOT })
                .collect(),
            variables: Vec::new(),
        }
    }

    /// Reduces an unfinished tree by one step, and returns the computation rule that did it.
    pub fn step(&mut self, order: &mut Order) -> Result<Rule, Stuck> {
        while !self.outer.is_empty()
            && (self.annotation(self.focus.node).is_some() || order.retreats())
        {
            self.leave();
        }
        loop {
            let span = self.at.program[self.tree[self.focus.node].expr].span;
            let (rule, attempt) = self.try_rule(order);
            let charged = attempt.and_then(|progress| {
                self.meter.spend(progress.cost())?;
                Ok(progress)
            });
            match charged.map_err(|fault| Stuck::new(rule, fault, span, self.at.program))? {
                Progress::Premise => {}
                Progress::Result(value) => {
                    self.annotate(value);
                    return Ok(rule);
                }
            }
        }
    }

    /// The congruence rules of the last step, outermost first.
    pub fn context(&self) -> impl Iterator<Item = Rule> {
        self.outer.iter().chain([&self.focus]).skip(1).map(|judgement| judgement.premise_of)
    }

    /// The last of these. Over a round, every congruence rule that is used is the last at some step.
    pub fn innermost_congruence(&self) -> Option<Rule> {
        self.outer.last().map(|_| self.focus.premise_of)
    }

    fn try_rule(&mut self, order: &mut Order) -> (Rule, Attempt) {
        let program = self.at.program;
        self.tree.unfold(self.focus.node, program);
        let form = &program[self.tree[self.focus.node].expr].form;
        if let Some(hole) = self.congruence_context(form, order) {
            return (Rule::Cong, self.cong(hole));
        }
        match form {
            Form::Literal(value) => (Rule::Val, self.val(value)),
            Form::Variable(position) => (Rule::Var, self.var(*position)),
            Form::Nbr => (Rule::Nbr, self.nbr()),
            Form::Operator(operator) => (Rule::Op, self.op(*operator)),
            Form::If if self.guard() == Some(false) => (Rule::Else, self.otherwise()),
            Form::If => (Rule::Then, self.then()),
            Form::Rep { initial, .. } => (Rule::Rep, self.rep(*initial)),
            Form::Call(function) => (Rule::Fun, self.fun(*function)),
        }
    }

    /// [FC-VAL]
    fn val(&self, value: &Value) -> Attempt {
        Ok(Progress::Result(value.clone().rounded(self.at.numbers)))
    }

    /// [FC-VAR] A field is restricted to the neighbours that are aligned here, and the device.
    fn var(&self, position: usize) -> Attempt {
        Ok(Progress::Result(match &self.gamma()[position] {
            Value::Field(field) => {
                let domain: Vec<_> =
                    self.theta().iter().map(|it| it.device).chain([self.at.device]).collect();
                Value::Field(field.restricted(&domain))
            }
            local => local.clone(),
        }))
    }

    /// [FC-NBR]
    fn nbr(&self) -> Attempt {
        let own = as_local(self.argument(0))?.clone();
        let aligned = self.theta().iter().filter_map(|it| it.project(Hole::Operand(0)));
        let field: Field =
            aligned.filter_map(|it| Some((it.device, it.annotation()?.clone()))).collect();
        Ok(Progress::Result(Value::Field(field.with(self.at.device, own))))
    }

    /// [FC-OP]
    fn op(&mut self, operator: Operator) -> Attempt {
        let args: Vec<Value> = self.arguments().cloned().collect();
        let aligned = self.neighbours[self.focus.theta..].iter().map(|it| it.device);
        self.at.apply(operator, &args, aligned, &mut self.meter).map(Progress::Result)
    }

    /// [FC-THEN] The branch that was not taken loses its state.
    fn then(&mut self) -> Attempt {
        self.guard().ok_or_else(|| FaultKind::expected("a Boolean", self.argument(0)))?;
        let result = as_local(self.argument(1))?.clone();
        self.tree.erase(self.operand(2));
        Ok(Progress::Result(result))
    }

    /// [FC-ELSE]
    fn otherwise(&mut self) -> Attempt {
        let result = as_local(self.argument(2))?.clone();
        self.tree.erase(self.operand(1));
        Ok(Progress::Result(result))
    }

    /// [FC-CONG]
    fn cong(&mut self, hole: Hole) -> Attempt {
        self.meter.spend(self.tree[self.focus.node].operands.len() as u64 / 16)?;
        self.enter(Rule::Cong, hole);
        Ok(Progress::Premise)
    }

    /// [FC-REP] The congruence and the computation are two transitions, as Section 3 prints them.
    fn rep(&mut self, initial: ExprId) -> Attempt {
        if let Some(value) = self.annotation(self.operand(0)) {
            let state = as_local(value)?.clone();
            self.tree[self.focus.node].superscript = Superscript::State(state.clone());
            return Ok(Progress::Result(state));
        }
        let state = self.tree[self.focus.node].state().cloned();
        let state = as_local(&state.unwrap_or_else(|| self.look_up(initial)))?.clone();
        self.enter(Rule::Rep, Hole::Operand(0));
        self.variables.push(state);
        Ok(Progress::Premise)
    }

    /// [FC-FUN] The body is the superscript, and sees the parameters alone. Once it has an
    /// annotation, `annotate` gives that to the call in the same step.
    fn fun(&mut self, function: FunctionId) -> Attempt {
        if self.tree[self.focus.node].body().is_none() {
            let body = self.tree.graft(self.at.program.functions[function].body);
            self.tree[self.focus.node].superscript = Superscript::Body(body);
        }
        let args: Vec<Value> = self.arguments().cloned().collect();
        self.meter.enter_call()?;
        self.enter(Rule::Fun, Hole::Superscript);
        self.focus.gamma = self.variables.len();
        self.variables.extend(args);
        Ok(Progress::Premise)
    }

    fn annotate(&mut self, value: Value) {
        let mut judgement = &self.focus;
        for conclusion in self.outer.iter().rev() {
            if judgement.premise_of != Rule::Fun {
                break;
            }
            self.tree[conclusion.node].annotation = Some(value.clone());
            judgement = conclusion;
        }
        self.tree[self.focus.node].annotation = Some(value);
    }

    /// A context ℂ around an operand that has no annotation yet, if the focus has one.
    fn congruence_context(&self, form: &Form, order: &mut Order) -> Option<Hole> {
        let is_open = |hole: &Hole| {
            hole.of(&self.tree, self.focus.node).is_some_and(|it| self.annotation(it).is_none())
        };
        match form {
            Form::Literal(_) | Form::Variable(_) | Form::Rep { .. } => None,
            Form::If => Some(self.guard().map_or(Hole::Operand(0), Hole::Branch)).filter(is_open),
            Form::Nbr | Form::Operator(_) | Form::Call(_) => {
                let count = self.tree[self.focus.node].operands.len();
                let first = order.first_of(count);
                (first..count).chain(0..first).map(Hole::Operand).find(is_open)
            }
        }
    }

    /// Puts the focus on what is in `hole`, under `π_𝔸(Θ)`.
    fn enter(&mut self, premise_of: Rule, hole: Hole) {
        let Some(node) = hole.of(&self.tree, self.focus.node) else { return };
        let theta = self.neighbours.len();
        for index in self.focus.theta..theta {
            self.neighbours.extend(self.neighbours[index].project(hole));
        }
        self.outer.push(self.focus);
        self.focus = Judgement {
            node,
            premise_of,
            theta,
            outer_variables: self.variables.len(),
            ..self.focus
        };
    }

    fn leave(&mut self) {
        if self.focus.premise_of == Rule::Fun {
            self.meter.leave_call();
        }
        self.neighbours.truncate(self.focus.theta);
        self.variables.truncate(self.focus.outer_variables);
        self.focus = self.outer.pop().unwrap_or(self.focus);
    }

    fn theta(&self) -> &[Neighbour<'a>] {
        &self.neighbours[self.focus.theta..]
    }

    fn gamma(&self) -> &[Value] {
        &self.variables[self.focus.gamma..]
    }

    /// `Γ(w)`
    fn look_up(&self, initial: ExprId) -> Value {
        match &self.at.program[initial].form {
            Form::Variable(position) => self.gamma()[*position].clone(),
            Form::Literal(value) => value.clone().rounded(self.at.numbers),
            _ => unreachable!("the parser admits no other initial value"),
        }
    }

    fn annotation(&self, node: NodeId) -> Option<&Value> {
        self.tree[node].annotation.as_ref()
    }

    fn operand(&self, position: usize) -> NodeId {
        self.tree[self.focus.node].operands.start + position
    }

    fn argument(&self, position: usize) -> &Value {
        self.annotation(self.operand(position)).expect("congruence has annotated it")
    }

    fn arguments(&self) -> impl Iterator<Item = &Value> {
        self.tree[self.focus.node].operands.clone().filter_map(|operand| self.annotation(operand))
    }

    fn guard(&self) -> Option<bool> {
        guard(&self.tree, self.focus.node)
    }
}

fn guard(tree: &Tree, branching: NodeId) -> Option<bool> {
    match tree[tree[branching].operands.clone().next()?].annotation {
        Some(Value::Bool(truth)) => Some(truth),
        _ => None,
    }
}

impl Hole {
    /// What is in this hole of `node`, unless the node does not match the context.
    fn of(self, tree: &Tree, node: NodeId) -> Option<NodeId> {
        let mut operands = tree[node].operands.clone();
        match self {
            Hole::Operand(position) => operands.nth(position),
            Hole::Branch(taken) if guard(tree, node) != Some(taken) => None,
            Hole::Branch(taken) => operands.nth(if taken { 1 } else { 2 }),
            Hole::Superscript => tree[node].body(),
        }
    }
}

impl<'a> Neighbour<'a> {
    /// `π_𝔸(σ ↦ e)`
    fn project(self, hole: Hole) -> Option<Neighbour<'a>> {
        Some(Neighbour { node: hole.of(self.tree, self.node)?, ..self })
    }

    fn annotation(self) -> Option<&'a Value> {
        self.tree[self.node].annotation.as_ref()
    }
}

impl Progress {
    /// One step is one expression evaluated, and a large field costs more.
    fn cost(&self) -> u64 {
        match self {
            Progress::Premise => 0,
            Progress::Result(Value::Field(field)) => 1 + field.len() as u64 / 8,
            Progress::Result(_) => 1,
        }
    }
}

impl Order {
    fn first_of(&mut self, count: usize) -> usize {
        match self {
            Order::LeftToRight => 0,
            Order::Random(rng) => rng.below(count),
        }
    }

    fn retreats(&mut self) -> bool {
        match self {
            Order::LeftToRight => false,
            Order::Random(rng) => rng.chance(CHANCE_TO_RETREAT),
        }
    }
}
