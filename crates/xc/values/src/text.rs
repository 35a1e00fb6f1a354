//! Values as text: `0[1 -> 5, 3 -> 4]`, `Pair(1, Nil)`, and a function as its source.

use std::cell::Cell;
use std::fmt::{self, Display, Formatter};

use semcheck_diagnostics::deep;
use semcheck_inputs::Datum;
use semcheck_xc_syntax::{Program, Role, Substitution};

use crate::{Closure, Local, NValue};

/// A variable may be used many times, so a closure's source can be exponentially larger than the
/// closure. Past this many nodes, what it captured is shown as `...`.
const MOST_QUOTED_NODES: usize = 100_000;

impl NValue {
    /// Functions are printed from `program`, which must be the one that made the value.
    pub fn show<'a>(&'a self, program: &'a Program) -> impl Display + 'a {
        fmt::from_fn(move |out| Printer::new(program).nvalue(self, Place::Alone, out))
    }
}

impl Local {
    pub fn show<'a>(&'a self, program: &'a Program) -> impl Display + 'a {
        fmt::from_fn(move |out| Printer::new(program).local(self, Place::Alone, out))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Alone,
    /// Before the `[` of its entries.
    Default,
    /// In a function's source, where a lambda or a fraction needs brackets.
    Operand,
}

struct Printer<'a> {
    program: &'a Program,
    room: Cell<usize>,
}

impl<'a> Printer<'a> {
    fn new(program: &'a Program) -> Printer<'a> {
        Printer { program, room: MOST_QUOTED_NODES.into() }
    }

    fn nvalue(&self, value: &NValue, place: Place, out: &mut Formatter<'_>) -> fmt::Result {
        if value.entries().is_empty() {
            return self.local(value.default_value(), place, out);
        }
        self.local(value.default_value(), Place::Default, out)?;
        for (index, (device, entry)) in value.entries().iter().enumerate() {
            write!(out, "{}{device} -> ", if index == 0 { "[" } else { ", " })?;
            self.local(entry, Place::Alone, out)?;
        }
        out.write_str("]")
    }

    fn local(&self, value: &Local, place: Place, out: &mut Formatter<'_>) -> fmt::Result {
        match value {
            Local::Num(number) if place == Place::Operand => match number.to_literal() {
                Some(literal) => out.write_str(&literal),
                None => write!(out, "({number})"),
            },
            Local::Num(number) => number.fmt(out),
            Local::Bool(truth) => Datum::Bool(*truth).fmt(out),
            Local::Str(text) => write!(out, "\"{text}\""),
            Local::Nil => out.write_str("Nil"),
            Local::Pair(cell) => self.cell("Pair(", &cell.parts, out),
            Local::Cons(cell) => self.cell("Cons(", &cell.parts, out),
            Local::Builtin(builtin) => out.write_str(self.program.builtin_name(*builtin)),
            Local::Closure(closure) => deep(|| self.closure(closure, place, out)),
        }
    }

    fn cell(&self, opening: &str, parts: &[Local; 2], out: &mut Formatter<'_>) -> fmt::Result {
        for (before, part) in [opening, ", "].into_iter().zip(parts) {
            out.write_str(before)?;
            deep(|| self.local(part, Place::Alone, out))?;
        }
        out.write_str(")")
    }

    fn closure(&self, closure: &Closure, place: Place, out: &mut Formatter<'_>) -> fmt::Result {
        let fun = &self.program[closure.fun];
        if let Role::Def(name) = &fun.role {
            return out.write_str(name);
        }
        self.room.set(self.room.get().saturating_sub(fun.term.size()));
        let [open, close] = if place == Place::Alone { ["", ""] } else { ["(", ")"] };
        write!(out, "{open}{}", if matches!(fun.role, Role::Arm(_)) { "() => " } else { "" })?;
        fun.term.write_with(&Captured { printer: self, closure }, out)?;
        out.write_str(close)
    }
}

struct Captured<'a> {
    printer: &'a Printer<'a>,
    closure: &'a Closure,
}

impl Captured<'_> {
    fn value_of(&self, name: &str) -> Option<&NValue> {
        let program = self.printer.program;
        let free = &program[self.closure.fun].free;
        self.closure.captured.parts.get(free.iter().position(|&var| program[var].name == name)?)
    }
}

impl Substitution for Captured<'_> {
    fn replaces(&self, name: &str) -> bool {
        self.value_of(name).is_some()
    }

    fn write(&self, name: &str, is_operand: bool, out: &mut Formatter<'_>) -> fmt::Result {
        let room = &self.printer.room;
        let Some(value) = self.value_of(name).filter(|_| room.get() > 0) else {
            return out.write_str("...");
        };
        let is_closure = matches!(value.default_value(), Local::Closure(_));
        if !is_closure {
            room.set(room.get().saturating_sub(value.size() as usize));
        }
        let place = if is_operand || !is_closure { Place::Operand } else { Place::Alone };
        self.printer.nvalue(value, place, out)
    }
}
