//! One round of one device (Section 3.4).
//!
//! The paper's rules take whole evaluations (→*) as their premises, so each is a function that
//! calls [`Device::eval`]. The evaluation context is the stack of those calls.

mod context;
mod hood;
mod pointwise;
mod record;
mod state;
mod tuples;
mod variables;

use semcheck_diagnostics::{Limits, Meter, Proof, Span, deep};
use semcheck_events::Rng;
use semcheck_inputs::DeviceId;

use self::context::Level;
pub use self::record::brief;
use self::record::{Record, Redex};
use crate::primitive::{Action, Primitive};
use crate::program::{ExprId, Kind};
use crate::scope::Scope;
use crate::store::{Actuators, Store};
use crate::{Dialect, Fault, Program, Rule, RuleSet, Tree, Value};

#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    pub program: &'a Program,
    pub limits: Limits,
    pub dialect: Dialect,
    /// With the number of an event, it decides all chance in that event.
    pub seed: u64,
}

impl<'a> Setup<'a> {
    /// By the documents, with the default limits and seed 0.
    pub fn new(program: &'a Program) -> Setup<'a> {
        Setup { program, limits: Limits::default(), dialect: Dialect::Documents, seed: 0 }
    }
}

/// What a round leaves behind.
#[derive(Debug)]
pub struct Round {
    pub value: Value,
    pub memory: Tree,
    pub export: Tree,
    pub actuators: Actuators,
    pub fired: RuleSet,
    /// These two are filled in only for a round that is being explained.
    pub proof: Option<Proof>,
    pub partings: Vec<Parting>,
}

/// A sub-tree at which a neighbour's export stops matching, because its flag is the other one.
#[derive(Clone, Debug)]
pub struct Parting {
    pub neighbour: DeviceId,
    /// The innermost expression of the user's file that the sub-tree belongs to.
    pub span: Span,
    pub own_flag: bool,
    /// Whether the flag is that of a branch, or else of a `rep` or `letfed`.
    pub is_branch: bool,
}

type Outcome<T = Value> = Result<T, Fault>;

/// ⟨Σ⟩e in the middle of a round.
struct Device<'a> {
    setup: &'a Setup<'a>,
    program: &'a Program,
    store: &'a Store<'a>,
    /// The sub-tree of the memory that holds the hole.
    level: Level<'a>,
    scope: Scope<Value>,
    actuators: Actuators,
    /// In MIT's dialect: throughout a device's first round, and while a state variable is updated
    /// in the round that made it.
    no_time_has_passed: bool,
    chance: Rng,
    meter: Meter,
    record: Record,
}

/// [P-META-STORE] A round reads the whole store, but gives back only a memory and the actuators.
pub(crate) fn meta_store(
    setup: &Setup,
    store: &Store,
    event: usize,
    prove: bool,
) -> Outcome<Round> {
    let mut device = Device::new(setup, store, event, prove);
    let main = setup.program.main;
    let value = device.by(Rule::MetaStore, device.redex(main), |device| {
        device.ctx_init(&store.memory.0);
        device.eval(main)
    })?;
    let memory = Tree(device.level.written);
    let export = memory.export();
    let partings = std::mem::take(&mut device.record.partings);
    let (fired, proof) = device.record.finish(&memory, &export);
    Ok(Round { value, memory, export, actuators: device.actuators, fired, proof, partings })
}

