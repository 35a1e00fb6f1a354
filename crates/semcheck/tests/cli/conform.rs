//! `conform` with real processes, most of which misbehave; `export`; and `faults`.
#![cfg(unix)]

use std::process::{Command, Stdio};
use std::time::Duration;

use rstest::rstest;
use serde_json::{Value as Json, json};

use crate::{SEMCHECK, folder_with, root, semcheck, semcheck_in};

const MINIMAL: &str = "tools/minimal_hfc.py";

fn run(args: &[&str]) -> (i32, Json) {
    let ran = semcheck(&[&["--format", "json"], args].concat());
    (ran.status, ran.json())
}

fn has_python() -> bool {
    let is_recent = "import sys; sys.exit(sys.version_info < (3, 10))";
    let found =
        Command::new("python3").args(["-c", is_recent]).status().is_ok_and(|it| it.success());
    if !found {
        assert!(std::env::var_os("CI").is_none(), "CI needs python3, 3.10 or later");
        eprintln!("skipped: there is no python3 of version 3.10 or later");
    }
    found
}

#[test]
fn the_implementation_in_the_book_conforms() {
    if has_python() {
        let (status, report) = run(&["conform", "--cases", "180", "--", "python3", MINIMAL]);
        assert_eq!(report["counterexamples"], json!([]));
        assert_eq!(
            (status, &report["cases"], &report["inconclusive"]),
            (0, &json!(180), &json!(0))
        );
    }
}

#[rstest]
#[case::wrong_values(
    r#""-": arithmetic(operator.sub)"#,
    r#""-": arithmetic(operator.add)"#,
    "conformance"
)]
#[case::a_crash(r#""-": arithmetic(operator.sub),"#, "", "protocol")]
fn a_fault_in_it_is_shrunk(#[case] right: &str, #[case] wrong: &str, #[case] property: &str) {
    if has_python() {
        let faulty = std::fs::read_to_string(root().join(MINIMAL)).unwrap().replace(right, wrong);
        let (status, report) = run(&["conform", "--", "python3", "-c", &faulty]);
        let found = &report["counterexamples"][0];
        assert_eq!((status, &found["property"], &found["size"]), (1, &json!(property), &json!(4)));
        assert_eq!(found["events"].as_array().map(Vec::len), Some(1));
    }
}

/// Dropping an argument of `-` would give `-(1)`, which the first release's syntax lacks.
#[test]
fn a_negation_is_sent_only_with_maths() {
    let folder = folder_with(&[("a.hfc", "//@ network: line:1\n-(1)")]);
    let sent = |flags: &[&str]| {
        semcheck_in(folder.path(), &[&["export", "a.hfc"], flags].concat()).stdout.contains("-(1)")
    };
    assert_eq!((sent(&[]), sent(&["--with", "maths"])), (false, true));
}

/// Then the paths 1·0 and 10 are one. Features that play no part are left out, to save time.
#[test]
fn paths_joined_with_no_separator_are_caught() {
    if has_python() {
        let minimal = std::fs::read_to_string(root().join(MINIMAL)).unwrap();
        let faulty =
            minimal.replace("(*self.path, step)", r#"("".join(map(str, (*self.path, step))),)"#);
        let (status, report) =
            run(&["conform", "--without=rep,share,if,mux", "--", "python3", "-c", &faulty]);
        assert_eq!((status, &report["counterexamples"][0]["property"]), (1, &json!("conformance")));
    }
}

/// The first case of the suite is `7`, at one event.
#[rstest]
#[case::exits("echo oops >&2; exit 3", "exit status: 3", "7")]
#[case::is_killed("kill -9 $$", "signal: 9", "7")]
#[case::leaves_its_output_open("sleep 60 & exit 0", "exited", "7")]
#[case::closes_its_output("exec >&-; sleep 60", "closed its output", "7")]
#[case::prints_junk("echo hello; sleep 60", "`hello`", "7")]
#[case::prints_other_json(r#"echo '{"error": 1}'; sleep 60"#, "is not", "7")]
#[case::floods_one_line("cat /dev/zero", "floods its output", "7")]
#[case::floods_errors("cat /dev/zero >&2", "floods standard error", "7")]
#[case::floods_answers(r#"yes '{"values": ["7"]}'"#, "more than one line", "Pair(True, False)")]
#[case::floods_refusals(r#"yes '{"unsupported": "no"}'"#, "more than one line", "7")]
fn a_breach_is_reported_with_its_case(
    #[case] script: &str,
    #[case] what: &str,
    #[case] case: &str,
) {
    let (status, report) = run(&["conform", "--", "sh", "-c", script]);
    let found = &report["counterexamples"][0];
    assert_eq!(
        (status, &found["property"], &found["program"]),
        (1, &json!("protocol"), &json!(case))
    );
    assert!(found["message"].as_str().unwrap().contains(what), "{found}");
    assert_eq!(found["stderr"] == "oops", script.contains("oops"));
}

#[test]
fn nothing_supported_is_no_pass() {
    let script = r#"while read -r line; do echo '{"unsupported": "no"}'; done"#;
    let (status, report) = run(&["conform", "--cases", "3", "--", "sh", "-c", script]);
    assert_eq!(
        (status, &report["inconclusive"], &report["disagreements"]),
        (1, &json!(3), &json!(0))
    );
}

#[test]
fn a_command_that_cannot_start_is_a_wrong_call() {
    let (status, report) = run(&["conform", "--", "./no-such-command"]);
    assert_eq!((status, &report["error"]["code"]), (2, &json!("cannot-start")));
}

fn eventually(holds: impl Fn() -> bool) -> bool {
    (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        holds()
    })
}

