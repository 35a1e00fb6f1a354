//! `semcheck check`, `stabilises` and `equiv`, and saving what they find.

use std::path::Path;

use semcheck_behaviour::{Bounds, Exhibit, Outcome, Side, Touches, Witness};
use semcheck_diagnostics::{Diagnostic, Limit, Source, shorten};
use semcheck_harness::claims::{Claims, Scope, Start};
use semcheck_harness::explain::Execution;
use semcheck_harness::variant::Variant;
use semcheck_harness::{Directives, Options, Problem, Program, SensorSetting, ignored, write_new};
use semcheck_search::Campaign;
use serde_json::Value as Json;

use super::{Input, Loaded, Status};

#[derive(Clone)]
pub enum Question {
    /// These, and the claims of the program's directives.
    Check(Claims),
    Stabilises,
    Equiv,
    EquivEventually,
    /// One program against its own variant, by the names of `--as`.
    Variant(Vec<String>),
}

/// What is left out comes from a checked program's directives, or else has a default.
pub struct Request {
    pub question: Question,
    /// Its `replay` may also be the name of a file.
    pub scope: Scope,
    pub cases: Option<u64>,
    pub rounds: Option<usize>,
    pub max_states: Option<u64>,
    pub sensors: Vec<SensorSetting>,
    pub options: Options,
}

pub struct Report {
    /// With all the claims that were checked.
    pub question: Question,
    pub programs: Vec<Loaded>,
    pub bounds: Bounds,
    pub outcome: Outcome,
    /// The departures that matter, for a variant.
    pub touches: Option<Touches>,
}

/// The paths of a saved counterexample's files, but for its pictures.
#[derive(Default)]
pub struct Saved {
    pub scenarios: Vec<String>,
    /// What `--replay` takes.
    pub case: Option<String>,
    /// The program, with the claims and the case as directives.
    pub program: Option<String>,
}

impl Question {
    /// Whether its cases end with their histories, and nothing waits for values to settle.
    pub fn compares_every_event(&self) -> bool {
        matches!(self, Question::Equiv | Question::Variant(_))
    }
}

impl Request {
    /// `equiv` takes two `inputs`, and the others one.
    pub fn run(
        &self,
        inputs: Vec<Input>,
        campaign: Campaign,
        warnings: &mut Vec<Problem>,
    ) -> Result<Report, Problem> {
        let (question, bounds) = self.settle(&inputs, warnings)?;
        let (programs, variant) = self.load(inputs, &bounds.options, warnings)?;
        warnings.extend(programs.iter().flat_map(|it| it.warnings.clone()));
        let bare: Vec<&dyn Program> = programs.iter().map(|it| &*it.program).collect();
        warnings.extend(self.ignored(&question, &bare, &bounds));
        let outcome = match (&question, bare.as_slice()) {
            (Question::Check(claims), &[one]) => {
                semcheck_behaviour::check(one, claims, &bounds, campaign)
            }
            (Question::Stabilises, &[one]) => {
                semcheck_behaviour::stabilises(one, &bounds, campaign)
            }
            (Question::Equiv | Question::Variant(_), &[a, b]) => {
                semcheck_behaviour::equiv([a, b], &bounds, campaign)
            }
            (Question::EquivEventually, &[a, b]) => {
                semcheck_behaviour::equiv_eventually([a, b], &bounds, campaign)
            }
            (Question::Check(_) | Question::Stabilises, _) => {
                Err(Problem::usage("this takes one program"))
            }
            (_, given) => Err(Problem::usage(format!(
                "`equiv` takes two programs, and was given {}",
                given.len()
            ))),
        }?;
        let touches = variant.map(|it| {
            semcheck_behaviour::touches([bare[0], bare[1]], &it, &outcome, &bounds, campaign)
        });
        let touches = touches.transpose()?;
        warnings.extend(touches.iter().flat_map(|it| &it.runaways).map(|departure| {
            let message = format!(
                "`{}` takes this program over a limit that the calculus stays within",
                departure.fault.name
            );
            let note =
                "those cases are inconclusive, and the library may well fail or hang on them";
            Problem::in_call(Diagnostic::warning("variant-over-limit", message).note(note))
        }));
        let mut report = Report { touches, question, programs, bounds, outcome };
        let file = report.replaying_program();
        report
            .outcome
            .report
            .counterexamples
            .iter_mut()
            .for_each(|found| found.file.clone_from(&file));
        Ok(report)
    }

