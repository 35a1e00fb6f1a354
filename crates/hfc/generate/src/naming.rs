//! The names of variables.

use semcheck_diagnostics::deep;
use semcheck_syntax::{Binder, Name, Surface, Term, TermKind};

use crate::terms::{binders, bodies_mut, children_mut, rewrite};

/// A name for the variable that has `depth` others in scope around it.
pub(crate) fn variable(depth: usize) -> Name {
    const NAMES: [&str; 6] = ["x", "y", "z", "u", "v", "w"];
    NAMES.get(depth).map_or_else(|| format!("x{depth}").into(), |name| Name::new_static(name))
}

/// Writes `to` wherever the program has `from`, whether bound there or used.
pub(crate) fn rename(program: &mut Surface, from: &str, to: &Name) {
    let change = |name: &mut Name| {
        if name == from {
            *name = to.clone();
        }
    };
    for def in &mut program.defs {
        def.params.iter_mut().chain([&mut def.name]).for_each(|binder| change(&mut binder.name));
    }
    for body in bodies_mut(program) {
        rewrite(body, &mut |term| match &mut term.kind {
            TermKind::Name(name) => change(name),
            TermKind::Lambda { params, .. } => {
                params.iter_mut().for_each(|param| change(&mut param.name));
            }
            TermKind::Rep { var, .. } | TermKind::Share { var, .. } | TermKind::Let { var, .. } => {
                change(&mut var.name);
            }
            _ => {}
        });
    }
}

/// With each variable named by its depth, so that terms equal up to renaming are equal.
pub fn renamed(program: &Surface) -> Surface {
    let mut program = program.clone();
    for def in &mut program.defs {
        let mut outer: Vec<Name> = def.params.iter().map(|param| param.name.clone()).collect();
        name_by_depth(&mut def.params, 0);
        rename_in(&mut def.body, &mut outer);
    }
    rename_in(&mut program.main, &mut Vec::new());
    program
}

fn rename_in(term: &mut Term, outer: &mut Vec<Name>) {
    let depth = outer.len();
    let bound: Vec<Vec<Binder>> = (0..2).map(|child| binders(term, child).to_vec()).collect();
    for (index, child) in children_mut(term).enumerate() {
        outer.extend(bound.get(index).into_iter().flatten().map(|binder| binder.name.clone()));
        deep(|| rename_in(child, outer));
        outer.truncate(depth);
    }
    match &mut term.kind {
        TermKind::Name(name) => {
            if let Some(depth) = outer.iter().rposition(|known| known == name) {
                *name = variable(depth);
            }
        }
        TermKind::Lambda { params, .. } => name_by_depth(params, depth),
        TermKind::Rep { var, .. } | TermKind::Share { var, .. } | TermKind::Let { var, .. } => {
            var.name = variable(depth);
        }
        _ => {}
    }
}

fn name_by_depth(params: &mut [Binder], depth: usize) {
    (depth..).zip(params).for_each(|(depth, param)| param.name = variable(depth));
}
