//! What the tests of the faults and of the profiles share.

/// Spells out `S(..)` and `C(..)`.
pub fn expand(program: &str) -> String {
    let (mut text, mut closers) = (String::new(), Vec::new());
    for next in program.chars() {
        let (opener, closer) = match (next, text.chars().last()) {
            ('(', Some('S')) => ("sum-hood(nbr{", "})"),
            ('(', Some('C')) => ("rep(", ") { (n) => n + 1 }"),
            ('(', _) => ("(", ")"),
            (')', _) => {
                text += closers.pop().unwrap();
                continue;
            }
            _ => {
                text.push(next);
                continue;
            }
        };
        text = text.trim_end_matches(['S', 'C']).to_owned() + opener;
        closers.push(closer);
    }
    text
}
