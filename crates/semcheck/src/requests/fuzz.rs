//! `semcheck fuzz`.

use std::path::{Path, PathBuf};

use semcheck_diagnostics::{Diagnostic, Limit, Limits, Source};
use semcheck_harness::fuzz::{self, Request, Summary};
use semcheck_harness::{Language, Problem};
use semcheck_search::Campaign;

use crate::languages::{self, LANGUAGES};

/// Each finding is saved in `out` at once, in case the run is killed. [`save`] reports any error.
pub fn search(
    language: &dyn Language,
    request: &Request,
    out: Option<&Path>,
    campaign: Campaign,
) -> Result<Summary, Problem> {
    let about = language.about();
    about.check_system(request.system)?;
    let target = language.fuzzer(request)?;
    out.map_or(Ok(()), make_folder)?;
    request.run(about, &*target, campaign, &|it| drop(out.map(|out| fuzz::save(it, out, about))))
}

fn make_folder(folder: &Path) -> Result<(), Problem> {
    std::fs::create_dir_all(folder).map_err(|error| {
        let message = format!("cannot make the folder {}: {error}", folder.display());
        Problem::in_call(Diagnostic::error("unwritable", message))
    })
}

/// Where each finding is saved.
pub fn save(summary: &Summary, out: &Path) -> Vec<Result<PathBuf, Problem>> {
    let language = languages::named(&summary.language).unwrap_or(LANGUAGES[0]).about();
    summary.report.counterexamples.iter().map(|it| fuzz::save(it, out, language)).collect()
}

/// Adds up the reports of a run's shards, with a warning if some are missing.
pub fn merge(paths: &[PathBuf], limits: &Limits) -> Result<(Summary, Option<Diagnostic>), Problem> {
    let mut merged: Option<Summary> = None;
    for path in paths {
        let refuse = |why: String| {
            Problem::in_call(Diagnostic::error(
                "bad-report",
                format!("cannot merge {}: {why}", path.display()),
            ))
        };
        let source = Source::read(path, Limit::ScenarioBytes, limits).map_err(Problem::in_call)?;
        let next: Summary = serde_json::from_str(&source.text).map_err(|error| {
            let json: serde_json::Value = serde_json::from_str(&source.text).unwrap_or_default();
            refuse(match json["error"]["message"].as_str() {
                Some(why) => format!("its command ended with an error: {why}"),
                None => format!("it is not a report of `semcheck fuzz --format json`: {error}"),
            })
        })?;
        if languages::named(&next.language).is_none() {
            return Err(refuse(format!("there is no language `{}`", next.language)));
        }
        merged = Some(match merged {
            Some(so_far) => so_far.merge(next).map_err(refuse)?,
            None => next,
        });
    }
    let merged = merged.ok_or_else(|| Problem::usage("`--merge` needs a report"))?;
    let missing: Vec<String> =
        merged.missing_shards().take(20).map(|number| number.to_string()).collect();

    let message = format!(
        "this is not the whole run; among the shards with no report: {}",
        missing.join(", ")
    );
    let warning = Diagnostic::warning("missing-shards", message);
    Ok((merged, (!missing.is_empty()).then_some(warning)))
}
