//! From the surface tree to text that parses back to it.
//!
//! `{}` prints a term on one line. `{:#}` breaks what does not fit, as a person would.

use std::fmt::{self, Display, Write};

use semcheck_diagnostics::deep;

use crate::surface::precedence;
use crate::{Binder, Literal, Surface, Term, TermKind};

const WIDTH: usize = 88;
/// Past this, indenting further would make the text grow with the square of its depth.
const DEEPEST_INDENT: usize = 24;

/// How tightly a term holds together. The infix operators lie between the first two.
const OPEN_ENDED: u8 = 0;
const NEGATED: u8 = 6;
const CLOSED: u8 = 7;
const BRACKETED: u8 = 8;

impl Display for Surface {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let between = if out.alternate() { "\n" } else { " " };
        let mut printer = Printer::new(out);
        for def in &self.defs {
            write!(printer.out, "def {}", def.name.name)?;
            printer.params(&def.params)?;
            printer.out.write_char(' ')?;
            let broken =
                printer.must_break(&def.body, def.name.name.len() + 10 + 4 * def.params.len());
            printer.block(None, &def.body, broken)?;
            printer.out.write_str(between)?;
        }
        printer.term(&self.main, OPEN_ENDED)
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::new(out).term(self, OPEN_ENDED)
    }
}

/// A number with no decimal form, which only a computed value can be, prints as a division.
impl Display for Literal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Num(number) => match number.to_literal() {
                Some(literal) => out.write_str(&literal),
                None => write!(out, "({number})"),
            },
            Literal::Bool(truth) => out.write_str(if *truth { "True" } else { "False" }),
            Literal::Str(text) => write!(out, "\"{text}\""),
            Literal::Nil => out.write_str("Nil"),
        }
    }
}

/// The precedence, operator and operands of a call that is printed infix.
fn as_infix(term: &Term) -> Option<(u8, &Term, &Term, &Term)> {
    let TermKind::Call { function, args } = &term.kind else { return None };
    match (&function.kind, args.as_slice()) {
        (TermKind::Name(name) | TermKind::Lifted(name, _), [left, right]) => {
            Some((precedence(name)?, function, left, right))
        }
        _ => None,
    }
}

/// Beside an operator, that name would be read as a sign.
fn is_minus(term: &Term) -> bool {
    matches!(&term.kind, TermKind::Name(name) if name == "-")
}

fn tightness(term: &Term) -> u8 {
    match &term.kind {
        TermKind::Lambda { .. } | TermKind::Let { .. } => OPEN_ENDED,
        TermKind::Negation(_) => NEGATED,
        TermKind::Call { function, args } if args.len() == 1 && is_minus(function) => NEGATED,
        _ => as_infix(term).map_or(CLOSED, |(level, ..)| level),
    }
}

struct Printer<'a> {
    out: &'a mut dyn Write,
    breaks_lines: bool,
    indent: usize,
}

/// Fails once more than its number of bytes is written.
struct Room(usize);

impl Write for Room {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
        Ok(())
    }
}

