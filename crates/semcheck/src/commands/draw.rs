use std::fs::OpenOptions;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use semcheck_diagnostics::{Diagnostic, Source};
use semcheck_draw::Figure;
use semcheck_explain::{Case, Moment, shorten};
use semcheck_harness::{Engine, Problem};
use semcheck_number::Num;
use semcheck_values::DeviceId;
use serde_json::json;

use crate::args::{OneProgram, Semantics, Where};
use crate::console::{Console, Status};

/// Draw a run as SVG: its events, the network in space, a plot, or a value-tree
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    semcheck draw -e 'share(uid()){(x) => max-hood(x)}' --on line:4 --rounds 4 --out events.svg\n  \
    semcheck draw -e 'if (uid() = 1) { 0 } else { sum-hood(nbr{1}) }' --clusters if --out if.svg\n  \
    semcheck draw -e 'share(uid()){(x) => max-hood(x)}' --on grid:30x20 --picture space --out map.svg")]
pub struct Args {
    #[command(flatten)]
    program: OneProgram,
    #[command(flatten)]
    place: Where,
    /// What to draw
    #[arg(long, value_enum, default_value = "events")]
    picture: Picture,
    /// events: mark this event and its causal past. tree: draw the tree of this event
    #[arg(long, value_name = "N")]
    event: Option<usize>,
    /// events, plot: draw these devices alone. space: ring them. tree: take its last event
    #[arg(long, value_name = "D,...", value_delimiter = ',')]
    device: Vec<DeviceId>,
    /// events: colour the clusters of the call at LINE:COLUMN, or the first that starts with this text
    #[arg(long, value_name = "CALL")]
    clusters: Option<String>,
    /// space: the time of the snapshot [default: the end]
    #[arg(long, value_name = "T", value_parser = time)]
    time: Option<Num>,
    /// plot: names for the series, in order
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    legend: Vec<String>,
    /// tree: fold what is more than N levels down
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// events, space, plot: the semantics whose values are drawn [default: as for `run`]
    #[arg(long, value_parser = crate::args::engine())]
    engine: Option<Engine>,
    /// The heading [default: the file's name, or the program]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Write the picture to this file, and not to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long, requires = "out")]
    force: bool,
    #[command(flatten)]
    semantics: Semantics,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Picture {
    /// The events in space and time, with a line for each device
    Events,
    /// The network at one time, coloured by value
    Space,
    /// Values against time
    Plot,
    /// The value-tree of one event
    Tree,
}

fn time(text: &str) -> Result<Num, &'static str> {
    let time = Some(text).filter(|text| text.len() < 40).and_then(Num::parse);
    time.filter(Num::is_finite).ok_or("expected a number, such as 12.5")
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        self.check_flags()?;
        let options = self.semantics.options(&console.limits);
        let input = self.program.read(&options.limits)?;
        let subject = input.language.load_for(self.engine, &input.source, &options.limits)?;
        let working = console.spinner("running");
        let scenario = self.place.open(input.language, &*subject, &options)?;
        let figure =
            self.draw(&Case { subject: &*subject, scenario: &scenario, options: &options })?;
        drop(working);
        let svg = figure.to_svg(&self.title(&input.source));
        if let Some(path) = &self.out {
            save(path, &svg, self.force)?;
        }
        if console.wants_json() {
            console.json(&json!({ "svg": svg, "notes": figure.notes }));
        } else if self.out.is_none() {
            console.write(|out| out.write_all(svg.as_bytes()));
        }
        Ok(Status::Holds)
    }

    /// A flag that the picture would ignore is more likely a mistake than a wish.
    fn check_flags(&self) -> Result<(), Problem> {
        use Picture::{Events, Plot, Space, Tree};
        let flags: [(_, _, &[Picture], _); 6] = [
            ("event", self.event.is_some(), &[Events, Tree], "events or tree"),
            ("clusters", self.clusters.is_some(), &[Events], "events"),
            ("time", self.time.is_some(), &[Space], "space"),
            ("legend", !self.legend.is_empty(), &[Plot], "plot"),
            ("depth", self.depth.is_some(), &[Tree], "tree"),
            ("engine", self.engine.is_some(), &[Events, Space, Plot], "events, space or plot"),
        ];
        let misplaced =
            flags.iter().find(|(_, given, fits, _)| *given && !fits.contains(&self.picture));
        misplaced.map_or(Ok(()), |(flag, _, _, pictures)| {
            Err(Problem::usage(format!("`--{flag}` needs `--picture` to be {pictures}")))
        })
    }

    fn draw(&self, case: &Case) -> Result<Figure, Problem> {
        let (engine, devices) = (self.engine, self.device.as_slice());
        match self.picture {
            Picture::Events => {
                semcheck_draw::events(case, engine, self.event, devices, self.clusters.as_deref())
            }
            Picture::Space => semcheck_draw::space(case, engine, self.time.as_ref(), devices),
            Picture::Plot => semcheck_draw::plot(case, engine, devices, &self.legend),
            Picture::Tree => {
                let moment = match (self.event, devices) {
                    (None, []) => Moment::Last,
                    (Some(event), []) => Moment::Event(event),
                    (None, &[device]) => Moment::LastOf(device),
                    _ => {
                        return Err(Problem::usage("a tree takes one `--event` or one `--device`"));
                    }
                };
                semcheck_draw::tree(case, moment, self.depth)
            }
        }
    }

    fn title(&self, source: &Source) -> String {
        let file = self.program.file.as_deref().and_then(Path::file_name);
        let file = file.map(|name| name.to_string_lossy().into_owned());
        self.title.clone().or(file).unwrap_or_else(|| shorten(&source.text, 72))
    }
}

fn save(path: &Path, svg: &str, replace: bool) -> Result<(), Problem> {
    let file =
        OpenOptions::new().write(true).create(true).truncate(true).create_new(!replace).open(path);
    file.and_then(|mut file| file.write_all(svg.as_bytes())).map_err(|error| {
        Problem::in_call(match error.kind() {
            ErrorKind::AlreadyExists => {
                Diagnostic::error("file-exists", format!("{} exists already", path.display()))
                    .help("`--force` replaces it")
            }
            _ => {
                Diagnostic::error("unwritable", format!("cannot write {}: {error}", path.display()))
            }
        })
    })
}
