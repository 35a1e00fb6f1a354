//! The errors of the refined types: what would go wrong between devices, and what to write instead.

use semcheck_diagnostics::Diagnostic;
use semcheck_syntax::{Expr, ExprId, VarId};

use super::{SUMMARISE, Writer};
use crate::failure::{Cause, Conflict, Failure, Why};
use crate::store::Ty;

const CHOSEN_FUNCTION: &str = "devices may get different functions, and a call aligns only with \
    the neighbours that call the same one: the field that it returns would lack the others, and \
    could not be combined with a field made outside the call";
const SUMMARISE_INSIDE: &str = "summarise the field inside the function, with `min-hood` or the \
    like, or let the function return a local value and take `nbr{...}` of the call";

impl Writer<'_> {
    /// The type `found` of `at` has brought `field` to where `cause` demands a local type.
    pub(super) fn misplaced_field(
        &mut self,
        at: ExprId,
        found: Ty,
        field: Ty,
        cause: Cause,
    ) -> Diagnostic {
        let what = if cause.through_result { "a function that returns a field" } else { "a field" };
        let (place, label, error) = self.demand(cause, what);
        let shown = self.show(found);
        if at == cause.at {
            self.mark(place, format!("{label}, but its type is {shown}"));
        } else {
            self.mark(at, format!("this has type {shown}"));
            self.mark(place, label);
        }
        let origin = self.store.origin(field);
        self.mark(origin, "the field type comes from here");
        error
    }

    /// Where the demand is made, a label for that place, and the error of breaking it.
    fn demand(&self, cause: Cause, what: &str) -> (ExprId, String, Diagnostic) {
        let name = |var: VarId| format!("`{}`", self.program[var].name);
        let (place, role, error) = match cause.why {
            Why::Captured(var) => (
                self.use_of(var, cause.at),
                format!("{} is captured by a lambda", name(var)),
                captured(&name(var), cause.through_result),
            ),
            Why::UsedInArm(var) => (
                self.use_of(var, cause.at),
                format!("{} is used in an arm of an `if`", name(var)),
                used_in_arm(&name(var)),
            ),
            Why::Arm => {
                (cause.at, "this is an arm of an `if`".into(), arm(what, cause.through_result))
            }
            Why::State => (cause.at, "this is kept between rounds".into(), state(what)),
            Why::Sent => (
                cause.at,
                "this is sent to neighbours".into(),
                sent(what, cause.through_result, self.shared(cause.at)),
            ),
            Why::Result => (cause.at, "this is a function's result".into(), returned("a function")),
            Why::LetResult => {
                (cause.at, "this is the result of a `let`".into(), returned("a `let`"))
            }
            Why::Builtin | Why::Sensor | Why::Hidden(_) => return self.builtin_demand(cause, what),
        };
        (place, format!("{role}, so it cannot be {what}"), error)
    }

    /// The name of `at`, if it is the variable of a `share`.
    fn shared(&self, at: ExprId) -> Option<&str> {
        let Expr::Var(var) = self.expr(at)? else { return None };
        let binds = |expr: &Expr| matches!(expr, Expr::Share(share) if share.var == *var);
        self.program.exprs().iter().any(binds).then(|| self.program[*var].name.as_str())
    }

    fn builtin_demand(&self, cause: Cause, what: &str) -> (ExprId, String, Diagnostic) {
        let name =
            self.name_or(cause.at, if cause.why == Why::Sensor { "a sensor" } else { "a list" });
        let error =
            Diagnostic::error("not-local", format!("{name} cannot hold or take {what} here"));
        let error = match cause.through_result {
            true => error.note(CHOSEN_FUNCTION).help(SUMMARISE_INSIDE),
            false => error.help(SUMMARISE),
        };
        (cause.at, format!("{name} needs a local value that yields no field"), error)
    }

    /// Erratum 5. The places of the `ordinary` error are marked already.
    pub(super) fn capture_type_varies(&mut self, failure: &Failure, ordinary: &str) -> Diagnostic {
        let involved = match failure.conflict() {
            Some(Conflict::Clash { expected, found }) => [Some(expected), Some(found)],
            Some(Conflict::Infinite { var: ty } | Conflict::Kind { part: ty, .. }) => {
                [Some(ty), None]
            }
            _ => [failure.callee_type(), None],
        };
        let met = self.store.pin_met();
        let mut pins =
            involved.into_iter().flatten().filter_map(|ty| self.store.pin_of(ty)).chain(met);
        let hidden = pins.find_map(|pin| match pin.why {
            Why::Hidden(var) => Some((pin.at, var)),
            _ => None,
        });
        if let Some((lambda, var)) = hidden {
            let name = var
                .map_or("the enclosing def".into(), |var| format!("`{}`", self.program[var].name));
            self.mark(
                lambda,
                format!("this lambda captures {name}, whose type its own type does not show"),
            );
        }
        Diagnostic::error(
            "capture-type-varies",
            "closures of one lambda may capture values of different types",
        )
        .note(format!(
            "what such a lambda captures must have one type in the whole program; {ordinary}"
        ))
        .note(
            "closures of one lambda align whatever they have captured, so a `nbr` or `rep` in \
                 one could be handed a value of the other's type (erratum 5)",
        )
        .help("pass the value as an argument, or write a separate def for each type")
    }
}

