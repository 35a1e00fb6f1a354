//! The shape of each form of expression.

use rustc_hash::FxHashSet;
use semcheck_diagnostics::{Limit, Meter, deep};

use super::{Environment, Shape};
use crate::Program;
use crate::fault::{Cause, Fault};
use crate::primitive::Arity;
use crate::program::{ExprId, Kind, LambdaId, State, VarId};

pub type Inferred<T = Shape> = Result<T, Fault>;

pub struct Inference<'a> {
    program: &'a Program,
    environment: Environment,
    pub meter: &'a mut Meter,
    /// The functions being followed. A call of one of them is a recursion.
    running: FxHashSet<usize>,
    called: FxHashSet<usize>,
    made: Vec<(LambdaId, Environment)>,
    /// Inside a function that runs once for each neighbour.
    pub sealed: bool,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Program, environment: Environment, meter: &'a mut Meter) -> Self {
        let (running, called, made, sealed) = Default::default();
        Inference { program, environment, meter, running, called, made, sealed }
    }

    /// Also checks the functions that are never called, as far as that can be done.
    pub fn whole_program(mut self) -> Inferred {
        let shape = self.of(self.program.main)?;
        while let Some((lambda, environment)) = self.made.pop() {
            if !self.called.contains(&lambda.0) {
                let args = vec![Shape::Any; self.program[lambda].parameters.len()];
                self.call(&Shape::Closure(lambda, environment), &args)?;
            }
        }
        Ok(shape)
    }

    pub fn of(&mut self, expr: ExprId) -> Inferred {
        let shape = deep(|| self.of_kind(&self.program[expr].kind)).and_then(|shape| {
            self.meter.spend(shape.size())?;
            self.meter.limits.check(Limit::TypeSize, shape.size())?;
            Ok(shape)
        });
        shape.map_err(|fault| fault.within(expr, self.program))
    }

    fn of_kind(&mut self, kind: &Kind) -> Inferred {
        match kind {
            Kind::Literal(value) => Ok(Shape::of(value)),
            Kind::Variable(var) => self.variable(*var),
            Kind::Sibling { running, lambda } => Ok(match self.variable(*running)? {
                Shape::Closure(_, environment) => Shape::Closure(*lambda, environment),
                _ => Shape::Any,
            }),
            Kind::Sensor(_) | Kind::Null { implied: true, .. } => Ok(Shape::Any),
            Kind::Call { operator, operands } => {
                let args = operands.iter().map(|&operand| self.of(operand));
                let args = args.collect::<Inferred<Vec<_>>>()?;
                let operator = self.of(*operator)?;
                self.call(&operator, &args)
            }
            Kind::If { test, then, otherwise } => self.branch(*test, [*then, *otherwise]),
            Kind::Let { bindings, body } => self.scoped(|inference| {
                for &(var, value) in bindings {
                    let shape = inference.of(value)?;
                    inference.assign(var, shape);
                }
                inference.of(*body)
            }),
            Kind::Rep { state, at_once } => self.scoped(|inference| {
                inference.feedback(&[*state], *at_once)?;
                inference.variable(state.var)
            }),
            Kind::Letfed { states, body } => self.scoped(|inference| {
                inference.feedback(states, false)?;
                inference.of(*body)
            }),
            Kind::DefVar { var, value } => self.of(*value).map(|shape| self.assign(*var, shape)),
            Kind::DefFun { var, lambda } => {
                let function = self.function(*lambda);
                Ok(self.assign(*var, function))
            }
            Kind::Fun(lambda) => Ok(self.function(*lambda)),
            Kind::Null { of, .. } => {
                let sealed = std::mem::take(&mut self.sealed);
                let shape = self.scoped(|inference| inference.of(*of))?;
                self.sealed = sealed;
                shape.local().demand_data("what `null` is given")?;
                Ok(shape.varying())
            }
        }
    }

    fn variable(&mut self, var: VarId) -> Inferred {
        let Environment { shapes, values } = &self.environment;
        let (passed, shape) = match (shapes.find(var), || values.find(var)) {
            (Some((passed, shape)), _) => (passed, shape.clone()),
            (None, value) => value().map_or((0, Shape::Any), |(passed, value)| {
                (passed + shapes.entries().count(), Shape::of(value))
            }),
        };
        self.meter.spend(passed as u64 / 8)?;
        Ok(shape)
    }

    fn assign(&mut self, var: VarId, shape: Shape) -> Shape {
        self.environment.shapes.assign(var, shape.clone());
        shape
    }

    fn scoped(&mut self, work: impl FnOnce(&mut Self) -> Inferred) -> Inferred {
        let outer = self.environment.clone();
        let shape = work(self);
        self.environment = outer;
        shape
    }

    fn function(&mut self, lambda: LambdaId) -> Shape {
        self.made.push((lambda, self.environment.clone()));
        Shape::Closure(lambda, self.environment.clone())
    }

    fn branch(&mut self, test: ExprId, arms: [ExprId; 2]) -> Inferred {
        self.of(test)?.demand_data("the test of a branch")?.demand_scalar()?;
        let mut arm = |expr| {
            self.scoped(|inference| {
                inference.of(expr)?.demand_data("the value of a branch").cloned()
            })
        };
        let (then, otherwise) = (arm(arms[0])?, arm(arms[1])?);
        then.unite_arms(&otherwise).map_err(|fault| {
            let label = |shape: &Shape| crate::program::abridge(shape.to_string());
            fault.label(arms[0], label(&then)).label(arms[1], label(&otherwise))
        })
    }

    /// Assigns each variable the type that its first two rounds share, or else any.
    fn feedback(&mut self, states: &[State], at_once: bool) -> Inferred<()> {
        self.demand_lasting_memory()?;
        let mut initial = Vec::new();
        for state in states {
            let shape = self.of(state.init)?.demand_data("a state variable")?.varying();
            initial.push(self.assign(state.var, shape));
        }
        let mut lasting = Vec::new();
        for (state, initial) in states.iter().zip(initial) {
            let updated = self.of(state.update)?.demand_data("a state variable")?.varying();
            lasting.push(if at_once {
                updated
            } else {
                initial.unite(&updated).unwrap_or(Shape::Any)
            });
        }
        for (state, shape) in states.iter().zip(lasting) {
            self.assign(state.var, shape);
        }
        Ok(())
    }

    pub fn demand_lasting_memory(&self) -> Inferred<()> {
        if self.sealed { Err(Cause::StatefulFold.into()) } else { Ok(()) }
    }

    pub fn call(&mut self, function: &Shape, args: &[Shape]) -> Inferred {
        self.meter.spend(args.iter().map(Shape::size).sum())?;
        deep(|| match function {
            Shape::Any => Ok(Shape::Any),
            Shape::Primitive(primitive) => self.primitive(primitive, args),
            Shape::Closure(lambda, environment) => self.follow(*lambda, environment, args),
            _ => Err(function.sample().is_not("a function")),
        })
    }

    fn follow(&mut self, id: LambdaId, environment: &Environment, args: &[Shape]) -> Inferred {
        let lambda = &self.program[id];
        Arity::Exactly(lambda.parameters.len()).admit(&lambda.name, args.len())?;
        let parameters = || lambda.parameters.iter().zip(args);
        parameters().try_for_each(|((_, annotation), arg)| annotation.admit(arg))?;
        if !self.running.insert(id.0) {
            return Ok(Shape::Any);
        }
        self.called.insert(id.0);
        let shape = self.scoped(|inference| {
            inference.environment = environment.clone();
            if let Some(running) = lambda.running {
                inference.assign(running, Shape::Closure(id, environment.clone()));
            }
            for ((parameter, _), arg) in parameters() {
                inference.assign(*parameter, arg.clone());
            }
            inference.of(lambda.body)
        });
        self.running.remove(&id.0);
        shape
    }
}
