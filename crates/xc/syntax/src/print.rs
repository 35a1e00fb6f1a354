//! From the surface tree to text that parses back to it.
//!
//! `{}` prints on one line. `{:#}` breaks what does not fit.

use std::fmt::{self, Display, Formatter};

use semcheck_diagnostics::{abridge, deep};
use semcheck_inputs::{Datum, Name};

use crate::surface::precedence;
use crate::{Binder, Form, Surface, Term};

const WIDTH: usize = 88;
/// Past this, indenting further would make the text grow with the square of its depth.
const DEEPEST_INDENT: usize = 24;

/// How tightly a term holds together. The infix operators lie between the first two.
const OPEN_ENDED: usize = 0;
const NEGATION: usize = 6;
const CLOSED: usize = 7;

/// Text to print in the place of some free variables.
pub trait Substitution {
    fn replaces(&self, name: &str) -> bool;

    /// What it writes must hold together as tightly as a name if `is_operand`.
    fn write(&self, name: &str, is_operand: bool, out: &mut Formatter<'_>) -> fmt::Result;
}

impl Term {
    pub fn write_with(&self, values: &dyn Substitution, out: &mut Formatter<'_>) -> fmt::Result {
        Printer { values: Some(values), ..Printer::new(out) }.term(self, OPEN_ENDED)
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Printer::new(out).term(self, OPEN_ENDED)
    }
}

impl Display for Surface {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::new(out);
        for def in &self.defs {
            printer.fun("def", def)?;
            printer.gap(printer.out.alternate(), " ")?;
        }
        printer.term(&self.main, OPEN_ENDED)
    }
}

struct Printer<'a, 'f> {
    out: &'a mut Formatter<'f>,
    values: Option<&'a dyn Substitution>,
    /// The names of `values` that a binder hides here.
    hidden: Vec<Name>,
    indent: usize,
}

impl<'a, 'f> Printer<'a, 'f> {
    fn new(out: &'a mut Formatter<'f>) -> Self {
        Printer { out, values: None, hidden: Vec::new(), indent: 0 }
    }

