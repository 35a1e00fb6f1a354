//! Scenario files: one model, read from JSON or RON, and then checked.

mod events;
mod model;
mod parse;
mod scalar;
mod steps;
mod text;
mod world;

use std::path::Path;

use self::model::File;
use self::scalar::Reader;
pub(crate) use self::text::locate;
use crate::refusal::Flaw;
use crate::{Options, Scenario};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Json,
    Ron,
}

impl Format {
    pub fn of(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "json" => Some(Format::Json),
            "ron" => Some(Format::Ron),
            _ => None,
        }
    }
}

pub(crate) fn read(text: &str, format: Format, options: &Options) -> Result<Scenario, Flaw> {
    let reader = &mut Reader::new(&options.limits);
    let misplaced = |place, message| Err(Flaw::new("scenario-shape", place, message));
    if options.fire.is_some() {
        return misplaced("", "an order of firing can be given only for a stock network");
    }
    let file = parse::parse(text, format)?;
    let seed = file.seed.as_ref().map_or(options.seed, |seed| seed.0);
    let scenario = match file {
        File { events: Some(events), steps: None, world: None, timeout: None, .. } => {
            events::read(&events, seed, reader)?
        }
        File { events: None, steps: Some(steps), world: None, timeout, .. } => {
            steps::read(timeout.as_ref(), &steps, reader)?.seeded(seed).into()
        }
        File { world: Some(_), seed: Some(_), .. } => {
            return misplaced("seed", "the seed of a world belongs inside `world`");
        }
        File { events: None, steps: None, world: Some(world), timeout: None, .. } => {
            world::read(&world, options, reader).map_err(|flaw| flaw.within("world"))?.into()
        }
        File { steps: None, timeout: Some(_), .. } => {
            return misplaced("timeout", "a timeout belongs beside `steps` or inside `world`");
        }
        _ => return misplaced("", "a scenario has exactly one of `events`, `steps` and `world`"),
    };
    if scenario.is_empty() {
        return Err(Flaw::new("no-events", "", "no device ever fires in this scenario"));
    }
    Ok(scenario)
}
