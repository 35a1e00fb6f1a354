//! Time, chance, positions, floats and lock step, from the flags and from files.

use rstest::rstest;
use serde_json::{Value, json};

use crate::{folder_with, semcheck, semcheck_in};

const HALVES: &str =
    r#"{"world": {"range": 2, "period": 0.5, "duration": 1.5, "devices": [{"at": [0, 0]}]}}"#;
const UNTIMED: &str = r#"{"events": [{"device": 0, "sees": []}, {"device": 1, "sees": [0]}, {"device": 0, "sees": [0, 1]}]}"#;
const SENSING: &str =
    "pair(pair(now() / 3, dt()), pair(random(), pair(position(), sum-hood(sqrt[f](nbr-lag())))))";

fn values(args: &[&str]) -> Value {
    let ran = semcheck(&[&["run", "--format", "json"], args].concat());
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
    ran.json()["values"].take()
}

#[rstest]
fn every_engine_senses_the_same(
    #[values("exact", "float")] numbers: &str,
    #[values("ring:3", "corpus/scenarios/foyer.ron")] on: &str,
) {
    let args = ["-e", SENSING, "--on", on, "--rounds", "3", "--numbers", numbers, "--seed", "4"];
    let reference = values(&[&args[..], &["--engine", "device"]].concat());
    for engine in ["fast", "network", "denotational", "literal"] {
        assert_eq!(values(&[&args[..], &["--engine", engine]].concat()), reference, "{engine}");
    }
}

#[rstest]
#[case(HALVES, &[], ["1", "3/2", "2"])]
#[case(HALVES, &["--numbers", "float"], ["1", "1.5", "2"])]
#[case(HALVES, &["--sensor", "dt=3"], ["3", "6", "9"])]
#[case(UNTIMED, &[], ["1", "1", "2"])]
fn the_dt_of_the_2013_calculus_follows_the_clock(
    #[case] on: &str,
    #[case] flags: &[&str],
    #[case] expected: [&str; 3],
    #[values("annotated", "fast", "denotational")] engine: &str,
) {
    let args = ["--language", "fc", "-e", "(rep x 0 (+ x (dt)))", "--on", on, "--engine", engine];
    assert_eq!(values(&[&args, flags].concat()), json!(expected));
}

#[rstest]
#[case("(pair (mod -7 3) (sqrt 1e2))", "Pair(2, 10)")]
#[case("(sum-hood (abs (nbr -2)))", "2")]
#[case::a_later_def_wins("(def f (x) (abs x)) (def abs (x) 7) (f -1)", "7")]
#[case::but_not_over_an_older_built_in("(def f (x) (min x 5)) (def min (a b) 7) (f 1)", "1")]
fn the_2013_calculus_has_mathematics(
    #[case] program: &str,
    #[case] value: &str,
    #[values("annotated", "fast")] engine: &str,
) {
    let args = ["--language", "fc", "-e", program, "--on", "line:1", "--last", "--engine", engine];
    assert_eq!(values(&args), json!([value]));
}

#[rstest]
#[case("//@ numbers: float\n//@ schedule: lockstep\n//@ network: line:2\n")]
#[case("//@ network: line:2\n//@ numbers: float\n//@ schedule: lockstep\n")]
fn a_file_names_its_numbers_and_its_schedule(#[case] head: &str) {
    let text = format!(
        "{head}//@ rounds: 2\n//@ values: 0.1; 0.2; 0.30000000000000004; 0.30000000000000004\nsum-hood(nbr{{0.1 * (uid() + 1)}})"
    );
    let folder = folder_with(&[("a.hfc", text)]);
    assert_eq!(semcheck_in(folder.path(), &["adequacy", "a.hfc", "--cases", "4"]).status, 0);
    let file = folder.path().join("a.hfc");
    let run = |flags: &[&str]| values(&[&[file.to_str().unwrap()], flags].concat())[1].take();
    assert_eq!(run(&[]), "0.2");
    assert_eq!(run(&["--numbers", "exact", "--schedule", "in-order"]), "3/10");
}

#[test]
fn what_a_file_expects_does_not_depend_on_the_flags() {
    let text = "//@ network: line:2\n//@ rounds: 1\n//@ values: 1/3; 2/3\nsum-hood(nbr{1 / 3})";
    let folder = folder_with(&[("a.hfc", text)]);
    let args =
        ["adequacy", "a.hfc", "--cases", "4", "--numbers", "float", "--schedule", "lockstep"];
    assert_eq!(semcheck_in(folder.path(), &args).status, 0);
}

