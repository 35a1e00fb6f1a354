use std::fs;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use rstest::rstest;
use serde_json::Value;

use crate::{SEMCHECK, folder_with, shell};

const ENDLESS: &str = "def f(n) { if (n = 0) { 1 } else { f(n - 1) + f(n - 1) } } f(99)";
const NO_LIMIT: &str = "--max-steps=1000000000000000";

#[rstest]
#[case("equiv -e 1 -e 2", "equiv -e 1 -e 3", "The programs differ")]
#[case(
    "stabilises -e 'rep(uid()) { (x) => min-hood(nbr{x}) }'",
    "stabilises -e 'rep(uid()) { (x) => max-hood(nbr{x}) }'",
    "Does not stabilise"
)]
fn a_counterexample_is_printed_even_if_it_cannot_be_saved(
    #[case] first: &str,
    #[case] second: &str,
    #[case] verdict: &str,
) {
    let folder = folder_with(&[("a", "")]);
    let (status, output) = shell(
        folder.path(),
        &format!("semcheck {first} --out d >/dev/null; semcheck {second} --out d"),
    );
    assert!(
        status == Some(2) && output.contains(verdict) && output.contains("error[unwritable]"),
        "{output}"
    );
}

#[rstest]
fn a_write_that_fails_changes_nothing(
    #[values("draw -e 1 --out old.svg --force", "draw -e 1 --out new.svg", "gen --out .")] command: &str,
) {
    let folder = folder_with(&[("old.svg", "old")]);
    let (status, output) =
        shell(folder.path(), &format!("trap '' XFSZ; ulimit -f 0; semcheck {command}"));
    assert_eq!(status, Some(2), "{output}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("old.svg")).unwrap(), "old");
}

/// Waits until it has begun to search, and so catches SIGTERM.
fn searching(command: &mut Command) -> Child {
    let child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    while signals(&child, "SigCgt:") & 1 << 14 == 0 {
        std::thread::sleep(Duration::from_millis(10));
    }
    child
}

fn signals(child: &Child, key: &str) -> u64 {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    assert!(!status.contains("(zombie)"), "it has ended");
    u64::from_str_radix(status.lines().find_map(|line| line.strip_prefix(key)).unwrap().trim(), 16)
        .unwrap()
}

fn press_ctrl_c(child: &Child) {
    std::thread::sleep(Duration::from_millis(300));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

#[rstest]
fn ctrl_c_ends_a_case_that_has_no_end(
    #[values(&["adequacy"][..], &["adequacy", "--on=line:1"], &["stabilises"], &["equiv", "-e", "1"], &["check", "--settles"], &["check", "--settles", "--exhaustive"])]
    command: &[&str],
) {
    let child = searching(Command::new(SEMCHECK).args(command).args([
        "-e",
        ENDLESS,
        NO_LIMIT,
        "--format=json",
    ]));
    press_ctrl_c(&child);
    let output = child.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), &report["interrupted"], &report["cases"]),
        (Some(1), &true.into(), &0.into())
    );
}

#[test]
fn a_second_ctrl_c_ends_the_process() {
    use std::os::unix::process::ExitStatusExt;
    let folder = folder_with(&[("a", "")]);
    shell(folder.path(), "mkfifo silent.hfc");
    let mut child = searching(
        Command::new(SEMCHECK).args(["adequacy", "silent.hfc"]).current_dir(folder.path()),
    );
    while child.try_wait().unwrap().is_none() {
        press_ctrl_c(&child);
    }
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}

#[test]
fn a_hang_up_that_was_ignored_stays_so() {
    let mut child =
        searching(Command::new("nohup").args([SEMCHECK, "fuzz", "--time=1m", "--jobs=1"]));
    std::thread::sleep(Duration::from_millis(100));
    let ignored = signals(&child, "SigIgn:");
    press_ctrl_c(&child);
    child.wait().unwrap();
    assert_eq!(ignored & 1, 1);
}

#[test]
fn a_run_that_stops_keeps_the_samples_before_it() {
    let program = "if (now() < 1) { 7 } else { head(Nil) }";
    let report =
        crate::semcheck(&["measure", "-e", program, "--metric=m=value", "--format=json"]).json();
    assert_eq!(report["rows"][0]["sum"], 21.0);
    assert_eq!(report["error"]["code"], "undefined");
}
