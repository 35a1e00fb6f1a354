//! The reference of a standard library, made from its doc comments.

/// Markdown for one file, whose first line is its title. Each def with a `///` comment gets an entry,
/// and helpers are shown with the first that uses one. A comment of one line alone starts a section.
pub fn reference(source: &str, language: &str) -> String {
    let mut paragraphs = source.trim_end().split("\n\n");
    let title = paragraphs.next().unwrap_or_default().trim_start_matches("// ");
    let (mut page, mut helpers) = (format!("## {title}\n"), String::new());
    for paragraph in paragraphs {
        let (comment, code): (Vec<&str>, Vec<&str>) =
            paragraph.lines().partition(|line| line.starts_with("///"));
        let head = code.first().and_then(|line| line.strip_prefix("def ")?.split_once(" {"));
        match head.filter(|_| !comment.is_empty()) {
            Some((head, _)) => {
                let prose = Vec::from_iter(comment.iter().map(|line| line[3..].trim())).join("\n");
                let mut code = code.join("\n");
                let mut names =
                    helpers.lines().filter_map(|it| it.strip_prefix("def ")?.split_once('('));
                if names.any(|(name, _)| code.contains(name)) {
                    code.insert_str(0, &std::mem::take(&mut helpers));
                }
                page +=
                    &format!("\n### `{head}`\n\n{prose}\n\n```{language},library\n{code}\n```\n");
            }
            None if paragraph.starts_with("// ") && !paragraph.contains('\n') => {
                page += &format!("\n## {}\n", &paragraph[3..]);
            }
            None => helpers += &format!("{paragraph}\n\n"),
        }
    }
    page
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_helper_is_shown_with_the_block_that_uses_it() {
        let source = "// Title\n\n// why\ndef _a() { 1 }\n\n/// None.\ndef c() { 2 }\n\n// More\n\n\
                      /// One.\n///\n/// Two.\ndef b(x) {\n  _a()\n}\n\n";
        let page = "## Title\n\n### `c()`\n\nNone.\n\n```hfc,library\ndef c() { 2 }\n```\n\n## More\n\n\
                    ### `b(x)`\n\nOne.\n\nTwo.\n\n\
                    ```hfc,library\n// why\ndef _a() { 1 }\n\ndef b(x) {\n  _a()\n}\n```\n";
        assert_eq!(super::reference(source, "hfc"), page);
    }
}
