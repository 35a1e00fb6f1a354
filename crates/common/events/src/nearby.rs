//! Finding the points within a range of each other, without comparing all pairs.

use rustc_hash::FxHashMap;

use crate::Point;

/// Points filed in square cells, so that only nine cells can hold a point's neighbours.
pub struct Nearby<'a> {
    points: &'a [Point],
    range: f64,
    cells: FxHashMap<[i64; 2], Vec<Filed>>,
}

type Filed = (usize, Point);

/// Distances are rounded to six decimals, so one that rounds to the range is within it.
const ROUNDING: f64 = 0.5e-6;

impl<'a> Nearby<'a> {
    pub fn new(points: &'a [Point], range: f64) -> Nearby<'a> {
        let mut nearby = Nearby { points, range: range + ROUNDING, cells: FxHashMap::default() };
        for (index, &point) in points.iter().enumerate() {
            nearby.cells.entry(nearby.cell(point)).or_default().push((index, point));
        }
        nearby
    }

    fn cell(&self, point: Point) -> [i64; 2] {
        point.map(|coordinate| (coordinate / self.range).floor().clamp(-1e18, 1e18) as i64)
    }

    fn cells_around(&self, [x, y]: [i64; 2]) -> impl Iterator<Item = &Vec<Filed>> {
        (0..9).filter_map(move |index| self.cells.get(&[x + index % 3 - 1, y + index / 3 - 1]))
    }

    /// The other points in range of this one, in order, each with its distance.
    pub fn around(&self, index: usize) -> Vec<(usize, f64)> {
        let here = self.points[index];
        let mut found: Vec<_> = (self.cells_around(self.cell(here)).flatten())
            .map(|&(other, there)| (other, distance(here, there)))
            .filter(|&(other, distance)| other != index && distance < self.range)
            .collect();
        found.sort_unstable_by_key(|&(other, _)| other);
        found
    }

    /// [`Nearby::around`] for every point at once, which needs no sorting.
    pub(crate) fn fill(&self, around: &mut Vec<Vec<(usize, f64)>>) {
        around.resize_with(self.points.len(), Vec::new);
        around.iter_mut().for_each(Vec::clear);
        let (mut block_of, mut blocks) = (vec![0; self.points.len()], Vec::new());
        for (&cell, members) in &self.cells {
            members.iter().for_each(|&(index, _)| block_of[index] = blocks.len());
            let cells: Vec<&[Filed]> = self.cells_around(cell).map(Vec::as_slice).collect();
            blocks.push(cells.concat());
        }
        // A little over the square of the range, so that the root alone decides at the edge.
        let surely_outside = self.range * self.range * (1.0 + 1e-9);
        for (index, &here) in self.points.iter().enumerate() {
            for &(other, there) in &blocks[block_of[index]] {
                let square = squared_distance(here, there);
                if square <= surely_outside && other != index && square.sqrt() < self.range {
                    around[other].push((index, square.sqrt()));
                }
            }
        }
    }

    /// An upper bound on the number of links, which costs far less than finding them.
    pub fn most_links(&self) -> u64 {
        let around = |cell| self.cells_around(cell).map(|points| points.len() as u64).sum::<u64>();
        self.cells.iter().map(|(&cell, points)| points.len() as u64 * around(cell)).sum()
    }
}

/// `sqrt` gives the same result on every platform, which `hypot` need not.
pub(crate) fn distance(from: Point, to: Point) -> f64 {
    squared_distance(from, to).sqrt()
}

fn squared_distance(from: Point, to: Point) -> f64 {
    let (x, y) = (from[0] - to[0], from[1] - to[1]);
    x * x + y * y
}
