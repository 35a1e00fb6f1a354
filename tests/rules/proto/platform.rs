//! The platform: its rules one at a time, and the schedule that follows a scenario.

use rstest::rstest;
use semcheck_events::{EventId, Rng, Scenario, Shape, Structure, arbitrary};
use semcheck_proto::{Disabled, Link, Network, Signals, induced_structure, run};
use semcheck_tests::{claim, claim_failure, failed, fired};
use semcheck_values::DeviceId;

use crate::{Case, proto};

/// Devices 0 and 1, with a link from 0 to 1 alone.
struct Pair {
    case: Case,
    network: Network,
}

fn pair(program: &str) -> Pair {
    let mut network = Network::default();
    (0..2).for_each(|device| network.join(device).unwrap());
    network.relink(0, &[1], Vec::new()).unwrap();
    network.fired = Default::default();
    Pair { case: proto(program), network }
}

impl Pair {
    fn evaluate(&mut self, device: DeviceId) -> String {
        self.network.device(&self.case.setup(), device).unwrap().value.to_string()
    }

    fn round(&mut self, device: DeviceId) -> String {
        let value = self.evaluate(device);
        self.network.reload(device).unwrap();
        fired(self.network.fired.names());
        value
    }

    fn with_0_mid_round(mut self) -> Pair {
        self.evaluate(0);
        self
    }
}

fn is_disabled<T>(step: Result<T, Disabled>) {
    let Err(Disabled::Rule(rule, way)) = step else { panic!("the rule applies") };
    failed(rule.name(), way);
}

#[test]
fn device_evaluates_the_program() {
    let _claim = claim("P-DEVICE");
    let mut pair = pair("(+ (timer) (* 10 (mid)))");
    assert_eq!([0, 1, 0].map(|device| pair.round(device)), ["0", "10", "1"]);
}

#[test]
fn device_waits_for_reload() {
    let _claim = claim_failure("P-DEVICE", "mid-round");
    let Pair { case, mut network } = pair("0").with_0_mid_round();
    is_disabled(network.device(&case.setup(), 0));
}

#[test]
fn reload_replaces_an_undelivered_message() {
    let _claim = claim("P-RELOAD");
    let mut pair = pair("(nbr (timer))");
    assert_eq!([0, 0, 1].map(|device| pair.round(device)), ["{0: 0}", "{0: 1}", "{1: 0}"]);
    pair.network.receive(1, 0).unwrap();
    assert_eq!(pair.round(1), "{0: 1, 1: 1}");
}

#[test]
fn reload_erases_a_message_to_a_former_neighbour() {
    let _claim = claim_failure("P-RECEIVE", "no message");
    let mut pair = pair("0");
    pair.round(0);
    pair.network.relink(0, &[], Vec::new()).unwrap();
    pair.round(0);
    is_disabled(pair.network.receive(1, 0));
}

#[test]
fn reload_waits_for_a_value() {
    let _claim = claim_failure("P-RELOAD", "not finished");
    is_disabled(pair("0").network.reload(0));
}

#[test]
fn receive_replaces_the_import() {
    let _claim = claim("P-RECEIVE");
    let mut pair = pair("(nbr (timer))");
    for _ in 0..2 {
        pair.round(0);
        pair.network.receive(1, 0).unwrap();
    }
    assert_eq!(pair.round(1), "{0: 1, 1: 0}");
}

#[test]
fn receive_waits_for_the_round_to_end() {
    let _claim = claim_failure("P-RECEIVE", "mid-round");
    let mut pair = pair("0");
    pair.round(0);
    pair.evaluate(1);
    is_disabled(pair.network.receive(1, 0));
}

#[test]
fn move_sets_links_and_metric() {
    let _claim = claim("P-MOVE");
    let mut pair = pair("(nbr-range)");
    let link = Link { delay: 0.0, range: 5.into(), vector: [3.0, 4.0, 0.0] };
    pair.network.relink(1, &[0], Vec::new()).unwrap();
    pair.network.relink(0, &[], vec![(1, link)]).unwrap();
    pair.round(1);
    pair.network.receive(0, 1).unwrap();
    assert_eq!(pair.round(0), "{0: 0, 1: 5}");
}