impl<'a> Printer<'a> {
    fn new(out: &'a mut fmt::Formatter<'_>) -> Printer<'a> {
        Printer { breaks_lines: out.alternate(), out, indent: 0 }
    }

    fn must_break(&self, term: &Term, taken: usize) -> bool {
        let mut room = Room(WIDTH.saturating_sub(2 * self.indent + taken));
        self.breaks_lines && self.indent < DEEPEST_INDENT && write!(room, "{term}").is_err()
    }

    /// A new line if `broken`, and otherwise `flat`.
    fn gap(&mut self, broken: bool, flat: &str) -> fmt::Result {
        if broken {
            write!(self.out, "\n{:1$}", "", 2 * self.indent)
        } else {
            self.out.write_str(flat)
        }
    }

    /// Prints `term`, in brackets unless it is at least as tight as `floor`.
    fn term(&mut self, term: &Term, floor: u8) -> fmt::Result {
        if tightness(term) >= floor {
            return deep(|| self.bare(term));
        }
        self.out.write_char('(')?;
        self.term(term, OPEN_ENDED)?;
        self.out.write_char(')')
    }

    fn bare(&mut self, term: &Term) -> fmt::Result {
        let broken = self.must_break(term, 0);
        if let Some((level, operator, left, right)) = as_infix(term) {
            let floor = |operand, floor| if is_minus(operand) { BRACKETED } else { floor };
            self.term(left, floor(left, level))?;
            self.gap(broken, " ")?;
            self.bare(operator)?;
            self.out.write_char(' ')?;
            return self.term(right, floor(right, level + 1));
        }
        match &term.kind {
            TermKind::Name(name) => self.out.write_str(name),
            TermKind::Lifted(name, lift) => write!(self.out, "{name}{lift}"),
            TermKind::Literal(literal) => write!(self.out, "{literal}"),
            TermKind::Lambda { params, body } => {
                self.params(params)?;
                self.out.write_str(" => ")?;
                self.term(body, OPEN_ENDED)
            }
            TermKind::Call { function, args } => {
                self.term(function, CLOSED)?;
                self.arguments(
                    args,
                    broken && args.iter().any(|arg| arg.children().next().is_some()),
                )
            }
            TermKind::Negation(operand) => {
                // The space keeps it from being the sign of a number.
                let is_literal = matches!(operand.kind, TermKind::Literal(_));
                self.out.write_str(if is_literal { "- " } else { "-" })?;
                self.term(operand, CLOSED)
            }
            TermKind::Nbr(body) => {
                self.out.write_str("nbr{")?;
                self.term(body, OPEN_ENDED)?;
                self.out.write_char('}')
            }
            TermKind::Rep { init, var, body } => self.headed("rep(", init, Some(var), body, broken),
            TermKind::Share { init, var, body } => {
                self.headed("share(", init, Some(var), body, broken)
            }
            TermKind::If { guard, then, otherwise } => {
                self.headed("if (", guard, None, then, broken)?;
                self.out.write_str(" else ")?;
                self.block(None, otherwise, broken)
            }
            TermKind::Let { var, value, body } => {
                write!(self.out, "let {} = ", var.name)?;
                self.term(value, OPEN_ENDED)?;
                self.out.write_str(" in")?;
                self.gap(broken, " ")?;
                self.term(body, OPEN_ENDED)
            }
        }
    }

    fn params(&mut self, params: &[Binder]) -> fmt::Result {
        let names: Vec<&str> = params.iter().map(|param| param.name.as_str()).collect();
        write!(self.out, "({})", names.join(", "))
    }

    fn arguments(&mut self, args: &[Term], broken: bool) -> fmt::Result {
        self.out.write_char('(')?;
        self.indent += usize::from(broken);
        for (index, arg) in args.iter().enumerate() {
            self.out.write_str(if index == 0 { "" } else { "," })?;
            self.gap(broken, if index == 0 { "" } else { " " })?;
            self.term(arg, OPEN_ENDED)?;
        }
        self.indent -= usize::from(broken);
        self.gap(broken, "")?;
        self.out.write_char(')')
    }

    fn headed(
        &mut self,
        opening: &str,
        head: &Term,
        var: Option<&Binder>,
        body: &Term,
        broken: bool,
    ) -> fmt::Result {
        self.out.write_str(opening)?;
        self.term(head, OPEN_ENDED)?;
        self.out.write_str(") ")?;
        self.block(var, body, broken)
    }

    fn block(&mut self, var: Option<&Binder>, body: &Term, broken: bool) -> fmt::Result {
        self.out.write_char('{')?;
        if let Some(var) = var {
            write!(self.out, " ({}) =>", var.name)?;
        }
        self.indent += usize::from(broken);
        self.gap(broken, " ")?;
        self.term(body, OPEN_ENDED)?;
        self.indent -= usize::from(broken);
        self.gap(broken, " ")?;
        self.out.write_char('}')
    }
}
