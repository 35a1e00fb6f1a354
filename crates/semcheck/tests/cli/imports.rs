//! Programs of several files, and the standard library.

use rstest::rstest;
use serde_json::{Value, json};

use crate::{folder_with, root, semcheck, semcheck_in};

fn last_values(files: &[(&str, &str)], flags: &[&str]) -> Value {
    let args = [
        &["run", "main.hfc", "--on", "line:2", "--rounds", "2", "--last", "--format", "json"],
        flags,
    ]
    .concat();
    let ran = semcheck_in(folder_with(files).path(), &args);
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.json()["values"].take()
}

const LIBRARY: &str = "def f() { 1 } def g() { f() + min(2, 3) }";
const COUNT: &str = "def count() { sum-hood(nbr{1}) }";

#[rstest]
#[case::hidden_but_still_called("import \"a.hfc\" def f() { 10 } f() + g()", "13")]
#[case::hidden_from_there_on("import \"a.hfc\" def h() { f() } def f() { 10 } f() + h()", "11")]
#[case::a_built_in_hidden("import \"a.hfc\" def min(x, y) { 0 } g() + min(5, 6)", "3")]
#[case::a_variable_is_no_def("import \"a.hfc\" let f_a = 7 in let f = 5 in f + f_a + g()", "15")]
#[case::an_unused_clash("import \"a.hfc\" import \"b.hfc\" g() + k()", "103")]
#[case::a_clash_that_is_hidden("import \"a.hfc\" import \"b.hfc\" def f() { 0 } f()", "0")]
#[case::an_indirect_def_hides_no_built_in("import \"b.hfc\" max(1, 2) + k()", "102")]
#[case::twice("// first\nimport \"a.hfc\" /* again */ import \"./a.hfc\" f()", "1")]
#[case::import_is_still_a_name("def import() { 4 } import()", "4")]
#[case::the_library_keeps_its_built_ins(
    "import \"std\" def +(a, b) { 0 } length(Cons(1, Nil))",
    "1"
)]
fn a_def_is_named_by_its_file_and_its_name(#[case] main: &str, #[case] value: &str) {
    let b = "import \"c.hfc\" def f() { 2 } def k() { max(0, 0) } f()";
    let files =
        [("main.hfc", main), ("a.hfc", LIBRARY), ("b.hfc", b), ("c.hfc", "def max(x, y) { 100 }")];
    assert_eq!(last_values(&files, &[]), json!([value, value]));
}

#[rstest]
#[case::one_file_by_two_ways("import \"../shared.hfc\" def right() { count }", "2")]
#[case::two_files_with_one_text("def count() { sum-hood(nbr{1}) } def right() { count }", "1")]
fn defs_align_only_if_they_are_of_one_file(#[case] right: &str, #[case] value: &str) {
    let main = "import \"shared.hfc\" import \"lib/right.hfc\" def count-here() { 0 } mux(uid() < 1, left(), right())()";
    let shared = format!("{COUNT} def left() {{ count }}");
    let files = [("main.hfc", main), ("shared.hfc", &shared), ("lib/right.hfc", right)];
    assert_eq!(last_values(&files, &[]), json!([value, value]));
}

#[rstest]
#[case::syntax("def f() {\n1 + }", "syntax", "a.hfc", 2)]
#[case::types("\n\ndef f() { 1 + True }", "type-mismatch", "a.hfc", 3)]
#[case::cycle("import \"main.hfc\"", "import-cycle", "a.hfc", 1)]
#[case::missing("\nimport \"none.hfc\"", "bad-import", "a.hfc", 2)]
#[case::folder("import \".\"", "bad-import", "a.hfc", 1)]
#[case::indirect("import \"c.hfc\"", "unbound-name", "main.hfc", 3)]
#[case::the_importer_is_unseen("def f() { own() }", "unbound-name", "a.hfc", 1)]
#[case::ambiguous("def f() { 1 } def length() { 2 }", "ambiguous-name", "main.hfc", 3)]
#[case::defined_twice("def f() { 1 }\ndef f() { 2 }", "duplicate-def", "a.hfc", 2)]
fn an_error_is_in_its_own_file(
    #[case] a: &str,
    #[case] code: &str,
    #[case] path: &str,
    #[case] line: u64,
) {
    let uses = if code == "ambiguous-name" { "length" } else { "0" };
    let main = format!("import \"std\" import \"a.hfc\"\ndef own() {{ 1 }}\npair(f(), {uses})");
    let folder = folder_with(&[("main.hfc", main.as_str()), ("a.hfc", a), ("c.hfc", LIBRARY)]);
    let ran = semcheck_in(folder.path(), &["types", "main.hfc", "--format", "json"]);
    let error = &ran.json()["files"][0]["errors"][0];
    assert_eq!(
        (ran.status, [&error["code"], &error["path"], &error["line"]]),
        (1, [&json!(code), &json!(path), &json!(line)])
    );
    assert_eq!(ran.stderr.contains("a.hfc is imported at main.hfc:1"), path == "a.hfc", "{ran:?}");
}

#[test]
fn a_file_of_defs_has_no_type_and_does_not_fail_its_folder() {
    let folder = folder_with(&[
        ("a.hfc", LIBRARY),
        ("main.hfc", "import \"a.hfc\" def own() { g() } own()"),
    ]);
    let run = |args: &[&str]| semcheck_in(folder.path(), &[args, &["--format", "json"]].concat());
    let files = run(&["types", "."]).json()["files"].take();
    assert_eq!([&files[0]["type"], &files[0]["errors"]], [&Value::Null, &json!([])]);
    assert_eq!(
        [&files[0]["defs"]["g"], &files[1]["defs"]],
        [&json!("() -> num"), &json!({"own": "() -> num"})]
    );
    assert_eq!(run(&["adequacy", ".", "--cases", "1"]).status, 0);
    assert_eq!(run(&["run", "a.hfc"]).json()["error"]["code"], "no-main");
}

