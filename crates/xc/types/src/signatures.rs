//! The types of the built-ins, and of data.

use semcheck_diagnostics::deep;
use semcheck_inputs::Datum;
use semcheck_unify::Ty;
use semcheck_xc_syntax::{Builtin, Input, Maths, Pure, SensorId};

use crate::rules::Inference;
use crate::ty::{Form, Pin};

impl Inference<'_> {
    pub fn make(&mut self, form: Form, parts: &[Ty]) -> Ty {
        self.graph.make(form, parts, ())
    }

    pub fn fresh(&mut self) -> Ty {
        self.graph.any(())
    }

    /// A new instance of the built-in's scheme.
    pub fn signature(&mut self, builtin: Builtin) -> Ty {
        let [num, bool] = [Form::Num, Form::Bool].map(|form| self.make(form, &[]));
        let [a, b] = [self.fresh(), self.fresh()];
        let parts = match builtin {
            Builtin::Pure(pure) => self.of_pure(pure, [num, bool, a, b]),
            Builtin::Input(Input::Sensor(sensor)) => vec![self.sensors[sensor.0 as usize]],
            Builtin::Input(Input::Position) => vec![self.make(Form::Pair, &[num, num])],
            Builtin::Input(_) => vec![num],
            Builtin::Exchange | Builtin::OldNbr => {
                let pair = self.make(Form::Pair, &[b, a]);
                let update = &[a, a, pair][usize::from(builtin == Builtin::Exchange)..];
                vec![a, self.make(Form::Function, update), b]
            }
            Builtin::Fold => vec![self.make(Form::Function, &[a, b, a]), b, a, a],
            Builtin::Own => vec![a, a],
            Builtin::UpdateSelf | Builtin::UpdateDef => vec![a, a, a],
            Builtin::Spawn => {
                let [result, item] =
                    [[b, bool], [a, b]].map(|halves| self.make(Form::Pair, &halves));
                let [keys, items] = [a, item].map(|element| self.make(Form::List, &[element]));
                vec![self.make(Form::Function, &[a, result]), keys, items]
            }
        };
        self.make(Form::Function, &parts)
    }

    /// The parameters, and then the result.
    fn of_pure(&mut self, pure: Pure, [num, bool, a, b]: [Ty; 4]) -> Vec<Ty> {
        use Pure::*;
        match pure {
            Add | Subtract | Multiply | Divide => vec![num; 3],
            Maths(self::Maths::Mod | self::Maths::Pow | self::Maths::Atan2) => vec![num; 3],
            Maths(_) => vec![num; 2],
            Less | AtMost | Greater | AtLeast => vec![num, num, bool],
            Equal | Unequal => vec![a, a, bool],
            And | Or => vec![bool; 3],
            Not => vec![bool; 2],
            Min | Max => vec![a; 3],
            Mux => vec![bool, a, a, a],
            Pair | Fst | Snd => match (pure, self.make(Form::Pair, &[a, b])) {
                (Fst, pair) => vec![pair, a],
                (Snd, pair) => vec![pair, b],
                (_, pair) => vec![a, b, pair],
            },
            Cons | Head | Tail => match (pure, self.make(Form::List, &[a])) {
                (Head, list) => vec![list, a],
                (Tail, list) => vec![list, list],
                (_, list) => vec![a, list, list],
            },
        }
    }

    pub fn type_of_observer(&mut self, name: &str) -> Ty {
        let [num, bool] = [Form::Num, Form::Bool].map(|form| self.make(form, &[]));
        let parts = match name {
            "net-sum" => [num; 2],
            "net-any" | "net-all" => [bool; 2],
            "net-distance" | "net-hops" => [bool, num],
            _ => [self.fresh(); 2],
        };
        self.make(Form::Function, &parts)
    }

    /// Of its readings. Any but the standard sensors has one type for the whole program, to be inferred.
    pub fn type_of_sensor(&mut self, sensor: SensorId) -> Ty {
        let ty = match self.program[sensor].as_str() {
            "sns-num" | "sns-temp" | "sns-range" => self.make(Form::Num, &[]),
            "sns-bool" | "sns-injection-point" => self.make(Form::Bool, &[]),
            "sns-fun" | "sns-injected-fun" => {
                let result = self.make(Form::Num, &[]);
                self.make(Form::Function, &[result])
            }
            _ => self.fresh(),
        };
        self.graph.pin(ty, Pin::Sensor(sensor));
        ty
    }

    /// The elements of a list may differ in type, so it adds the equations that they must meet.
    pub fn type_of_datum(&mut self, datum: &Datum, equations: &mut Vec<(Ty, Ty)>) -> Ty {
        match datum {
            Datum::Num(_) => self.make(Form::Num, &[]),
            Datum::Bool(_) => self.make(Form::Bool, &[]),
            Datum::Str(_) => self.make(Form::Str, &[]),
            Datum::Pair(halves) => {
                let halves = halves.each_ref().map(|it| deep(|| self.type_of_datum(it, equations)));
                self.make(Form::Pair, &halves)
            }
            Datum::List(items) => {
                let element = self.fresh();
                for item in items.iter() {
                    let found = deep(|| self.type_of_datum(item, equations));
                    equations.push((element, found));
                }
                self.make(Form::List, &[element])
            }
        }
    }
}
