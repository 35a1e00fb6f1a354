//! `--as`: a language's stand-in, with some departures from its rules switched on together.

use semcheck_diagnostics::Diagnostic;

use crate::conformance::{Conformance, PlantedFault, find_fault};
use crate::{Problem, Program, Run};

/// A planted fault, or a further way in which some library departs from the rules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Departure {
    pub fault: PlantedFault,
    /// A small program that shows it.
    pub witness: &'static str,
    /// The names of those without which it has no meaning.
    pub needs: Vec<&'static str>,
    /// Whether it changes no value, and only raises a [`Doubt`] where it would matter.
    pub is_left_out: bool,
}

/// A library's profile.
#[derive(Clone, Debug)]
pub struct Library {
    pub name: &'static str,
    pub release: &'static str,
    /// Whether the profile was tested against that release, and not only read from its sources.
    pub is_confirmed: bool,
    /// The constructs and built-ins that it has no way to say, by their names in `--without`.
    pub lacks: &'static [&'static str],
    pub departures: Vec<&'static str>,
}

/// A run of the stand-in.
pub struct Prediction {
    pub run: Run,
    pub doubt: Option<Doubt>,
}

/// The first event, in the order of evaluation, whose value may turn on a departure that is left out.
#[derive(Clone, Copy, Debug)]
pub struct Doubt {
    pub event: usize,
    pub departure: &'static str,
}

impl Doubt {
    pub fn reason(&self) -> String {
        format!("the values may turn on `{}`, which is not modelled", self.departure)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Variant {
    /// As the user named it, which is safe to put in a command.
    pub name: String,
    /// With all that they need.
    pub departures: Vec<Departure>,
    /// Those among the names.
    pub libraries: Vec<Library>,
}

impl Variant {
    /// The one departure whose effect on numbers is not worth a report when it is not asked for alone.
    pub const FLOATS: &str = "numbers-are-floats";
    /// How far apart two numbers may be and still count as one, in a variant with floats.
    pub const TOLERANCE: f64 = 1e-9;

    /// Each of the `names` is a departure's or a library's.
    pub fn named(language: &dyn Conformance, names: &[String]) -> Result<Variant, Problem> {
        let (all, libraries) = (language.departures(), language.libraries());
        if all.is_empty() {
            return Err(Problem::usage("`--as` is not for programs of this language"));
        }
        let (mut wanted, mut profiles) = (Vec::new(), Vec::new());
        for name in names {
            match libraries.iter().find(|library| library.name.eq_ignore_ascii_case(name)) {
                Some(library) => {
                    wanted.extend(&library.departures);
                    profiles.push(library.clone());
                }
                None => wanted.push(find_departure(&all, &libraries, name)?),
            }
        }
        let named = all.iter().filter(|it| wanted.contains(&it.fault.name));
        let needed: Vec<_> = named.flat_map(|it| it.needs.clone()).collect();
        let is_on =
            |it: &Departure| wanted.iter().chain(&needed).any(|name| *name == it.fault.name);
        let departures = all.into_iter().filter(is_on).collect();
        Ok(Variant { name: names.join(","), departures, libraries: profiles })
    }

    /// Of what no run of a library has tested: its whole profile, or what it says of the `program`.
    pub fn warnings(&self, program: Option<&dyn Program>) -> Vec<Problem> {
        let warning = |Library { release, is_confirmed, lacks, .. }: &Library| {
            let message = if *is_confirmed {
                let lacked = lacks.iter().find(|it| program.is_some_and(|own| own.uses(it)))?;
                format!(
                    "this program uses `{lacked}`, which {release} lacks, so its profile is a guess here"
                )
            } else {
                format!(
                    "the profile of {release} is unconfirmed: no adapter has tested it against the library"
                )
            };
            Some(Problem::in_call(Diagnostic::warning("unconfirmed-profile", message)))
        };
        self.libraries.iter().filter_map(warning).collect()
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.departures.iter().map(|it| it.fault.name).collect()
    }

    pub fn names_without(&self, name: &str) -> Vec<&'static str> {
        self.names().into_iter().filter(|it| *it != name).collect()
    }

    pub fn has_floats(&self) -> bool {
        self.names().contains(&Variant::FLOATS)
    }
}

fn find_departure(
    all: &[Departure],
    libraries: &[Library],
    name: &str,
) -> Result<&'static str, Problem> {
    let faults: Vec<_> = all.iter().map(|it| it.fault).collect();
    match find_fault(&faults, name) {
        Ok(fault) if fault.is_in_typing => Err(Problem::usage(format!(
            "`{name}` changes which programs are accepted, and not how they run"
        ))),
        Ok(fault) => Ok(fault.name),
        Err(_) => {
            let names = libraries.iter().map(|it| it.name).chain(faults.iter().map(|it| it.name));
            let hint = match semcheck_diagnostics::nearest(name, names) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!(
                    "this language has {}, and `semcheck variants --language L` lists all",
                    Vec::from_iter(libraries.iter().map(|it| it.name)).join(", ")
                ),
            };
            Err(Problem::usage(format!("there is no library or departure `{name}`; {hint}")))
        }
    }
}
