use rstest::rstest;
use semcheck_tests::claim;
use semcheck_tests::device::{run, scenario, value_of};

#[rstest]
#[case::chooses("if (uid() < 1) { 5 } else { 6 }", "5; 6")]
#[case::is_lazy("if (True) { 5 } else { head(Nil) }", "5; 5")]
#[case::equal_arms_do_not_align(
    "if (uid() < 1) { sum-hood(nbr{1}) } else { sum-hood(nbr{1}) }",
    "1; 1"
)]
#[case::one_arm_does("if (uid() < 9) { sum-hood(nbr{1}) } else { 0 }", "1; 2")]
#[case::ignores_what_the_user_calls_mux(
    "def mux(a, b, c) { c } def snd(p) { 0 } def pair(a, b) { a } if (True) { 5 } else { 6 }",
    "5; 5"
)]
fn s_if(#[case] program: &str, #[case] values: &str) {
    let _claim = claim("S-IF");
    assert_eq!(run(program, &scenario("line:2", 1)).all_values(), values);
}

#[test]
fn an_if_has_the_tag_of_its_expansion() {
    let _claim = claim("S-IF");
    let expansion = "mux(True, () => snd(pair(True, 1)), () => snd(pair(False, 2)))()";
    assert_eq!(
        value_of(&format!(
            "if (True) {{ (() => if (True) {{ 1 }} else {{ 2 }}) = (() => {expansion}) }} else {{ False }}"
        )),
        "True"
    );
}

#[rstest]
#[case::binds("let x = 2 in x * x", "4")]
#[case::is_not_recursive("let x = 1 in let x = x + 1 in x", "2")]
#[case::ends_with_its_body("let x = 1 in (let x = 5 in x) + x", "6")]
#[case::holds_a_field("let f = nbr{3} in let g = 1 in f +[f,l] g", "{0: 4}")]
#[case::has_the_tag_of_its_expansion(
    "let f = () => let x = 1 in x in f = (() => ((y) => y)(1))",
    "True"
)]
fn s_let(#[case] program: &str, #[case] value: &str) {
    let _claim = claim("S-LET");
    assert_eq!(value_of(program), value);
}
