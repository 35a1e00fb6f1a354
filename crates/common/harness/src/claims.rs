//! What `semcheck check` is asked, by flags or by directives.

use std::str::FromStr;

use semcheck_inputs::Name;
use semcheck_number::Num;

use crate::directives::{split, whole};
use crate::observed::Origin;
use crate::{Formula, Purpose, shell_word};

pub const ALWAYS: &str = "always";
pub const EVENTUALLY: &str = "eventually";
pub const SETTLES: &str = "settles";

pub(crate) const KINDS: [&str; 3] = [ALWAYS, EVENTUALLY, SETTLES];

pub const MOST_DEVICES: usize = 64;
pub const MOST_PATIENCE: usize = 100_000;

pub(crate) const DIRECTIVES: [&str; 11] = [
    ALWAYS,
    EVENTUALLY,
    SETTLES,
    "assume",
    "from",
    "exhaustive",
    "devices",
    "patience",
    "tolerance",
    "readings",
    "replay",
];

/// Those that need no colon.
pub(crate) const SWITCHES: [&str; 2] = [SETTLES, "exhaustive"];

#[derive(Clone, Debug, Default)]
pub struct Claims {
    pub always: Vec<Formula>,
    pub eventually: Vec<Formula>,
    pub settles: bool,
    pub assumptions: Vec<Formula>,
}

/// How to search. What is left out has a default that depends on the search.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub from: Option<Start>,
    pub exhaustive: bool,
    pub devices: Option<usize>,
    pub patience: Option<usize>,
    pub tolerance: Option<Tolerance>,
    pub readings: Vec<ReadingSet>,
    /// One case to try in place of any other, as JSON.
    pub replay: Option<String>,
}

/// What comes before the final environment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Start {
    Cold,
    #[default]
    History,
    Anywhere,
}

/// How far apart two numbers may be, and still count as the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance(pub f64);

/// `NAME=VALUE, VALUE, ...`: the only readings that a sensor is given.
#[derive(Clone, Debug)]
pub struct ReadingSet {
    pub name: Name,
    pub texts: Vec<String>,
}

impl Claims {
    pub fn is_empty(&self) -> bool {
        self.always.is_empty() && self.eventually.is_empty() && !self.settles
    }

    pub fn and(mut self, more: Claims) -> Claims {
        self.always.extend(more.always);
        self.eventually.extend(more.eventually);
        self.assumptions.extend(more.assumptions);
        Claims { settles: self.settles || more.settles, ..self }
    }

    /// Each formula's text, after the name of its flag.
    fn stated(&self) -> impl Iterator<Item = (&str, &str)> {
        let formulas =
            [(ALWAYS, &self.always), (EVENTUALLY, &self.eventually), ("assume", &self.assumptions)];
        formulas.into_iter().flat_map(|(name, all)| all.iter().map(move |it| (name, &*it.text)))
    }

    /// The assumptions, the `always` claims and the `eventually` claims.
    pub fn formulas(&self) -> Vec<Formula> {
        [&self.assumptions[..], &self.always, &self.eventually].concat()
    }

    /// The assumptions, with the claims of the kinds that are `wanted`.
    pub fn of_kinds(&self, wanted: impl Fn(&str) -> bool) -> Claims {
        let kept = |kind, all: &[Formula]| if wanted(kind) { all.into() } else { Vec::new() };
        Claims {
            always: kept(ALWAYS, &self.always),
            eventually: kept(EVENTUALLY, &self.eventually),
            settles: self.settles && wanted(SETTLES),
            assumptions: self.assumptions.clone(),
        }
    }

    /// The directives that state them, without their marks.
    pub fn directives(&self) -> Vec<String> {
        let stated = self.stated().map(|(name, text)| format!("{name}: {text}"));
        stated.chain(self.settles.then(|| SETTLES.into())).collect()
    }

    /// The flags that state them, each after a space.
    pub fn flags(&self) -> String {
        let stated = self.stated().map(|(name, text)| format!(" --{name} {}", shell_word(text)));
        stated.chain(self.settles.then(|| format!(" --{SETTLES}"))).collect()
    }
}

