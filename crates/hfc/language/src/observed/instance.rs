//! The types of the expressions in one call of a polymorphic def.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_syntax::{Call, Expr, ExprId, Program, Role};
use semcheck_types::{Type, TypeVar};
use semcheck_values::Value;

#[derive(Clone, Default)]
pub(super) struct Instance<'a> {
    /// By `ExprId`, as far as they are known.
    types: &'a [Option<Type>],
    bound: FxHashMap<TypeVar, Type>,
}

impl<'a> Instance<'a> {
    /// The one in which `expr` has the type `actual`.
    pub fn with(types: &'a [Option<Type>], expr: ExprId, actual: Option<&Type>) -> Instance<'a> {
        let mut instance = Instance { types, bound: FxHashMap::default() };
        if let (Some(Some(general)), Some(actual)) = (types.get(expr.index()), actual) {
            instance.bind(general, actual);
        }
        instance
    }

    pub fn type_of(&self, expr: ExprId) -> Option<Type> {
        let value_of = &mut |var| self.bound.get(&var).cloned().unwrap_or(Type::Var(var));
        Some(self.types.get(expr.index())?.as_ref()?.substitute(value_of))
    }

    /// The body that `call`, at `expr`, enters, and its instance. A closure that was made elsewhere
    /// may be of any instance.
    pub fn enter(
        &self,
        program: &Program,
        (expr, call): (ExprId, &Call),
        function: &Value,
    ) -> Option<(ExprId, Instance<'a>)> {
        let body = match function {
            Value::Def(def) => program[*def].body,
            Value::Closure(closure) => {
                let lambda = &program[closure.lambda];
                if lambda.role != Role::Written || matches!(program[call.function], Expr::Lambda(_))
                {
                    return Some((lambda.body, self.clone()));
                }
                lambda.body
            }
            _ => return None,
        };
        Some((body, Instance::with(self.types, body, self.type_of(expr).as_ref())))
    }

    fn bind(&mut self, general: &Type, actual: &Type) {
        match general {
            Type::Var(var) => _ = self.bound.insert(*var, actual.clone()),
            _ => deep(|| general.parts().zip(actual.parts()).for_each(|(a, b)| self.bind(a, b))),
        }
    }
}
