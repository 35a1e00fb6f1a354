//! What a corpus file says about itself, in comments such as `//@ type: num`.

mod scan;

use std::sync::Arc;

use semcheck_diagnostics::{Diagnostic, Source, Span, nearest};
use semcheck_events::Schedule;
use semcheck_inputs::DeviceId;
use semcheck_number::Numbers;

use crate::claims::{self, Claims, Scope};
use crate::observed::Origin;
use crate::{About, Engine, Options, Place, SensorSetting, list, property};
use scan::{Form, Marked, marked_comments};

const NAMES: &[&str] = &[
    "rules",
    "type",
    "refused",
    "warns",
    "violates",
    "property",
    "stabilises",
    "network",
    "rounds",
    "fire",
    "sensor",
    "dialect",
    "numbers",
    "schedule",
    "engine",
    "values",
    "expect",
    "stops",
];

/// Those that take words before the colon, as in `type f: num`.
const QUALIFIED: &[&str] = &["type", "refused", "sensor", "readings"];

const FIRE_AND_ROUNDS: &str = "a scenario with `fire` takes no notice of `rounds`";

/// Something that a file expects, and where it says so.
#[derive(Clone, Debug)]
pub struct Expected<T> {
    pub what: T,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Directives {
    /// One copy for all the claims, whose errors point into it.
    pub source: Option<Arc<Source>>,
    pub rules: Vec<Expected<String>>,
    /// The name of a def, or nothing for the main expression, with its type.
    pub types: Vec<Expected<(Option<String>, String)>>,
    /// A type system, if the language has several, with the code of the error that it gives.
    pub refusals: Vec<Expected<(Option<&'static str>, String)>>,
    pub warnings: Vec<Expected<String>>,
    /// Properties to which this program is a known counterexample.
    pub violates: Vec<Expected<&'static str>>,
    /// Properties of `semcheck fuzz` to test on the file's own scenarios.
    pub properties: Vec<Expected<String>>,
    /// `yes`, `no` or `inconclusive`.
    pub stabilises: Option<String>,
    /// These three are of the whole file, when they come before any scenario.
    pub dialect: Option<&'static str>,
    pub numbers: Option<Numbers>,
    pub schedule: Option<Schedule>,
    /// What `semcheck check` is to check, and how.
    pub claims: Claims,
    pub scope: Scope,
    /// The kinds of claim that are known to fail.
    pub refuted: Vec<Expected<&'static str>>,
    pub scenarios: Vec<OwnScenario>,
    /// A warning for each comment that looks like a directive and has no effect.
    pub ignored: Vec<Diagnostic>,
}

#[derive(Clone, Debug, Default)]
pub struct OwnScenario {
    pub place: Place,
    pub span: Span,
    pub dialect: Option<&'static str>,
    /// These two start as the whole file's.
    pub numbers: Option<Numbers>,
    pub schedule: Option<Schedule>,
    /// The only engine that the expectations are about.
    pub engine: Option<Engine>,
    /// For each event; nothing stands for any value.
    pub values: Option<Expected<Vec<Option<String>>>>,
    pub last: Vec<Expected<(DeviceId, String)>>,
    /// The code and the event.
    pub stops: Option<Expected<(String, usize)>>,
}

impl Directives {
    pub fn parse(source: &Source, language: &About) -> Result<Directives, Diagnostic> {
        let mut directives = Directives::default();
        for comment in marked_comments(&source.text, language) {
            if is_obeyed(&comment) {
                directives
                    .add(&comment.text, comment.span, source, language)
                    .map_err(|why| Diagnostic::error("bad-directive", why).at(comment.span, ""))?;
            } else if let Some(name) = resembled(&comment.text) {
                let help = format!(
                    "if it is meant as one, write `{} {name}: ...`",
                    language.directive_mark()
                );
                directives
                    .ignored
                    .push(ignored("this comment is not a directive", comment.span).help(help));
            }
        }
        Ok(directives)
    }

    /// For a command that runs the program once: the `flags`, and where they are silent, what the
    /// file or its first scenario says.
    pub fn options(&self, flags: &Options) -> Options {
        let Some(first) = self.scenarios.first() else { return self.options_of_file(flags) };
        self.options_of_file(&Options {
            dialect: flags.dialect.or(first.dialect),
            numbers: flags.numbers.or(first.numbers),
            schedule: flags.schedule.or(first.schedule),
            ..*flags
        })
    }

    /// For a search, which makes its own scenarios. A dialect decides what the text means, so that
    /// of the first scenario counts too.
    pub fn options_of_search(&self, flags: &Options) -> Options {
        Options { dialect: self.options(flags).dialect, ..self.options_of_file(flags) }
    }

    /// Whether it says anything that only a run of its own scenarios can bear out.
    pub fn expects_of_scenarios(&self) -> bool {
        self.scenarios.iter().any(|own| own.first_expectation().is_some())
            || !(self.violates.is_empty() && self.rules.is_empty() && self.properties.is_empty())
    }

    /// Whether it says anything that only a search can bear out.
    pub fn expects_of_searches(&self) -> bool {
        !self.claims.is_empty() || !self.refuted.is_empty() || self.stabilises.is_some()
    }

    /// The `flags`, and where they are silent, what the file says before any scenario.
    pub fn options_of_file(&self, flags: &Options) -> Options {
        Options {
            dialect: flags.dialect.or(self.dialect),
            numbers: flags.numbers.or(self.numbers),
            schedule: flags.schedule.or(self.schedule),
            ..*flags
        }
    }

    /// The text of a program without its directives.
    pub fn removed_from(text: &str, language: &About) -> String {
        let (mut kept, mut from) = (String::new(), 0);
        for Marked { span, .. } in marked_comments(text, language).into_iter().filter(is_obeyed) {
            kept += &text[from..span.start as usize];
            // Code may lie between a directive and a line that continues it.
            let lines = text[span.range()].lines().skip(1).map(str::trim);
            kept.extend(
                lines.filter(|it| !it.starts_with(language.comment)).flat_map(|it| ["\n", it]),
            );
            let is_whole_line = (kept.is_empty() || kept.ends_with('\n'))
                && text[span.end as usize..].starts_with('\n');
            from = span.end as usize + usize::from(is_whole_line);
        }
        kept + &text[from..]
    }

    fn add(
        &mut self,
        line: &str,
        span: Span,
        source: &Source,
        language: &About,
    ) -> Result<(), String> {
        let switch = claims::SWITCHES.contains(&line).then_some((line, ""));
        let (head, value) = line.split_once(':').or(switch).ok_or("expected `name: value`")?;
        let (head, value): (Vec<&str>, _) = (head.split_whitespace().collect(), value.trim());
        let words = || value.split([' ', ',']).filter(|word| !word.is_empty()).map(String::from);
        match head.as_slice() {
            ["rules"] => self.rules.extend(words().map(|what| Expected { what, span })),
            ["type"] => self.types.push(Expected { what: (None, value.into()), span }),
            ["type", def] => {
                self.types.push(Expected { what: (Some(def.to_string()), value.into()), span })
            }
            ["refused", ..] if language.systems.all.is_empty() => {
                self.refusals.push(Expected { what: (None, value.into()), span })
            }
            ["refused", systems @ ..] => {
                for name in if systems.is_empty() { language.systems.for_running } else { systems }
                {
                    let system = one_of("type system", language.systems.all.iter().copied(), name)?;
                    self.refusals.push(Expected { what: (Some(system), value.into()), span });
                }
            }
            ["warns"] => self.warnings.extend(words().map(|what| Expected { what, span })),
            ["property"] => self.properties.extend(words().map(|what| Expected { what, span })),
            [name, ..] if claims::DIRECTIVES.contains(name) => {
                let source = self.source.get_or_insert_with(|| Arc::new(source.clone()));
                let origin = Origin::Directive(source.clone(), span);
                if self.scope.has(&head) {
                    self.ignored.push(ignored(format!("this replaces an earlier `{name}`"), span));
                }
                claims::add((&mut self.claims, &mut self.scope), &head, value, origin)?
            }
            ["violates"] if let Some(what) = claims::KINDS.into_iter().find(|it| *it == value) => {
                self.refuted.push(Expected { what, span })
            }
            ["violates"] => {
                let known = [property::DOMAIN_ALIGNMENT, property::TYPE_PRESERVATION]
                    .into_iter()
                    .find(|name| *name == value);
                self.violates.push(Expected {
                    what: known.ok_or(
                        "expected `domain-alignment`, `type-preservation` or a kind of claim",
                    )?,
                    span,
                });
            }
            ["stabilises"] if ["yes", "no", "inconclusive"].contains(&value) => {
                self.stabilises = Some(value.into())
            }
            ["stabilises"] => return Err("expected `yes`, `no` or `inconclusive`".into()),
            ["dialect"] if self.scenarios.is_empty() && language.dialects.is_empty() => {
                return Err(no_dialects(language));
            }
            ["dialect"] if self.scenarios.is_empty() => {
                self.dialect = Some(one_of("dialect", language.dialects.iter().copied(), value)?)
            }
            ["numbers"] if self.scenarios.is_empty() => self.numbers = Some(numbers(value)?),
            ["schedule"] if self.scenarios.is_empty() => self.schedule = Some(schedule(value)?),
            ["network"] => {
                let place = Place { on: network(value), ..Place::default() };
                let (numbers, schedule) = (self.numbers, self.schedule);
                self.scenarios.push(OwnScenario {
                    place,
                    span,
                    numbers,
                    schedule,
                    ..OwnScenario::default()
                });
            }
            [name, ..] if NAMES.contains(name) => {
                let scenario = self
                    .scenarios
                    .last_mut()
                    .ok_or(format!("`{name}` must come after a `network`"))?;
                let remark = scenario.what_is_lost_by(name, language);
                scenario.add(&head, value, span, language)?;
                self.ignored.extend(remark.map(|remark| ignored(remark, span)));
            }
            _ => {
                let name = head.join(" ");
                let hint = nearest(&name, names()).map_or(
                    format!("the directives are {}", Vec::from_iter(names()).join(", ")),
                    |near| format!("did you mean `{near}`?"),
                );
                return Err(format!("unknown directive `{name}`; {hint}"));
            }
        }
        Ok(())
    }
}

impl OwnScenario {
    pub(crate) fn first_expectation(&self) -> Option<Span> {
        let (values, stops) =
            (self.values.as_ref().map(|it| it.span), self.stops.as_ref().map(|it| it.span));
        values.or(stops).or(self.last.first().map(|it| it.span))
    }

    /// What would have no effect, if the directive `name` were added.
    fn what_is_lost_by(&self, name: &str, language: &About) -> Option<String> {
        let is_repeated = match name {
            "dialect" if language.dialects.is_empty() => return Some(no_dialects(language)),
            "rounds" if self.place.fire.is_some() => return Some(FIRE_AND_ROUNDS.into()),
            "fire" if self.place.rounds.is_some() => return Some(FIRE_AND_ROUNDS.into()),
            "rounds" => self.place.rounds.is_some(),
            "fire" => self.place.fire.is_some(),
            "dialect" => self.dialect.is_some(),
            "engine" => self.engine.is_some(),
            "stops" => self.stops.is_some(),
            _ => false,
        };
        is_repeated.then(|| format!("this replaces the scenario's earlier `{name}`"))
    }

    fn add(
        &mut self,
        head: &[&str],
        value: &str,
        span: Span,
        language: &About,
    ) -> Result<(), String> {
        match head {
            ["rounds"] => self.place.rounds = Some(whole(value)?),
            ["fire"] => {
                self.place.fire =
                    Some(value.split_whitespace().map(whole).collect::<Result<_, _>>()?)
            }
            ["sensor", name] => {
                self.place.sensors.push(SensorSetting { name: (*name).into(), text: value.into() })
            }
            ["dialect"] if language.dialects.is_empty() => {}
            ["dialect"] => {
                self.dialect = Some(one_of("dialect", language.dialects.iter().copied(), value)?)
            }
            ["numbers"] => self.numbers = Some(numbers(value)?),
            ["schedule"] => self.schedule = Some(schedule(value)?),
            ["engine"] => {
                self.engine =
                    Some(Engine(one_of("engine", language.engines.iter().map(|it| it.0), value)?))
            }
            ["values"] => {
                let values =
                    &mut self.values.get_or_insert(Expected { what: Vec::new(), span }).what;
                values.extend(split(value, ';').map(|value| (value != "_").then(|| value.into())));
            }
            ["expect"] => {
                let shape = "expected `{device: value, ...}`";
                for entry in split(
                    value.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).ok_or(shape)?,
                    ',',
                ) {
                    let (device, value) = entry.split_once(':').ok_or(shape)?;
                    self.last.push(Expected { what: (whole(device)?, value.trim().into()), span });
                }
            }
            ["stops"] => {
                let (code, event) = value.split_once(" at ").ok_or("expected `CODE at EVENT`")?;
                self.stops = Some(Expected { what: (code.trim().into(), whole(event)?), span });
            }
            _ => {
                return Err(format!(
                    "`{}: {value}` is not how this directive is written",
                    head.join(" ")
                ));
            }
        }
        Ok(())
    }
}

fn one_of(
    what: &str,
    names: impl Iterator<Item = &'static str> + Clone,
    name: &str,
) -> Result<&'static str, String> {
    let found = names.clone().find(|known| *known == name);
    found.ok_or_else(|| {
        format!("there is no {what} `{name}`; the language has {}", list(what, names))
    })
}

