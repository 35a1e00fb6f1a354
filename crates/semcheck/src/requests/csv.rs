//! Comma-separated values, for data frames and spreadsheets.

use std::borrow::Cow;

/// A user's text. A spreadsheet would run one that starts like a formula, so that gets an apostrophe.
pub(super) fn text(text: &str) -> Cow<'_, str> {
    match text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        true => quoted(&format!("'{text}")).into_owned().into(),
        false => quoted(text),
    }
}

/// A value as `run` prints it. A negative number is no formula.
pub(super) fn value(value: &str) -> Cow<'_, str> {
    let is_number = |digits: &str| {
        ["infinity", "inf"].contains(&digits)
            || (digits.starts_with(|it: char| it.is_ascii_digit())
                && digits.chars().all(|it| it.is_ascii_digit() || "./e-".contains(it)))
    };
    if value.strip_prefix('-').is_some_and(is_number) { value.into() } else { text(value) }
}

/// Nothing is an empty cell.
pub(super) fn number(number: Option<f64>) -> String {
    match number {
        Some(number) if number == 0.0 || (1e-7..1e21).contains(&number.abs()) => {
            (number + 0.0).to_string()
        }
        Some(number) => format!("{number:e}"),
        None => String::new(),
    }
}

fn quoted(text: &str) -> Cow<'_, str> {
    // Some spreadsheets split at semicolons and tabs too.
    match text.contains([',', '"', '\n', '\r', ';', '\t']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")).into(),
        false => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("-7/2", "-7/2")]
    #[case("-infinity", "-infinity")]
    #[case("Pair(1, \"a\")", "\"Pair(1, \"\"a\"\")\"")]
    #[case("=", "'=")]
    #[case("-[f,l]", "\"'-[f,l]\"")]
    fn values_stay_values(#[case] printed: &str, #[case] cell: &str) {
        assert_eq!(value(printed), cell);
    }

    #[test]
    fn a_name_is_never_a_formula() {
        assert_eq!(["-1", " =A1", "@a", "a-b"].map(text), ["'-1", "' =A1", "'@a", "a-b"]);
    }
}
