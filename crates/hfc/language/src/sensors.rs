//! Makes up readings for a program's sensors from their types.

use std::collections::BTreeSet;

use semcheck_diagnostics::{Limits, deep};
use semcheck_events::{Rng, SensorChoices};
use semcheck_number::Num;
use semcheck_syntax::{Builtin, Expr, Literal, Name};
use semcheck_types::{Type, Typing};
use semcheck_values::{Datum, Linked, RANDOM, Reading};

use super::bind::uses_pick;

/// Bodies for injected functions, so that it matters which devices run the same one.
const AGGREGATE_NUMBERS: [&str; 5] = [
    "uid()",
    "sum-hood(nbr{1})",
    "min-hood(nbr{uid()})",
    "rep(0) { (n) => n + 1 }",
    "share(0) { (x) => max-hood(x) + 1 }",
];

/// A few readings for each sensor, so that neighbours sometimes agree and sometimes do not.
pub fn choices(program: &Linked, typing: &Typing, rng: &mut Rng) -> Vec<SensorChoices> {
    let literals = program
        .exprs()
        .iter()
        .filter_map(|expr| if let Expr::Literal(it) = expr { Some(it) } else { None });
    let sees_builtins = program.defs().iter().all(|def| Builtin::named(&def.name).is_none());
    let maker = Maker { rng, literals: literals.collect(), sees_builtins, elements_left: 0 };
    let mut choices = maker
        .choices(program.sensors().iter().zip(typing.sensors.iter().cloned()), uses_pick(program));
    // Readings can tie, which draws hardly do.
    if program.reads().random && rng.chance(0.25) {
        choices
            .push((RANDOM.into(), (0..8).map(|eighths| Num::ratio(eighths, 8).into()).collect()));
    }
    choices
}

/// Drops the sensors that only unused defs read. Injected code could call any def, and then all stay.
pub fn retain_those_in_use(choices: &mut Vec<SensorChoices>, program: &Linked, typing: &Typing) {
    let mut unused =
        BTreeSet::from_iter(program.sensors().iter().map(Name::as_str).chain(["pick"]));
    for expr in program.exprs_in_use() {
        match *expr {
            Expr::Builtin(Builtin::Sensor(it)) if typing.sensors[it.0 as usize].has_function() => {
                return;
            }
            Expr::Builtin(Builtin::Sensor(it)) => unused.remove(program[it].as_str()),
            Expr::Builtin(Builtin::PickHood) => unused.remove("pick"),
            _ => false,
        };
    }
    choices.retain(|(name, _)| !unused.contains(name.as_str()));
}

/// The same for a first-order language, which `picks` if it reads the sensor `pick`.
pub fn choices_of_data<'a>(
    sensors: impl Iterator<Item = (&'a Name, Type)>,
    picks: bool,
    rng: &mut Rng,
) -> Vec<SensorChoices> {
    Maker { rng, literals: Vec::new(), sees_builtins: false, elements_left: 0 }
        .choices(sensors, picks)
}

/// A plain value of the type, as text.
pub(super) fn example(ty: &Type) -> String {
    deep(|| match ty {
        Type::Bool => "True".into(),
        Type::Str => "\"text\"".into(),
        Type::Pair(first, second) => format!("Pair({}, {})", example(first), example(second)),
        Type::List(element) => format!("Cons({}, Nil)", example(element)),
        Type::Function(params, result) => lambda(params.len(), &example(result)),
        _ => "1".into(),
    })
}

pub(super) fn lambda(arity: usize, body: &str) -> String {
    let params: Vec<String> = (1..=arity).map(|position| format!("x{position}")).collect();
    format!("({}) => {body}", params.join(", "))
}

/// A type variable stands for any type, so it is always read as `num`.
struct Maker<'a> {
    rng: &'a mut Rng,
    /// The program's own constants are where its comparisons flip.
    literals: Vec<&'a Literal>,
    /// No def hides a built-in from injected code.
    sees_builtins: bool,
    elements_left: usize,
}

impl Maker<'_> {
    fn choices<'a>(
        mut self,
        sensors: impl Iterator<Item = (&'a Name, Type)>,
        picks: bool,
    ) -> Vec<SensorChoices> {
        let mut choices: Vec<SensorChoices> =
            sensors.map(|(name, ty)| (name.clone(), self.readings(&ty))).collect();
        if picks {
            choices.push(("pick".into(), (0..6).map(|pick| Reading::Data(pick.into())).collect()));
        }
        choices
    }

    fn readings(&mut self, ty: &Type) -> Vec<Reading> {
        if *ty == Type::Bool {
            let falses = self.rng.between(1, 3);
            return (0..=falses).map(|index| Reading::Data(Datum::Bool(index == 0))).collect();
        }
        let reading = |maker: &mut Self| match ty {
            Type::Num | Type::Var(_) => Reading::Data(Datum::Num(maker.number())),
            _ => {
                maker.elements_left = 8;
                Reading::parse(&maker.text(ty), &Limits::default())
            }
        };
        (0..self.rng.between(2, 5)).map(|_| reading(self)).collect()
    }

    fn literal(&mut self) -> Option<&Literal> {
        self.literals.get(self.rng.below(self.literals.len())).copied()
    }

    fn number(&mut self) -> Num {
        let (small, nudge) =
            (self.rng.between(0, 12) as i64 - 2, Num::from(self.rng.between(0, 2) as i64 - 1));
        match (self.rng.below(10), self.literal()) {
            (0..4, Some(Literal::Num(own))) if own.is_finite() => own + &nudge,
            (4, _) => Num::ratio(small, 2),
            _ => small.into(),
        }
    }

    fn text(&mut self, ty: &Type) -> String {
        deep(|| match ty {
            Type::Bool => Literal::Bool(self.rng.chance(0.5)).to_string(),
            Type::Str => match self.literal() {
                Some(own @ Literal::Str(_)) => own.to_string(),
                _ => format!("\"{}\"", self.rng.pick(&["", "a", "ab", "b"])),
            },
            Type::Pair(first, second) => {
                format!("Pair({}, {})", self.text(first), self.text(second))
            }
            Type::List(element) if self.elements_left > 0 && self.rng.chance(0.7) => {
                self.elements_left -= 1;
                format!("Cons({}, {})", self.text(element), self.text(ty))
            }
            Type::List(_) => "Nil".into(),
            Type::Function(params, result) => lambda(params.len(), &self.body(params, result)),
            _ => Literal::Num(self.number()).to_string(),
        })
    }

    fn body(&mut self, params: &[Type], result: &Type) -> String {
        let position = self.rng.below(params.len());
        match result {
            _ if params.get(position) == Some(result) && self.rng.chance(0.5) => {
                format!("x{}", position + 1)
            }
            Type::Num if self.sees_builtins && self.rng.chance(0.6) => {
                self.rng.pick(&AGGREGATE_NUMBERS).to_string()
            }
            _ => self.text(result),
        }
    }
}
