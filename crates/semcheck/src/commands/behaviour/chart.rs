//! A counterexample in the terminal: a row for each event, with time going down the page.

use semcheck_behaviour::Exhibit;
use semcheck_events::{Event, EventId};
use semcheck_harness::Run;

use crate::console::Console;

/// A longer run is shown by its two ends.
const MOST_ROWS: usize = 40;

/// One program has a column for each device. Two stand side by side.
pub fn print(exhibit: &Exhibit, console: &Console) {
    let events = exhibit
        .runs
        .iter()
        .map(|run| run.values.len() + usize::from(run.halt.is_some()))
        .min()
        .unwrap_or(0);
    let shown: Vec<usize> = (0..events)
        .filter(|&event| event < MOST_ROWS / 2 || event + MOST_ROWS / 2 >= events)
        .collect();
    let column = |title: &str, cell: &dyn Fn(usize, Event) -> String| {
        let cells =
            shown.iter().map(|&index| cell(index, exhibit.structure.event(index as EventId)));
        (title.to_string(), cells.collect::<Vec<_>>())
    };
    let mut columns = vec![
        column("event", &|index, _| index.to_string()),
        column("device", &|_, event| event.device.to_string()),
        column("sees events", &|_, event| listed(event.sees.iter().map(EventId::to_string))),
        column("readings", &|_, event| {
            listed(event.inputs.sensors.iter().map(|(name, reading)| format!("{name}={reading}")))
        }),
        column("ranges", &|_, event| {
            listed(event.inputs.ranges.iter().map(|(device, range)| format!("{device}: {range}")))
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
    columns.push(column("", &|index, _| match index {
        _ if Some(index) == exhibit.fixed_from => "← the environment is fixed from here".into(),
        _ if events > MOST_ROWS && index + MOST_ROWS / 2 == events => {
            format!("← after {} more", events - MOST_ROWS)
        }
        _ => String::new(),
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
        (Some((_, value)), _) => semcheck_explain::shorten(value, 60),
        (None, halt) => {
            halt.as_ref().map(|halt| format!("stops: {}", halt.diagnostic.code)).unwrap_or_default()
        }
    }
}