impl Scope {
    /// Whether the directive with this `head` has been given.
    pub(crate) fn has(&self, head: &[&str]) -> bool {
        match head {
            ["from"] => self.from.is_some(),
            ["devices"] => self.devices.is_some(),
            ["patience"] => self.patience.is_some(),
            ["tolerance"] => self.tolerance.is_some(),
            ["replay"] => self.replay.is_some(),
            _ => false,
        }
    }

    /// With what `under` says where this says nothing.
    pub fn over(self, under: Scope) -> Scope {
        let is_kept = |set: &ReadingSet| self.readings.iter().all(|own| own.name != set.name);
        let kept: Vec<_> = under.readings.into_iter().filter(is_kept).collect();
        Scope {
            from: self.from.or(under.from),
            exhaustive: self.exhaustive || under.exhaustive,
            devices: self.devices.or(under.devices),
            patience: self.patience.or(under.patience),
            tolerance: self.tolerance.or(under.tolerance),
            readings: [self.readings, kept].concat(),
            replay: self.replay.or(under.replay),
        }
    }
}

/// Obeys one of the [`DIRECTIVES`], which stands at `origin`.
pub(crate) fn add(
    (claims, scope): (&mut Claims, &mut Scope),
    head: &[&str],
    value: &str,
    origin: Origin,
) -> Result<(), String> {
    let formula = |purpose| Formula { purpose, text: value.into(), origin };
    let is_on = || match value {
        "" | "yes" | "true" | "True" => Ok(true),
        _ => Err(format!("`{}` stands alone, or with `: yes`", head[0])),
    };
    let up_to = |most: usize| {
        let number = Some(whole(value)?).filter(|number| (1..=most).contains(number));
        number.map(Some).ok_or(format!("expected a number from 1 to {most}"))
    };
    match head {
        [ALWAYS] => claims.always.push(formula(Purpose::Claim)),
        [EVENTUALLY] => claims.eventually.push(formula(Purpose::Claim)),
        [SETTLES] => claims.settles = is_on()?,
        ["assume"] => claims.assumptions.push(formula(Purpose::Assumption)),
        ["from"] => scope.from = Some(value.parse()?),
        ["exhaustive"] => scope.exhaustive = is_on()?,
        ["devices"] => scope.devices = up_to(MOST_DEVICES)?,
        ["patience"] => scope.patience = up_to(MOST_PATIENCE)?,
        ["tolerance"] => scope.tolerance = Some(value.parse()?),
        ["readings", name] => scope.readings.push(format!("{name}={value}").parse()?),
        ["replay"] => scope.replay = Some(value.into()),
        _ => {
            return Err(format!(
                "`{}: {value}` is not how this directive is written",
                head.join(" ")
            ));
        }
    }
    Ok(())
}

impl Start {
    pub const ALL: [Start; 3] = [Start::Cold, Start::History, Start::Anywhere];

    pub fn name(self) -> &'static str {
        match self {
            Start::Cold => "cold",
            Start::History => "history",
            Start::Anywhere => "anywhere",
        }
    }
}

impl FromStr for Start {
    type Err = String;

    fn from_str(name: &str) -> Result<Start, String> {
        let found = Start::ALL.into_iter().find(|start| start.name() == name);
        found.ok_or_else(|| "expected `cold`, `history` or `anywhere`".into())
    }
}

impl FromStr for Tolerance {
    type Err = String;

    fn from_str(text: &str) -> Result<Tolerance, String> {
        let number = text.parse().ok().or_else(|| Num::parse(text).map(|it| it.to_f64()));
        let number = number.filter(|number| (0.0..f64::INFINITY).contains(number));
        number.map(Tolerance).ok_or_else(|| "expected a number that is not negative".into())
    }
}

impl FromStr for ReadingSet {
    type Err = String;

    fn from_str(setting: &str) -> Result<ReadingSet, String> {
        let shape = "expected NAME=VALUE,VALUE,..., such as 'sns-num=0,5,7'";
        let (name, values) = setting.split_once('=').ok_or(shape)?;
        let texts: Vec<String> = split(values, ',').map(String::from).collect();
        if texts.is_empty() {
            return Err(shape.into());
        }
        Ok(ReadingSet { name: name.trim().trim_end_matches("()").into(), texts })
    }
}
