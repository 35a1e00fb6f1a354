use std::path::{Path, PathBuf};

use semcheck::requests::Status;
use semcheck::requests::draw::{Picture, Request};
use semcheck_harness::{Engine, Problem};
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

use crate::args::{OneProgram, Semantics, Where};
use crate::console::Console;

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

fn time(text: &str) -> Result<Num, &'static str> {
    let time = Some(text)
        .filter(|text| text.len() < 40 && Num::least_bits(text) == 0)
        .and_then(Num::parse);
    time.filter(Num::is_finite).ok_or("expected a number, such as 12.5")
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let input = self.program.read(&console.limits)?;
        let file = self.program.file.as_deref().and_then(Path::file_name);
        let title = self.title.or(file.map(|name| name.to_string_lossy().into_owned()));
        let Args { place, picture, event, device, clusters, time, legend, depth, engine, .. } =
            self;
        let (place, options) = (place.into(), self.semantics.options(&console.limits));
        let request = Request {
            place,
            picture,
            event,
            device,
            clusters,
            time,
            legend,
            depth,
            engine,
            title,
            options,
        };
        let drawing = console.running(|warnings| request.run(input, warnings))?;
        if let Some(path) = &self.out {
            drawing.save(path, self.force)?;
        }
        if console.wants_json() {
            console.json(&drawing);
        } else if self.out.is_none() {
            console.write(|out| out.write_all(drawing.svg.as_bytes()));
        }
        Ok(Status::Holds)
    }
}
