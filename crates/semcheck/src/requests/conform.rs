//! The cases of `conform` and `export`, where the user brings the programs.

use std::path::{Path, PathBuf};

use semcheck_conform::{OwnProgram, OwnSuite};
use semcheck_diagnostics::{Cause, Diagnostic, Limits};
use semcheck_harness::adequacy::with_made_up_readings;
use semcheck_harness::conformance::{Fragment, Suite};
use semcheck_harness::{Directives, Language, Options, OwnScenario, Problem, ignored};
use semcheck_number::Numbers;

use super::{Entry, Input, Where, entries};
use crate::languages::LANGUAGES;

pub struct Request<'a> {
    pub language: &'static dyn Language,
    pub fragment: &'a Fragment,
    pub seed: u64,
    /// None for the language's own suite.
    pub paths: &'a [PathBuf],
    /// With an `on`, the only scenario.
    pub place: Where,
    pub limits: Limits,
}

pub struct Cases {
    pub suite: Box<dyn Suite>,
    /// Of programs that cannot be sent, and input that has no effect.
    pub warnings: Vec<Problem>,
    /// One for each file that is at fault, which does not stop the others.
    pub errors: Vec<Problem>,
}

/// The first of the languages that the `paths` have a program in.
pub fn language_of(paths: &[PathBuf]) -> &'static dyn Language {
    let found = Vec::from_iter(entries(paths, None).iter().map(|it| it.language().extension));
    let is_found =
        |it: &&dyn Language| it.conformance().is_ok() && found.contains(&it.about().extension);
    LANGUAGES.iter().copied().find(is_found).unwrap_or(LANGUAGES[0])
}

impl Request<'_> {
    pub fn cases(&self) -> Result<Cases, Problem> {
        let suite = self.language.conformance()?.suite(self.fragment, self.seed)?;
        let mut warnings = ignored::additions(self.fragment.with, self.language.about());
        let Where { on, rounds, sensors } = &self.place;
        if on.is_none() && (rounds.is_some() || !sensors.is_empty()) {
            return Err(Problem::usage("`--rounds` and `--sensor` go with `--on`"));
        } else if self.paths.is_empty() {
            return match on {
                Some(_) => Err(Problem::usage("`--on` is for your own programs: name a PATH")),
                None => Ok(Cases { suite, warnings, errors: Vec::new() }),
            };
        }
        let (mut programs, mut errors) = (Vec::new(), Vec::new());
        let entries = entries(self.paths, None);
        let is_other = |it: &&Entry| it.language().extension != self.language.about().extension;
        let others = entries.iter().filter(is_other).count();
        for entry in entries {
            let is_named = self.paths.iter().any(|path| path == Path::new(&entry.name));
            match entry
                .read(&self.limits)
                .and_then(|input| self.program(input, is_named, &mut warnings))
            {
                Ok(program) => programs.extend(program),
                Err(problem) => errors.push(problem),
            }
        }
        if others > 0 {
            let extension = self.language.about().extension;
            let message = format!(
                "only .{extension} programs are sent, and not the {others} in other languages"
            );
            let warning = Diagnostic::warning("not-sent", message).help("`--language` chooses");
            warnings.push(Problem::in_call(warning));
        }
        let read =
            programs.iter().flat_map(|it: &OwnProgram| ignored::sensors_of(&*it.program)).collect();
        warnings.extend(ignored::sensors(
            sensors,
            &read,
            programs.iter().find_map(|it| it.scenarios.first()),
        ));
        let suite = OwnSuite::new(suite, programs, self.seed, on.is_none(), self.limits);
        let mut skipped =
            suite.skipped.iter().map(|(name, why)| format!("{name} is not sent: {why}"));
        if suite.graded().is_empty() {
            let message =
                format!("there is no .{} program to send", self.language.about().extension);
            let error =
                skipped.by_ref().fold(Diagnostic::error("no-programs", message), Diagnostic::note);
            return Err(errors.into_iter().next().unwrap_or(Problem::in_call(error)));
        }
        warnings.extend(skipped.map(|why| Problem::in_call(Diagnostic::warning("not-sent", why))));
        Ok(Cases { warnings, errors, suite: Box::new(suite) })
    }

    /// A folder may also hold programs in other languages, and ones that say that they are refused.
    fn program(
        &self,
        input: Input,
        is_named: bool,
        warnings: &mut Vec<Problem>,
    ) -> Result<Option<OwnProgram>, Problem> {
        let (wanted, about) = (self.language.about().extension, input.language.about());
        if about.extension != wanted {
            let message =
                format!("{} is no .{wanted} program; see `--language`", input.source.name);
            return if is_named { Err(Problem::usage(message)) } else { Ok(None) };
        }
        let directives = Directives::parse(&input.source, about)
            .map_err(|error| Problem::in_program(error, &input.source))?;
        warnings.extend(
            directives.ignored.iter().map(|it| Problem::in_program(it.clone(), &input.source)),
        );
        let options = Options { limits: self.limits, seed: self.seed, ..Options::default() };
        if directives.options(&options).numbers == Some(Numbers::Float) {
            let message = format!(
                "{} asks for `numbers: float`, but the values that are expected of it are exact",
                input.source.name
            );
            warnings.push(Problem::in_call(Diagnostic::warning("ignored-directive", message)));
        }
        let program = match input.load(None, &options) {
            Err(_) if !is_named && !directives.refusals.is_empty() => return Ok(None),
            Err(it) if !is_named && it.diagnostic.cause == Some(Cause::NoMain) => return Ok(None),
            loaded => loaded?.program,
        };
        let scenarios = if self.place.on.is_some() {
            let schedule = directives.options(&options).schedule;
            let (place, options) = (self.place.place(), Options { schedule, ..options });
            let scenario = place.open(Path::new(""), &*program, &options)?;
            warnings.extend(ignored::in_scenario(&place, &scenario, &*program, &options));
            let is_stock = scenario.is_stock;
            vec![if is_stock {
                with_made_up_readings(&scenario, &*program, self.seed)
            } else {
                scenario
            }]
        } else {
            let folder = Path::new(&program.source().name).parent().unwrap_or(Path::new(""));
            let open = |own: &OwnScenario| {
                let options = Options { schedule: own.schedule, ..options };
                let scenario = own.place.open(folder, &*program, &options)?;
                warnings.extend(ignored::in_own_scenario(own, &scenario, &*program, &options));
                Ok(scenario)
            };
            directives.scenarios.iter().map(open).collect::<Result<_, Problem>>()?
        };
        Ok(Some(OwnProgram { program, scenarios }))
    }
}
