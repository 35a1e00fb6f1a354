use std::path::PathBuf;

use semcheck_diagnostics::Limits;
use semcheck_events::Rng;
use semcheck_harness::{Language, Problem};
use semcheck_types::System;
use serde_json::json;

use crate::args;
use crate::console::{Console, Status, count};

/// Write random well-typed, terminating programs
#[derive(clap::Args)]
#[command(
    after_help = "Program number N depends only on the seed, the size, the system and N.\n\n\
    Examples:\n  semcheck gen --count 3 --size 20\n  semcheck gen --count 100 --seed 7 --out programs/"
)]
pub struct Args {
    /// How many programs to write
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: u64,
    /// Roughly how many syntax nodes each has
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = args::program_size())]
    size: usize,
    /// The seed of everything that is drawn by chance
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Use all that this type system allows [default: what both hm and safe accept]
    #[arg(long, value_parser = args::system())]
    system: Option<System>,
    /// The language of the programs
    #[arg(long, default_value = "hfc", value_parser = args::language())]
    language: Language,
    /// Write one file for each program in this folder, and not to standard output
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let progress = self.out.as_ref().map(|_| console.progress(Some(self.count), "programs"));
        let (extension, mut listed) = (self.language.extension(), Vec::new());
        let comment = self.language.directive_mark().trim_end_matches('@');
        for index in 0..self.count {
            console.limits.check_memory()?;
            let (program, size) =
                self.program(&mut Rng::for_case(self.seed, index), &console.limits)?;
            let name = format!("seed{}-{:04}.{extension}", self.seed, index + 1);
            let save = |folder: &PathBuf| {
                semcheck_search::write_new(folder, &name, &format!("{program}\n"))
            };
            let path = self.out.as_ref().map(save).transpose()?;
            if console.wants_json() {
                let path = path.map(|path| path.display().to_string());
                listed.push(json!({ "path": path, "program": program, "size": size }));
            } else if path.is_none() {
                console.line(format_args!(
                    "{}{comment} {name}\n{program}",
                    if index == 0 { "" } else { "\n" }
                ));
            }
            progress.iter().for_each(|progress| progress.inc(1));
            if console.is_closed() {
                break;
            }
        }
        drop(progress);
        match &self.out {
            _ if console.wants_json() => console.json(&json!({ "programs": listed })),
            Some(folder) => console.line(format_args!(
                "Wrote {} to {}",
                count(self.count, "program"),
                folder.display()
            )),
            None => {}
        }
        Ok(Status::Holds)
    }

    /// The text of a program, and its size.
    fn program(&self, rng: &mut Rng, limits: &Limits) -> Result<(String, usize), Problem> {
        match self.language {
            Language::Hfc => {
                let program =
                    semcheck_search::hfc::checked_program(rng, self.size, self.system, limits)
                        .map_err(Problem::in_call)?;
                Ok((format!("{program:#}"), program.size()))
            }
            _ if self.system.is_some() => Err(Problem::usage("`--system` is for `--language hfc`")),
            other => semcheck_search::ancestors::program(other, rng, self.size, limits)
                .map_err(Problem::in_call),
        }
    }
}