    /// For a variant, the one program twice: as the rules run it, and as the variant does.
    fn load(
        &self,
        inputs: Vec<Input>,
        options: &Options,
        warnings: &mut Vec<Problem>,
    ) -> Result<(Vec<Loaded>, Option<Variant>), Problem> {
        let load = |input: Input| input.load(None, options);
        let Question::Variant(names) = &self.question else {
            return Ok((inputs.into_iter().map(load).collect::<Result<_, _>>()?, None));
        };
        let [input] = inputs.as_slice() else {
            return Err(Problem::usage(format!(
                "`equiv --as` takes one program, and was given {}",
                inputs.len()
            )));
        };
        let (variant, first) = (input.variant(names)?, load(input.clone())?);
        warnings.extend(variant.warnings(Some(&*first.program)).into_iter().chain(first.warnings));
        let arguments = [first.argument, format!("{} --as {}", input.argument, variant.name)];
        let sides = Side::both([first.program, load(input.clone())?.program], &variant)
            .into_iter()
            .zip(arguments);
        let loaded =
            |(side, argument)| Loaded { program: Box::new(side), argument, warnings: Vec::new() };
        Ok((sides.map(loaded).collect(), Some(variant)))
    }

    /// Adds what the directives and the defaults say.
    fn settle(
        &self,
        inputs: &[Input],
        warnings: &mut Vec<Problem>,
    ) -> Result<(Question, Bounds), Problem> {
        let (mut question, mut scope, mut options) =
            (self.question.clone(), self.scope.clone(), self.options);
        if let Some(path) = scope.replay.as_ref().filter(|it| !it.trim_start().starts_with('{')) {
            let read = Source::read(Path::new(path), Limit::ScenarioBytes, &options.limits);
            scope.replay = Some(read.map_err(Problem::in_call)?.text);
        }
        let mut own_options = Vec::new();
        for input in inputs {
            if let Question::Check(claims) = &mut question {
                // To pass over a directive that is at fault would be to pass over a claim.
                let parsed = Directives::parse(&input.source, input.language.about());
                let own = parsed.map_err(|error| Problem::in_program(error, &input.source))?;
                *claims = own.claims.and(claims.clone());
                scope = scope.over(own.scope);
            }
            let directives = input.directives(warnings);
            own_options.push(directives.options_of_search(&self.options));
            options = directives.options_of_search(&options);
        }
        let each = inputs.iter().zip(&own_options);
        warnings.extend(each.flat_map(|(input, own)| imposed(input, own, &options)));
        let defaults = Bounds::of(scope, options);
        let Request { cases, max_states, .. } = *self;
        let (rounds, sensors) = (self.rounds.unwrap_or(defaults.rounds), self.sensors.clone());
        Ok((question, Bounds { cases, rounds, max_states, sensors, ..defaults }))
    }

    fn ignored(
        &self,
        question: &Question,
        programs: &[&dyn Program],
        bounds: &Bounds,
    ) -> Vec<Problem> {
        let flags = self.idle_flags(question, bounds);
        let mut warnings: Vec<_> = flags.map(|(flag, why)| ignored::flag(flag, why)).collect();
        if !matches!(question, Question::Check(_)) && programs.iter().any(|it| it.has_lights()) {
            let message = "only the values are compared, and not the LEDs";
            warnings.push(Problem::in_call(Diagnostic::warning("leds-not-compared", message)));
        }
        let readings = (&*bounds.sensors, &*bounds.readings);
        let formulas = if let Question::Check(it) = question { it.formulas() } else { Vec::new() };
        warnings.extend(ignored::by_programs(programs, &formulas, readings, &self.options));
        warnings
    }

