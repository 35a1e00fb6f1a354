//! The types that the generator works with, and the variables that it may use.
//!
//! It writes text, with every compound expression in brackets, and leaves the layout to the printer.

use std::collections::BTreeMap;

use semcheck_events::Rng;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ty {
    Num,
    Bool,
    Str,
    Pair(Box<[Ty; 2]>),
    List(Box<Ty>),
    Function(Vec<Ty>, Box<Ty>),
    /// A type variable. Wherever it is asked for, a variable of it is in scope.
    Opaque(usize),
}

impl Ty {
    pub fn pair(first: &Ty, second: &Ty) -> Ty {
        Ty::Pair([first.clone(), second.clone()].into())
    }

    pub fn list(element: &Ty) -> Ty {
        Ty::List(element.clone().into())
    }

    pub fn function(params: &[Ty], result: &Ty) -> Ty {
        Ty::Function(params.to_vec(), result.clone().into())
    }

    pub fn with(&self, variable: usize, ty: &Ty) -> Ty {
        let inner = |part: &Ty| part.with(variable, ty);
        match self {
            Ty::Opaque(own) if *own == variable => ty.clone(),
            Ty::Pair(halves) => Ty::pair(&inner(&halves[0]), &inner(&halves[1])),
            Ty::List(element) => Ty::list(&inner(element)),
            Ty::Function(params, result) => {
                Ty::function(&Vec::from_iter(params.iter().map(inner)), &inner(result))
            }
            _ => self.clone(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub name: String,
    pub ty: Ty,
    /// The type variable that it is polymorphic in.
    pub generic: Option<usize>,
}

pub(crate) struct Generator<'a> {
    pub rng: &'a mut Rng,
    without: &'a [&'static str],
    pub scope: Vec<Variable>,
    /// How much this program favours each form, so that some are dense in one and lack another.
    pub leanings: BTreeMap<usize, usize>,
    made: usize,
}

impl<'a> Generator<'a> {
    pub fn new(rng: &'a mut Rng, without: &'a [&'static str]) -> Generator<'a> {
        Generator { rng, without, scope: Vec::new(), leanings: BTreeMap::new(), made: 0 }
    }

    pub fn allows(&self, feature: &str) -> bool {
        !self.without.contains(&feature)
    }

    pub fn program(&mut self, mut size: usize) -> String {
        let mut text = String::new();
        while size > 16 && self.allows("def") && self.rng.chance(0.35) {
            let share = self.rng.between(4, size / 2);
            let (def, params, body) = self.named_function(share);
            text += &format!("def {}({params}) {{ {body} }} ", def.name);
            self.scope.push(def);
            size -= share;
        }
        let ty = match self.rng.below(12) {
            0..3 if self.allows("spawn") && self.allows("lists") => {
                Ty::list(&Ty::pair(&self.some_type(1), &Ty::Num))
            }
            3..5 => self.some_type(2),
            _ => Ty::Num,
        };
        let main = self.expr(&ty, size);
        text + &if self.allows("nvalue-results") { main } else { format!("self({main})") }
    }

    /// A function to be bound by `def` or `val`, with its parameters and body. Half are polymorphic.
    pub fn named_function(&mut self, size: usize) -> (Variable, String, String) {
        let generic = self.rng.chance(0.5).then(|| self.number());
        let mut params = Vec::from_iter(generic.map(Ty::Opaque));
        params.extend((0..self.rng.below(3)).map(|_| self.some_type(1)));
        let result = match generic {
            Some(variable) if self.rng.chance(0.6) => Ty::Opaque(variable),
            _ => self.some_type(1),
        };
        let (names, body) = self.binding(&params, |this, _| this.expr(&result, size));
        let (name, ty) = (format!("f{}", self.number()), Ty::function(&params, &result));
        (Variable { name, ty, generic }, names.join(", "), body)
    }

    pub fn number(&mut self) -> usize {
        self.made += 1;
        self.made
    }

    /// Runs `inside` with a new variable of each of these types, whose names it is given.
    pub fn binding<T>(
        &mut self,
        types: &[Ty],
        inside: impl FnOnce(&mut Self, &[String]) -> T,
    ) -> (Vec<String>, T) {
        let outside = self.scope.len();
        for ty in types {
            let name = format!("x{}", self.scope.len());
            self.scope.push(Variable { name, ty: ty.clone(), generic: None });
        }
        let names: Vec<String> = self.scope[outside..].iter().map(|it| it.name.clone()).collect();
        let result = inside(self, &names);
        self.scope.truncate(outside);
        (names, result)
    }

    /// One of the variables that `fits` takes, with a bias to the latest.
    pub fn variable<T>(&mut self, fits: impl Fn(&Variable) -> Option<T>) -> Option<(String, T)> {
        let fitting = self.scope.iter().filter_map(|it| Some((it.name.clone(), fits(it)?)));
        let fitting: Vec<_> = fitting.collect();
        let index = self.rng.below(fitting.len()).max(self.rng.below(fitting.len()));
        fitting.into_iter().nth(index)
    }

    pub fn some_type(&mut self, depth: usize) -> Ty {
        match (self.rng.below(16), depth.checked_sub(1)) {
            (0..3, _) => Ty::Bool,
            (3, _) if self.allows("strings") && self.rng.chance(0.5) => Ty::Str,
            (4..7, _) => {
                let opaque = |it: &Variable| matches!(it.ty, Ty::Opaque(_)).then(|| it.ty.clone());
                self.variable(opaque).map_or(Ty::Num, |(_, ty)| ty)
            }
            (7, Some(depth)) => Ty::pair(&self.some_type(depth), &self.some_type(depth)),
            (8, Some(depth)) if self.allows("lists") => Ty::list(&self.some_type(depth)),
            (9 | 10, Some(depth)) if self.allows("higher-order") => {
                let params = Vec::from_iter((0..self.rng.below(3)).map(|_| self.some_type(0)));
                Ty::function(&params, &self.some_type(depth))
            }
            _ => Ty::Num,
        }
    }

    /// One of the `choices`, each given with the feature that it needs.
    pub fn one_of<'c>(&mut self, choices: &[(&str, &'c str)]) -> Option<&'c str> {
        let allowed = Vec::from_iter(choices.iter().filter(|(feature, _)| self.allows(feature)));
        allowed.get(self.rng.below(allowed.len())).map(|(_, choice)| *choice)
    }

    /// `size` in `N` uneven parts.
    pub fn shares<const N: usize>(&mut self, size: usize) -> [usize; N] {
        let weights = [(); N].map(|()| 1 + self.rng.below(4));
        weights.map(|weight| size * weight / weights.iter().sum::<usize>())
    }
}
