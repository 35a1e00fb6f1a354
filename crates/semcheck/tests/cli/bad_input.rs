use rstest::rstest;
use serde_json::json;

use crate::{folder_with, semcheck, semcheck_in};

const CLEAN: &str = "// é ∞\n//@ network: line:1\n//@ rounds: 1\nlet x = \"ü\" in\n  x\n";

#[rstest]
#[case::byte_order_mark(format!("\u{feff}{CLEAN}").into_bytes())]
#[case::crlf(CLEAN.replace('\n', "\r\n").into_bytes())]
#[case::tabs(CLEAN.replace(' ', "\t").into_bytes())]
#[case::no_final_newline(CLEAN.trim_end().into())]
#[case::utf16(format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect())]
fn reads_like_a_clean_file(#[case] bytes: Vec<u8>) {
    let folder = folder_with(&[("a.hfc", bytes)]);
    assert_eq!(
        semcheck_in(folder.path(), &["run", "a.hfc", "--format", "json"]).json(),
        json!({"values": ["\"ü\""]})
    );
}

#[rstest]
#[case::empty_folder("empty", "no-programs")]
#[case::absent("absent.hfc", "unreadable")]
#[case::latin1("latin1.hfc", "encoding")]
fn what_cannot_be_read_is_a_wrong_call(
    #[values("types", "adequacy")] command: &str,
    #[case] path: &str,
    #[case] code: &str,
) {
    let folder = folder_with(&[("empty/notes.txt", &b""[..]), ("latin1.hfc", b"1 // \xe9")]);
    let ran = semcheck_in(folder.path(), &[command, path]);
    assert!(ran.status == 2 && ran.stderr.contains(&format!("error[{code}]")), "{ran:?}");
}

#[rstest]
#[case::endless_recursion("def f(x) { f(x) + 1 } f(0)", "--max-depth=2000", "limit-depth")]
#[case::much_work(
    "def f(n) { if (n = 0) { 1 } else { f(n - 1) + f(n - 1) } } f(60)",
    "--max-steps=20000",
    "limit-steps"
)]
#[case::squaring("rep(3) { (x) => x * x }", "--rounds=40", "limit-number")]
#[case::long_source("1 + 1", "--max-source=4", "limit-source")]
#[case::many_events("1", "--max-events=4", "limit-events")]
fn a_limit_is_a_clear_refusal(
    #[values("fast", "device", "network", "denotational")] engine: &str,
    #[case] program: &str,
    #[case] flag: &str,
    #[case] code: &str,
) {
    let ran = semcheck(&["run", "-e", program, flag, "--engine", engine, "--format", "json"]);
    assert_eq!((ran.status, &ran.json()["error"]["code"]), (1, &json!(code)));
    assert!(ran.stderr.contains("raises this limit"));
}

#[test]
fn recursion_ten_thousand_deep_runs_in_every_engine() {
    let program = "def sum(n) { if (n = 0) { 0 } else { n + sum(n - 1) } } sum(10000)";
    let report = semcheck(&[
        "adequacy", "-e", program, "--on", "line:1", "--rounds", "2", "--format", "json",
    ])
    .json();
    assert_eq!([&report["events"], &report["inconclusive"], &report["disagreements"]], [2, 0, 0]);
}

#[test]
fn the_limit_on_nesting_can_be_raised() {
    let folder =
        folder_with(&[("deep.hfc", format!("{}True{}", "not(".repeat(4000), ")".repeat(4000)))]);
    let run = |most| {
        semcheck_in(
            folder.path(),
            &[
                "run",
                "deep.hfc",
                "--on",
                "line:1",
                "--last",
                "--max-nesting",
                most,
                "--format",
                "json",
            ],
        )
        .json()
    };
    assert_eq!(run("3999")["error"]["code"], "limit-nesting");
    assert_eq!(run("4000"), json!({"values": ["True"]}));
}
