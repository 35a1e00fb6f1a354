//! What the code that can run depends on. A def that nothing names counts for nothing.

use rustc_hash::FxHashSet;
use semcheck_diagnostics::{Limits, deep};
use semcheck_events::{Rng, SensorChoices};
use semcheck_number::{Num, Numbers};
use semcheck_syntax::{Builtin, Expr, ExprId, Hood, Literal, Name, Program, Role};
use semcheck_types::{Type, Typing};
use semcheck_values::Reads;
use semcheck_values::primitive::ROUND_LENGTH;
use semcheck_values::{Linked, Reading};

use crate::sensors::{choices, lambda};

#[derive(Default)]
pub(super) struct Reach {
    sensors: Vec<(Name, Type)>,
    picks: bool,
    pub constants: Vec<Num>,
    pub reads: Reads,
    pub tells_ids_apart: bool,
}

/// The `roots`, their subexpressions, and those of the defs that they name, each once.
pub(super) fn reachable(program: &Program, roots: &[ExprId]) -> Vec<ExprId> {
    let (mut found, mut seen) = (roots.to_vec(), FxHashSet::default());
    let mut next = 0;
    while let Some(&expr) = found.get(next) {
        let parts: Vec<ExprId> = match &program[expr] {
            Expr::Var(_) | Expr::Literal(_) | Expr::Builtin(_) => Vec::new(),
            Expr::Def(def) => vec![program[*def].body],
            Expr::Lambda(lambda) => vec![program[*lambda].body],
            Expr::Call(call) => [&[call.function], &*call.args].concat(),
            Expr::Nbr(body) => vec![*body],
            Expr::Rep(it) | Expr::Share(it) => vec![it.init, it.body],
        };
        found.extend(parts.into_iter().filter(|&part| seen.insert(part)));
        next += 1;
    }
    found
}

impl Reach {
    /// `types` are those of the sensors.
    pub fn of(program: &Program, roots: &[ExprId], types: &[Type], numbers: Numbers) -> Reach {
        let (mut reach, exprs) = (Reach::default(), reachable(program, roots));
        for &expr in &exprs {
            match &program[expr] {
                Expr::Literal(Literal::Num(number)) => reach.constants.push(number.clone()),
                Expr::Builtin(builtin) => reach.add(*builtin, program, types, numbers),
                _ => {}
            }
        }
        // All functions tie, and among ties the lowest id wins.
        reach.tells_ids_apart |= reach.sensors.iter().any(|(_, ty)| ty.has_function())
            || has_functions_as_data(program, &exprs);
        reach
    }

    fn add(&mut self, builtin: Builtin, program: &Program, types: &[Type], numbers: Numbers) {
        match builtin {
            Builtin::Now | Builtin::Dt | Builtin::NbrLag => self.reads.time = true,
            Builtin::Sensor(sensor) if program[sensor] == ROUND_LENGTH => self.reads.time = true,
            Builtin::Sensor(sensor)
                if self.sensors.iter().all(|(known, _)| *known != program[sensor]) =>
            {
                let ty = types.get(sensor.0 as usize).cloned().unwrap_or(Type::Num);
                self.sensors.push((program[sensor].clone(), ty));
            }
            Builtin::Random => self.reads.random = true,
            Builtin::Position => self.reads.position = true,
            Builtin::PickHood => (self.picks, self.tells_ids_apart) = (true, true),
            Builtin::Uid | Builtin::FoldHood => self.tells_ids_apart = true,
            Builtin::Hood(Hood::Sum, _) => self.tells_ids_apart |= numbers != Numbers::Exact,
            _ => {}
        }
    }

    fn has(&self, sensor: &Name) -> bool {
        self.sensors.iter().any(|(name, _)| name == sensor) || (self.picks && sensor == "pick")
    }

    pub fn sensor_choices(
        &self,
        program: &Linked,
        typing: &Typing,
        rng: &mut Rng,
    ) -> Vec<SensorChoices> {
        let mut choices = choices(program, typing, rng);
        choices.retain(|(name, _)| self.has(name));
        // A sensor may be named by a fixed reading alone.
        with_more(choices, self.small_readings(&Limits::default()))
    }

    pub fn small_readings(&self, limits: &Limits) -> Vec<SensorChoices> {
        let pick = self.picks.then(|| ("pick".into(), Type::Num));
        let readings = |(name, ty): (Name, Type)| {
            let texts = if matches!(ty, Type::Num | Type::Var(_)) {
                ["0", "1", "2"].map(String::from).into()
            } else {
                two_of(&ty).to_vec()
            };
            (name, texts.iter().map(|text| Reading::parse(text, limits)).collect())
        };
        self.sensors.iter().cloned().chain(pick).map(readings).collect()
    }
}

pub(super) fn with_more(
    mut choices: Vec<SensorChoices>,
    mut more: Vec<SensorChoices>,
) -> Vec<SensorChoices> {
    more.retain(|(name, _)| choices.iter().all(|(known, _)| known != name));
    choices.append(&mut more);
    choices
}

/// Two plain values of the type, as text.
fn two_of(ty: &Type) -> [String; 2] {
    deep(|| match ty {
        Type::Bool => ["False", "True"].map(String::from),
        Type::Str => ["\"a\"", "\"b\""].map(String::from),
        Type::Pair(first, second) => {
            let ([a, b], [c, d]) = (two_of(first), two_of(second));
            [format!("Pair({a}, {d})"), format!("Pair({b}, {c})")]
        }
        Type::List(element) => ["Nil".into(), format!("Cons({}, Nil)", two_of(element)[1])],
        Type::Function(params, result) => two_of(result).map(|body| lambda(params.len(), &body)),
        _ => ["0", "1"].map(String::from),
    })
}

/// Whether a function is anywhere but where it is called, directly or by `map-hood`.
fn has_functions_as_data(program: &Program, exprs: &[ExprId]) -> bool {
    let mut called = FxHashSet::default();
    for &expr in exprs {
        if let Expr::Call(call) = &program[expr] {
            let maps = program[call.function] == Expr::Builtin(Builtin::MapHood);
            called.extend(
                [call.function].into_iter().chain(call.args.first().copied().filter(|_| maps)),
            );
        }
    }
    exprs.iter().filter(|expr| !called.contains(*expr)).any(|&expr| match program[expr] {
        Expr::Builtin(_) | Expr::Def(_) => true,
        Expr::Lambda(lambda) => program[lambda].role == Role::Written,
        _ => false,
    })
}
