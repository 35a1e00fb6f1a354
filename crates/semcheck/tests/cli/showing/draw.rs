use rstest::rstest;

use super::{BRANCH, COUNTER, OUT_OF_ORDER, call, refusal, succeeds};

const ERRATUM_1: &str = "((y) => rep(() => y){(f) => f}())(rep(0){(n) => n + 1})";

struct Svg(String);

/// Every picture is checked for markup that nests, numbers that are finite, and nothing that
/// could clash in a page.
fn draw(program: &str, flags: &str) -> Svg {
    let svg = succeeds("draw", program, flags)["svg"].as_str().unwrap().to_string();
    let mut open = Vec::new();
    for tag in svg.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0) {
        let name = tag.split(' ').next().unwrap();
        match name.strip_prefix('/') {
            Some(closed) => assert_eq!(open.pop(), Some(closed)),
            None if tag.ends_with('/') => {}
            None => open.push(name),
        }
        assert!(
            name == "svg" || !["NaN", "inf", " id="].iter().any(|it| tag.contains(it)),
            "{tag}"
        );
    }
    assert!(open.is_empty() && !svg.contains("\n\n"));
    Svg(svg)
}

impl Svg {
    /// The tooltips of the elements that have `class`, in order.
    fn tips_of(&self, class: &str) -> Vec<&str> {
        let groups =
            self.0.split("<g><title>").skip(1).map(|rest| rest.split_once("</g>").unwrap().0);
        groups.filter(|it| it.contains(class)).map(|it| it.split_once('<').unwrap().0).collect()
    }

    fn tips(&self) -> Vec<&str> {
        self.tips_of("")
    }

    fn count(&self, text: &str) -> usize {
        self.0.matches(text).count()
    }

    #[track_caller]
    fn says(&self, text: &str) {
        assert!(self.0.contains(text), "the picture does not say `{text}`");
    }
}

#[rstest]
#[case::hfc(COUNTER, "", ["event 0: 1", "event 1: 1", "event 2: 2", "event 3: 2"])]
#[case::fc("(rep x 0 (+ x 1))", "--language fc", ["event 0: 1", "event 1: 1", "event 2: 2", "event 3: 2"])]
#[case::proto("(+ (mid) 5)", "--language proto", ["event 0: 5", "event 1: 6", "event 2: 5", "event 3: 6"])]
fn events_carry_their_values(#[case] program: &str, #[case] flags: &str, #[case] tips: [&str; 4]) {
    let svg = draw(program, &format!("--on line:2 --rounds 2 {flags}"));
    assert_eq!(svg.tips(), tips);
    // Five links, and the one in the legend.
    assert_eq!(svg.count("<polygon"), 6);
}

#[test]
fn events_are_numbered_as_in_the_file() {
    assert_eq!(draw("uid()", &format!("--on {OUT_OF_ORDER}")).tips(), ["event 1: 3", "event 0: 7"]);
}

#[test]
fn an_event_is_marked_with_its_causal_past() {
    let svg = draw("uid()", "--on line:3 --rounds 2 --event 3");
    assert_eq!(svg.tips_of("sc-strong"), ["event 0: 0", "event 1: 1", "event 3: 0"]);
    assert_eq!(svg.tips_of("sc-ring"), ["event 3: 0"]);
}

#[test]
fn a_disagreement_is_marked_unasked() {
    let svg = draw(ERRATUM_1, "--on line:2 --as-published");
    assert_eq!(svg.tips_of("sc-alarm"), ["event 2: 1"]);
    svg.says("device` gives 1, `denotational` gives 2");
    assert!(draw(ERRATUM_1, "--on line:2").tips_of("sc-alarm").is_empty());
}

#[test]
fn a_stuck_run_is_drawn_as_far_as_it_goes() {
    let svg = draw("head(mux(uid() = 1, Nil, Cons(4, Nil)))", "--rounds 1");
    assert_eq!(svg.tips(), ["event 0: 4", "event 1: no value", "event 2: no value"]);
    assert_eq!(svg.tips_of("sc-alarm"), ["event 1: no value"]);
}

#[rstest]
fn the_clusters_of_a_call_have_letters(#[values("if", "1:1")] call: &str) {
    let svg = draw(BRANCH, &format!("--rounds 1 --clusters {call}"));
    assert_eq!(svg.tips_of(">A<"), ["event 0: 1", "event 2: 1"]);
    assert_eq!(svg.tips_of(">B<"), ["event 1: 0"]);
}

