//! Functions from other files: the prelude, the library, and `name.proto` on the search path.
//!
//! They close over nothing, so each is a constant, and is resolved only if it is used.

use std::collections::BTreeSet;
use std::iter::once;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Limit, Limits, Source, Span, files};
use semcheck_sexpr::{Kind, Sexpr};
use smol_str::SmolStr;

use super::definitions::definitions;
use super::{Resolved, Resolver};
use crate::Value;
use crate::program::{LambdaId, place_in};
use crate::scope::Scope;
use crate::value::Closure;

/// `(%file name forms...)`, at the top of a program, stands for the file `name.proto`.
const ENCLOSED_FILE: &str = "%file";

#[derive(Debug)]
pub struct Library {
    source: Source,
    /// The name that found it, if it is from the search path.
    found_by: Option<SmolStr>,
    forms: Vec<Sexpr>,
    /// For each function, its form and its place among that form's definitions.
    index: FxHashMap<SmolStr, (usize, usize)>,
    pub is_built_in: bool,
}

static BUILT_IN: LazyLock<Vec<Arc<Library>>> = LazyLock::new(|| {
    let files = [
        ("prelude", include_str!("../prelude.proto")),
        ("library", include_str!("../library.proto")),
    ];
    let read = |(name, text)| match Library::new(Source::new(name, text), &Limits::default()) {
        Ok(library) => Arc::new(Library { is_built_in: true, ..library }),
        Err(error) => panic!("the built-in {name} is broken: {error}"),
    };
    files.map(read).into()
});

impl Library {
    pub fn built_in() -> Vec<Arc<Library>> {
        BUILT_IN.clone()
    }

    /// Takes the functions that `source` defines at its top level, and ignores the rest.
    fn new(source: Source, limits: &Limits) -> Resolved<Library> {
        let here = |error| moved_from(&source, error);
        let forms = top_level(semcheck_sexpr::read(&source.text, limits).map_err(here)?);
        let mut index = FxHashMap::default();
        for (form_number, form) in forms.iter().enumerate() {
            for (number, definition) in definitions(form).map_err(here)?.into_iter().enumerate() {
                index.insert(definition.name, (form_number, number));
            }
        }
        Ok(Library { source, found_by: None, forms, index, is_built_in: false })
    }

    /// The form that can stand for it in a program, if it is from the search path.
    pub fn enclosed(&self) -> Option<Sexpr> {
        let needed = BTreeSet::from_iter(self.index.values().map(|(form, _)| *form));
        let forms = needed.into_iter().map(|form| self.forms[form].clone());
        Some(Sexpr::form(ENCLOSED_FILE, once(Sexpr::atom(self.found_by.clone()?)).chain(forms)))
    }

