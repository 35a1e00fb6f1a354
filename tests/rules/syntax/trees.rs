//! What the two trees tell of themselves, and how they are printed.

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_syntax::{Builtin, Expr, Lift, Program, SensorId, parse_term};

use crate::parsed;

fn resolved(text: &str) -> Program {
    Program::from_text(text, &Limits::default()).unwrap()
}

#[rstest]
#[case("(x) => 1", "(y) => 1")]
#[case("1 + 2", "1 + 3")]
fn different_programs_are_unequal(#[case] a: &str, #[case] b: &str) {
    assert_ne!(parsed(a), parsed(b));
}

#[rstest]
#[case("1", 1)]
#[case("1 + 2", 4)]
#[case("if (a) { nbr{b} } else { rep(0) { (x) => x } }", 7)]
#[case("def f(x) { not(x) } def g() { 1 } f(g())", 4 + 2 + 4)]
fn the_size_counts_terms_and_defs(#[case] text: &str, #[case] size: usize) {
    assert_eq!(parsed(text).size(), size);
}

#[test]
fn a_lambda_counts_the_expressions_of_its_body() {
    assert_eq!(resolved("pair(1, (x) => x + 1)").lambdas()[0].nodes, 4);
}

#[test]
fn a_program_lists_its_parts() {
    let text = "def f(x, y) { sns-a } sns-b";
    let mut program = resolved(text);
    assert_eq!([program.defs().len(), program.variables().len(), program.exprs().len()], [1, 2, 2]);
    assert_eq!(&text[program.span(program.main).range()], "sns-b");
    program.rename_sensor(SensorId(0), "light".into());
    assert_eq!(program.sensors(), ["light", "sns-b"]);
}

#[rstest]
#[case("not", Some(1))]
#[case("+[f,l]", Some(2))]
#[case("mux", Some(3))]
#[case("min-hood+", Some(1))]
#[case("fold-hood", Some(2))]
#[case("map-hood", None)]
#[case("sns-num", Some(0))]
fn a_builtin_has_its_name_and_arity(#[case] name: &str, #[case] arity: Option<usize>) {
    let program = resolved(name);
    let Expr::Builtin(builtin) = program[program.main] else { panic!("not a built-in") };
    assert_eq!((program.builtin_name(builtin).as_str(), Builtin::arity(builtin)), (name, arity));
}

#[test]
fn each_builtin_names_a_rule() {
    assert!(Builtin::all().all(|(_, builtin)| semcheck_spec::rule(builtin.rule()).is_some()));
}

#[test]
fn no_argument_past_the_marks_is_a_field() {
    assert!(!Lift::new([true; 8]).is_field(8));
}

#[test]
fn injected_code_comes_after_the_program_and_shares_its_inner_tags() {
    let (mut program, limits) = (resolved("def f() { 1 } (a) => () => a"), Limits::default());
    let injected =
        program.inject(&parse_term("(b) => () => b", &limits).unwrap(), &limits).unwrap();
    let exprs = [program.defs()[0].body, program.main, injected];
    assert_eq!(exprs.map(|expr| program.is_injected(expr)), [false, false, true]);
    let tags: Vec<_> = program.lambdas().iter().map(|lambda| lambda.tag).collect();
    assert_eq!(tags[..2], tags[2..]);
}

#[rstest]
#[case("(min) => min", "(v0) => v0")]
#[case("def f() { 1 } (f) => f", "(v0) => v0")]
#[case("pair(sns-a, (sns-a) => sns-a)", "pair(sns-a, (v0) => v0)")]
#[case("(min, v0) => min", "(v0_, v0) => v0_")]
#[case("def v0() { 1 } (min) => min", "(v0_) => v0_")]
fn a_variable_named_like_a_function_is_quoted_afresh(#[case] text: &str, #[case] quoted: &str) {
    let program = resolved(text);
    assert_eq!(program.quote(program.main).to_string(), quoted);
}

/// In the layouts, `N` is a name of that many letters. A line has room for 88.
#[rstest]
#[case::arguments("f(\n  g(N),\n  g(N)\n)", 50)]
#[case::blocks("if (a) {\n  N\n} else {\n  N\n}", 50)]
#[case::indent_leaves_just_enough("f(\n  f(\n    f(\n      N + b\n    )\n  )\n)", 78)]
#[case::indent_leaves_too_little("f(\n  f(\n    f(\n      N\n      + b\n    )\n  )\n)", 79)]
#[case::def_just_fits("def sum(ab, cd, ef) { N }\n0", 63)]
#[case::def_does_not("def sum(ab, cd, ef) {\n  N\n}\n0", 64)]
fn long_programs_are_laid_out(#[case] layout: &str, #[case] letters: usize) {
    let text = layout.replace('N', &"n".repeat(letters));
    assert_eq!(format!("{:#}", parsed(&text)), text);
}

#[test]
fn indentation_stops_at_24_levels() {
    let text = format!("{:#}", parsed(&format!("{}x{}", "f(".repeat(100), ")".repeat(100))));
    assert_eq!(text.lines().map(|line| line.len() - line.trim_start().len()).max(), Some(48));
}
