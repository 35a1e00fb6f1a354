use semcheck::requests::{Entry, Status, types};
use semcheck_diagnostics::one_line;
use semcheck_harness::{About, Options, Problem, ignored};

use crate::args::{Name, Programs};
use crate::console::Console;

/// Print principal types, or check that a .fc or .proto program is well formed
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  semcheck types corpus/blocks\n  semcheck types --system safe -e '(f, x) => nbr{f(x)}'"
)]
pub struct Args {
    #[command(flatten)]
    programs: Programs,
    /// hm: as published; safe: with errata 2 and 5 repaired; mono: the unrefined rules [default: hm]
    #[arg(long, value_parser = crate::args::system())]
    system: Option<Name>,
    /// For Proto: with `mit`, take the forms that only MIT Proto allows
    #[arg(long, value_parser = crate::args::dialect())]
    dialect: Option<Name>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let mut files = Vec::new();
        let entries = self.programs.entries();
        let languages = Vec::from_iter(entries.iter().map(Entry::language));
        let has_system =
            |it: &About| self.system.is_none_or(|system| it.systems.all.contains(&system));
        let flag = format!("system {}", self.system.unwrap_or_default());
        ignored::flag_of_other_languages(&flag, &languages, has_system)
            .inspect(|it| console.problem(it));
        let flags = Options { limits: console.limits, dialect: self.dialect, ..Options::default() };
        console.problems(&ignored::options(&flags, &languages));
        let check = if entries.len() > 1 { types::check_apart } else { types::check };
        for entry in entries {
            let typed = check(&entry, self.system, &flags);
            typed.errors.iter().chain(&typed.warnings).for_each(|problem| console.problem(problem));
            if !console.wants_json() && typed.errors.is_empty() {
                console.line(format_args!(
                    "{}: {}",
                    one_line(&entry.name),
                    typed.main.as_deref().unwrap_or("well formed")
                ));
                typed
                    .defs
                    .iter()
                    .for_each(|(name, ty)| console.line(format_args!("  {name}: {ty}")));
            }
            files.push(typed);
        }
        if console.wants_json() {
            console.json(&types::to_json(&files));
        }
        Ok(types::status(&files))
    }
}