    /// Each flag that was given and has no effect, with the first reason why.
    fn idle_flags(
        &self,
        question: &Question,
        bounds: &Bounds,
    ) -> impl Iterator<Item = (&'static str, &'static str)> {
        let Scope { from, exhaustive, devices, patience, tolerance, readings, replay } =
            &self.scope;
        let given = [
            ("cases", self.cases.is_some()),
            ("devices", devices.is_some()),
            ("rounds", self.rounds.is_some()),
            ("patience", patience.is_some()),
            ("from", from.is_some()),
            ("tolerance", tolerance.is_some()),
            ("readings", !readings.is_empty()),
            ("replay", replay.is_some()),
            ("exhaustive", *exhaustive),
            ("max-states", self.max_states.is_some()),
            ("seed", self.options.seed != 0),
            ("schedule", self.options.schedule.is_some()),
        ];
        let is_plain = question.compares_every_event();
        let replays = bounds.replay.is_some() && !is_plain;
        let of_one_case =
            &["cases", "devices", "rounds", "from", "readings", "exhaustive", "max-states"];
        let reasons: [(bool, &str, &[&str]); 7] = [
            (true, "in a search, which chooses its own schedules", &["schedule"]),
            (is_plain, "without `--eventually`", &["from", "patience", "tolerance", "replay"]),
            (replays, "on a case that is replayed", of_one_case),
            (bounds.exhaustive, "with `--exhaustive`", &["cases", "rounds", "patience", "seed"]),
            (!bounds.exhaustive, "without `--exhaustive`", &["max-states"]),
            (bounds.from == Start::Cold && !is_plain, "from a cold start", &["rounds"]),
            (
                matches!(question, Question::Check(claims) if !claims.settles),
                "without `--settles`; a property can state its own",
                &["tolerance"],
            ),
        ];
        given.into_iter().filter(|(_, is_given)| *is_given).filter_map(move |(flag, _)| {
            let reason =
                reasons.iter().find(|(holds, _, flags)| *holds && flags.contains(&flag))?;
            Some((flag, reason.1))
        })
    }
}

/// Two programs are run with one set of `options`, which may not be all that this one has of its `own`.
fn imposed(input: &Input, own: &Options, options: &Options) -> Vec<Problem> {
    let about = input.language.about();
    let (numbers, dialect) = (
        |it: &Options| it.numbers.unwrap_or_default().name(),
        |it: &Options| about.dialects.first().map_or("", |usual| it.dialect.unwrap_or(usual)),
    );
    let settings =
        [("numbers", numbers(own), numbers(options)), ("dialect", dialect(own), dialect(options))];
    let warning = |(name, own, used)| {
        let message = format!(
            "{} is run with `{name}: {used}`, as the other program asks, and not with its own `{own}`",
            input.source.name
        );
        let help = format!("`--{name}` chooses for both");
        Problem::in_call(Diagnostic::warning("ignored-directive", message).help(help))
    };
    settings.into_iter().filter(|(_, own, used)| own != used).map(warning).collect()
}

impl Report {
    pub fn status(&self) -> Status {
        Status::holds_if(self.outcome.passes())
    }

    pub fn to_json(&self) -> Json {
        let mut report = self.outcome.to_json();
        if let Some(Touches { found, left_out, .. }) = &self.touches {
            for (key, departures) in [("departures", found), ("not_modelled", left_out)] {
                report[key] = departures.iter().map(|it| it.fault.name).collect();
            }
        }
        report
    }

