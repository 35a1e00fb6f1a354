//! The constructs and built-ins, by their names in `--without`.

use std::collections::BTreeSet;

use semcheck_inputs::Datum;
use semcheck_number::Num;
use semcheck_xc_syntax::{Builtin, Expr, Input, Program, Pure, Role};

const CONSTRUCTS: [&str; 15] = [
    "nbr",
    "old",
    "if",
    "val",
    "def",
    "recursion",
    "higher-order",
    "strings",
    "lists",
    "fractions",
    "non-finite",
    "huge-numbers",
    "undefined",
    "nvalue-results",
    "sensors",
];

/// What a case has only if `--with` names it.
const ADDITIONS: [&str; 5] = ["maths", "time", "random", "position", "deep"];

pub fn features() -> impl Iterator<Item = &'static str> {
    let builtins = Builtin::all().filter(|(name, builtin)| feature_of(*builtin) == *name);
    let builtins = builtins.map(|(name, _)| name).filter(|name| !ADDITIONS.contains(name));
    CONSTRUCTS.into_iter().chain(builtins).chain(ADDITIONS)
}

fn feature_of(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Pure(Pure::Maths(_)) => "maths",
        Builtin::Input(Input::Now | Input::Dt | Input::NbrLag) => "time",
        _ => Builtin::all().find(|(_, it)| *it == builtin).map_or("sensors", |(name, _)| name),
    }
}

pub fn features_of_number(number: &Num) -> Option<&'static str> {
    match number.to_f64().abs() {
        _ if !number.is_finite() => Some("non-finite"),
        _ if !number.is_whole() => Some("fractions"),
        magnitude => (magnitude > f64::from(1 << 24)).then_some("huge-numbers"),
    }
}

/// Those that show in the text of a program, and of the code that its sensors give.
pub fn features_of(program: &Program) -> BTreeSet<&'static str> {
    let is_predefined = |expr| program.is_predefined(expr);
    let mut found = BTreeSet::new();
    let mut named = BTreeSet::new();
    for (id, expr) in program.exprs().filter(|(id, _)| !is_predefined(*id)) {
        let is_written = program.sugar(id).is_none();
        match expr {
            Expr::Literal(Datum::Num(number)) => found.extend(features_of_number(number)),
            Expr::Literal(Datum::Str(_)) => found.extend(["strings"]),
            Expr::Literal(Datum::List(_)) => found.extend(["lists"]),
            Expr::Builtin(builtin) if program.term(id).as_name().is_some() => {
                found.insert(feature_of(*builtin));
                named.insert(id);
            }
            Expr::Def(def) => {
                let name = program[*def].term.binders().next().map(|it| it.name.as_str());
                let predefined = ["nbr", "old"].into_iter().find(|&it| Some(it) == name);
                found.extend(predefined.filter(|_| is_predefined(program[*def].body)));
                named.insert(id);
            }
            Expr::Fun(fun) => found.extend(match program[*fun].role {
                Role::Arm(_) => Some("if"),
                Role::Operand => None,
                _ => Some("higher-order"),
            }),
            Expr::Val { .. } if is_written => found.extend(["val"]),
            Expr::Call { function, args } => {
                let called = match program[*function] {
                    Expr::Builtin(Builtin::Fold | Builtin::Spawn) => args.first(),
                    Expr::Builtin(Builtin::Exchange | Builtin::OldNbr) => args.get(1),
                    Expr::Builtin(_) | Expr::Def(_) => None,
                    Expr::Var(var) if program.funs().iter().any(|it| it.itself == Some(var)) => {
                        None
                    }
                    _ => {
                        found.extend(is_written.then_some("higher-order"));
                        None
                    }
                };
                [function].into_iter().chain(called).for_each(|it| _ = named.remove(it));
            }
            _ => {}
        }
    }
    found.extend((!named.is_empty()).then_some("higher-order"));
    for fun in program.funs().iter().filter(|fun| !is_predefined(fun.body)) {
        found.extend(matches!(fun.role, Role::Def(_)).then_some("def"));
        found.extend(fun.itself.map(|_| "recursion"));
    }
    found
}
