//! `semcheck explain`.

use semcheck_diagnostics::Limits;
use semcheck_harness::explain::{Alignment, Answer, Fold, Loops, Moment, Outline};
use semcheck_harness::{Engine, Options, Problem};
use semcheck_inputs::DeviceId;
use serde::Serialize;

use super::{Input, Where};

/// With no depth, a derivation is folded until it is no longer than this.
const MOST_LINES: usize = 150;

pub struct Request {
    pub place: Where,
    pub question: Question,
    pub moment: Moment,
    pub engine: Option<Engine>,
    pub depth: Option<usize>,
    pub options: Options,
}

#[derive(Clone, Copy)]
pub enum Question {
    Derivation,
    ValueTree,
    Alignment([DeviceId; 2]),
    Stages,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Explanation {
    Outline(Answer<Outline>),
    Alignment(Answer<Alignment>),
    Stages(Answer<Loops>),
}

impl Request {
    pub fn run(&self, input: Input, warnings: &mut Vec<Problem>) -> Result<Explanation, Problem> {
        let Request { moment, engine, ref options, .. } = *self;
        let (stage, fold) = (self.place.stage(input, engine, options, warnings)?, fold(self.depth));
        let (program, execution) = (&*stage.program, &stage.execution());
        Ok(match self.question {
            Question::Derivation => {
                Explanation::Outline(program.derivation(execution, engine, moment, fold)?)
            }
            Question::ValueTree => {
                Explanation::Outline(program.value_tree(execution, moment, fold)?)
            }
            Question::Alignment(devices) => {
                Explanation::Alignment(program.alignment(execution, devices, moment)?)
            }
            Question::Stages => Explanation::Stages(program.stages(execution, moment)?),
        })
    }
}

pub fn typing(
    input: &Input,
    system: Option<&str>,
    depth: Option<usize>,
    limits: &Limits,
) -> Result<Outline, Problem> {
    let about = input.language.about();
    about.check_system(system.filter(|it| !about.systems.for_explaining.contains(it)))?;
    let outline = input.language.explain_type(&input.source, system, fold(depth), limits);
    outline.map_err(|problem| input.with_advice(problem, limits))
}

fn fold(depth: Option<usize>) -> Fold {
    depth.map_or(Fold::ToFit(MOST_LINES), Fold::AtDepth)
}
