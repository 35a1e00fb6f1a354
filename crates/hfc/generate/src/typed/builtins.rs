//! Calls of built-ins, and built-ins as values.

use semcheck_syntax::{Builtin, Hood, Lift, Pure, Reach, Term, TermKind};

use super::ty::Signature;
use super::{Generator, Ty, weighted};
use crate::Feature;
use crate::terms::{apply, builtin, if_else, is_plainly_negated, let_in, nbr, nil, pure};

const fn plain<const N: usize>(pures: [Pure; N]) -> [Builtin; N] {
    let (mut builtins, mut index) = ([Builtin::Uid; N], 0);
    while index < N {
        builtins[index] = Builtin::Pure(pures[index]);
        index += 1;
    }
    builtins
}

pub(super) const ARITHMETIC: [Builtin; 4] =
    plain([Pure::Add, Pure::Subtract, Pure::Multiply, Pure::Divide]);
pub(super) const ORDERINGS: [Builtin; 4] =
    plain([Pure::Less, Pure::LessOrEqual, Pure::Greater, Pure::GreaterOrEqual]);
pub(super) const EQUALITIES: [Builtin; 2] = plain([Pure::Equal, Pure::NotEqual]);
pub(super) const EXTREMES: [Builtin; 2] = plain([Pure::Min, Pure::Max]);
const CONNECTIVES: [Builtin; 3] = plain([Pure::And, Pure::Or, Pure::Not]);
const SELECTORS: [Builtin; 4] = plain([Pure::Fst, Pure::Snd, Pure::Head, Pure::Tail]);
const PURE: [Builtin; Pure::ALL.len()] = plain(Pure::ALL);

/// Those that give a number, and those that give a field of numbers, from no arguments.
pub(super) const CLOCK_AND_CHANCE: [Builtin; 3] = [Builtin::Now, Builtin::Dt, Builtin::Random];
pub(super) const MEASURES: [Builtin; 2] = [Builtin::NbrRange, Builtin::NbrLag];

/// Those for numbers alone, then those for any type, then those for Booleans alone.
pub(super) const HOODS: [Builtin; 11] = [
    Builtin::Hood(Hood::Sum, Reach::WithSelf),
    Builtin::Hood(Hood::Sum, Reach::OthersOnly),
    Builtin::Hood(Hood::Min, Reach::WithSelf),
    Builtin::Hood(Hood::Min, Reach::OthersOnly),
    Builtin::Hood(Hood::Max, Reach::WithSelf),
    Builtin::Hood(Hood::Max, Reach::OthersOnly),
    Builtin::PickHood,
    Builtin::Hood(Hood::Any, Reach::WithSelf),
    Builtin::Hood(Hood::Any, Reach::OthersOnly),
    Builtin::Hood(Hood::All, Reach::WithSelf),
    Builtin::Hood(Hood::All, Reach::OthersOnly),
];

/// [`HOODS`], with `local-hood` among those for any type.
const SUMMARIES: [Builtin; 12] = {
    let mut summaries = [Builtin::LocalHood; 12];
    let mut index = 0;
    while index < HOODS.len() {
        summaries[if index < 7 { index } else { index + 1 }] = HOODS[index];
        index += 1;
    }
    summaries
};

fn hoods_of(entry: &Ty) -> &'static [Builtin] {
    match entry {
        Ty::Num => &SUMMARIES[..8],
        Ty::Bool => &SUMMARIES[2..],
        _ => &SUMMARIES[2..8],
    }
}

fn maths() -> &'static [Builtin] {
    &PURE[Pure::Abs as usize..]
}

