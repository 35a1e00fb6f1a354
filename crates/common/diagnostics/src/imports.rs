//! `import "path"` lines, and the files that they bring into a program.
//!
//! The files of one program share one range of offsets, the main file first, so that a [`Span`]
//! names a file as well as a place in it.

use std::path::{Path, PathBuf};

use crate::{Diagnostic, Limit, Limits, Source, Span, deep, files};

/// The name under which a language's own library is imported.
const STANDARD: &str = "std";

/// One file of a program.
#[derive(Clone, Debug)]
pub struct Unit {
    pub source: Source,
    /// Its text with blanks for its `import` lines.
    pub code: String,
    /// What to add to an offset in its text.
    pub start: u32,
    /// The units that it imports itself, each of which comes before it.
    pub imports: Vec<usize>,
    pub is_standard: bool,
    /// The line that first imported it; nothing for the main file.
    pub(crate) imported_at: Option<Span>,
}

/// The files that were read, and what stopped the reading.
#[derive(Debug)]
pub(crate) struct Units {
    pub read: Vec<Unit>,
    pub error: Option<Diagnostic>,
}

impl Source {
    pub fn has_imports(&self) -> bool {
        !import_lines(&self.text).is_empty()
    }

    pub fn imports_std(&self) -> bool {
        import_lines(&self.text).iter().any(|(_, name)| name == STANDARD)
    }

    pub fn imports_a_file(&self) -> bool {
        import_lines(&self.text).iter().any(|(_, name)| name != STANDARD)
    }

    /// Every file of the program, each once and after those that it imports, and so this one last.
    /// They are read at the first call. `standard` is the text that `import "std"` names.
    pub fn units(&self, standard: &str, limits: &Limits) -> Result<&[Unit], Diagnostic> {
        let Units { read, error } = self.units.get_or_init(|| {
            let mut reader =
                Reader { standard, limits, done: Vec::new(), open: Vec::new(), next: 0 };
            let main = Source::new(&self.name, &self.text);
            let error = reader.add(main, files::real_path(Path::new(&self.name)).ok(), None).err();
            let read = reader.done.into_iter().chain(reader.open).map(|(_, unit)| unit).collect();
            Units { read, error }
        });
        error.clone().map_or(Ok(read), Err)
    }

    /// The imported file that `offset` is in, if it is not in this one.
    pub(crate) fn unit_at(&self, offset: u32) -> Option<&Unit> {
        let imported = self.units.get()?.read.iter().filter(|unit| unit.imported_at.is_some());
        imported.filter(|unit| unit.start <= offset).max_by_key(|unit| unit.start)
    }

    /// The file that `span` is in, and the span within that.
    pub fn locate(&self, span: Span) -> (&Source, Span) {
        self.unit_at(span.start).map_or((self, span), |Unit { source, start, .. }| {
            (source, Span { start: span.start - start, end: span.end.saturating_sub(*start) })
        })
    }

    /// How the file that `span` is in came to be part of the program, from that file outwards.
    pub fn import_chain(&self, span: Span) -> Vec<String> {
        let importer = |unit: &&Unit| self.unit_at(unit.imported_at?.start);
        let link = |unit: &Unit| {
            let at = unit.imported_at?;
            let (line, _) = self.line_and_column(at.start);
            Some(format!("{} is imported at {}:{line}", unit.source.name, self.locate(at).0.name))
        };
        let mut units = std::iter::successors(self.unit_at(span.start), importer);
        let mut links: Vec<_> = units.by_ref().take(LONGEST_CHAIN).filter_map(link).collect();
        let others = units.filter(|unit| unit.imported_at.is_some()).count();
        links.extend((others > 0).then(|| format!("and so on, through {others} more")));
        links
    }
}

impl Unit {
    /// Makes the places of an error in this file's `code` places in the program.
    pub fn relocate(&self, mut error: Diagnostic) -> Diagnostic {
        error.places.iter_mut().for_each(|(span, _)| *span = self.shift(*span));
        error
    }

    pub fn shift(&self, Span { start, end }: Span) -> Span {
        Span { start: start.saturating_add(self.start), end: end.saturating_add(self.start) }
    }

    /// Which of this file's imports defines the `name` that it uses at `span`. `defined_in` gives
    /// the place of a unit's def of that name.
    pub fn provider(
        &self,
        name: &str,
        span: Span,
        defined_in: impl Fn(usize) -> Option<Span>,
    ) -> Result<Option<usize>, Diagnostic> {
        let mut providers = self.imports.iter().filter_map(|&unit| Some((unit, defined_in(unit)?)));
        match (providers.next(), providers.next()) {
            (Some((_, first)), Some((_, second))) => {
                Err(Diagnostic::error("ambiguous-name", format!("two imports define `{name}`"))
                    .at(span, "which is meant?")
                    .at(first, "one is here")
                    .at(second, "and one here")
                    .help("rename one of them, or give this file a def of that name"))
            }
            (only, _) => Ok(only.map(|(unit, _)| unit)),
        }
    }
}

