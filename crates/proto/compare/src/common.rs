//! The fragment on which core Proto and full Proto are to agree.

use rustc_hash::FxHashSet;
use semcheck_diagnostics::{Cause, Diagnostic, deep};
use semcheck_proto_core::PRELUDE;
use semcheck_sexpr::Sexpr;

const OPERATORS: [&str; 10] = ["+", "-", "*", "/", "<", ">", "<=", ">=", "=", "!="];

/// The part of the fragment that can be seen in the text of a core program.
///
/// Each field is built where it is folded, since the core does not restrict one that enters a
/// branch. No initial value communicates, since the core evaluates it in every round.
pub fn check_common_fragment(forms: &[Sexpr]) -> Result<(), Diagnostic> {
    let mut checker = Checker { communicating: FxHashSet::default() };
    // A def may call a later one, which is then taken to communicate.
    checker.communicating.extend(forms.iter().filter_map(as_def).map(|(name, _)| name));
    for form in forms {
        match as_def(form) {
            Some((name, body)) => {
                // The core has refused a recursive def that communicates.
                checker.communicating.remove(name);
                if checker.expression(body, false)? {
                    checker.communicating.insert(name);
                }
            }
            None => drop(checker.expression(form, false)?),
        }
    }
    Ok(())
}

struct Checker<'a> {
    communicating: FxHashSet<&'a str>,
}

impl Checker<'_> {
    /// Whether it communicates.
    fn expression(&self, form: &Sexpr, is_folded: bool) -> Result<bool, Diagnostic> {
        let Some((head, operands)) = form.as_form() else { return Ok(false) };
        let makes_field = matches!(head, "nbr" | "nbr-range");
        if makes_field && !is_folded {
            return Err(outside("a field that is not built where it is folded", form));
        }
        if let ("fold-hood*", [_, _, entries]) = (head, operands)
            && !is_field(entries)
        {
            return Err(outside("a fold over a number, which full Proto makes a field", entries));
        }
        let mut communicates = makes_field || self.communicating.contains(head);
        for (position, operand) in operands.iter().enumerate() {
            let is_folded =
                (head, position) == ("fold-hood*", 2) || (is_folded && OPERATORS.contains(&head));
            let inside = deep(|| self.expression(operand, is_folded))?;
            if inside && (head, position) == ("rep", 1) {
                return Err(outside("an initial value that communicates", operand));
            }
            communicates |= inside;
        }
        Ok(communicates)
    }
}

fn is_field(form: &Sexpr) -> bool {
    match form.as_form() {
        Some(("nbr" | "nbr-range", _)) => true,
        Some((head, operands)) => {
            OPERATORS.contains(&head) && deep(|| operands.iter().any(is_field))
        }
        None => false,
    }
}

fn outside(what: &str, form: &Sexpr) -> Diagnostic {
    let message = format!("`proto-core` and `proto` are not compared on {what}");
    Diagnostic::because(Cause::Unsupported, message).at(form.span, "outside their common fragment")
}

fn as_def(form: &Sexpr) -> Option<(&str, &Sexpr)> {
    let Some(("def", [name, .., body])) = form.as_form() else { return None };
    Some((name.as_atom()?, body))
}

/// To the core the defs are a set. To full Proto, a name means what it meant before its def.
pub fn uses_a_later_def(forms: &[Sexpr]) -> bool {
    let mut mentioned = FxHashSet::default();
    forms.iter().filter_map(as_def).any(|(name, body)| {
        let is_early = mentioned.contains(name);
        mentioned.extend(body.walk().filter_map(Sexpr::as_atom));
        is_early
    })
}

/// A program of full Proto that does what the core does with these `forms`: its fields leave the
/// device out, only 1 is true, a sensor reads 0 or 1, and `min` and `max` are the core's.
pub fn with_conventions_of_the_core(forms: &[Sexpr]) -> Vec<Sexpr> {
    let is_replaced = |predefined: &&Sexpr| {
        let name = as_def(predefined).map(|(name, _)| name);
        forms.iter().any(|form| as_def(form).map(|(name, _)| name) == name)
    };
    let all = PRELUDE.iter().filter(|it| !is_replaced(it)).chain(forms);
    all.map(|form| form.rewrite(&mut |part| spell_out(&part).unwrap_or(part))).collect()
}

fn spell_out(form: &Sexpr) -> Option<Sexpr> {
    let atom = |text: &str| Sexpr::atom(text);
    // The core has none of the names that are written in below, so a program may use them for its own.
    if let Some(name @ ("mid" | "elt" | "tup" | "fun")) = form.as_atom() {
        return Some(atom(&format!("{name}'")));
    }
    Some(match form.as_form()? {
        (choice @ ("if" | "mux"), [guard, then, otherwise]) => Sexpr::form(
            choice,
            [Sexpr::form("=", [guard.clone(), atom("1")]), then.clone(), otherwise.clone()],
        ),
        ("sense", [_]) => Sexpr::form("mux", [form.clone(), atom("1"), atom("0")]),
        ("fold-hood*", [function, initial, field]) => {
            let (own_id, part) = (
                || Sexpr::form("mid", []),
                |index| Sexpr::form("elt", [atom("entry'"), atom(index)]),
            );
            let folded = Sexpr::list([function.clone(), atom("so-far'"), part("1")]);
            let unless_own = Sexpr::form(
                "if",
                [Sexpr::form("=", [part("0"), own_id()]), atom("so-far'"), folded],
            );
            let function =
                Sexpr::form("fun", [Sexpr::form("so-far'", [atom("entry'")]), unless_own]);
            let with_ids = Sexpr::form("tup", [Sexpr::form("nbr", [own_id()]), field.clone()]);
            Sexpr::form("fold-hood*", [function, initial.clone(), with_ids])
        }
        _ => return None,
    })
}