    /// Whether it has a `def` that was probably meant to be the function `name`, and is not.
    fn nearly_defines(&self, name: &str) -> bool {
        self.forms.iter().any(|form| match form.as_form() {
            Some(("def", [defined, ..])) => {
                defined.as_atom().is_some_and(|it| it.eq_ignore_ascii_case(name))
            }
            _ => false,
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.index.keys().map(SmolStr::as_str)
    }

    pub fn defines(&self, name: &str) -> bool {
        self.index.contains_key(name)
    }

    pub fn place(&self, span: Span) -> String {
        match self.is_built_in {
            true => "which is part of a built-in function".into(),
            false => place_in(&self.source, span),
        }
    }
}

/// The forms, with those inside an `(all ...)` in its place.
fn top_level(mut pending: Vec<Sexpr>) -> Vec<Sexpr> {
    let mut forms = Vec::new();
    pending.reverse();
    while let Some(mut form) = pending.pop() {
        let is_all = matches!(form.as_form(), Some(("all", _)));
        match &mut form.kind {
            Kind::List(items) if is_all => pending.extend(items.drain(1..).rev()),
            _ => forms.push(form),
        }
    }
    forms
}

/// The `name` of `dir/name`.
pub fn last_part(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

/// Turns the places of an error in another file into a note.
fn moved_from(source: &Source, mut error: Diagnostic) -> Diagnostic {
    let span = error.span().unwrap_or_default();
    error.places.clear();
    error.note(place_in(source, span))
}

#[derive(Default)]
pub struct Linker {
    /// The files that the program holds, by the name that finds each.
    enclosed: FxHashMap<SmolStr, Source>,
    functions: FxHashMap<(usize, SmolStr), Value>,
    /// What the search path has under each name that has been sought.
    sought: FxHashMap<SmolStr, Option<Value>>,
    /// Functions that have been named, and whose bodies are still to be resolved.
    pending: Vec<Wanted>,
    /// The place in the user's file that led to the function being resolved.
    origin: Span,
}

struct Wanted {
    library: usize,
    name: SmolStr,
    lambda: LambdaId,
    origin: Span,
}

impl Linker {
    /// Keeps the files that are enclosed among `forms`, and gives the rest.
    pub fn take_enclosed(&mut self, forms: &[Sexpr]) -> Vec<Sexpr> {
        let mut rest = Vec::new();
        for form in forms {
            match form.as_form() {
                Some((ENCLOSED_FILE, [name, held @ ..])) if let Some(name) = name.as_atom() => {
                    let source =
                        Source::new(format!("{name}.proto"), &semcheck_sexpr::pretty(held));
                    self.enclosed.insert(name.into(), source);
                }
                _ => rest.push(form.clone()),
            }
        }
        rest
    }
}

impl Resolver<'_> {
    pub fn library_function(&mut self, library: usize, name: &str) -> Option<Value> {
        let name = self.program.libraries[library].index.get_key_value(name)?.0.clone();
        if let Some(known) = self.linker.functions.get(&(library, name.clone())) {
            return Some(known.clone());
        }
        let lambda = self.reserve_lambda(&name);
        let closure = Closure { name: name.clone(), lambda, scope: Scope::default() };
        let function = Value::Closure(Arc::new(closure));
        let origin = if self.library.is_none() { self.span } else { self.linker.origin };
        self.linker.functions.insert((library, name.clone()), function.clone());
        self.linker.pending.push(Wanted { library, name, lambda, origin });
        Some(function)
    }

    /// Looks in the files loaded so far, and then loads `name.proto` or `dir/name.proto`.
    pub fn function_on_path(&mut self, name: &str) -> Resolved<Option<Value>> {
        let is_home = |library: &Arc<Library>| !library.is_built_in && library.defines(name);
        if let Some(loaded) = self.program.libraries.iter().position(is_home) {
            return Ok(self.library_function(loaded, name));
        }
        self.function_in_its_file(name)
    }

    /// The user's own version of a function of ours. Our other functions keep using ours.
    pub fn replacement(&mut self, name: &str) -> Resolved<Option<Value>> {
        if self.is_in_built_in() { Ok(None) } else { self.function_in_its_file(name) }
    }

    pub fn is_in_built_in(&self) -> bool {
        self.library.is_some_and(|own| self.program.libraries[own].is_built_in)
    }

    fn function_in_its_file(&mut self, name: &str) -> Resolved<Option<Value>> {
        if let Some(known) = self.linker.sought.get(name) {
            return Ok(known.clone());
        }
        let function = self.load(name)?.and_then(|library| {
            (self.library_function(library, name))
                .or_else(|| self.library_function(library, last_part(name)))
        });
        self.linker.sought.insert(name.into(), function.clone());
        Ok(function)
    }

    pub fn file_of(&self, name: &str) -> Option<PathBuf> {
        let file = format!("{name}.proto");
        let stays_inside =
            Path::new(&file).components().all(|part| matches!(part, Component::Normal(_)));
        let mut candidates = self.path.iter().map(|folder| folder.join(&file));
        candidates.find(|path| stays_inside && files::is_file(path))
    }

    /// A file that does not define `name` is not kept: it may be a program that only calls it.
    fn load(&mut self, name: &str) -> Resolved<Option<usize>> {
        let (source, found_by) = match self.linker.enclosed.get(name) {
            Some(source) => (Ok(source.clone()), None),
            None => match self.file_of(name) {
                Some(path) => {
                    (Source::read(&path, Limit::SourceBytes, self.limits), Some(name.into()))
                }
                None => return Ok(None),
            },
        };
        let library = source
            .and_then(|source| Library::new(source, self.limits))
            .map_err(|error| error.at(self.span, "this name loads the file"))?;
        if !library.defines(name) && !library.defines(last_part(name)) {
            if library.nearly_defines(name) {
                let message = format!(
                    "{} defines no function `{name}`, so the built-in one is used",
                    library.source.name
                );
                let warning = Diagnostic::warning("ignored-file", message)
                    .at(self.span, "")
                    .help(format!("write `(def {name} (...) ...)` there, in the same case"));
                self.program.warnings.push(self.as_the_user_sees(warning));
            }
            return Ok(None);
        }
        self.program.libraries.push(Arc::new(Library { found_by, ..library }));
        Ok(Some(self.program.libraries.len() - 1))
    }

    /// An error in the file that is being resolved, placed in the user's own.
    pub fn as_the_user_sees(&self, error: Diagnostic) -> Diagnostic {
        match self.library {
            Some(library) => moved_from(&self.program.libraries[library].source, error)
                .at(self.linker.origin, "needed by this"),
            None => error,
        }
    }

    /// Resolves the bodies of all the library functions that the program needs.
    pub fn link(&mut self) -> Resolved<()> {
        while let Some(Wanted { library, name, lambda, origin }) = self.linker.pending.pop() {
            (self.library, self.linker.origin) = (Some(library), origin);
            let library = self.program.libraries[library].clone();
            let (form, number) = library.index[&name];
            definitions(&library.forms[form])
                .and_then(|defined| self.fill_lambda(lambda, &defined[number], None))
                .map_err(|error| self.as_the_user_sees(error))?;
        }
        Ok(())
    }
}
