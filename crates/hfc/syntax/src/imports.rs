//! Joins the files of a program into one tree, in which each def has a name of its own.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use semcheck_diagnostics::{Diagnostic, Limits, Source, Span, Unit, deep};

use crate::parse::parse_defs;
use crate::{Binder, Builtin, Definition, Literal, Name, Program, Surface, Term, TermKind, parse};

/// The text of `import "std"`.
pub const STANDARD_LIBRARY: &str = concat!(
    include_str!("../std/lists.hfc"),
    include_str!("../std/time.hfc"),
    include_str!("../std/gossip.hfc"),
    include_str!("../std/spreading.hfc"),
    include_str!("../std/recovering.hfc"),
    include_str!("../std/collection.hfc"),
    include_str!("../std/choice.hfc"),
);

/// A program with its imports, as one text would have it.
#[derive(Clone, Debug)]
pub struct Joined {
    /// Of the standard library it has only the defs that are used.
    pub surface: Surface,
    /// Where the main file's own defs start.
    pub first_own_def: usize,
    /// A file of defs alone has `0` in its place.
    pub has_main: bool,
    /// All of the standard library, which code that arrives later may still name.
    library: Option<Arc<[Definition]>>,
    aliases: Arc<Aliases>,
}

/// The names in the main file's imports that are not their defs' in the one text: with the new name, or
/// the error of a name that two imports define.
pub(crate) type Aliases = BTreeMap<Name, Result<Name, Diagnostic>>;

impl Joined {
    pub fn read(source: &Source, limits: &Limits) -> Result<Joined, Diagnostic> {
        if !source.has_imports() {
            let File { defs, main } = File::parse(&source.text, false, limits)?;
            return Ok(Joined::of(defs, main, 0, None));
        }
        let units = source.units(STANDARD_LIBRARY, limits)?;
        let parsed = |unit: &Unit| {
            let mut file = File::parse(&unit.code, true, limits).map_err(|it| unit.relocate(it))?;
            file.visit(&mut |visited| {
                let (Visited::Span(span) | Visited::Binder(Binder { span, .. })) = visited else {
                    return;
                };
                *span = unit.shift(*span);
            });
            Ok(file)
        };
        let mut files: Vec<File> = units.iter().map(parsed).collect::<Result<_, Diagnostic>>()?;
        // Only the main file's expression is run.
        files.iter_mut().rev().skip(1).for_each(|file| file.main = None);
        let aliases = Arc::new(rename(units, &mut files)?);
        let standard = units.iter().position(|unit| unit.is_standard);
        let library = standard.map(|unit| Arc::from(std::mem::take(&mut files[unit].defs)));
        let File { defs: own, main } = files.pop().expect("the main file is a unit");
        let imported: Vec<_> = files.into_iter().flat_map(|file| file.defs).collect();
        let users = imported.iter().chain(&own).map(|def| &def.body).chain(&main);
        let mut defs = used_by(users, library.as_deref().unwrap_or_default());
        defs.extend(imported);
        let first_own_def = defs.len();
        defs.extend(own);
        Ok(Joined { aliases, ..Joined::of(defs, main, first_own_def, library) })
    }

    fn of(
        defs: Vec<Definition>,
        main: Option<Term>,
        first_own_def: usize,
        library: Option<Arc<[Definition]>>,
    ) -> Joined {
        let has_main = main.is_some();
        let main = main.unwrap_or_else(|| Term::literal(Literal::Num(0.into())));
        Joined {
            surface: Surface { defs, main },
            first_own_def,
            has_main,
            library,
            aliases: Arc::default(),
        }
    }

    pub fn resolve(&self, source: &Source, limits: &Limits) -> Result<Program, Diagnostic> {
        let program = Program::resolve(&self.surface, limits)
            .map_err(|error| self.better_error(error, source, limits))?;
        Ok(Program { library: self.library.clone(), aliases: self.aliases.clone(), ..program })
    }

