//! S₀: the infinite set of types of each constructor and built-in, presented as a pattern.

use semcheck_syntax::{Builtin, Hood, Literal, Pure};
use semcheck_types::Type::{self, Bool, Num, Str};
use semcheck_types::{Kind, TypeVar};

fn s(id: u32) -> Type {
    Type::Var(TypeVar { id, kind: Kind::LocalReturn })
}

pub(crate) fn of_literal(literal: &Literal) -> Type {
    match literal {
        Literal::Num(_) => Num,
        Literal::Bool(_) => Bool,
        Literal::Str(_) => Str,
        Literal::Nil => Type::list(s(0)),
    }
}

/// The types that a sensor's readings may have. A program must choose one.
pub(crate) fn of_readings(sensor: &str) -> Type {
    match sensor {
        "sns-num" | "sns-temp" | "sns-range" => Num,
        "sns-bool" | "sns-injection-point" => Bool,
        "sns-fun" | "sns-injected-fun" => Type::function([], Num),
        _ => s(0),
    }
}

/// `args` is the number of arguments, if the built-in is called by name. If not, `map-hood` has no type.
pub(crate) fn of_builtin(builtin: Builtin, args: Option<usize>) -> Option<Type> {
    let summary = |entry: Type| (vec![Type::field(entry.clone())], entry);
    let (params, result) = match builtin {
        Builtin::Pure(pure) => of_pure(pure, Type::Var(TypeVar { id: 0, kind: Kind::Any })),
        Builtin::Lifted(pure, lift) => {
            let (params, result) = of_pure(pure, s(0));
            let lifted = |(param, is_field)| if is_field { Type::field(param) } else { param };
            (params.into_iter().zip(lift.marks()).map(lifted).collect(), Type::field(result))
        }
        Builtin::Hood(Hood::Sum, _) => summary(Num),
        Builtin::Hood(Hood::Any | Hood::All, _) => summary(Bool),
        Builtin::Hood(Hood::Min | Hood::Max, _) | Builtin::PickHood | Builtin::LocalHood => {
            summary(s(0))
        }
        Builtin::MapHood => {
            let entries = (1..args? as u32).map(s);
            let function = Type::function(entries.clone(), s(0));
            ([function].into_iter().chain(entries.map(Type::field)).collect(), Type::field(s(0)))
        }
        Builtin::FoldHood => (vec![Type::function([s(0), s(0)], s(0)), Type::field(s(0))], s(0)),
        Builtin::Uid | Builtin::Now | Builtin::Dt | Builtin::Random => (vec![], Num),
        Builtin::Position => (vec![], Type::pair(Num, Num)),
        Builtin::NbrRange | Builtin::NbrLag => (vec![], Type::field(Num)),
        Builtin::Sensor(_) => (vec![], s(0)),
    };
    Some(Type::function(params, result))
}

fn of_pure(pure: Pure, compared: Type) -> (Vec<Type>, Type) {
    let (pair, list) = (|| Type::pair(s(0), s(1)), || Type::list(s(0)));
    match pure {
        Pure::Add | Pure::Subtract | Pure::Multiply | Pure::Divide => (vec![Num, Num], Num),
        Pure::Mod | Pure::Pow | Pure::Atan2 => (vec![Num, Num], Num),
        Pure::Abs | Pure::Floor | Pure::Ceil => (vec![Num], Num),
        Pure::Sqrt | Pure::Exp | Pure::Log | Pure::Sin | Pure::Cos => (vec![Num], Num),
        Pure::Less | Pure::LessOrEqual | Pure::Greater | Pure::GreaterOrEqual => {
            (vec![Num, Num], Bool)
        }
        Pure::Equal | Pure::NotEqual => (vec![compared.clone(), compared], Bool),
        Pure::And | Pure::Or => (vec![Bool, Bool], Bool),
        Pure::Not => (vec![Bool], Bool),
        Pure::Min | Pure::Max => (vec![s(0), s(0)], s(0)),
        Pure::Mux => (vec![Bool, s(0), s(0)], s(0)),
        Pure::Pair => (vec![s(0), s(1)], pair()),
        Pure::Fst => (vec![pair()], s(0)),
        Pure::Snd => (vec![pair()], s(1)),
        Pure::Cons => (vec![s(0), list()], list()),
        Pure::Head => (vec![list()], s(0)),
        Pure::Tail => (vec![list()], list()),
    }
}
