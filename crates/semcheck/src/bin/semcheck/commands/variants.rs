use semcheck::requests::{Status, variants};
use semcheck_harness::Problem;
use semcheck_harness::variant::{Departure, Library};

use crate::args::OfLanguage;
use crate::console::Console;

/// List the libraries and the departures that `--as` takes
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  semcheck variants\n  semcheck variants protelis")]
pub struct Args {
    /// List only the departures that these libraries, or these names, stand for
    #[arg(value_name = "NAME", value_delimiter = ',')]
    names: Vec<String>,
    #[command(flatten)]
    of: OfLanguage,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let report = variants::list(self.of.language, &self.names)?;
        if console.wants_json() {
            console.json(&report.to_json());
            return Ok(Status::Holds);
        }
        let variants::Report { libraries, departures } = report;
        print_departures(&departures, console);
        if !libraries.is_empty() {
            let row = |it: &Library| {
                let basis = if it.is_confirmed { "tested" } else { "unconfirmed" };
                vec![
                    it.name.into(),
                    it.release.into(),
                    basis.into(),
                    it.departures.len().to_string(),
                ]
            };
            console.line("");
            console
                .table(&["library", "release", "profile", "departures"], libraries.iter().map(row));
        }
        Ok(Status::Holds)
    }
}

pub fn print_departures(departures: &[Departure], console: &Console) {
    for Departure { fault, is_left_out, .. } in departures {
        let remark = if *is_left_out { " (not modelled)" } else { "" };
        console.line(format_args!("  {}: {}{remark}", fault.name, fault.description));
    }
}

/// A library's name alone does not say which release its profile describes.
pub fn print_releases(libraries: &[Library], console: &Console) {
    for Library { name, release, .. } in libraries {
        console.line(format_args!("`{name}` is the profile of {release}."));
    }
}
