//! Programs of several files.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use semcheck_diagnostics::{Diagnostic, Limits, Source, Span, Unit, deep};
use semcheck_inputs::Name;

use crate::parse::parse_file;
use crate::{Binder, Expr, Form, FunId, Program, Surface, Term, is_spoken_for};

/// The text of `import "std"`.
pub const STANDARD_LIBRARY: &str = include_str!("../std/blocks.xc");

impl Program {
    /// Parses and resolves a file, with all that it imports.
    pub fn read(source: &Source, limits: &Limits) -> Result<Program, Diagnostic> {
        let (mut program, mut main) = (Program::predefined(), None);
        let mut defs_of: Vec<Range<usize>> = Vec::new();
        for unit in source.units(STANDARD_LIBRARY, limits)? {
            let defs;
            (defs, main) = parse_file(&unit.code, unit.start, !source.has_imports(), limits)?;
            program.bring_in(unit, &defs_of);
            program.own = program.add_defs(&defs, limits)?;
            if unit.is_standard {
                program.standard = program.own.clone();
            }
            defs_of.push(program.own.clone());
        }
        program.has_main = main.is_some();
        program.with_main(&main.unwrap_or_else(|| Term::new(Form::Literal(0.into()), [])), limits)
    }

    /// Makes visible just the predefined defs, and those of the files that `unit` imports.
    fn bring_in(&mut self, unit: &Unit, defs_of: &[Range<usize>]) {
        let named = |&import: &usize| {
            self.defs[defs_of[import].clone()].iter().map(move |&def| (import, def))
        };
        let mut imported: FxHashMap<&Name, Vec<(usize, FunId)>> = FxHashMap::default();
        for (import, def) in unit.imports.iter().flat_map(named) {
            imported.entry(&self.name_of(def).name).or_default().push((import, def));
        }
        let meaning = |(name, defs): (&Name, Vec<(usize, FunId)>)| {
            let place =
                |unit| defs.iter().find(|it| it.0 == unit).map(|it| self.name_of(it.1).span);
            (name.clone(), unit.provider(name, Span::default(), place).map(|_| defs[0].1))
        };
        let imported = Vec::from_iter(imported.into_iter().map(meaning));
        self.visible = Program::predefined().visible;
        self.visible.extend(imported);
    }

    fn name_of(&self, def: FunId) -> &Binder {
        self[def].term.binders().next().expect("a def has a name")
    }

    /// One text with the same meaning. Of `std` it has only what is used, and an imported def is
    /// renamed if its name has another use.
    pub fn flattened(&self) -> Surface {
        let others = (0..self.defs.len()).filter(|at| !self.standard.contains(at));
        let roots = Vec::from_iter(others.map(|at| self[self.defs[at]].body).chain([self.main]));
        let reached = FxHashSet::from_iter(self.reachable(&roots));
        let is_kept = |def: &&FunId| {
            reached.contains(&self[**def].body) && !self.is_predefined(self[**def].body)
        };
        let kept = Vec::from_iter(self.defs.iter().filter(is_kept).copied());
        let renamed = self.new_names(&kept);
        let aliases = kept.iter().filter(|&&def| self.is_seen(def)).filter_map(|&def| {
            let Binder { name, span } = self.name_of(def);
            Some(alias(name, renamed.get(span)?, self[def].params.len()))
        });
        let defs =
            kept.iter().map(|&def| rename(&self[def].term, &renamed)).chain(aliases).collect();
        Surface { defs, main: rename(self.term(self.main), &renamed) }
    }

    /// Whether the main file means this def by its name.
    fn is_seen(&self, def: FunId) -> bool {
        self.visible.get(&self.name_of(def).name) == Some(&Ok(def))
    }

    /// By the span of each name that is to change.
    fn new_names(&self, defs: &[FunId]) -> FxHashMap<Span, Name> {
        let (imported, own) = defs.split_at(defs.len() - self.own.len());
        let mut taken = FxHashSet::from_iter(own.iter().map(|&def| self.name_of(def).name.clone()));
        let mut written = FxHashSet::from_iter(self.variables.iter().map(|it| it.name.clone()));
        let (mut by_span, mut by_def, mut by_var) =
            <(FxHashMap<_, _>, FxHashMap<_, _>, FxHashMap<_, _>)>::default();
        // Those that the main file sees come first, so that a reading can still name them.
        let is_seen = |def: &&FunId| self.is_seen(**def);
        for &def in
            imported.iter().filter(is_seen).chain(imported.iter().filter(|def| !is_seen(def)))
        {
            let Binder { name, span } = self.name_of(def);
            let hides_another = self.visible.contains_key(name) && !self.is_seen(def);
            if is_spoken_for(name) || hides_another || !taken.insert(name.clone()) {
                let stem = name.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
                let mut numbered = (2..).map(|number| Name::from(format!("{stem}_{number}")));
                let new = numbered.find(|it| written.insert(it.clone())).unwrap_or_default();
                by_var.extend(self[def].itself.map(|var| (var, new.clone())));
                by_span.insert(*span, new.clone());
                by_def.insert(def, new);
            }
        }
        by_span.extend(self.exprs().filter_map(|(id, expr)| match expr {
            Expr::Def(def) => self.span(id).zip(by_def.get(def).cloned()),
            Expr::Var(var) => self.span(id).zip(by_var.get(var).cloned()),
            _ => None,
        }));
        by_span
    }
}

/// `def name(x1, ...) { new(x1, ...) }`, for a reading or a property that has the old name.
fn alias(name: &Name, new: &Name, arity: usize) -> Term {
    let params = Vec::from_iter((1..=arity).map(|it| Binder::new(format!("x{it}"))));
    let body = Term::call(new, params.iter().map(|it| Term::name(it.name.clone())));
    Term::new(Form::Fun(Binder::new(name.clone()), params.into()), [body])
}

fn rename(term: &Term, new: &FxHashMap<Span, Name>) -> Term {
    let form = match &term.form {
        _ if new.is_empty() => return term.clone(),
        Form::Name(_) if let Some(name) = new.get(&term.span) => Form::Name(name.clone()),
        Form::Fun(own, params) if let Some(name) = new.get(&own.span) => {
            Form::Fun(Binder::new(name.clone()), params.clone())
        }
        form => form.clone(),
    };
    deep(|| Term::new(form, term.parts.iter().map(|part| rename(part, new))))
}
