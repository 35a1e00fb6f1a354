//! The groups of flags that several commands take.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, ColorChoice, FromArgMatches, ValueEnum};
use semcheck::languages::{self, offered};
use semcheck::requests::{self, Entry, Input};
use semcheck_diagnostics::{Limit, Limits};
use semcheck_events::Schedule;
use semcheck_harness::{
    Addition, Additions, Engine, Errata, Language, Options, Problem, SensorSetting,
};
use semcheck_number::Numbers;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Global {
    /// Text for people, JSON for scripts, CSV from `run` and `measure`, or LaTeX from `rules` and
    /// `explain`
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
    Latex,
    Csv,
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

/// Parses one of the `names`, and lists them in `--help`.
pub fn one_of(names: Vec<&'static str>) -> impl TypedValueParser<Value = &'static str> {
    PossibleValuesParser::new(names.clone())
        .try_map(move |given| names.iter().copied().find(|it| *it == given).ok_or("unknown name"))
}

pub fn engine() -> impl TypedValueParser<Value = Engine> {
    one_of(offered(|it| it.engines.iter().map(|engine| engine.0))).map(Engine)
}

pub type AnyLanguage = &'static dyn Language;

pub fn language() -> impl TypedValueParser<Value = AnyLanguage> {
    one_of(offered(|it| [it.extension]))
        .try_map(|name| languages::named(name).ok_or("unknown name"))
}

/// The name of a type system or a dialect.
pub type Name = &'static str;

pub fn system() -> impl TypedValueParser<Value = Name> {
    one_of(offered(|it| it.systems.all.iter().copied()))
}

pub fn dialect() -> impl TypedValueParser<Value = Name> {
    one_of(offered(|it| it.dialects.iter().copied()))
}

/// `--language`, for a command that reads no program.
#[derive(Args)]
pub struct OfLanguage {
    /// The language of the programs
    #[arg(long, default_value = languages::LANGUAGES[0].about().extension, value_parser = language())]
    pub language: AnyLanguage,
}

/// A program on the command line, in place of a file.
#[derive(Args)]
pub struct Inline {
    /// The program itself, in place of a file
    #[arg(short = 'e', long = "expr", value_name = "PROGRAM", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// The program's language [default: by the file's extension, or hfc]
    #[arg(long, value_parser = language())]
    pub language: Option<AnyLanguage>,
}

/// `PATH...` or `-e PROGRAM`.
#[derive(Args)]
pub struct Programs {
    /// Files, or folders to search in depth for programs
    #[arg(value_name = "PATH", required_unless_present = "text", conflicts_with = "text")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    inline: Inline,
}

impl Programs {
    pub fn entries(&self) -> Vec<Entry> {
        match &self.inline.text {
            Some(text) => vec![Input::inline(text).in_language(self.inline.language).into()],
            None => requests::entries(&self.paths, self.inline.language),
        }
    }
}

/// `FILE...`, and then any number of `-e PROGRAM`.
#[derive(Args)]
pub struct SeveralPrograms {
    /// The programs; their extensions name their languages
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A program itself, in place of a file. These come after the files
    #[arg(short = 'e', long = "expr", value_name = "PROGRAM", allow_hyphen_values = true)]
    texts: Vec<String>,
    /// The programs' language [default: by each file's extension, or hfc]
    #[arg(long, value_parser = language())]
    language: Option<AnyLanguage>,
}

impl SeveralPrograms {
    pub fn read(&self, limits: &Limits) -> Result<Vec<Input>, Problem> {
        let files = self.files.iter().map(|path| Input::read(path, limits));
        let inputs = files.chain(self.texts.iter().map(|text| Ok(Input::inline(text))));
        inputs.map(|input| Ok(input?.in_language(self.language))).collect()
    }
}

/// `FILE` or `-e PROGRAM`.
#[derive(Args)]
pub struct OneProgram {
    /// The program; its extension names its language
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub inline: Inline,
}

impl OneProgram {
    pub fn read(&self, limits: &Limits) -> Result<Input, Problem> {
        let input = match &self.file {
            Some(path) => Input::read(path, limits)?,
            None => Input::inline(self.inline.text.as_deref().unwrap_or_default()),
        };
        Ok(input.in_language(self.inline.language))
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

impl From<Where> for requests::Where {
    fn from(Where { on, rounds, sensors }: Where) -> requests::Where {
        requests::Where { on, rounds, sensors }
    }
}

/// How a search runs.
#[derive(Args)]
pub struct Jobs {
    /// How many threads to use; it changes no result [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Jobs {
    pub fn count(&self) -> usize {
        self.jobs.map_or_else(
            || std::thread::available_parallelism().map_or(1, usize::from),
            usize::from,
        )
    }
}

/// Which rules the engines follow, and the seed.
#[derive(Args)]
pub struct Semantics {
    /// The seed of everything that is drawn by chance
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Follow the 2019 paper without the repairs of errata 1, 3 and 6
    #[arg(long)]
    pub as_published: bool,
    /// Follow the paper without the repair of this erratum alone
    #[arg(long, value_name = "ERRATUM", value_parser = erratum())]
    pub undo_repair: Vec<u8>,
    /// For Proto: with `mit`, follow MIT Proto: a rep also updates in its first round, and more forms are allowed
    #[arg(long, value_parser = dialect())]
    pub dialect: Option<Name>,
    /// With `float`, round each literal, reading and result to a 64-bit float [default: exact]
    #[arg(long, value_parser = named(Numbers::ALL, Numbers::name))]
    pub numbers: Option<Numbers>,
    /// With `lockstep`, a device of a stock network hears only the round before [default: in-order]
    #[arg(long, value_parser = named(Schedule::ALL, Schedule::name))]
    pub schedule: Option<Schedule>,
}

impl Semantics {
    pub fn options(&self, limits: &Limits) -> Options {
        let undone = self.undo_repair.iter().copied().fold(Errata::NONE, Errata::with);
        let as_published = if self.as_published { Errata::ALL } else { undone };
        Options {
            limits: *limits,
            as_published,
            dialect: self.dialect,
            numbers: self.numbers,
            schedule: self.schedule,
            seed: self.seed,
        }
    }
}

/// What generated programs may use beyond the first release.
#[derive(Args)]
pub struct With {
    /// Also use these additions to the language, which an older adapter may not know
    #[arg(long = "with", value_name = "ADDITION,...", value_delimiter = ',', value_parser = named(Addition::ALL, Addition::name))]
    additions: Vec<Addition>,
}

impl With {
    pub fn additions(&self) -> Additions {
        self.additions.iter().copied().collect()
    }
}

fn named<T: Copy + Send + Sync + 'static, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.map(name))
        .try_map(move |given| all.into_iter().find(|&it| name(it) == given).ok_or("unknown name"))
}

fn erratum() -> impl TypedValueParser<Value = u8> {
    PossibleValuesParser::new(offered(|it| it.repairs.iter().map(u8::to_string)))
        .try_map(|it| it.parse())
}

/// The size of a generated program.
pub fn program_size() -> impl TypedValueParser<Value = usize> {
    clap::value_parser!(u16).range(1..=10_000).map(usize::from)
}
