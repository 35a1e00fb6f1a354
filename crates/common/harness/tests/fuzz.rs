//! The driver, on a target whose outcomes are known: its cases are their own indices.

use std::time::Duration;

use semcheck_harness::fuzz::{Request, Shard, Shrink, Summary, Tally, Target, Witness};
use semcheck_harness::property::{Property, Selection};
use semcheck_harness::{About, TypeSystems};
use semcheck_search::{Campaign, Failure};

const SMALL: Property = Property { name: "small", says: "", one_in: 1 };

struct Numbers(Selection);

impl Target for Numbers {
    fn properties(&self) -> &Selection {
        &self.0
    }

    fn rules(&self) -> Vec<&'static str> {
        vec!["HIT", "MISSED"]
    }

    fn try_case(&self, index: u64, tally: &mut Tally) -> Vec<(Failure, Shrink<'_>)> {
        assert!(index != 999);
        tally.case(2);
        tally.checked(SMALL.name);
        tally.rule("HIT", index);
        let kind = if index.is_multiple_of(2) { "even" } else { "odd" };
        let shrink: Shrink = Box::new(|_, _| Witness::default());
        Vec::from_iter((index > 40).then(|| (Failure::new(SMALL.name, kind, "large"), shrink)))
    }
}

const NUMBERS: About = About {
    extension: "n",
    comment: "#",
    block_comment: None,
    quote: None,
    values: "n",
    engines: &[],
    systems: TypeSystems::NONE,
    dialects: &[],
    repairs: &[],
    additions: &[],
    delays_messages: false,
    chooses_numbers: true,
};

fn run(cases: u64, shard: &str, time: Option<Duration>) -> Summary {
    let request =
        Request { cases: Some(cases), shard: shard.parse().unwrap(), time, ..Request::default() };
    let campaign = Campaign::new(3, &(), &Default::default());
    request.run(&NUMBERS, &Numbers(Selection::usual([SMALL])), campaign, &|_| ()).unwrap()
}

fn first_cases(summary: &Summary) -> Vec<u64> {
    summary.report.counterexamples.iter().filter_map(|finding| finding.case).collect()
}

#[test]
fn each_kind_of_failure_is_reported_once_with_its_first_case() {
    let summary = run(100, "1/1", None);
    assert_eq!(
        (summary.report.cases, summary.report.events, summary.report.disagreements),
        (100, 200, 59)
    );
    assert_eq!((first_cases(&summary), summary.rules["HIT"]), (vec![41, 42], 4950));
    assert_eq!(summary.rules_never_hit, ["MISSED"]);
}

#[test]
fn shards_are_disjoint_and_add_up() {
    let shards = ["3/3", "1/3", "2/3"].map(|shard| run(100, shard, None));
    assert_eq!(shards.each_ref().map(|shard| shard.report.cases), [33, 34, 33]);
    let merged = shards.into_iter().reduce(|a, b| a.merge(b).unwrap()).unwrap();
    assert_eq!(
        (first_cases(&merged), merged.rules["HIT"], merged.report.disagreements),
        (vec![41, 42], 4950, 59)
    );
    assert_eq!(merged.missing_shards().count(), 0);
}

#[test]
fn a_shard_with_no_case_is_no_pass() {
    assert_eq!(Shard { number: 5, of: 8 }.share_of(4), 0);
    assert!(!run(4, "5/8", None).passes());
}

#[test]
fn a_panic_is_a_finding_and_the_run_goes_on() {
    let summary = run(1010, "1/1", None);
    assert_eq!((summary.report.cases, first_cases(&summary)), (1009, vec![41, 42, 999]));
    assert_eq!(summary.report.counterexamples[2].property, "no-panic");
}

#[test]
fn a_run_with_no_end_stops_when_its_time_is_up() {
    assert_eq!(run(u64::MAX, "1/1", Some(Duration::ZERO)).report.cases, 1);
}

#[test]
fn a_costly_property_is_due_on_its_share_of_every_shard() {
    let selection = Selection::usual([Property { one_in: 8, ..SMALL }]);
    for shard in 0..8 {
        let due =
            (0..800).filter(|position| selection.is_due("small", 8 * position + shard)).count();
        assert!((65..135).contains(&due), "{due}");
    }
}
