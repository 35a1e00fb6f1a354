//! The smallest terms that show who is aligned with them, and what became of their past. A fault of
//! alignment or state at some place in a program is seen only if such a term stands there.

use semcheck_syntax::{Builtin, Hood, Pure, Reach, Term};

use super::{Generator, Ty};
use crate::Feature;
use crate::terms::{apply, boolean, let_in, nbr, pure, rep, share, whole};

const SUMS: [Builtin; 2] =
    [Builtin::Hood(Hood::Sum, Reach::WithSelf), Builtin::Hood(Hood::Sum, Reach::OthersOnly)];

impl Generator {
    /// In the place of a leaf, as often as this program's style says.
    pub(super) fn maybe_probe(&mut self, ty: &Ty) -> Option<Term> {
        let probability = match ty {
            Ty::Num | Ty::Bool => self.style.probes,
            // Nothing else can be done with a value of unknown type.
            Ty::Var(_) => 0.4,
            _ => 0.0,
        };
        if self.rng.chance(probability) { self.probe(ty) } else { None }
    }

    pub(super) fn probe(&mut self, ty: &Ty) -> Option<Term> {
        if self.is_probing || !self.can_store(ty) {
            return None;
        }
        self.is_probing = true;
        let probe = match (ty, self.rng.below(8)) {
            (Ty::Bool, 0) => self.toggle(),
            (Ty::Bool, 1..4) | (Ty::Var(_), _) => self.hood(ty, 0),
            (_, 0..5) => self.head_count().and_then(|count| self.convert(count, &Ty::Num, ty, 0)),
            (_, 5) => self.shared_counter().and_then(|count| self.convert(count, &Ty::Num, ty, 0)),
            _ => self.counter().and_then(|count| self.convert(count, &Ty::Num, ty, 0)),
        };
        self.is_probing = false;
        probe
    }

    /// A sum over the aligned devices.
    fn head_count(&mut self) -> Option<Term> {
        self.need(Feature::Nbr)?;
        let sum = self.pick_builtin(&SUMS)?;
        let sent = self.point(|this| match this.rng.below(3) {
            0 => this.leaf(&Ty::Num),
            _ => whole(*this.rng.pick(&[1, 1, 2, 10])),
        });
        Some(apply(sum, [nbr(sent)]))
    }

    /// How many times the device has fired here.
    pub(super) fn counter(&mut self) -> Option<Term> {
        self.need(Feature::Rep).and(self.need(Pure::Add))?;
        let (mut vars, body) =
            self.binding(&[Ty::Num], |this| pure(Pure::Add, [this.newest(), whole(1)]));
        Some(rep(self.start(), vars.pop()?, body))
    }

    fn shared_counter(&mut self) -> Option<Term> {
        self.need(Feature::Share).and(self.need(Pure::Add))?;
        let hood = self.pick_builtin(&[SUMS[0], Builtin::Hood(Hood::Max, Reach::WithSelf)])?;
        let (mut vars, body) = self.binding(&[Ty::Num.field()], |this| {
            pure(Pure::Add, [apply(hood, [this.newest()]), whole(1)])
        });
        Some(share(self.start(), vars.pop()?, body))
    }

    fn start(&mut self) -> Term {
        self.point(|this| whole(*this.rng.pick(&[0, 0, 0, 0, 1, 10])))
    }

    /// True in every other round.
    pub(super) fn toggle(&mut self) -> Option<Term> {
        self.need(Feature::Rep).and(self.need(Pure::Not))?;
        let (mut vars, body) = self.binding(&[Ty::Bool], |this| pure(Pure::Not, [this.newest()]));
        Some(rep(boolean(self.rng.chance(0.5)), vars.pop()?, body))
    }

    /// Closures of one tag, each over its own value, which is likely to differ between devices.
    pub(super) fn closures<const N: usize>(&mut self, ty: &Ty, size: usize) -> Option<[Term; N]> {
        let Ty::Function(signature) = ty else { return None };
        self.need(Feature::Let).filter(|()| self.can_store(ty))?;
        let captured = self.scope.variables.len();
        let (mut vars, lambda) = self.binding(&[Ty::Num], |this| {
            let (params, body) = this.inside_lambda(|this| {
                this.binding(&signature.params, |this| {
                    let body = this.term(&signature.result, size);
                    this.settle(captured, 0.95, body, &signature.result)
                })
            });
            Term::lambda(params, body)
        });
        let var = vars.pop()?;
        let value = |this: &mut Generator| {
            this.varying(&Ty::Num).unwrap_or_else(|| this.constant(&Ty::Num))
        };
        Some([(); N].map(|()| let_in(var.clone(), self.point(value), lambda.clone())))
    }
}
