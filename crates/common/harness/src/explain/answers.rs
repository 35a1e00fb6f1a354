//! The forms of the answers that are not trees.

use semcheck_diagnostics::Diagnostic;
use semcheck_inputs::DeviceId;
use serde::Serialize;

/// How many partings an [`Alignment`] lists.
pub const MOST_PARTINGS: usize = 10;

#[derive(Clone, Debug, Serialize)]
pub struct Alignment {
    /// The device that the event is compared with.
    pub other: DeviceId,
    /// That device's event which it sees, if any.
    pub seen: Option<usize>,
    /// In the order of evaluation. What lies inside one of these calls is not compared.
    pub partings: Vec<Parting>,
    /// How many more there are.
    pub left_out: usize,
}

#[derive(Clone, Debug, Serialize)]
pub struct Parting {
    pub expression: String,
    /// Nothing for code that arrived through a sensor.
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub choices: [Choice; 2],
    #[serde(skip)]
    pub diagnostic: Diagnostic,
}

#[derive(Clone, Debug, Serialize)]
pub struct Choice {
    pub device: DeviceId,
    /// `then` or `else` for an `if`, and otherwise the function.
    pub chose: String,
}

/// How one call splits the events.
#[derive(Clone, Debug)]
pub struct Clusters {
    pub call: String,
    /// What the events of each cluster did.
    pub labels: Vec<String>,
    /// The cluster of each event asked about, or nothing if it does not make the call.
    pub of_event: Vec<Option<usize>>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Loops {
    pub loops: Vec<LoopStages>,
    /// How many more there are.
    pub left_out: usize,
}

#[derive(Clone, Debug, Serialize)]
pub struct LoopStages {
    pub rule: &'static str,
    pub expression: String,
    /// Nothing for code that arrived through a sensor.
    pub line: Option<usize>,
    pub column: Option<usize>,
    /// The loop's domain.
    pub events: Vec<usize>,
    /// The device of each of those events.
    pub devices: Vec<DeviceId>,
    /// Each has an entry for each event, or nothing where it is undefined.
    pub stages: Vec<Vec<Option<String>>>,
    /// Whether the last stage repeats the one before it. As published, it may never.
    pub settled: bool,
}
