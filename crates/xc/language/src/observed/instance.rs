//! The types of the expressions in one call of a polymorphic function.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_xc_syntax::{Expr, ExprId, FunId, Program, Role};
use semcheck_xc_types::{Form, Type, Types};

#[derive(Clone)]
pub(super) struct Instance<'a> {
    types: &'a Types,
    bound: FxHashMap<u32, Type>,
}

impl<'a> Instance<'a> {
    pub fn general(types: &'a Types) -> Instance<'a> {
        Instance { types, bound: FxHashMap::default() }
    }

    pub fn type_of(&self, expr: ExprId) -> Option<Type> {
        self.types.get(&expr).map(|ty| self.applied(ty))
    }

    /// That of the body of `fun`, when the expression `call` runs it. A closure that was made
    /// elsewhere may be of any instance.
    pub fn enter(&self, program: &Program, call: ExprId, fun: FunId) -> Instance<'a> {
        let (written, mut instance) = (&program[fun], Instance::general(self.types));
        if matches!(written.role, Role::Arm(_) | Role::Operand) && written.itself.is_none() {
            return self.clone();
        }
        // A built-in's own calls have the built-in's expression, whose type is not theirs.
        if let Expr::Call { function, .. } = program[call]
            && matches!(program[function], Expr::Def(it) | Expr::Fun(it) if it == fun)
            && let (Some(general), Some(actual)) =
                (self.types.get(&written.body), self.type_of(call))
        {
            instance.bind(general, &actual);
        }
        instance
    }

    fn applied(&self, ty: &Type) -> Type {
        match ty.form {
            Form::Var(var) => self.bound.get(&var).unwrap_or(ty).clone(),
            form => {
                Type { form, parts: deep(|| ty.parts.iter().map(|it| self.applied(it)).collect()) }
            }
        }
    }

    fn bind(&mut self, general: &Type, actual: &Type) {
        match general.form {
            Form::Var(var) => _ = self.bound.insert(var, actual.clone()),
            _ => {
                deep(|| general.parts.iter().zip(&*actual.parts).for_each(|(a, b)| self.bind(a, b)))
            }
        }
    }
}