/// How many imports an error shows, of those that lead to its file.
const LONGEST_CHAIN: usize = 10;

/// Each file is kept with its real path, if it has one.
struct Reader<'a> {
    standard: &'a str,
    limits: &'a Limits,
    done: Vec<(Option<PathBuf>, Unit)>,
    /// The files whose imports are being read, the main one first.
    open: Vec<(Option<PathBuf>, Unit)>,
    next: usize,
}

impl Reader<'_> {
    fn add(
        &mut self,
        source: Source,
        path: Option<PathBuf>,
        imported_at: Option<Span>,
    ) -> Result<usize, Diagnostic> {
        let (start, depth) = (self.next as u32, self.open.len());
        // One more, so that the end of a file is not the start of the next.
        self.next += source.text.len() + 1;
        let here = |error: Diagnostic| {
            imported_at.iter().fold(error, |error, &at| error.at(at, "with this import"))
        };
        let limits = self.limits.check(Limit::SourceBytes, self.next - 1);
        limits
            .and(self.limits.check(Limit::Nesting, depth))
            .map_err(|over| here(over.diagnostic()))?;
        let (lines, mut code) = (import_lines(&source.text), source.text.clone());
        for (span, _) in &lines {
            let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
            code.replace_range(
                span.range(),
                &String::from_iter(source.slice(*span).bytes().map(blank)),
            );
        }
        let folder = Path::new(&source.name).parent().unwrap_or(Path::new("")).to_owned();
        let is_standard = path.is_none() && imported_at.is_some();
        self.open.push((
            path,
            Unit { source, code, start, imports: Vec::new(), is_standard, imported_at },
        ));
        for (span, name) in lines {
            let span = self.open[depth].1.shift(span);
            let (imported, unit) =
                (deep(|| self.import(&folder, &name, span))?, &mut self.open[depth].1);
            if !unit.imports.contains(&imported) {
                unit.imports.push(imported);
            }
        }
        self.done.extend(self.open.pop());
        Ok(self.done.len() - 1)
    }

    fn import(&mut self, folder: &Path, name: &str, at: Span) -> Result<usize, Diagnostic> {
        if name == STANDARD {
            let known = self.done.iter().position(|(_, unit)| unit.is_standard);
            return known.map_or_else(
                || self.add(Source::new(STANDARD, self.standard), None, Some(at)),
                Ok,
            );
        }
        let shown = folder.join(name);
        let unreadable = |why: String| {
            Diagnostic::error("bad-import", format!("cannot import {}: {why}", shown.display()))
                .at(at, "")
                .note("a path is relative to the file that imports it, and has its extension")
        };
        let real = files::real_path(&shown).map_err(|error| unreadable(error.to_string()))?;
        let is_it = |(path, _): &(Option<PathBuf>, Unit)| path.as_ref() == Some(&real);
        if let Some(first) = self.open.iter().position(is_it) {
            let names = self.open[first..]
                .iter()
                .chain([&self.open[first]])
                .map(|(_, it)| it.source.name.as_str());
            let cycle = Vec::from_iter(names).join(" imports ");
            return Err(Diagnostic::error(
                "import-cycle",
                format!("the imports form a cycle: {cycle}"),
            )
            .at(at, "this closes it"));
        } else if let Some(known) = self.done.iter().position(is_it) {
            return Ok(known);
        } else if !files::is_file(&real) {
            // A pipe or a terminal could keep us waiting for ever.
            return Err(unreadable("it is not a file".into()));
        }
        let source = Source::read(&shown, Limit::SourceBytes, self.limits)
            .map_err(|error| error.at(at, ""))?;
        self.add(source, Some(real), Some(at))
    }
}

/// The `import "name"` lines with which `text` starts. `import` is no keyword, so that it can still
/// be a name; but a name could never be followed by a string.
fn import_lines(text: &str) -> Vec<(Span, String)> {
    let (mut lines, mut rest) = (Vec::new(), after_blanks(text));
    let quoted =
        |rest| after_blanks(str::strip_prefix(rest, "import")?).strip_prefix('"')?.split_once('"');
    while let Some((name, after)) = quoted(rest) {
        lines.push((Span::new(text.len() - rest.len(), text.len() - after.len()), name.into()));
        rest = after_blanks(after);
    }
    lines
}

/// What follows the spaces, `//` comments and `/* */` comments with which `text` starts.
pub fn after_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let line = text.strip_prefix("//").map(|it| it.split_once('\n').unwrap_or_default());
        let block = || text.strip_prefix("/*")?.split_once("*/");
        let Some((_, rest)) = line.or_else(block) else { return text };
        text = rest;
    }
}