fn numbers(name: &str) -> Result<Numbers, &'static str> {
    Numbers::named(name).ok_or("expected `exact` or `float`")
}

fn schedule(name: &str) -> Result<Schedule, &'static str> {
    Schedule::ALL
        .into_iter()
        .find(|it| it.name() == name)
        .ok_or("expected `in-order` or `lockstep`")
}

pub(crate) fn whole<N: std::str::FromStr>(text: &str) -> Result<N, String> {
    text.trim().parse().map_err(|_| format!("expected a whole number, found `{}`", text.trim()))
}

/// `line(2)` is another way to write `line:2`.
fn network(value: &str) -> String {
    match value.strip_suffix(')').and_then(|call| call.split_once('(')) {
        Some((kind, size)) if kind.chars().all(char::is_alphabetic) => {
            format!("{kind}:{}", size.replace(", ", "x"))
        }
        _ => value.into(),
    }
}

fn names() -> impl Iterator<Item = &'static str> {
    NAMES.iter().copied().chain(claims::DIRECTIVES)
}

fn is_obeyed(Marked { text, form, .. }: &Marked) -> bool {
    let head = text.split_once(':').map(|(head, _)| Vec::from_iter(head.split_whitespace()));
    match (form, head.as_deref()) {
        (Form::Exact, _) => true,
        (Form::Loose, Some([name])) => names().any(|it| it == *name),
        (Form::Loose, None) => claims::SWITCHES.contains(&text.as_str()),
        (Form::Loose, Some([name, ..])) => QUALIFIED.contains(name),
        _ => false,
    }
}

