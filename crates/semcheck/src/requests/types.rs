//! `semcheck types`.

use semcheck_diagnostics::on_a_new_stack;
use semcheck_harness::{Checked, Options, Problem};
use serde_json::json;

use super::{Entry, Status};

#[derive(Default)]
pub struct Typed {
    pub path: String,
    pub main: Option<String>,
    pub defs: Vec<(String, String)>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

/// For one file of several, so that the stack which it has used does not count against the next.
pub fn check_apart(entry: &Entry, system: Option<&str>, flags: &Options) -> Typed {
    on_a_new_stack(flags.limits.stack_size(), || check(entry, system, flags))
}

pub fn check(entry: &Entry, system: Option<&str>, flags: &Options) -> Typed {
    let (path, limits) = (entry.name.clone(), &flags.limits);
    let input = match entry.read(limits) {
        Ok(input) => input,
        Err(problem) => return Typed { path, errors: vec![problem], ..Typed::default() },
    };
    let dialect = input.directives(&mut Vec::new()).options(flags).dialect;
    let input = input.in_dialect(dialect);
    let Checked { main, defs, errors, warnings } =
        input.language.check(&input.source, system, limits);
    let locate =
        |all: Vec<_>| all.into_iter().map(|it| Problem::in_program(it, &input.source)).collect();
    let errors: Vec<Problem> = locate(errors);
    let errors = errors.into_iter().map(|it| input.with_advice(it, limits)).collect();
    Typed { path, main, defs, errors, warnings: locate(warnings) }
}

pub fn status(files: &[Typed]) -> Status {
    files.iter().flat_map(|file| &file.errors).map(Status::from).fold(Status::Holds, Status::max)
}

pub fn to_json(files: &[Typed]) -> serde_json::Value {
    json!({ "files": Vec::from_iter(files.iter().map(Typed::to_json)) })
}

impl Typed {
    fn to_json(&self) -> serde_json::Value {
        // Scripts expect a line and a column, so a problem with the whole file is put at its start.
        let located = |problem: &Problem| {
            let mut entry = problem.to_json();
            for key in ["line", "column"] {
                entry[key] = entry[key].as_u64().unwrap_or(1).into();
            }
            entry
        };
        let defs: serde_json::Map<_, _> =
            self.defs.iter().map(|(name, ty)| (name.clone(), json!(ty))).collect();
        json!({
            "path": self.path,
            "type": self.main,
            "defs": defs,
            "errors": Vec::from_iter(self.errors.iter().map(located)),
            "warnings": Vec::from_iter(self.warnings.iter().map(located)),
        })
    }
}