/// The child starts a grandchild, which holds a named pipe open for as long as it lives.
#[rstest]
#[case::after_a_hang("2s", false)]
#[case::on_ctrl_c("1h", true)]
fn no_process_is_left_running(#[case] timeout: &str, #[case] interrupts: bool) {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("alive");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let script = "trap '' INT TERM; sleep 100 > alive & wait";
    let args = ["conform", "--timeout", timeout, "--", "sh", "-c", script];
    let mut conform = Command::new(SEMCHECK);
    conform.args(["--format", "json"]).args(args).current_dir(folder.path()).stdout(Stdio::piped());
    let conform = conform.spawn().unwrap();
    let mut alive = std::fs::File::open(&pipe).unwrap();
    if interrupts {
        let kill = format!("kill -INT {}", conform.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }
    let output = conform.wait_with_output().unwrap();
    let (status, report): (_, Json) =
        (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap());
    let closed = std::thread::spawn(move || std::io::copy(&mut alive, &mut std::io::sink()));
    assert!(eventually(|| closed.is_finished()));
    assert_eq!((status, &report["finished"]), (1, &json!(!interrupts)));
    assert_eq!(report["counterexamples"].to_string().contains("hangs"), !interrupts);
}

#[test]
fn export_writes_requests_with_values_and_rules() {
    let output = semcheck(&["export", "--cases", "2"]);
    let lines = serde_json::Deserializer::from_str(&output.stdout).into_iter::<Json>();
    let lines: Vec<Json> = lines.map(Result::unwrap).collect();
    let first = json!({
        "name": "a number",
        "program": "7",
        "ast": {"defs": [], "main": {"kind": "num", "value": "7"}, "readings": {}},
        "events": [{"device": 0, "sees": [], "sensors": {}, "ranges": {}}],
        "values": ["7"],
        "rules": ["E-LOC"],
        "features": [],
    });
    assert_eq!((lines.len(), &lines[0]), (2, &first));
}

#[rstest]
#[case::found("500", 0, true)]
#[case::survives("0", 1, false)]
fn faults_fails_if_one_survives(#[case] cases: &str, #[case] code: i32, #[case] found: bool) {
    let (status, report) = run(&["faults", "hoods-exchanged", "--cases", cases]);
    let fault = &report["faults"][0];
    assert_eq!((status, &fault["name"]), (code, &json!("hoods-exchanged")));
    assert_eq!((&fault["found"], fault["size"].is_u64()), (&json!(found), found));
}

#[test]
fn the_report_in_the_book_is_what_a_faulty_implementation_gets() {
    if has_python() {
        let right = std::fs::read_to_string(root().join(MINIMAL)).unwrap();
        let faulty =
            right.replace("reduce(PURE[summary], entries)", r#"reduce(PURE["min"], entries)"#);
        let report = semcheck(&["conform", "--", "python3", "-c", &faulty]).stdout;
        assert!(report.contains(&crate::book::blocks("conformance.md", "text")[0]), "{report}");
    }
}

#[rstest]
fn the_limits_hold_for_a_users_program(#[values("p.hfc", "p.xc")] name: &str) {
    let folder = folder_with(&[(name, "def r(n) { if (n < 1) { 0 } else { r(n - 1) } } r(50)")]);
    let export = |flag| semcheck_in(folder.path(), &["export", name, "--on=line:1", flag]);
    let refused = export("--max-depth=20");
    assert!(refused.stderr.contains("more than 20 "), "{refused:?}");
    assert_eq!(export("--max-depth=200").status, 0);
}
