//! Types as trees, and their text.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;

/// What a type variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `t`
    Any,
    /// `l`: not a field.
    Local,
    /// `r`: not a function that returns a field, however many calls it takes.
    Return,
    /// `s`: both.
    LocalReturn,
}

impl Kind {
    pub fn new(local: bool, returnable: bool) -> Kind {
        match (local, returnable) {
            (false, false) => Kind::Any,
            (true, false) => Kind::Local,
            (false, true) => Kind::Return,
            (true, true) => Kind::LocalReturn,
        }
    }

    pub fn is_local(self) -> bool {
        matches!(self, Kind::Local | Kind::LocalReturn)
    }

    pub fn is_return(self) -> bool {
        matches!(self, Kind::Return | Kind::LocalReturn)
    }

    fn letter(self) -> char {
        match self {
            Kind::Any => 't',
            Kind::Local => 'l',
            Kind::Return => 'r',
            Kind::LocalReturn => 's',
        }
    }
}

/// Equal ids mean one variable within one typing, and nothing between two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeVar {
    pub id: u32,
    pub kind: Kind,
}

/// Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Var(TypeVar),
    Num,
    Bool,
    Str,
    Pair(Arc<Type>, Arc<Type>),
    List(Arc<Type>),
    Field(Arc<Type>),
    Function(Arc<[Type]>, Arc<Type>),
}

impl Type {
    pub fn pair(first: Type, second: Type) -> Type {
        Type::Pair(Arc::new(first), Arc::new(second))
    }

    pub fn list(element: Type) -> Type {
        Type::List(Arc::new(element))
    }

    pub fn field(entry: Type) -> Type {
        Type::Field(Arc::new(entry))
    }

    pub fn function(params: impl IntoIterator<Item = Type>, result: Type) -> Type {
        Type::Function(params.into_iter().collect(), Arc::new(result))
    }

    /// The types directly inside it. A function's result comes last.
    pub fn parts(&self) -> impl Iterator<Item = &Type> {
        let (leading, last): (&[Type], Option<&Type>) = match self {
            Type::Var(_) | Type::Num | Type::Bool | Type::Str => (&[], None),
            Type::Pair(first, second) => (std::slice::from_ref(first), Some(second)),
            Type::List(part) | Type::Field(part) => (&[], Some(part)),
            Type::Function(params, result) => (params, Some(result)),
        };
        leading.iter().chain(last)
    }

    /// Whether a function type occurs anywhere in it.
    pub fn has_function(&self) -> bool {
        matches!(self, Type::Function(..)) || deep(|| self.parts().any(Type::has_function))
    }

    /// Puts a type in place of each variable.
    pub fn substitute(&self, value_of: &mut impl FnMut(TypeVar) -> Type) -> Type {
        deep(|| match self {
            Type::Var(var) => value_of(*var),
            Type::Num | Type::Bool | Type::Str => self.clone(),
            Type::Pair(first, second) => {
                Type::pair(first.substitute(value_of), second.substitute(value_of))
            }
            Type::List(element) => Type::list(element.substitute(value_of)),
            Type::Field(entry) => Type::field(entry.substitute(value_of)),
            Type::Function(params, result) => {
                let params = params.iter().map(|param| param.substitute(value_of)).collect();
                Type::Function(params, Arc::new(result.substitute(value_of)))
            }
        })
    }
}

impl Drop for Type {
    fn drop(&mut self) {
        let release = |part: &mut Type| {
            if part.parts().next().is_some() {
                deep(|| *part = Type::Num);
            }
        };
        let (leading, last) = match self {
            Type::Var(_) | Type::Num | Type::Bool | Type::Str => return,
            Type::Pair(first, second) => (Arc::get_mut(first).map(std::slice::from_mut), second),
            Type::List(part) | Type::Field(part) => (None, part),
            Type::Function(params, result) => (Arc::get_mut(params), result),
        };
        leading.into_iter().flatten().chain(Arc::get_mut(last)).for_each(release);
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&Namer::default().text(self))
    }
}

/// Numbers variables within their kind, in order of first appearance, across several types.
#[derive(Default)]
pub struct Namer {
    numbers: FxHashMap<TypeVar, usize>,
    used: [usize; 4],
}

impl Namer {
    /// Stands for the part of a long type that a message leaves out.
    pub const OMITTED: TypeVar = TypeVar { id: u32::MAX, kind: Kind::Any };

    pub fn text(&mut self, ty: &Type) -> String {
        let mut text = String::new();
        self.write(ty, &mut text);
        text
    }

    fn write(&mut self, ty: &Type, out: &mut String) {
        deep(|| match ty {
            Type::Var(Namer::OMITTED) => out.push_str("..."),
            Type::Var(var) => {
                out.push(var.kind.letter());
                out.push_str(&self.number(*var).to_string());
            }
            Type::Num => out.push_str("num"),
            Type::Bool => out.push_str("bool"),
            Type::Str => out.push_str("string"),
            Type::Pair(..) => self.write_list("pair(", ty.parts(), out),
            Type::List(_) => self.write_list("list(", ty.parts(), out),
            Type::Field(_) => self.write_list("field(", ty.parts(), out),
            Type::Function(params, result) => {
                self.write_list("(", params.iter(), out);
                out.push_str(" -> ");
                self.write(result, out);
            }
        });
    }

    fn write_list<'a>(
        &mut self,
        open: &str,
        items: impl Iterator<Item = &'a Type>,
        out: &mut String,
    ) {
        out.push_str(open);
        for (index, item) in items.enumerate() {
            out.push_str(if index == 0 { "" } else { ", " });
            self.write(item, out);
        }
        out.push(')');
    }

    fn number(&mut self, var: TypeVar) -> usize {
        *self.numbers.entry(var).or_insert_with(|| {
            self.used[var.kind as usize] += 1;
            self.used[var.kind as usize]
        })
    }
}
