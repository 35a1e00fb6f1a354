use semcheck::requests::Status;
use semcheck::requests::behaviour::Question;
use semcheck_harness::claims::Claims;
use semcheck_harness::{Formula, Problem, Purpose};

use super::Reach;
use crate::args::OneProgram;
use crate::console::Console;

/// Check your own claims about a program: what always holds, and what it settles on
#[derive(clap::Args)]
#[command(
    after_help = "A property is an expression of type bool, evaluated at each device. It can use `value`, the \
    device's latest result, and the observers net-sum, net-min, net-max, net-any, net-all, net-distance and \
    net-hops. The claims of the file's directives, such as `//@ eventually: P`, are checked too.\n\nExamples:\n  \
    semcheck check corpus/blocks/gradient.hfc --eventually 'value = net-distance(sns-source())' --assume 'net-any(sns-source())'\n  \
    semcheck check corpus/blocks/gradient.hfc --always 'value >= net-distance(sns-source())' --from cold\n  \
    semcheck check corpus/blocks/leader-bounded.hfc --settles --exhaustive --devices 4"
)]
pub struct Args {
    #[command(flatten)]
    program: OneProgram,
    /// After every event, P holds at the device that fired. May be repeated
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    always: Vec<String>,
    /// In the final environment, P comes to hold at every device, and stays so. May be repeated
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    eventually: Vec<String>,
    /// In the final environment, the values stop changing
    #[arg(long, overrides_with = "settles")]
    settles: bool,
    /// Discard a case unless P holds at every device of its final environment; for --always, of every one. May be repeated
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Explore every state of every network. The defaults are then --devices 3 and --from cold
    #[arg(long)]
    exhaustive: bool,
    /// Stop exploring after this many states in all [default: a million in any one network]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    max_states: Option<u64>,
    #[command(flatten)]
    reach: Reach,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Status, Problem> {
        let formulas = |purpose, flag, texts: &[String]| {
            texts.iter().map(|text| Formula::of_flag(purpose, flag, text)).collect()
        };
        let claims = Claims {
            always: formulas(Purpose::Claim, "--always", &self.always),
            eventually: formulas(Purpose::Claim, "--eventually", &self.eventually),
            settles: self.settles,
            assumptions: formulas(Purpose::Assumption, "--assume", &self.assume),
        };
        let mut request = self.reach.request(Question::Check(claims), console);
        (request.scope.exhaustive, request.max_states) = (self.exhaustive, self.max_states);
        self.reach.ask(&request, vec![self.program.read(&console.limits)?], console)
    }
}
