//! The network in space, coloured by the values of a field: a graph, dots, or a heat map.

use std::collections::{BTreeMap, BTreeSet};

use semcheck_diagnostics::shorten;
use semcheck_events::Point;
use semcheck_harness::explain::Execution;
use semcheck_harness::{Engine, Problem, list};
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

use crate::axis::Axis;
use crate::canvas::{Canvas, Ink, distance, towards, width_of};
use crate::figure::Figure;
use crate::lights::{Lights, lightness};
use crate::sample::{Sample, Samples, brief};
use crate::shades::{Rgb, Shades, hex, on_the_scale, text_on};
use crate::snapshot::Snapshot;

const AREA: Point = [680.0, 440.0];
const BORDER: f64 = 30.0;
/// Devices are drawn no further apart than this, and show their values if they are at least this far.
const WIDEST_SPACING: f64 = 76.0;
const LABELLED_SPACING: f64 = 46.0;
const LABELLED_RADIUS: f64 = 17.0;
const MOST_LABELLED: usize = 100;
const MOST_DOTS: usize = 3000;
const MOST_CELLS_ACROSS: f64 = 80.0;

struct Device<'a> {
    id: DeviceId,
    /// In the scenario's units until the devices have been fitted to the picture.
    at: Point,
    sample: Option<&'a Sample>,
    /// How light it is, from 0 to 1.
    shade: Option<f64>,
    /// That of its LEDs, which takes the place of its value's.
    glow: Option<Rgb>,
}

/// Each device shows the value of its latest event, and its LEDs if any device's are on. Those in `ringed` are pointed out.
pub fn space(
    execution: &Execution,
    engine: Option<Engine>,
    time: Option<&Num>,
    ringed: &[DeviceId],
) -> Result<Figure, Problem> {
    let snapshot = Snapshot::at(execution, time)?;
    if let Some(absent) = ringed.iter().find(|device| !snapshot.latest.contains_key(device)) {
        return Err(Problem::usage(format!("device {absent} is not on at that time")));
    }
    let samples = Samples::of(execution, engine, |event, device| {
        snapshot.latest.get(&device) == Some(&Some(event))
    })?;
    let shades = Shades::of(&samples.values.values().collect::<Vec<_>>());
    let lights = Lights::of(&samples);
    let mut figure = Figure::default();
    figure.notes.extend(snapshot.time.as_ref().map(|time| time_note(execution, time)));
    let positions = snapshot.positions(execution).unwrap_or_else(|| {
        figure
            .notes
            .push("The scenario gives no positions, so the devices stand in a circle.".into());
        snapshot.positions_on_a_circle()
    });
    let device = |((&id, event), at): ((&DeviceId, &Option<usize>), Point)| {
        let sample = event.and_then(|event| samples.values.get(&event));
        let glow = sample.and_then(|sample| Some(lights.as_ref()?.colour(sample.light?)));
        let shade = glow.map(lightness).or_else(|| shades.shade(sample?));
        Device { id, at, sample, shade, glow }
    };
    let mut devices: Vec<Device> = snapshot.latest.iter().zip(positions).map(device).collect();
    let radius = if needs_cells(&devices) {
        draw_cells(&mut figure, &mut devices)
    } else {
        draw_graph(&mut figure, &mut devices, &snapshot, execution.scenario.radio_range())
    };
    draw_rings(&mut figure, &devices, ringed, radius);
    match &lights {
        Some(lights) => lights.explain(&mut figure, "The colours"),
        None => shades.explain(&mut figure),
    }
    explain_blanks(&mut figure, &devices);
    figure
        .notes
        .extend(samples.note(execution).filter(|_| devices.iter().any(|it| it.sample.is_none())));
    Ok(figure)
}

fn time_note(execution: &Execution, time: &Num) -> String {
    let clock = if execution.scenario.trace().is_some() { "time" } else { "causal depth" };
    format!("Each device's latest value at {clock} {}.", brief(time.to_f64()))
}

fn extent(devices: &[Device]) -> [Axis; 2] {
    [0, 1].map(|axis| Axis::around(devices.iter().map(|device| device.at[axis])))
}

/// Whether the devices fill a rectangle of whole coordinates.
fn is_lattice(devices: &[Device]) -> bool {
    let [x, y] = extent(devices);
    devices.iter().all(|device| device.at.iter().all(|it| it.fract() == 0.0))
        && (x.length() + 1.0) * (y.length() + 1.0) == devices.len() as f64
}

