//! Finds and reads the programs that arguments name.

use std::path::{Path, PathBuf};

use semcheck_diagnostics::{Diagnostic, Limit, Limits, Severity, Source, files};
use semcheck_harness::variant::Variant;
use semcheck_harness::{
    About, Blame, Directives, Engine, Language, Options, Problem, Program, shell_path, shell_word,
};
use walkdir::WalkDir;

use crate::languages::{self, LANGUAGES};

const INLINE: &str = "<command line>";

/// A program that has been read but not checked.
#[derive(Clone)]
pub struct Input {
    pub language: &'static dyn Language,
    pub source: Source,
    /// How a command that we print would name it.
    pub argument: String,
    /// Neither an extension nor a flag has named its language.
    is_assumed: bool,
}

/// A program that has passed its checks.
pub struct Loaded {
    pub program: Box<dyn Program>,
    pub argument: String,
    pub warnings: Vec<Problem>,
}

impl Input {
    pub fn inline(text: &str) -> Input {
        let (source, argument) = (Source::new(INLINE, text), format!("-e {}", shell_word(text)));
        Input { language: LANGUAGES[0], source, argument, is_assumed: true }
    }

    pub fn is_inline(&self) -> bool {
        self.source.name == INLINE
    }

    pub fn read(path: &Path, limits: &Limits) -> Result<Input, Problem> {
        let source = Source::read(path, Limit::SourceBytes, limits).map_err(|error| match error
            .is_limit()
        {
            true => Problem::in_program(error, &Source::new(path.display().to_string(), "")),
            false => Problem::in_call(error),
        })?;
        // What came through a pipe will not be there for a later command.
        let is_lasting = path != "-" && files::is_file(path) && !path.starts_with("/dev");
        let argument =
            if is_lasting { shell_path(path) } else { Input::inline(&source.text).argument };
        let language = languages::of(path);
        Ok(Input {
            language: language.unwrap_or(LANGUAGES[0]),
            source,
            argument,
            is_assumed: language.is_none(),
        })
    }

    /// In the `language` that the user has named, if any.
    pub fn in_language(mut self, language: Option<&'static dyn Language>) -> Input {
        self.argument.extend(language.map(|it| format!(" --language {}", it.about().extension)));
        self.is_assumed &= language.is_none();
        Input { language: language.unwrap_or(self.language), ..self }
    }

    /// What the `names` of `--as` stand for in its language.
    pub fn variant(&self, names: &[String]) -> Result<Variant, Problem> {
        let language =
            self.language.conformance().map_err(|_| self.language.about().lacks("variants"));
        Variant::named(language?, names)
    }

    /// To be checked as the `dialect` demands.
    pub fn in_dialect(self, dialect: Option<&str>) -> Input {
        Input { language: self.language.in_dialect(dialect).unwrap_or(self.language), ..self }
    }

    /// For a command that needs none of them, so that a bad one is only a warning.
    pub fn directives(&self, warnings: &mut Vec<Problem>) -> Directives {
        let parsed = Directives::parse(&self.source, self.language.about());
        let directives = parsed.unwrap_or_else(|mut error| {
            error.severity = Severity::Warning;
            Directives {
                ignored: vec![error.note("so none of the file's directives is obeyed")],
                ..Directives::default()
            }
        });
        warnings.extend(
            directives.ignored.iter().map(|it| Problem::in_program(it.clone(), &self.source)),
        );
        directives
    }

