//! `semcheck gen`.

use std::path::PathBuf;

use semcheck_diagnostics::Limits;
use semcheck_events::Rng;
use semcheck_harness::{Additions, Generated, Language, Problem, write_new};
use serde::Serialize;
use serde_json::{Value as Json, json};

pub struct Request {
    pub language: &'static dyn Language,
    pub size: usize,
    pub seed: u64,
    pub system: Option<&'static str>,
    pub with: Additions,
    /// The folder to write them in.
    pub out: Option<PathBuf>,
    pub limits: Limits,
}

#[derive(Serialize)]
pub struct Written {
    #[serde(skip)]
    pub name: String,
    pub path: Option<String>,
    pub program: String,
    pub size: usize,
}

impl Request {
    /// It depends only on the request and `index`.
    pub fn program(&self, index: u64) -> Result<Written, Problem> {
        let Request { language, size, seed, system, with, ref out, ref limits } = *self;
        language.about().check_system(system)?;
        limits.check_memory()?;
        let Generated { text, size } =
            language.generate(&mut Rng::for_case(seed, index), size, system, with, limits)?;
        let name = format!("seed{seed}-{:04}.{}", index + 1, language.about().extension);
        let path =
            out.as_ref().map(|out| write_new(out, &name, &format!("{text}\n"))).transpose()?;
        Ok(Written { name, path: path.map(|path| path.display().to_string()), program: text, size })
    }
}

pub fn to_json(programs: &[Written]) -> Json {
    json!({ "programs": programs })
}