    /// An unknown name may be one of the standard library's, or close to one.
    fn better_error(&self, error: Diagnostic, source: &Source, limits: &Limits) -> Diagnostic {
        let Some(library) = &self.library else {
            let name = error.span().map_or("", |span| source.slice(span));
            let is_defined = self.surface.defs.iter().any(|def| def.name.name == name);
            return match !is_defined && STANDARD_LIBRARY.contains(&format!("\ndef {name}(")) {
                true => {
                    error.help(format!("`import \"std\"`, before the defs, brings in `{name}`"))
                }
                false => error,
            };
        };
        let others =
            self.surface.defs.iter().filter(|def| library.iter().all(|it| it.name != def.name));
        let whole = Surface {
            defs: library.iter().chain(others).cloned().collect(),
            main: self.surface.main.clone(),
        };
        Program::resolve(&whole, limits)
            .err()
            .filter(|it| it.span() == error.span())
            .unwrap_or(error)
    }
}

impl Program {
    /// `term` as if it were written in the main file.
    pub(crate) fn in_one_text(&self, term: &Term) -> Result<Term, Diagnostic> {
        let (mut term, mut refusal) = (term.clone(), None);
        visit(&mut term, &mut Bound::default(), &mut |visited| {
            let Visited::Free(name, span) = visited else { return };
            match self.aliases.get(name) {
                Some(Ok(new)) => *name = new.clone(),
                Some(Err(error)) => {
                    refusal.get_or_insert_with(|| error.clone()).places[0].0 = span;
                }
                None => {}
            }
        });
        refusal.map_or(Ok(term), Err)
    }

    /// One text with the same meaning, also for a reading or a property that names an imported def.
    pub fn flattened(&self) -> Surface {
        let mut surface = self.to_surface();
        for (name, new) in self.aliases.iter() {
            let Some(def) =
                self.defs.iter().find(|def| new.as_ref().is_ok_and(|new| *new == def.name))
            else {
                continue;
            };
            let params =
                Vec::from_iter((1..=def.params.len()).map(|it| Binder::new(format!("x{it}"))));
            let args = params.iter().map(|it| Term::name(it.name.clone())).collect();
            let body = Term::call(Term::name(def.name.clone()), args);
            surface.defs.push(Definition { name: Binder::new(name.clone()), params, body });
        }
        surface
    }
}

/// Those of `defs` that the `users` name, directly or through one another.
pub(crate) fn used_by<'a>(
    users: impl Iterator<Item = &'a Term>,
    defs: &[Definition],
) -> Vec<Definition> {
    let mut names = FxHashSet::default();
    users.for_each(|term| note_names(&mut term.clone(), &mut names));
    for def in defs.iter().rev() {
        if names.contains(&def.name.name) {
            names.extend(free_names(def));
        }
    }
    defs.iter().filter(|def| names.contains(&def.name.name)).cloned().collect()
}

fn free_names(def: &Definition) -> FxHashSet<Name> {
    let mut names = FxHashSet::default();
    note_names(&mut Term::lambda(def.params.clone(), def.body.clone()), &mut names);
    names
}

fn note_names(term: &mut Term, names: &mut FxHashSet<Name>) {
    visit(term, &mut Bound::default(), &mut |visited| {
        if let Visited::Free(name, _) = visited {
            names.insert(name.clone());
        }
    });
}

struct File {
    defs: Vec<Definition>,
    main: Option<Term>,
}

impl File {
    fn parse(code: &str, may_be_empty: bool, limits: &Limits) -> Result<File, Diagnostic> {
        parse(code, limits).map(|Surface { defs, main }| File { defs, main: Some(main) }).or_else(
            |error| {
                let defs =
                    parse_defs(code, limits).ok().filter(|defs| may_be_empty || !defs.is_empty());
                Ok(File { defs: defs.ok_or(error)?, main: None })
            },
        )
    }

