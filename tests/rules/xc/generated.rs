//! The generator, and the stand-in that measures it.

use semcheck_diagnostics::Limits;
use semcheck_events::Rng;
use semcheck_harness::Language;
use semcheck_harness::conformance::Fragment;
use semcheck_xc_generate::{Options, program, scenario_for};
use semcheck_xc_language::XcLanguage;
use semcheck_xc_syntax::{Program, parse};
use semcheck_xc_types::{System, infer};
use semcheck_xc_values::{Linked, Setup};

#[test]
fn every_program_has_a_type_and_reads_back() {
    let (limits, mut unsafe_ones) = (&Limits::default(), 0);
    for index in 0..600 {
        let surface =
            program(&mut Rng::for_case(1, index), &Options { size: 40, without: Vec::new() });
        assert_eq!(
            parse(&format!("{surface:#}"), limits).unwrap().to_string(),
            surface.to_string()
        );
        let resolved = Program::resolve(&surface, limits).unwrap();
        infer(&resolved, System::Hm, limits)
            .unwrap_or_else(|no| panic!("{surface}: {}", no.diagnostic));
        unsafe_ones += usize::from(infer(&resolved, System::Safe, limits).is_err());
    }
    assert!((1..200).contains(&unsafe_ones), "{unsafe_ones}");
}

#[test]
fn with_no_fault_the_stand_in_is_right() {
    let (limits, without) = (&Limits::default(), vec!["sensors"]);
    for index in 0..400 {
        let rng = &mut Rng::for_case(2, index);
        let surface = program(rng, &Options { size: 30, without: without.clone() });
        let (scenario, linked) = (
            scenario_for(rng, &surface, &[]),
            Linked::new(Program::resolve(&surface, limits).unwrap()),
        );
        let (setup, structure) = (&Setup::new(&linked), scenario.structure(limits).unwrap());
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        _ = semcheck_xc_device::run(setup, structure, &mut |_, value| ours.push(value.clone()));
        _ = semcheck_xc_standin::run(setup, &[], structure, &mut |_, value| {
            theirs.push(value.clone())
        });
        assert_eq!(ours, theirs, "{surface}");
    }
}

#[test]
fn a_tree_cut_down_to_what_is_read_has_the_same_effects() {
    let (limits, without) = (&Limits::default(), vec!["sensors"]);
    for index in 0..400 {
        let rng = &mut Rng::for_case(3, index);
        let surface = program(rng, &Options { size: 30, without: without.clone() });
        let linked = Linked::new(Program::resolve(&surface, limits).unwrap());
        let scenario = scenario_for(rng, &surface, &[]);
        let (setup, structure) = (&Setup::new(&linked), scenario.structure(limits).unwrap());
        let (mut whole, mut trees) = (Vec::new(), Vec::new());
        _ = semcheck_xc_device::run(setup, structure, &mut |_, value| whole.push(value.clone()));
        for ((_, event), expected) in structure.events().zip(whole) {
            let heard = event.sees.iter().map(|&it| (structure.device(it), &trees[it as usize]));
            let mut tree =
                semcheck_xc_device::fire(setup, event.device, heard, &event, &mut ()).unwrap();
            assert_eq!(tree.root, expected, "{surface}");
            tree.keep_only_what_is_read();
            trees.push(tree);
        }
    }
}

#[test]
fn the_graded_suite_shows_every_fault() {
    let language = XcLanguage.conformance().unwrap();
    let suite = language.suite(&Fragment::default(), 0).unwrap();
    let passes = |fault: &&_| suite.graded().iter().all(|trial| trial.passes_under(fault));
    assert_eq!(Vec::from_iter(language.faults().iter().filter(passes).map(|it| it.name)), [""; 0]);
}

#[test]
fn an_nvalue_may_be_spelt_in_any_order() {
    let fragment = Fragment::default();
    let suite = XcLanguage.conformance().unwrap().suite(&fragment, 0).unwrap();
    let program = XcLanguage.load(
        &semcheck_diagnostics::Source::new("", "nbr(0.5, uid())"),
        None,
        &Limits::default(),
    );
    let trial = suite.own(&*program.unwrap(), &crate::two_devices(), &Default::default()).unwrap();
    let answers = [
        "1/2[0 -> 0, 1 -> 1]",
        "0.5 [1->1, 7->2/4, 0->0]",
        "1/2[0 -> 0]",
        "1[0 -> 0]",
        "1/2[0 -> 0, 1 -> 1, 2 -> 2]",
    ];
    assert_eq!(answers.map(|answer| trial.is_right(2, answer)), [true, true, false, false, false]);
}
