//! The types that terms are built to.

use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ty {
    Num,
    Bool,
    Str,
    /// A type variable of the def being built. It stands for an S.
    Var(usize),
    Pair(Rc<(Ty, Ty)>),
    List(Rc<Ty>),
    Field(Rc<Ty>),
    Function(Rc<Signature>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Signature {
    pub params: Vec<Ty>,
    pub result: Ty,
}

/// What type variables stand for.
pub(super) type Instance = Vec<(usize, Ty)>;

impl Ty {
    pub fn pair(first: Ty, second: Ty) -> Ty {
        Ty::Pair(Rc::new((first, second)))
    }

    pub fn list(&self) -> Ty {
        Ty::List(Rc::new(self.clone()))
    }

    pub fn field(&self) -> Ty {
        Ty::Field(Rc::new(self.clone()))
    }

    pub fn function(params: Vec<Ty>, result: Ty) -> Ty {
        Ty::Function(Rc::new(Signature { params, result }))
    }

    pub fn is_field(&self) -> bool {
        matches!(self, Ty::Field(_))
    }

    /// Whether it is an S: neither a field nor a function that leads to one.
    pub fn is_simple(&self) -> bool {
        match self {
            Ty::Field(_) => false,
            Ty::Function(signature) => signature.result.is_simple(),
            _ => true,
        }
    }

    /// The type of a field's entries, or else the type itself.
    pub fn entry(&self) -> &Ty {
        if let Ty::Field(entry) = self { entry } else { self }
    }

    /// Whether it or any type inside it passes `test`.
    pub fn any(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self)
            || match self {
                Ty::Pair(halves) => halves.0.any(test) || halves.1.any(test),
                Ty::List(inner) | Ty::Field(inner) => inner.any(test),
                Ty::Function(signature) => {
                    signature.params.iter().chain([&signature.result]).any(|part| part.any(test))
                }
                _ => false,
            }
    }

    pub fn is_ground(&self) -> bool {
        !self.any(&|part| matches!(part, Ty::Var(_)))
    }

    pub fn holds_function(&self) -> bool {
        self.any(&|part| matches!(part, Ty::Function(_)))
    }

    /// Puts what `change` gives in the place of each outermost part for which it gives anything.
    pub fn replace(&self, change: &impl Fn(&Ty) -> Option<Ty>) -> Ty {
        change(self).unwrap_or_else(|| match self {
            Ty::Pair(halves) => Ty::pair(halves.0.replace(change), halves.1.replace(change)),
            Ty::List(inner) => inner.replace(change).list(),
            Ty::Field(inner) => inner.replace(change).field(),
            Ty::Function(signature) => Ty::function(
                signature.params.iter().map(|param| param.replace(change)).collect(),
                signature.result.replace(change),
            ),
            _ => self.clone(),
        })
    }

    pub fn at(&self, instance: &Instance) -> Ty {
        if instance.is_empty() {
            return self.clone();
        }
        self.replace(&|part| {
            instance.iter().find(|(var, _)| *part == Ty::Var(*var)).map(|(_, ty)| ty.clone())
        })
    }

    /// Extends `instance` so that this type becomes `target`, if that can be done.
    pub fn fits(&self, target: &Ty, instance: &mut Instance) -> bool {
        match (self, target) {
            (Ty::Var(var), _) => match instance.iter().find(|(known, _)| known == var) {
                Some((_, ty)) => ty == target,
                None => {
                    instance.push((*var, target.clone()));
                    target.is_simple()
                }
            },
            (Ty::Pair(a), Ty::Pair(b)) => a.0.fits(&b.0, instance) && a.1.fits(&b.1, instance),
            (Ty::List(a), Ty::List(b)) | (Ty::Field(a), Ty::Field(b)) => a.fits(b, instance),
            (Ty::Function(a), Ty::Function(b)) => a.fits(b, instance),
            _ => self == target,
        }
    }
}

impl Signature {
    pub fn fits(&self, target: &Signature, instance: &mut Instance) -> bool {
        self.params.len() == target.params.len()
            && self.params.iter().zip(&target.params).all(|(a, b)| a.fits(b, instance))
            && self.result.fits(&target.result, instance)
    }
}
