//! `--as`, and the user's own programs in `conform` and `export`.
#![cfg(unix)]

use rstest::rstest;
use serde_json::{Value as Json, json};
use tempfile::TempDir;

use crate::{semcheck, semcheck_in};

const RECURSION: &str = "def f(n) { if (n < 1) { 0 } else { f(n - 1) + n } } f(3)";

fn run(args: &[&str]) -> (i32, Json) {
    let ran = semcheck(&[&["--format", "json"], args].concat());
    (ran.status, ran.json())
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

/// `conform` on `program` for one round, against an implementation that always gives `values`.
fn conform(program: &str, on: &str, flags: &[&str], values: Json) -> (i32, Json) {
    let folder =
        folder(&[("a.hfc", program), ("answer", &format!("{}\n", json!({"values": values})))]);
    let start = ["conform", "a.hfc", "--format", "json", "--on", on, "--rounds", "1"];
    let command = ["--", "sh", "-c", "while read -r _; do cat answer; done"];
    let ran = semcheck_in(folder.path(), &[&start, flags, &command].concat());
    (ran.status, ran.json())
}

#[rstest]
#[case("protelis", "0")]
#[case("recursion-overwrites-variables,nan-is-unequal", "0")]
#[case("yaair", "6")]
fn run_gives_the_variants_values(#[case] name: &str, #[case] value: &str) {
    let args = ["run", "-e", RECURSION, "--on", "line:1", "--rounds", "1", "--as", name];
    assert_eq!(run(&args), (0, json!({"values": [value]})));
}

#[test]
fn run_stops_where_the_library_throws() {
    let (status, report) = run(&["run", "-e", "min-hood+(nbr{False})", "--as", "protelis"]);
    assert_eq!((status, &report["error"]["code"]), (1, &json!("variant-fails")));
}

#[test]
fn run_says_what_it_cannot_vouch_for() {
    let fold = "fold-hood((a, b) => a * 10 + b, nbr{uid() + 1})";
    let ran =
        semcheck(&["run", "-e", fold, "--on", "complete:3", "--as", "scafi", "--format", "json"]);
    assert_eq!(ran.json()["doubt"], json!({"event": 2, "departure": "hash-order"}));
    assert!(ran.stderr.contains("not-modelled") && !ran.stderr.contains("unconfirmed-profile"));
    let ran = semcheck(&["run", "-e", "1", "--on", "line:1", "--as", "collektive"]);
    assert!(ran.stderr.contains("unconfirmed-profile"));
}

#[rstest]
#[case(&["run", "-e", "1", "--as", "protelys"], "did you mean `protelis`?")]
#[case(&["run", "-e", "1", "--as", "no-occurs-check"], "which programs are accepted")]
#[case(&["run", "-e", "1", "--language", "fc", "--as", "rufi"], "not for .fc programs")]
#[case(&["run", "-e", "1", "--as", "rufi", "--engine", "device"], "cannot be used with")]
#[case(&["equiv", "-e", "1", "-e", "1", "--as", "rufi"], "takes one program")]
#[case(&["export", "--on", "line:2"], "name a PATH")]
fn a_wrong_call_is_refused(#[case] args: &[&str], #[case] why: &str) {
    let ran = semcheck(args);
    assert!(ran.status == 2 && ran.stderr.contains(why), "{ran:?}");
}

#[rstest]
#[case::one(RECURSION, "protelis", &["recursion-overwrites-variables"])]
#[case::two(
    "pair(0 < nan, fold-hood((a, b) => a, nbr{uid()}))",
    "protelis",
    &["nan-is-unordered", "fold-ends-with-self"]
)]
#[case::not_what_it_needs(
    "sum-hood(nbr{0} +[f,l] if (sns-bool()) { 0 } else { 1 })",
    "rufi",
    &["branch-asks-neighbour"]
)]
#[case::a_failure("min-hood+(nbr{False})", "protelis", &["alone-fails"])]
#[case::none(RECURSION, "rufi", &[])]
#[case::not_rounding("1 / 3", "protelis", &[])]
#[case::rounding_when_asked("1 / 3", "numbers-are-floats", &["numbers-are-floats"])]
fn equiv_names_what_touches_a_program(
    #[case] text: &str,
    #[case] name: &str,
    #[case] touching: &[&str],
) {
    let (status, report) =
        run(&["equiv", "-e", text, "--as", name, "--cases", "40", "--devices", "3"]);
    assert_eq!(
        (status, &report["departures"]),
        (i32::from(!touching.is_empty()), &json!(touching))
    );
    assert!(status == 0 || report["counterexamples"][0]["property"] == "equivalence");
}

#[rstest]
#[case::through_std("import \"std\" distance-to(uid() = 0)", "scafi", true)]
#[case::not_all_of_std("import \"std\" length(Nil)", "scafi", false)]
#[case::a_built_in("pick-hood(nbr{1})", "yaair", true)]
#[case::another_librarys("share(0) { (x) => 1 }", "yaair", false)]
fn a_profile_owns_to_what_its_library_lacks(
    #[values(&["run"][..], &["equiv", "--cases=2"][..])] command: &[&str],
    #[case] text: &str,
    #[case] name: &str,
    #[case] warns: bool,
) {
    let ran = semcheck(&[command, &["-e", text, "--as", name]].concat());
    assert_eq!(ran.stderr.contains("lacks, so its profile is a guess"), warns, "{ran:?}");
    assert!(ran.stdout.contains(&format!("`{name}` is the profile of ")), "{ran:?}");
}

