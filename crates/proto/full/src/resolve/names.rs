//! What an atom stands for: a literal, a variable, a built-in, or a function in another file.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Span, nearest};
use smol_str::SmolStr;

use super::forms::{LIBRARY_FORMS, SPECIAL_FORMS, special_form};
use super::library::last_part;
use super::{Library, Resolved, Resolver};
use crate::Value;
use crate::dialect::CONSTANTS;
use crate::primitive::PRIMITIVES;
use crate::program::{ExprId, Kind, LambdaId, VarId};
use crate::reading::scalar;

/// Second names, each with the name under which the thing is defined.
const ALIASES: &[(&str, &str)] = &[
    ("where", "if"),
    ("vadd", "+"),
    ("vsub", "-"),
    ("vmul", "*"),
    ("rem", "mod"),
    ("logn", "logN"),
    ("units", "denormalize"),
    ("!=", "~="),
    ("zero?", "is-zero"),
    ("neg?", "is-neg"),
    ("pos?", "is-pos"),
    ("tuple", "tup"),
    ("nbr-angle", "nbr-bearing"),
    ("mix", "fold-hood"),
    ("radio-range", "hood-radius"),
    ("gradient", "distance-to"),
    ("gradcast", "broadcast"),
    ("grad-value", "broadcast"),
];

pub fn unalias(name: &str) -> &str {
    ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, meant)| meant)
}

/// Every function and special form that a program can use without defining it.
pub fn built_in_names() -> Vec<String> {
    let libraries = Library::built_in();
    let names = (SPECIAL_FORMS.iter().map(|special| special.name))
        .chain(PRIMITIVES.iter().map(|primitive| primitive.name))
        .chain(ALIASES.iter().map(|(alias, _)| *alias))
        .chain(libraries.iter().flat_map(|library| library.names()));
    let mut names: Vec<_> = names.filter(|name| !name.starts_with('%')).map(String::from).collect();
    names.sort();
    names
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(VarId),
    Sibling {
        running: VarId,
        lambda: LambdaId,
    },
    /// A name in a pattern, with the expression that takes its part from the whole.
    Part(ExprId),
}

/// The names that the program has bound at this point.
#[derive(Default)]
pub struct Names {
    /// The innermost meaning comes last.
    meanings: FxHashMap<SmolStr, Vec<Meaning>>,
    in_order: Vec<SmolStr>,
}

impl Names {
    pub fn bind(&mut self, name: &str, meaning: Meaning) {
        self.meanings.entry(name.into()).or_default().push(meaning);
        self.in_order.push(name.into());
    }

    fn get(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name)?.last().copied()
    }

    pub fn mark(&self) -> usize {
        self.in_order.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        for name in self.in_order.drain(mark..) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }
}

impl Resolver<'_> {
    /// Whether the file being resolved gives `name` a meaning of its own.
    pub fn is_defined(&self, name: &str) -> bool {
        self.names.get(name).is_some()
            || self.library.is_some_and(|own| self.program.libraries[own].defines(name))
    }

    pub fn declare(&mut self, name: &str) -> VarId {
        let var = self.fresh(name);
        self.names.bind(name, Meaning::Variable(var));
        var
    }

    pub fn atom(&mut self, atom: &str) -> Resolved {
        let kind = match (self.names.get(atom), scalar(atom), atom.strip_prefix('\'')) {
            (Some(Meaning::Variable(var)), ..) => Kind::Variable(var),
            (Some(Meaning::Sibling { running, lambda }), ..) => Kind::Sibling { running, lambda },
            (Some(Meaning::Part(part)), ..) => return Ok(part),
            (None, Some(number), _) => Kind::Literal(Value::Scalar(number)),
            (None, None, Some(symbol)) if !symbol.is_empty() => return Ok(self.quoted(symbol)),
            _ => self.function_named(atom)?,
        };
        Ok(self.add(kind))
    }

    fn function_named(&mut self, name: &str) -> Resolved<Kind> {
        if let Some(own) = self.library.and_then(|own| self.library_function(own, name)) {
            return Ok(Kind::Literal(own));
        }
        if self.is_replaceable(name)
            && let Some(users) = self.replacement(name)?
        {
            return Ok(Kind::Literal(users));
        }
        if (self.is_in_built_in() || !name.starts_with('%'))
            && let Some(function) = self.built_in(unalias(name))
        {
            return Ok(match CONSTANTS.iter().find(|(constant, _)| *constant == name) {
                Some(&(_, number)) => Kind::Constant { function, number },
                None => Kind::Literal(function),
            });
        }
        if let Some(special) = special_form(name) {
            let message = format!("`{name}` is a special form, and cannot be used as a value");
            return Err(Diagnostic::error("bad-form", message)
                .at(self.span, "")
                .help(format!("write `{}`", special.pattern)));
        }
        let function = self.function_on_path(name)?.or_else(|| self.simulators_function(name));
        function.map(Kind::Literal).ok_or_else(|| self.unbound(name))
    }

    /// Whether `name` is in our library, as against a primitive or a form of the language.
    fn is_replaceable(&self, name: &str) -> bool {
        let is_home = |it: &Arc<Library>| it.is_built_in && it.defines(unalias(name));
        LIBRARY_FORMS.contains(&name) || self.program.libraries.iter().any(is_home)
    }

    pub fn built_in(&mut self, name: &str) -> Option<Value> {
        let primitive = PRIMITIVES.iter().find(|primitive| primitive.name == name);
        primitive.map(Value::Primitive).or_else(|| {
            let is_home = |library: &Arc<Library>| library.is_built_in && library.defines(name);
            self.library_function(self.program.libraries.iter().position(is_home)?, name)
        })
    }

    fn unbound(&self, name: &str) -> Diagnostic {
        let error = undefined(name, self.span);
        if let Some(file) = self.file_of(name) {
            let (file, name) = (file.display(), last_part(name));
            return error.note(format!("{file} was found, but defines no function `{name}`"));
        }
        let built_in = built_in_names();
        let known = (self.names.in_order.iter().map(SmolStr::as_str))
            .chain(built_in.iter().map(String::as_str));
        match nearest(name, known) {
            _ if name.starts_with("sns-") => error.help(format!("read a sensor as `({name})`")),
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error.note(format!("no `{name}.proto` was found on the search path")),
        }
    }
}

pub fn undefined(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error("unbound-name", format!("`{name}` is not defined")).at(span, "")
}
