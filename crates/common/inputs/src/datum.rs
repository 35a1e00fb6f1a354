//! Plain data, which a scenario can give to a program of any language.

use std::fmt;
use std::sync::Arc;

use semcheck_diagnostics::{Limit, Limits, after_blanks, deep};
use semcheck_number::Num;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Datum {
    Num(Num),
    Bool(bool),
    Str(Arc<str>),
    Pair(Arc<[Datum; 2]>),
    List(Arc<[Datum]>),
}

impl Datum {
    /// Reads a datum as it is printed, with any spaces, comments and brackets.
    pub fn parse(text: &str, limits: &Limits) -> Option<Datum> {
        let mut reader = Reader { rest: text, limits };
        let datum = reader.datum(0)?;
        after_blanks(reader.rest).is_empty().then_some(datum)
    }
}

struct Reader<'a> {
    rest: &'a str,
    limits: &'a Limits,
}

impl<'a> Reader<'a> {
    fn datum(&mut self, depth: usize) -> Option<Datum> {
        self.limits.check(Limit::Nesting, depth).ok()?;
        let first = deep(|| self.operand(depth))?;
        match self.take("/") {
            Some(()) => quotient([first, self.operand(depth)?]),
            None => Some(first),
        }
    }

    fn operand(&mut self, depth: usize) -> Option<Datum> {
        if self.take("(").is_some() {
            let inner = self.datum(depth + 1)?;
            return self.take(")").map(|()| inner);
        } else if self.take("/").is_some() {
            return quotient(self.arguments(depth)?);
        } else if self.take("\"").is_some() {
            let text;
            (text, self.rest) = self.rest.split_once('"')?;
            return Some(Datum::Str(text.into()));
        }
        match self.word() {
            "True" => Some(Datum::Bool(true)),
            "False" => Some(Datum::Bool(false)),
            "Nil" => Some(Datum::List(Arc::default())),
            "Pair" | "pair" => Some(Datum::Pair(self.arguments(depth)?.into())),
            "Cons" | "cons" => match self.arguments(depth)? {
                [head, Datum::List(tail)] => {
                    Some(Datum::List([head].into_iter().chain(tail.iter().cloned()).collect()))
                }
                _ => None,
            },
            digits => {
                self.limits.check(Limit::NumberBits, Num::least_bits(digits)).ok()?;
                Num::parse(digits).map(Datum::Num)
            }
        }
    }

    fn arguments(&mut self, depth: usize) -> Option<[Datum; 2]> {
        let mut after = |mark| self.take(mark).and_then(|()| self.datum(depth + 1));
        let arguments = [after("(")?, after(",")?];
        self.take(")").map(|()| arguments)
    }

    fn word(&mut self) -> &'a str {
        let ends = |next: char| !next.is_ascii_alphanumeric() && !"+-._".contains(next);
        let word;
        (word, self.rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        word
    }

    fn take(&mut self, mark: &str) -> Option<()> {
        self.rest = after_blanks(self.rest);
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest)
    }
}

fn quotient(operands: [Datum; 2]) -> Option<Datum> {
    let [Datum::Num(above), Datum::Num(below)] = &operands else { return None };
    Some(Datum::Num(above / below))
}

impl From<i64> for Datum {
    fn from(whole: i64) -> Datum {
        Datum::Num(whole.into())
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Datum::Num(number) => write!(out, "{number}"),
            Datum::Bool(truth) => out.write_str(if *truth { "True" } else { "False" }),
            Datum::Str(text) => write!(out, "\"{text}\""),
            Datum::Pair(parts) => deep(|| write!(out, "Pair({}, {})", parts[0], parts[1])),
            Datum::List(items) => {
                items.iter().try_for_each(|item| deep(|| write!(out, "Cons({item}, ")))?;
                write!(out, "Nil{}", ")".repeat(items.len()))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("-2.5", Some("-5/2"))]
    #[case(" ( 1 /* one */ / (-3) ) // a third", Some("-1/3"))]
    #[case("/(6, 4)", Some("3/2"))]
    #[case("pair(True, \"a // b\")", Some("Pair(True, \"a // b\")"))]
    #[case("cons(-infinity, Cons(nan, Nil))", Some("Cons(-infinity, Cons(nan, Nil))"))]
    #[case("Pair(False, Nil)", Some("Pair(False, Nil)"))]
    #[case("Cons(1, 2)", None)]
    #[case("Pair(1)", None)]
    #[case("True / 2", None)]
    #[case("Trues", None)]
    #[case("1 2", None)]
    #[case("1 /* open", None)]
    #[case("\"open", None)]
    #[case("", None)]
    fn data_are_read_and_printed(#[case] text: &str, #[case] printed: Option<&str>) {
        let datum = Datum::parse(text, &Limits::default());
        assert_eq!(datum.map(|datum| datum.to_string()).as_deref(), printed);
    }

    #[test]
    fn what_is_over_a_limit_is_no_datum() {
        let limits = Limits::default().with(Limit::Nesting, 2).with(Limit::NumberBits, 100);
        let reads = |text: &str| Datum::parse(text, &limits).is_some();
        assert_eq!(["((1))", "(((1)))", "Pair(1, ((1)))"].map(reads), [true, false, false]);
        assert_eq!([70, 71].map(|digits| reads(&"9".repeat(digits))), [true, false]);
    }
}
