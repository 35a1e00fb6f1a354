use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_syntax::{Expr, Program, Role, Tag, parse_term};
use semcheck_tests::program;

/// The tags of the lambdas that the user wrote, from left to right.
fn tags(program: &Program) -> Vec<Tag> {
    let mut written: Vec<_> =
        program.lambdas().iter().filter(|lambda| lambda.role == Role::Written).collect();
    written.sort_by_key(|lambda| lambda.span.start);
    written.iter().map(|lambda| lambda.tag).collect()
}

/// Each letter of `classes` stands for a lambda; equal letters, for equal tags.
#[rstest]
#[case::renaming("pair((x) => x, (y) => y)", "aa")]
#[case::position_matters("pair((x, y) => x, (x, y) => y)", "ab")]
#[case::arity_matters("pair(() => 1, (x) => 1)", "ab")]
#[case::two_copies_agree_inside_too("pair((a) => () => a, (b) => () => b)", "abab")]
#[case::different_binders("pair((a) => () => a, (a, b) => () => a)", "abcd")]
#[case::same_binder("def f(x) { pair(() => x, () => x) } 0", "aa")]
#[case::binders_of_two_defs("def f(x) { () => x } def g(x) { () => x } 0", "ab")]
#[case::closed_in_two_defs("def f(x) { () => 1 } def g(x) { () => 1 } 0", "aa")]
#[case::order_of_free_variables("def f(x, y) { pair(() => x - y, () => y - x) } 0", "ab")]
#[case::a_rep_binds_like_a_lambda("pair(rep(0) { (x) => (() => x)() }, (x) => (() => x)())", "aba")]
#[case::a_let_binds_like_a_lambda("pair(let x = 1 in () => x, let y = 2 in () => y)", "aa")]
#[case::literals_by_value("pair(() => 1.0, () => 1)", "aa")]
#[case::nothing_is_folded("pair(() => 1 + 1, () => 2)", "ab")]
#[case::infix_is_expanded("pair(() => 1 + 2, () => +(1, 2))", "aa")]
#[case::spellings("pair(() => Pair(1, 2), () => pair(1, 2))", "aa")]
#[case::spellings_of_lists("pair(() => Cons(1, Nil), () => cons(1, Nil))", "aa")]
#[case::inner_lambdas_matter("pair(() => () => 1, () => () => 2)", "abcd")]
#[case::updates_matter("pair(() => rep(0) { (x) => 1 }, () => rep(0) { (x) => 2 })", "ab")]
#[case::rep_is_not_share("pair(() => rep(0) { (x) => 1 }, () => share(0) { (x) => 1 })", "ab")]
#[case::a_def_is_not_the_builtin("def f() { () => uid } def uid() { 0 } () => uid", "ab")]
fn lambdas_share_tags(#[case] text: &str, #[case] classes: &str) {
    let tags = tags(&program(text));
    assert_eq!(tags.len(), classes.len());
    for (a, class_a) in tags.iter().zip(classes.chars()) {
        for (b, class_b) in tags.iter().zip(classes.chars()) {
            assert_eq!(a == b, class_a == class_b, "{tags:?}");
        }
    }
}

#[rstest]
#[case("(y) => f(y)", true)]
#[case("(y) => f(1)", false)]
fn injected_code_is_tagged_by_the_same_rule(#[case] reading: &str, #[case] same: bool) {
    let limits = Limits::default();
    let mut program = Program::from_text("def f(x) { x } (x) => f(x)", &limits).unwrap();
    let own = tags(&program)[0];
    let injected = program.inject(&parse_term(reading, &limits).unwrap(), &limits).unwrap();
    let Expr::Lambda(lambda) = program[injected] else { panic!("not a lambda") };
    assert_eq!(program[lambda].tag == own, same);
}
