use semcheck::languages::offered;
use semcheck::requests::Status;
use semcheck::requests::explain::{Explanation, Question, Request, typing};
use semcheck_diagnostics::Source;
use semcheck_harness::explain::{Alignment, Answer, LoopStages, Loops, Moment, Outline};
use semcheck_harness::{Engine, Problem, ignored};
use semcheck_inputs::DeviceId;

use crate::args::{Name, OneProgram, Semantics, Where, one_of};
use crate::console::{Console, count};
use crate::latex;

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
    #[arg(long, value_parser = one_of(offered(|it| [it.systems.all, it.systems.for_explaining].concat())), requires = "typing")]
    system: Option<Name>,
    #[command(flatten)]
    semantics: Semantics,
}

fn two_devices(text: &str) -> Result<[DeviceId; 2], &'static str> {
    let parse = |(a, b): (&str, &str)| Some([a.trim().parse().ok()?, b.trim().parse().ok()?]);
    text.split_once(',').and_then(parse).ok_or("expected two devices, such as 0,1")
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        if console.wants_latex() && (self.stages || self.align.is_some()) {
            return Err(Problem::usage("`--align` and `--stages` have no `--format latex`"));
        }
        let options = self.semantics.options(&console.limits);
        let input = self.program.read(&options.limits)?;
        if self.typing {
            let Where { on, rounds, sensors } = &self.place;
            let given = [
                ("on", on.is_some()),
                ("rounds", rounds.is_some()),
                ("sensor", !sensors.is_empty()),
            ];
            for (flag, _) in given.into_iter().filter(|(_, is_given)| *is_given) {
                console.problem(&ignored::flag(flag, "with `--type`"));
            }
            console.problems(&ignored::options(&options, &[input.language.about()]));
            let steps = typing(&input, self.system, self.depth, &options.limits)?;
            match console.wants_json() {
                true => console.json(&steps),
                false => print_outline(console, &steps),
            }
            return Ok(Status::Holds);
        }
        let question = match self.align {
            Some(devices) => Question::Alignment(devices),
            None if self.stages => Question::Stages,
            None if self.tree => Question::ValueTree,
            None => Question::Derivation,
        };
        let moment = self
            .event
            .map(Moment::Event)
            .or(self.device.map(Moment::LastOf))
            .unwrap_or(Moment::Last);
        let Args { place, engine, depth, .. } = self;
        let source = input.source.clone();
        let request = Request { place: place.into(), question, moment, engine, depth, options };
        let explanation = console.running(|warnings| request.run(input, warnings))?;
        Ok(match &explanation {
            Explanation::Outline(answer) => {
                report(console, answer, |it| print_outline(console, it))
            }
            Explanation::Alignment(answer) => {
                report(console, answer, |it| print_alignment(console, it, &source))
            }
            Explanation::Stages(answer) => report(console, answer, |it| print_loops(console, it)),
        })
    }
}

/// Prints the event, the answer, and then the error if the event has no value.
fn report<T: serde::Serialize>(
    console: &Console,
    answer: &Answer<T>,
    print: impl Fn(&T),
) -> Status {
    if console.wants_json() {
        console.json(answer);
    } else {
        let comment = if console.wants_latex() { "% " } else { "" };
        console.line(format_args!("{comment}{}\n", answer.event));
        print(&answer.content);
    }
    answer.stop.iter().for_each(|problem| console.problem(problem));
    answer.stop.as_ref().map_or(Status::Holds, Status::from)
}

fn print_outline(console: &Console, outline: &Outline) {
    if console.wants_latex() {
        return console.line(format_args!("{}\n{}", latex::HEADER, latex::derivation(outline)));
    }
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

fn print_loops(console: &Console, Loops { loops, left_out }: &Loops) {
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
    print_left_out(console, *left_out, "more loop");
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
