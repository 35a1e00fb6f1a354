//! Where the events and arrows of a space-time diagram go.

use semcheck_events::{Point, Structure};

use crate::canvas::{between, distance, towards, width_of};
use crate::window::Window;

pub const PILL_HEIGHT: f64 = 26.0;
const ROW: f64 = 66.0;
/// The least gap between two events of a device, and the least advance along an arrow.
const GAP: f64 = 28.0;
const ADVANCE: f64 = 42.0;
/// How far to the side an arrow may be pulled to get around an event, in order of preference.
const BENDS: [f64; 11] = [0.0, 28.0, -28.0, 52.0, -52.0, 80.0, -80.0, 110.0, -110.0, 140.0, -140.0];

pub struct Layout {
    /// One for each event of the window.
    pub centres: Vec<Point>,
    /// The size of every event.
    pub pill: Point,
    pub size: Point,
}

impl Layout {
    /// Each event goes as far left as it can while every arrow points to the right.
    pub fn new(structure: &Structure, window: &Window, label_width: f64) -> Layout {
        let width = (label_width + 16.0).max(PILL_HEIGHT);
        let advance = ADVANCE.max((width + GAP) / 2.0);
        let names = window.devices.last().map_or(0.0, |last| width_of(&format!("device {last}")));
        let mut row_ends = vec![names - 6.0; window.devices.len()];
        let mut centres: Vec<Point> = Vec::new();
        for event in window.events.iter().map(|&id| structure.event(id)) {
            let row = window.devices.partition_point(|&device| device < event.device);
            let seen = event.sees.iter().filter_map(|&seen| window.position(seen));
            let earliest = row_ends[row] + GAP + width / 2.0;
            let x = seen.map(|seen| centres[seen][0] + advance).fold(earliest, f64::max);
            row_ends[row] = x + width / 2.0;
            centres.push([x, row_middle(row)]);
        }
        let height = row_ends.len() as f64 * ROW - 12.0;
        let size = [row_ends.into_iter().fold(0.0, f64::max) + 12.0, height];
        Layout { centres, pill: [width, PILL_HEIGHT], size }
    }

    /// The start, control point and end of an arrow. It bends around other events, since it would
    /// otherwise seem to end at them.
    pub fn route(&self, from: usize, to: usize) -> [Point; 3] {
        let (start, end) = (self.centres[from], self.centres[to]);
        let middle = between(start, end, 0.5);
        let aside = [middle[0] - (end[1] - start[1]), middle[1] + (end[0] - start[0])];
        let collisions = |&via: &Point| {
            let along =
                |share| between(between(start, via, share), between(via, end, share), share);
            let path: Vec<Point> = (1..32).map(|step| along(f64::from(step) / 32.0)).collect();
            let others = self.centres.iter().filter(|&&centre| centre != start && centre != end);
            others.filter(|&&centre| path.iter().any(|&it| self.gap(centre, it) < 5.0)).count()
        };
        let ways = BENDS.into_iter().map(|bend| towards(middle, aside, bend));
        let via = ways.min_by_key(collisions).unwrap_or(middle);
        [self.rim(start, via), via, self.rim(end, via)]
    }

    /// How far `point` is outside the pill at `centre`.
    fn gap(&self, centre: Point, point: Point) -> f64 {
        let straight = (self.pill[0] - PILL_HEIGHT) / 2.0;
        let on_spine = [point[0].clamp(centre[0] - straight, centre[0] + straight), centre[1]];
        distance(point, on_spine) - PILL_HEIGHT / 2.0
    }

    /// Where the way from the `centre` of a pill to `other` has just left the pill.
    fn rim(&self, centre: Point, other: Point) -> Point {
        let mut way = (0..200).map(|length| towards(centre, other, length.into()));
        way.find(|&point| self.gap(centre, point) > 2.0).unwrap_or(centre)
    }
}

pub fn row_middle(row: usize) -> f64 {
    row as f64 * ROW + 22.0
}
