use rstest::rstest;

use crate::semcheck;

fn latex(args: &[&str]) -> String {
    let ran = semcheck(&[args, &["--format", "latex"]].concat());
    assert!(ran.status == 0 && ran.stdout.is_ascii(), "{ran:?}");
    ran.stdout
}

#[test]
fn a_rule_has_its_premises_above_its_conclusion() {
    let expected = r"\inferrule[T-NBR]
  {D;\ A \vdash e : S }
  {D;\ A \vdash \text{nbr}\{e\} : \text{field}(S)}";
    assert!(latex(&["rules", "T-NBR"]).contains(expected));
}

#[rstest]
#[case::a_possessive_is_no_prime("XD-FOLD", r"\varepsilon\text{'s}")]
#[case::a_hyphen_is_no_minus("XD-BODY", r"j\text{-}\text{th}")]
#[case::a_rules_name_is_one_word("A-OLDNBR", r"\text{A-XC}")]
#[case::a_star_is_raised("A-SELF", r" \Downarrow^{*} ")]
#[case::a_difference_of_sets("A-FOLD", r" \setminus ")]
fn english_and_formulas_are_told_apart(#[case] rule: &str, #[case] expected: &str) {
    let printed = latex(&["rules", rule]);
    assert!(printed.contains(expected), "{printed}");
}

#[test]
fn every_rule_is_given_and_every_symbol_is_known() {
    let (all, listed) = (latex(&["rules"]), semcheck(&["rules", "--format", "json"]).json());
    assert_eq!(all.matches(r"\inferrule[").count(), listed["rules"].as_array().unwrap().len());
    // A symbol that is missing belongs in latex/symbols.rs.
    assert_eq!(all.lines().find(|line| line.contains("[U+")), None);
}

#[test]
fn a_derivation_has_an_inference_for_each_step_however_deep() {
    let program = "def down(n) { if (n < 1) { 0 } else { down(n - 1) } } down(20)";
    let args = ["explain", "-e", program, "--on", "line:1", "--rounds", "1", "--depth", "1000"];
    let steps = semcheck(&[&args[..], &["--format", "json"]].concat()).json();
    let derivation = latex(&args);
    let inferences = derivation.matches(r"\inferrule*[right").count();
    assert_eq!(inferences, steps["steps"].as_array().unwrap().len());
    // Each part that is set apart is named twice: where it is used, and where it is given.
    let parts = derivation.matches(r"\begin{mathpar}").count() - 1;
    assert!(parts > 20);
    assert_eq!(derivation.matches(r"\mathcal{D}").count(), 2 * parts);
}

#[test]
fn a_programs_text_cannot_become_a_command() {
    let derivation = latex(&["explain", "-e", r#""}\input{x}%$世""#]);
    let escaped = r"{\char125}{\char92}input{\char123}x{\char125}{\char37}{\char36}";
    assert!(derivation.contains(escaped) && derivation.contains("[U+4E16]"), "{derivation}");
}

#[rstest]
#[case(&["run", "-e", "1"])]
#[case(&["explain", "-e", "1", "--stages"])]
#[case(&["explain", "-e", "1", "--align", "0,1"])]
fn what_is_no_rule_or_tree_has_no_latex(#[case] args: &[&str]) {
    let ran = semcheck(&[args, &["--format", "latex"]].concat());
    assert!(ran.status == 2 && ran.stdout.is_empty() && ran.stderr.contains("latex"), "{ran:?}");
}
