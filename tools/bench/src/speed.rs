//! The time of one event, on a grid of 32 by 32 and among wandering devices.

use std::env;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::measure::{Cost, Semcheck, best, once};
use crate::peers::{self, SIDE};
use crate::table::{heading, row, whole};

pub const GRID: &str = "grid:32x32";
pub const WANDERERS: &str = "tools/bench/wander.ron";
pub const ENGINES: [&str; 4] = ["fast", "device", "network", "denotational"];

const ROUNDS: u32 = 200;

/// In 200 rounds these two would be too quick to time.
const FAST_ROUNDS: u32 = 2000;
const LOOP_ROUNDS: u32 = 20_000;

/// The far corner is as far by the grid as by a straight line, so a second device is checked too.
const SETTLED: [(usize, f64); 2] = [(31 * SIDE + 31, 43.840634), (15 * SIDE + 31, 37.21321)];

/// Starting the process, building the network and printing the last values are all included.
fn nanoseconds_per_event(cost: &Cost, rounds: u32) -> f64 {
    cost.seconds * 1e9 / (f64::from(rounds) * (SIDE * SIDE) as f64)
}

pub fn gradient(semcheck: &Semcheck) -> Result<()> {
    heading(&["Implementation", "ns per event", "Times the loop"]);
    let baseline = time_gradient(peer("loop", LOOP_ROUNDS)?, LOOP_ROUNDS)?;
    row(&["hand-written `f64` loop".into(), format!("{baseline:.1}"), "1".into()]);
    let report = |name: &str, time: f64| row(&[name.into(), whole(time), whole(time / baseline)]);
    let fast = || semcheck.run("gradient", "fast", GRID, FAST_ROUNDS);
    report("`fast`, exact", time_gradient(fast(), FAST_ROUNDS)?);
    report("`fast`, floats", time_gradient(in_floats(fast()), FAST_ROUNDS)?);
    report("`fast`, floats, 1,000 wandering devices", time_wanderers(semcheck)?);
    let exchange = semcheck.run("gradient.xc", "fast", GRID, ROUNDS);
    report("`fast`, in XC", time_gradient(exchange, ROUNDS)?);
    for engine in &ENGINES[1..] {
        let command = semcheck.run("gradient", engine, GRID, ROUNDS);
        report(&format!("`{engine}`"), time_gradient(command, ROUNDS)?);
    }
    for library in ["yaair", "rufi"] {
        report(library, time_gradient(peer(library, ROUNDS)?, ROUNDS)?);
    }
    Ok(())
}

fn in_floats(mut command: Command) -> Command {
    command.args(["--numbers", "float"]);
    command
}

/// Moving the devices and finding their neighbours, anew in each round, is included.
fn time_wanderers(semcheck: &Semcheck) -> Result<f64> {
    const DEVICES: usize = 1000;
    let run = |program| in_floats(semcheck.run(program, "fast", WANDERERS, ROUNDS));
    let numbers = |cost: &Cost| -> Result<Vec<f64>> {
        Ok(cost.values()?.iter().map(|text| text.parse()).collect::<Result<_, _>>()?)
    };
    let neighbours = numbers(&once(&mut run("neighbours"))?)?.iter().sum::<f64>() / DEVICES as f64;
    ensure!((14.0..17.0).contains(&neighbours), "a wanderer has {neighbours} neighbours");
    let cost = best(&mut run("gradient"))?;
    let reached = numbers(&cost)?.iter().filter(|distance| distance.is_finite()).count();
    ensure!(reached > DEVICES * 9 / 10, "the gradient reached only {reached} wanderers");
    Ok(cost.seconds * 1e9 / (f64::from(ROUNDS) * DEVICES as f64))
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
