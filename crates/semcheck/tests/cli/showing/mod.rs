//! `semcheck explain` and `semcheck draw`, as a user calls them.

mod draw;
mod explain;
mod latex;

use serde_json::Value as Json;

use crate::semcheck;

const COUNTER: &str = "rep(0){(n) => n + 1}";
/// Device 1 takes one arm, and every other device the other.
const BRANCH: &str = "if (uid() = 1) { 0 } else { sum-hood(nbr{1}) }";
/// The file lists the second event first.
const OUT_OF_ORDER: &str = r#"{"events":[{"device":7,"sees":[1]},{"device":3,"sees":[]}]}"#;

/// The exit status and the JSON. `flags` are separated by spaces.
fn call(command: &str, program: &str, flags: &str) -> (i32, Json) {
    let fixed = [command, "--format", "json", "-e", program].into_iter();
    let ran = semcheck(&fixed.chain(flags.split_whitespace()).collect::<Vec<_>>());
    (ran.status, ran.json())
}

#[track_caller]
fn succeeds(command: &str, program: &str, flags: &str) -> Json {
    let (status, json) = call(command, program, flags);
    assert_eq!(status, 0, "{json}");
    json
}

/// The exit status and the code of the error.
fn refusal(command: &str, program: &str, flags: &str) -> (i32, String) {
    let (status, json) = call(command, program, flags);
    (status, json["error"]["code"].as_str().unwrap_or_default().into())
}
