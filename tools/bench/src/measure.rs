//! Runs a process, and asks the operating system what it cost.

use std::env;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// A run is repeated until it has had this many tries or this much time, and the best counts.
const MOST_TRIES: usize = 5;
const ENOUGH_SECONDS: f64 = 2.5;

pub struct Cost {
    /// CPU time, user and system together.
    pub seconds: f64,
    pub peak_mib: f64,
    pub output: String,
}

pub fn once(command: &mut Command) -> Result<Cost> {
    let mut child = command
        .stdout(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot start {command:?}"))?;
    let mut output = String::new();
    child.stdout.take().context("no pipe")?.read_to_string(&mut output)?;
    let ended = child.wait4()?;
    ensure!(ended.status.success(), "{command:?} ended with {}", ended.status);
    Ok(Cost {
        seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
        peak_mib: ended.rusage.maxrss as f64 / f64::from(1 << 20),
        output,
    })
}

/// Other work on the machine only ever adds time.
pub fn best(command: &mut Command) -> Result<Cost> {
    let mut best = once(command)?;
    for _ in 1..MOST_TRIES.min((ENOUGH_SECONDS / best.seconds) as usize + 1) {
        let next = once(command)?;
        if next.seconds < best.seconds {
            best = next;
        }
    }
    Ok(best)
}

pub struct Semcheck(PathBuf);

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

impl Semcheck {
    pub fn find_or_build() -> Result<Semcheck> {
        if let Some(binary) = env::var_os("SEMCHECK") {
            return Ok(Semcheck(
                Path::new(&binary).canonicalize().context("cannot find $SEMCHECK")?,
            ));
        }
        let build = ["build", "--release", "--package", "semcheck", "--target-dir", "target"];
        once(Command::new(env!("CARGO")).args(build).current_dir(repository()))?;
        Ok(Semcheck(repository().join("target/release/semcheck")))
    }

    /// Paths among the arguments start from the root of the repository.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(&self.0);
        command.args(args).args(["--format", "json"]).current_dir(repository());
        command
    }

    /// `run --last` of a program in `programs/`.
    pub fn run(&self, program: &str, engine: &str, network: &str, rounds: u32) -> Command {
        let (file, rounds) = (program_file(program), rounds.to_string());
        self.command(&[
            "run", &file, "--engine", engine, "--on", network, "--rounds", &rounds, "--last",
        ])
    }
}

pub fn program_file(name: &str) -> String {
    format!("tools/bench/programs/{name}{}", if name.contains('.') { "" } else { ".hfc" })
}

impl Cost {
    pub fn json(&self) -> Result<serde_json::Value> {
        serde_json::from_str(&self.output).context("the output is not JSON")
    }

    /// The `values` of the output.
    pub fn values(&self) -> Result<Vec<String>> {
        Ok(serde_json::from_value(self.json()?["values"].take())?)
    }
}
