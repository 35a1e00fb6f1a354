//! Failures, and the corpus files that replay them.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use semcheck_diagnostics::Limits;
use semcheck_events::Scenario;
use semcheck_inputs::Reads;
use semcheck_search::{Failure, Finding};
use serde_json::Value as Json;

use crate::property::fingerprint;
use crate::{About, Options, Problem, write_new};

/// A failing case, shrunk.
#[derive(Clone, Debug, Default)]
pub struct Witness {
    pub program: String,
    /// In syntax nodes.
    pub size: usize,
    pub scenario: Option<Scenario>,
    /// What the scenario must be saved with.
    pub reads: Reads,
    /// What goes wrong.
    pub message: String,
    /// Whatever else `semcheck adequacy` needs in order to replay it, such as `property: causality`.
    pub directives: Vec<String>,
}

impl Witness {
    /// For a case that panicked as it was drawn or shrunk.
    pub(super) fn lost(failure: &Failure) -> Witness {
        Witness {
            message: format!("{}, in a case that cannot be shown", failure.kind),
            ..Witness::default()
        }
    }

    pub fn finding(
        self,
        failure: &Failure,
        case: u64,
        language: &About,
        options: &Options,
    ) -> Finding {
        let (comment, mark, property) =
            (language.comment, language.directive_mark(), failure.property);
        // A file's own scenarios depend on neither the seed nor the schedule, and it names its numbers.
        let flags = Options { seed: 0, numbers: None, schedule: None, ..*options }.flags();
        let mut file =
            format!("{comment} A counterexample to `{property}`, found by `semcheck fuzz`:\n");
        self.message.lines().for_each(|line| _ = writeln!(file, "{comment} {line}"));
        _ = writeln!(file, "{comment} Replay it with: semcheck adequacy FILE{flags}");
        let network =
            self.scenario.iter().flat_map(|scenario| network_lines(&scenario.to_json(self.reads)));
        let numbers = options.numbers.map(|numbers| format!("numbers: {}", numbers.name()));
        numbers
            .into_iter()
            .chain(self.directives)
            .chain(network)
            .for_each(|line| _ = writeln!(file, "{mark} {line}"));
        _ = writeln!(file, "{}", self.program);
        let structure = self.scenario.as_ref().and_then(|it| it.structure(&Limits::default()).ok());
        Finding {
            property: property.into(),
            program: self.program,
            events: structure
                .map_or(Json::Array(Vec::new()), |structure| structure.to_json(self.reads)),
            size: self.size,
            message: self.message,
            kind: Some(failure.kind.clone()),
            case: Some(case),
            file: Some(file),
            details: Default::default(),
        }
    }
}

/// The name depends on the contents, so that shards and later runs can share a folder.
pub fn save(finding: &Finding, folder: &Path, language: &About) -> Result<PathBuf, Problem> {
    // A report that is being merged may have been edited, and must not choose the folder.
    let property = finding.property.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let file = finding.file.as_ref().unwrap_or(&finding.program);
    write_new(
        folder,
        &format!("{property}-{:08x}.{}", fingerprint(file) >> 32, language.extension),
        file,
    )
}

/// The `network` directive, with one event or step on each line.
fn network_lines(scenario: &Json) -> Vec<String> {
    let (opening, items) = match scenario.get("steps") {
        Some(steps) => {
            let seed = scenario.get("seed").map_or(String::new(), |it| format!("\"seed\":{it},"));
            (format!("\"timeout\":{},{seed}\"steps\"", scenario["timeout"]), steps)
        }
        None => ("\"events\"".into(), &scenario["events"]),
    };
    let items = items.as_array().map_or(&[][..], Vec::as_slice);
    let lines = items
        .iter()
        .enumerate()
        .map(|(index, item)| format!("  {item}{}", if index + 1 < items.len() { "," } else { "" }));
    let mut lines: Vec<String> =
        [format!("network: {{{opening}:[")].into_iter().chain(lines).collect();
    lines.last_mut().into_iter().for_each(|last| *last += "]}");
    lines
}
