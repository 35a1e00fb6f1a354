//! Smaller programs, for a search that wants the smallest one that still fails.

use semcheck_diagnostics::deep;

use crate::Sexpr;

/// The number of atoms, which is that of syntax nodes if every list has a head.
pub fn size(forms: &[Sexpr]) -> usize {
    forms.iter().flat_map(Sexpr::walk).filter(|part| part.as_atom().is_some()).count()
}

/// Programs that are one cut away, the boldest cuts first. Most will not be well formed.
///
/// Anything may become one of the `constants`, and one of those may become an earlier one.
pub fn smaller<'a>(forms: &'a [Sexpr], constants: &'a [&str]) -> impl Iterator<Item = Vec<Sexpr>> {
    let last = forms.len().saturating_sub(1);
    let without_form = (0..last).map(|at| [&forms[..at], &forms[at + 1..]].concat());
    let body_as_main = (0..last).filter_map(|at| {
        Some([&forms[..at], std::slice::from_ref(forms[at].as_list()?.last()?)].concat())
    });
    let inside = (0..forms.len())
        .rev()
        .flat_map(move |at| cuts(&forms[at], constants).map(move |cut| replaced(forms, at, cut)));
    without_form.chain(body_as_main).chain(inside)
}

fn cuts<'a>(form: &'a Sexpr, constants: &'a [&str]) -> Box<dyn Iterator<Item = Sexpr> + 'a> {
    let atoms = |texts: &'a [&str]| texts.iter().map(|text| Sexpr::atom(*text));
    let Some(items) = form.as_list() else {
        let earlier = constants.iter().position(|constant| form.as_atom() == Some(constant));
        return Box::new(atoms(&constants[..earlier.unwrap_or(constants.len())]));
    };
    let parts = form.walk().skip(1).cloned();
    let inside = (0..items.len()).flat_map(move |at| {
        deep(|| cuts(&items[at], constants)).map(move |cut| Sexpr::list(replaced(items, at, cut)))
    });
    Box::new(atoms(constants).chain(parts).chain(inside))
}

fn replaced(items: &[Sexpr], at: usize, by: Sexpr) -> Vec<Sexpr> {
    items[..at].iter().cloned().chain([by]).chain(items[at + 1..].iter().cloned()).collect()
}

#[cfg(test)]
mod tests {
    use semcheck_diagnostics::Limits;

    use super::*;
    use crate::{pretty, read};

    #[test]
    fn cuts_lead_to_a_smallest_program() {
        let mut forms =
            read("(def f (x) (g 1 (nbr (+ x 2)))) (f (- 3 4))", &Limits::default()).unwrap();
        let fails = |forms: &Vec<Sexpr>| {
            forms.iter().flat_map(Sexpr::walk).any(|it| matches!(it.as_form(), Some(("nbr", [sent])) if sent.as_list().is_none_or(|it| it.len() == 3)))
        };
        loop {
            let Some(next) = smaller(&forms, &["0", "1"]).find(fails) else { break };
            forms = next;
        }
        assert_eq!((pretty(&forms).as_str(), size(&forms)), ("(nbr 0)", 2));
    }
}
