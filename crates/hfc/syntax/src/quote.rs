//! From the resolved tree back to the surface, with `if` and `let` restored.

use semcheck_diagnostics::deep;

use crate::{
    Binder, Builtin, Definition, Expr, ExprId, LambdaId, Name, Program, Sugar, Surface, Term,
    TermKind, VarId,
};

/// Gives the term to put in place of a variable, or nothing to keep its name.
type Substitution<'a> = &'a mut dyn FnMut(VarId) -> Option<Term>;

impl Program {
    pub fn to_surface(&self) -> Surface {
        let mut quoter = Quoter { program: self, substitution: &mut |_| None };
        let defs = self.defs.iter().map(|def| Definition {
            name: Binder::new(def.name.clone()),
            params: quoter.binders(&def.params),
            body: quoter.term(def.body),
        });
        Surface { defs: defs.collect(), main: self.quote(self.main) }
    }

    pub fn quote(&self, expr: ExprId) -> Term {
        Quoter { program: self, substitution: &mut |_| None }.term(expr)
    }

    /// The source of a closure: its lambda, with terms for the captured values.
    pub fn quote_lambda(&self, lambda: LambdaId, substitution: Substitution<'_>) -> Term {
        Quoter { program: self, substitution }.lambda(lambda).into()
    }

    pub fn quote_builtin(&self, builtin: Builtin) -> Term {
        match builtin {
            Builtin::Lifted(pure, lift) => TermKind::Lifted(pure.name().into(), lift).into(),
            _ => Term::name(self.builtin_name(builtin)),
        }
    }
}

struct Quoter<'a, 'b> {
    program: &'a Program,
    substitution: Substitution<'b>,
}

impl Quoter<'_, '_> {
    /// A variable named like a function is renamed: it could capture a substituted mention of that function.
    fn name(&self, var: VarId) -> Name {
        let name = &self.program[var].name;
        let is_function = Builtin::named(name).is_some()
            || self.program.sensors.contains(name)
            || self.program.defs.iter().any(|def| def.name == *name);
        if !is_function {
            return name.clone();
        }
        let mut fresh = format!("v{}", var.0);
        while self.program.variables.iter().any(|other| other.name == fresh)
            || self.program.defs.iter().any(|def| def.name == fresh)
        {
            fresh.push('_');
        }
        fresh.into()
    }

    fn binder(&self, var: VarId) -> Binder {
        Binder::new(self.name(var))
    }

    fn binders(&self, vars: &[VarId]) -> Vec<Binder> {
        vars.iter().map(|&var| self.binder(var)).collect()
    }

    fn lambda(&mut self, lambda: LambdaId) -> TermKind {
        let lambda = &self.program[lambda];
        TermKind::Lambda { params: self.binders(&lambda.params), body: self.boxed(lambda.body) }
    }

    fn boxed(&mut self, expr: ExprId) -> Box<Term> {
        Box::new(self.term(expr))
    }

    fn term(&mut self, expr: ExprId) -> Term {
        let program = self.program;
        let kind = deep(|| match &program[expr] {
            Expr::Var(var) => (self.substitution)(*var)
                .map_or_else(|| TermKind::Name(self.name(*var)), |term| term.kind),
            Expr::Literal(literal) => TermKind::Literal(literal.clone()),
            Expr::Builtin(builtin) => program.quote_builtin(*builtin).kind,
            Expr::Def(def) => TermKind::Name(program[*def].name.clone()),
            Expr::Lambda(lambda) => self.lambda(*lambda),
            Expr::Call(call) => match call.sugar {
                Sugar::None | Sugar::Negation => TermKind::Call {
                    function: self.boxed(call.function),
                    args: call.args.iter().map(|&arg| self.term(arg)).collect(),
                },
                Sugar::If { guard, then, otherwise } => TermKind::If {
                    guard: self.boxed(guard),
                    then: self.boxed(then),
                    otherwise: self.boxed(otherwise),
                },
                Sugar::Let { var, value, body } => TermKind::Let {
                    var: self.binder(var),
                    value: self.boxed(value),
                    body: self.boxed(body),
                },
            },
            Expr::Nbr(body) => TermKind::Nbr(self.boxed(*body)),
            Expr::Rep(rep) => TermKind::Rep {
                init: self.boxed(rep.init),
                var: self.binder(rep.var),
                body: self.boxed(rep.body),
            },
            Expr::Share(share) => TermKind::Share {
                init: self.boxed(share.init),
                var: self.binder(share.var),
                body: self.boxed(share.body),
            },
        });
        Term { kind, span: program.span(expr) }
    }
}
