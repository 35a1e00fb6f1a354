//! From s-expressions to text that reads back the same.

use std::fmt;

use semcheck_diagnostics::{abridge, deep};

use crate::{Kind, Sexpr};

const WIDTH: usize = 80;
const MOST_SHOWN: usize = 2000;

/// On one line.
impl fmt::Display for Sexpr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Atom(text) => out.write_str(text),
            Kind::List(items) => {
                out.write_str("(")?;
                for (index, item) in items.iter().enumerate() {
                    out.write_str(if index == 0 { "" } else { " " })?;
                    deep(|| item.fmt(out))?;
                }
                out.write_str(")")
            }
        }
    }
}

/// What `print` writes, cut short with `…` if that is too long to read. It is stopped there.
pub fn abridged(print: impl Fn(&mut dyn fmt::Write) -> fmt::Result) -> String {
    abridge(fmt::from_fn(|out| print(out)), MOST_SHOWN)
}

/// Each form on lines of its own, broken and indented where it is too wide. No final newline.
pub fn pretty(forms: &[Sexpr]) -> String {
    forms.iter().map(|form| broken(form, 0)).collect::<Vec<_>>().join("\n")
}

fn broken(form: &Sexpr, indent: usize) -> String {
    let items = match form.as_list() {
        // Past half the width, more indentation would only make the text longer.
        Some(items) if indent < WIDTH / 2 && !fits(form, WIDTH - indent) => items,
        _ => return form.to_string(),
    };
    let first_line = match form.as_form() {
        Some(("def" | "rep", _)) => 3,
        Some(("if" | "mux" | "let" | "let*", _)) => 2,
        _ => items.iter().take_while(|item| item.as_atom().is_some()).count().max(1),
    };
    let mut text = String::from("(");
    for (index, item) in items.iter().enumerate() {
        match index {
            0 => {}
            _ if index < first_line => text.push(' '),
            _ => text += &format!("\n{:1$}", "", indent + 2),
        }
        text += &broken(item, indent + 2);
    }
    text + ")"
}

fn fits(form: &Sexpr, room: usize) -> bool {
    // An atom takes a space before it, and a list its closing bracket too.
    let mut widths = form.walk().map(|part| part.as_atom().map_or(2, |text| text.len() + 1));
    widths.try_fold(room + 1, usize::checked_sub).is_some()
}

#[cfg(test)]
mod tests {
    use semcheck_diagnostics::Limits;

    use super::*;

    #[test]
    fn wide_forms_are_broken_and_read_back() {
        let long = "a".repeat(40);
        let text = format!("(def f (x)\n  (mux x\n    (g {long})\n    (h {long})))\n(f 1)");
        let forms = crate::read(&text.replace('\n', " "), &Limits::default()).unwrap();
        assert_eq!(pretty(&forms), text);
    }
}
