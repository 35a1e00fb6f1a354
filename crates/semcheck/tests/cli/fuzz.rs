//! `gen` and `fuzz`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use rstest::rstest;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{Ran, SEMCHECK, folder_with, root, semcheck, semcheck_in};

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn run(folder: &Path, line: &str) -> Ran {
    semcheck_in(folder, &words(line))
}

fn files_in(folder: &Path) -> usize {
    fs::read_dir(folder).map_or(0, Iterator::count)
}

/// A report without the one key in which a merged report differs from that of the whole run.
fn without_shards(mut report: Value) -> Value {
    report["shards"].take();
    report
}

#[test]
fn gen_writes_programs_that_both_systems_accept_and_on_which_the_engines_agree() {
    let folder = TempDir::new().unwrap();
    assert_eq!(run(folder.path(), "gen --count 12 --seed 3 --out new/programs").status, 0);
    assert_eq!(files_in(&folder.path().join("new/programs")), 12);
    for check in ["types new --system hm", "types new --system safe", "adequacy new --cases 1"] {
        assert_eq!(run(folder.path(), check).status, 0, "{check}");
    }
}

#[test]
fn a_program_depends_on_the_seed_and_not_on_the_count() {
    let second = |line| semcheck(&words(line)).json()["programs"][1].clone();
    assert_eq!(second("gen --count 2 --format json"), second("gen --count 5 --format json"));
    assert_ne!(
        second("gen --count 2 --format json"),
        second("gen --count 2 --seed 1 --format json")
    );
}

#[test]
fn gen_may_be_repeated_but_overwrites_nothing() {
    let folder = folder_with(&[("mine/seed0-0001.hfc", "1")]);
    let statuses = ["gen --out new", "gen --out new", "gen --out mine"]
        .map(|line| run(folder.path(), line).status);
    assert_eq!(statuses, [0, 0, 2]);
    assert_eq!(fs::read_to_string(folder.path().join("mine/seed0-0001.hfc")).unwrap(), "1");
}

const FAILING: &str = "fuzz --as-published --cases 200 --seed 4 --format json";

#[test]
fn erratum_1_is_found_shrunk_saved_and_replayed() {
    let folder = TempDir::new().unwrap();
    let ran = run(folder.path(), &format!("{FAILING} --out found"));
    let found = ran.json()["counterexamples"].as_array().unwrap().clone();
    assert!(ran.status == 1 && !found.is_empty());
    for finding in &found {
        assert!(finding["kind"].as_str().unwrap().ends_with("erratum 1"), "{finding}");
        assert!(
            finding["size"].as_u64() <= Some(20)
                && finding["events"].as_array().unwrap().len() <= 3,
            "{finding}"
        );
    }
    assert_eq!(files_in(&folder.path().join("found")), found.len());
    let replayed = run(folder.path(), "adequacy found --cases 0 --as-published --format json");
    assert_eq!(replayed.json()["disagreements"], found.len());
    assert_eq!(run(folder.path(), "adequacy found --cases 0").status, 0);
}

#[test]
fn threads_change_nothing_and_shards_add_up() {
    let folder = TempDir::new().unwrap();
    let whole = run(folder.path(), &format!("{FAILING} --jobs 3")).json();
    for shard in 1..=2 {
        let report = run(folder.path(), &format!("{FAILING} --jobs 1 --shard {shard}/2"));
        assert_eq!(report.json()["cases"], 100);
        fs::write(folder.path().join(format!("{shard}.json")), report.stdout).unwrap();
    }
    let merged = run(folder.path(), "fuzz --merge 2.json 1.json --format json");
    assert_eq!((merged.status, without_shards(merged.json())), (1, without_shards(whole)));
}

#[test]
fn merging_refuses_what_does_not_add_up() {
    let report = |line| semcheck(&words(line)).stdout;
    let folder = folder_with(&[
        ("a.json", report("fuzz --cases 4 --shard 1/2 --format json")),
        ("b.json", report("fuzz --cases 4 --shard 2/2 --seed 1 --format json")),
        ("c.json", "{}".into()),
    ]);
    for (reports, status, says) in [
        ("a.json", 0, "no report: 2"),
        ("a.json a.json", 2, "shard 1/2 has been counted already"),
        ("a.json b.json", 2, "--seed 1"),
        ("a.json c.json", 2, "not a report"),
    ] {
        let ran = run(folder.path(), &format!("fuzz --merge {reports}"));
        assert!(ran.status == status && ran.stderr.contains(says), "{ran:?}");
    }
}

/// Of the 8 programs of at most 2 nodes, only `1()` has no type. The structures of one event on one
/// device are one, or two with a Boolean reading, which `sns-bool()` alone needs.
#[test]
fn an_exhaustive_search_reports_its_bound() {
    let report = |more| {
        semcheck(&words(&format!("fuzz --exhaustive --devices 1 --events 1 --format json {more}")))
            .json()
    };
    let whole = report("--size 2");
    assert_eq!(
        [&whole["cases"], &whole["bound"]["size"], &whole["bound"]["programs"]],
        [6 + 2, 2, 8]
    );
    assert_eq!(report("--size 3 --cases 9")["bound"]["size"], 2);
}

#[test]
fn a_named_property_is_the_only_one_and_is_tried_on_every_case() {
    let report = semcheck(&words("fuzz --property round-trip --cases 20 --format json")).json();
    assert_eq!(
        report["properties"],
        json!([{"name": "round-trip", "tested": 20, "undecided": 0, "failed": 0}])
    );
}

