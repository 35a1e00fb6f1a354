//! What a corpus file says about itself, in comments such as `//@ type: num`.

use semcheck_diagnostics::{Diagnostic, Source, Span, nearest};
use semcheck_types::System;
use semcheck_values::DeviceId;

use crate::{Dialect, Engine, Language, Place, SensorSetting, property};

const NAMES: [&str; 16] = [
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
    "engine",
    "values",
    "expect",
    "stops",
];

/// Something that a file expects, and where it says so.
#[derive(Clone, Debug)]
pub struct Expected<T> {
    pub what: T,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Directives {
    pub rules: Vec<Expected<String>>,
    /// The name of a def, or nothing for the main expression, with its type.
    pub types: Vec<Expected<(Option<String>, String)>>,
    /// A system, with the code of the error that it gives.
    pub refusals: Vec<Expected<(System, String)>>,
    pub warnings: Vec<Expected<String>>,
    /// Properties to which this program is a known counterexample.
    pub violates: Vec<Expected<&'static str>>,
    /// Properties of `semcheck fuzz` to test on the file's own scenarios.
    pub properties: Vec<Expected<String>>,
    /// `yes`, `no` or `inconclusive`.
    pub stabilises: Option<String>,
    pub scenarios: Vec<OwnScenario>,
}

#[derive(Clone, Debug, Default)]
pub struct OwnScenario {
    pub place: Place,
    pub span: Span,
    pub dialect: Option<Dialect>,
    /// The only engine that the expectations are about.
    pub engine: Option<Engine>,
    /// For each event; nothing stands for any value.
    pub values: Option<Expected<Vec<Option<String>>>>,
    pub last: Vec<Expected<(DeviceId, String)>>,
    /// The code and the event.
    pub stops: Option<Expected<(String, usize)>>,
}

impl Directives {
    pub fn parse(source: &Source, language: Language) -> Result<Directives, Diagnostic> {
        let mut directives = Directives::default();
        for (span, line) in lines(&source.text, language.directive_mark()) {
            directives
                .add(&line, span)
                .map_err(|why| Diagnostic::error("bad-directive", why).at(span, ""))?;
        }
        Ok(directives)
    }

    fn add(&mut self, line: &str, span: Span) -> Result<(), String> {
        let (head, value) = line.split_once(':').ok_or("expected `name: value`")?;
        let (head, value): (Vec<&str>, _) = (head.split_whitespace().collect(), value.trim());
        let words = || value.split([' ', ',']).filter(|word| !word.is_empty()).map(String::from);
        match head.as_slice() {
            ["rules"] => self.rules.extend(words().map(|what| Expected { what, span })),
            ["type"] => self.types.push(Expected { what: (None, value.into()), span }),
            ["type", def] => {
                self.types.push(Expected { what: (Some(def.to_string()), value.into()), span })
            }
            ["refused", systems @ ..] => {
                for name in if systems.is_empty() { &["hm", "safe"] } else { systems } {
                    let system = name
                        .parse()
                        .map_err(|_| format!("`{name}` is not `hm`, `safe` or `mono`"))?;
                    self.refusals.push(Expected { what: (system, value.into()), span });
                }
            }
            ["warns"] => self.warnings.extend(words().map(|what| Expected { what, span })),
            ["property"] => self.properties.extend(words().map(|what| Expected { what, span })),
            ["violates"] => {
                let known = [property::DOMAIN_ALIGNMENT, property::TYPE_PRESERVATION]
                    .into_iter()
                    .find(|name| *name == value);
                self.violates.push(Expected {
                    what: known.ok_or("expected `domain-alignment` or `type-preservation`")?,
                    span,
                });
            }
            ["stabilises"] if ["yes", "no", "inconclusive"].contains(&value) => {
                self.stabilises = Some(value.into())
            }
            ["stabilises"] => return Err("expected `yes`, `no` or `inconclusive`".into()),
            ["network"] => {
                let place = Place { on: network(value), ..Place::default() };
                self.scenarios.push(OwnScenario { place, span, ..OwnScenario::default() });
            }
            [name, ..] if NAMES.contains(name) => {
                let scenario = self
                    .scenarios
                    .last_mut()
                    .ok_or(format!("`{name}` must come after a `network`"))?;
                scenario.add(&head, value, span)?;
            }
            _ => {
                let name = head.join(" ");
                let hint = nearest(&name, NAMES)
                    .map_or(format!("the directives are {}", NAMES.join(", ")), |near| {
                        format!("did you mean `{near}`?")
                    });
                return Err(format!("unknown directive `{name}`; {hint}"));
            }
        }
        Ok(())
    }
}

impl OwnScenario {
    fn add(&mut self, head: &[&str], value: &str, span: Span) -> Result<(), String> {
        match head {
            ["rounds"] => self.place.rounds = Some(whole(value)?),
            ["fire"] => {
                self.place.fire =
                    Some(value.split_whitespace().map(whole).collect::<Result<_, _>>()?)
            }
            ["sensor", name] => {
                self.place.sensors.push(SensorSetting { name: (*name).into(), text: value.into() })
            }
            ["dialect"] if value == "mit" => self.dialect = Some(Dialect::Mit),
            ["engine"] => {
                self.engine =
                    Some(Engine::named(value).ok_or(format!("there is no engine `{value}`"))?)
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

fn whole<N: std::str::FromStr>(text: &str) -> Result<N, String> {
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

/// Each directive, joined with the more deeply indented lines that continue it.
fn lines(text: &str, mark: &str) -> Vec<(Span, String)> {
    let (mut found, mut offset): (Vec<(Span, String)>, _) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let span = Span::new(
            offset + line.len() - line.trim_start().len(),
            offset + line.trim_end().len(),
        );
        offset += line.len();
        match (line.trim().strip_prefix(mark), found.last_mut()) {
            (Some(more), Some((whole, before))) if more.starts_with("   ") => {
                *whole = whole.to(span);
                before.extend([" ", more.trim()]);
            }
            (Some(directive), _) => found.push((span, directive.into())),
            (None, _) => {}
        }
    }
    found
}

/// Splits at each `separator` that is outside brackets and strings.
fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut depth, mut in_string) = (0, false);
    let separates = move |c: char| {
        match c {
            '"' => in_string = !in_string,
            '(' | '{' if !in_string => depth += 1,
            ')' | '}' if !in_string => depth -= 1,
            _ => {}
        }
        c == separator && depth == 0 && !in_string
    };
    text.split(separates).map(str::trim).filter(|part| !part.is_empty())
}
