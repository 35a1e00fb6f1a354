//! The table of special forms, and those of them that the rules know (Figure 4).

use semcheck_diagnostics::{Diagnostic, Span};
use semcheck_sexpr::Sexpr;

use super::definitions::{distinct, identifier};
use super::names::{Meaning, unalias};
use super::{Resolved, Resolver};
use crate::program::{Kind, State};

pub struct Special {
    pub name: &'static str,
    /// How it is written.
    pub pattern: &'static str,
}

const fn form(name: &'static str, pattern: &'static str) -> Special {
    Special { name, pattern }
}

pub const SPECIAL_FORMS: &[Special] = &[
    form("null", "(null expr)"),
    form("quote", "(quote atom)"),
    form("def", "(def name (parameter ...) body ...)` or `(def name value)"),
    form("let", "(let ((name value) ...) body ...)"),
    form("let*", "(let* ((name value) ...) body ...)"),
    form("seq", "(seq stream ...)"),
    form("loop", "(loop stream ...)"),
    form("if", "(if test then else)"),
    form("select", "(select index form ...)"),
    form("cond", "(cond (test body ...) ...)"),
    form("case", "(case value (number body ...) ...)"),
    form("when", "(when test body ...)"),
    form("unless", "(unless test body ...)"),
    form("fun", "(fun (parameter ...) body ...)"),
    form("letfed", "(letfed ((name init update) ...) body ...)"),
    form("rep", "(rep name init update)"),
    form("fold-time", "(fold-time function init value)"),
    form("once", "(once expr)"),
    form("and", "(and x y)"),
    form("or", "(or x y)"),
    form("inf", "(inf)"),
    form("defstruct", "(defstruct name parent field ...)"),
    form("elect", "(elect)` or `(elect distance)"),
    form("flip", "(flip probability heads tails)"),
];

/// The forms that are part of the library, so that a user's file of that name replaces them.
pub const LIBRARY_FORMS: [&str; 3] = ["elect", "flip", "fold-time"];

pub fn special_form(name: &str) -> Option<&'static Special> {
    let name = unalias(name);
    SPECIAL_FORMS.iter().find(|special| special.name == name)
}

pub fn misshapen(name: &str, span: Span) -> Diagnostic {
    let pattern = special_form(name).map_or("", |special| special.pattern);
    Diagnostic::error("bad-form", format!("this `{name}` has the wrong shape"))
        .at(span, "")
        .help(format!("write `{pattern}`"))
}

/// The entries of `((variable forms...) ...)`, each with `N` forms.
fn entries<'s, const N: usize>(
    head: &str,
    list: &'s Sexpr,
) -> Resolved<Vec<(&'s Sexpr, &'s [Sexpr; N])>> {
    let split = |entry: &'s Sexpr| {
        let parts = entry.as_list().and_then(<[_]>::split_first);
        let parts = parts.and_then(|(variable, forms)| Some((variable, forms.try_into().ok()?)));
        parts.ok_or_else(|| misshapen(head, entry.span))
    };
    list.as_list().ok_or_else(|| misshapen(head, list.span))?.iter().map(split).collect()
}

/// The entries of `((name value) ...)`.
pub fn bindings<'s>(head: &str, list: &'s Sexpr) -> Resolved<Vec<(&'s str, Span, &'s Sexpr)>> {
    let named =
        |(name, [value]): (&'s Sexpr, &'s [Sexpr; 1])| Ok((identifier(name)?, name.span, value));
    entries(head, list)?.into_iter().map(named).collect()
}

impl Resolver<'_> {
    /// The special form that a list which starts with the unbound `name` is, if any.
    pub fn special_named(&mut self, name: &str, span: Span) -> Resolved<Option<&'static Special>> {
        if LIBRARY_FORMS.contains(&name) && self.replacement(name)?.is_some() {
            return Ok(None);
        }
        Ok(special_form(if self.is_lambda(name, span)? { "fun" } else { name }))
    }

    pub fn special(&mut self, special: &Special, operands: &[Sexpr]) -> Resolved {
        match (special.name, operands) {
            ("if", [test, then, otherwise]) => {
                let (test, then) = (self.expr(test)?, self.expr(then)?);
                let otherwise = self.expr(otherwise)?;
                Ok(self.add(Kind::If { test, then, otherwise }))
            }
            ("let", [list, body @ ..]) if !body.is_empty() => self.let_form(list, body),
            ("letfed", [list, body @ ..]) if !body.is_empty() => self.letfed(list, body),
            ("rep", [name, init, update]) => self.scoped(|resolver| {
                let init = resolver.expr(init)?;
                let var = resolver.state_variables(&[name])?[0];
                let state = State { var, init, update: resolver.expr(update)? };
                Ok(resolver.add(Kind::Rep { state, at_once: false }))
            }),
            ("def", [name, value]) => {
                let value = self.expr(value)?;
                let var = self.declare(identifier(name)?);
                Ok(self.add(Kind::DefVar { var, value }))
            }
            ("fun", [parameters, body @ ..]) if !body.is_empty() => match parameters.as_list() {
                Some(parameters) => self.anonymous_function(parameters, body),
                None => Err(misshapen("fun", parameters.span)),
            },
            ("null", [of]) => {
                let of = self.expr(of)?;
                Ok(self.add(Kind::Null { of, implied: false }))
            }
            (name @ ("let" | "let*" | "letfed" | "fun"), [] | [_])
            | (name @ ("rep" | "def" | "defstruct"), _) => Err(misshapen(name, self.span)),
            _ => self.rewrite(special.name, operands),
        }
    }

    fn let_form(&mut self, list: &Sexpr, body: &[Sexpr]) -> Resolved {
        let written = bindings("let", list)?;
        distinct(written.iter().map(|&(name, span, _)| (name, span)))?;
        let values =
            written.iter().map(|(name, _, value)| Ok((self.fresh(name), self.expr(value)?)));
        let bindings = values.collect::<Resolved<Vec<_>>>()?;
        self.scoped(|resolver| {
            for ((name, ..), (var, _)) in written.iter().zip(&bindings) {
                resolver.names.bind(name, Meaning::Variable(*var));
            }
            let body = resolver.body(body)?;
            Ok(resolver.add(Kind::Let { bindings, body }))
        })
    }

    fn letfed(&mut self, list: &Sexpr, body: &[Sexpr]) -> Resolved {
        let written = entries::<2>("letfed", list)?;
        let inits = written.iter().map(|(.., [init, _])| self.expr(init));
        let inits = inits.collect::<Resolved<Vec<_>>>()?;
        self.scoped(|resolver| {
            let variables: Vec<_> = written.iter().map(|(variable, _)| *variable).collect();
            let vars = resolver.state_variables(&variables)?;
            let mut states = Vec::new();
            for ((var, init), (.., [_, update])) in vars.into_iter().zip(inits).zip(&written) {
                states.push(State { var, init, update: resolver.expr(update)? });
            }
            let body = resolver.body(body)?;
            Ok(resolver.add(Kind::Letfed { states, body }))
        })
    }
}
