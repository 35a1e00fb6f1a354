//! Values against time, with a series for each device and each number in its value.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use semcheck_diagnostics::{Diagnostic, shorten};
use semcheck_events::Point;
use semcheck_harness::explain::{Execution, Moment};
use semcheck_harness::{Engine, Problem, list};
use semcheck_inputs::DeviceId;

use crate::axis::Axis;
use crate::canvas::{Canvas, width_of};
use crate::figure::{Figure, SWATCH};
use crate::sample::{Samples, brief, firings};
use crate::theme::HUES;

const AREA: Point = [620.0, 260.0];
const DEFAULT_DEVICES: usize = 4;
/// A longer series is a line alone.
const MOST_MARKS: usize = 40;

/// By device, and by which of the value's numbers it is. Each point is a time and a number.
type Series = BTreeMap<(DeviceId, usize), Vec<Point>>;

/// `names` replace those of the series, in order.
pub fn plot(
    execution: &Execution,
    engine: Option<Engine>,
    chosen: &[DeviceId],
    names: &[String],
) -> Result<Figure, Problem> {
    execution.as_enacted(|enacted| {
        // A program that sets its own pace does not fire at the times of the scenario.
        let keeps_time = std::ptr::eq(enacted.scenario, execution.scenario)
            || firings(execution)?.map(|it| it.0).eq(firings(enacted)?.map(|it| it.0));
        draw(if keeps_time { execution } else { enacted }, engine, chosen, names)
    })
}

fn draw(
    execution: &Execution,
    engine: Option<Engine>,
    chosen: &[DeviceId],
    names: &[String],
) -> Result<Figure, Problem> {
    let mut figure = Figure::default();
    let devices = devices(execution, chosen, &mut figure.notes)?;
    let samples = Samples::of(execution, engine, |_, device| devices.contains(&device))?;
    let series = series(execution, &samples)?;
    if series.len() > HUES {
        figure.notes.push(format!("Only the first {HUES} of {} series are drawn.", series.len()));
    }
    let series: Series = series.into_iter().take(HUES).collect();
    let points = || series.values().flatten();
    if points().any(|[_, number]| !number.is_finite()) {
        figure.notes.push("A line has a gap where its value is not a finite number.".into());
    }
    figure.notes.extend(samples.note(execution));
    let [time, value] = [0, 1].map(|axis| Axis::around(points().map(|point| point[axis])));
    if value.least > value.most {
        return Err(samples.stuck.map_or_else(nothing_to_plot, |halt| execution.problem(halt)));
    }
    let frame = Frame::new(time, value.rounded_out());
    frame.draw(
        &mut figure,
        if execution.scenario.trace().is_some() { "time" } else { "causal depth" },
    );
    let has_parts = series.keys().any(|(_, part)| *part > 0);
    for (hue, (&(device, part), points)) in series.iter().enumerate() {
        let part = if has_parts { format!(", number {}", part + 1) } else { String::new() };
        let name = names.get(hue).map_or(format!("device {device}{part}"), |it| shorten(it, 60));
        let points: Vec<Point> = points.iter().map(|&point| frame.place(point)).collect();
        draw_series(&mut figure, hue, &points, name);
    }
    Ok(figure)
}

fn nothing_to_plot() -> Problem {
    let error =
        Diagnostic::error("nothing-to-plot", "no value of those devices is a finite number")
            .help("a plot takes numbers, Booleans, and pairs or tuples of them");
    Problem::in_call(error)
}

/// With none `chosen`, a few that are spread evenly over the ids.
fn devices(
    execution: &Execution,
    chosen: &[DeviceId],
    notes: &mut Vec<String>,
) -> Result<Vec<DeviceId>, Problem> {
    let all = execution.scenario.devices();
    if let Some(&absent) = chosen.iter().find(|device| all.binary_search(device).is_err()) {
        execution.find(Moment::LastOf(absent))?;
    }
    if !chosen.is_empty() {
        return Ok(chosen.to_vec());
    }
    if all.len() <= HUES {
        return Ok(all);
    }
    let spread = |index| all[index * (all.len() - 1) / (DEFAULT_DEVICES - 1)];
    let few: Vec<DeviceId> = (0..DEFAULT_DEVICES).map(spread).collect();
    notes.push(format!("Of the {} devices, only {} are drawn.", all.len(), list("device", &few)));
    Ok(few)
}

fn series(execution: &Execution, samples: &Samples) -> Result<Series, Problem> {
    let mut series = Series::new();
    for (event, (device, time)) in firings(execution)?.enumerate() {
        let numbers = samples.values.get(&event).into_iter().flat_map(|sample| &sample.numbers);
        for (part, &number) in numbers.enumerate().take(HUES + 1) {
            series.entry((device, part)).or_default().push([time.to_f64(), number]);
        }
    }
    Ok(series)
}