#[test]
fn one_call_reached_in_two_ways_makes_two_clusters() {
    let program =
        "def f() { max(1, 2) } if (uid() = 1) { f() } else { if (uid() = 0) { f() } else { 0 } }";
    let svg = draw(program, "--rounds 1 --clusters max");
    assert_eq!([">A<", ">B<"].map(|it| svg.tips_of(it)), [["event 0: 2"], ["event 1: 2"]]);
    svg.says("did not make the call");
}

#[test]
fn a_large_structure_is_cut_to_a_window_around_the_event() {
    let svg = draw("uid()", "--on grid:10x10 --rounds 20 --event 1555");
    assert!(svg.tips().len() <= 24);
    assert_eq!(svg.tips_of("sc-ring"), ["event 1555: 55"]);
    svg.says("of the 2000 events");
}

#[rstest]
#[case::at_the_end("", ["device 0: 5", "device 1: 5"])]
#[case::between_rounds("--time 1.5", ["device 0: 2", "device 1: 2"])]
#[case::before_the_start("--time=-1", ["device 0: no value", "device 1: no value"])]
fn space_shows_the_latest_values(#[case] flags: &str, #[case] tips: [&str; 2]) {
    assert_eq!(draw(COUNTER, &format!("--picture space --on line:2 {flags}")).tips(), tips);
}

#[test]
fn a_large_grid_is_a_heat_map() {
    let ramp = 48;
    let cells = |on| draw("uid()", &format!("--picture space --rounds 1 --on {on}"));
    assert_eq!(cells("grid:20x15").count("class=\"sc-cell\""), 300 + ramp);
    let binned = cells("grid:160x4");
    assert_eq!(binned.count("class=\"sc-cell\""), 80 * 2 + ramp);
    binned.says("the mean of several of the 640 devices");
}

#[test]
fn a_pair_is_plotted_as_two_series() {
    let svg = draw(&format!("Pair({COUNTER}, 9)"), "--picture plot --device 1 --legend mine,yours");
    // Five rounds, and the mark in the legend.
    assert_eq!([0, 1, 2].map(|hue| svg.count(&format!("\"sc-mark sc-hue{hue}\""))), [6, 6, 0]);
    svg.says(">yours<");
}

#[test]
fn a_tree_shows_each_expression_with_its_value() {
    let svg = draw("uid() + 4", "--picture tree --device 1");
    assert_eq!(svg.tips(), ["uid() + 4 ⇓ 5", "uid() ⇓ 1", "uid", "4", "+"]);
}

#[rstest]
fn a_users_text_stays_text(#[values("events", "space", "tree")] picture: &str) {
    let svg = draw("\"</svg><b>&{{#x}}\"", &format!("--picture {picture} --title <i>&'"));
    assert_eq!(["<b>", "<i>", "</svg>", "{{"].map(|it| svg.count(it)), [0, 0, 1, 0]);
}

#[rstest]
fn odd_values_and_networks_are_drawn(
    #[values("events", "space", "plot")] picture: &str,
    #[values("line:1 --rounds 1", "complete:9", "random:12", OUT_OF_ORDER)] on: &str,
) {
    let svg = draw(
        "mux(uid() = 1, nan, mux(uid() = 7, -infinity, 5))",
        &format!("--picture {picture} --on {on}"),
    );
    svg.says(">5<");
}

#[test]
fn a_file_is_replaced_only_when_asked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.svg");
    std::fs::write(&path, "mine").unwrap();
    let flags = format!("--out {}", path.display());
    assert_eq!(refusal("draw", "1", &flags), (2, "file-exists".into()));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "mine");
    let (_, answer) = call("draw", "1", &format!("{flags} --force"));
    assert_eq!(answer["svg"], std::fs::read_to_string(&path).unwrap());
}

#[rstest]
#[case::flag_of_another_picture("1", "--time 3", 2, "usage")]
#[case::no_such_call("1 + 2", "--clusters 9:9", 2, "no-such-call")]
#[case::no_such_device("1", "--picture plot --device 9", 2, "no-such-event")]
#[case::no_events("1", "--rounds 0", 2, "no-events")]
#[case::no_numbers("\"a\"", "--picture plot", 2, "nothing-to-plot")]
#[case::no_reading("sns-num()", "--picture space", 2, "missing-reading")]
#[case::over_a_limit("def f() { f() } f() + 1", "--max-depth 9", 1, "limit-depth")]
fn it_is_refused(
    #[case] program: &str,
    #[case] flags: &str,
    #[case] status: i32,
    #[case] code: &str,
) {
    assert_eq!(refusal("draw", program, flags), (status, code.into()));
}
