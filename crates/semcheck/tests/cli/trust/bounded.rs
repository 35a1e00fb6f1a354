use rstest::rstest;

use crate::{folder_with, semcheck, semcheck_in};

#[rstest]
#[case::one_wide_cell(
    "def r(n) { if (n < 1) { Nil } else { Cons(n, r(n - 1)) } } if (uid() = 0) { r(3000) } else { Nil }",
    "--on=line:50",
    "--rounds=2"
)]
#[case::hidden_rounds("rep(Nil) { (l) => Cons(uid(), l) }", "--on=line:1", "--rounds=20000")]
fn a_table_is_as_small_as_what_it_shows(
    #[case] program: &str,
    #[case] on: &str,
    #[case] rounds: &str,
) {
    let ran = semcheck(&["run", "-e", program, on, rounds, "--max-memory=300"]);
    assert!(
        ran.status == 0 && ran.stdout.len() < 50_000 && ran.stderr.contains("cut short"),
        "{}",
        ran.stderr
    );
}

#[rstest]
fn a_long_reduction_is_folded(#[values("fc", "proto")] language: &str) {
    let program = (0..10).fold("1".to_owned(), |it, _| format!("(+ {it} {it})"));
    let ran =
        semcheck(&["explain", "--language", language, "-e", &program, "--on=line:1", "--rounds=1"]);
    assert!(ran.status == 0 && ran.stdout.lines().count() < 160, "{ran:?}");
}

#[rstest]
#[case::commas_among_marks(format!("({}1)", "()=>1 +[f,l] ".repeat(20_000)), "--max-nesting=2500")]
#[case::more_than_a_stack_holds(format!("{}1{}", "(".repeat(300_000), ")".repeat(300_000)), "--max-nesting=1000000")]
fn deep_nesting_meets_a_limit(#[case] text: String, #[case] flag: &str) {
    let ran = semcheck_in(
        folder_with(&[("a.hfc", text)]).path(),
        &["types", "a.hfc", flag, "--format=json"],
    );
    assert_eq!(ran.json()["files"][0]["errors"][0]["code"], "limit-nesting");
}

#[test]
fn csv_of_the_last_values_prints_no_other() {
    let flags = ["--on=line:1", "--rounds=50000", "--last", "--format=csv"];
    let ran = semcheck(&[&["run", "-e", "rep(Nil) { (l) => Cons(0, l) }"], &flags[..]].concat());
    let list = format!("{}Nil{}", "Cons(0, ".repeat(50_000), ")".repeat(50_000));
    assert!(ran.stdout == format!("event,time,device,value,x,y\n49999,49999,0,\"{list}\",0,0\n"));
}

#[test]
fn an_error_shows_only_the_nearest_imports() {
    let names = Vec::from_iter((0..40).map(|number| format!("{number}.hfc")));
    let mut files = Vec::from_iter(
        names.windows(2).map(|it| (&*it[0], format!("import \"{}\" def f() {{ 1 }}", it[1]))),
    );
    files.push((&names[39], "def f() { +".into()));
    let ran = semcheck_in(folder_with(&files).path(), &["types", "0.hfc"]);
    assert!(ran.stderr.lines().count() < 25 && ran.stderr.contains("29 more"), "{ran:?}");
}

#[test]
fn a_picture_of_a_few_events_compares_no_long_run_of_large_values() {
    let ran = semcheck(&[
        "draw",
        "-e",
        "rep(Nil) { (l) => Cons(0, l) }",
        "--on=line:1",
        "--rounds=20000",
    ]);
    assert!(ran.stdout.contains("The engines were not compared"), "{}", ran.stderr);
}

#[test]
fn the_messages_of_a_crowd_are_not_all_explained() {
    let args = ["explain", "-e", "nbr{1}", "--on=complete:200", "--rounds=1", "--engine=network"];
    let ran = semcheck(&[&args[..], &["--event=199", "--format=json"]].concat());
    assert_eq!(ran.json()["steps"].as_array().unwrap().len(), 150, "{ran:?}");
}