pub(crate) struct Frame {
    time: Axis,
    value: Axis,
    pub left: f64,
}

impl Frame {
    const TOP: f64 = 10.0;

    pub fn new(time: Axis, value: Axis) -> Frame {
        let widest = labelled(value).iter().map(|(_, label)| width_of(label)).fold(0.0, f64::max);
        Frame { time, value, left: widest + 16.0 }
    }

    pub fn place(&self, [time, number]: Point) -> Point {
        let up = if number.is_finite() { self.value.share(number) } else { f64::NAN };
        [self.left + self.time.share(time) * AREA[0], Frame::TOP + (1.0 - up) * AREA[1]]
    }

    pub fn draw(&self, figure: &mut Figure, clock: &str) {
        let (canvas, right, bottom) =
            (&mut figure.canvas, self.left + AREA[0], Frame::TOP + AREA[1]);
        for (tick, label) in labelled(self.value) {
            let [_, y] = self.place([0.0, tick]);
            canvas.line("rule", &[[self.left, y], [right, y]]);
            canvas.text("muted end", [self.left - 10.0, y], &label);
        }
        for (tick, label) in labelled(self.time) {
            let [x, _] = self.place([tick, 0.0]);
            canvas.line("link", &[[x, bottom + 8.0], [x, bottom + 13.0]]);
            canvas.text("muted middle", [x, bottom + 24.0], &label);
        }
        canvas.line("link", &[[self.left, bottom + 8.0], [right, bottom + 8.0]]);
        canvas.text("muted middle", [self.left + AREA[0] / 2.0, bottom + 43.0], clock);
        figure.size = [right + 16.0, bottom + 44.0];
    }
}

/// Ticks that are close together need more than four digits.
fn labelled(axis: Axis) -> Vec<(f64, String)> {
    let ticks = axis.ticks();
    let are_distinct = ticks.windows(2).all(|pair| brief(pair[0]) != brief(pair[1]));
    let in_full = |tick: f64| format!("{tick:.11e}").parse().unwrap_or(tick).to_string();
    let label = |tick| if are_distinct { brief(tick) } else { shorten(in_full(tick), 16) };
    ticks.into_iter().map(|tick| (tick, label(tick))).collect()
}

pub(crate) fn draw_series(figure: &mut Figure, hue: usize, points: &[Point], name: String) {
    let (classes, is_marked) = (format!("series hue{hue}"), points.len() <= MOST_MARKS);
    for run in points.split(|point| !point.iter().all(|it| it.is_finite())) {
        if run.len() > 1 {
            figure.canvas.line(&classes, &thinned(run));
        }
        if is_marked || run.len() == 1 {
            run.iter().for_each(|&point| draw_mark(&mut figure.canvas, hue, point));
        }
    }
    figure.key(name, |canvas| {
        canvas.line(&classes, &[[-SWATCH / 2.0, 0.0], [SWATCH / 2.0, 0.0]]);
        if is_marked {
            draw_mark(canvas, hue, [0.0, 0.0]);
        }
    });
}

/// Keeps the highest and the lowest point of each column of pixels, so that no spike is lost.
pub(crate) fn thinned(points: &[Point]) -> Vec<Point> {
    let extremes = |column: &[Point]| {
        let mut by_height: Vec<usize> = (0..column.len()).collect();
        by_height.sort_by(|&a, &b| column[a][1].total_cmp(&column[b][1]));
        let (a, b) = (by_height[0], by_height[column.len() - 1]);
        [column[a.min(b)], column[a.max(b)]]
    };
    let columns = points.chunk_by(|a, b| a[0].floor() == b[0].floor());
    let mut kept: Vec<Point> = columns.flat_map(extremes).collect();
    kept.dedup();
    kept
}

/// A regular polygon, of a different shape for each hue.
fn draw_mark(canvas: &mut Canvas, hue: usize, [x, y]: Point) {
    const SHAPES: [(u32, f64, f64); HUES] = [
        (12, 0.0, 4.0),
        (4, 0.125, 5.0),
        (3, 0.0, 5.5),
        (4, 0.0, 5.0),
        (3, 0.5, 5.5),
        (5, 0.0, 4.5),
    ];
    let (corners, turn, radius) = SHAPES[hue];
    let corner = |index: u32| {
        let angle = TAU * (turn + f64::from(index) / f64::from(corners));
        [x + radius * angle.sin(), y - radius * angle.cos()]
    };
    canvas.polygon(&format!("mark hue{hue}"), &(0..corners).map(corner).collect::<Vec<_>>());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_spikes_in_their_order() {
        let points = [[0.1, 5.0], [0.2, 9.0], [0.3, 6.0], [0.4, 1.0], [1.0, 2.0]];
        assert_eq!(thinned(&points), [[0.2, 9.0], [0.4, 1.0], [1.0, 2.0]]);
    }
}
