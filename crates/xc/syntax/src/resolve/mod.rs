//! From the surface tree to the calculus: binds the names, and finds what each `fun` captures.

mod errors;
mod sugar;

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};
use semcheck_diagnostics::{Diagnostic, Limit, Limits, deep};
use semcheck_inputs::Name;

pub(crate) use self::errors::xc_form_of;
use crate::parse::KEYWORDS;
use crate::program::Node;
use crate::{
    Binder, Builtin, Expr, ExprId, Form, Fun, FunId, Input, Program, Role, SensorId, Sugar,
    Surface, Term, VarId, parse,
};

type Resolved<T> = Result<T, Diagnostic>;

/// What every program starts from.
static PREDEFINED: LazyLock<Program> = LazyLock::new(|| {
    let text = "def nbr(d, w) { exchange(d, (n) => return n send w) }
                def old(d, w) { exchange(d, (o, n) => return o send w) } 0";
    let (nodes, funs, variables, sensors, defs, visible, formulas) = Default::default();
    let (main, limits) = (ExprId(0), &Limits::default());
    let (standard, own, written) = (0..0, 0..0, main..main);
    let mut program = Program {
        main,
        has_main: true,
        nodes,
        funs,
        variables,
        sensors,
        defs,
        standard,
        own,
        visible,
        written,
        first_own: main,
        formulas,
    };
    parse(text, limits)
        .and_then(|it| program.add_defs(&it.defs, limits))
        .expect("they are well formed");
    program.first_own = ExprId(program.nodes.len() as u32);
    program.written.start = program.first_own;
    program
});

/// Whether `name` is reserved, or means something in a program that does not bind it.
pub fn is_spoken_for(name: &str) -> bool {
    Builtin::named(name).is_some()
        || PREDEFINED.visible.contains_key(name)
        || KEYWORDS.contains(&name)
        || name == "senseDist"
        || name.starts_with("sns-")
}

impl Program {
    /// Parses and resolves.
    pub fn from_text(text: &str, limits: &Limits) -> Resolved<Program> {
        Program::resolve(&parse(text, limits)?, limits)
    }

    pub fn resolve(surface: &Surface, limits: &Limits) -> Resolved<Program> {
        let mut program = Program::predefined();
        program.own = program.add_defs(&surface.defs, limits)?;
        program.with_main(&surface.main, limits)
    }

    pub(crate) fn predefined() -> Program {
        PREDEFINED.clone()
    }

    /// Gives their positions among all the defs.
    pub(crate) fn add_defs(&mut self, defs: &[Term], limits: &Limits) -> Resolved<Range<usize>> {
        let first = self.defs.len();
        Resolver::new(self, defs, limits).defs().map(|()| first..self.defs.len())
    }

    pub(crate) fn with_main(mut self, main: &Term, limits: &Limits) -> Resolved<Program> {
        self.main = self.inject(main, limits)?;
        self.written.end = ExprId(self.nodes.len() as u32);
        Ok(self)
    }

    /// Adds a closed term, such as one that arrives through a sensor. It sees the defs.
    pub fn inject(&mut self, term: &Term, limits: &Limits) -> Resolved<ExprId> {
        Resolver::new(self, &[], limits).term(term)
    }
}

struct Resolver<'a> {
    program: &'a mut Program,
    limits: &'a Limits,
    /// Those of the text in hand.
    defs: &'a [Term],
    /// Each variable in scope, with how many funs were open where it was bound.
    scope: FxHashMap<Name, (VarId, usize)>,
    sensors: FxHashMap<Name, SensorId>,
    /// The free variables of each fun that is open, outermost first.
    open: Vec<Vec<VarId>>,
    /// Each of those variables, with the position of its fun in `open`.
    captured: FxHashSet<(usize, VarId)>,
    used: FxHashSet<VarId>,
    captures: u64,
}