#[test]
fn move_waits_for_the_round_to_end() {
    let _claim = claim_failure("P-MOVE", "mid-round");
    is_disabled(pair("0").with_0_mid_round().network.relink(0, &[], Vec::new()));
}

#[test]
fn move_links_only_to_devices() {
    let _claim = claim_failure("P-MOVE", "absent neighbour");
    is_disabled(pair("0").network.relink(0, &[2], Vec::new()));
}

#[test]
fn drop_takes_the_memory_with_it() {
    let _claim = claim("P-DROP");
    let mut pair = pair("(timer)");
    pair.round(1);
    pair.network.relink(0, &[], Vec::new()).unwrap();
    pair.network.leave(1).unwrap();
    pair.network.join(1).unwrap();
    assert_eq!(pair.round(1), "0");
}

#[rstest]
fn drop_waits_for_the_links_to_go(#[values(0, 1)] device: DeviceId) {
    let _claim = claim_failure("P-DROP", "linked");
    is_disabled(pair("0").network.leave(device));
}

#[test]
fn signal_sets_sensors_and_takes_actuators() {
    let _claim = claim("P-SIGNAL");
    let (mut pair, mut signals) = (pair("(blue (dt))"), Signals::default());
    signals.universal.dt = 0.25;
    pair.network.signal(0, signals.clone()).unwrap();
    assert_eq!(pair.round(0), "0.25");
    let mut take =
        || pair.network.signal(0, signals.clone()).unwrap().get("blue").map(ToString::to_string);
    assert_eq!([take(), take()], [Some("0.25".into()), None]);
}

#[test]
fn signal_waits_for_the_round_to_end() {
    let _claim = claim_failure("P-SIGNAL", "mid-round");
    is_disabled(pair("0").with_0_mid_round().network.signal(0, Signals::default()));
}

#[test]
fn join_starts_with_an_empty_store() {
    let _claim = claim("P-JOIN");
    let mut pair = pair("(nbr (timer))");
    pair.round(0);
    pair.network.join(2).unwrap();
    assert_eq!(pair.round(2), "{2: 0}");
}

#[test]
fn join_needs_a_new_device() {
    let _claim = claim_failure("P-JOIN", "present");
    is_disabled(pair("0").network.join(1));
}

#[rstest]
#[case::import(0, "{1: 1}")]
#[case::memory(1, "{0: 0, 1: 0}")]
fn expire_forgets_one_tree(#[case] about: DeviceId, #[case] field: &str) {
    let _claim = claim("P-EXPIRE");
    let mut pair = pair("(nbr (timer))");
    pair.round(1);
    pair.round(0);
    pair.network.receive(1, 0).unwrap();
    pair.network.expire(1, about).unwrap();
    assert_eq!(pair.round(1), field);
}

#[test]
fn expire_waits_for_the_round_to_end() {
    let _claim = claim_failure("P-EXPIRE", "mid-round");
    is_disabled(pair("0").with_0_mid_round().network.expire(0, 1));
}

