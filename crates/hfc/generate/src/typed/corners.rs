//! Built-ins on the numbers at which implementations differ. Two of these seldom meet by chance.

use semcheck_number::Num;
use semcheck_syntax::{Literal, Pure, Term};

use super::builtins::{ARITHMETIC, EQUALITIES, EXTREMES, ORDERINGS};
use super::{Generator, Ty};
use crate::Feature;
use crate::features::of_number;
use crate::terms::{apply, pure};

impl Generator {
    pub(super) fn corner_case(&mut self, ty: &Ty, _: usize) -> Option<Term> {
        let (first, second) = (self.corner(), self.corner());
        let second = if self.rng.chance(0.25) { first.clone() } else { second };
        // A number that is not finite swallows what is added to it, so most are only compared.
        if *ty != Ty::Num || self.rng.chance(0.5) {
            let family = if self.rng.chance(0.6) { &ORDERINGS[..] } else { &EQUALITIES };
            let compared = apply(self.pick_builtin(family)?, [first, second]);
            return self.convert(compared, &Ty::Bool, ty, 0);
        }
        match self.rng.below(4) {
            0 if self.allows(Feature::Nbr) => {
                let guard = self.need(Pure::Mux).map(|()| self.guard(0))?;
                self.gather(pure(Pure::Mux, [guard, first, second]), ty)
            }
            1 => Some(apply(self.pick_builtin(&EXTREMES)?, [first, second])),
            _ => Some(apply(self.pick_builtin(&ARITHMETIC)?, [first, second])),
        }
    }

    fn corner(&mut self) -> Term {
        let corners = [
            Num::ZERO,
            Num::INFINITY,
            Num::NEGATIVE_INFINITY,
            Num::NAN,
            Num::from(-1),
            Num::ratio(-1, 2),
        ];
        let corner = Some(self.rng.pick(&corners).clone())
            .filter(|it| of_number(it).is_disjoint(self.without));
        let varying = if self.rng.chance(0.2) { self.varying_number() } else { None };
        varying.unwrap_or_else(|| Term::literal(Literal::Num(corner.unwrap_or(Num::ZERO))))
    }
}