fn captured(name: &str, through_result: bool) -> Diagnostic {
    if through_result {
        let message = format!("a lambda captures {name}, a function that returns a field");
        return Diagnostic::error("captured-field-function", message)
            .note(format!(
                "closures of this lambda align even where their {name} differs; the field from {name} \
                 would then lack some aligned neighbours, and the run would be stuck (erratum 2)"
            ))
            .help(format!("pass {name} to the lambda as an argument, or let it return a local value"));
    }
    Diagnostic::error("captured-field", format!("a lambda captures the field {name}"))
        .note(
            "a closure can be sent to another device or kept for a later round, where the \
             neighbours are no longer those of the field inside it",
        )
        .help(format!("pass {name} to the lambda as an argument, or summarise it outside, as in `min-hood({})`", name.trim_matches('`')))
}

fn used_in_arm(name: &str) -> Diagnostic {
    Diagnostic::error("field-in-branch", format!("the field {name} is used inside an `if`"))
        .note(format!(
            "{name} has entries for neighbours that take the other arm, and `hm` treats an arm \
             as a lambda, which may not capture a field"
        ))
        .help(format!(
            "summarise {name} before the `if`, make the field inside the arm, or use `mux`"
        ))
}

fn arm(what: &str, through_result: bool) -> Diagnostic {
    let error = Diagnostic::error("field-from-branch", format!("an `if` cannot give {what}"));
    if through_result {
        return error.note(CHOSEN_FUNCTION).help(SUMMARISE_INSIDE);
    }
    error
        .note(
            "a field from one arm lacks the neighbours that took the other, so it could not be \
             combined with a field made outside the `if`",
        )
        .help(
            "summarise the field inside the arm, or choose between whole fields with `mux[l,f,f]`",
        )
}

fn state(what: &str) -> Diagnostic {
    Diagnostic::error("field-in-state", format!("{what} cannot be kept from round to round"))
        .note(
            "neighbours come and go, so a field that depends on an earlier round may not cover \
             the same devices as one made in this round",
        )
        .help("keep a local value and take `nbr` of it in the body: `rep(0) { (x) => min-hood(nbr{x}) }`")
}

fn sent(what: &str, through_result: bool, shared: Option<&str>) -> Diagnostic {
    let error = Diagnostic::error("field-in-nbr", format!("`nbr` cannot send {what}"));
    if through_result {
        return error.note(CHOSEN_FUNCTION).help(SUMMARISE_INSIDE);
    }
    error
        .note("a neighbour's field covers its own neighbours, which are not this device's")
        .help(match shared {
            Some(name) => format!("in a `share`, `{name}` holds the neighbours' values already: drop the `nbr`, and write `{name}`"),
            None => "this is a field already: drop the `nbr`, or send a summary, as in `nbr{min-hood(...)}`".into(),
        })
}

fn returned(by: &str) -> Diagnostic {
    Diagnostic::error(
        "field-function-returned",
        format!("{by} cannot return a function that returns a field"),
    )
    .note(CHOSEN_FUNCTION)
    .help(SUMMARISE_INSIDE)
}
