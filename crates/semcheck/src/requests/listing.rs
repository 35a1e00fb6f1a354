//! `semcheck run --format csv`: a line for each event.

use std::collections::BTreeMap;
use std::fmt::Display;

use semcheck_events::{Environment, Point, Scenario, Step};
use semcheck_harness::explain::Execution;
use semcheck_harness::{Problem, Run};
use semcheck_inputs::{DeviceId, Inputs};
use semcheck_number::Num;

use super::csv;

/// An event's device, its time, and its place if that is known.
type Whereabouts = (DeviceId, Num, Option<Point>);

/// Is given each line.
pub type Lines<'a> = &'a mut dyn FnMut(&str);

/// Gives out the header, and then the events in the scenario's own order; those of a trace as they are
/// run.
pub(super) struct Listing<'a, 'l> {
    scenario: &'a Scenario,
    lines: Lines<'l>,
    whereabouts: Box<dyn Iterator<Item = Whereabouts> + 'a>,
    has_positions: bool,
    event: usize,
    held: BTreeMap<usize, String>,
}

impl<'a, 'l> Listing<'a, 'l> {
    pub fn begin(execution: &Execution<'a>, lines: Lines<'l>) -> Result<Self, Problem> {
        let (whereabouts, has_positions) = whereabouts(execution)?;
        lines(if has_positions {
            "event,time,device,value,x,y"
        } else {
            "event,time,device,value"
        });
        let (scenario, held) = (execution.scenario, BTreeMap::new());
        Ok(Listing { scenario, lines, whereabouts, has_positions, event: 0, held })
    }

    /// For the next event.
    pub fn add(&mut self, value: &dyn Display) {
        let Some(whereabouts) = self.whereabouts.next() else { return };
        let line = self.line(self.event, whereabouts, value);
        match self.scenario.trace().or(self.scenario.lockstep()) {
            Some(_) => (self.lines)(&line),
            None => _ = self.held.insert(self.scenario.input_index(self.event), line),
        }
        self.event += 1;
    }

    /// For the last event of each device, in a `run` that has kept no other value.
    pub fn add_last(&mut self, run: &Run) {
        let ran = run.halt.as_ref().map_or(usize::MAX, |halt| halt.event);
        let mut last = BTreeMap::new();
        last.extend(self.whereabouts.by_ref().take(ran).enumerate().map(|it| (it.1.0, it)));
        for (device, value) in &run.values {
            if let Some((event, whereabouts)) = last.remove(device) {
                let line = self.line(event, whereabouts, value);
                (self.lines)(&line);
            }
        }
    }

    fn line(&self, event: usize, whereabouts: Whereabouts, value: &dyn Display) -> String {
        let (device, time, position) = whereabouts;
        let (index, time) = (self.scenario.input_index(event), csv::number(Some(time.to_f64())));
        let mut line = format!("{index},{time},{device},{}", csv::value(&value.to_string()));
        for axis in (0..2).filter(|_| self.has_positions) {
            line.extend([",", &csv::number(position.map(|point| point[axis]))]);
        }
        line
    }

    pub fn finish(self) {
        self.held.values().for_each(|line| (self.lines)(line));
    }
}

/// For each event in the order of evaluation; and whether any has a position.
fn whereabouts<'a>(
    execution: &Execution<'a>,
) -> Result<(Box<dyn Iterator<Item = Whereabouts> + 'a>, bool), Problem> {
    let Execution { program, scenario, options } = *execution;
    let point = |inputs: &Inputs| inputs.position.as_ref().map(|it| it.each_ref().map(Num::to_f64));
    let mut listed = Vec::new();
    let is_tracked = scenario.trace().is_some()
        && program.track(scenario, options, &mut |device, time, position, _| {
            listed.push((device, time.clone(), position))
        });
    if let Some(trace) = scenario.trace().or(scenario.lockstep()).filter(|_| !is_tracked) {
        let is_placed = |step| matches!(step, Step::Env(it) if it.nodes.iter().any(|node| node.inputs.position.is_some()));
        let has_positions = scenario.world().is_some() || trace.steps().any(is_placed);
        let mut present = std::sync::Arc::<Environment>::default();
        let events = trace.steps().filter_map(move |step| match step {
            Step::Env(environment) => {
                present = environment;
                None
            }
            Step::Fire { device, time } => {
                Some((device, time, present.node(device).and_then(|it| point(&it.inputs))))
            }
        });
        return Ok((Box::new(events), has_positions));
    }
    if !is_tracked {
        listed.extend(
            execution
                .structure()?
                .events()
                .map(|(_, event)| (event.device, event.time().clone(), point(event.inputs))),
        );
    }
    let has_positions = listed.iter().any(|(_, _, position)| position.is_some());
    Ok((Box::new(listed.into_iter()), has_positions))
}
