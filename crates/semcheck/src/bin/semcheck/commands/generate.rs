use std::path::PathBuf;

use semcheck::requests::{Status, generate};
use semcheck_harness::fuzz::DEFAULT_SIZE;
use semcheck_harness::{Problem, ignored};

use crate::args::{self, Name, OfLanguage};
use crate::console::{Console, count};

/// Write random well-typed, terminating programs
#[derive(clap::Args)]
#[command(
    after_help = "Program number N depends only on the seed, the size, the system, --with and N.\n\n\
    Examples:\n  semcheck gen --count 3 --size 20\n  semcheck gen --count 100 --seed 7 --out programs/"
)]
pub struct Args {
    /// How many programs to write
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: u64,
    /// Roughly how many syntax nodes each has
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE, value_parser = args::program_size())]
    size: usize,
    /// The seed of everything that is drawn by chance
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Use all that this type system allows [default: what both hm and safe accept]
    #[arg(long, value_parser = args::system())]
    system: Option<Name>,
    #[command(flatten)]
    of: OfLanguage,
    #[command(flatten)]
    with: args::With,
    /// Write one file for each program in this folder, and not to standard output
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let progress = self.out.as_ref().map(|_| console.progress(Some(self.count), "programs"));
        let Args { size, seed, system, of: OfLanguage { language }, .. } = self;
        let request = generate::Request {
            language,
            size,
            seed,
            system,
            with: self.with.additions(),
            out: self.out.clone(),
            limits: console.limits,
        };
        console.problems(&ignored::additions(request.with, language.about()));
        let mut listed = Vec::new();
        for index in 0..self.count {
            let written = request.program(index)?;
            if console.wants_json() {
                listed.push(written);
            } else if written.path.is_none() {
                let (gap, comment) = (if index == 0 { "" } else { "\n" }, language.about().comment);
                console.line(format_args!("{gap}{comment} {}\n{}", written.name, written.program));
            }
            progress.iter().for_each(|progress| progress.inc(1));
            if console.is_closed() {
                break;
            }
        }
        drop(progress);
        match &self.out {
            _ if console.wants_json() => console.json(&generate::to_json(&listed)),
            Some(folder) => console.line(format_args!(
                "Wrote {} to {}",
                count(self.count, "program"),
                folder.display()
            )),
            None => {}
        }
        Ok(Status::Holds)
    }
}