/// The parameters of `builtin` when its result is `result`, which is local. `free` is the type that
/// this leaves open: what `=` compares, or the other half of a pair.
fn params_of(builtin: Builtin, result: &Ty, free: &Ty) -> Option<Vec<Ty>> {
    use Pure::*;
    let same = || result.clone();
    let Builtin::Pure(pure) = builtin else {
        return match builtin {
            Builtin::Uid | Builtin::Now | Builtin::Dt | Builtin::Random => {
                (*result == Ty::Num).then(Vec::new)
            }
            Builtin::FoldHood => {
                Some(vec![Ty::function(vec![same(), same()], same()), result.field()])
            }
            _ => hoods_of(result).contains(&builtin).then(|| vec![result.field()]),
        };
    };
    Some(match (pure, result) {
        (Add | Subtract | Multiply | Divide | Mod | Pow | Atan2, Ty::Num)
        | (Less | LessOrEqual | Greater | GreaterOrEqual, Ty::Bool) => vec![Ty::Num; 2],
        (Abs | Floor | Ceil | Sqrt | Exp | Log | Sin | Cos, Ty::Num) => vec![Ty::Num],
        (Equal | NotEqual, Ty::Bool) => vec![free.clone(); 2],
        (And | Or, Ty::Bool) | (Min | Max, _) => vec![same(); 2],
        (Not, Ty::Bool) | (Tail, Ty::List(_)) => vec![same()],
        (Mux, _) => vec![Ty::Bool, same(), same()],
        (Pair, Ty::Pair(halves)) => vec![halves.0.clone(), halves.1.clone()],
        (Fst, _) => vec![Ty::pair(same(), free.clone())],
        (Snd, _) => vec![Ty::pair(free.clone(), same())],
        (Cons, Ty::List(element)) => vec![Ty::clone(element), same()],
        (Head, _) => vec![result.list()],
        _ => return None,
    })
}

/// Whether `builtin` has this type, whose result is local.
fn has_type(builtin: Builtin, params: &[Ty], result: &Ty) -> bool {
    let free = match (builtin, params) {
        (Builtin::Pure(Pure::Fst), [Ty::Pair(halves)]) => &halves.1,
        (Builtin::Pure(Pure::Snd), [Ty::Pair(halves)]) => &halves.0,
        _ => params.first().unwrap_or(result),
    };
    builtin.arity() == Some(params.len())
        && params_of(builtin, result, free).is_some_and(|own| own == params)
}

impl Generator {
    /// One of `builtins` that is not left out, by this program's weights.
    pub(super) fn pick_builtin(&mut self, builtins: &[Builtin]) -> Option<Builtin> {
        self.point(|this| {
            let weights = builtins.iter().map(|&builtin| this.style.weight(builtin));
            weighted(&mut this.rng, weights).map(|index| builtins[index])
        })
    }

    pub(super) fn pick_hood(&mut self, entry: &Ty) -> Option<Builtin> {
        self.pick_builtin(hoods_of(entry))
    }

    /// Whether `builtin` may be given any arguments of its type.
    fn can_use_freely(&self, builtin: Builtin) -> bool {
        match builtin {
            Builtin::Pure(Pure::Head | Pure::Tail) => {
                self.allows(Feature::Undefined) && self.allows(Feature::Lists)
            }
            Builtin::Pure(Pure::Fst | Pure::Snd) => self.allows(Pure::Pair),
            _ => true,
        }
    }

    fn call_builtin(&mut self, function: Builtin, result: &Ty, size: usize) -> Option<Term> {
        let params = params_of(function, result, &self.simple_type())?;
        Some(Term::call(builtin(function), self.terms(&params, size.saturating_sub(2))))
    }

    pub(super) fn operator(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let family: &[Builtin] = match (ty, self.rng.below(3)) {
            (Ty::Num, 0) if self.style.negates && self.rng.chance(0.3) => {
                return Some(self.negation(size));
            }
            (Ty::Num, 1 | 2) if self.style.uses_any(maths()) => maths(),
            (Ty::Num, _) => &ARITHMETIC,
            (Ty::Bool, 0) => &ORDERINGS,
            (Ty::Bool, 1) => return self.connective(size),
            (Ty::Bool, _) => return self.equality(size),
            _ => return None,
        };
        let operator = self.pick_builtin(family)?;
        self.call_builtin(operator, ty, size)
    }

    fn negation(&mut self, size: usize) -> Term {
        let operand = self.term(&Ty::Num, size.saturating_sub(1));
        let negation: Term = TermKind::Negation(Box::new(operand.clone())).into();
        if is_plainly_negated(&negation) { negation } else { operand }
    }

