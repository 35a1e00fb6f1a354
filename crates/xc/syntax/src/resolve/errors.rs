//! What to tell the user when a name cannot be resolved.

use semcheck_diagnostics::{Diagnostic, Span, nearest};
use semcheck_inputs::Name;

use crate::{Binder, Builtin, Program, Role, STANDARD_LIBRARY, Term};

const WORDS: [&str; 11] = [
    "True",
    "False",
    "Nil",
    "infinity",
    "nan",
    "Pair",
    "Cons",
    "senseDist",
    "retsend",
    "return",
    "val",
];

/// How many places in a name are tried for a subtraction.
const MOST_HYPHENS: usize = 8;

/// How to say in XC what `construct` says in HFC.
pub(crate) fn xc_form_of(construct: &str) -> Option<String> {
    let (written, form) = match construct {
        "rep" => ("rep(a) { (x) => e }", "exchange(a, (n) => val x = self(n); retsend e)"),
        "share" => ("share(a) { (x) => e }", "exchange(a, (x) => retsend e)"),
        "nbr{...}" => {
            return Some(
                "write `nbr(d, e)`, whose default is `d` and whose own entry is last round's; \
                 HFC's `nbr{e}` is exactly `val v = e; updateSelf(nbr(v, v), v)`"
                    .into(),
            );
        }
        "b[f,l]" => {
            return Some("leave the marks out: a pure built-in acts device by device".into());
        }
        "min-hood" => ("min-hood(w)", "nfold(min, w, w)"),
        "max-hood" => ("max-hood(w)", "nfold(max, w, w)"),
        "sum-hood" => ("sum-hood(w)", "nfold(+, w, w)"),
        "any-hood" => ("any-hood(w)", "nfold(or, w, w)"),
        "all-hood" => ("all-hood(w)", "nfold(and, w, w)"),
        "min-hood+" => ("min-hood+(w)", "nfold(min, w, infinity)"),
        "max-hood+" => ("max-hood+(w)", "nfold(max, w, -infinity)"),
        "sum-hood+" => ("sum-hood+(w)", "nfold(+, w, 0)"),
        "any-hood+" => ("any-hood+(w)", "nfold(or, w, False)"),
        "all-hood+" => ("all-hood+(w)", "nfold(and, w, True)"),
        "fold-hood" => {
            return Some("write `nfold(f, w, w)`, which takes the device's own entry first, and not in order of id".into());
        }
        "map-hood" => {
            return Some(
                "write `f(w)`, with `mux` for any `if` in `f`: pure built-ins act device by device, \
                 but the device's own entry decides an `if`"
                    .into(),
            );
        }
        "local-hood" => ("local-hood(w)", "self(w)"),
        "pick-hood" => {
            return Some(
                "nothing picks an entry by chance: `self(w)` is the device's own, \
                 and `nfold((a, b) => b, w, w)` that of the last neighbour"
                    .into(),
            );
        }
        _ => return None,
    };
    Some(format!("where HFC has `{written}`, write `{form}`"))
}

pub(super) fn unbound<'a>(
    name: &str,
    span: Span,
    in_scope: impl Iterator<Item = &'a Name>,
    defs: &[Term],
    program: &Program,
) -> Diagnostic {
    let mut error = Diagnostic::error("unbound-name", format!("cannot find `{name}`"))
        .at(span, "not defined here");
    if let Some(later) =
        defs.iter().filter_map(|def| def.binders().next()).find(|it| it.name == name)
    {
        return error
            .at(later.span, "defined later")
            .help("a def sees only itself and the defs above it");
    }
    if STANDARD_LIBRARY.contains(&format!("\ndef {name}(")) {
        return error.help(format!("`import \"std\"`, before the defs, brings in `{name}`"));
    }
    if let Some(elsewhere) = program.funs().iter().find(|fun| fun.role == Role::Def(name.into())) {
        return error
            .at(elsewhere.term.span, "another file has this def")
            .help("a file sees only the defs of the files that it imports itself");
    }
    if let Some(form) = xc_form_of(name) {
        return error.note(format!("the exchange calculus has no `{name}`")).help(form);
    }
    let in_scope = Vec::from_iter(in_scope.map(Name::as_str));
    let builtins = Builtin::all().map(|(name, _)| -> &str { name });
    let known = Vec::from_iter(in_scope.iter().copied().chain(WORDS).chain(builtins));
    let near = match name {
        "inf" | "Inf" => Some("infinity"),
        "mid" => Some("uid"),
        _ => nearest(name, in_scope.iter().copied()).or_else(|| nearest(name, known.clone())),
    };
    // A name such as `nbr-vector` is more likely another library's than a subtraction.
    let is_variable = |part: &str| in_scope.contains(&part) && !program.visible.contains_key(part);
    let halves = name.match_indices('-').map(|(at, _)| (&name[..at], &name[at + 1..]));
    let difference = halves
        .take(MOST_HYPHENS)
        .find(|(first, rest)| is_variable(first) && (near.is_none() || known.contains(rest)));
    if let Some((first, rest)) = difference {
        error =
            error.help(format!("a name may contain `-`; to subtract, write `{first} - {rest}`"));
    } else if near.is_none() && name.starts_with("net-") {
        error = error.help(
            "only a property of `check` or `measure` can call an observer, such as `net-sum`",
        );
    } else if near.is_none() && name.contains('-') {
        error = error.help("no built-in has this name; that of a sensor starts with `sns-`");
    }
    error.helps.extend(near.map(|near| format!("did you mean `{near}`?")));
    error
}

pub(super) fn duplicate_def(again: &Binder, first: &Binder) -> Diagnostic {
    twice(
        Diagnostic::error("duplicate-def", format!("`{}` is defined twice", again.name)),
        again,
        first,
    )
}

pub(super) fn duplicate_parameter(again: &Binder, first: &Binder) -> Diagnostic {
    let message = format!("two parameters are called `{}`", again.name);
    twice(Diagnostic::error("duplicate-parameter", message), again, first)
}

fn twice(error: Diagnostic, again: &Binder, first: &Binder) -> Diagnostic {
    error.at(again.span, "the second").at(first.span, "the first")
}