/// The directive that a comment names or misspells. `@author` is none.
fn resembled(text: &str) -> Option<&'static str> {
    nearest(text.split(|c: char| !c.is_alphanumeric() && c != '-').next()?, names())
}

fn no_dialects(language: &About) -> String {
    format!(".{} programs have no dialects", language.extension)
}

fn ignored(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::warning("ignored-directive", message).at(span, "")
}

/// Splits at each `separator` that is outside brackets and strings.
pub(crate) fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut depth, mut in_string) = (0, false);
    let separates = move |c: char| {
        match c {
            '"' => in_string = !in_string,
            '(' | '[' | '{' if !in_string => depth += 1,
            ')' | ']' | '}' if !in_string => depth -= 1,
            _ => {}
        }
        c == separator && depth == 0 && !in_string
    };
    text.split(separates).map(str::trim).filter(|part| !part.is_empty())
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::TypeSystems;

    const CURLY: About = About {
        extension: "c",
        comment: "//",
        block_comment: Some(["/*", "*/"]),
        quote: Some("\""),
        values: "c",
        engines: &[],
        systems: TypeSystems::NONE,
        dialects: &[],
        repairs: &[],
        additions: &[],
        delays_messages: false,
        chooses_numbers: true,
    };
    const LISP: About = About { comment: ";", block_comment: None, quote: None, ..CURLY };

    #[rstest]
    #[case(CURLY, "//@ type: a", &["a"], 0)]
    #[case(CURLY, "///@ type: a\n// @ type: b\n//\t@type f: c\n1 //@ type: d", &["a", "b", "c", "d"], 0)]
    #[case(LISP, ";;@ type: a\n;;; @type: b\n(f) ;@ type: c", &["a", "b", "c"], 0)]
    #[case(LISP, ";;@ type: a\n;;@    b\n; \"\n;@ type: c", &["a b", "c"], 0)]
    #[case(CURLY, "// @author: me\n1 //@ home\n// write //@ type: a", &[], 0)]
    #[case(CURLY, "// @author me\n//@    type: a", &["a"], 0)]
    #[case(CURLY, "/*\n//@ type: a\n*/ \"\n//@ type: b\n\" //@ type: c", &["c"], 0)]
    #[case(CURLY, "\"/*\" // /* \"\n//@ type: a\n/* \" // */\n//@ type: b", &["a", "b"], 0)]
    #[case(CURLY, "/*/\n//@ type: é", &[], 0)]
    #[case(CURLY, "// @ valeus: 1\n// @type {number}\n/*@ type: a */", &[], 3)]
    #[case(CURLY, "//@ network: line:1\n//@ rounds: 1\n//@ rounds: 2\n//@ dialect: mit", &[], 2)]
    fn comments_are_obeyed_reported_or_left_alone(
        #[case] language: About,
        #[case] text: &str,
        #[case] types: &[&str],
        #[case] warnings: usize,
    ) {
        let found = Directives::parse(&Source::new("", text), &language).unwrap();
        assert_eq!(Vec::from_iter(found.types.iter().map(|it| it.what.1.as_str())), types);
        assert_eq!(found.ignored.len(), warnings);
    }
}
