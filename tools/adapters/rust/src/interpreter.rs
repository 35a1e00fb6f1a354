//! Runs a program as its translation to Rust would run: a call is a Rust call, and `let` a Rust
//! binding, neither of which the library hears of.

use std::collections::HashMap;

use crate::builtins::{Hood, pure};
use crate::library::{Code, Detached, Library};
use crate::protocol::{Ast, Event, Node};
use crate::value::{Closure, Function, ILL_TYPED, Outcome, Stop, Value};

const MOST_CALLS_IN_PROGRESS: usize = 2000;

#[derive(Clone)]
enum Held<F> {
    Local(Value),
    Field(F),
}

impl<F> Held<F> {
    fn local(self) -> Outcome {
        match self {
            Held::Local(value) => Ok(value),
            Held::Field(_) => Err(Stop::Unsupported("a whole field cannot be compared or shown")),
        }
    }

    fn field(self) -> Outcome<F> {
        if let Held::Field(field) = self { Ok(field) } else { Err(ILL_TYPED) }
    }
}

type Evaluated<L> = Outcome<Held<<L as Library>::Field>>;
type Env<L> = HashMap<String, Held<<L as Library>::Field>>;

#[derive(Clone, Copy)]
pub struct Interpreter<'a> {
    ast: &'a Ast,
    event: &'a Event,
    calls: usize,
}