    fn value_of(&self, name: &Name) -> Option<&'a dyn Substitution> {
        self.values.filter(|values| values.replaces(name) && !self.hidden.contains(name))
    }

    fn is_too_wide(&self, term: &Term) -> bool {
        self.out.alternate()
            && self.indent < DEEPEST_INDENT
            && abridge(term, WIDTH - 2 * self.indent).ends_with('…')
    }

    /// A new line if `breaks`, and otherwise `flat`.
    fn gap(&mut self, breaks: bool, flat: &str) -> fmt::Result {
        match breaks {
            true => write!(self.out, "\n{}", "  ".repeat(self.indent)),
            false => self.out.write_str(flat),
        }
    }

    fn tightness(&self, term: &Term) -> usize {
        match (&term.form, &*term.parts) {
            (Form::Call, [function, _, _]) => {
                let operator = function.as_name().filter(|name| self.value_of(name).is_none());
                operator.and_then(|name| precedence(name)).unwrap_or(CLOSED)
            }
            (Form::Negate, _) => NEGATION,
            (
                Form::Lambda(_) | Form::Val(_) | Form::Let(_) | Form::ReturnSend | Form::Retsend,
                _,
            ) => OPEN_ENDED,
            _ => CLOSED,
        }
    }

    /// Prints `term`, in brackets unless it is at least as tight as `floor`.
    fn term(&mut self, term: &Term, floor: usize) -> fmt::Result {
        match term.as_name().and_then(|name| Some((name, self.value_of(name)?))) {
            Some((name, values)) => values.write(name, floor > OPEN_ENDED, self.out),
            None if self.tightness(term) < floor => self.between("(", term, ")"),
            None => deep(|| self.bare(term)),
        }
    }

    fn between(&mut self, before: &str, term: &Term, after: &str) -> fmt::Result {
        self.out.write_str(before)?;
        self.term(term, OPEN_ENDED)?;
        self.out.write_str(after)
    }

    fn bare(&mut self, term: &Term) -> fmt::Result {
        let (parts, breaks) = (&term.parts, self.is_too_wide(term));
        match &term.form {
            Form::Name(name) => self.out.write_str(name),
            Form::Literal(Datum::Num(number)) => {
                self.out.write_str(&number.to_literal().unwrap_or_else(|| format!("({number})")))
            }
            Form::Literal(datum) => write!(self.out, "{datum}"),
            Form::Lambda(params) => {
                write!(self.out, "({}) => ", names(params))?;
                self.within(term, |this| this.term(&parts[0], OPEN_ENDED))
            }
            Form::Fun(..) => self.fun("fun", term),
            Form::Call => self.call(term, breaks),
            Form::Val(var) => self.binding(&format!("val {} = ", var.name), ";", term, breaks),
            Form::Let(var) => self.binding(&format!("let {} = ", var.name), " in", term, breaks),
            Form::If => {
                self.between("if (", &parts[0], ") ")?;
                self.block(&parts[1], breaks)?;
                self.out.write_str(" else ")?;
                self.block(&parts[2], breaks)
            }
            Form::Tuple => self.list(parts, breaks),
            Form::ReturnSend => {
                self.between("return ", &parts[0], "")?;
                self.gap(breaks, " ")?;
                self.between("send ", &parts[1], "")
            }
            Form::Retsend => self.between("retsend ", &parts[0], ""),
            Form::Negate => match parts[0].as_name().is_some_and(|it| precedence(it).is_none()) {
                true => self.out.write_str("-").and_then(|()| self.term(&parts[0], CLOSED)),
                false => self.between("-(", &parts[0], ")"),
            },
        }
    }

    /// Prints the part of `term` in which its binders are in scope.
    fn within(&mut self, term: &Term, print: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        let outside = self.hidden.len();
        for Binder { name, .. } in term.binders() {
            self.hidden.extend(self.value_of(name).map(|_| name.clone()));
        }
        print(self).map(|()| self.hidden.truncate(outside))
    }

    fn fun(&mut self, keyword: &str, term: &Term) -> fmt::Result {
        if let Form::Fun(own, params) = &term.form {
            write!(self.out, "{keyword} {}({}) ", own.name, names(params))?;
        }
        let breaks = self.is_too_wide(term);
        self.within(term, |this| this.block(&term.parts[0], breaks))
    }

    fn binding(&mut self, opening: &str, closing: &str, term: &Term, breaks: bool) -> fmt::Result {
        self.between(opening, &term.parts[0], closing)?;
        self.gap(breaks, " ")?;
        self.within(term, |this| this.term(&term.parts[1], OPEN_ENDED))
    }

    fn call(&mut self, term: &Term, breaks: bool) -> fmt::Result {
        match (self.tightness(term), &*term.parts) {
            (level @ ..CLOSED, [operator, left, right]) => {
                self.term(left, level)?;
                self.gap(breaks, " ")?;
                write!(self.out, "{operator} ")?;
                self.term(right, level + 1)
            }
            (_, parts) => {
                self.term(&parts[0], CLOSED)?;
                self.list(&parts[1..], breaks && parts[1..].iter().any(|it| !it.parts.is_empty()))
            }
        }
    }

    fn list(&mut self, items: &[Term], breaks: bool) -> fmt::Result {
        self.indented(["(", ")"], "", breaks, |this| {
            items.iter().enumerate().try_for_each(|(index, item)| {
                if index > 0 {
                    this.out.write_str(",")?;
                    this.gap(breaks, " ")?;
                }
                this.term(item, OPEN_ENDED)
            })
        })
    }

    fn block(&mut self, body: &Term, breaks: bool) -> fmt::Result {
        self.indented(["{", "}"], " ", breaks, |this| this.term(body, OPEN_ENDED))
    }

    fn indented(
        &mut self,
        [open, close]: [&str; 2],
        padding: &str,
        breaks: bool,
        inside: impl FnOnce(&mut Self) -> fmt::Result,
    ) -> fmt::Result {
        self.out.write_str(open)?;
        self.indent += usize::from(breaks);
        self.gap(breaks, padding)?;
        inside(self)?;
        self.indent -= usize::from(breaks);
        self.gap(breaks, padding)?;
        self.out.write_str(close)
    }
}

fn names(params: &[Binder]) -> String {
    Vec::from_iter(params.iter().map(|param| param.name.as_str())).join(", ")
}
