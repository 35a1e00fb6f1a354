//! One function for each typing rule.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Limits, deep};
use semcheck_inputs::{Datum, Reading};
use semcheck_unify::{Graph, Scheme, Ty};
use semcheck_xc_syntax::{Expr, ExprId, Formula, FunId, Program, Role, SensorId, Sugar, VarId};
use semcheck_xc_values::Linked;

use crate::derivation::Step;
use crate::errors::Site;
use crate::ty::{Exporter, Form, Pin, Xc};
use crate::{System, Type, Typing, Untypable};

pub(crate) type Typed<T = Ty> = Result<T, Untypable>;

#[derive(Clone, Copy)]
enum Assumption {
    /// Of a parameter, or of a `fun` in its own body.
    Mono(Ty),
    Poly(Scheme),
}

pub(crate) struct Inference<'a> {
    pub program: &'a Program,
    pub system: System,
    pub graph: Graph<Xc>,
    pub sensors: Vec<Ty>,
    /// The rules used so far, if a derivation is wanted.
    pub steps: Option<Vec<Step>>,
    variables: Vec<Assumption>,
    defs: FxHashMap<FunId, Scheme>,
    /// Code that arrives through sensors, which is typed once for all the sensors that give it.
    injected: FxHashMap<ExprId, Scheme>,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Program, system: System, limits: &Limits) -> Inference<'a> {
        let graph = Graph::new(program.exprs().len(), limits);
        let variables = vec![Assumption::Mono(Ty::default()); program.variables().len()];
        let (sensors, steps, defs, injected) = Default::default();
        let mut this =
            Inference { program, system, graph, sensors, steps, variables, defs, injected };
        let sensors = (0..).map(SensorId).take(program.sensors().len());
        this.sensors = sensors.map(|sensor| this.type_of_sensor(sensor)).collect();
        this
    }

    pub fn program(&mut self) -> Typed {
        self.program.defs().iter().try_for_each(|&def| self.xt_def(def))?;
        let main = self.expr(self.program.main)?;
        self.program.formulas().iter().try_for_each(|formula| self.formula(formula, main))?;
        Ok(main)
    }

    /// `value` has the type of the main expression.
    fn formula(&mut self, formula: &Formula, main: Ty) -> Typed<()> {
        self.variables[formula.value.0 as usize] = Assumption::Mono(main);
        for &observer in &formula.observers {
            self.graph.begin_scheme();
            let ty = self.type_of_observer(&self.program[observer].name);
            self.variables[observer.0 as usize] = Assumption::Poly(self.graph.end_scheme(ty));
        }
        let expected = self.make(if formula.is_metric { Form::Num } else { Form::Bool }, &[]);
        let found = self.expr(formula.body)?;
        self.equal("XT-APP", Site::Formula, expected, found, formula.body).map_err(|mut no| {
            no.diagnostic.code = "bad-property";
            no
        })
    }

    /// [XT-DEF] As a `val` of a `fun`: monomorphic in its own body, and generalised after.
    fn xt_def(&mut self, def: FunId) -> Typed<()> {
        let before = self.steps_so_far();
        self.graph.begin_scheme();
        let ty = self.xt_fun(def)?;
        self.defs.insert(def, self.graph.end_scheme(ty));
        self.record("XT-DEF", Err(def), ty, before);
        Ok(())
    }

    fn expr(&mut self, at: ExprId) -> Typed {
        let before = self.steps_so_far();
        let (rule, ty) = deep(|| match (&self.program[at], self.program.sugar(at)) {
            (_, Some(Sugar::If { guard, then, otherwise })) => {
                ("XT-IF", self.xt_if(guard, then, otherwise))
            }
            (Expr::Literal(datum), _) => ("XT-LIT", self.xt_lit(datum, at)),
            (Expr::Builtin(builtin), _) => ("XT-VAR", Ok(self.signature(*builtin))),
            (Expr::Def(def), _) => ("XT-VAR", self.xt_var(Assumption::Poly(self.defs[def]), at)),
            (Expr::Var(var), _) => ("XT-VAR", self.xt_var(self.variables[var.0 as usize], at)),
            (Expr::Fun(fun), _) if self.hides(*fun) => ("XT-HIDE", self.xt_hide(*fun, at)),
            (Expr::Fun(fun), _) => ("XT-FUN", self.xt_fun(*fun)),
            (Expr::Val { var, value, body }, _) => ("XT-VAL", self.xt_val(*var, *value, *body)),
            (Expr::Call { function, args }, _) => ("XT-APP", self.xt_app(*function, args, at)),
        });
        ty.inspect(|&ty| self.record(rule, Ok(at), ty, before))
    }

    /// [XT-LIT]
    fn xt_lit(&mut self, datum: &Datum, at: ExprId) -> Typed {
        let mut equations = Vec::new();
        let ty = self.type_of_datum(datum, &mut equations);
        for (expected, found) in equations {
            self.equal("XT-LIT", Site::Reading, expected, found, at)?;
        }
        Ok(ty)
    }

    /// [XT-VAR] A built-in is a variable too, whose scheme is its signature.
    fn xt_var(&mut self, assumption: Assumption, at: ExprId) -> Typed {
        match assumption {
            Assumption::Mono(ty) => Ok(ty),
            Assumption::Poly(scheme) => {
                self.graph.instantiate(scheme).map_err(|conflict| self.too_large(conflict, at))
            }
        }
    }

    /// [XT-FUN]
    fn xt_fun(&mut self, fun: FunId) -> Typed {
        let fun = &self.program[fun];
        let parts: Vec<Ty> = (0..=fun.params.len()).map(|_| self.fresh()).collect();
        let ty = self.make(Form::Function, &parts);
        for (var, ty) in fun.params.iter().zip(parts).chain(fun.itself.iter().zip([ty])) {
            self.variables[var.0 as usize] = Assumption::Mono(ty);
        }
        let (body, result) = (self.expr(fun.body)?, self.graph.last_part(ty));
        self.equal("XT-FUN", Site::Result, result, body, fun.body)?;
        Ok(ty)
    }

    /// Whether closures of this `fun` can meet with different captures. One that a built-in calls on
    /// the spot cannot, unless it names itself and so can get out.
    fn hides(&self, fun: FunId) -> bool {
        let fun = &self.program[fun];
        let stays = fun.role == Role::Operand && fun.itself.is_none();
        self.system == System::Safe && !stays && !fun.free.is_empty()
    }

    /// [XT-HIDE] Types the `fun` by itself. A variable that is then only in the types of its
    /// captures stands for one type in the whole program.
    fn xt_hide(&mut self, fun: FunId, at: ExprId) -> Typed {
        let free = &self.program[fun].free;
        let assumed: Vec<Ty> = free.iter().map(|_| self.fresh()).collect();
        let assume = |(var, &ty): (&VarId, _)| {
            std::mem::replace(&mut self.variables[var.0 as usize], Assumption::Mono(ty))
        };
        let outside: Vec<Assumption> = free.iter().zip(&assumed).map(assume).collect();
        let own = self.xt_fun(fun)?;
        let captures = assumed.iter().zip(free).map(|(&ty, &var)| (ty, Pin::Hidden(var, at)));
        self.graph.pin_hidden(own, captures);
        for ((var, assumed), actual) in free.iter().zip(assumed).zip(outside) {
            self.variables[var.0 as usize] = actual;
            let actual = self.xt_var(actual, at)?;
            self.equal("XT-HIDE", Site::Captured(*var), assumed, actual, at)?;
        }
        Ok(own)
    }

    /// [XT-VAL]
    fn xt_val(&mut self, var: VarId, value: ExprId, body: ExprId) -> Typed {
        self.variables[var.0 as usize] = Assumption::Poly(self.generalised(value)?);
        self.expr(body)
    }

    fn generalised(&mut self, value: ExprId) -> Typed<Scheme> {
        self.graph.begin_scheme();
        self.expr(value).map(|ty| self.graph.end_scheme(ty))
    }

    /// [XT-APP]
    fn xt_app(&mut self, function: ExprId, args: &[ExprId], at: ExprId) -> Typed {
        let callee = self.expr(function)?;
        if let Form::Var(_) = self.graph.form(callee) {
            let parts: Vec<Ty> = (0..=args.len()).map(|_| self.fresh()).collect();
            let wanted = self.make(Form::Function, &parts);
            self.equal("XT-APP", Site::Callee, callee, wanted, function)?;
        }
        let slots = self.graph.slots(callee);
        if self.graph.form(callee) != Form::Function || slots.len() != args.len() + 1 {
            return Err(self.bad_call(callee, function, args.len(), at));
        }
        for (position, (slot, &arg)) in slots.zip(args).enumerate() {
            let (found, site) = (self.expr(arg)?, Site::Argument { function, position });
            self.equal("XT-APP", site, self.graph.part(slot), found, arg)?;
        }
        Ok(self.graph.last_part(callee))
    }

    /// [XT-IF] What the rules give for its expansion. The arms are called on the spot, so they hide nothing.
    fn xt_if(&mut self, guard: ExprId, then: ExprId, otherwise: ExprId) -> Typed {
        let (bool, found) = (self.make(Form::Bool, &[]), self.expr(guard)?);
        self.equal("XT-IF", Site::Guard, bool, found, guard)?;
        let (first, second) = (self.expr(then)?, self.expr(otherwise)?);
        self.equal("XT-IF", Site::Arm(then), first, second, otherwise)?;
        Ok(first)
    }

    pub fn reading(&mut self, linked: &Linked, sensor: SensorId, reading: &Reading) -> Typed<()> {
        let main = self.program.main;
        self.graph.renew_allowance();
        let found = match reading {
            Reading::Data(datum) => self.xt_lit(datum, main)?,
            Reading::Text(text) => {
                let Some(code) = linked.code_of(text) else { return Ok(()) };
                let known = self.injected.get(&code).copied();
                let scheme = known.map_or_else(|| self.generalised(code), Ok)?;
                self.injected.insert(code, scheme);
                self.xt_var(Assumption::Poly(scheme), code)?
            }
        };
        self.equal("XT-LIT", Site::Reading, self.sensors[sensor.0 as usize], found, main)
    }

    pub fn typing(&mut self, main: Ty) -> Typed<Typing> {
        let program = self.program;
        let mut defs = Vec::new();
        for def in program.own_defs() {
            if let Role::Def(name) = &program[*def].role {
                defs.push((name.clone(), self.export(self.defs[def].ty, program[*def].body)?));
            }
        }
        let sensors = self.sensors.clone().into_iter().map(|ty| self.export(ty, program.main));
        let sensors = sensors.collect::<Typed<_>>()?;
        Ok(Typing { main: self.export(main, program.main)?, defs, sensors })
    }

    fn export(&mut self, ty: Ty, at: ExprId) -> Typed<Type> {
        self.check_tree(ty, at).map(|()| Exporter::default().export(&self.graph, ty))
    }

    /// To be called before `ty` is written out.
    pub fn check_tree(&mut self, ty: Ty, at: ExprId) -> Typed<()> {
        self.graph.start_walk();
        self.graph.check_tree(ty).map_err(|conflict| self.too_large(conflict, at))
    }
}
