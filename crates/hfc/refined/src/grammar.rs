//! Which trees are types, and of which category.

use rustc_hash::FxHashMap;
use semcheck_types::{Kind, Type, TypeVar};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// Section 5.1.
    Refined,
    /// Section 2.4, where R is T and S is L.
    Unrefined,
}

impl Grammar {
    /// T ::= L | F
    pub(crate) fn is_t(self, ty: &Type) -> bool {
        self.is_l(ty) || self.is_f(ty)
    }

    /// L ::= B | (T..) → R
    pub(crate) fn is_l(self, ty: &Type) -> bool {
        match ty {
            Type::Function(params, result) => self.are_t(params) && self.is_r(result),
            _ => self.is_b(ty),
        }
    }

    /// R ::= S | F
    pub(crate) fn is_r(self, ty: &Type) -> bool {
        self.is_s(ty) || self.is_f(ty)
    }

    /// S ::= B | (T..) → S
    pub(crate) fn is_s(self, ty: &Type) -> bool {
        match ty {
            _ if self == Grammar::Unrefined => self.is_l(ty),
            Type::Function(params, result) => self.are_t(params) && self.is_s(result),
            _ => self.is_b(ty),
        }
    }

    /// F ::= field(S)
    fn is_f(self, ty: &Type) -> bool {
        matches!(ty, Type::Field(entry) if self.is_s(entry))
    }

    /// B ::= num | bool | string | pair(S, S) | list(S)
    fn is_b(self, ty: &Type) -> bool {
        match ty {
            Type::Num | Type::Bool | Type::Str => true,
            Type::Pair(..) | Type::List(_) => ty.parts().all(|part| self.is_s(part)),
            Type::Var(_) | Type::Field(_) | Type::Function(..) => false,
        }
    }

    fn are_t(self, types: &[Type]) -> bool {
        types.iter().all(|ty| self.is_t(ty))
    }

    pub(crate) fn is_of(self, kind: Kind, ty: &Type) -> bool {
        match kind {
            Kind::Any => self.is_t(ty),
            Kind::Local => self.is_l(ty),
            Kind::Return => self.is_r(ty),
            Kind::LocalReturn => self.is_s(ty),
        }
    }

    /// Whether `ground` is in MS(`scheme`), the monomorphic instances of Section 5.3.
    pub(crate) fn is_instance(self, ground: &Type, scheme: &Type) -> bool {
        let mut chosen = FxHashMap::default();
        matches(scheme, ground, &mut chosen)
            && chosen.iter().all(|(var, ty)| self.is_of(var.kind, ty))
    }
}

/// Whether `chosen` can be extended to turn `pattern` into `ty`.
fn matches<'a>(pattern: &Type, ty: &'a Type, chosen: &mut FxHashMap<TypeVar, &'a Type>) -> bool {
    match pattern {
        Type::Var(var) => *chosen.entry(*var).or_insert(ty) == ty,
        _ => {
            same_form(pattern, ty)
                && pattern.parts().zip(ty.parts()).all(|(pattern, ty)| matches(pattern, ty, chosen))
        }
    }
}

/// Whether two types agree at the root.
pub(crate) fn same_form(a: &Type, b: &Type) -> bool {
    std::mem::discriminant(a) == std::mem::discriminant(b) && a.parts().count() == b.parts().count()
}