    /// Its operands are guards, since a constant one would hide the other.
    pub(super) fn connective(&mut self, size: usize) -> Option<Term> {
        let connective = self.pick_builtin(&CONNECTIVES)?;
        let operand = |_| {
            let probe = if self.rng.chance(0.4) { self.probe(&Ty::Bool) } else { None };
            probe.unwrap_or_else(|| self.guard(size / 2))
        };
        Some(Term::call(builtin(connective), (0..connective.arity()?).map(operand).collect()))
    }

    pub(super) fn equality(&mut self, size: usize) -> Option<Term> {
        let operator = self.pick_builtin(&EQUALITIES)?;
        let compared = match self.rng.below(4) {
            0 if self.allows(Feature::HigherOrder) => Ty::function(Vec::new(), self.simple_type()),
            _ => self.variable_type(Generator::simple_type, true),
        };
        Some(apply(operator, self.alternatives(&compared, size.saturating_sub(2))))
    }

    pub(super) fn constructor(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let constructor = if matches!(ty, Ty::List(_)) { Pure::Cons } else { Pure::Pair };
        self.need(constructor)?;
        self.call_builtin(Builtin::Pure(constructor), ty, size)
    }

    pub(super) fn extreme(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let extreme = self.pick_builtin(&EXTREMES).filter(|_| self.can_store(ty))?;
        if self.rng.chance(0.3) {
            return Some(apply(extreme, self.alternatives(ty, size.saturating_sub(2))));
        }
        self.call_builtin(extreme, ty, size)
    }

