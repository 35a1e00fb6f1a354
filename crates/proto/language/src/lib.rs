//! Proto, as the commands see it.
//!
//! Internal to semcheck: no stable API.

mod compare;
mod core;
mod explain;
mod fuzz;
mod observed;
mod program;

use semcheck_diagnostics::{Exceeded, Limits, Source};
use semcheck_events::Rng;
use semcheck_harness::fuzz::forms::FormSearch;
use semcheck_harness::fuzz::{Request, Target};
use semcheck_harness::property::Property;
use semcheck_harness::{
    About, Checked, Engine, Generated, Language, Options, Problem, Program, TypeSystems,
};
use semcheck_hfc_language as hfc;
use semcheck_proto::Dialect;

use self::core::Core;
use program::Proto;

const PROTO: Engine = Engine("proto");
const PROTO_CORE: Engine = Engine("proto-core");

/// `proto-core` and `proto` give the same values on their common fragment.
const CORE_AGREEMENT: &str = "core-agreement";
/// `proto` and its translation to the higher-order calculus give the same values.
const HFC_AGREEMENT: &str = "hfc-agreement";

/// With the dialect that decides which programs are well formed.
#[derive(Clone, Copy)]
pub struct ProtoLanguage(Dialect);

impl ProtoLanguage {
    pub const DOCUMENTS: ProtoLanguage = ProtoLanguage(Dialect::Documents);
    const MIT: ProtoLanguage = ProtoLanguage(Dialect::Mit);
}

impl Language for ProtoLanguage {
    fn about(&self) -> &'static About {
        &About {
            extension: "proto",
            comment: ";",
            block_comment: None,
            quote: None,
            values: "proto",
            engines: &[
                PROTO,
                PROTO_CORE,
                hfc::DEVICE,
                hfc::NETWORK,
                hfc::DENOTATIONAL,
                hfc::FAST,
                hfc::LITERAL,
            ],
            systems: TypeSystems::NONE,
            dialects: &["documents", "mit"],
            repairs: &[],
            additions: &[],
            delays_messages: true,
            chooses_numbers: false,
        }
    }

    fn in_dialect(&self, name: Option<&str>) -> Option<&'static dyn Language> {
        Some(match dialect_named(name) {
            Dialect::Documents => &ProtoLanguage::DOCUMENTS,
            Dialect::Mit => &ProtoLanguage::MIT,
        })
    }

    /// A program that was checked only in part may run, but is not called well formed.
    fn check(&self, source: &Source, _: Option<&str>, limits: &Limits) -> Checked {
        let unchecked = |over: Exceeded| {
            let mut error = over.diagnostic();
            error.message = format!("not checked: that takes more than {} steps", over.most);
            error
        };
        Proto::new(source, self.0, limits).map_or_else(Checked::refused, |proto| Checked {
            errors: proto.cut_short.map(unchecked).into_iter().collect(),
            warnings: proto.warnings(limits),
            ..Checked::default()
        })
    }

    /// The core runs some programs that full Proto refuses.
    fn load(
        &self,
        source: &Source,
        engine: Option<Engine>,
        limits: &Limits,
    ) -> Result<Box<dyn Program>, Problem> {
        let core = || Core::new(source, limits).ok().filter(|_| engine == Some(PROTO_CORE));
        match Proto::new(source, self.0, limits) {
            Ok(proto) => Ok(Box::new(proto)),
            Err(error) => Ok(Box::new(core().ok_or_else(|| Problem::in_program(error, source))?)),
        }
    }

    fn generate(
        &self,
        rng: &mut Rng,
        size: usize,
        _: Option<&str>,
        _: semcheck_harness::Additions,
        limits: &Limits,
    ) -> Result<Generated, Problem> {
        Ok(fuzz::checked_program(rng, size, limits).map_err(Problem::in_call)?.as_slice().into())
    }

    fn properties(&self) -> Vec<Property> {
        fuzz::PROPERTIES.into()
    }

    fn fuzzer(&self, request: &Request) -> Result<Box<dyn Target>, Problem> {
        FormSearch::target(&ProtoLanguage::DOCUMENTS, request)
    }
}

fn dialect(options: &Options) -> Dialect {
    dialect_named(options.dialect)
}

fn dialect_named(name: Option<&str>) -> Dialect {
    if name == Some("mit") { Dialect::Mit } else { Dialect::Documents }
}