#[test]
fn a_counterexample_stands_alone() {
    let folder = folder_with(&[
        ("a.hfc", LIBRARY),
        ("main.hfc", "import \"a.hfc\" def f() { 10 } f() + g()"),
    ]);
    let report =
        semcheck_in(folder.path(), &["equiv", "main.hfc", "-e", "0", "--format", "json"]).json();
    let program = report["counterexamples"][0]["program"].as_str().unwrap();
    assert_eq!(last_values(&[("main.hfc", program)], &[]), json!(["13", "13"]));
}

#[rstest]
#[case("sns-fun=() => length(Cons(1, Nil))")]
#[case("sns-fun=() => fold(max, 0, map((x) => x, Cons(1, Nil)))")]
fn a_reading_may_use_what_the_program_does_not(#[case] sensor: &str) {
    let files = [("main.hfc", "import \"std\" def +(a, b) { 0 } sns-fun()()")];
    assert_eq!(last_values(&files, &["--sensor", sensor]), json!(["1", "1"]));
}

#[rstest]
#[case("distance-to(True)", "`import \"std\"`")]
#[case("import \"std\" distnace-to(True)", "`distance-to`")]
fn a_name_of_the_library_is_suggested(#[case] program: &str, #[case] hint: &str) {
    let ran = semcheck(&["types", "-e", program]);
    assert!(ran.status == 1 && ran.stderr.contains(hint), "{ran:?}");
}

#[rstest]
fn the_library_is_accepted_with_no_warning(#[values("hm", "safe")] system: &str) {
    let ran = semcheck(&["types", "corpus/std", "--system", system]);
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
}

#[test]
fn each_block_has_a_comment_and_a_corpus_file() {
    let mut blocks = 0;
    for file in std::fs::read_dir(root().join("crates/hfc/syntax/std")).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        for (before, line) in text.lines().zip(text.lines().skip(1)) {
            let Some((name, _)) = line.strip_prefix("def ").and_then(|it| it.split_once('('))
            else {
                continue;
            };
            let has_file = root().join(format!("corpus/std/{}.hfc", name.to_lowercase())).is_file();
            assert!(name.starts_with('_') || before.starts_with("///") && has_file, "{name}");
            blocks += 1;
        }
    }
    assert!(blocks > 30);
}

/// `abs` is a built-in, which `square` hides from those who import it directly.
fn libraries(extension: &str) -> tempfile::TempDir {
    let files = [
        ("square", "def abs(x) { x * x } def h() { 1 }".into()),
        ("other", "def h() { 2 }".into()),
        ("via", format!("import \"square.{extension}\" def nine() {{ abs(3) }}")),
    ];
    let files = files.map(|(stem, text): (_, String)| (format!("{stem}.{extension}"), text));
    folder_with(&files.each_ref().map(|(name, text)| (name.as_str(), text)))
}

fn importing(stems: &str, extension: &str, main: &str) -> String {
    let line = |stem| match stem {
        "std" => "import \"std\" ".into(),
        stem => format!("import \"{stem}.{extension}\" "),
    };
    String::from_iter(stems.split(' ').map(line)) + main
}

#[rstest]
#[case::a_direct_def("square std", "3", "abs(value) = 9", 0)]
#[case::which_hides_the_built_in("square std", "3", "abs(value) < 5", 1)]
#[case::an_indirect_def_does_not("via", "nine() - 6", "abs(value) = 3", 0)]
#[case::ambiguous("square other", "1", "value = h()", 2)]
fn a_name_in_a_property_means_what_it_does_in_the_main_file(
    #[values("hfc", "xc")] language: &str,
    #[case] imports: &str,
    #[case] main: &str,
    #[case] property: &str,
    #[case] status: i32,
) {
    let program = importing(imports, language, main);
    let args = ["check", "--language", language, "-e", &program, "--always", property];
    let ran = semcheck_in(libraries(language).path(), &[&args[..], &["--cases", "5"]].concat());
    assert_eq!(ran.status, status, "{ran:?}");
}

#[rstest]
#[case::direct("square std", "9")]
#[case::indirect("via", "3")]
fn so_does_a_name_in_a_reading(
    #[values("hfc", "xc")] language: &str,
    #[case] imports: &str,
    #[case] value: &str,
) {
    let program = importing(imports, language, "sns-fun()() + 0");
    let args = ["run", "--language", language, "-e", &program, "--sensor", "sns-fun=() => abs(3)"];
    let flags = ["--on", "line:1", "--rounds", "1", "--format", "json"];
    let ran = semcheck_in(libraries(language).path(), &[&args[..], &flags].concat());
    assert_eq!(ran.json()["values"], json!([value]), "{ran:?}");
}

#[rstest]
#[case::a_block_of_std("other std", "Cons(h(), Nil)", "length(value) = 2")]
#[case::a_renamed_def("square std", "3", "abs(value) < 5")]
fn a_saved_claim_keeps_its_names(
    #[values("hfc", "xc")] language: &str,
    #[case] imports: &str,
    #[case] main: &str,
    #[case] property: &str,
) {
    let (folder, program) = (libraries(language), importing(imports, language, main));
    let args = ["check", "--language", language, "-e", &program, "--always", property];
    assert_eq!(semcheck_in(folder.path(), &[&args[..], &["--out", "found"]].concat()).status, 1);
    let saved = format!("always.{language}");
    let again = semcheck_in(&folder.path().join("found"), &["check", &saved, "--format", "json"]);
    assert_eq!(again.json()["counterexamples"][0]["property"], "always", "{again:?}");
}
