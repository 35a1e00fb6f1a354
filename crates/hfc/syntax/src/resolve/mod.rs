//! From the surface tree to the calculus: binds names, and expands `if` and `let`.

mod errors;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Limits, Span, deep};

use crate::program::Owner;
use crate::{
    Binder, Builtin, Call, Def, DefId, Definition, Expr, ExprId, Lambda, LambdaId, Lift, Literal,
    Loop, Name, Program, Pure, Role, SensorId, Sugar, Surface, Tag, Term, TermKind, VarId,
    Variable, imports, parse, tags,
};

type Resolved<T> = Result<T, Diagnostic>;

impl Program {
    /// Parses and resolves.
    pub fn from_text(text: &str, limits: &Limits) -> Resolved<Program> {
        Program::resolve(&parse(text, limits)?, limits)
    }

    pub fn resolve(surface: &Surface, limits: &Limits) -> Resolved<Program> {
        let mut program = Program {
            main: ExprId(0),
            exprs: Vec::with_capacity(64),
            spans: Vec::with_capacity(64),
            lambdas: Vec::new(),
            variables: Vec::new(),
            defs: Vec::new(),
            sensors: Vec::new(),
            tags: tags::TagTable::default(),
            library: None,
            aliases: Default::default(),
        };
        let mut resolver = Resolver::new(&mut program, &surface.defs);
        surface.defs.iter().try_for_each(|def| resolver.definition(def))?;
        program.main = resolver.term(&surface.main)?;
        tags::assign(&mut program, 0, limits).map_err(|over| over.diagnostic())?;
        Ok(program)
    }

    /// Adds a closed term that arrives through a sensor. Its names mean what they do in the main file,
    /// or else any def of that name, and its lambdas share tags with the program's.
    pub fn inject(&mut self, term: &Term, limits: &Limits) -> Resolved<ExprId> {
        let renamed = (!self.aliases.is_empty()).then(|| self.in_one_text(term)).transpose()?;
        let term = renamed.as_ref().unwrap_or(term);
        let (exprs, lambdas, variables, sensors) =
            (self.exprs.len(), self.lambdas.len(), self.variables.len(), self.sensors.len());
        let defs = self.defs.len();
        let injected = self
            .add_from_library(term)
            .and_then(|()| Resolver::new(self, &[]).term(term))
            .and_then(|expr| {
                tags::assign(self, lambdas, limits).map_err(|over| over.diagnostic())?;
                Ok(expr)
            });
        if injected.is_err() {
            self.exprs.truncate(exprs);
            self.spans.truncate(exprs);
            self.lambdas.truncate(lambdas);
            self.variables.truncate(variables);
            self.sensors.truncate(sensors);
            self.defs.truncate(defs);
        }
        injected
    }

    /// Adds the defs of the standard library that `term` needs and the program did not.
    fn add_from_library(&mut self, term: &Term) -> Resolved<()> {
        let Some(library) = self.library.clone() else { return Ok(()) };
        let mut resolver = Resolver::new(self, &[]);
        // The program's own defs must not hide built-ins from the library.
        resolver.scope.retain(|name, _| library.iter().any(|def| def.name.name == *name));
        let mut needed = imports::used_by([term].into_iter(), &library);
        needed.retain(|def| !resolver.scope.contains_key(&def.name.name));
        needed.iter().try_for_each(|def| resolver.definition(def))
    }
}

/// What a name in scope stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Var(VarId),
    Def(DefId),
    Sensor(SensorId),
}

struct Resolver<'a> {
    program: &'a mut Program,
    scope: FxHashMap<Name, Meaning>,
    /// All of them, to explain a use that comes too early.
    definitions: &'a [Definition],
}

