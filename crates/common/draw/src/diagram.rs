//! The event DAG as a space-time diagram: a line for each device, with time running to the right.

use semcheck_diagnostics::shorten;
use semcheck_events::{EventId, Point, Structure};
use semcheck_harness::explain::{Clusters, Execution, Moment};
use semcheck_harness::{Engine, Problem, Run};
use semcheck_inputs::DeviceId;
use semcheck_search::Verdict;

use crate::canvas::{Canvas, width_of};
use crate::figure::Figure;
use crate::layout::{Layout, PILL_HEIGHT, row_middle};
use crate::lights::Lights;
use crate::sample::{LONGEST_READ, Sample, Samples};
use crate::theme::HUES;
use crate::window::Window;

/// Comparing the engines on more events than this would keep the user waiting.
const MOST_COMPARED: usize = 100_000;
/// Values that grow from round to round take quadratic time to compare.
const MOST_LARGE_COMPARED: usize = 1000;
const LONGEST_LABEL: usize = 14;

/// The event that the picture is about.
#[derive(Clone, Copy)]
struct Focus {
    event: EventId,
    /// What is wrong there, if anything.
    alarm: Option<&'static str>,
}

struct Diagram<'a> {
    execution: &'a Execution<'a>,
    structure: &'a Structure,
    window: Window,
    samples: Samples,
    lights: Option<Lights>,
    focus: Option<Focus>,
    clusters: Option<Clusters>,
    /// These two have an entry for each event of the window.
    labels: Vec<String>,
    is_in_past: Vec<bool>,
    layout: Layout,
}

/// Marks `event` and its causal past; by default, the first event at which something goes wrong.
pub fn events(
    execution: &Execution,
    engine: Option<Engine>,
    event: Option<usize>,
    devices: &[DeviceId],
    call: Option<&str>,
) -> Result<Figure, Problem> {
    let mut figure = Figure::default();
    let trouble = trouble(execution, engine, &mut figure.notes)?;
    execution.as_enacted(|execution| {
        let (structure, last) = (execution.structure()?, execution.find(Moment::Last)? as EventId);
        devices.iter().try_for_each(|&device| execution.find(Moment::LastOf(device)).map(drop))?;
        let trouble = trouble.map(|focus| Focus { event: focus.event.min(last), ..focus });
        let asked = event.map(|event| execution.find(Moment::Event(event))).transpose()?;
        let asked = asked.map(|event| Focus { event: event as EventId, alarm: None });
        let focus =
            trouble.filter(|it| asked.is_none_or(|asked| asked.event == it.event)).or(asked);
        let window = Window::of(structure, devices, focus.map(|focus| focus.event));
        let samples =
            Samples::of(execution, engine, |it, _| window.position(it as EventId).is_some())?;
        figure.notes.extend(window.note(structure));
        let clusters = call
            .map(|call| execution.program.clusters(execution, call, &window.events))
            .transpose()?;
        Diagram::new(execution, structure, window, samples, focus, clusters).draw(&mut figure);
        Ok(figure)
    })
}

/// The same for a run that has been made, whose values the scenario alone may not give.
pub fn recorded(
    execution: &Execution,
    run: &Run,
    failing: Option<usize>,
) -> Result<Figure, Problem> {
    let (mut figure, structure) = (Figure::default(), execution.structure()?);
    let stuck = run.halt.as_ref().map(|halt| (halt.event, "where the run stops"));
    let focus = failing.map(|event| (event, "the counterexample")).or(stuck);
    let focus = focus.map(|(event, alarm)| Focus { event: event as EventId, alarm: Some(alarm) });
    let window = Window::of(structure, &[], focus.map(|focus| focus.event));
    let shown =
        run.values.iter().enumerate().filter(|(it, _)| window.position(*it as EventId).is_some());
    let values =
        shown.map(|(event, (_, value))| (event, Sample::new(&shorten(value, LONGEST_READ))));
    let samples = Samples { values: values.collect(), stuck: run.halt.clone() };
    figure.notes.extend(window.note(structure));
    Diagram::new(execution, structure, window, samples, focus, None).draw(&mut figure);
    Ok(figure)
}

