//! Why a program has no type.

use semcheck_diagnostics::{Diagnostic, Limit, abridge};
use semcheck_unify::{Conflict, Ty};
use semcheck_xc_syntax::{Builtin, Expr, ExprId, Sugar, VarId};

use crate::Untypable;
use crate::rules::{Inference, Typed};
use crate::ty::{Exporter, Form, Pin};

const LONGEST_TYPE: usize = 200;

/// Why two types had to be equal.
#[derive(Clone, Copy)]
pub(crate) enum Site {
    Argument {
        function: ExprId,
        position: usize,
    },
    Callee,
    Guard,
    /// The second arm of an `if`, whose first is this.
    Arm(ExprId),
    /// The body of a function that calls itself.
    Result,
    Captured(VarId),
    Reading,
    Formula,
}

impl Inference<'_> {
    /// The premise that `at`, which has the type `found`, has the type `expected`.
    pub fn equal(
        &mut self,
        rule: &'static str,
        site: Site,
        expected: Ty,
        found: Ty,
        at: ExprId,
    ) -> Typed<()> {
        let diagnostic = match self.graph.unify(expected, found) {
            Ok(()) => return Ok(()),
            Err(Conflict::Clash { expected: part, found: other }) => {
                self.mismatch(site, [expected, found, part, other], at)
            }
            Err(Conflict::Infinite { var }) => {
                let [var, expected, found] = self.show([var, expected, found]);
                let error =
                    Diagnostic::error("infinite-type", format!("`{var}` would contain itself"));
                self.program.point(error, at, &format!("expected `{expected}`, found `{found}`"))
            }
            Err(conflict) => return Err(self.too_large(conflict, at)),
        };
        Err(self.refusal(rule, diagnostic))
    }

    fn refusal(&self, rule: &'static str, mut diagnostic: Diagnostic) -> Untypable {
        match self.graph.pin_met() {
            Some(Pin::Sensor(sensor)) => {
                let note = format!("`{}` has one type in the whole program", self.program[sensor]);
                Untypable { rule, diagnostic: diagnostic.note(note) }
            }
            Some(Pin::Hidden(var, fun)) => {
                let name = &self.program[var].name;
                diagnostic.message = format!("a function captures `{name}` at more than one type");
                let label = format!("captures `{name}`, whose type its own type does not show");
                Untypable {
                    rule: "XT-HIDE",
                    diagnostic: self.program.point(diagnostic, fun, &label),
                }
            }
            None => Untypable { rule, diagnostic },
        }
    }

    fn mismatch(&mut self, site: Site, types: [Ty; 4], at: ExprId) -> Diagnostic {
        let program = self.program;
        let [expected, found, part, other] = self.show(types);
        let message = match site {
            Site::Argument { function, position } => format!(
                "argument {} of `{}` must be `{expected}`, not `{found}`",
                position + 1,
                program.quote(function)
            ),
            Site::Guard => format!("the guard of an `if` must be `bool`, not `{found}`"),
            Site::Arm(_) => format!("the arms of an `if` differ: `{expected}` and `{found}`"),
            Site::Result => {
                format!(
                    "this function gives `{found}`, but its own body uses it as giving `{expected}`"
                )
            }
            Site::Captured(var) => {
                format!("`{}` is `{found}`, but is used as `{expected}`", program[var].name)
            }
            Site::Formula => format!("this must have the type `{expected}`, and has `{found}`"),
            Site::Callee | Site::Reading => format!("expected `{expected}`, found `{found}`"),
        };
        let mut error = program.point(
            Diagnostic::error("type-mismatch", message),
            at,
            &format!("this is `{found}`"),
        );
        if (&part, &other) != (&expected, &found) {
            error = error.note(format!("it has `{other}` where `{part}` is needed"));
        }
        let uncalled = [(types[1], types[0]), (types[0], types[1])];
        if uncalled.into_iter().any(|(function, other)| self.lacks_a_call(function, other)) {
            return error.help("a function with no parameters is called with `()`, as in `uid()`");
        }
        match site {
            Site::Arm(first) => program.point(error, first, &format!("this is `{expected}`")),
            Site::Formula if (&*expected, &*found) == ("num", "bool") => {
                error.help("`mux(..., 1, 0)` makes a number of it")
            }
            Site::Argument { function, position } => {
                error.helps.extend(self.advice(function, position, types[1]).map(String::from));
                error
            }
            _ => error,
        }
    }

    /// Whether `function` takes nothing, and gives what looks like an `other`.
    fn lacks_a_call(&mut self, function: Ty, other: Ty) -> bool {
        let graph = &mut self.graph;
        if graph.form(function) != Form::Function || graph.slots(function).len() != 1 {
            return false;
        }
        let (result, other) = (graph.last_part(function), graph.form(other));
        other != Form::Function && [other, Form::Var(0)].contains(&graph.form(result))
    }

    /// For an argument of a built-in, which has the type `found`.
    fn advice(&mut self, function: ExprId, position: usize, found: Ty) -> Option<&'static str> {
        let Expr::Builtin(builtin) = self.program[function] else { return None };
        let arity =
            (self.graph.form(found) == Form::Function).then(|| self.graph.slots(found).len() - 1);
        let gives_pair = arity.is_some() && {
            let result = self.graph.last_part(found);
            self.graph.form(result) == Form::Pair
        };
        Some(match (builtin, position, arity) {
            (Builtin::Exchange, 1, Some(2)) => {
                "`exchange` takes a function of two parameters only if it is written in place; for any other, call `oldnbr`"
            }
            (Builtin::Exchange | Builtin::OldNbr, 1, _) if !gives_pair => {
                "the function gives what to return and what to send: `(n) => return a send b`, or `(n) => retsend e`"
            }
            (Builtin::Exchange | Builtin::OldNbr, 1, _) => {
                "what is received and what is sent both have the type of the initial value"
            }
            (Builtin::Fold, ..) => {
                "the order is `nfold(f, w, start)`, and `f` takes the total first"
            }
            (Builtin::Spawn, 0, _) => {
                "a process takes its key, and gives its output and a Boolean status: `(k) => (output, True)`"
            }
            (Builtin::Spawn, ..) => "the keys are a list: `cons(uid(), Nil)`",
            _ => return None,
        })
    }

    pub fn bad_call(&mut self, callee: Ty, function: ExprId, args: usize, at: ExprId) -> Untypable {
        let (name, [ty]) = (self.program.quote(function), self.show([callee]));
        let mut error = if self.graph.form(callee) == Form::Function {
            let params = self.graph.slots(callee).len() - 1;
            let plural = if params == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {params} argument{plural}, but is given {args}");
            self.program.point(
                Diagnostic::error("wrong-arity", message),
                at,
                &format!("its type is `{ty}`"),
            )
        } else {
            let error = Diagnostic::error("not-a-function", format!("`{name}` is not a function"));
            self.program.point(error, function, &format!("this is `{ty}`"))
        };
        match (&self.program[function], self.program.sugar(function)) {
            (_, Some(Sugar::SenseDist)) => error = error.help("`senseDist` needs no brackets"),
            (Expr::Def(def), _) if self.program.is_predefined(self.program[*def].body) => {
                error = error.help(format!(
                    "`{name}(d, w)` sends `w`, and gives `d` where nothing has come"
                ));
            }
            _ => {}
        }
        let pinned = self.graph.pin_of(callee);
        if let Some(Pin::Sensor(sensor)) = pinned {
            error =
                error.note(format!("`{}` has one type in the whole program", self.program[sensor]));
        }
        Untypable { rule: "XT-APP", diagnostic: error }
    }

    pub fn too_large(&self, conflict: Conflict<Pin>, at: ExprId) -> Untypable {
        let (error, label) = match conflict {
            Conflict::Work(over) => {
                (over.diagnostic(), "the types up to here are too large together")
            }
            Conflict::Limit(over) if over.limit == Limit::Memory => {
                return Untypable { rule: "XT-VAR", diagnostic: over.diagnostic() };
            }
            Conflict::Limit(over) => (over.diagnostic(), "the type of this is too large"),
            _ => (Diagnostic::error("type-mismatch", "this has no type"), ""),
        };
        Untypable { rule: "XT-VAR", diagnostic: self.program.point(error, at, label) }
    }

    /// With one numbering of their variables.
    fn show<const N: usize>(&self, types: [Ty; N]) -> [String; N] {
        let mut exporter = Exporter::default();
        types.map(|ty| abridge(exporter.export(&self.graph, ty), LONGEST_TYPE))
    }
}
