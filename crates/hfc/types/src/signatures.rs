//! The schemes of the built-ins, each instantiated with new variables.

use semcheck_syntax::{Builtin, ExprId, Hood, Lift, Pure};

use crate::Kind;
use crate::failure::{NOWHERE, Why};
use crate::store::{Form, Store, Ty};

/// The type of a sensor's readings: fixed by its name, or else one unknown for the whole program.
pub(crate) fn reading(store: &mut Store, name: &str) -> Ty {
    let mut make = Maker { store, at: NOWHERE };
    let ty = match name {
        "sns-num" | "sns-temp" | "sns-range" => make.num(),
        "sns-bool" | "sns-injection-point" => make.bool(),
        "sns-fun" | "sns-injected-fun" => {
            let result = make.num();
            make.function(&[result])
        }
        _ => store.fresh(Kind::LocalReturn, Why::Sensor.at(NOWHERE)),
    };
    if store.form(ty) == Form::Var {
        store.pin(ty, Why::Sensor.at(NOWHERE));
    }
    ty
}

/// Nothing for `map-hood` without the `arity` of a call.
pub(crate) fn instance(
    store: &mut Store,
    builtin: Builtin,
    arity: Option<usize>,
    readings: &[Ty],
    at: ExprId,
) -> Option<Ty> {
    let mut make = Maker { store, at };
    Some(match builtin {
        Builtin::Pure(pure) => {
            let parts = make.pure(pure, Kind::Any);
            make.function(&parts[..=pure.arity()])
        }
        Builtin::Lifted(pure, lift) => make.lifted(pure, lift),
        Builtin::Hood(hood, _) => make.summary(Some(hood)),
        Builtin::PickHood | Builtin::LocalHood => make.summary(None),
        Builtin::MapHood => make.map_hood(arity?.saturating_sub(1)),
        Builtin::FoldHood => {
            let entry = make.s();
            let parts = [make.function(&[entry; 3]), make.field(entry), entry];
            make.function(&parts)
        }
        Builtin::Uid | Builtin::Now | Builtin::Dt | Builtin::Random => {
            let number = make.num();
            make.function(&[number])
        }
        Builtin::Position => {
            let coordinate = make.num();
            let point = make.store.make(Form::Pair, &[coordinate; 2], at);
            make.function(&[point])
        }
        Builtin::NbrRange | Builtin::NbrLag => {
            let range = make.num();
            let ranges = make.field(range);
            make.function(&[ranges])
        }
        Builtin::Sensor(sensor) => make.function(&[readings[sensor.0 as usize]]),
    })
}

struct Maker<'a> {
    store: &'a mut Store,
    at: ExprId,
}

impl Maker<'_> {
    /// The parameters and then the result, padded to four. `compared` is the kind of what `=` takes.
    fn pure(&mut self, pure: Pure, compared: Kind) -> [Ty; 4] {
        use Pure::*;
        match pure {
            Add | Subtract | Multiply | Divide => [self.num(); 4],
            Abs | Floor | Ceil | Mod | Sqrt | Exp | Log | Sin | Cos | Pow | Atan2 => {
                [self.num(); 4]
            }
            And | Or | Not => [self.bool(); 4],
            Min | Max => [self.s(); 4],
            Less | LessOrEqual | Greater | GreaterOrEqual => {
                let number = self.num();
                padded([number, number, self.bool()])
            }
            Equal | NotEqual => {
                let operand = self.store.fresh(compared, Why::Builtin.at(self.at));
                padded([operand, operand, self.bool()])
            }
            Mux => {
                let chosen = self.s();
                [self.bool(), chosen, chosen, chosen]
            }
            Pair | Fst | Snd => {
                let (first, second) = (self.s(), self.s());
                let pair = self.store.make(Form::Pair, &[first, second], self.at);
                match pure {
                    Fst => padded([pair, first]),
                    Snd => padded([pair, second]),
                    _ => padded([first, second, pair]),
                }
            }
            Cons | Head | Tail => {
                let element = self.s();
                let list = self.list(element);
                match pure {
                    Head => padded([list, element]),
                    Tail => padded([list, list]),
                    _ => padded([element, list, list]),
                }
            }
        }
    }

    /// Notation 5: the marked parameters and the result become fields.
    fn lifted(&mut self, pure: Pure, lift: Lift) -> Ty {
        let mut parts = self.pure(pure, Kind::LocalReturn);
        for (part, is_field) in parts.iter_mut().zip(lift.marks().chain([true])) {
            if is_field {
                *part = self.field(*part);
            }
        }
        self.function(&parts[..=pure.arity()])
    }

    fn summary(&mut self, hood: Option<Hood>) -> Ty {
        let entry = match hood {
            Some(Hood::Sum) => self.num(),
            Some(Hood::Any | Hood::All) => self.bool(),
            Some(Hood::Min | Hood::Max) | None => self.s(),
        };
        let field = self.field(entry);
        self.function(&[field, entry])
    }

    fn map_hood(&mut self, fields: usize) -> Ty {
        let entries: Vec<Ty> = (0..=fields).map(|_| self.s()).collect();
        let mut parts = vec![self.function(&entries)];
        parts.extend(entries.into_iter().map(|entry| self.field(entry)));
        self.function(&parts)
    }

    fn s(&mut self) -> Ty {
        self.store.fresh(Kind::LocalReturn, Why::Builtin.at(self.at))
    }

    fn num(&mut self) -> Ty {
        self.store.make(Form::Num, &[], self.at)
    }

    fn bool(&mut self) -> Ty {
        self.store.make(Form::Bool, &[], self.at)
    }

    fn list(&mut self, element: Ty) -> Ty {
        self.store.make(Form::List, &[element], self.at)
    }

    fn field(&mut self, entry: Ty) -> Ty {
        self.store.make(Form::Field, &[entry], self.at)
    }

    fn function(&mut self, params_and_result: &[Ty]) -> Ty {
        self.store.make(Form::Function, params_and_result, self.at)
    }
}

fn padded<const N: usize>(parts: [Ty; N]) -> [Ty; 4] {
    std::array::from_fn(|index| parts[index.min(N - 1)])
}
