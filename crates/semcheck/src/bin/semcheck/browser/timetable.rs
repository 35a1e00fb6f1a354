//! The page's one command of its own: who fires when, to lay out the values that `run` lists.

use semcheck::requests::{self, Status};
use semcheck_harness::Problem;

use crate::args::{Global, OneProgram, Semantics, Where};
use crate::console::Console;

/// Prints `[event, device, time]` for each event, in the order of evaluation.
#[derive(clap::Parser)]
pub struct Timetable {
    #[command(flatten)]
    program: OneProgram,
    #[command(flatten)]
    place: Where,
    #[command(flatten)]
    semantics: Semantics,
    #[command(flatten)]
    global: Global,
}

impl Timetable {
    pub fn run(self) -> Status {
        let console = Console::new(&self.global);
        self.print(&console).unwrap_or_else(|problem| console.give_up(&problem))
    }

    fn print(self, console: &Console) -> Result<Status, Problem> {
        let (input, options) =
            (self.program.read(&console.limits)?, self.semantics.options(&console.limits));
        let stage =
            requests::Where::from(self.place).stage(input, None, &options, &mut Vec::new())?;
        stage.execution().as_enacted(|enacted| {
            let row = |(event, (device, time))| {
                (enacted.scenario.input_index(event), device, format!("{time}"))
            };
            console.json(&Vec::from_iter(semcheck_draw::firings(enacted)?.enumerate().map(row)));
            Ok(Status::Holds)
        })
    }
}