    /// Points to `--language`, if the program seems to be in another than the one that was assumed.
    pub fn with_advice(&self, mut problem: Problem, limits: &Limits) -> Problem {
        if self.is_assumed && problem.blame == Blame::Checked && !problem.diagnostic.is_limit() {
            let others = || LANGUAGES[1..].iter().copied();
            let Source { name, text, .. } = &self.source;
            let named = others()
                .find(|it| name.split('.').skip(1).any(|part| part == it.about().extension));
            let mark = self.language.about().comment;
            // `f(x)` is a Lisp program too, of two forms, but nobody means it so.
            let is_likely = |it: &About| it.comment == mark || text.trim_start().starts_with('(');
            let accepting = || {
                others().find(|it| {
                    is_likely(it.about()) && it.check(&self.source, None, limits).errors.is_empty()
                })
            };
            let alike = || {
                others().find(|it| {
                    it.about().comment != mark && text.trim_start().starts_with(it.about().comment)
                })
            };
            problem.diagnostic.helps.extend(named.or_else(accepting).or_else(alike).map(|it| {
                let (assumed, other) = (self.language.about().extension, it.about().extension);
                format!("it was read as .{assumed}; if it is a .{other} program, add `--language {other}`")
            }));
        }
        problem
    }

    pub fn load(self, engine: Option<Engine>, options: &Options) -> Result<Loaded, Problem> {
        let (input, limits) = (self.in_dialect(options.dialect), &options.limits);
        let program = input.language.load(&input.source, engine, limits);
        let program = program.map_err(|problem| input.with_advice(problem, limits))?;
        let warnings =
            program.warnings(limits).into_iter().map(|it| Problem::in_program(it, &input.source));
        Ok(Loaded { warnings: warnings.collect(), program, argument: input.argument })
    }
}

/// A program to read, or a place where none could be found.
pub struct Entry {
    pub name: String,
    origin: Origin,
    language: Option<&'static dyn Language>,
}

enum Origin {
    File(PathBuf),
    Settled(Result<Input, Problem>),
}

impl Entry {
    pub fn language(&self) -> &'static About {
        let own = match &self.origin {
            Origin::File(path) => languages::of(path),
            Origin::Settled(input) => input.as_ref().ok().map(|it| it.language),
        };
        self.language.or(own).unwrap_or(LANGUAGES[0]).about()
    }

    pub fn read(&self, limits: &Limits) -> Result<Input, Problem> {
        let input = match &self.origin {
            Origin::File(path) => Input::read(path, limits),
            Origin::Settled(input) => input.clone(),
        };
        Ok(input?.in_language(self.language))
    }
}

impl From<Input> for Entry {
    fn from(input: Input) -> Entry {
        Entry {
            name: input.source.name.clone(),
            origin: Origin::Settled(Ok(input)),
            language: None,
        }
    }
}

/// In the order of the `paths`, and by name within a folder.
pub fn entries(paths: &[PathBuf], language: Option<&'static dyn Language>) -> Vec<Entry> {
    let found = paths
        .iter()
        .flat_map(|path| if path.is_dir() { search(path) } else { vec![file(path.clone())] });
    found.map(|entry| Entry { language, ..entry }).collect()
}

fn file(path: PathBuf) -> Entry {
    Entry { name: path.display().to_string(), origin: Origin::File(path), language: None }
}

fn failure(path: &Path, diagnostic: Diagnostic) -> Entry {
    Entry { origin: Origin::Settled(Err(Problem::in_call(diagnostic))), ..file(path.into()) }
}

/// Leaves out hidden files and folders, where editors and version control keep their copies.
fn search(folder: &Path) -> Vec<Entry> {
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let walk = WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_visible);
    let found = walk.filter_map(|entry| match entry {
        Ok(entry) if entry.file_type().is_file() && languages::of(entry.path()).is_some() => {
            Some(file(entry.into_path()))
        }
        Err(error)
            if error.path().is_some_and(|it| !it.exists() && languages::of(it).is_none()) =>
        {
            None
        }
        Err(error) if error.loop_ancestor().is_none() => Some(failure(
            error.path().unwrap_or(folder),
            Diagnostic::error("unreadable", error.to_string()),
        )),
        _ => None,
    });
    let mut found: Vec<Entry> = found.collect();
    if found.is_empty() {
        let kinds = languages::offered(|language| [format!(".{}", language.extension)]);
        let message = format!("{} holds no program ({})", folder.display(), kinds.join(", "));
        found.push(failure(folder, Diagnostic::error("no-programs", message)));
    }
    found
}
