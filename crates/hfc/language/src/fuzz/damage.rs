//! Program texts and scenario files with a few characters changed, which must not cause a panic.

use semcheck_diagnostics::{Limit, Source};
use semcheck_events::{Rng, Scenario};
use semcheck_generate::Case;
use semcheck_harness::fuzz::Witness;
use semcheck_harness::{Language, Options};
use semcheck_search::{Failure, Shrinker, guarded};
use semcheck_types::System;

use crate::HfcLanguage;
use crate::language::check;

const SCRAPS: [&str; 32] = [
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    "\"",
    "-",
    ".",
    "=>",
    "/*",
    "//",
    "\n",
    "\r",
    "\0",
    "é",
    "“",
    "\u{feff}",
    "0",
    "1",
    "-1",
    "1/0",
    "1e308",
    "4294967295",
    "99999999999999999999",
    "nan",
    "null",
    "def ",
    "[f,l]",
    "sns-x()",
];

/// The third form of scenario, which is not generated.
const WORLD: &str = "(world: (range: 10, duration: 3, period: 1, timeout: 2, loss: 0.1, sensors: {\"sns-num\": 1}, devices: [\
    (at: (0, 0), sensors: {\"sns-bool\": {0: false, 1: true}}), (count: 2, within: ((0, 0), (9, 9)), wander: 1), \
    (path: {0: (0, 0), 2: (5, 0)}, on: [(0, 1), (2, 3)])]))";

#[derive(Clone)]
pub struct Damaged {
    /// The program and the scenario. A scenario that does not start as JSON does is read as RON.
    texts: [String; 2],
}

impl Damaged {
    pub(super) fn draw(rng: &mut Rng, case: &Case) -> Damaged {
        let scenario = if rng.chance(0.2) {
            WORLD.into()
        } else {
            case.scenario.to_json(semcheck_values::Reads::ALL).to_string()
        };
        let mut texts = [format!("{:#}", case.program), scenario];
        let text = &mut texts[rng.below(2)];
        for _ in 0..rng.between(1, 3) {
            let start = text.floor_char_boundary(rng.below(text.len()));
            let end = text.ceil_char_boundary(start + *rng.pick(&[0, 1, 1, 1, 3, 20, 1000]));
            let new = match rng.below(4) {
                0 => String::new(),
                1 => text[start..end].repeat(2),
                _ => rng.pick(&SCRAPS).to_string(),
            };
            text.replace_range(start..end, &new);
        }
        Damaged { texts }
    }

    /// Does what `types` and `adequacy` would, down to rendering their messages.
    pub(super) fn run(&self, options: &Options) {
        let limits = options.limits.with(Limit::Events, 100);
        let (options, source) =
            (Options { limits, ..*options }, Source::new("program", &self.texts[0]));
        let checked = check(&source, System::Hm, &limits);
        checked
            .errors
            .iter()
            .chain(&checked.warnings)
            .for_each(|it| drop(it.render(Some(&source), false)));
        let compared = self.scenario(&options).map_err(Into::into).and_then(|scenario| {
            HfcLanguage.load(&source, None, &limits)?.compare(&scenario, &options)
        });
        compared.err().iter().for_each(|problem| drop(problem.render(false)));
    }

    fn scenario(&self, options: &Options) -> Result<Scenario, semcheck_events::Refusal> {
        Scenario::from_text(
            &self.texts[1],
            &semcheck_events::Options { limits: options.limits, ..Default::default() },
        )
    }

    /// Cuts out stretches of both texts, for as long as the panic stays the same.
    pub(super) fn witness(
        mut self,
        failure: &Failure,
        options: &Options,
        shrinker: &Shrinker,
    ) -> Witness {
        for (which, length) in
            [256, 64, 16, 4, 1].into_iter().flat_map(|length| [(0, length), (1, length)])
        {
            let mut start = 0;
            while start < self.texts[which].len() && !shrinker.has_given_up() {
                let (mut shorter, end) =
                    (self.clone(), self.texts[which].ceil_char_boundary(start + length));
                shorter.texts[which].replace_range(start..end, "");
                let panics =
                    |it: &Damaged| guarded(|| it.run(options)).is_err_and(|it| it.is_like(failure));
                match shrinker.first_failing([shorter], panics) {
                    Some(shorter) => self = shorter,
                    None => start = end,
                }
            }
        }
        let [program, scenario] = self.texts;
        let directives = scenario
            .starts_with('{')
            .then(|| format!("network: {}", scenario.replace(['\n', '\r'], " ")));
        let message = format!("{}, with the scenario {scenario:?}", failure.kind);
        Witness {
            program,
            size: 0,
            scenario: None,
            message,
            directives: directives.into_iter().collect(),
            ..Witness::default()
        }
    }
}