    pub(super) fn hood(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Feature::Nbr).filter(|()| self.can_store(ty))?;
        let hood = self.pick_hood(ty)?;
        self.call_builtin(hood, ty, size)
    }

    /// Makes `term` depend on the neighbours.
    pub(super) fn gather(&mut self, term: Term, ty: &Ty) -> Option<Term> {
        self.need(Feature::Nbr).filter(|()| self.can_store(ty))?;
        Some(apply(self.pick_hood(ty)?, [nbr(term)]))
    }

    pub(super) fn selector(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let selector = self.pick_builtin(&SELECTORS).filter(|_| self.can_store(ty))?;
        let list = match (selector, ty) {
            (Builtin::Pure(Pure::Head), _) => ty.list(),
            (Builtin::Pure(Pure::Tail), Ty::List(_)) => ty.clone(),
            _ if self.can_use_freely(selector) => return self.call_builtin(selector, ty, size),
            _ => return None,
        };
        self.need(Feature::Lists)?;
        if self.can_use_freely(selector) && self.rng.chance(0.15) {
            return self.call_builtin(selector, ty, size);
        }
        let argument = self.term(&list, size.saturating_sub(5));
        self.select_from_list(selector, argument, &list, ty)
    }

    /// `head` or `tail`, in a way that never meets `Nil`.
    pub(super) fn select_from_list(
        &mut self,
        selector: Builtin,
        argument: Term,
        list: &Ty,
        result: &Ty,
    ) -> Option<Term> {
        let Ty::List(element) = list else { return None };
        self.need(selector)?;
        let can_test =
            self.allows(Feature::Let) && self.allows(Feature::If) && self.allows(Pure::Equal);
        if can_test && self.rng.chance(0.4) {
            let (mut vars, body) = self.binding(std::slice::from_ref(list), |this| {
                let bound = this.newest();
                let otherwise = this.inside_arm(|this| this.term(result, 1));
                if_else(
                    pure(Pure::Equal, [bound.clone(), nil()]),
                    otherwise,
                    apply(selector, [bound]),
                )
            });
            return Some(let_in(vars.pop()?, argument, body));
        }
        // `Nil` is the least list.
        self.need(Pure::Max).and(self.need(Pure::Cons))?;
        let singleton = pure(Pure::Cons, [self.term(element, 1), nil()]);
        Some(apply(selector, [pure(Pure::Max, [argument, singleton])]))
    }

    pub(super) fn lifted(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let Ty::Field(entry) = ty else { return None };
        self.need(Feature::Lifting).and(self.need(Feature::Nbr))?;
        let (Builtin::Pure(operator), params) = self.builtin_giving(entry, &PURE)? else {
            return None;
        };
        let certain = self.rng.below(params.len());
        let params: Vec<Ty> = (params.iter().enumerate())
            .map(
                |(at, ty)| {
                    if at == certain || self.rng.chance(0.5) { ty.field() } else { ty.clone() }
                },
            )
            .collect();
        let lifted = Builtin::Lifted(operator, Lift::new(params.iter().map(Ty::is_field)));
        Some(Term::call(builtin(lifted), self.terms(&params, size.saturating_sub(2))))
    }

    /// One of `family` that can give `result`, with its parameters.
    fn builtin_giving(&mut self, result: &Ty, family: &[Builtin]) -> Option<(Builtin, Vec<Ty>)> {
        let free = self.simple_type();
        (0..8).find_map(|_| {
            let builtin = self.pick_builtin(family)?;
            // Those that fit every type would crowd out the rest, and half of them can be undefined.
            let welcome = !SELECTORS.contains(&builtin) || self.rng.chance(0.15);
            let params = (welcome && self.can_use_freely(builtin))
                .then(|| params_of(builtin, result, &free))??;
            Some((builtin, params))
        })
    }

    /// `mux(guard, b, other)(args)`, where `other` may be a built-in too.
    pub(super) fn call_chosen_builtin(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Feature::HigherOrder)
            .and(self.need(Pure::Mux))
            .filter(|()| self.can_store(ty))?;
        let family: &[Builtin] = match self.rng.below(8) {
            0..5 if self.can_pass_fields() => hoods_of(ty),
            5 if self.can_pass_fields() => &[Builtin::FoldHood],
            _ => &PURE,
        };
        let (first, params) = self.builtin_giving(ty, family)?;
        let (other_size, args_size) = self.split(size, 7, 2);
        let args = self.terms(&params, args_size);
        let function = Ty::function(params, ty.clone());
        let written =
            if self.rng.chance(0.3) { self.lambda_form(&function, other_size) } else { None };
        let mut arms =
            [builtin(first), written.unwrap_or_else(|| self.term(&function, other_size))];
        self.rng.shuffle(&mut arms);
        let [then, otherwise] = arms;
        Some(Term::call(pure(Pure::Mux, [self.guard(2), then, otherwise]), args))
    }

    /// The name of a built-in that has this type.
    pub(super) fn builtin_value(
        &mut self,
        Signature { params, result }: &Signature,
    ) -> Option<Term> {
        let Ty::Field(entry) = result else {
            let family = PURE
                .iter()
                .chain(&SUMMARIES)
                .chain(&[Builtin::Uid, Builtin::FoldHood])
                .chain(&CLOCK_AND_CHANCE);
            let fitting = self.fitting(family, params, result).filter(|_| self.can_store(result));
            return fitting.map(builtin);
        };
        if params.is_empty() && **entry == Ty::Num {
            return self.pick_builtin(&MEASURES).map(builtin);
        }
        let entries: Vec<Ty> = params.iter().map(|param| param.entry().clone()).collect();
        let liftable = params.iter().any(Ty::is_field) && entries.iter().all(Ty::is_simple);
        self.need(Feature::Lifting).filter(|()| liftable)?;
        let Builtin::Pure(operator) = self.fitting(PURE.iter(), &entries, entry)? else {
            return None;
        };
        Some(builtin(Builtin::Lifted(operator, Lift::new(params.iter().map(Ty::is_field)))))
    }

    fn fitting<'a>(
        &mut self,
        family: impl Iterator<Item = &'a Builtin>,
        params: &[Ty],
        result: &Ty,
    ) -> Option<Builtin> {
        let fits =
            |&builtin: &Builtin| has_type(builtin, params, result) && self.can_use_freely(builtin);
        let fitting: Vec<Builtin> = family.copied().filter(fits).collect();
        self.pick_builtin(&fitting)
    }
}
