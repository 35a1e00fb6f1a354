//! The shape of each form of expression.

use semcheck_diagnostics::{Limit, Meter, deep};

use super::calls::{Calls, Key};
use super::{Branches, Environment, Shape};
use crate::fault::{Fault, Reason};
use crate::primitive::Arity;
use crate::program::{ExprId, Kind, LambdaId, State, VarId};
use crate::{Dialect, Program};

pub type Inferred<T = Shape> = Result<T, Fault>;

pub struct Inference<'a> {
    program: &'a Program,
    pub dialect: Dialect,
    environment: Environment,
    pub meter: &'a mut Meter,
    calls: Calls,
    pub branches: Branches,
    made: Vec<(LambdaId, Environment)>,
    /// Inside a function that runs once for each neighbour.
    pub sealed: bool,
}

impl<'a> Inference<'a> {
    pub fn new(
        program: &'a Program,
        dialect: Dialect,
        environment: Environment,
        meter: &'a mut Meter,
    ) -> Self {
        let (calls, branches, made, sealed) = Default::default();
        Inference { program, dialect, environment, meter, calls, branches, made, sealed }
    }

    /// Also checks the functions that are never called, as far as that can be done.
    pub fn whole_program(&mut self) -> Inferred {
        let shape = self.of(self.program.main)?;
        while let Some((lambda, environment)) = self.made.pop() {
            if !self.calls.has_followed(lambda) {
                let args = vec![Shape::Any; self.program[lambda].parameters.len()];
                self.call(&Shape::Closure(lambda, environment), &args)?;
            }
        }
        Ok(shape)
    }

    pub fn of(&mut self, expr: ExprId) -> Inferred {
        let shape = deep(|| self.of_kind(expr)).and_then(|shape| {
            self.meter.spend(shape.size())?;
            self.meter.limits.check(Limit::TypeSize, shape.size())?;
            Ok(shape)
        });
        shape.map_err(|fault| fault.within(expr, self.program))
    }

    fn of_kind(&mut self, expr: ExprId) -> Inferred {
        match &self.program[expr].kind {
            Kind::Literal(value) => Ok(Shape::of(value)),
            Kind::Constant { function, number } => Ok(match self.dialect {
                Dialect::Documents => Shape::of(function),
                Dialect::Mit => Shape::Scalar(Some(*number)),
            }),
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
            Kind::If { test, then, otherwise } => self.branch(expr, *test, [*then, *otherwise]),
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
            Kind::Afresh { test, body } => self.of(*test).and_then(|_| self.of(*body)),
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

    /// In MIT's dialect a field may stand in any of the three places, and then the result is one.
    fn branch(&mut self, branch: ExprId, test: ExprId, arms: [ExprId; 2]) -> Inferred {
        let (dialect, mut is_field) = (self.dialect, false);
        let mut part = |expr, place| {
            self.scoped(|inference| {
                let shape = inference.of(expr)?;
                is_field |= shape.is_field();
                let local = if dialect == Dialect::Mit { shape.local() } else { &shape };
                local.demand_data(place).cloned()
            })
        };
        part(test, "the test of a branch")?.demand_scalar()?;
        let place = "the value of a branch";
        let (then, otherwise) = (part(arms[0], place)?, part(arms[1], place)?);
        self.branches.note(branch, is_field);
        let united = then.unite_arms(&otherwise, dialect).map_err(|fault| {
            let label = |shape: &Shape| crate::program::abridge(shape.to_string());
            fault.label(arms[0], label(&then)).label(arms[1], label(&otherwise))
        })?;
        Ok(if is_field { Shape::field(&united) } else { united })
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
        if self.sealed { Err(Reason::StatefulFold.into()) } else { Ok(()) }
    }

    pub fn call(&mut self, function: &Shape, args: &[Shape]) -> Inferred {
        self.meter.spend(args.iter().map(Shape::size).sum())?;
        deep(|| match function {
            Shape::Any => Ok(Shape::Any),
            Shape::Primitive(primitive) => self.primitive(primitive, args),
            Shape::Closure(lambda, environment) => self.follow(*lambda, environment, args),
            Shape::Scalar(Some(number)) if args.is_empty() && self.dialect.can_call(*number) => {
                Ok(function.clone())
            }
            _ => Err(function.sample().is_not("a function")),
        })
    }

    fn follow(&mut self, id: LambdaId, environment: &Environment, args: &[Shape]) -> Inferred {
        let lambda = &self.program[id];
        Arity::Exactly(lambda.parameters.len()).admit(&lambda.name, args.len())?;
        let parameters = || lambda.parameters.iter().zip(args);
        parameters().try_for_each(|((_, annotation), arg)| annotation.admit(arg))?;
        let call = [&[Shape::Closure(id, environment.clone())], args].concat();
        let key = Key::of(&call, self.sealed);
        if let Some(known) = self.calls.known(id, &key) {
            return Ok(known);
        }
        self.calls.enter(id);
        let shape = self.scoped(|inference| {
            inference.environment = environment.clone();
            if let Some(running) = lambda.running {
                inference.assign(running, Shape::Closure(id, environment.clone()));
            }
            for ((parameter, _), arg) in parameters() {
                inference.assign(*parameter, arg.clone());
            }
            inference.of(lambda.body)
        })?;
        self.calls.leave(id, key, call, &shape);
        Ok(shape)
    }
}
