use semcheck_diagnostics::Source;
use semcheck_explain::{
    Alignment, Answer, Case, Fold, LoopStages, Moment, Outline, TypeSystem, why_type,
};
use semcheck_harness::{Engine, Problem};
use semcheck_values::DeviceId;
use serde_json::json;

use crate::args::{OneProgram, Semantics, Where};
use crate::console::{Console, Status, count};

/// With no `--depth`, a derivation is folded until it is no longer than this.
const MOST_LINES: usize = 150;
/// A table of stages shows at most this many: half from the start and half from the end.
const MOST_STAGES: usize = 16;

/// Show why a program has a value or a type, or why two devices did not align
#[derive(clap::Args)]
#[command(
    after_help = "With none of --tree, --align, --stages and --type, it shows the derivation at an event.\n\n\
    Examples:\n  semcheck explain -e 'sum-hood(nbr{uid()})' --on line:3 --device 1\n  \
    semcheck explain -e 'if (uid() < 1) { 0 } else { sum-hood(nbr{1}) }' --align 0,1\n  \
    semcheck explain -e 'rep(0){(n) => n + 1}' --on line:1 --stages\n  \
    semcheck explain -e '(f) => f(nbr{1})' --type"
)]
pub struct Args {
    #[command(flatten)]
    program: OneProgram,
    #[command(flatten)]
    place: Where,
    /// The event to explain, counting from 0 [default: the last, or the one where the run stops]
    #[arg(long, value_name = "N")]
    event: Option<usize>,
    /// Explain the last event of this device
    #[arg(long, value_name = "D", conflicts_with = "event")]
    device: Option<DeviceId>,
    /// The semantics whose derivation is shown [default: device for .hfc]
    #[arg(long, value_parser = crate::args::engine(), conflicts_with = "question")]
    engine: Option<Engine>,
    /// Fold what is more than N levels down [default: as many as fit in 150 lines]
    #[arg(long, value_name = "N", conflicts_with_all = ["align", "stages"])]
    depth: Option<usize>,
    /// Show the value-tree that the event sends
    #[arg(long, group = "question")]
    tree: bool,
    /// Show the calls and branches at which two devices parted
    #[arg(long, group = "question", value_name = "A,B", value_parser = two_devices)]
    align: Option<[DeviceId; 2]>,
    /// Show the stages R_0, R_1, ... of each rep and share that runs at the event
    #[arg(long, group = "question")]
    stages: bool,
    /// Show the typing derivation
    #[arg(long = "type", group = "question", conflicts_with_all = ["event", "device"])]
    typing: bool,
    /// The type system [default: hm, or safe if only that accepts the program]
    #[arg(long, value_parser = ["hm", "safe", "mono", "refined"], requires = "typing")]
    system: Option<String>,
    #[command(flatten)]
    semantics: Semantics,
}

fn two_devices(text: &str) -> Result<[DeviceId; 2], &'static str> {
    let parse = |(a, b): (&str, &str)| Some([a.trim().parse().ok()?, b.trim().parse().ok()?]);
    text.split_once(',').and_then(parse).ok_or("expected two devices, such as 0,1")
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let options = self.semantics.options(&console.limits);
        let input = self.program.read(&options.limits)?;
        let fold = self.depth.map_or(Fold::ToFit(MOST_LINES), Fold::AtDepth);
        if self.typing {
            let named = |name: &str| name.parse().map_or(TypeSystem::Refined, TypeSystem::Inferred);
            let system = self.system.as_deref().map(named);
            let steps = why_type(input.language, &input.source, system, fold, &options.limits)?;
            match console.wants_json() {
                true => console.json(&json!({ "steps": steps })),
                false => print_outline(console, &steps),
            }
            return Ok(Status::Holds);
        }
        let subject = input.language.load_for(self.engine, &input.source, &options.limits)?;
        let scenario = self.place.open(input.language, &*subject, &options)?;
        self.answer(
            console,
            Case { subject: &*subject, scenario: &scenario, options: &options },
            fold,
        )
    }

    fn answer(&self, console: &Console, case: Case, fold: Fold) -> Result<Status, Problem> {
        let moment = self.event.map(Moment::Event).or(self.device.map(Moment::LastOf));
        let moment = moment.unwrap_or(Moment::Last);
        let working = console.spinner("running");
        Ok(if let Some(devices) = self.align {
            let answer = case.alignment(devices, moment)?;
            drop(working);
            let source = case.subject.source();
            report(console, &answer, |it| json!(it), |it| print_alignment(console, it, source))
        } else if self.stages {
            let answer = case.stages(moment)?;
            drop(working);
            let to_json = |(loops, left_out): &_| json!({ "loops": loops, "left_out": left_out });
            report(console, &answer, to_json, |(loops, more)| print_loops(console, loops, *more))
        } else {
            let answer = match self.tree {
                true => case.value_tree(moment, fold)?,
                false => case.why_value(self.engine, moment, fold)?,
            };
            drop(working);
            report(console, &answer, |it| json!({ "steps": it }), |it| print_outline(console, it))
        })
    }
}

