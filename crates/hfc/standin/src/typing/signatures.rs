//! The types of the built-ins.

use semcheck_syntax::{Builtin, Hood, Pure};

use super::Checker;
use super::unify::{Checked, Form, Kind, Refusal, Type};
use crate::Mutant::*;

impl Checker<'_> {
    /// `arity` is that of the call, if the built-in is called by name.
    pub(super) fn builtin(&mut self, builtin: Builtin, arity: Option<usize>) -> Checked {
        let s = self.types.unknown(Kind::S);
        let (params, result) = match builtin {
            Builtin::Pure(operation) => self.pure(operation),
            Builtin::Lifted(operation, lift) => {
                let (mut params, result) = self.pure(operation);
                for (param, is_field) in params.iter_mut().zip(lift.marks()) {
                    self.types.demand(*param, Kind::S)?;
                    *param = if is_field { self.field(*param) } else { *param };
                }
                (params, self.field(result))
            }
            Builtin::Hood(Hood::Min | Hood::Max, _) | Builtin::PickHood | Builtin::LocalHood => {
                (vec![self.field(s)], s)
            }
            Builtin::Hood(Hood::Sum, _) => (vec![self.field(self.num)], self.num),
            Builtin::Hood(Hood::Any | Hood::All, _) => (vec![self.field(self.bool)], self.bool),
            Builtin::MapHood => {
                let fields = arity.and_then(|arity| arity.checked_sub(1));
                let entries: Vec<Type> = (0..fields.ok_or(Refusal::IllTyped)?)
                    .map(|_| self.types.unknown(Kind::S))
                    .collect();
                let mut params = vec![self.types.function(&entries, s)];
                params.extend(entries.into_iter().map(|entry| self.field(entry)));
                (params, self.field(s))
            }
            Builtin::FoldHood => (vec![self.types.function(&[s, s], s), self.field(s)], s),
            Builtin::Uid | Builtin::Now | Builtin::Dt | Builtin::Random => (Vec::new(), self.num),
            Builtin::Position => (Vec::new(), self.types.build(Form::Pair, &[self.num; 2])),
            Builtin::NbrRange | Builtin::NbrLag => (Vec::new(), self.field(self.num)),
            Builtin::Sensor(sensor) => (Vec::new(), self.sensors[sensor.0 as usize]),
        };
        Ok(self.types.function(&params, result))
    }

    fn pure(&mut self, operation: Pure) -> (Vec<Type>, Type) {
        use Pure::*;
        let (num, bool) = (self.num, self.bool);
        let [a, b, any, local] =
            [Kind::S, Kind::S, Kind::T, Kind::L].map(|kind| self.types.unknown(kind));
        let pair = self.types.build(Form::Pair, &[a, b]);
        let list = self.types.build(Form::List, &[a]);
        match operation {
            Add | Subtract | Multiply | Divide | Mod | Pow | Atan2 => (vec![num, num], num),
            Abs | Floor | Ceil | Sqrt | Exp | Log | Sin | Cos => (vec![num], num),
            Less | LessOrEqual | Greater | GreaterOrEqual => (vec![num, num], bool),
            Equal | NotEqual => (vec![any, any], bool),
            And | Or => (vec![bool, bool], bool),
            Not => (vec![bool], bool),
            Min | Max => (vec![a, a], a),
            Mux if self.has(MuxTakesAnyLocal) => (vec![bool, local, local], local),
            Mux => (vec![bool, a, a], a),
            Pair => (vec![a, b], pair),
            Fst => (vec![pair], a),
            Snd => (vec![pair], b),
            Cons => (vec![a, list], list),
            Head => (vec![list], a),
            Tail => (vec![list], list),
        }
    }

    pub(super) fn reading(&mut self, sensor: &str) -> Type {
        match sensor {
            "sns-num" | "sns-temp" | "sns-range" => self.num,
            "sns-bool" | "sns-injection-point" => self.bool,
            "sns-fun" | "sns-injected-fun" => self.types.function(&[], self.num),
            _ => self.types.unknown(Kind::S),
        }
    }
}
