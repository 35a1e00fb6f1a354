//! The groups of flags that several commands take.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, ColorChoice, FromArgMatches, ValueEnum};
use semcheck_diagnostics::{Limit, Limits, Source};
use semcheck_events::Scenario;
use semcheck_harness::{
    Dialect, Engine, Language, Options, Place, Problem, SensorSetting, Subject, shell_word,
};
use semcheck_types::System;
use semcheck_values::Repairs;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Global {
    /// Text for people, or JSON for scripts
    #[arg(long, global = true, value_enum, default_value = "text")]
    pub format: Format,
    /// When to use colour; `auto` respects NO_COLOR
    #[arg(long, global = true, value_enum, default_value = "auto", value_name = "WHEN")]
    pub color: ColorChoice,
    #[command(flatten)]
    pub limits: LimitFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// One flag for each [`Limit`].
pub struct LimitFlags(pub Limits);

impl Args for LimitFlags {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(Limit::ALL.map(|limit| {
            let help =
                format!("The most {} [default: {}]", limit.counts(), Limits::default().get(limit));
            let flag = Arg::new(limit.flag())
                .long(limit.flag())
                .value_name("N")
                .value_parser(clap::value_parser!(u64));
            flag.help(help).help_heading("Limits").hide_short_help(true).global(true)
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LimitFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = LimitFlags(Limits::default());
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for limit in Limit::ALL {
            self.0 = matches.get_one(limit.flag()).map_or(self.0, |&most| self.0.with(limit, most));
        }
        Ok(())
    }
}

/// Parses one of `all` by its name, and lists the names in `--help`.
fn one_of<T, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.map(name))
        .try_map(move |given| all.into_iter().find(|&it| name(it) == given).ok_or("unknown name"))
}

pub fn engine() -> impl TypedValueParser<Value = Engine> {
    one_of(Engine::ALL, Engine::name)
}

pub fn language() -> impl TypedValueParser<Value = Language> {
    one_of(Language::ALL, Language::extension)
}

pub fn system() -> impl TypedValueParser<Value = System> {
    PossibleValuesParser::new(["hm", "safe", "mono"])
        .try_map(|name| name.parse().map_err(|_| "unknown system"))
}

/// A program on the command line, in place of a file.
#[derive(Args)]
pub struct Inline {
    /// The program itself, in place of a file
    #[arg(short = 'e', long = "expr", value_name = "PROGRAM", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// The program's language [default: by the file's extension, or hfc]
    #[arg(long, value_parser = language())]
    pub language: Option<Language>,
}

/// A program that has been read but not checked.
pub struct Input {
    pub language: Language,
    pub source: Source,
    /// How a command that we print would name it.
    pub argument: String,
}

impl Inline {
    /// The program at `path`, or else the one on the command line.
    pub fn read(&self, path: Option<&Path>, limits: &Limits) -> Result<Input, Problem> {
        let (language, source, mut argument) = match (path, &self.text) {
            (Some(path), None) => {
                let (language, source) = Language::read(path, limits)?;
                let safe_start = if source.name.starts_with('-') { "./" } else { "" };
                let argument = format!("{safe_start}{}", shell_word(&source.name));
                (language, source, argument)
            }
            (None, Some(text)) => (
                Language::Hfc,
                Source::new("<command line>", text),
                format!("-e {}", shell_word(text)),
            ),
            _ => return Err(Problem::usage("give either a file or `-e PROGRAM`")),
        };
        argument
            .extend(self.language.map(|language| format!(" --language {}", language.extension())));
        Ok(Input { language: self.language.unwrap_or(language), source, argument })
    }
}

/// `FILE` or `-e PROGRAM`.
#[derive(Args)]
pub struct OneProgram {
    /// A .hfc, .fc or .proto file
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub inline: Inline,
}

impl OneProgram {
    pub fn read(&self, limits: &Limits) -> Result<Input, Problem> {
        self.inline.read(self.file.as_deref(), limits)
    }
}

/// Where a program runs.
#[derive(Args)]
pub struct Where {
    /// A scenario file (.ron or .json), or line:N, complete:N, grid:WxH or random:N
    #[arg(long, value_name = "WHERE")]
    pub on: Option<String>,
    /// How many times each device of a stock network fires [default: 5]
    #[arg(long, value_name = "N")]
    pub rounds: Option<u64>,
    /// A reading for every device: a value, or an expression over uid(). May be repeated
    #[arg(long = "sensor", value_name = "NAME=VALUE")]
    pub sensors: Vec<SensorSetting>,
}

impl Where {
    const DEFAULT_NETWORK: &str = "line:3";

    pub fn place(&self) -> Place {
        let on = self.on.clone().unwrap_or(Self::DEFAULT_NETWORK.into());
        Place { on, rounds: self.rounds, fire: None, sensors: self.sensors.clone() }
    }

    /// With no `--on`: the first scenario that the program's directives name, or else `line:3`.
    pub fn open(
        &self,
        language: Language,
        subject: &dyn Subject,
        options: &Options,
    ) -> Result<Scenario, Problem> {
        let source = subject.source();
        let own = self
            .on
            .is_none()
            .then(|| semcheck_harness::Directives::parse(source, language).ok())
            .flatten();
        let Some(own) = own.and_then(|directives| directives.scenarios.into_iter().next()) else {
            return self.place().open(Path::new(""), subject, options);
        };
        let mut place = own.place;
        if self.rounds.is_some() {
            (place.rounds, place.fire) = (self.rounds, None);
        }
        place.sensors.extend(self.sensors.iter().cloned());
        place.open(Path::new(&source.name).parent().unwrap_or(Path::new("")), subject, options)
    }
}

/// Which rules the engines follow, and the seed.
#[derive(Args)]
pub struct Semantics {
    /// The seed of everything that is drawn by chance
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Follow the 2019 paper without the repairs of errata 1 and 3
    #[arg(long)]
    pub as_published: bool,
    /// Follow the paper without the repair of this erratum alone
    #[arg(long, value_name = "ERRATUM", value_parser = ["1", "3"])]
    pub undo_repair: Vec<String>,
    /// For Proto: with `mit`, a rep also updates in its first round
    #[arg(long, value_parser = ["documents", "mit"])]
    pub dialect: Option<String>,
}

impl Semantics {
    pub fn options(&self, limits: &Limits) -> Options {
        let keeps = |erratum: &str| {
            !self.as_published && !self.undo_repair.iter().any(|undone| undone == erratum)
        };
        Options {
            limits: *limits,
            repairs: Repairs { closures: keeps("1"), builtin_alignment: keeps("3") },
            dialect: if self.dialect.as_deref() == Some("mit") {
                Dialect::Mit
            } else {
                Dialect::Documents
            },
            seed: self.seed,
        }
    }
}

/// The size of a generated program.
pub fn program_size() -> impl TypedValueParser<Value = usize> {
    clap::value_parser!(u16).range(1..=10_000).map(usize::from)
}
