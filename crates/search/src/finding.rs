//! Failures, and the corpus files that replay them.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_events::Scenario;
use semcheck_harness::{Counterexample, Language, Problem};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::property::fingerprint;

/// How a case failed. Cases that fail alike make one finding.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Failure {
    pub property: &'static str,
    /// In a few words that name nothing particular to the case.
    pub kind: String,
}

/// A failing case, shrunk.
#[derive(Clone, Debug)]
pub struct Witness {
    pub program: String,
    /// In syntax nodes.
    pub size: usize,
    pub scenario: Option<Scenario>,
    /// What goes wrong.
    pub message: String,
    /// Whatever else `semcheck adequacy` needs in order to replay it, such as `property: causality`.
    pub directives: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    #[serde(flatten)]
    pub counterexample: Counterexample,
    pub kind: String,
    /// The index of the first case that failed in this way.
    pub case: u64,
    /// The whole of a corpus file.
    pub file: String,
}

impl Finding {
    /// `flags` are those that `semcheck adequacy` needs, each after a space.
    pub(crate) fn new(
        failure: Failure,
        case: u64,
        witness: Witness,
        language: Language,
        flags: &str,
    ) -> Finding {
        let (mark, property) = (language.directive_mark(), failure.property);
        let comment = mark.trim_end_matches('@');
        let mut file =
            format!("{comment} A counterexample to `{property}`, found by `semcheck fuzz`:\n");
        witness.message.lines().for_each(|line| _ = writeln!(file, "{comment} {line}"));
        _ = writeln!(file, "{comment} Replay it with: semcheck adequacy FILE{flags}");
        let network =
            witness.scenario.iter().flat_map(|scenario| network_lines(&scenario.to_json()));
        witness
            .directives
            .into_iter()
            .chain(network)
            .for_each(|line| _ = writeln!(file, "{mark} {line}"));
        _ = writeln!(file, "{}", witness.program);

        let structure =
            witness.scenario.as_ref().and_then(|it| it.structure(&Limits::default()).ok());
        let counterexample = Counterexample {
            property: property.into(),
            program: witness.program,
            events: structure.map_or(Json::Array(Vec::new()), |structure| structure.to_json()),
            size: witness.size,
            message: witness.message,
        };
        Finding { counterexample, kind: failure.kind, case, file }
    }

    /// The name depends on the contents, so that shards and later runs can share a folder.
    pub fn save(&self, folder: &Path, language: Language) -> Result<PathBuf, Problem> {
        // A report that is being merged may have been edited, and must not choose the folder.
        let property =
            self.counterexample.property.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let name =
            format!("{property}-{:08x}.{}", fingerprint(&self.file) >> 32, language.extension());
        write_new(folder, &name, &self.file)
    }
}

/// The `network` directive, with one event or step on each line.
fn network_lines(scenario: &Json) -> Vec<String> {
    let (opening, items) = match scenario.get("steps") {
        Some(steps) => (format!("\"timeout\":{},\"steps\"", scenario["timeout"]), steps),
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

/// Writes a file in `folder`, which is made if need be. A file that is there already is left
/// alone, and is an error unless it has just these contents.
pub fn write_new(folder: &Path, name: &str, contents: &str) -> Result<PathBuf, Problem> {
    let path = folder.join(name);
    let created = fs::create_dir_all(folder).and_then(|()| File::create_new(&path));
    let why = match created.and_then(|mut file| file.write_all(contents.as_bytes())) {
        Ok(()) => return Ok(path),
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists || !path.is_file() => {
            error.to_string()
        }
        Err(_) if fs::read(&path).is_ok_and(|old| old == contents.as_bytes()) => return Ok(path),
        Err(_) => "a different file has that name; move it, or choose another folder".into(),
    };
    Err(Problem::in_call(Diagnostic::error(
        "unwritable",
        format!("cannot write {}: {why}", path.display()),
    )))
}