#[test]
fn a_counterexample_holds_what_its_program_reads() {
    let other = format!(
        "mux(dt() > 1 and random() > 0.5, pair(pair(0, 0), pair(0, pair(position(), 0))), {SENSING})"
    );
    let found = semcheck(&["equiv", "-e", SENSING, "-e", &other, "--format", "json"]);
    let events = json!({"events": found.json()["counterexamples"][0]["events"]}).to_string();
    assert!(["\"time\"", "\"position\"", "\"random\""].iter().all(|key| events.contains(key)));
    let replayed = [SENSING, &other].map(|it| values(&["-e", it, "--on", &events, "--seed", "77"]));
    assert_ne!(replayed[0], replayed[1]);

    let plain = semcheck(&["equiv", "-e", "1", "-e", "sum-hood(nbr{1})", "--format", "json"]);
    assert!(!plain.json()["counterexamples"][0]["events"].to_string().contains("time"));
}

#[rstest]
#[case("position()", &["--on", "complete:2"], "missing-reading")]
#[case("random()", &["--sensor", "random=1"], "bad-reading")]
#[case("sns-num()", &["--sensor", "sns-num=random()"], "bad-reading")]
#[case("sns-num()", &["--sensor", "sns-num=fst(position())"], "bad-reading")]
fn what_cannot_be_sensed_is_a_wrong_call(
    #[case] program: &str,
    #[case] flags: &[&str],
    #[case] code: &str,
) {
    let ran = semcheck(&[&["run", "-e", program, "--format", "json"], flags].concat());
    assert_eq!((ran.status, &ran.json()["error"]["code"]), (2, &json!(code)));
}

#[test]
fn injected_code_can_read_the_clock() {
    let args = ["-e", "sns-fun()()", "--on", HALVES, "--sensor", "sns-fun=() => dt()"];
    assert_eq!(values(&args), json!(["0", "1/2", "1/2"]));
}

#[test]
fn a_table_rounds_and_says_so() {
    let ran = semcheck(&["run", "-e", "pair(sqrt(2), 1 / 3)", "--on", "line:1", "--last"]);
    assert!(ran.stdout.contains("Pair(≈1.414214, 1/3)"), "{ran:?}");
    assert!([ran.stdout, ran.stderr].concat().contains("is rounded"));
}

#[test]
fn lock_step_is_for_stock_networks() {
    let ran = semcheck(&["run", "-e", "1", "--on", UNTIMED, "--schedule", "lockstep"]);
    assert!(ran.status == 0 && ran.stderr.contains("`--schedule` has no effect"), "{ran:?}");
}

#[rstest]
#[case("maths", &["sqrt", "mod", "floor"])]
#[case("local-hood", &["local-hood"])]
#[case("time", &["now", "dt", "nbr-lag", "time"])]
#[case("random", &["random"])]
#[case("position", &["position"])]
fn additions_are_sent_only_when_asked_for(#[case] addition: &str, #[case] words: &[&str]) {
    let others = ["maths", "local-hood", "time", "random", "position"]
        .into_iter()
        .filter(|it| *it != addition);
    let others = others.collect::<Vec<_>>().join(",");
    let sent = |with: &str| {
        let lines = semcheck(&["export", "--with", with]).stdout;
        let request = |line| {
            let line: Value = serde_json::from_str(line).unwrap();
            format!("{}{}", line["ast"], line["events"])
        };
        let text: String = lines.lines().map(request).collect();
        words.iter().filter(|word| text.contains(&format!("\"{word}\""))).count()
    };
    assert_eq!((sent(addition), sent(&others)), (words.len(), 0));
}

#[rstest]
fn gen_keeps_to_the_first_release_unless_asked(#[values("hfc", "fc")] language: &str) {
    let has_maths = |flags: &[&str]| {
        let text =
            semcheck(&[&["gen", "--count", "100", "--language", language], flags].concat()).stdout;
        ["abs", "floor", "ceil", "sqrt", "exp", "log", "sin", "cos", "pow"]
            .iter()
            .any(|it| text.contains(it))
    };
    assert_eq!((has_maths(&[]), has_maths(&["--with", "maths"])), (false, true));
}