#[test]
fn conform_expects_the_variants_values() {
    let (status, report) = conform(RECURSION, "line:1", &["--as", "protelis"], json!(["0"]));
    assert_eq!((status, &report["cases"], &report["departing"]), (0, &json!(1), &json!(1)));
    assert_eq!(conform(RECURSION, "line:1", &["--as", "protelis"], json!(["6"])).0, 1);
    assert_eq!(conform(RECURSION, "line:1", &[], json!(["6"])).0, 0);
}

#[test]
fn conform_expects_an_error_where_the_variant_fails() {
    let status =
        |value| conform("min-hood+(nbr{False})", "line:1", &["--as", "protelis"], json!([value])).0;
    assert_eq!([status("\"error: no default\""), status("True")], [0, 1]);
}

#[test]
fn conform_compares_only_what_comes_before_a_doubt() {
    let fold = "fold-hood((a, b) => a * 10 + b, nbr{uid() + 1})";
    let counts = |values| {
        let (_, report) = conform(fold, "complete:3", &["--as", "rufi"], values);
        [report["inconclusive"].clone(), report["disagreements"].clone()]
    };
    assert_eq!(counts(json!([1, 21, 321])), [1, 0]);
    assert_eq!(counts(json!([1, 12, 321])), [0, 1]);
}

#[test]
fn export_takes_each_programs_own_scenarios_and_then_generated_ones() {
    let folder = folder(&[
        ("a.hfc", "//@ network: line:2\n//@ rounds: 2\nrep(0) { (n) => n + 1 }"),
        ("b.hfc", "sns-level() + 1"),
        ("c.hfc", "nbr{1}"),
        ("d.fc", "1"),
    ]);
    let ran = semcheck_in(folder.path(), &["export", ".", "--cases", "5"]);
    let lines: Vec<Json> =
        ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let names: Vec<_> = lines.iter().map(|line| line["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["./a.hfc", "./b.hfc", "./a.hfc", "./b.hfc", "./a.hfc"], "{ran:?}");
    assert_eq!(lines[0]["values"], json!(["1", "1", "2", "2"]));
    assert!(ran.status == 0 && ran.stderr.contains("c.hfc is not sent"), "{ran:?}");
}

#[test]
fn what_a_program_imports_is_sent_with_it() {
    let folder =
        folder(&[("a.hfc", "import \"b.hfc\"\ntwice(2)"), ("b.hfc", "def twice(x) { x * 2 } 0")]);
    let line =
        semcheck_in(folder.path(), &["export", "a.hfc", "--on", "line:1", "--rounds", "1"]).json();
    assert_eq!(line["values"], json!(["4"]));
    assert_eq!(
        run(&["run", "-e", line["program"].as_str().unwrap(), "--last"]).1["values"][0],
        "4"
    );
}

#[test]
fn a_bad_file_fails_and_does_not_stop_the_others() {
    let folder = folder(&[("a.hfc", "1 + True"), ("b.hfc", "1")]);
    let ran = semcheck_in(folder.path(), &["export", "."]);
    assert_eq!((ran.status, ran.stdout.lines().count()), (1, 1));
    assert_eq!(semcheck_in(folder.path(), &["export", "a.hfc"]).status, 1);
}

#[rstest]
#[case::printed_as_a_float("0.1 + 0.2", "0.30000000000000004")]
#[case::a_reading_is_rounded("snd(max(pair(sns-num(), False), pair(sns-num() + 0, True)))", "True")]
#[case::a_root_is_rounded("pair(sqrt(2), 0) = pair(sqrt(2) + 0, 0)", "True")]
#[case::utf16("max(\"😀\", \"Ａ\")", "\"Ａ\"")]
fn the_jvm_has_its_own_numbers_and_strings(
    #[case] program: &str,
    #[case] value: &str,
    #[values("protelis", "scafi")] library: &str,
) {
    let place = ["--on=line:1", "--rounds=1", "--sensor=sns-num=1/3", "--as", library];
    assert_eq!(run(&[&["run", "-e", program], &place[..]].concat()).1["values"], json!([value]));
}

#[test]
fn how_a_float_is_printed_is_no_difference() {
    assert_eq!(run(&["equiv", "-e", "1 / 4", "--as=numbers-are-floats", "--cases=5"]).0, 0);
}

#[test]
fn copies_of_a_lambda_leave_the_order_of_a_fold_in_doubt() {
    let count = |name| format!("max-hood(nbr{{() => rep(0) {{ ({name}) => {name} + 1 }}}})()");
    let program = format!("rep({}) {{ (x) => {} }}", count("x"), count("y"));
    let events = [(0, vec![]), (1, vec![]), (2, vec![]), (0, vec![0]), (1, vec![1, 2, 3])];
    let on =
        json!({"events": events.map(|(device, sees)| json!({"device": device, "sees": sees}))});
    let (_, report) = run(&["run", "-e", &program, "--on", &on.to_string(), "--as=scafi"]);
    assert_eq!(report["doubt"], json!({"event": 4, "departure": "hash-order"}));
}

#[test]
fn a_departure_that_makes_a_program_endless_is_named() {
    let program = "def of(f, g) { (x) => f(g(x)) } of(of((a) => a, (b) => b), (c) => c)(1)";
    let ran = semcheck(&["equiv", "-e", program, "--as=protelis", "--max-depth=200"]);
    assert!(
        ran.stderr.contains("`closures-read-a-table` takes this program over a limit"),
        "{ran:?}"
    );
}

#[rstest]
fn a_program_that_needs_an_addition_is_told_which(#[values("a.hfc", "a.xc")] name: &str) {
    let ran = semcheck_in(folder(&[(name, "abs(1)")]).path(), &["export", name]);
    assert!(ran.stderr.contains("`--with maths`"), "{ran:?}");
}
