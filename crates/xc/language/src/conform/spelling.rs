//! The ways in which an implementation may write an nvalue.

use std::collections::BTreeSet;

use semcheck_diagnostics::deep;
use semcheck_harness::conformance::spells_number;
use semcheck_xc_values::{Local, NValue};

/// Entries may come in any order, and may equal the default.
pub(super) fn spells(text: &str, value: &NValue, tolerance: f64) -> bool {
    let mut reader = Reader { rest: text, tolerance };
    reader.nvalue(value).is_some() && reader.rest.trim().is_empty()
}

/// It follows the value that is expected, so no text can nest too deeply.
struct Reader<'a> {
    rest: &'a str,
    tolerance: f64,
}

impl Reader<'_> {
    fn nvalue(&mut self, value: &NValue) -> Option<()> {
        let (default, mut listed) = (self.rest, BTreeSet::new());
        self.local(value.default_value())?;
        if self.word("[").is_some() {
            while self.word("]").is_none() {
                if !listed.is_empty() {
                    self.word(",")?;
                }
                let (device, rest) = self.rest.split_once("->")?;
                let device = device.trim().parse().ok().filter(|&device| listed.insert(device))?;
                self.rest = rest;
                self.local(value.at(device))?;
            }
        }
        // Within the tolerance, an entry that is left out may still be the default that was given.
        let mut unlisted = value.entries().iter().filter(|(device, _)| !listed.contains(device));
        unlisted.try_for_each(|(_, entry)| Reader { rest: default, ..*self }.local(entry))
    }

    fn local(&mut self, value: &Local) -> Option<()> {
        match value {
            Local::Num(number) => {
                let digits;
                (digits, self.rest) = self
                    .rest
                    .split_at(self.rest.find([',', ')', '[', ']']).unwrap_or(self.rest.len()));
                spells_number(digits, number, self.tolerance).then_some(())
            }
            Local::Bool(truth) => self.word(if *truth { "True" } else { "False" }),
            Local::Nil => self.word("Nil"),
            Local::Str(text) => self
                .rest
                .trim_start()
                .strip_prefix(&format!("\"{text}\""))
                .map(|rest| self.rest = rest),
            Local::Pair(cell) | Local::Cons(cell) => {
                self.word(if matches!(value, Local::Pair(_)) { "Pair" } else { "Cons" })?;
                for (mark, part) in ["(", ","].into_iter().zip(&cell.parts) {
                    self.word(mark).and_then(|()| deep(|| self.local(part)))?;
                }
                self.word(")")
            }
            Local::Builtin(_) | Local::Closure(_) => None,
        }
    }

    /// In either case.
    fn word(&mut self, word: &str) -> Option<()> {
        let (start, rest) = self.rest.trim_start().split_at_checked(word.len())?;
        start.eq_ignore_ascii_case(word).then(|| self.rest = rest)
    }
}
