//! The second form of file: a trace.

use std::sync::Arc;

use semcheck_diagnostics::Limit;
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

use super::model::{self, Entries, Id, Pair, Scalar};
use super::scalar::{Bound, Reader, each};
use crate::refusal::Flaw;
use crate::structure::distinct;
use crate::{Environment, Node, Step, Trace};

const WHO_IS_ON: &str = "the devices that are on are the keys of `links` in the latest `Env`";

pub fn read(
    timeout: Option<&Scalar>,
    steps: &[model::Step],
    reader: &mut Reader,
) -> Result<Trace, Flaw> {
    let timeout =
        timeout.map(|text| reader.number(text, Bound::NotNegative, "timeout")).transpose()?;
    let mut present = Present { environment: Arc::default(), time: Num::NEGATIVE_INFINITY };
    let steps = steps.iter().enumerate().map(|(index, step)| {
        present.advance(step, reader).map_err(|flaw| flaw.within(format_args!("steps[{index}]")))
    });
    let trace = Trace::new(timeout.filter(Num::is_finite), steps.collect::<Result<_, _>>()?);
    reader.limits.check(Limit::Events, trace.len())?;
    Ok(trace)
}

/// What the steps so far have led to.
struct Present {
    environment: Arc<Environment>,
    time: Num,
}

impl Present {
    fn advance(&mut self, step: &model::Step, reader: &mut Reader) -> Result<Step, Flaw> {
        match step {
            model::Step::Env { links, sensors, ranges, positions } => {
                let read = environment(
                    links,
                    sensors.as_ref(),
                    ranges.as_ref(),
                    positions.as_ref(),
                    reader,
                );
                self.environment = Arc::new(read.map_err(|flaw| flaw.within("Env"))?);
                Ok(Step::Env(self.environment.clone()))
            }
            model::Step::Fire { device: Id(device), time } => self.fire(*device, time, reader),
        }
    }

    fn fire(&mut self, device: DeviceId, time: &Scalar, reader: &Reader) -> Result<Step, Flaw> {
        if self.environment.node(device).is_none() {
            let message = format!("device {device} fires while it is off");
            return Err(Flaw::new("absent-device", "Fire.device", message).help(WHO_IS_ON));
        }
        let time = reader.number(time, Bound::Finite, "Fire.time")?;
        if time < self.time {
            let message = format!("time goes back, from {} to {time}", self.time);
            return Err(Flaw::new("time-goes-back", "Fire.time", message));
        }
        self.time = time.clone();
        Ok(Step::Fire { device, time })
    }
}

fn environment(
    links: &Entries<Id, Vec<Id>>,
    sensors: Option<&Entries<Id, Entries<Scalar, Scalar>>>,
    ranges: Option<&Entries<Id, Entries<Id, Scalar>>>,
    positions: Option<&Entries<Id, Pair>>,
    reader: &mut Reader,
) -> Result<Environment, Flaw> {
    let on = distinct(links.0.iter().map(|(device, _)| *device));
    let sensors = by_device(&on, sensors).map_err(|flaw| flaw.within("sensors"))?;
    let ranges = by_device(&on, ranges).map_err(|flaw| flaw.within("ranges"))?;
    let positions = by_device(&on, positions).map_err(|flaw| flaw.within("positions"))?;
    let hearers = each(Some(links), |device, hearers| heard_by(*device, hearers, &on))
        .map_err(|flaw| flaw.within("links"))?;
    let nodes = hearers.into_iter().enumerate().map(|(index, heard_by)| {
        let Id(device) = on[index];
        let place = |part: &str| format!("{part}.{device}");
        let position = positions[index].map(|it| reader.position(it)).transpose();
        let position = position.map_err(|flaw| flaw.within(place("positions")))?;
        let inputs = reader.inputs(sensors[index], ranges[index], position, place)?;
        Ok(Node { device, heard_by, inputs })
    });
    Ok(Environment { nodes: nodes.collect::<Result<_, Flaw>>()? })
}

fn heard_by(device: Id, hearers: &[Id], on: &[Id]) -> Result<Vec<DeviceId>, Flaw> {
    if let Some(index) = hearers.iter().position(|hearer| on.binary_search(hearer).is_err()) {
        let message =
            format!("a link leads from device {device} to device {}, which is off", hearers[index]);
        return Err(Flaw::new("absent-device", format!("[{index}]"), message).help(WHO_IS_ON));
    }
    Ok(distinct(hearers.iter().filter(|&&hearer| hearer != device).map(|hearer| hearer.0)))
}

/// The entry, if any, of each device that is on.
fn by_device<'a, T>(
    on: &[Id],
    entries: Option<&'a Entries<Id, T>>,
) -> Result<Vec<Option<&'a T>>, Flaw> {
    let mut found = vec![None; on.len()];
    each(entries, |device, entry| {
        let off =
            |_| Flaw::new("absent-device", "", format!("device {device} is off")).help(WHO_IS_ON);
        found[on.binary_search(device).map_err(off)?] = Some(entry);
        Ok(())
    })?;
    Ok(found)
}