impl<'a> Resolver<'a> {
    fn new(program: &'a mut Program, definitions: &'a [Definition]) -> Resolver<'a> {
        let sensors = (0..)
            .zip(&program.sensors)
            .map(|(id, name)| (name.clone(), Meaning::Sensor(SensorId(id))));
        let defs =
            (0..).zip(&program.defs).map(|(id, def)| (def.name.clone(), Meaning::Def(DefId(id))));
        let scope = sensors.chain(defs).collect();
        Resolver { program, scope, definitions }
    }

    fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        self.program.exprs.push(expr);
        self.program.spans.push(span);
        ExprId(self.program.exprs.len() as u32 - 1)
    }

    fn definition(&mut self, Definition { name, params, body }: &Definition) -> Resolved<()> {
        let id = DefId(self.program.defs.len() as u32);
        if let Some(Meaning::Def(earlier)) = self.scope.insert(name.name.clone(), Meaning::Def(id))
        {
            return Err(errors::duplicate_def(name, self.program[earlier].span));
        }
        let (params, body) = self.binding(params, Owner::Def(id), |this| this.term(body))?;
        self.program.defs.push(Def { name: name.name.clone(), params, body, span: name.span });
        Ok(())
    }

    /// Resolves `body` with `binders` in scope.
    fn binding(
        &mut self,
        binders: &[Binder],
        owner: Owner,
        body: impl FnOnce(&mut Self) -> Resolved<ExprId>,
    ) -> Resolved<(Vec<VarId>, ExprId)> {
        let (mut vars, mut shadowed) = (Vec::with_capacity(binders.len()), Vec::new());
        for (position, binder @ Binder { name, span }) in (0..).zip(binders) {
            let var = VarId(self.program.variables.len() as u32);
            self.program.variables.push(Variable {
                name: name.clone(),
                span: *span,
                owner,
                position,
            });
            vars.push(var);
            match self.scope.insert(name.clone(), Meaning::Var(var)) {
                Some(Meaning::Var(twin)) if self.program[twin].owner == owner => {
                    return Err(errors::duplicate_parameter(binder, self.program[twin].span));
                }
                Some(outer) => shadowed.push((name.clone(), outer)),
                None => {}
            }
        }
        let body = body(self)?;
        for binder in binders {
            self.scope.remove(&binder.name);
        }
        self.scope.extend(shadowed);
        Ok((vars, body))
    }

    fn lambda(
        &mut self,
        params: &[Binder],
        role: Role,
        span: Span,
        body: impl FnOnce(&mut Self) -> Resolved<ExprId>,
    ) -> Resolved<LambdaId> {
        // The id is taken first, so that outer lambdas come before inner ones.
        let id = LambdaId(self.program.lambdas.len() as u32);
        let blank = Lambda {
            params: Vec::new(),
            body: ExprId(0),
            free: Vec::new(),
            tag: Tag(0),
            role,
            span,
            nodes: 0,
        };
        self.program.lambdas.push(blank);
        let first = self.program.exprs.len();
        let (params, body) = self.binding(params, Owner::Lambda(id), body)?;
        let lambda = &mut self.program.lambdas[id.index()];
        (lambda.params, lambda.body, lambda.nodes) = (params, body, body.index() + 1 - first);
        Ok(id)
    }

    fn term(&mut self, term: &Term) -> Resolved<ExprId> {
        let span = term.span;
        let expr = deep(|| {
            Ok(match &term.kind {
                TermKind::Name(name) => self.name(name, span)?,
                TermKind::Lifted(name, lift) => self.lifted(name, *lift, span)?,
                TermKind::Literal(literal) => Expr::Literal(literal.clone()),
                TermKind::Lambda { params, body } => {
                    Expr::Lambda(self.lambda(params, Role::Written, span, |this| this.term(body))?)
                }
                TermKind::Negation(operand) => self.expand_negation(operand, span)?,
                TermKind::Call { function, args }
                    if let (TermKind::Name(name), [operand]) =
                        (&function.kind, args.as_slice())
                        && name == "-"
                        && !self.scope.contains_key(name) =>
                {
                    self.expand_negation(operand, span)?
                }
                TermKind::Call { function, args } => {
                    let function = self.term(function)?;
                    let args = args.iter().map(|arg| self.term(arg)).collect::<Resolved<_>>()?;
                    Expr::Call(Call { function, args, sugar: Sugar::None })
                }
                TermKind::Nbr(body) => Expr::Nbr(self.term(body)?),
                TermKind::Rep { init, var, body } => Expr::Rep(self.repeat(init, var, body)?),
                TermKind::Share { init, var, body } => Expr::Share(self.repeat(init, var, body)?),
                TermKind::If { guard, then, otherwise } => {
                    self.expand_if(guard, then, otherwise, span)?
                }
                TermKind::Let { var, value, body } => self.expand_let(var, value, body, span)?,
            })
        })?;
        Ok(self.add(expr, span))
    }

    fn name(&mut self, name: &Name, span: Span) -> Resolved<Expr> {
        Ok(match (self.scope.get(name), Builtin::named(name)) {
            (Some(Meaning::Var(var)), _) => Expr::Var(*var),
            (Some(Meaning::Def(def)), _) => Expr::Def(*def),
            (Some(Meaning::Sensor(sensor)), _) => Expr::Builtin(Builtin::Sensor(*sensor)),
            (None, Some(builtin)) => Expr::Builtin(builtin),
            (None, None) if name.starts_with("sns-") => {
                let sensor = SensorId(self.program.sensors.len() as u32);
                self.program.sensors.push(name.clone());
                self.scope.insert(name.clone(), Meaning::Sensor(sensor));
                Expr::Builtin(Builtin::Sensor(sensor))
            }
            (None, None) => {
                return Err(errors::unbound(name, span, self.scope.keys(), self.definitions));
            }
        })
    }

    fn lifted(&mut self, name: &Name, lift: Lift, span: Span) -> Resolved<Expr> {
        match self.name(name, span)? {
            Expr::Builtin(Builtin::Pure(pure))
                if pure.arity() == lift.arity() && lift.marks().any(|is_field| is_field) =>
            {
                Ok(Expr::Builtin(Builtin::Lifted(pure, lift)))
            }
            Expr::Builtin(Builtin::Pure(pure)) => Err(errors::wrong_marks(pure, lift, span)),
            _ => Err(errors::not_liftable(name, span)),
        }
    }

    fn repeat(&mut self, init: &Term, var: &Binder, body: &Term) -> Resolved<Loop> {
        let init = self.term(init)?;
        let (var, body) =
            self.one_parameter(var, Role::Update, body).map(|(_, var, body)| (var, body))?;
        Ok(Loop { init, var, body })
    }

    fn one_parameter(
        &mut self,
        var: &Binder,
        role: Role,
        body: &Term,
    ) -> Resolved<(LambdaId, VarId, ExprId)> {
        let id = self.lambda(std::slice::from_ref(var), role, var.span.to(body.span), |this| {
            this.term(body)
        })?;
        Ok((id, self.program[id].params[0], self.program[id].body))
    }

    /// [S-NEGATE] `-e` is `0 - e`.
    fn expand_negation(&mut self, operand: &Term, span: Span) -> Resolved<Expr> {
        let function = self.add(Expr::Builtin(Builtin::Pure(Pure::Subtract)), span);
        let zero = self.add(Expr::Literal(Literal::Num(0.into())), span);
        let args = Box::new([zero, self.term(operand)?]);
        Ok(Expr::Call(Call { function, args, sugar: Sugar::Negation }))
    }

    /// [S-LET] `let x = a in b` is `((x) => b)(a)`.
    fn expand_let(
        &mut self,
        var: &Binder,
        value: &Term,
        body: &Term,
        span: Span,
    ) -> Resolved<Expr> {
        let value = self.term(value)?;
        let (lambda, var, body) = self.one_parameter(var, Role::LetBody, body)?;
        let function = self.add(Expr::Lambda(lambda), span);
        Ok(Expr::Call(Call {
            function,
            args: Box::new([value]),
            sugar: Sugar::Let { var, value, body },
        }))
    }

    /// [S-IF] A call of the arm that `mux` chooses (Remark 3).
    fn expand_if(
        &mut self,
        guard: &Term,
        then: &Term,
        otherwise: &Term,
        span: Span,
    ) -> Resolved<Expr> {
        let guard = self.term(guard)?;
        let (then_arm, then) = self.arm(true, then)?;
        let (otherwise_arm, otherwise) = self.arm(false, otherwise)?;
        let function = self.call_pure(Pure::Mux, [guard, then_arm, otherwise_arm], span);
        Ok(Expr::Call(Call {
            function,
            args: Box::new([]),
            sugar: Sugar::If { guard, then, otherwise },
        }))
    }

    /// `() => snd(pair(side, arm))`, and `arm` itself. The side keeps equal arms from sharing a tag.
    fn arm(&mut self, side: bool, arm: &Term) -> Resolved<(ExprId, ExprId)> {
        let (span, mut inner) = (arm.span, ExprId(0));
        let lambda = self.lambda(&[], Role::IfArm, span, |this| {
            let side = this.add(Expr::Literal(Literal::Bool(side)), span);
            inner = this.term(arm)?;
            let marked = this.call_pure(Pure::Pair, [side, inner], span);
            Ok(this.call_pure(Pure::Snd, [marked], span))
        })?;
        Ok((self.add(Expr::Lambda(lambda), span), inner))
    }

    fn call_pure<const N: usize>(&mut self, pure: Pure, args: [ExprId; N], span: Span) -> ExprId {
        let function = self.add(Expr::Builtin(Builtin::Pure(pure)), span);
        self.add(Expr::Call(Call { function, args: Box::new(args), sugar: Sugar::None }), span)
    }
}
