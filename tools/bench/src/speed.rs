//! The time of one event, on a grid of 32 by 32.

use std::env;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::measure::{Cost, Semcheck, best};
use crate::peers::{self, SIDE};
use crate::table::{heading, row, target, whole};

pub const GRID: &str = "grid:32x32";
pub const ENGINES: [&str; 4] = ["fast", "device", "network", "denotational"];

const ROUNDS: u32 = 200;

/// In 200 rounds the loop would be too quick to time.
const LOOP_ROUNDS: u32 = 20_000;

/// The far corner is as far by the grid as by a straight line, so a second device is checked too.
const SETTLED: [(usize, f64); 2] = [(31 * SIDE + 31, 43.840634), (15 * SIDE + 31, 37.21321)];

/// Starting the process, building the network and printing the last values are all included.
fn nanoseconds_per_event(cost: &Cost, rounds: u32) -> f64 {
    cost.seconds * 1e9 / (f64::from(rounds) * (SIDE * SIDE) as f64)
}

pub fn gradient(semcheck: &Semcheck) -> Result<()> {
    heading(&["Implementation", "ns per event", "Times the loop", "Target"]);
    let baseline = time_gradient(peer("loop", LOOP_ROUNDS)?, LOOP_ROUNDS)?;
    row(&["hand-written `f64` loop".into(), format!("{baseline:.1}"), "1".into(), String::new()]);
    for engine in ENGINES {
        let time = time_gradient(semcheck.run("gradient", engine, GRID, ROUNDS), ROUNDS)?;
        let (ratio, most) = (time / baseline, if engine == "fast" { 100.0 } else { 4000.0 });
        row(&[
            format!("`{engine}`"),
            whole(time),
            whole(ratio),
            target(&whole(most), ratio <= most),
        ]);
    }
    for library in ["yaair", "rufi"] {
        let time = time_gradient(peer(library, ROUNDS)?, ROUNDS)?;
        row(&[library.into(), whole(time), whole(time / baseline), String::new()]);
    }
    Ok(())
}

fn peer(name: &str, rounds: u32) -> Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.args([peers::MODE, name, &rounds.to_string()]);
    Ok(command)
}

fn time_gradient(mut command: Command, rounds: u32) -> Result<f64> {
    let cost = best(&mut command)?;
    let values = cost.values()?;
    for (device, expected) in SETTLED {
        let text = values.get(device).context("too few values")?;
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let found = above.parse::<f64>()? / below.parse::<f64>()?;
        ensure!((found - expected).abs() < 1e-9, "{command:?} gave {text} on device {device}");
    }
    Ok(nanoseconds_per_event(&cost, rounds))
}

pub fn workloads(semcheck: &Semcheck) -> Result<()> {
    const ROUNDS: u32 = 50;
    heading(&["ns per event", "`fast`", "`device`", "`network`", "`denotational`"]);
    for program in ["channel", "virtual-machine"] {
        let (mut cells, mut agreed) = (vec![program.to_string()], None);
        for engine in ENGINES {
            let cost = best(&mut semcheck.run(program, engine, GRID, ROUNDS))?;
            let values = cost.values()?;
            ensure!(
                *agreed.get_or_insert(values.clone()) == values,
                "{engine} differs on {program}"
            );
            cells.push(whole(nanoseconds_per_event(&cost, ROUNDS)));
        }
        row(&cells);
    }
    Ok(())
}