fn needs_cells(devices: &[Device]) -> bool {
    let too_close = fit(extent(devices)) < LABELLED_SPACING;
    devices.len() > MOST_DOTS || (is_lattice(devices) && too_close)
}

/// The greatest scale at which everything is in the picture.
fn fit([x, y]: [Axis; 2]) -> f64 {
    (AREA[0] / x.length()).min(AREA[1] / y.length())
}

/// A heat map. Returns the radius of a cell.
fn draw_cells(figure: &mut Figure, devices: &mut [Device]) -> f64 {
    let axes = extent(devices);
    let side = (axes[0].length().max(axes[1].length()) / MOST_CELLS_ACROSS).max(1e-9);
    let side = if is_lattice(devices) { side.ceil() } else { side };
    let counts = axes.map(|axis| (axis.length() / side).floor() + 1.0);
    let width = (AREA[0] / counts[0]).min(AREA[1] / counts[1]);
    let size = [width, width.max(32.0 / counts[1])];
    let mut cells: BTreeMap<[u32; 2], Vec<(f64, Option<Rgb>)>> = BTreeMap::new();
    let centre = |cell: [u32; 2]| [0, 1].map(|axis| (f64::from(cell[axis]) + 0.5) * size[axis]);
    for device in devices.iter_mut() {
        let cell = [0, 1].map(|axis| ((device.at[axis] - axes[axis].least) / side) as u32);
        cells.entry(cell).or_default().extend(device.shade.map(|shade| (shade, device.glow)));
        device.at = centre(cell);
    }
    for (&cell, shades) in &cells {
        if shades.is_empty() {
            figure.canvas.circle("node", centre(cell), width * 0.25);
        } else {
            let fill = hex(mean_colour(shades));
            let ink = Ink { classes: "cell", fill: Some(&fill) };
            figure.canvas.rect(ink, centre(cell), size.map(|it| it + 0.3), 0.0);
        }
    }
    if cells.len() < devices.len() {
        let note = format!("A cell is the mean of several of the {} devices.", devices.len());
        figure.notes.push(note);
    }
    figure.size = [0, 1].map(|axis| counts[axis] * size[axis]);
    width / 2.0
}

/// Of some devices, each given by its shade and its glow.
fn mean_colour(devices: &[(f64, Option<Rgb>)]) -> Rgb {
    let count = devices.len() as f64;
    match devices.iter().map(|(_, glow)| *glow).collect::<Option<Vec<_>>>() {
        Some(glows) => [0, 1, 2].map(|it| glows.iter().map(|glow| glow[it]).sum::<f64>() / count),
        None => on_the_scale(devices.iter().map(|(shade, _)| shade).sum::<f64>() / count),
    }
}

/// Returns the radius of a device.
fn draw_graph(
    figure: &mut Figure,
    devices: &mut [Device],
    snapshot: &Snapshot,
    radio_range: Option<f64>,
) -> f64 {
    let (axes, spacing) = (extent(devices), least_spacing(devices));
    let scale = spacing.map_or(f64::INFINITY, |it| WIDEST_SPACING / it).min(fit(axes));
    let scale = if scale.is_finite() && scale > 0.0 { scale } else { 1.0 };
    let is_labelled =
        devices.len() == 1 || spacing.is_some_and(|it| it * scale >= LABELLED_SPACING);
    for device in devices.iter_mut() {
        device.at = [0, 1].map(|axis| (device.at[axis] - axes[axis].least) * scale + BORDER);
    }
    figure.size = axes.map(|axis| axis.length() * scale + 2.0 * BORDER);
    let room = (figure.size[0] * figure.size[1] / devices.len() as f64).sqrt();
    let radius = if is_labelled { LABELLED_RADIUS } else { (room * 0.2).clamp(2.5, 8.0) };
    match (&snapshot.links, radio_range) {
        (Some(links), _) => draw_links(figure, devices, links, radius),
        (None, Some(range)) => draw_range(figure, range, scale),
        (None, None) => figure.notes.push("There are too many links to draw.".into()),
    }
    for device in devices.iter() {
        device.draw(&mut figure.canvas, radius, is_labelled);
    }
    radius
}

