//! `semcheck draw`.

use std::path::Path;

use semcheck_diagnostics::shorten;
use semcheck_draw::Figure;
use semcheck_harness::explain::{Execution, Moment};
use semcheck_harness::{Engine, Options, Problem, write_file};
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

use super::{Input, Where};

/// Each field is the flag of its name.
pub struct Request {
    pub place: Where,
    pub picture: Picture,
    pub event: Option<usize>,
    pub device: Vec<DeviceId>,
    pub clusters: Option<String>,
    pub time: Option<Num>,
    pub legend: Vec<String>,
    pub depth: Option<usize>,
    pub engine: Option<Engine>,
    pub title: Option<String>,
    pub options: Options,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Picture {
    /// The events in space and time, with a line for each device
    Events,
    /// The network at one time, coloured by value
    Space,
    /// Values against time
    Plot,
    /// The value-tree of one event
    Tree,
}

#[derive(serde::Serialize)]
pub struct Drawing {
    pub svg: String,
    pub notes: Vec<String>,
}

impl Request {
    pub fn run(&self, input: Input, warnings: &mut Vec<Problem>) -> Result<Drawing, Problem> {
        self.check_flags()?;
        let stage = self.place.stage(input, self.engine, &self.options, warnings)?;
        let figure = self.draw(&stage.execution())?;
        let title = self.title.clone().unwrap_or_else(|| shorten(&stage.program.source().text, 72));
        Ok(Drawing { svg: figure.to_svg(&title), notes: figure.notes })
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

    fn draw(&self, case: &Execution) -> Result<Figure, Problem> {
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
}

impl Drawing {
    pub fn save(&self, path: &Path, replace: bool) -> Result<(), Problem> {
        write_file(path, &self.svg, replace)
    }
}
