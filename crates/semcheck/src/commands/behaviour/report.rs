//! Printing what a search found.

use std::path::Path;

use semcheck_behaviour::{Exhibit, Outcome, Pace, Search, Witness};
use semcheck_explain::{Case, shorten};
use semcheck_harness::{Problem, shell_word};
use semcheck_search::write_new;
use serde_json::json;

use super::{Loaded, chart};
use crate::console::{Console, Status, count};

/// A scenario longer than this is not written into a command.
const LONGEST_INLINE: usize = 300;

pub struct Findings<'a> {
    pub outcome: &'a Outcome,
    pub search: &'a Search,
    pub programs: &'a [Loaded],
    /// What the two paces of each diameter belong to.
    pub kinds_of_run: [&'static str; 2],
    /// How the verdict starts.
    pub refuted: &'static str,
    pub unrefuted: &'static str,
    pub remark: Option<String>,
}

impl Findings<'_> {
    pub fn print(&self, out: Option<&Path>, console: &Console) -> Result<Status, Problem> {
        let Outcome { report, witness, .. } = self.outcome;
        witness.iter().flat_map(|witness| &witness.stop).for_each(|stop| console.problem(stop));
        let saved = witness
            .as_ref()
            .zip(out)
            .map(|(witness, folder)| self.save(witness, folder))
            .transpose()?;
        match witness {
            _ if console.wants_json() => console.json(&self.to_json()),
            Some(witness) => self.print_witness(witness, saved.as_deref(), console),
            None => self.print_summary(console),
        }
        Ok(Status::holds_if(report.passes()))
    }

    /// Gives the paths of the scenario files.
    fn save(&self, witness: &Witness, folder: &Path) -> Result<Vec<String>, Problem> {
        let mut paths = Vec::new();
        for (number, Exhibit { scenario, .. }) in (1..).zip(&witness.exhibits) {
            let name = format!("{}-{number}", witness.property);
            let path =
                write_new(folder, &format!("{name}.json"), &format!("{:#}\n", scenario.to_json()))?;
            paths.push(path.display().to_string());
            for (Loaded { subject, argument }, side) in self.programs.iter().zip(["-a", "-b"]) {
                let case = Case { subject: &**subject, scenario, options: &self.search.options };
                let picture = semcheck_draw::events(&case, None, None, &[], None)?;
                let side = if self.programs.len() > 1 { side } else { "" };
                write_new(
                    folder,
                    &format!("{name}{side}.svg"),
                    &picture.to_svg(&shorten(argument, 72)),
                )?;
            }
        }
        Ok(paths)
    }

    fn print_witness(&self, witness: &Witness, saved: Option<&[String]>, console: &Console) {
        if let [first, second] = self.programs {
            console.line(format_args!("A: {}\nB: {}\n", first.argument, second.argument));
        }
        for (index, exhibit) in witness.exhibits.iter().enumerate() {
            if witness.exhibits.len() > 1 {
                console.line(["One history:", "Another:"][index]);
            }
            chart::print(exhibit, console);
            console.line("");
        }
        let inline = |exhibit: &Exhibit| {
            Some(exhibit.scenario.to_json().to_string()).filter(|text| text.len() <= LONGEST_INLINE)
        };
        if let Some(places) =
            saved.map(Vec::from).or_else(|| witness.exhibits.iter().map(inline).collect())
        {
            self.print_replays(&places, console);
        }
        match saved {
            Some(_) => console.line("A picture of each run is saved beside its scenario."),
            None => console.line("`--out DIR` saves this as scenario files and pictures."),
        }
        console.verdict(false, format_args!("{}: {}.", self.refuted, witness.message));
    }

    fn print_replays(&self, places: &[String], console: &Console) {
        console.line("To replay:");
        for place in places {
            for Loaded { argument, .. } in self.programs {
                console.line(format_args!(
                    "  semcheck run {argument} --on {}{}",
                    shell_word(place),
                    self.search.options.flags()
                ));
            }
        }
        console.line("");
    }

    fn print_summary(&self, console: &Console) {
        let Outcome { report, doubts, paces, .. } = self.outcome;
        if !paces.is_empty() && !report.is_all_inconclusive() {
            let pace = |pace: &Pace| {
                pace.mean().map_or(String::new(), |mean| format!("{mean:.1} ({})", pace.most))
            };
            let rows = paces.iter().map(|(diameter, paces)| {
                [diameter.to_string()].into_iter().chain(paces.iter().map(pace)).collect()
            });
            console.line("Rounds to settle, as the mean (and the most):");
            console.table(&["diameter", self.kinds_of_run[0], self.kinds_of_run[1]], rows);
            console.line("");
        }
        self.remark.iter().for_each(|remark| console.line(remark));
        for (why, cases) in doubts {
            console.line(format_args!("Inconclusive in {}: {why}.", count(*cases, "case")));
        }
        if report.cases < self.search.cases {
            console.line("The search ended early, since so many cases were inconclusive.");
        }
        if report.is_all_inconclusive() {
            return console.verdict(false, "Inconclusive: no case could be decided.");
        }
        let (decided, devices) = (
            count(report.cases - report.inconclusive, "case"),
            count(self.search.devices as u64, "device"),
        );
        let rounds = count(self.search.rounds as u64, "round");
        console.verdict(
            true,
            format_args!(
                "{} in {decided}, of up to {devices} and {rounds}. This is testing, not proof.",
                self.unrefuted
            ),
        );
    }

    fn to_json(&self) -> serde_json::Value {
        let mut report = json!(self.outcome.report);
        if let Some(witness) = &self.outcome.witness {
            let counterexample = &mut report["counterexamples"][0];
            if let Some(other) = self.programs.get(1) {
                counterexample["other_program"] = json!(other.subject.source().text);
            }
            if let Some(other) = witness.exhibits.get(1) {
                counterexample["other_events"] = other.structure.to_json();
            }
        }
        let settling = self.outcome.paces.iter().flat_map(|(diameter, paces)| {
            self.kinds_of_run.iter().zip(paces).filter(|(_, pace)| pace.runs > 0).map(move |(kind, pace)| {
                json!({"diameter": diameter, "of": kind, "runs": pace.runs, "mean": pace.mean(), "most": pace.most})
            })
        });
        report["settling"] = settling.collect();
        report
    }
}