/// Prints the event, the answer, and then the error if the event has no value.
fn report<T>(
    console: &Console,
    Answer { occasion, content, stop }: &Answer<T>,
    to_json: impl Fn(&T) -> serde_json::Value,
    print: impl Fn(&T),
) -> Status {
    if console.wants_json() {
        let error = stop.as_ref().map(|problem| json!({ "error": problem.to_json() }));
        let parts = [json!(occasion), to_json(content)].into_iter().chain(error);
        let keys = parts.filter_map(|mut part| part.as_object_mut().map(std::mem::take)).flatten();
        console.json(&keys.collect::<serde_json::Map<_, _>>());
    } else {
        console.line(format_args!("{occasion}\n"));
        print(content);
    }
    stop.iter().for_each(|problem| console.problem(problem));
    stop.as_ref().map_or(Status::Holds, Status::from)
}

fn print_outline(console: &Console, outline: &Outline) {
    console.write(|out| write!(out, "{outline}"));
    if outline.is_folded() {
        let shown = outline.lines.iter().map(|line| line.depth).max().unwrap_or(0);
        console.line(format_args!("\n`--depth {}` shows the next level.", shown + 1));
    }
}

fn print_alignment(console: &Console, alignment: &Alignment, source: &Source) {
    let Alignment { other, seen, partings, left_out } = alignment;
    let Some(seen) = seen else {
        return console.line(format_args!(
            "It sees no event of device {other}, so the two are aligned nowhere. Either they are not\n\
             neighbours, or that device has not fired yet, or its message was lost or has expired."
        ));
    };
    if partings.is_empty() {
        return console.line(format_args!(
            "It is aligned with event {seen} of device {other} throughout: at every call, both chose\n\
             functions of the same name."
        ));
    }
    let places = count((partings.len() + left_out) as u64, "place");
    console.line(format_args!("It parts from event {seen} of device {other} in {places}."));
    for parting in partings {
        console.line(format_args!("\n{}", parting.diagnostic.render(Some(source), false)));
    }
    print_left_out(console, *left_out, "more place");
}

fn print_loops(console: &Console, loops: &[LoopStages], left_out: usize) {
    if loops.is_empty() {
        console.line("No `rep` or `share` runs at this event.");
    }
    for (index, stages) in loops.iter().enumerate() {
        let place = stages.line.zip(stages.column);
        let place =
            place.map(|(line, column)| format!("    // at {line}:{column}")).unwrap_or_default();
        let gap = if index == 0 { "" } else { "\n" };
        console.line(format_args!("{gap}[{}] {}{place}\n", stages.rule, stages.expression));
        print_stages(console, stages);
    }
    print_left_out(console, left_out, "more loop");
}

/// A row for each event, and a column for each stage.
fn print_stages(
    console: &Console,
    LoopStages { events, devices, stages, settled, .. }: &LoopStages,
) {
    let mut shown: Vec<Option<usize>> = (0..stages.len()).map(Some).collect();
    if stages.len() > MOST_STAGES {
        shown.splice(MOST_STAGES / 2..stages.len() - MOST_STAGES / 2, [None]);
    }
    let cells = |first: [String; 2], cell: &dyn Fn(usize) -> String| -> Vec<String> {
        first.into_iter().chain(shown.iter().map(|stage| stage.map_or("…".into(), cell))).collect()
    };
    let row = |(row, (event, device)): (usize, (&usize, &DeviceId))| {
        let entry = |stage: usize| stages[stage][row].clone().unwrap_or("undefined".into());
        cells([event.to_string(), device.to_string()], &entry)
    };
    let titles = cells(["event".into(), "device".into()], &|stage| format!("R_{stage}"));
    console.table(&titles, events.iter().zip(devices).enumerate().map(row));
    let last = stages.len() - 1;
    match settled {
        true => console.line(format_args!("\nR_{last} equals R_{}, so it is the limit.", last - 1)),
        false => console.line(format_args!("\nThe stages have not settled by R_{last}.")),
    }
}

fn print_left_out(console: &Console, left_out: usize, noun: &str) {
    if left_out > 0 {
        console.line(format_args!("\nLeft out: {}.", count(left_out as u64, noun)));
    }
}