/// The first event at which the engines disagree or the run is stuck.
fn trouble(
    execution: &Execution,
    engine: Option<Engine>,
    notes: &mut Vec<String>,
) -> Result<Option<Focus>, Problem> {
    let at = |event: usize, alarm| Some(Focus { event: event as EventId, alarm: Some(alarm) });
    let events = execution.scenario.len();
    let run = Samples::of(execution, engine, |event, _| event + 1 == events)?;
    let ends_large = run.values.values().any(|it| it.text.ends_with('…'));
    if events > if ends_large { MOST_LARGE_COMPARED } else { MOST_COMPARED } {
        notes.push("The engines were not compared, as there are so many events.".into());
    } else if let Verdict::Fails(failure) =
        execution.program.compare(execution.scenario, execution.options)?
    {
        let message = shorten(&failure.diagnostic.message, 240);
        notes.push(format!(
            "A counterexample to {}: {message}.",
            failure.property.replace('-', " ")
        ));
        return Ok(at(failure.event, "the counterexample"));
    }
    notes.extend(run.note(execution));
    Ok(run.stuck.and_then(|halt| at(halt.event, "where the run stops")))
}

impl<'a> Diagram<'a> {
    fn new(
        execution: &'a Execution<'a>,
        structure: &'a Structure,
        window: Window,
        samples: Samples,
        focus: Option<Focus>,
        clusters: Option<Clusters>,
    ) -> Diagram<'a> {
        let stuck_at = samples.stuck.as_ref().map(|halt| halt.event);
        let label = |&event: &EventId| match samples.values.get(&(event as usize)) {
            Some(sample) => shorten(&sample.label, LONGEST_LABEL),
            None if stuck_at == Some(event as usize) => "stuck".into(),
            None => String::new(),
        };
        let labels: Vec<String> = window.events.iter().map(label).collect();
        let widest = labels.iter().map(|label| width_of(label)).fold(0.0, f64::max);
        let is_in_past = match focus {
            Some(focus) => window.causal_past(structure, focus.event),
            None => vec![false; labels.len()],
        };
        let layout = Layout::new(structure, &window, widest);
        Diagram {
            execution,
            structure,
            window,
            lights: Lights::of(&samples),
            samples,
            focus,
            clusters,
            labels,
            is_in_past,
            layout,
        }
    }

    fn draw(&self, figure: &mut Figure) {
        figure.size = self.layout.size;
        for (row, device) in self.window.devices.iter().enumerate() {
            let (name, y) = (format!("device {device}"), row_middle(row));
            figure.canvas.text("muted", [0.0, y], &name);
            figure.canvas.line("rule", &[[width_of(&name) + 6.0, y], [figure.size[0], y]]);
        }
        let links = self.window.links(self.structure);
        for &(from, to) in &links {
            self.draw_link(&mut figure.canvas, from, to);
        }
        (0..self.labels.len()).for_each(|index| self.draw_event(&mut figure.canvas, index));
        self.draw_legend(figure, links.iter().any(|&(from, to)| self.are_parted(from, to)));
    }

    fn cluster(&self, index: usize) -> Option<usize> {
        self.clusters.as_ref()?.of_event[index]
    }

    fn are_parted(&self, from: usize, to: usize) -> bool {
        self.cluster(from) != self.cluster(to)
    }

    fn draw_link(&self, canvas: &mut Canvas, from: usize, to: usize) {
        let weight = match self.is_in_past[to] {
            true => "strong",
            false if self.focus.is_some() || self.are_parted(from, to) => "faded",
            false => "",
        };
        let dashes = if self.are_parted(from, to) { "dashed" } else { "" };
        canvas.bent_arrow(&format!("{weight} {dashes}"), self.layout.route(from, to));
    }

    fn draw_event(&self, canvas: &mut Canvas, index: usize) {
        let (event, centre) = (self.window.events[index], self.layout.centres[index]);
        let number = self.execution.scenario.input_index(event as usize);
        let value = self.samples.values.get(&(event as usize));
        let focus = self.focus.filter(|focus| focus.event == event);
        let tint = match (focus.and_then(|focus| focus.alarm), self.cluster(index)) {
            (Some(_), _) => "alarm".into(),
            (_, Some(cluster)) => format!("hue{}", cluster % HUES),
            _ if value.is_none() => "dashed".into(),
            _ if self.clusters.is_none() && (self.focus.is_none() || self.is_in_past[index]) => {
                "hue0".into()
            }
            _ => String::new(),
        };
        let weight = if self.is_in_past[index] { "strong" } else { "" };
        let light = value.map(Sample::about_light).unwrap_or_default();
        let tip =
            format!("event {number}: {}{light}", value.map_or("no value", |sample| &sample.text));
        canvas.with_tip(&tip, |canvas| {
            if let Some(focus) = focus {
                draw_ring(canvas, focus, centre, self.layout.pill);
            }
            canvas.rect(
                &*format!("node {weight} {tint}"),
                centre,
                self.layout.pill,
                PILL_HEIGHT / 2.0,
            );
            canvas.text("ink code middle", centre, &self.labels[index]);
            let corner =
                [centre[0] - self.layout.pill[0] / 2.0 + 1.0, centre[1] - PILL_HEIGHT / 2.0];
            self.cluster(index).into_iter().for_each(|it| draw_badge(canvas, it, corner));
            if let Some((lights, light)) = self.lights.as_ref().zip(value.and_then(|it| it.light)) {
                lights.draw(canvas, light, [2.0 * centre[0] - corner[0], corner[1]], 6.0);
            }
            let beneath = [centre[0], centre[1] + if focus.is_some() { 25.0 } else { 21.0 }];
            canvas.text("muted small middle halo", beneath, &format!("ε{number}"));
        });
    }

    fn draw_legend(&self, figure: &mut Figure, has_parted_links: bool) {
        let arrow = |classes| move |it: &mut Canvas| it.arrow(classes, [-12.0, 0.0], [13.0, 0.0]);
        figure.key("is seen by", arrow(""));
        self.lights.iter().for_each(|lights| lights.explain(figure, "The dots"));
        if let Some(focus) = self.focus {
            let number = self.execution.scenario.input_index(focus.event as usize);
            let label = focus.alarm.map_or(format!("event {number}"), String::from);
            figure.key(label, |it| draw_ring(it, focus, [0.0, 0.0], [14.0, 6.0]));
            figure.key("its causal past", arrow("strong"));
        }
        let Some(Clusters { call, labels, of_event }) = &self.clusters else { return };
        if has_parted_links {
            figure.key("seen, but not aligned", arrow("faded dashed"));
        }
        for (cluster, label) in labels.iter().enumerate() {
            figure.key(label.replace('`', ""), |it| draw_badge(it, cluster, [0.0, 0.0]));
        }
        if of_event.contains(&None) {
            figure
                .key("did not make the call", |it| it.rect("node", [0.0, 0.0], [22.0, 14.0], 7.0));
        }
        figure.notes.insert(0, format!("The letters are the clusters of {call}"));
    }
}

fn draw_ring(canvas: &mut Canvas, focus: Focus, centre: Point, [width, height]: Point) {
    let classes = if focus.alarm.is_some() { "ring alarm" } else { "ring" };
    canvas.rect(classes, centre, [width + 9.0, height + 9.0], height / 2.0 + 4.5);
}

fn draw_badge(canvas: &mut Canvas, cluster: usize, centre: Point) {
    let letters = ('A'..='Z').chain('a'..='z').chain('α'..='ω');
    let letter = letters.skip(cluster).take(1).collect::<String>();
    canvas.circle(&*format!("mark hue{}", cluster % HUES), centre, 7.0);
    canvas.text("on-mark small bold middle", [centre[0], centre[1] - 0.5], &letter);
}
