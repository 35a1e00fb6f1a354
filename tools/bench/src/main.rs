//! Measures semcheck's speed and scale, and prints the tables of book/src/figures.md.
//!
//!     cargo run --release --manifest-path tools/bench/Cargo.toml [-- SECTION...]
//!
//! It builds semcheck first, unless `SEMCHECK` names a binary.

mod measure;
mod peers;
mod scale;
mod speed;
mod table;

use std::env;

use anyhow::{Result, bail};

use crate::measure::Semcheck;

/// semcheck's allocator, so that the libraries are not at a disadvantage.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Section = fn(&Semcheck) -> Result<()>;

const SECTIONS: [(&str, Section); 6] = [
    ("speed", speed::gradient),
    ("workloads", speed::workloads),
    ("growth", scale::growth),
    ("memory", scale::memory),
    ("positions", scale::positions),
    ("museum", scale::museum),
];

fn main() -> Result<()> {
    let args: Vec<String> = env::args().skip(1).collect();
    if let [mode, name, rounds] = args.as_slice()
        && mode == peers::MODE
    {
        return peers::run(name, rounds.parse()?);
    }
    let names = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = args.iter().find(|arg| !names.contains(&arg.as_str())) {
        bail!("there is no section `{unknown}`; choose among {}", names.join(", "));
    }
    let semcheck = Semcheck::find_or_build()?;
    for (name, section) in SECTIONS {
        if args.is_empty() || args.iter().any(|arg| arg == name) {
            eprintln!("measuring {name}");
            section(&semcheck)?;
        }
    }
    Ok(())
}
