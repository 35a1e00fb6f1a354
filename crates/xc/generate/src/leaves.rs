//! The smallest expressions of each type, and the operations that only one type has.

use crate::scope::{Generator, Ty};

/// Values that differ from device to device, or from round to round, or that have entries.
const NUMBERS: [(&str, &str); 24] = [
    ("", "0"),
    ("", "1"),
    ("", "1"),
    ("", "2"),
    ("", "5"),
    ("", "-3"),
    ("fractions", "0.5"),
    ("non-finite", "infinity"),
    ("uid", "uid()"),
    ("uid", "uid()"),
    ("uid", "uid()"),
    ("sensors", "sns-num()"),
    ("sensors", "sns-num()"),
    ("nbr-range", "senseDist"),
    ("nbr-range", "senseDist"),
    ("nbr-range", "nbr-range()"),
    ("nbr", "nbr(9, uid())"),
    ("nbr", "nbr(0, 1)"),
    ("nfold", "nfold(+, 1, 0)"),
    ("time", "now()"),
    ("time", "dt()"),
    ("time", "nbr-lag()"),
    ("random", "random()"),
    ("position", "fst(position())"),
];

const GUARDS: [(&str, &str); 9] = [
    ("", "True"),
    ("", "False"),
    ("sensors", "sns-bool()"),
    ("sensors", "sns-bool()"),
    ("sensors", "sns-bool()"),
    ("uid", "(uid() < 1)"),
    ("uid", "(uid() = 1)"),
    ("nbr", "nbr(False, True)"),
    ("nbr-range", "(senseDist < 2)"),
];

impl Generator<'_> {
    pub fn leaf(&mut self, ty: &Ty) -> String {
        let may_name = !matches!(ty, Ty::Function(..)) || self.allows("higher-order");
        if let Some((name, ())) = self.variable(|it| (it.ty == *ty && may_name).then_some(()))
            && (matches!(ty, Ty::Opaque(_)) || self.rng.chance(0.7))
        {
            return name;
        }
        match ty {
            Ty::Num => self.one_of(&NUMBERS).unwrap_or("0").into(),
            Ty::Bool => self.one_of(&GUARDS).unwrap_or("True").into(),
            Ty::Str => format!("\"{}\"", self.rng.pick(&["", "a", "ab", "b"])),
            Ty::List(_) if self.rng.chance(0.3) => "Nil".into(),
            _ => self.operation(ty, 0).unwrap_or_else(|| "Nil".into()),
        }
    }

    /// The name of a built-in of this type.
    pub fn builtin(&mut self, params: &[Ty], result: &Ty) -> Option<&'static str> {
        let names: &[&'static str] = match (params, result) {
            ([], Ty::Num) => &["uid", "nbr-range"],
            ([Ty::Num, Ty::Num], Ty::Num) => {
                &["+", "+", "+", "-", "-", "*", "min", "max", "updateDef"]
            }
            ([Ty::Num, Ty::Num], Ty::Bool) => &["<", "<=", ">", ">=", "=", "!="],
            ([Ty::Bool, Ty::Bool], Ty::Bool) => &["and", "or", "=", "!="],
            ([a, b], _) if a == result && b == result => {
                &["min", "max", "updateSelf", "updateDef", "nbr", "old"]
            }
            ([a, b], Ty::Pair(halves)) if [a, b] == halves.each_ref() => &["pair"],
            ([a], _) if a == result => &["self"],
            _ => &[],
        };
        self.one_of(&Vec::from_iter(names.iter().map(|&name| (name, name))))
    }

    /// A constructor or an operator whose result has this type.
    pub fn operation(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let [a, b] = self.shares(size.saturating_sub(2));
        Some(match (ty, self.rng.below(10)) {
            (Ty::Num, 0) if self.allows("maths") => {
                let name = *self
                    .rng
                    .pick(&["abs", "floor", "ceil", "sqrt", "exp", "log", "sin", "cos", "-"]);
                format!("{name}({})", self.expr(ty, a + b))
            }
            (Ty::Num, 1) => {
                let rare = [("/", "/"), ("maths", "mod"), ("maths", "pow"), ("maths", "atan2")];
                format!("{}({}, {})", self.one_of(&rare)?, self.expr(ty, a), self.expr(ty, b))
            }
            (Ty::Num, _) | (Ty::Bool, 0..7) => {
                let of = if *ty == Ty::Bool && self.rng.chance(0.3) { Ty::Bool } else { Ty::Num };
                let name = self.builtin(&[of.clone(), of.clone()], ty)?;
                format!("{name}({}, {})", self.expr(&of, a), self.expr(&of, b))
            }
            (Ty::Bool, 7) if self.allows("not") => format!("not({})", self.expr(ty, a + b)),
            (Ty::Bool, _) if self.allows("=") => {
                let of = self.some_type(1);
                format!("({} = {})", self.expr(&of, a), self.expr(&of, b))
            }
            (Ty::Pair(halves), _) => {
                format!("({}, {})", self.expr(&halves[0], a), self.expr(&halves[1], b))
            }
            (Ty::List(_), 0) if size > 3 && self.allows("undefined") => {
                format!("tail({})", self.expr(ty, a + b))
            }
            (Ty::List(element), _) => {
                let rest = if b < 2 { "Nil".into() } else { self.expr(ty, b) };
                format!("cons({}, {rest})", self.expr(element, a))
            }
            (Ty::Function(params, result), choice) => {
                let is_sensed = params.is_empty() && **result == Ty::Num && self.allows("sensors");
                match self.builtin(params, result) {
                    _ if choice == 0 && is_sensed => "sns-fun()".into(),
                    Some(name) if choice < 4 => format!("({name})"),
                    _ => self.lambda(params, |this| this.expr(result, size.saturating_sub(1))),
                }
            }
            _ => return None,
        })
    }

    pub fn lambda(&mut self, params: &[Ty], body: impl FnOnce(&mut Self) -> String) -> String {
        let (names, body) = self.binding(params, |this, _| body(this));
        match self.rng.below(8) {
            0 => format!("fun g({}) {{ {body} }}", names.join(", ")),
            _ => format!("(({}) => {body})", names.join(", ")),
        }
    }
}
