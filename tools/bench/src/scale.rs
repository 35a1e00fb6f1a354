//! How time and memory grow.

use anyhow::{Result, ensure};

use crate::measure::{Semcheck, best, once, program_file};
use crate::speed::{ENGINES, GRID, WANDERERS};
use crate::table::{heading, row, whole};

pub fn growth(semcheck: &Semcheck) -> Result<()> {
    heading(&["Time, against the first run", "Ten times the rounds", "Ten times the devices"]);
    for program in ["gradient", "nested"] {
        for engine in ENGINES {
            let rounds = if engine == "fast" { 200 } else { 20 };
            let time = |network, rounds| {
                best(&mut semcheck.run(program, engine, network, rounds)).map(|cost| cost.seconds)
            };
            let first = time(GRID, rounds)?;
            let longer = time(GRID, rounds * 10)? / first;
            let wider = time("grid:32x320", rounds)? / first;
            row(&[format!("{program}, `{engine}`"), format!("{longer:.1}"), format!("{wider:.1}")]);
        }
    }
    Ok(())
}

pub fn memory(semcheck: &Semcheck) -> Result<()> {
    heading(&["Peak memory", "Events", "MiB"]);
    let runs = [
        ("`fast`", "fast", GRID, "in-order", 1000),
        ("`fast`, in lock step", "fast", GRID, "lockstep", 1000),
        ("`fast`, wandering", "fast", WANDERERS, "in-order", 200),
        ("`network`", "network", GRID, "in-order", 100),
    ];
    for (name, engine, network, schedule, rounds) in runs {
        let peak = |rounds| {
            once(semcheck.run("gradient", engine, network, rounds).args(["--schedule", schedule]))
        };
        let (short, long) = (peak(rounds)?.peak_mib, peak(rounds * 10)?.peak_mib);
        let events =
            |rounds: u32| whole(f64::from(rounds * if network == GRID { 1024 } else { 1000 }));
        row(&[
            format!("`run --last`, {name}"),
            format!("{}, then {}", events(rounds), events(rounds * 10)),
            format!("{short:.1}, then {long:.1}"),
        ]);
    }
    let file = program_file("gradient");
    let cost = once(&mut semcheck.command(&["adequacy", &file, "--on", GRID, "--rounds", "1000"]))?;
    let report = cost.json()?;
    ensure!(report["inconclusive"] == 0, "adequacy did not finish: {report}");
    row(&[
        format!("`adequacy`, in {:.0} s", cost.seconds),
        whole(report["events"].as_f64().unwrap_or_default()),
        whole(cost.peak_mib),
    ]);
    Ok(())
}

/// Comparing all pairs would take a hundred times as long for ten times the devices.
pub fn positions(semcheck: &Semcheck) -> Result<()> {
    heading(&["Neighbours from positions, one round", "Seconds", "MiB"]);
    for network in ["random:10000", "random:100000"] {
        let cost = best(&mut semcheck.run("gradient", "fast", network, 1))?;
        row(&[format!("`{network}`"), format!("{:.2}", cost.seconds), whole(cost.peak_mib)]);
    }
    Ok(())
}

pub fn museum(semcheck: &Semcheck) -> Result<()> {
    const SIMULATED_SECONDS: f64 = 80.0;
    heading(&["The museum", "Seconds", "Times real time"]);
    let (program, scenario) = ("corpus/museum/museum.hfc", "corpus/museum/gallery.ron");
    let cost = best(&mut semcheck.command(&["run", program, "--on", scenario, "--last"]))?;
    let speed = SIMULATED_SECONDS / cost.seconds;
    row(&["`fast`".into(), format!("{:.1}", cost.seconds), whole(speed)]);
    Ok(())
}
