//! The binary, used as a person or a script would use it.

mod additions;
mod adequacy;
mod bad_input;
mod behaviour;
mod book;
mod calculi;
mod check;
mod conform;
mod fuzz;
mod imports;
mod literal;
mod measure;
mod proto;
mod protocol;
mod run;
mod showing;
mod trust;
mod types;
mod variants;
mod xc;

use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const SEMCHECK: &str = env!("CARGO_BIN_EXE_semcheck");

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

#[derive(Debug)]
struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Ran {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

fn semcheck_in(folder: &Path, args: &[&str]) -> Ran {
    let output = Command::new(SEMCHECK).args(args).current_dir(folder).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran {
        status: output.status.code().unwrap_or_else(|| panic!("killed: {stderr}")),
        stdout,
        stderr,
    }
}

/// From the top of the repository.
fn semcheck(args: &[&str]) -> Ran {
    semcheck_in(root(), args)
}

/// A line for `sh`, with the binary on its path and both streams in one.
fn shell(folder: &Path, line: &str) -> (Option<i32>, String) {
    let path = format!(
        "{}:{}",
        Path::new(SEMCHECK).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut sh = Command::new("sh");
    let output = sh
        .args(["-c", &format!("exec 2>&1; {line}")])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

fn folder_with(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    folder
}

#[test]
fn the_help_of_every_command_has_an_example() {
    let help = semcheck(&["--help"]).stdout;
    let listed =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
        .collect();
    assert!(commands.contains(&"adequacy"));
    for command in commands {
        let help = semcheck(&[command, "--help"]).stdout;
        assert!(
            help.split_once("Example")
                .is_some_and(|(_, examples)| examples.contains(&format!("semcheck {command}"))),
            "{help}"
        );
    }
}

#[test]
fn completions_know_the_commands() {
    assert!(semcheck(&["completions", "bash"]).stdout.contains("adequacy"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut command = Command::new(SEMCHECK);
    command.args(["run", "-e", "uid()", "--on", "line:3000", "--rounds", "10"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &[][..]));
}

#[test]
fn colour_is_used_only_when_it_is_wanted() {
    let has_colour = |settings: &str| {
        shell(root(), &format!("{settings} semcheck types -e '1 +'")).1.contains('\x1b')
    };
    assert_eq!(
        ["CLICOLOR_FORCE= ", "NO_COLOR= CLICOLOR_FORCE=1", "NO_COLOR=1 CLICOLOR_FORCE=1"]
            .map(has_colour),
        [false, true, false]
    );
}

#[test]
fn rules_are_listed_with_their_tests() {
    let listed = semcheck(&["rules", "--format", "json"]).json();
    let rules = listed["rules"].as_array().unwrap();
    assert!(rules.iter().all(|rule| rule["tests"].as_u64() > Some(0)));
    assert!(rules.iter().any(|rule| rule["name"] == "E-NBR" && rule["calculus"] == "hfc"));
    let misspelt = semcheck(&["rules", "E-NRB"]);
    assert!(misspelt.status == 2 && misspelt.stderr.contains("did you mean `E-NBR`?"));
}