    /// A file on which `check`, or `adequacy`, finds the same counterexample again and no other.
    fn replaying_program(&self) -> Option<String> {
        let (Question::Check(claims), Some(witness)) = (&self.question, &self.outcome.witness)
        else {
            return None;
        };
        let (program, Bounds { patience, tolerance, options, .. }) =
            (&self.programs[0].program, &self.bounds);
        let mut directives = [options.directives(), claims.directives()].concat();
        directives.extend(
            (*patience != Bounds::default().patience).then(|| format!("patience: {patience}")),
        );
        directives.extend(tolerance.map(|it| format!("tolerance: {}", it.0)));
        directives.push(format!("replay: {}", witness.case.as_ref()?));
        let mark = program.language().directive_mark();
        let line = |directive: &String| {
            let lines = Vec::from_iter(directive.lines().filter(|it| !it.trim().is_empty()));
            format!("{mark} {}\n", lines.join(&format!("\n{mark}    ")))
        };
        // A claim may use a def of `std` that the program does not, and that import works from any folder.
        let (source, comment) = (program.source(), program.language().comment);
        let text = match (source.imports_a_file(), source.imports_std()) {
            (false, true) => source.text.clone(),
            (_, false) => program.standalone().into(),
            (true, true) => format!("import \"std\"\n{}", program.standalone()),
        };
        let text = Directives::removed_from(&text, program.language());
        // No directive chooses the rules or the limits.
        let flags = Options {
            as_published: options.as_published,
            limits: options.limits,
            ..Options::default()
        }
        .flags();
        let advice = if flags.is_empty() {
            flags
        } else {
            format!("{comment} Replay it with: semcheck check FILE{flags}\n")
        };
        Some(format!("{advice}{}{}\n", String::from_iter(directives.iter().map(line)), text.trim()))
    }

    /// Writes the counterexample, if there is one, with a picture of each program on each of its runs.
    pub fn save(&self, folder: &Path) -> Result<Saved, Problem> {
        let Some(witness) = &self.outcome.witness else { return Ok(Saved::default()) };
        let write = |ending: &str, contents: &str| {
            let path = write_new(folder, &format!("{}{ending}", witness.property), contents)?;
            Ok::<_, Problem>(path.display().to_string())
        };
        let extension = self.programs[0].program.language().extension;
        let mut saved = Saved {
            scenarios: Vec::new(),
            case: witness
                .case
                .as_ref()
                .map(|case| write(".case", &format!("{case:#}\n")))
                .transpose()?,
            program: self
                .replaying_program()
                .map(|text| write(&format!(".{extension}"), &text))
                .transpose()?,
        };
        for (number, exhibit) in (1..).zip(&witness.exhibits) {
            if !exhibit.is_corrupted {
                let scenario = exhibit.scenario.to_json(witness.reads);
                saved
                    .scenarios
                    .push(write(&format!("-{number}.json"), &format!("{scenario:#}\n"))?);
            }
            for (side, name) in ["-a", "-b"].into_iter().enumerate().take(self.programs.len()) {
                let name = if self.programs.len() > 1 { name } else { "" };
                write(&format!("-{number}{name}.svg"), &self.picture(witness, exhibit, side)?)?;
            }
        }
        Ok(saved)
    }

    /// Of what the program on this `side` does in one run of a counterexample, as SVG.
    pub fn picture(
        &self,
        witness: &Witness,
        exhibit: &Exhibit,
        side: usize,
    ) -> Result<String, Problem> {
        let Loaded { program, argument, .. } = &self.programs[side];
        let execution = Execution {
            program: &**program,
            scenario: &exhibit.scenario,
            options: &self.bounds.options,
        };
        let mut figure = semcheck_draw::recorded(&execution, &exhibit.runs[side], exhibit.failing)?;
        let from = |event: Option<usize>, what| {
            event.map(|event| format!("From event {event} on, {what}."))
        };
        figure.notes.push(format!("A counterexample: {}.", shorten(&witness.message, 400)));
        figure
            .notes
            .extend(from(exhibit.fixed_from.filter(|&it| it > 0), "the environment is fixed"));
        figure.notes.extend(
            exhibit
                .notes
                .iter()
                .cloned()
                .chain(from(exhibit.cycle_from, "the run repeats for ever")),
        );
        Ok(figure.to_svg(&shorten(argument, 72)))
    }
}
