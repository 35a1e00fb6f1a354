//! The types of values: for readings, and for Theorem 6.1.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Limits, deep};
use semcheck_syntax::Program;
use semcheck_values::{Closure, Value};

use crate::failure::{NOWHERE, Site, Typed, Why};
use crate::inference::Inference;
use crate::store::{Form, Ty};
use crate::{Kind, System, Type};

/// Whether `value`, made by `program`, has some instance of `ty`.
///
/// A closure is typed with its captured values in place of its free variables, by the rules of
/// `mono`, which every system refines. A type too large to work out refutes nothing.
pub fn has_type(value: &Value, ty: &Type, program: &Program) -> bool {
    has_plain_type(value, ty).unwrap_or_else(|| {
        let mut inference = Inference::new(program, System::Mono.premises(), &Limits::default());
        let expected = inference.store.import(ty, &mut FxHashMap::default());
        let defs = program.defs().iter().try_for_each(|def| inference.t_function(def));
        defs.and_then(|()| inference.value(value, expected)).err().is_none_or(|no| no.is_limit())
    })
}

/// The answer, where neither a function nor a type variable calls for inference.
fn has_plain_type(value: &Value, ty: &Type) -> Option<bool> {
    let both = |(a, a_type), (b, b_type)| {
        deep(|| Some(has_plain_type(a, a_type)? && has_plain_type(b, b_type)?))
    };
    match (value, ty) {
        (_, Type::Var(_) | Type::Function(..)) => None,
        (Value::Num(_), Type::Num) | (Value::Bool(_), Type::Bool) => Some(true),
        (Value::Str(_), Type::Str) | (Value::Nil, Type::List(_)) => Some(true),
        (Value::Pair(cell), Type::Pair(first, second)) => {
            both((&cell.first, &**first), (&cell.second, &**second))
        }
        (Value::Cons(cell), Type::List(element)) => {
            both((&cell.first, &**element), (&cell.second, ty))
        }
        (Value::Field(field), Type::Field(entry)) => {
            field.values().try_fold(true, |all, value| Some(all && has_plain_type(value, entry)?))
        }
        _ => Some(false),
    }
}

impl Inference<'_> {
    /// The premise that `value` has the type `expected`.
    pub fn value(&mut self, value: &Value, expected: Ty) -> Typed<()> {
        let found = match value {
            Value::Num(_) => return self.data(Form::Num, expected, []),
            Value::Bool(_) => return self.data(Form::Bool, expected, []),
            Value::Str(_) => return self.data(Form::Str, expected, []),
            Value::Pair(cell) => {
                return self.data(Form::Pair, expected, [Some(&cell.first), Some(&cell.second)]);
            }
            Value::Nil => return self.data(Form::List, expected, [None]),
            Value::Cons(cell) => {
                self.data(Form::List, expected, [Some(&cell.first)])?;
                return deep(|| self.value(&cell.second, expected));
            }
            Value::Field(field) => {
                let mut entries = std::iter::once(None).chain(field.values().map(Some));
                return entries.try_for_each(|entry| self.data(Form::Field, expected, [entry]));
            }
            Value::Builtin(builtin) => {
                let arity = self.store.slots(expected).len().saturating_sub(1);
                self.builtin(*builtin, Some(arity), NOWHERE)?
            }
            Value::Def(def) => self.def(*def, NOWHERE)?,
            Value::Closure(closure) => deep(|| self.closure(closure))?,
        };
        self.equal("T-DAT", Site::Reading, expected, (NOWHERE, found))
    }

    /// `expected` has this form, and each value that is given has the type of its part.
    fn data<const N: usize>(
        &mut self,
        form: Form,
        expected: Ty,
        parts: [Option<&Value>; N],
    ) -> Typed<()> {
        if self.store.form(expected) != form {
            let unknown =
                parts.map(|_| self.store.fresh(Kind::LocalReturn, Why::Builtin.at(NOWHERE)));
            let found = self.store.make(form, &unknown, NOWHERE);
            self.equal("T-DAT", Site::Reading, expected, (NOWHERE, found))?;
        }
        self.store.slots(expected).zip(parts).try_for_each(|(slot, part)| {
            part.map_or(Ok(()), |part| deep(|| self.value(part, self.store.part(slot))))
        })
    }

    fn closure(&mut self, closure: &Closure) -> Typed<Ty> {
        let lambda = &self.program[closure.lambda];
        let types: Vec<Ty> = closure.captured.iter().map(|_| self.store.any(NOWHERE)).collect();
        closure.captured.iter().zip(&types).try_for_each(|(value, &ty)| self.value(value, ty))?;
        for (var, ty) in lambda.free.iter().zip(types) {
            self.variables[var.index()] = ty;
        }
        self.t_a_fun(lambda, NOWHERE)
    }
}
