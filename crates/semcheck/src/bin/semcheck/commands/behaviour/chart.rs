//! A counterexample in the terminal: a row for each event, with time going down the page.

use semcheck_behaviour::Exhibit;
use semcheck_events::{Event, EventId};
use semcheck_harness::Run;
use semcheck_inputs::{Reads, Senses};

use crate::console::Console;

/// A longer run is shown by its two ends, and the events that are marked.
const MOST_ROWS: usize = 40;

/// One program has a column for each device. Two stand side by side.
pub fn print(exhibit: &Exhibit, reads: Reads, console: &Console) {
    let events = exhibit
        .runs
        .iter()
        .map(|run| run.values.len() + usize::from(run.halt.is_some()))
        .min()
        .unwrap_or(0);
    let shown: Vec<usize> = (0..events)
        .filter(|&event| {
            event < MOST_ROWS / 2
                || event + MOST_ROWS / 2 >= events
                || [exhibit.cycle_from, exhibit.failing].contains(&Some(event))
        })
        .collect();
    let hidden_before = |index: usize| {
        let before = shown[..shown.partition_point(|&it| it < index)].last();
        before.map_or(0, |before| index - before - 1)
    };
    let column = |title: &str, cell: &dyn Fn(usize, Event) -> String| {
        let cells =
            shown.iter().map(|&index| cell(index, exhibit.structure.event(index as EventId)));
        (title.to_string(), cells.collect::<Vec<_>>())
    };
    let mut columns = vec![
        column("event", &|index, _| index.to_string()),
        column("device", &|_, event| event.device.to_string()),
        column("time", &|_, event| {
            if reads.time { event.time().to_string() } else { String::new() }
        }),
        column("sees events", &|_, event| listed(event.sees.iter().map(EventId::to_string))),
        column("readings", &|_, event| {
            listed(event.inputs.sensors.iter().map(|(name, reading)| format!("{name}={reading}")))
        }),
        column("ranges", &|_, event| {
            listed(event.inputs.ranges.iter().map(|(device, range)| format!("{device}: {range}")))
        }),
        column("position", &|_, event| {
            listed(
                event
                    .inputs
                    .position
                    .iter()
                    .flatten()
                    .filter(|_| reads.position)
                    .map(ToString::to_string),
            )
        }),
        column("random", &|_, event| {
            if reads.random { event.random().to_string() } else { String::new() }
        }),
    ];
    match exhibit.runs.as_slice() {
        [run] => columns.extend(exhibit.structure.devices().into_iter().map(|device| {
            column(&format!("on {device}"), &|index, event| {
                if event.device == device { value(run, index) } else { String::new() }
            })
        })),
        runs => columns.extend(
            ["A", "B"]
                .iter()
                .zip(runs)
                .map(|(title, run)| column(title, &|index, _| value(run, index))),
        ),
    }
    columns.push(column("", &|index, _| {
        let hidden = hidden_before(index);
        let marks = [
            ((hidden > 0).then_some(index), format!("after {hidden} more")),
            (exhibit.fixed_from.filter(|&it| it > 0), "the environment is fixed from here".into()),
            (exhibit.cycle_from, "from here it repeats".into()),
            (exhibit.failing, "it fails here".into()),
        ];
        let here = marks.into_iter().filter(|(event, _)| *event == Some(index));
        here.map(|(_, mark)| format!("← {mark}")).collect::<Vec<_>>().join(" ")
    }));
    columns.retain(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
    let titles: Vec<_> = columns.iter().map(|(title, _)| title).collect();
    console.table(
        &titles,
        (0..shown.len()).map(|row| columns.iter().map(|(_, cells)| cells[row].clone()).collect()),
    );
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn value(run: &Run, event: usize) -> String {
    match (run.values.get(event), &run.halt) {
        (Some((_, value)), _) => semcheck_diagnostics::shorten(value, 60),
        (None, halt) => {
            halt.as_ref().map(|halt| format!("stops: {}", halt.diagnostic.code)).unwrap_or_default()
        }
    }
}
