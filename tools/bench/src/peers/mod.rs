//! The gradient in `f64`, written by hand and with two libraries.
//!
//! Devices fire in order of id on fixed adjacency lists, and each sees the latest messages.

mod rufi;
mod yaair;

use std::hint::black_box;

use anyhow::{Result, bail};

/// The benchmark starts itself with this argument, so that every row is timed as a process.
pub const MODE: &str = "--peer";

pub const SIDE: usize = 32;

/// For each device, its neighbours and how far they are.
type Links = [Vec<(usize, f64)>];

/// Prints the last values as `semcheck run --last --format json` does.
pub fn run(name: &str, rounds: u32) -> Result<()> {
    let links = black_box((0..SIDE * SIDE).map(neighbours).collect::<Vec<_>>());
    let distances = match name {
        "loop" => by_hand(&links, rounds),
        "yaair" => yaair::gradient(&links, rounds)?,
        "rufi" => rufi::gradient(&links, rounds),
        _ => bail!("there is no implementation `{name}`"),
    };
    let values: Vec<String> = distances.iter().map(f64::to_string).collect();
    println!("{}", serde_json::json!({ "values": values }));
    Ok(())
}

fn neighbours(device: usize) -> Vec<(usize, f64)> {
    let around = |at: usize| at.saturating_sub(1)..SIDE.min(at + 2);
    let (row, column) = (device / SIDE, device % SIDE);
    around(row)
        .flat_map(|y| around(column).map(move |x| (y, x)))
        .filter(|&place| place != (row, column))
        .map(|(y, x)| (y * SIDE + x, if y == row || x == column { 1.0 } else { DIAGONAL }))
        .collect()
}

/// Rounded to six decimals, as semcheck does.
const DIAGONAL: f64 = (std::f64::consts::SQRT_2 * 1e6).round() / 1e6;

fn by_hand(links: &Links, rounds: u32) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; links.len()];
    for _ in 0..rounds {
        for (device, neighbours) in links.iter().enumerate() {
            let mut least = f64::INFINITY;
            for &(other, range) in neighbours {
                let through = distances[other] + range;
                if through < least {
                    least = through;
                }
            }
            distances[device] = if device == 0 { 0.0 } else { least };
        }
        black_box(&mut distances);
    }
    distances
}
