//! What to tell the user when a name cannot be resolved.

use semcheck_diagnostics::{Diagnostic, Span, nearest};

use crate::{Binder, Builtin, Definition, Lift, Name, Pure};

const KEYWORDS: [&str; 11] =
    ["True", "False", "Nil", "infinity", "nan", "Pair", "Cons", "rep", "nbr", "share", "def"];

pub(super) fn unbound<'a>(
    name: &str,
    span: Span,
    in_scope: impl Iterator<Item = &'a Name>,
    definitions: &[Definition],
) -> Diagnostic {
    let error = Diagnostic::error("unbound-name", format!("cannot find `{name}`"))
        .at(span, "not defined here");
    if let Some(later) = definitions.iter().find(|def| def.name.name == name) {
        return error
            .at(later.name.span, "defined later")
            .help("a def sees itself and the defs above it: move this one up");
    }
    let variables: Vec<&str> = in_scope.map(Name::as_str).collect();
    let mut known: Vec<&str> = variables.iter().copied().chain(KEYWORDS).collect();
    known.extend(Builtin::all().map(|(name, _)| -> &str { name }));
    let near = match name {
        "inf" | "Inf" => Some("infinity"),
        "self" | "mid" => Some("uid"),
        _ => nearest(name, known.iter().copied()),
    };
    // A name such as `nbr-vector` is more likely another library's than a subtraction.
    let is_operand = |part: &str| {
        variables.contains(&part) && !definitions.iter().any(|def| def.name.name == part)
    };
    let is_subtraction = name.split_once('-').is_some_and(|(first, rest)| {
        is_operand(first) && (is_operand(rest) || near.is_none_or(|near| !near.contains('-')))
    });
    let error = match is_subtraction {
        true => error.help(format!(
            "a name may contain `-`; to subtract, write `{}`",
            name.replace('-', " - ")
        )),
        false if near.is_none() && name.starts_with("net-") => error.help(
            "only a property of `check` or `measure` can call an observer, such as `net-sum`",
        ),
        false if near.is_none() && name.contains('-') => {
            error.help(match name.ends_with("-hood") {
                true => "no built-in has this name; `fold-hood` summarises a field by any function",
                false => "no built-in has this name; that of a sensor starts with `sns-`",
            })
        }
        false => error,
    };
    match near {
        Some(near) => error.help(format!("did you mean `{near}`?")),
        None => error,
    }
}

pub(super) fn duplicate_def(name: &Binder, earlier: Span) -> Diagnostic {
    Diagnostic::error("duplicate-def", format!("`{}` is defined twice", name.name))
        .at(name.span, "defined again here")
        .at(earlier, "first defined here")
}

pub(super) fn duplicate_parameter(name: &Binder, earlier: Span) -> Diagnostic {
    Diagnostic::error("duplicate-parameter", format!("two parameters are called `{}`", name.name))
        .at(name.span, "the second")
        .at(earlier, "the first")
}

pub(super) fn wrong_marks(pure: Pure, lift: Lift, span: Span) -> Diagnostic {
    let (name, arity) = (pure.name(), pure.arity());
    Diagnostic::error("bad-lift", format!("`{name}` cannot be lifted as `{lift}`"))
        .at(
            span,
            format!(
                "expected one mark for each of its {arity} arguments, at least one of them `f`"
            ),
        )
        .help(format!(
            "to lift it over fields alone, write `{name}{}`",
            Lift::new(vec![true; arity])
        ))
}

pub(super) fn not_liftable(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        "bad-lift",
        format!("`{name}` is not a pure built-in here, so it cannot be lifted"),
    )
    .at(span, "expected a pure built-in, such as `+` or `mux`")
    .help(format!("to apply a function to each entry of a field, write `map-hood({name}, ...)`"))
}
