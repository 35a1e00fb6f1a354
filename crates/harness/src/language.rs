//! The languages, and where each one plugs in.

use std::path::Path;

use semcheck_diagnostics::{Diagnostic, Limit, Limits, Source};
use semcheck_types::System;

use crate::fc::Fc;
use crate::problem::blame_for_input;
use crate::proto::{Core, Proto};
use crate::{Engine, Problem, Subject, fc, hfc};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// The higher-order field calculus of 2019.
    Hfc,
    /// The first-order field calculus of 2013.
    Fc,
    Proto,
}

/// What `semcheck types` reports of one program.
#[derive(Clone, Debug, Default)]
pub struct Checked {
    /// Nothing if the program is refused, or its language has no types.
    pub main: Option<String>,
    pub defs: Vec<(String, String)>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Checked {
    pub fn refused(error: Diagnostic) -> Checked {
        Checked { errors: vec![error], ..Checked::default() }
    }
}

impl Language {
    pub const ALL: [Language; 3] = [Language::Hfc, Language::Fc, Language::Proto];

    pub fn extension(self) -> &'static str {
        match self {
            Language::Hfc => "hfc",
            Language::Fc => "fc",
            Language::Proto => "proto",
        }
    }

    pub fn of(path: &Path) -> Option<Language> {
        let extension = path.extension()?;
        Language::ALL
            .into_iter()
            .find(|language| extension.eq_ignore_ascii_case(language.extension()))
    }

    /// What starts a line that holds a directive.
    pub fn directive_mark(self) -> &'static str {
        if self == Language::Hfc { "//@" } else { ";@" }
    }

    /// Reads a program. One with no known extension, such as a pipe, is taken to be `.hfc`.
    pub fn read(path: &Path, limits: &Limits) -> Result<(Language, Source), Problem> {
        let source = Source::read(path, Limit::SourceBytes, limits).map_err(|diagnostic| {
            let source = diagnostic.is_limit().then(|| Source::new(path.display().to_string(), ""));
            Problem { blame: blame_for_input(&diagnostic), diagnostic, source }
        })?;
        Ok((Language::of(path).unwrap_or(Language::Hfc), source))
    }

    /// Makes the static checks that `run` and `adequacy` demand.
    pub fn load(self, source: &Source, limits: &Limits) -> Result<Box<dyn Subject>, Problem> {
        let subject: Result<Box<dyn Subject>, Diagnostic> = match self {
            Language::Hfc => hfc::Hfc::new(source, limits).map(|hfc| Box::new(hfc) as _),
            Language::Fc => Fc::new(source, limits).map(|fc| Box::new(fc) as _),
            Language::Proto => Proto::new(source, limits).map(|proto| Box::new(proto) as _),
        };
        subject.map_err(|diagnostic| Problem::in_program(diagnostic, source))
    }

    /// The same, for one engine alone: core Proto runs some programs that full Proto refuses.
    pub fn load_for(
        self,
        engine: Option<Engine>,
        source: &Source,
        limits: &Limits,
    ) -> Result<Box<dyn Subject>, Problem> {
        self.load(source, limits).or_else(|problem| match (self, engine) {
            (Language::Proto, Some(Engine::ProtoCore)) => {
                Core::new(source, limits).map(|core| Box::new(core) as _).map_err(|_| problem)
            }
            _ => Err(problem),
        })
    }

    /// Types the program, or checks that it is well formed if its language has no types.
    pub fn check(self, source: &Source, system: System, limits: &Limits) -> Checked {
        match self {
            Language::Hfc => hfc::check(source, system, limits),
            Language::Fc => fc::check(source, limits),
            Language::Proto => match self.load(source, limits) {
                Ok(subject) => Checked { warnings: subject.warnings(limits), ..Checked::default() },
                Err(problem) => Checked::refused(problem.diagnostic),
            },
        }
    }
}