impl Interpreter<'_> {
    pub fn round(ast: &Ast, event: &Event, library: &mut impl Library) -> Outcome {
        Interpreter { ast, event, calls: 0 }.local(&ast.main, &HashMap::new(), library)
    }

    fn local<L: Library>(self, node: &Node, env: &Env<L>, library: &mut L) -> Outcome {
        self.eval(node, env, library)?.local()
    }

    fn eval<L: Library>(self, node: &Node, env: &Env<L>, library: &mut L) -> Evaluated<L> {
        let code = |node| move |library: &mut L| self.local(node, env, library);
        Ok(Held::Local(match node {
            Node::Num { value } => Value::Num(value.clone()),
            Node::Bool { value } => Value::Bool(*value),
            Node::String { value } => Value::Str(value.clone()),
            Node::Nil => Value::Nil,
            Node::Var { name } => return Ok(env[name].clone()),
            Node::Def { name } => Value::Function(Function::Def(name.clone())),
            Node::Builtin { name } => Value::Function(Function::Builtin(name.clone())),
            Node::Lifted { name, fields } => {
                Value::Function(Function::Lifted(name.clone(), fields.clone()))
            }
            Node::Sensor { name } => Value::Function(Function::Sensor(name.clone())),
            Node::Lambda(lambda) => {
                let captured = lambda.free.iter().map(|name| env[name].clone().local());
                let captured = captured.collect::<Outcome<_>>()?;
                Value::Function(Function::Closure(Closure { lambda: lambda.clone(), captured }))
            }
            Node::Call { function, args } => return self.call(function, args, env, library),
            Node::Nbr { body } => return library.nbr(&code(body)).map(Held::Field),
            Node::Rep { init, var, body } => library.rep(&code(init), &|library, state| {
                self.local(body, &bind::<L>(env, var, Held::Local(state)), library)
            })?,
            Node::Share { init, var, body } => library.share(&code(init), &|library, states| {
                self.local(body, &bind::<L>(env, var, Held::Field(states)), library)
            })?,
            Node::If { guard, then, r#else } => {
                let Value::Bool(guard) = self.local(guard, env, library)? else {
                    return Err(ILL_TYPED);
                };
                library.branch(guard, &code(then), &code(r#else))?
            }
            Node::Let { var, value, body } => {
                let value = self.eval(value, env, library)?;
                return self.eval(body, &bind::<L>(env, var, value), library);
            }
        }))
    }

    fn call<L: Library>(
        self,
        function: &Node,
        args: &[Node],
        env: &Env<L>,
        library: &mut L,
    ) -> Evaluated<L> {
        // Where a summary is called by name, the library gets the field as code: rufi has no other.
        if let (Node::Builtin { name }, [leading @ .., field]) = (function, args)
            && is_summary(name)
        {
            let folded_with =
                leading.first().map(|arg| self.local(arg, env, library)).transpose()?;
            return self.summarise(
                name,
                folded_with,
                &|library| self.eval(field, env, library)?.field(),
                library,
            );
        }
        let function = self.local(function, env, library)?;
        let args: Vec<_> =
            args.iter().map(|arg| self.eval(arg, env, library)).collect::<Outcome<_>>()?;
        self.apply(&function, args, library)
    }

    fn apply<L: Library>(
        self,
        function: &Value,
        args: Vec<Held<L::Field>>,
        library: &mut L,
    ) -> Evaluated<L> {
        let Value::Function(function) = function else { return Err(ILL_TYPED) };
        let (params, body, mut env): (_, _, Env<L>) = match function {
            Function::Builtin(name) => return self.builtin(name, args, library),
            Function::Lifted(name, _) => return lifted(name, args, library),
            Function::Sensor(name) => return self.sense(name).map(Held::Local),
            Function::Def(name) => {
                let def = self.ast.defs.iter().find(|def| def.name == *name).ok_or(ILL_TYPED)?;
                (&def.params, &def.body, HashMap::new())
            }
            Function::Closure(Closure { lambda, captured }) => {
                let env =
                    lambda.free.iter().cloned().zip(captured.iter().cloned().map(Held::Local));
                (&lambda.params, &lambda.body, env.collect())
            }
        };
        if params.len() != args.len() {
            return Err(ILL_TYPED);
        }
        if self.calls == MOST_CALLS_IN_PROGRESS {
            return Err(Stop::Unsupported("the recursion is too deep for the adapter"));
        }
        for (param, arg) in params.iter().zip(args) {
            env.insert(param.clone(), arg);
        }
        Interpreter { calls: self.calls + 1, ..self }.eval(body, &env, library)
    }

    fn builtin<L: Library>(
        self,
        name: &str,
        mut args: Vec<Held<L::Field>>,
        library: &mut L,
    ) -> Evaluated<L> {
        match name {
            "uid" => Ok(Held::Local(Value::number(i64::from(self.event.device).into()))),
            "nbr-range" => library.nbr_range(self.event).map(Held::Field),
            "map-hood" => {
                let mut args = args.into_iter();
                let function = args.next().ok_or(ILL_TYPED)?.local()?;
                let fields = args.map(Held::field).collect::<Outcome<_>>()?;
                library
                    .map_hood(&|entries| self.apply_detached(&function, entries), fields)
                    .map(Held::Field)
            }
            _ if is_summary(name) => {
                let field = args.pop().ok_or(ILL_TYPED)?.field()?;
                let folded_with = args.pop().map(Held::local).transpose()?;
                self.summarise(name, folded_with, &|_| Ok(field.clone()), library)
            }
            _ => pure(name, &args.into_iter().map(Held::local).collect::<Outcome<Vec<_>>>()?)
                .map(Held::Local),
        }
    }

    fn summarise<L: Library>(
        self,
        name: &str,
        folded_with: Option<Value>,
        field: Code<L, L::Field>,
        library: &mut L,
    ) -> Evaluated<L> {
        match (Hood::named(name), folded_with) {
            (Some(hood), _) => library.hood(hood, field),
            (None, Some(function)) => {
                library.fold_hood(&|pair| self.apply_detached(&function, pair), field)
            }
            (None, None) => Err(Stop::Unsupported("a field's entries have no order to pick by")),
        }
        .map(Held::Local)
    }

    fn apply_detached(self, function: &Value, args: &[Value]) -> Outcome {
        self.apply(function, args.iter().cloned().map(Held::Local).collect(), &mut Detached)?
            .local()
    }

    fn sense(self, sensor: &str) -> Outcome {
        let reading = self.event.sensors.get(sensor).and_then(|text| self.ast.readings.get(text));
        self.local(
            reading.ok_or(Stop::Unsupported("a reading is missing"))?,
            &HashMap::new(),
            &mut Detached,
        )
    }
}

/// A map over the arguments that are fields, by a closure that holds the others.
fn lifted<L: Library>(name: &str, args: Vec<Held<L::Field>>, library: &mut L) -> Evaluated<L> {
    let at_device = |entries: &[Value]| {
        let mut entries = entries.iter().cloned();
        let operands =
            args.iter().filter_map(|arg| arg.clone().local().ok().or_else(|| entries.next()));
        pure(name, &operands.collect::<Vec<_>>())
    };
    let fields = args.iter().filter_map(|arg| arg.clone().field().ok()).collect();
    library.map_hood(&at_device, fields).map(Held::Field)
}

fn is_summary(name: &str) -> bool {
    Hood::named(name).is_some() || matches!(name, "fold-hood" | "pick-hood")
}

fn bind<L: Library>(env: &Env<L>, var: &str, value: Held<L::Field>) -> Env<L> {
    let mut env = env.clone();
    env.insert(var.into(), value);
    env
}
