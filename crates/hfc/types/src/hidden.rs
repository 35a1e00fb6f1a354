//! The hidden variables of `safe`, which repair erratum 5.
//!
//! Closures of one tag align, so they must agree on the types of what they have captured. Where
//! the closure's own type shows those, the ordinary rules see to it. The rest is hidden from them.

use semcheck_syntax::{DefId, ExprId, Lambda};

use crate::failure::{Site, Typed, Why};
use crate::inference::Inference;
use crate::store::{Form, Ty};

#[derive(Clone, Copy)]
pub(crate) struct TagScheme {
    /// As one function type: from the free variables, and then the def if any, to the lambda.
    frame: Ty,
    /// The def that encloses the tag's first lambda, if that lambda names it.
    def: Option<DefId>,
}

impl Inference<'_> {
    /// [T-TAG] Types the lambda by itself, and makes it an instance of its tag's one scheme.
    pub fn t_tag(&mut self, lambda: &Lambda, at: ExprId) -> Typed<Ty> {
        let mut assumed: Vec<Ty> = lambda.free.iter().map(|_| self.store.any(at)).collect();
        let mut assumed_def = None;
        self.exchange(lambda, &mut assumed, &mut assumed_def);
        let own = self.t_a_fun(lambda, at)?;
        self.exchange(lambda, &mut assumed, &mut assumed_def);

        let scheme = match self.tags.get(&lambda.tag) {
            Some(scheme) => *scheme,
            None if assumed.is_empty() && assumed_def.is_none() => return Ok(own),
            None => self.generalise(lambda, &assumed, assumed_def, own, at)?,
        };
        let instance = self.instance("T-TAG", scheme.frame, at)?;
        let def = scheme.def.map(|def| self.def(def, at)).transpose()?;
        let actual = lambda.free.iter().map(|var| self.variables[var.index()]).collect();
        let alone = self.frame(assumed, assumed_def.or(def), own, at);
        let in_context = self.frame(actual, def, own, at);
        self.equal("T-TAG", Site::Captured, instance, (at, alone))?;
        self.equal("T-TAG", Site::Captured, instance, (at, in_context))?;
        Ok(own)
    }

    /// Swaps the types of the lambda's free variables, and of the enclosing def, for the given ones.
    fn exchange(&mut self, lambda: &Lambda, free: &mut [Ty], def: &mut Option<Ty>) {
        for (var, ty) in lambda.free.iter().zip(free) {
            std::mem::swap(&mut self.variables[var.index()], ty);
        }
        std::mem::swap(&mut self.enclosing_def, def);
    }

    /// Pins each variable of `free` and `def` that is not in `own`, and quantifies the others.
    fn generalise(
        &mut self,
        lambda: &Lambda,
        free: &[Ty],
        def: Option<Ty>,
        own: Ty,
        at: ExprId,
    ) -> Typed<TagScheme> {
        let vars = free.iter().zip(&lambda.free).map(|(&ty, &var)| (ty, Some(var)));
        let assumed = vars.chain(def.map(|ty| (ty, None)));
        self.store.pin_hidden(own, assumed.map(|(ty, var)| (ty, Why::Hidden(var).at(at))));
        let frame = self.frame(free.to_vec(), def, own, at);
        let frame = self.instance("T-TAG", frame, at)?;
        let scheme = TagScheme { frame, def: def.map(|_| self.current_def()) };
        self.tags.insert(lambda.tag, scheme);
        Ok(scheme)
    }

    fn frame(&mut self, mut parts: Vec<Ty>, def: Option<Ty>, own: Ty, at: ExprId) -> Ty {
        parts.extend(def.into_iter().chain([own]));
        self.store.make(Form::Function, &parts, at)
    }
}
