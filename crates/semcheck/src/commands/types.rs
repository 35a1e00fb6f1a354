use semcheck_harness::{Checked, Problem};
use semcheck_types::System;
use serde_json::json;

use crate::console::{Console, Status};
use crate::files::{Entry, Programs};

/// Print principal types, or check that a .fc or .proto program is well formed
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  semcheck types corpus/blocks\n  semcheck types --system safe -e '(f, x) => nbr{f(x)}'"
)]
pub struct Args {
    #[command(flatten)]
    programs: Programs,
    /// hm: as published; safe: with errata 2 and 5 repaired; mono: the unrefined rules
    #[arg(long, default_value = "hm", value_parser = crate::args::system())]
    system: System,
}

struct Typed {
    main: Option<String>,
    defs: Vec<(String, String)>,
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let (mut status, mut files) = (Status::Holds, Vec::new());
        for entry in self.programs.entries() {
            let typed = self.check(&entry, console);
            status = typed.errors.iter().map(Status::from).fold(status, Status::max);
            typed.errors.iter().chain(&typed.warnings).for_each(|problem| console.problem(problem));
            if console.wants_json() {
                files.push(typed.to_json(&entry.name));
            } else if typed.errors.is_empty() {
                console.line(format_args!(
                    "{}: {}",
                    entry.name,
                    typed.main.as_deref().unwrap_or("well formed")
                ));
                typed
                    .defs
                    .iter()
                    .for_each(|(name, ty)| console.line(format_args!("  {name}: {ty}")));
            }
        }
        if console.wants_json() {
            console.json(&json!({ "files": files }));
        }
        Ok(status)
    }

    fn check(&self, entry: &Entry, console: &Console) -> Typed {
        let input = match self.programs.read(entry, &console.limits) {
            Ok(input) => input,
            Err(problem) => {
                return Typed {
                    main: None,
                    defs: Vec::new(),
                    errors: vec![problem],
                    warnings: Vec::new(),
                };
            }
        };
        let Checked { main, defs, errors, warnings } =
            input.language.check(&input.source, self.system, &console.limits);
        let locate = |all: Vec<_>| {
            all.into_iter().map(|it| Problem::in_program(it, &input.source)).collect()
        };
        Typed { main, defs, errors: locate(errors), warnings: locate(warnings) }
    }
}

impl Typed {
    fn to_json(&self, path: &str) -> serde_json::Value {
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
            "path": path,
            "type": self.main,
            "defs": defs,
            "errors": Vec::from_iter(self.errors.iter().map(located)),
            "warnings": Vec::from_iter(self.warnings.iter().map(located)),
        })
    }
}