impl<'a> Device<'a> {
    fn new(setup: &'a Setup, store: &'a Store, event: usize, prove: bool) -> Device<'a> {
        Device {
            setup,
            program: setup.program,
            store,
            level: Level::root(store),
            scope: Scope::default(),
            actuators: Actuators::default(),
            no_time_has_passed: setup.dialect == Dialect::Mit && store.is_first_round,
            chance: Rng::for_case(setup.seed, event as u64),
            meter: Meter::new(&setup.limits),
            record: Record::new(prove),
        }
    }

    /// ⟨Σ⟩e →* ⟨Σ′⟩A
    fn eval(&mut self, expr: ExprId) -> Outcome {
        let parted = self.record.partings.len();
        let outcome = deep(|| self.choose_rule(expr));
        self.record.place_partings(parted, expr, self.program);
        outcome.map_err(|fault| fault.within(expr, self.program))
    }

    fn choose_rule(&mut self, expr: ExprId) -> Outcome {
        self.meter.spend(1)?;
        let redex = self.redex(expr);
        match &self.program[expr].kind {
            Kind::Literal(value) => Ok(value.clone()),
            Kind::Constant { function, number } => Ok(match self.setup.dialect {
                Dialect::Documents => function.clone(),
                Dialect::Mit => Value::Scalar(*number),
            }),
            Kind::Variable(var) => self.look_up(*var),
            Kind::Sibling { running, lambda } => self.sibling(*running, *lambda),
            Kind::Sensor(name) => self.sense(redex, name, None),
            Kind::Call { operator, operands } => {
                let operands = operands.iter().map(|&operand| self.ctx_sub(expr, operand));
                let args = operands.collect::<Outcome<Vec<_>>>()?;
                let operator = self.eval(*operator)?;
                self.reduce_call(redex.of_call(&operator, &args), &operator, &args)
            }
            Kind::If { test, then, otherwise } => {
                let test = self.ctx_sub(expr, *test)?;
                if self.chooses_within_a_field(expr, &test, [*then, *otherwise])? {
                    self.if_field(redex, test, *then, *otherwise)
                } else {
                    self.branch(redex, &test, *then, *otherwise)
                }
            }
            Kind::Let { bindings, body } => {
                let values = bindings.iter().map(|&(var, e)| Ok((var, self.ctx_sub(expr, e)?)));
                let assignments = values.collect::<Outcome<_>>()?;
                self.bind(redex, assignments, *body)
            }
            Kind::Rep { state, at_once } => self.rep(redex, state, *at_once),
            Kind::Letfed { states, body } => self.letfed(redex, states, *body),
            Kind::DefVar { var, value } => {
                let value = self.ctx_sub(expr, *value)?;
                self.def_var(redex, *var, value)
            }
            Kind::DefFun { var, lambda } => self.def_fun(redex, *var, *lambda),
            Kind::Fun(lambda) => self.anon_fun(redex, *lambda),
            Kind::Null { of, implied } => self.null(redex, *of, *implied),
            Kind::Afresh { test, body } => {
                let test = self.ctx_sub(expr, *test)?;
                self.afresh(redex, &test, *body)
            }
        }
    }

    /// A call that a rule makes, rather than the program.
    fn call(&mut self, operator: &Value, args: &[Value]) -> Outcome {
        self.meter.spend(1)?;
        deep(|| self.reduce_call(self.call_redex(operator, args), operator, args))
    }

    fn reduce_call(&mut self, redex: Redex, operator: &Value, args: &[Value]) -> Outcome {
        match operator {
            Value::Primitive(primitive) => self.primitive(redex, primitive, args),
            Value::Scalar(number) if args.is_empty() && self.setup.dialect.can_call(*number) => {
                self.math(redex, None, std::slice::from_ref(operator))
            }
            _ => self.apply_fun(redex, operator, args),
        }
    }

    fn primitive(
        &mut self,
        redex: Redex,
        primitive: &'static Primitive,
        args: &[Value],
    ) -> Outcome {
        primitive.arity.admit(primitive.name, args.len())?;
        let lifted = |operands: &[Value]| operands.iter().any(Value::is_field);
        match primitive.action {
            Action::Math(_) if lifted(args) => self.field_math(redex, primitive, args),
            Action::Apply | Action::Map | Action::Fold if lifted(&args[args.len() - 1..]) => {
                self.field_math(redex, primitive, args)
            }
            Action::Math(math) => self.math(redex, Some(math), args),
            Action::All => self.math(redex, None, args),
            Action::Sense(sensor) => self.sensor(redex, primitive.name, sensor, args),
            Action::Act(actuator) => self.act(redex, primitive.name, actuator, args),
            Action::Nbr => self.nbr(redex, &args[0]),
            Action::Metric(metric) => self.metric(redex, metric),
            Action::Local => self.local(redex, &args[0]),
            Action::FoldHood => self.fold_hood(redex, &args[0], Some(&args[1]), &args[2]),
            Action::ReduceHood => self.fold_hood(redex, &args[0], None, &args[1]),
            Action::Apply => self.spread(redex, &args[0], &args[1]),
            Action::Map => self.map(redex, &args[0], &args[1]),
            Action::Fold => self.fold(redex, &args[0], &args[1], &args[2]),
        }
    }
}
