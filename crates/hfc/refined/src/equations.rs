//! Equations between trees, solved by Robinson's method. An unknown here has no kind.

use rustc_hash::FxHashMap;
use semcheck_types::{Kind, Type, TypeVar};

use crate::Rejection;
use crate::grammar::same_form;

/// The most nodes that one search may visit.
const MOST_STEPS: usize = 300_000;
/// The deepest type or derivation that is handled. This lets the checker recurse plainly.
const MOST_DEPTH: usize = 200;

pub(crate) type Bounded<T> = Result<T, Rejection>;

#[derive(Default)]
pub(crate) struct Equations {
    /// What each unknown stands for, if that is known.
    solutions: Vec<Option<Type>>,
    steps: usize,
}

impl Equations {
    pub fn step(&mut self, depth: usize) -> Bounded<()> {
        self.steps += 1;
        if self.steps > MOST_STEPS || depth > MOST_DEPTH {
            Err(Rejection::TooLarge)
        } else {
            Ok(())
        }
    }

    pub fn unknown(&mut self) -> Type {
        self.solutions.push(None);
        Type::Var(TypeVar { id: self.solutions.len() as u32 - 1, kind: Kind::Any })
    }

    /// `pattern` with a new unknown for each of its variables.
    pub fn open(&mut self, pattern: &Type) -> Type {
        let mut unknowns = FxHashMap::default();
        pattern.substitute(&mut |var| unknowns.entry(var).or_insert_with(|| self.unknown()).clone())
    }

    /// An equation with no solution is dropped: it is for the rules to refuse the program.
    pub fn equate(&mut self, a: &Type, b: &Type, depth: usize) -> Bounded<()> {
        self.step(depth)?;
        match (&self.root(a)?, &self.root(b)?) {
            (Type::Var(var), other) | (other, Type::Var(var)) => {
                if !self.occurs(*var, other, depth)? {
                    self.solutions[var.id as usize] = Some(other.clone());
                }
                Ok(())
            }
            (a, b) if same_form(a, b) => {
                a.parts().zip(b.parts()).try_for_each(|(a, b)| self.equate(a, b, depth + 1))
            }
            _ => Ok(()),
        }
    }

    fn occurs(&mut self, var: TypeVar, ty: &Type, depth: usize) -> Bounded<bool> {
        self.step(depth)?;
        let ty = self.root(ty)?;
        for part in ty.parts() {
            if self.occurs(var, part, depth + 1)? {
                return Ok(true);
            }
        }
        Ok(matches!(ty, Type::Var(other) if other == var))
    }

    /// `ty`, with solved unknowns at its root replaced.
    fn root(&mut self, ty: &Type) -> Bounded<Type> {
        let mut root = ty.clone();
        while let Type::Var(var) = root
            && let Some(solution) = &self.solutions[var.id as usize]
        {
            root = solution.clone();
            self.step(0)?;
        }
        Ok(root)
    }

    /// The solution for `ty`, in which `choose` settles each unknown that is still open.
    pub fn ground(
        &mut self,
        ty: &Type,
        choose: &mut dyn FnMut() -> Type,
        depth: usize,
    ) -> Bounded<Type> {
        self.step(depth)?;
        let root = self.root(ty)?;
        let mut part = |part: &Type| self.ground(part, choose, depth + 1);
        Ok(match &root {
            Type::Num | Type::Bool | Type::Str => root.clone(),
            Type::Pair(first, second) => Type::pair(part(first)?, part(second)?),
            Type::List(element) => Type::list(part(element)?),
            Type::Field(entry) => Type::field(part(entry)?),
            Type::Function(params, result) => {
                let params = params.iter().map(&mut part).collect::<Bounded<_>>()?;
                Type::Function(params, part(result)?.into())
            }
            Type::Var(var) => self.solutions[var.id as usize].insert(choose()).clone(),
        })
    }
}
