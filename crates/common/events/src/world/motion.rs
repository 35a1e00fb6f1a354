//! Where a device is, as a function of time alone, so that a long run keeps no history.

use crate::nearby::distance;
use crate::{Point, Rng};

/// A wanderer takes this many random headings, and then the same again from where it has got to.
const LEGS: usize = 16;

/// A rectangle, which may be as thin as a line or a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Area {
    corner: Point,
    size: [f64; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Motion {
    /// From a random point of `start`, in a straight line.
    March { start: Area, velocity: [f64; 2] },
    /// In straight legs of random heading, turning back at the walls.
    Wander { area: Area, speed: f64 },
    /// Straight from each point to the next, by their times; still before the first and after the last.
    Path(Vec<(f64, Point)>),
}

impl Area {
    pub fn between(a: Point, b: Point) -> Area {
        Area {
            corner: by_axis(|axis| a[axis].min(b[axis])),
            size: by_axis(|axis| (a[axis] - b[axis]).abs()),
        }
    }

    fn random_point(&self, rng: &mut Rng) -> Point {
        by_axis(|axis| self.corner[axis] + self.size[axis] * rng.unit())
    }

    /// Where a walk to `point` would end if the walls were mirrors.
    fn reflect(&self, point: Point) -> Point {
        by_axis(|axis| {
            let (corner, size) = (self.corner[axis], self.size[axis]);
            if size == 0.0 {
                return corner;
            }
            corner + size - ((point[axis] - corner).rem_euclid(2.0 * size) - size).abs()
        })
    }
}

impl Motion {
    pub fn is_still(&self) -> bool {
        matches!(self, Motion::March { velocity: [0.0, 0.0], .. })
    }

    /// Draws all that is left to chance.
    pub fn course(&self, seed: u64) -> Course<'_> {
        let rng = &mut Rng::new(seed);
        match self {
            Motion::March { start, velocity } => Course::March(start.random_point(rng), *velocity),
            Motion::Wander { area, speed } => {
                let start = area.random_point(rng);
                let headings = Box::new([(); LEGS].map(|()| heading(rng)));
                Course::Wander { area, speed: *speed, start, headings }
            }
            Motion::Path(stops) => Course::Path(stops),
        }
    }
}

/// The motion of one device.
pub(crate) enum Course<'a> {
    March(Point, [f64; 2]),
    Wander { area: &'a Area, speed: f64, start: Point, headings: Box<[[f64; 2]; LEGS]> },
    Path(&'a [(f64, Point)]),
}

impl Course<'_> {
    pub fn at(&self, time: f64) -> Point {
        match self {
            Course::March(start, velocity) => moved(*start, *velocity, time),
            Course::Wander { area, speed, start, headings } => {
                wander(area, speed * time, *start, headings)
            }
            Course::Path(stops) => along(stops, time),
        }
    }
}

fn wander(area: &Area, walked: f64, start: Point, headings: &[[f64; 2]; LEGS]) -> Point {
    let leg = (area.size[0] + area.size[1]) / 10.0;
    let (laps, rest) = (walked.div_euclid(leg * LEGS as f64), walked.rem_euclid(leg * LEGS as f64));
    area.reflect(headings.iter().enumerate().fold(start, |point, (index, &heading)| {
        moved(point, heading, laps * leg + (rest - leg * index as f64).clamp(0.0, leg))
    }))
}

/// A unit vector, found without trigonometry, whose last digits vary between platforms.
fn heading(rng: &mut Rng) -> [f64; 2] {
    loop {
        let vector = by_axis(|_| 2.0 * rng.unit() - 1.0);
        let length = distance(vector, [0.0; 2]);
        if (0.1..=1.0).contains(&length) {
            return vector.map(|part| part / length);
        }
    }
}

fn along(stops: &[(f64, Point)], time: f64) -> Point {
    let passed = stops.partition_point(|&(at, _)| at <= time);
    let ((left, from), (due, to)) =
        (stops[passed.saturating_sub(1)], stops[passed.min(stops.len() - 1)]);
    if left == due {
        return from;
    }
    moved(from, by_axis(|axis| to[axis] - from[axis]), (time - left) / (due - left))
}

fn moved(from: Point, direction: [f64; 2], times: f64) -> Point {
    by_axis(|axis| from[axis] + direction[axis] * times)
}

fn by_axis(part: impl FnMut(usize) -> f64) -> [f64; 2] {
    std::array::from_fn(part)
}
