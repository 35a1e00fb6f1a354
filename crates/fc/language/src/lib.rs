//! The first-order field calculus of 2013, as the commands see it.
//!
//! Internal to semcheck: no stable API.

mod compare;
mod explain;
mod fuzz;
mod program;

use semcheck_diagnostics::{Limits, Source};
use semcheck_events::Rng;
use semcheck_fc::Uses;
use semcheck_harness::explain::{Fold, Outline};
use semcheck_harness::fuzz::forms::FormSearch;
use semcheck_harness::fuzz::{Request, Target};
use semcheck_harness::property::Property;
use semcheck_harness::{
    About, Addition, Additions, Checked, Engine, Generated, Language, Problem, Program, TypeSystems,
};
use semcheck_hfc_language as hfc;

use program::Fc;

const ANNOTATED: Engine = Engine("annotated");

/// P1: a well-formed program does not get stuck.
const PROGRESS: &str = "progress";
/// The order in which arguments are reduced does not matter.
const ARGUMENT_ORDER: &str = "argument-order";

pub struct FcLanguage;

impl Language for FcLanguage {
    fn about(&self) -> &'static About {
        &About {
            extension: "fc",
            comment: ";",
            block_comment: None,
            quote: None,
            values: "hfc",
            engines: &[
                ANNOTATED,
                hfc::DEVICE,
                hfc::NETWORK,
                hfc::DENOTATIONAL,
                hfc::FAST,
                hfc::LITERAL,
            ],
            systems: TypeSystems::NONE,
            dialects: &[],
            repairs: &[],
            additions: &[Addition::Maths],
            delays_messages: false,
            chooses_numbers: true,
        }
    }

    fn check(&self, source: &Source, _: Option<&str>, limits: &Limits) -> Checked {
        Fc::new(source, limits).map_or_else(Checked::refused, |Fc { checked, .. }| Checked {
            main: Some(checked.main_type().to_string()),
            defs: checked.signatures().map(|(name, ty)| (name.to_string(), ty)).collect(),
            ..Checked::default()
        })
    }

    fn load(
        &self,
        source: &Source,
        _: Option<Engine>,
        limits: &Limits,
    ) -> Result<Box<dyn Program>, Problem> {
        Ok(Box::new(Fc::new(source, limits).map_err(|error| Problem::in_program(error, source))?))
    }

    fn explain_type(
        &self,
        source: &Source,
        _: Option<&str>,
        fold: Fold,
        limits: &Limits,
    ) -> Result<Outline, Problem> {
        let fc = Fc::new(source, limits).map_err(|error| Problem::in_program(error, source))?;
        Ok(Outline::of(&fc.checked.derivations(), fold))
    }

    fn generate(
        &self,
        rng: &mut Rng,
        size: usize,
        _: Option<&str>,
        with: Additions,
        limits: &Limits,
    ) -> Result<Generated, Problem> {
        let (forms, _) = semcheck_fc::generate(
            rng,
            size,
            Uses { partial: false, maths: with.has(Addition::Maths) },
            limits,
        )
        .map_err(Problem::in_call)?;
        Ok(forms.as_slice().into())
    }

    fn properties(&self) -> Vec<Property> {
        fuzz::PROPERTIES.into()
    }

    fn fuzzer(&self, request: &Request) -> Result<Box<dyn Target>, Problem> {
        FormSearch::target(&FcLanguage, request)
    }
}