    /// Each def's name is visited before its body.
    fn visit(&mut self, visitor: &mut impl FnMut(Visited)) {
        for Definition { name, params, body } in &mut self.defs {
            visitor(Visited::Span(&mut name.span));
            visitor(Visited::Def(&mut name.name));
            visit_under(params, body, &mut Bound::default(), visitor);
        }
        self.main.iter_mut().for_each(|main| visit(main, &mut Bound::default(), visitor));
    }
}

enum Visited<'a> {
    Span(&'a mut Span),
    Def(&'a mut Name),
    Binder(&'a mut Binder),
    /// A name that is no variable.
    Free(&'a mut Name, Span),
}

/// How many variables of each name are in scope.
type Bound = FxHashMap<Name, usize>;

fn visit(term: &mut Term, bound: &mut Bound, visitor: &mut impl FnMut(Visited)) {
    visitor(Visited::Span(&mut term.span));
    deep(|| match &mut term.kind {
        TermKind::Name(name) | TermKind::Lifted(name, _)
            if bound.get(name).is_none_or(|&count| count == 0) =>
        {
            visitor(Visited::Free(name, term.span))
        }
        TermKind::Name(_) | TermKind::Lifted(..) | TermKind::Literal(_) => {}
        TermKind::Lambda { params, body } => visit_under(params, body, bound, visitor),
        TermKind::Call { function, args } => {
            [&mut **function].into_iter().chain(args).for_each(|it| visit(it, bound, visitor))
        }
        TermKind::Nbr(body) | TermKind::Negation(body) => visit(body, bound, visitor),
        TermKind::Rep { init, var, body }
        | TermKind::Share { init, var, body }
        | TermKind::Let { var, value: init, body } => {
            visit(init, bound, visitor);
            visit_under(std::slice::from_mut(var), body, bound, visitor);
        }
        TermKind::If { guard, then, otherwise } => {
            [guard, then, otherwise].into_iter().for_each(|it| visit(it, bound, visitor))
        }
    })
}

fn visit_under(
    binders: &mut [Binder],
    body: &mut Term,
    bound: &mut Bound,
    visitor: &mut impl FnMut(Visited),
) {
    for binder in &mut *binders {
        *bound.entry(binder.name.clone()).or_default() += 1;
        visitor(Visited::Binder(binder));
    }
    visit(body, bound, visitor);
    binders.iter().for_each(|binder| *bound.entry(binder.name.clone()).or_default() -= 1);
}

/// A def is named by its file and its name.
type DefName = (usize, Name);

/// Gives a new name to each imported def whose own would mean something else in one text.
fn rename(units: &[Unit], files: &mut [File]) -> Result<Aliases, Diagnostic> {
    let defs_of = |(unit, file): (usize, &File)| {
        Vec::from_iter(file.defs.iter().map(|def| ((unit, def.name.name.clone()), def.name.span)))
    };
    let in_order: Vec<(DefName, Span)> = files.iter().enumerate().flat_map(defs_of).collect();
    let places: FxHashMap<DefName, Span> = in_order.iter().cloned().collect();
    // First, which file each use of a name means, and which names have no def behind them.
    let (mut meanings, mut taken, mut written) =
        (Vec::new(), FxHashSet::default(), FxHashSet::default());
    for (unit, file) in files.iter_mut().enumerate() {
        let mut own = FxHashSet::default();
        file.visit(&mut |visited| match visited {
            Visited::Span(_) => {}
            Visited::Binder(binder) => drop(written.insert(binder.name.clone())),
            Visited::Def(name) => drop((own.insert(name.clone()), written.insert(name.clone()))),
            Visited::Free(name, _) if own.contains(name) => meanings.push(Ok(Some(unit))),
            Visited::Free(name, span) => {
                let meaning = provider(units, unit, name, span, &places);
                taken.extend(matches!(meaning, Ok(None)).then(|| name.clone()));
                meanings.push(meaning);
            }
        });
    }
    let mut meanings = meanings.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter();
    // The main file's defs come last, so they keep their names. Next in rank are those that it sees.
    let main = files.len() - 1;
    taken.extend(files[main].defs.iter().map(|def| def.name.name.clone()));
    let mut imported: Vec<DefName> =
        in_order.into_iter().map(|(def, _)| def).filter(|(unit, _)| *unit != main).collect();
    imported.sort_by_key(|(unit, _)| !units[main].imports.contains(unit));
    let seen = |name: &Name| {
        let defined_in = |unit| places.get(&(unit, name.clone())).copied();
        match defined_in(main) {
            Some(_) => Ok(None),
            None => units[main].provider(name, Span::default(), defined_in),
        }
    };
    let mut new_names: FxHashMap<DefName, Name> = FxHashMap::default();
    for (unit, name) in imported {
        // Code that arrives later means by a name what the main file does.
        let may_stay = seen(&name).is_ok_and(|it| it == Some(unit) || !is_built_in(&name));
        new_names.entry((unit, name.clone())).or_insert_with(|| {
            match may_stay && taken.insert(name.clone()) {
                true => name,
                false => fresh(&name, &units[unit], |new| {
                    !written.contains(new) && taken.insert(new.clone())
                }),
            }
        });
    }
    for (unit, file) in files.iter_mut().enumerate() {
        file.visit(&mut |visited| {
            let (name, unit) = match visited {
                Visited::Def(name) => (name, Some(unit)),
                Visited::Free(name, _) => (name, meanings.next().flatten()),
                _ => return,
            };
            if let Some(new) = unit.and_then(|unit| new_names.get(&(unit, name.clone()))) {
                *name = new.clone();
            }
        });
    }
    let alias = |((unit, name), new): (DefName, Name)| match seen(&name) {
        Ok(provider) => (provider == Some(unit) && new != name).then_some((name, Ok(new))),
        Err(error) => Some((name, Err(error))),
    };
    Ok(new_names.into_iter().filter_map(alias).collect())
}

fn is_built_in(name: &str) -> bool {
    Builtin::named(name).is_some() || name.starts_with("sns-")
}

/// The import of `unit` that defines `name`. A def that is out of the file's sight is an error.
fn provider(
    units: &[Unit],
    unit: usize,
    name: &Name,
    span: Span,
    places: &FxHashMap<DefName, Span>,
) -> Result<Option<usize>, Diagnostic> {
    let defined_in = |unit| places.get(&(unit, name.clone())).copied();
    let found = units[unit].provider(name, span, defined_in)?;
    let has_meaning = found.is_some() || defined_in(unit).is_some() || is_built_in(name);
    match (0..units.len())
        .filter(|_| !has_meaning)
        .find_map(|other| Some((other, defined_in(other)?)))
    {
        Some((other, place)) => Err(Diagnostic::error(
            "unbound-name",
            format!("`{name}` is not defined in this file or its own imports"),
        )
        .at(span, "")
        .at(place, "there is a def of that name here")
        .help(format!(
            "a file sees only what it imports itself; import {} too",
            units[other].source.name
        ))),
        None => Ok(found),
    }
}

/// Such as `broadcast_std`.
fn fresh(name: &str, unit: &Unit, is_free: impl FnMut(&Name) -> bool) -> Name {
    let file =
        std::path::Path::new(&unit.source.name).file_stem().unwrap_or_default().to_string_lossy();
    let plain = |text: &str| text.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
    let is_word = name.starts_with(char::is_alphabetic) && !name.ends_with('+');
    let stem = format!("{}_{}", if is_word { name.into() } else { plain(name) }, plain(&file));
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    [stem.clone()]
        .into_iter()
        .chain(numbered)
        .map(Name::from)
        .find(is_free)
        .expect("there are names without end")
}
