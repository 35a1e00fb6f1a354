//! The source of chance, and the variety of the traces that are drawn with it.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use rstest::rstest;
use semcheck_events::{Environment, Rng, Shape, Step, arbitrary};
use semcheck_number::Num;

/// The first outputs of SplitMix64 from the seed 0.
#[test]
fn a_seed_means_the_same_in_every_build() {
    let mut rng = Rng::new(0);
    let expected = [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4, 0x06c4_5d18_8009_454f];
    assert_eq!(expected.map(|_| rng.next_u64()), expected);
}

fn outcomes<T: Ord>(draw: impl Fn(&mut Rng) -> T) -> BTreeSet<T> {
    (0..200).map(|index| draw(&mut Rng::for_case(0, index))).collect()
}

#[test]
fn every_outcome_can_be_drawn() {
    assert_eq!(outcomes(Rng::next_u64).len(), 200);
    assert_eq!(outcomes(|rng| rng.between(3, 5)), [3, 4, 5].into());
    let shuffled = |rng: &mut Rng| {
        let mut items = [0, 1, 2];
        rng.shuffle(&mut items);
        items
    };
    assert_eq!(outcomes(shuffled).len(), 6);
}

/// A trace of five devices.
#[derive(Default)]
struct Drawn {
    environments: Vec<Arc<Environment>>,
    /// Each with the environment that it happens in.
    firings: Vec<(u32, Num, Arc<Environment>)>,
}

static DRAWN: LazyLock<Vec<Drawn>> = LazyLock::new(|| {
    let draw = |index| {
        let mut drawn = Drawn::default();
        for step in arbitrary::trace(&mut Rng::for_case(0, index), &Shape::default(), &[]).steps() {
            match step {
                Step::Env(environment) => drawn.environments.push(environment),
                Step::Fire { device, time } => {
                    drawn.firings.push((device, time, drawn.environments.last().unwrap().clone()));
                }
            }
        }
        drawn
    };
    (0..2000).map(draw).filter(|drawn| drawn.environments[0].nodes.len() == 5).collect()
});

fn links(environment: &Environment) -> BTreeSet<(u32, u32)> {
    let nodes = environment.nodes.iter();
    nodes.flat_map(|node| node.heard_by.iter().map(|&to| (node.device, to))).collect()
}

fn ranges(environment: &Environment) -> BTreeSet<(u32, u32, &Num)> {
    let nodes = environment.nodes.iter();
    nodes
        .flat_map(|node| node.inputs.ranges.iter().map(|(to, it)| (node.device, *to, it)))
        .collect()
}

impl Drawn {
    /// How many hear each device at the start, sorted.
    fn degrees(&self) -> Vec<usize> {
        let nodes = self.environments[0].nodes.iter();
        let mut degrees: Vec<_> = nodes.map(|node| node.heard_by.len()).collect();
        degrees.sort();
        degrees
    }

    /// Whether `holds` of an environment and the next, where all are on in both.
    fn changes(&self, holds: impl Fn(&Environment, &Environment) -> bool) -> bool {
        let mut pairs = self.environments.array_windows();
        pairs.any(|[a, b]| a.nodes.len() + b.nodes.len() == 10 && holds(a, b))
    }

    /// Whether `count` links come up at once that were never there before.
    fn gains_links(&self, count: usize) -> bool {
        let mut known = links(&self.environments[0]);
        self.environments.iter().any(|environment| {
            links(environment).into_iter().filter(|&link| known.insert(link)).count() == count
        })
    }

    fn on_at_firings(&self) -> Vec<usize> {
        self.firings.iter().map(|(.., environment)| environment.nodes.len()).collect()
    }

    fn has_a_reboot_between_two_firings(&self) -> bool {
        self.on_at_firings().iter().all(|&on| on == 5)
            && self.environments.iter().any(|environment| environment.nodes.len() < 5)
    }

    fn has_a_loss_for_one_firing(&self) -> bool {
        self.firings.array_windows().any(|[(.., before), (sender, _, during), (.., after)]| {
            let lost = &links(before) - &links(during);
            before == after && lost.len() == 1 && lost.iter().all(|link| link.0 == *sender)
        })
    }

    fn is_a_round(&self, start: usize) -> bool {
        let firings = self.firings.iter().skip(start).take(5);
        firings.map(|(device, ..)| device).collect::<BTreeSet<_>>().len() == 5
    }

    fn has_two_rounds(&self, in_one_order: bool) -> bool {
        let repeats = || (0..5).all(|turn| self.firings[turn].0 == self.firings[turn + 5].0);
        self.is_a_round(0) && self.is_a_round(5) && repeats() == in_one_order
    }
}

#[test]
fn no_device_is_given_a_range_to_itself() {
    let mut environments = DRAWN.iter().flat_map(|drawn| &drawn.environments);
    assert!(environments.all(|it| ranges(it).iter().all(|(from, to, _)| from != to)));
}

fn has_a_one_way_link(environment: &Environment) -> bool {
    let links = links(environment);
    links.iter().any(|&(from, to)| !links.contains(&(to, from)))
}

#[rstest]
#[case::all_linked(20, |it: &Drawn| it.degrees() == [4; 5])]
#[case::a_line(5, |it: &Drawn| it.degrees() == [1, 1, 2, 2, 2])]
#[case::a_star(3, |it: &Drawn| it.degrees() == [1, 1, 1, 1, 4])]
#[case::a_one_way_link(5, |it: &Drawn| has_a_one_way_link(&it.environments[0]))]
#[case::a_link_comes_up_one_way(3, |it: &Drawn| it.gains_links(1))]
#[case::a_link_comes_up_both_ways(4, |it: &Drawn| it.gains_links(2))]
#[case::a_link_goes_down(15, |it: &Drawn| it.changes(|a, b| links(a).len() == links(b).len() + 2))]
#[case::a_lost_message(10, Drawn::has_a_loss_for_one_firing)]
#[case::a_reboot(10, Drawn::has_a_reboot_between_two_firings)]
#[case::a_device_comes_back(3, |it: &Drawn| it.on_at_firings().windows(2).any(|on| on[0] < on[1]))]
#[case::a_device_moves(15, |it: &Drawn| it.changes(|a, b| ranges(a) != ranges(b)))]
#[case::a_range_of_0(30, |it: &Drawn| ranges(&it.environments[0]).iter().any(|it| *it.2 == Num::ZERO))]
#[case::a_time_in_halves(10, |it: &Drawn| it.firings.iter().any(|(_, time, _)| !time.is_whole()))]
#[case::rounds_in_one_order(10, |it: &Drawn| it.has_two_rounds(true))]
#[case::rounds_in_new_orders(10, |it: &Drawn| it.has_two_rounds(false))]
fn this_percentage_of_traces_has(#[case] at_least: usize, #[case] feature: fn(&Drawn) -> bool) {
    let share = 100 * DRAWN.iter().filter(|drawn| feature(drawn)).count() / DRAWN.len();
    assert!(share >= at_least, "{share}%");
}