impl<'a> Resolver<'a> {
    fn new(program: &'a mut Program, defs: &'a [Term], limits: &'a Limits) -> Resolver<'a> {
        let sensors = program.sensors.iter().cloned().zip((0..).map(SensorId)).collect();
        let (scope, open, captured, used) = Default::default();
        Resolver { program, limits, defs, scope, sensors, open, captured, used, captures: 0 }
    }

    fn add(&mut self, expr: Expr, term: &Term, sugar: Option<Sugar>) -> ExprId {
        self.program.nodes.push(Node { expr, term: term.clone(), sugar });
        ExprId(self.program.nodes.len() as u32 - 1)
    }

    fn defs(&mut self) -> Resolved<()> {
        let mut defined = FxHashMap::default();
        for (def, own) in self.defs.iter().filter_map(|def| Some((def, def.binders().next()?))) {
            if let Some(earlier) = defined.insert(&own.name, own) {
                return Err(errors::duplicate_def(own, earlier));
            }
            let id = self.written_fun(def, Role::Def(own.name.clone()))?;
            self.program.defs.push(id);
            self.program.visible.insert(own.name.clone(), Ok(id));
        }
        Ok(())
    }

    fn term(&mut self, term: &Term) -> Resolved<ExprId> {
        self.term_as(term, Role::Other)
    }

    /// `role` is that of `term`, if it is a `fun`.
    fn term_as(&mut self, term: &Term, role: Role) -> Resolved<ExprId> {
        let parts = &term.parts;
        let (expr, sugar) = deep(|| match &term.form {
            Form::Name(name) => self.name(name, term),
            Form::Literal(datum) => Ok((Expr::Literal(datum.clone()), None)),
            Form::Lambda(_) | Form::Fun(..) => Ok((Expr::Fun(self.written_fun(term, role)?), None)),
            Form::Val(var) | Form::Let(var) => {
                let value = self.term(&parts[0])?;
                let (vars, body) = self.binding([var], &parts[1])?;
                Ok((Expr::Val { var: vars[0], value, body }, None))
            }
            Form::Call => self.call(term),
            Form::If => self.xs_if(term),
            Form::Tuple | Form::ReturnSend => self.xs_pair(term),
            Form::Retsend => self.xs_retsend(term),
            Form::Negate => self.negation(&parts[0], term),
        })?;
        Ok(self.add(expr, term, sugar))
    }

    fn is_bound(&self, name: &Name) -> bool {
        self.scope.contains_key(name) || self.program.visible.contains_key(name)
    }

    fn name(&mut self, name: &Name, term: &Term) -> Resolved<(Expr, Option<Sugar>)> {
        let expr = if let Some(&(var, depth)) = self.scope.get(name) {
            self.note_use(var, depth, term)?;
            Expr::Var(var)
        } else if let Some(def) = self.program.visible.get(name) {
            Expr::Def(def.clone().map_err(|mut ambiguity| {
                ambiguity.places[0].0 = term.span;
                ambiguity
            })?)
        } else if let Some(builtin) = Builtin::named(name) {
            Expr::Builtin(builtin)
        } else if name == "senseDist" {
            return Ok(self.xs_sense_dist(term));
        } else if name.starts_with("sns-") {
            let sensor = *self.sensors.entry(name.clone()).or_insert_with(|| {
                self.program.sensors.push(name.clone());
                SensorId(self.program.sensors.len() as u32 - 1)
            });
            Expr::Builtin(Builtin::Input(Input::Sensor(sensor)))
        } else {
            let known = self.scope.keys().chain(self.program.visible.keys());
            return Err(errors::unbound(name, term.span, known, self.defs, self.program));
        };
        Ok((expr, None))
    }

    /// Every fun that has been opened since `var` was bound captures it.
    fn note_use(&mut self, var: VarId, depth: usize, term: &Term) -> Resolved<()> {
        self.used.insert(var);
        for position in (depth..self.open.len()).rev() {
            if !self.captured.insert((position, var)) {
                break;
            }
            self.open[position].push(var);
            self.captures += 1;
        }
        let checked = self.limits.check(Limit::SourceBytes, self.captures);
        checked.map_err(|over| over.diagnostic().at(term.span, "counting each capture as a byte"))
    }

    fn call(&mut self, term: &Term) -> Resolved<(Expr, Option<Sugar>)> {
        let (function, args) = (&term.parts[0], &term.parts[1..]);
        let builtin = function.as_name().filter(|name| !self.is_bound(name));
        let operand = match (builtin.map(Name::as_str), args) {
            (Some("-"), [operand]) => return self.negation(operand, term),
            (Some("exchange"), [_, fun]) if fun.params().is_some_and(|it| it.len() == 2) => {
                return self.xs_old(term);
            }
            (Some("exchange" | "oldnbr"), _) => Some(1),
            (Some("nfold" | "spawn"), _) => Some(0),
            _ => None,
        };
        let function = self.term(function)?;
        Ok((Expr::Call { function, args: self.args(args, operand)? }, None))
    }

    /// The one at position `operand` is the function of a built-in.
    fn args(&mut self, args: &[Term], operand: Option<usize>) -> Resolved<Box<[ExprId]>> {
        let role = |index| if Some(index) == operand { Role::Operand } else { Role::Other };
        args.iter().enumerate().map(|(index, arg)| self.term_as(arg, role(index))).collect()
    }

    fn written_fun(&mut self, term: &Term, role: Role) -> Resolved<FunId> {
        let mut named = FxHashMap::default();
        for param in term.params().unwrap_or_default() {
            if let Some(earlier) = named.insert(&param.name, param) {
                return Err(errors::duplicate_parameter(param, earlier));
            }
        }
        self.fun(term, term.binders(), &term.parts[0], role)
    }

    fn fun<'b>(
        &mut self,
        term: &Term,
        binders: impl IntoIterator<Item = &'b Binder>,
        body: &Term,
        role: Role,
    ) -> Resolved<FunId> {
        self.open.push(Vec::new());
        let (mut params, body) = self.binding(binders, body)?;
        let free = self.open.pop().unwrap_or_default();
        free.iter().for_each(|&var| _ = self.captured.remove(&(self.open.len(), var)));
        let has_name = matches!(term.form, Form::Fun(..)) && !matches!(role, Role::Arm(_));
        let itself = has_name.then(|| params.remove(0)).filter(|var| self.used.contains(var));
        self.program.funs.push(Fun { itself, params, body, free, role, term: term.clone() });
        Ok(FunId(self.program.funs.len() as u32 - 1))
    }

    /// Resolves `body` with `binders` in scope. Of two with one name, the later hides the earlier.
    fn binding<'b>(
        &mut self,
        binders: impl IntoIterator<Item = &'b Binder>,
        body: &Term,
    ) -> Resolved<(Vec<VarId>, ExprId)> {
        let (mut vars, mut hidden) = (Vec::new(), Vec::new());
        for binder in binders {
            let var = self.variable(binder.clone());
            vars.push(var);
            hidden.push((binder, self.scope.insert(binder.name.clone(), (var, self.open.len()))));
        }
        let body = self.term(body)?;
        for (Binder { name, .. }, outer) in hidden.into_iter().rev() {
            match outer {
                Some(outer) => self.scope.insert(name.clone(), outer),
                None => self.scope.remove(name),
            };
        }
        Ok((vars, body))
    }

    fn variable(&mut self, binder: Binder) -> VarId {
        self.program.variables.push(binder);
        VarId(self.program.variables.len() as u32 - 1)
    }
}