/// Nothing if there are too many devices for it to matter.
fn least_spacing(devices: &[Device]) -> Option<f64> {
    let devices = Some(devices).filter(|all| all.len() <= MOST_LABELLED)?;
    let pairs = (0..devices.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.map(|(a, b)| distance(devices[a].at, devices[b].at)).reduce(f64::min)
}

fn draw_links(
    figure: &mut Figure,
    devices: &[Device],
    links: &BTreeSet<(DeviceId, DeviceId)>,
    radius: f64,
) {
    let at = |id| devices[devices.partition_point(|device| device.id < id)].at;
    let is_mutual = |&(from, to): &(DeviceId, DeviceId)| links.contains(&(to, from));
    for link @ &(from, to) in links {
        if !is_mutual(link) {
            figure.canvas.arrow("", at(from), towards(at(to), at(from), radius + 2.0));
        } else if from < to {
            figure.canvas.line("link faded", &[at(from), at(to)]);
        }
    }
    if !links.iter().all(is_mutual) {
        figure.key("heard in this direction only", |it| it.arrow("", [-12.0, 0.0], [13.0, 0.0]));
    }
}

/// A bar that gives the scale, where the links are not drawn.
fn draw_range(figure: &mut Figure, range: f64, scale: f64) {
    let (length, y) = (range * scale, figure.size[1] - 8.0);
    let label = format!("radio range {}", brief(range));
    if BORDER + length + width_of(&label) > figure.size[0] {
        return figure.notes.push(format!("The links are not drawn; {label}."));
    }
    let [left, right] = [BORDER, BORDER + length];
    figure.canvas.line("link", &[[left, y - 4.0], [left, y], [right, y], [right, y - 4.0]]);
    figure.canvas.text("muted", [right + 8.0, y - 2.0], &label);
}

impl Device<'_> {
    fn draw(&self, canvas: &mut Canvas, radius: f64, is_labelled: bool) {
        let value = self.sample.map_or("no value", |sample| &sample.text);
        let label = self.sample.map(|sample| shorten(&sample.label, 6)).unwrap_or_default();
        let width =
            if is_labelled { (width_of(&label) + 8.0).max(2.0 * radius) } else { 2.0 * radius };
        let fill = self.glow.or(self.shade.map(on_the_scale)).map(hex);
        let light = self.sample.map(Sample::about_light).unwrap_or_default();
        let classes = match (self.sample, self.shade) {
            (_, Some(_)) => "dot",
            (Some(_), None) => "node",
            (None, None) => "node dashed",
        };
        canvas.with_tip(&format!("device {}: {}{light}", self.id, shorten(value, 60)), |canvas| {
            canvas.rect(
                Ink { classes, fill: fill.as_deref() },
                self.at,
                [width, 2.0 * radius],
                radius,
            );
            if is_labelled {
                canvas.text(&format!("{} code middle", text_on(self.shade)), self.at, &label);
                let beneath = [self.at[0], self.at[1] + radius + 8.0];
                canvas.text("muted small middle halo", beneath, &format!("δ{}", self.id));
            }
        });
    }
}

fn draw_rings(figure: &mut Figure, devices: &[Device], ringed: &[DeviceId], radius: f64) {
    for device in devices.iter().filter(|device| ringed.contains(&device.id)) {
        figure.canvas.circle("clearing", device.at, radius + 5.0);
        figure.canvas.circle("ring alarm", device.at, radius + 5.0);
    }
    if !ringed.is_empty() {
        figure.key(list("device", ringed), |it| it.circle("ring alarm", [0.0, 0.0], 7.0));
    }
}

fn explain_blanks(figure: &mut Figure, devices: &[Device]) {
    let blank = devices.iter().filter(|device| device.shade.is_none());
    let labels: BTreeSet<_> =
        blank.map(|it| it.sample.map(|sample| shorten(&sample.label, 12))).collect();
    let off_scale: Vec<&str> = labels.iter().flatten().take(3).map(String::as_str).collect();
    if !off_scale.is_empty() {
        figure.key(off_scale.join(" or "), |it| it.circle("node", [0.0, 0.0], 6.0));
    }
    if labels.contains(&None) {
        figure.key("no value", |it| it.circle("node dashed", [0.0, 0.0], 6.0));
    }
}
