//! The type of each built-in, in inference and in the monomorphic checker.

use rstest::rstest;
use semcheck_events::Rng;
use semcheck_refined::{ground_instances, principal_type, refines_mono};
use semcheck_search::Verdict;
use semcheck_tests::program;

use crate::hm;

#[rstest]
#[case("+ - * /", "(num, num) -> num")]
#[case("< <= > >=", "(num, num) -> bool")]
#[case("= !=", "(t1, t1) -> bool")]
#[case("and or", "(bool, bool) -> bool")]
#[case("not", "(bool) -> bool")]
#[case("min max", "(s1, s1) -> s1")]
#[case("mux", "(bool, s1, s1) -> s1")]
#[case("pair Pair", "(s1, s2) -> pair(s1, s2)")]
#[case("fst", "(pair(s1, s2)) -> s1")]
#[case("snd", "(pair(s1, s2)) -> s2")]
#[case("cons Cons", "(s1, list(s1)) -> list(s1)")]
#[case("head", "(list(s1)) -> s1")]
#[case("tail", "(list(s1)) -> list(s1)")]
#[case("uid sns-num sns-temp sns-range", "() -> num")]
#[case("sns-bool sns-injection-point", "() -> bool")]
#[case("sns-fun sns-injected-fun", "() -> () -> num")]
#[case("sns-other", "() -> s1")]
#[case("nbr-range", "() -> field(num)")]
#[case("min-hood max-hood min-hood+ max-hood+ pick-hood", "(field(s1)) -> s1")]
#[case("sum-hood sum-hood+", "(field(num)) -> num")]
#[case("any-hood all-hood any-hood+ all-hood+", "(field(bool)) -> bool")]
#[case("fold-hood", "((s1, s1) -> s1, field(s1)) -> s1")]
#[case("(f)=>map-hood(f)", "(() -> s1) -> field(s1)")]
#[case("(f,x,y)=>map-hood(f,x,y)", "((s1, s2) -> s3, field(s1), field(s2)) -> field(s3)")]
#[case("<[l,f]", "(num, field(num)) -> field(bool)")]
#[case("=[f,l]", "(field(s1), s1) -> field(bool)")]
#[case("mux[f,l,f]", "(field(bool), s1, field(s1)) -> field(s1)")]
#[case("snd[f]", "(field(pair(s1, s2))) -> field(s2)")]
fn builtins_have_their_types(#[case] names: &str, #[case] ty: &str) {
    for name in names.split(' ') {
        assert_eq!(hm(name), ty, "{name}");
        for property in [refines_mono, ground_instances, principal_type] {
            assert_eq!(property(&program(name), &mut Rng::new(0)), Verdict::HOLDS, "{name}");
        }
    }
}