#[test]
fn a_run_that_decides_nothing_is_no_pass() {
    let ran = semcheck(&words("fuzz --property adequacy --cases 5 --max-steps 0 --format json"));
    assert_eq!((ran.status, &ran.json()["inconclusive"]), (1, &json!(5)));
}

#[rstest]
#[case("fuzz --shard 0/4", "I from 1 to N")]
#[case("fuzz --shard 5/4", "I from 1 to N")]
#[case("fuzz --time soon", "--time")]
#[case("fuzz --jobs 0", "--jobs")]
#[case("fuzz --property adequcy", "did you mean `adequacy`?")]
#[case("fuzz --exhaustive --size 30", "at most 16")]
#[case("fuzz --events 2", "--exhaustive")]
#[case("gen --size 0", "--size")]
fn a_wrong_call_says_why(#[case] line: &str, #[case] says: &str) {
    let ran = semcheck(&words(line));
    assert!(ran.status == 2 && ran.stderr.contains(says), "{ran:?}");
}

/// Closures of one tag capture a number and a Boolean, which the result does not show.
#[rstest]
#[case("value-trees", 1)]
#[case("causality", 0)]
#[case("no-such-property", 1)]
fn adequacy_tests_the_property_that_a_file_names(#[case] property: &str, #[case] status: i32) {
    let program =
        "def mk(x) { () => fst(pair(0, pick-hood(nbr{x}))) } mux(uid() < 1, mk(True), mk(5))()";
    let file = format!("//@ property: {property}\n//@ network: line:2\n{program}");
    let folder = folder_with(&[("a.hfc", file)]);
    assert_eq!(run(folder.path(), "adequacy a.hfc --cases 0").status, status);
}

/// Times are inputs. The last event is at time 2 only through the other device's.
#[test]
fn a_device_alone_keeps_its_times() {
    let events = r#"[{"device":1,"sees":[]},{"device":0,"sees":[0]},{"device":1,"sees":[1,0]}]"#;
    let file = format!("//@ property: rep-is-local\n//@ network: {{\"events\":{events}}}\ndt()");
    let ran = run(folder_with(&[("a.hfc", file)]).path(), "adequacy a.hfc --cases 0");
    assert!(ran.status == 0 && ran.stderr.is_empty(), "{ran:?}");
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_prints_its_report_and_keeps_its_findings() {
    let folder = TempDir::new().unwrap();
    let mut fuzz = Command::new(SEMCHECK);
    fuzz.args(words(&FAILING.replace("--cases 200", "--time 5m --jobs 1 --out found")));
    let mut child = fuzz.current_dir(folder.path()).stdout(Stdio::piped()).spawn().unwrap();
    while files_in(&folder.path().join("found")) == 0 && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(20));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &report["interrupted"]), (Some(1), &json!(true)));
    assert_eq!(
        report["counterexamples"].as_array().unwrap().len(),
        files_in(&folder.path().join("found"))
    );
}

#[cfg(unix)]
fn recipe(name: &str, folder: &Path) -> Command {
    let mut command = Command::new(root().join("tools").join(name));
    command.env("SEMCHECK", SEMCHECK).current_dir(folder);
    command
}

#[cfg(unix)]
#[test]
fn the_recipe_for_gnu_parallel_gives_the_whole_run() {
    let version = Command::new("parallel").arg("--version").output();
    if !version.is_ok_and(|version| version.stdout.starts_with(b"GNU")) {
        assert!(std::env::var_os("CI").is_none(), "CI must have GNU parallel");
        return eprintln!("skipped: GNU parallel is not installed");
    }
    let folder = TempDir::new().unwrap();
    // A colon stands for this machine.
    fs::write(folder.path().join("hosts"), ":\n").unwrap();
    let status = || {
        recipe("fuzz-parallel", folder.path())
            .env("PARALLEL", "--sshloginfile hosts")
            .args(["3", "a {} run", "--cases", "10"])
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!([status(), status()], [Some(0), Some(2)]);
    let merged =
        serde_json::from_slice(&fs::read(folder.path().join("a {} run/merged.json")).unwrap())
            .unwrap();
    assert_eq!(
        without_shards(merged),
        without_shards(semcheck(&words("fuzz --cases 10 --format json")).json())
    );
}

/// With the variables that Slurm would set.
#[cfg(unix)]
#[test]
fn the_tasks_of_the_slurm_array_give_the_whole_run() {
    let folder = TempDir::new().unwrap();
    for task in ["1", "2"] {
        let mut task_run = recipe("fuzz.sbatch", folder.path());
        task_run.envs([("SLURM_ARRAY_TASK_ID", task), ("SLURM_ARRAY_TASK_COUNT", "2")]);
        assert!(task_run.args(["--cases", "7"]).status().unwrap().success());
    }
    let again = || {
        let mut task = recipe("fuzz.sbatch", folder.path());
        task.envs([("SLURM_ARRAY_TASK_ID", "2"), ("SHARDS", "2")])
            .args(["--cases", "7"])
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!(again(), Some(2), "a complete report is kept");
    fs::write(folder.path().join("shard-2.json"), r#"{"interrupted":true}"#).unwrap();
    assert_eq!(again(), Some(0), "a shard that was ended can be run again");
    let merged = run(folder.path(), "fuzz --merge shard-1.json shard-2.json --format json").json();
    assert_eq!((&merged["cases"], &merged["shards"]), (&json!(7), &json!(["1/2", "2/2"])));
}
