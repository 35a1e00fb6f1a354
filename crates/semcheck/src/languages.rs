//! The list of languages.

use std::path::Path;

use semcheck_harness::{About, Language};

/// The first is that of a program whose name does not say.
pub static LANGUAGES: &[&dyn Language] = &[
    &semcheck_hfc_language::HfcLanguage,
    &semcheck_xc_language::XcLanguage,
    &semcheck_fc_language::FcLanguage,
    &semcheck_proto_language::ProtoLanguage::DOCUMENTS,
];

pub fn named(extension: &str) -> Option<&'static dyn Language> {
    LANGUAGES.iter().copied().find(|it| it.about().extension.eq_ignore_ascii_case(extension))
}

pub fn of(path: &Path) -> Option<&'static dyn Language> {
    named(path.extension()?.to_str()?)
}

/// What the languages offer of one kind, such as engines, each once.
pub fn offered<T: PartialEq, I: IntoIterator<Item = T>>(
    part: impl Fn(&'static About) -> I,
) -> Vec<T> {
    let mut all = Vec::new();
    for item in LANGUAGES.iter().flat_map(|language| part(language.about())) {
        if !all.contains(&item) {
            all.push(item);
        }
    }
    all
}
