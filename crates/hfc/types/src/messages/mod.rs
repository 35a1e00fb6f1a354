//! Failures in words.

mod clashes;
mod fields;
mod lifting;

use semcheck_diagnostics::{Cause, Diagnostic, Span};
use semcheck_syntax::{Builtin, Expr, ExprId, Program, SensorId, VarId};

use crate::failure::{Conflict, Failure, Problem, Site};
use crate::inference::Inference;
use crate::store::{Form, Store, Ty};
use crate::ty::Namer;

const SUMMARISE: &str =
    "summarise the field first, with `min-hood`, `sum-hood`, `any-hood` or the like";

pub(crate) fn describe(inference: &mut Inference, failure: &Failure) -> Diagnostic {
    let (mut writer, at) = (Writer::new(inference), failure.at);
    let error = match failure.problem {
        Problem::Unequal { conflict: Conflict::Kind { part, reason }, found, .. }
        | Problem::Unfit { conflict: Conflict::Kind { part, reason }, found } => {
            writer.misplaced_field(at, found, part, reason)
        }
        Problem::Unequal {
            conflict: Conflict::Clash { expected: wanted, found: met },
            expected,
            found,
            site,
        } => writer.mismatch(at, site, [expected, found], [wanted, met]),
        Problem::Unequal { conflict: Conflict::Infinite { .. }, expected, found, .. } => {
            writer.infinite(at, expected, found)
        }
        Problem::Unequal { conflict, .. } | Problem::Unfit { conflict, .. } => {
            writer.too_large(at, conflict)
        }
        Problem::NotAFunction { found } => writer.not_a_function(at, found),
        Problem::Arity { function, params, args } => writer.wrong_arity(at, function, params, args),
        Problem::MapHoodAsValue => writer.map_hood_as_value(at),
    };
    let call = writer.uncalled(failure);
    let mut error = writer.with_places(error);
    // Either of these is the whole repair, so it takes the place of more general advice.
    if let Some(repair) = call.or_else(|| lifting::advice(inference, failure)) {
        error.helps = vec![repair];
    }
    error
}

/// For a failure that goes away without hidden variables.
pub(crate) fn hidden_clash(inference: &mut Inference, failure: &Failure) -> Diagnostic {
    let ordinary = describe(inference, failure);
    let mut writer = Writer::new(inference);
    writer.places.clone_from(&ordinary.places);
    let error = writer.capture_type_varies(failure, &ordinary.message);
    writer.with_places(error)
}

pub(crate) fn safe_accepts(error: Diagnostic) -> Diagnostic {
    error.note(
        "`--system safe` accepts this program, since there an `if` may use any variable, \
         and so do the commands that run it",
    )
}

/// Says of an error that it is a reading's fault.
pub(crate) fn in_reading(mut error: Diagnostic, program: &Program, sensor: SensorId) -> Diagnostic {
    let name = &program[sensor];
    if !error.is_limit() {
        error = error.with_cause(Cause::BadReading);
    }
    let mut uses = program.exprs().iter().take(program.main.index() + 1);
    let first_use = uses.position(|expr| *expr == Expr::Builtin(Builtin::Sensor(sensor)));
    error.places.extend(first_use.map(|id| (program.span(ExprId(id as u32)), "read here".into())));
    error.note(format!(
        "all readings of `{name}` have one type, which the program and the other readings settle"
    ))
}

/// Writes one message, in which each type variable keeps one name.
struct Writer<'a> {
    program: &'a Program,
    store: &'a mut Store,
    namer: Namer,
    places: Vec<(Span, String)>,
}

impl<'a> Writer<'a> {
    fn new(inference: &'a mut Inference) -> Writer<'a> {
        let (program, store) = (inference.program, &mut inference.store);
        Writer { program, store, namer: Namer::default(), places: Vec::new() }
    }

    fn show(&mut self, ty: Ty) -> String {
        format!("`{}`", self.namer.text(&self.store.abridge(ty)))
    }

    /// Adds a place, unless it has a label already or is not in the program's text.
    fn mark(&mut self, at: ExprId, label: impl Into<String>) {
        if !self.program.is_injected(at) {
            self.mark_span(self.program.span(at), label);
        }
    }

    fn mark_span(&mut self, span: Span, label: impl Into<String>) {
        if self.places.iter().all(|(marked, _)| *marked != span) {
            self.places.push((span, label.into()));
        }
    }

    fn with_places(self, mut error: Diagnostic) -> Diagnostic {
        error.places = self.places;
        error
    }

    fn expr(&self, at: ExprId) -> Option<&'a Expr> {
        self.program.exprs().get(at.index())
    }

    /// The name that `at` is, in backticks, or else `otherwise`.
    fn name_or(&self, at: ExprId, otherwise: &str) -> String {
        let name = match self.expr(at) {
            Some(Expr::Var(var)) => self.program[*var].name.clone(),
            Some(Expr::Def(def)) => self.program[*def].name.clone(),
            Some(Expr::Builtin(builtin)) => self.program.builtin_name(*builtin),
            _ => return otherwise.into(),
        };
        format!("`{name}`")
    }

    /// Advice for a function of no arguments that stands where its result would fit.
    fn uncalled(&mut self, failure: &Failure) -> Option<String> {
        let Problem::Unequal { found: whole, site, conflict, .. } = failure.problem else {
            return None;
        };
        let at = match (conflict, site) {
            (Conflict::Clash { expected, found }, _) => {
                let (function, _) = [(found, expected), (expected, found)]
                    .into_iter()
                    .find(|&(function, wanted)| self.would_fit_if_called(function, wanted))?;
                let origin = self.store.origin(function);
                let is_here = self.store.find(whole) == function
                    && !matches!(self.expr(origin), Some(Expr::Builtin(_)));
                if is_here { failure.at } else { origin }
            }
            (Conflict::Kind { .. }, Site::Argument { .. }) => Some(failure.at)
                .filter(|&at| self.expr(at) == Some(&Expr::Builtin(Builtin::NbrRange)))?,
            _ => return None,
        };
        let name = Some(self.name_or(at, "")).filter(|name| !name.is_empty())?;
        Some(format!("{name} is a function: to call it, write `{}()`", name.trim_matches('`')))
    }

    /// A field and a local value count as fitting, since other advice then leads on.
    fn would_fit_if_called(&mut self, function: Ty, wanted: Ty) -> bool {
        self.store.form(function) == Form::Function && self.store.slots(function).len() == 1 && {
            let forms = [self.store.last_part(function), wanted].map(|ty| self.store.form(ty));
            forms[0] == forms[1] || forms[0] == Form::Var || forms.contains(&Form::Field)
        }
    }

    /// The last use of `var` in `within`, which has one. Subexpressions come just before their parent.
    fn use_of(&self, var: VarId, within: ExprId) -> ExprId {
        let before = self.program.exprs().get(..=within.index()).unwrap_or_default();
        before
            .iter()
            .rposition(|expr| *expr == Expr::Var(var))
            .map_or(within, |id| ExprId(id as u32))
    }

    fn too_large(&mut self, at: ExprId, conflict: Conflict) -> Diagnostic {
        self.mark(at, "while typing this");
        match conflict {
            Conflict::Limit(exceeded) => exceeded.diagnostic(),
            Conflict::Work(exceeded) => {
                let mut error = exceeded.diagnostic();
                error.message = "this program has too many large types to work through".into();
                error
            }
            _ => Diagnostic::error("type-mismatch", "mismatched types"),
        }
    }
}
