//! Joins the playground to the book, if `tools/playground/build` has made it.

use crate::root;

const BUILT: &str = r#"<link rel="stylesheet" href="playground/style.css">
<div id="workbench"><p>Loading. It needs JavaScript.</p></div>
<script src="playground/main.js" defer></script>"#;

const NOT_BUILT: &str = "> This copy of the book was built without the playground. To add it, run \
    `tools/playground/build`, and build the book again.";

/// The extensions of the languages that it has.
fn languages() -> Option<String> {
    std::fs::read_to_string(root().join("book/src/playground/languages.txt")).ok()
}

/// What stands in place of `{{#workbench}}`. mdBook has another use for `{{#playground}}`.
pub fn workbench() -> &'static str {
    if languages().is_some() { BUILT } else { NOT_BUILT }
}

/// For the end of a page. It tells `theme/reading.js` which examples can be opened.
pub fn marker() -> String {
    languages()
        .map(|all| format!("\n\n<div data-playground=\"{all}\"></div>\n"))
        .unwrap_or_default()
}
