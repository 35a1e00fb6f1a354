//! The errors that any typed language has.

use semcheck_diagnostics::Diagnostic;
use semcheck_syntax::{Builtin, Call, Expr, ExprId};

use super::{SUMMARISE, Writer};
use crate::failure::{Site, Why};
use crate::store::{Form, Ty};

impl Writer<'_> {
    /// `whole` is the expected and the found type, and `inner` the parts of them that differ.
    pub(super) fn mismatch(
        &mut self,
        at: ExprId,
        site: Site,
        whole: [Ty; 2],
        inner: [Ty; 2],
    ) -> Diagnostic {
        let [expected, found] = whole.map(|ty| self.show(ty));
        let difference = format!("expected {expected}, found {found}");
        self.mark(at, &difference);
        let subject = self.mark_site(site, &expected);
        for ty in inner {
            let (origin, ty) = (self.store.origin(ty), self.show(ty));
            self.mark(origin, format!("{ty} comes from here"));
        }
        let mut error = Diagnostic::error("type-mismatch", format!("{subject}{difference}"));
        let is_sensor = self.store.pin_met().is_some_and(|pin| pin.why == Why::Sensor);
        if is_sensor && !matches!(site, Site::Reading) {
            error = error.note("a sensor has one type for the whole program");
        }
        match self.field_advice(site, whole, inner) {
            Some(advice) => error.help(advice),
            None => error,
        }
    }

    /// Marks what set the expectation, and gives the start of the message.
    fn mark_site(&mut self, site: Site, expected: &str) -> String {
        match site {
            Site::Argument { function } => {
                let name = self.name_or(function, "this function");
                self.mark(function, format!("{name} takes {expected} here"));
                format!("wrong argument for {name}: ")
            }
            Site::Guard => "the guard of an `if` must be a Boolean: ".into(),
            Site::SecondArm { first } => {
                self.mark(first, format!("the first arm is {expected}"));
                "the arms of this `if` have different types: ".into()
            }
            Site::Update { init } => {
                self.mark(init, format!("the initial value is {expected}"));
                "the body must have the type of the initial value: ".into()
            }
            Site::DefBody(def) => {
                format!(
                    "`{}` does not return what its recursive calls need: ",
                    self.program[def].name
                )
            }
            Site::Called | Site::Captured | Site::Reading => String::new(),
        }
    }

    /// How to get from a field to a local value, or back, where that is all that is wrong.
    fn field_advice(&mut self, site: Site, whole: [Ty; 2], inner: [Ty; 2]) -> Option<String> {
        if whole.map(|ty| self.store.find(ty)) != inner || matches!(site, Site::Reading) {
            return None;
        }
        match inner.map(|ty| self.store.form(ty)) {
            [_, Form::Field] => Some(SUMMARISE.into()),
            [Form::Field, _] => {
                Some("`nbr{...}` makes a field of the neighbours' values of an expression".into())
            }
            _ => None,
        }
    }

    pub(super) fn infinite(&mut self, at: ExprId, expected: Ty, found: Ty) -> Diagnostic {
        let (expected, found) = (self.show(expected), self.show(found));
        self.mark(at, format!("expected {expected}, found {found}"));
        Diagnostic::error("infinite-type", "this needs a type that contains itself")
            .note(format!("{expected} and {found} would have to be the same type"))
    }

    pub(super) fn not_a_function(&mut self, call: ExprId, found: Ty) -> Diagnostic {
        let (callee, shown) = (self.callee(call), self.show(found));
        self.mark(callee, format!("expected a function, found {shown}"));
        let origin = self.store.origin(found);
        self.mark(origin, format!("{shown} comes from here"));
        let name = self.name_or(callee, "this");
        Diagnostic::error("not-a-function", format!("{name} is called, but its type is {shown}"))
    }

    pub(super) fn wrong_arity(
        &mut self,
        call: ExprId,
        function: Ty,
        params: usize,
        args: usize,
    ) -> Diagnostic {
        let (callee, shown) = (self.callee(call), self.show(function));
        let name = self.name_or(callee, "this function");
        self.mark(call, format!("expected {}, found {args}", arguments(params)));
        match self.expr(callee) {
            Some(Expr::Def(def)) => self.mark_span(self.program[*def].span, "defined here"),
            Some(Expr::Builtin(_)) => {}
            _ => {
                let origin = self.store.origin(function);
                self.mark(origin, format!("{} here", arguments(params)));
            }
        }
        let message = format!("{name} takes {}, but is given {args}", arguments(params));
        let error = Diagnostic::error("wrong-arity", message).note(format!("its type is {shown}"));
        match self.expr(callee) {
            Some(Expr::Builtin(Builtin::MapHood)) => error
                .help("`map-hood` takes a function, and then a field for each of its parameters"),
            _ => error,
        }
    }

    pub(super) fn map_hood_as_value(&mut self, at: ExprId) -> Diagnostic {
        self.mark(at, "expected a call, such as `map-hood(f, x)`");
        Diagnostic::error("map-hood-as-value", "`map-hood` can only be called by name")
            .note("its type depends on how many fields the call gives it")
            .help("wrap it in a lambda: `(f, x) => map-hood(f, x)`")
    }

    fn callee(&self, call: ExprId) -> ExprId {
        match self.expr(call) {
            Some(Expr::Call(Call { function, .. })) => *function,
            _ => call,
        }
    }
}

fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
