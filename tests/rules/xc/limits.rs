//! No program hangs an engine or overflows its stack.

use rstest::rstest;
use semcheck_diagnostics::{Limit, Limits, Source};
use semcheck_harness::{Engine, Keep, Language, Options};
use semcheck_xc_language::{DENOTATIONAL, DEVICE, FAST, NETWORK, XcLanguage};

use crate::two_devices;

#[rstest]
#[case::endless("def f(x) { 1 + f(x) } f(0)", "limit-depth")]
#[case::endless_through_a_process(
    "def f() { snd(head(spawn((k) => (f(), True), cons(0, Nil)))) } f()",
    "limit-depth"
)]
#[case::exponential(
    "def f(n) { if (n < 1) { 0 } else { f(n - 1) + f(n - 1) } } f(60)",
    "limit-steps"
)]
#[case::comparing_with_a_large_default(
    "def d(n) { if (n < 1) { Nil } else { cons(n, d(n - 1)) } }
     def f(a, b, n) { if (n < 1) { 0 } else { val w = updateSelf(a, b); f(a, b, n - 1) } }
     val a = d(400); val b = d(400); f((a, (a, (a, a))), (b, (b, (b, b))), 400)",
    "limit-steps"
)]
#[case::a_huge_number("def f(x) { f(x * x) } f(senseDist + 2)", "limit-number")]
#[case::a_huge_closure("def f(g) { val h = g; f(() => g() + h()) } f(uid)", "limit-value")]
fn every_engine_stops(
    #[case] text: &str,
    #[case] code: &str,
    #[values(DEVICE, NETWORK, DENOTATIONAL, FAST)] engine: Engine,
) {
    let limits = Limits::default()
        .with(Limit::CallDepth, 2000)
        .with(Limit::Steps, 100_000)
        .with(Limit::NumberBits, 4000);
    let program = XcLanguage.load(&Source::new("", text), None, &limits).unwrap();
    let run =
        program.run(engine, &two_devices(), &Options { limits, ..Options::default() }, Keep::All);
    assert_eq!(run.unwrap().halt.unwrap().diagnostic.code, code);
}

#[rstest]
fn deep_text_is_refused(
    #[values("(", "val x = 1; ", "- ", "1 + ", "() => ", "retsend ", "if (True) { 1 } else ")]
    opening: &str,
) {
    let limits = Limits::default().with(Limit::Nesting, 100);
    let errors =
        XcLanguage.check(&Source::new("", &(opening.repeat(5000) + "1")), None, &limits).errors;
    assert_eq!(errors[0].code, "limit-nesting");
}

#[test]
fn a_huge_type_is_refused() {
    let text = format!("val x = 1; {} x", "val x = (x, x); ".repeat(40));
    assert_eq!(
        XcLanguage.check(&Source::new("", &text), None, &Limits::default()).errors[0].code,
        "limit-type-size"
    );
}