/// Devices at these points of the x axis, in a world with the given settings.
fn world(settings: &str, points: &[u32]) -> String {
    let devices: Vec<_> = points.iter().map(|x| format!(r#"{{"at": [{x}, 0]}}"#)).collect();
    format!(r#"{{"world": {{{settings}, "devices": [{}]}}}}"#, devices.join(", "))
}

/// The paper has 10 at the fifth event. There device 1 still reads the `inf` that device 0 had
/// in its first round.
#[test]
fn the_network_of_section_4_3_is_a_round_late() {
    let case = proto("(rep d inf (mux (= (mid) 0) 0 (min-hood (+ (nbr d) (nbr-range)))))");
    let case = case.on(&world(r#""range": 10"#, &[0, 10, 20])).rounds(4);
    case.gives("inf|inf|inf | 0|inf|inf | 0|10|inf | 0|10|20");
    assert_eq!(case.memories()[3], "(true, d := 0, nbr(inf))");
}

const DRIFT_APART: &str = "(mov (tup (* 0.25 (mid)))) (max-hood (nbr-range))";

#[rstest]
#[case::stock("line:2", DRIFT_APART, "0|1 | 1.25|1.25 | 1.5|1.5 | 0|0 | 0|0")]
#[case::upwards("line:2", "(mov (tup 0 0 (mid))) (sum-hood 1)", "1|2 | 2|2 | 1|1 | 1|1 | 1|1")]
#[case::no_positions("complete:2", DRIFT_APART, "0|1 | 1|1 | 1|1 | 1|1 | 1|1")]
#[case::until_the_timeout(&world(r#""range": 1.25"#, &[0, 1]), DRIFT_APART, "0|1 | 1.25|1.25 | 1.25|1.25 | 1.25|1.25 | 0|0")]
#[case::into_range(&world(r#""range": 1"#, &[0, 3]), "(mov (tup (neg (mid)))) (sum-hood 1)", "1|1 | 1|1 | 1|2 | 2|2 | 2|2")]
#[case::rests_when_not_called(
    "line:1",
    "(when (= (timer) 1) (mov (tup 3 4))) (speed)",
    "0|0|5|0|0"
)]
#[case::keeps_its_bearing(
    "line:1",
    "(when (= (timer) 1) (mov (tup 0 2))) (/ (bearing) (pi))",
    "0|0|0.5|0.5|0.5"
)]
#[case::not_finite("line:1", "(mov (tup nan inf)) (speed)", "0|0|0|0|0")]
fn mov_moves(#[case] place: &str, #[case] program: &str, #[case] values: &str) {
    proto(program).on(place).gives(values);
}

#[test]
fn mov_adds_to_the_motion_of_a_world() {
    let drifting = r#"{"world": {"range": 1, "devices": [{"at": [0, 0], "velocity": [3, 0]}]}}"#;
    proto("(mov (tup 0 4)) (speed)").on(drifting).rounds(2).gives("3|5");
}

#[rstest]
#[case::at_once(r#""range": 1"#, "-inf|0 | 1|0 | 1|0")]
#[case::delayed(r#""range": 1, "delay": 0.5"#, "-inf|-inf | 1|1 | 1|1")]
#[case::overtaken(r#""range": 1, "delay": 1.5"#, "-inf|-inf | -inf|-inf | -inf|-inf")]
#[case::lost(r#""range": 1, "loss": 1"#, "-inf|-inf | -inf|-inf | -inf|-inf")]
fn messages_take_time_and_get_lost(#[case] settings: &str, #[case] lags: &str) {
    proto("(max-hood+ (nbr-lag))").on(&world(settings, &[0, 1])).rounds(3).gives(lags);
}

#[test]
fn messages_are_lost_between_devices_that_move() {
    let case = proto("(mov (tup 1)) (sum-hood 1)").on(&world(r#""range": 1, "loss": 1"#, &[0, 1]));
    case.rounds(2).gives("1|1 | 1|1");
}

#[rstest]
#[case::shorter("(set-dt 1.5) (timer)", "0 | 1.5 | 2 | 3.5")]
#[case::longer("(set-dt 3) (timer)", "0 | 2")]
#[case::not_positive("(set-dt 0) (dt)", "2 | 2")]
fn set_dt_adds_rounds_in_a_world(#[case] program: &str, #[case] values: &str) {
    proto(program).on(&world(r#""range": 1, "period": 2"#, &[0])).rounds(2).gives(values);
}

fn neighbours(structure: &Structure) -> Vec<(DeviceId, Vec<EventId>)> {
    structure.events().map(|(_, event)| (event.device, event.sees.to_vec())).collect()
}

/// Coherence finds who sees whom without a platform, so it is an independent check of the schedule.
#[test]
fn the_platform_induces_the_structure_of_a_trace() {
    let case = proto("(tup (timer) (speed) (sum-hood (+ (nbr (timer)) (nbr-range) (nbr-lag))))");
    for index in 0..150 {
        let trace = arbitrary::trace(&mut Rng::for_case(1, index), &Shape::default(), &[]);
        let (scenario, setup) = (Scenario::from(trace), case.setup());
        let induced = induced_structure(&setup, &scenario);
        assert_eq!(neighbours(&induced), neighbours(scenario.structure(&case.limits).unwrap()));

        let (mut played, mut alone) = (Vec::new(), Vec::new());
        semcheck_proto::play(&setup, &scenario, &mut |_, it| played.push(it.value.to_string()))
            .ending
            .unwrap();
        run(&setup, &induced, &mut |_, it| alone.push(it.value.to_string())).unwrap();
        assert_eq!(played, alone);
    }
}
