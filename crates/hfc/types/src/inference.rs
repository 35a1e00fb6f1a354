//! The state that the rules share, and the two kinds of premise that they check.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::Limits;
use semcheck_syntax::{DefId, ExprId, Program, Tag};
use semcheck_unify::Scheme;

use crate::failure::{Cause, Conflict, Failure, NOWHERE, Problem, Site, Typed};
use crate::hidden::TagScheme;
use crate::store::{Store, Ty};
use crate::system::Premises;
use crate::{Kind, Type, Typing, signatures};

pub(crate) struct Inference<'a> {
    pub program: &'a Program,
    pub premises: Premises,
    pub store: Store,
    /// The type assumptions, by `VarId`. Only those in scope mean anything.
    pub variables: Vec<Ty>,
    /// The schemes of the defs typed so far. A variable is quantified unless it is pinned.
    pub defs: Vec<Ty>,
    /// The type of each sensor's readings.
    pub sensors: Vec<Ty>,
    /// By `ExprId`. The nodes that an `if` or `let` expands to have none.
    pub exprs: Vec<Option<Ty>>,
    /// The one type of the def being typed. A lambda typed by itself starts with none.
    pub enclosing_def: Option<Ty>,
    pub tags: FxHashMap<Tag, TagScheme>,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Program, premises: Premises, limits: &Limits) -> Inference<'a> {
        let mut store = Store::new(premises.refined, program.exprs().len(), limits);
        let sensors =
            program.sensors().iter().map(|name| signatures::reading(&mut store, name)).collect();
        Inference {
            program,
            premises,
            store,
            variables: vec![Ty::default(); program.variables().len()],
            defs: Vec::with_capacity(program.defs().len()),
            sensors,
            exprs: vec![None; program.exprs().len()],
            enclosing_def: None,
            tags: FxHashMap::default(),
        }
    }

    /// The def whose body is being typed. Past the last def, this names none.
    pub fn current_def(&self) -> DefId {
        DefId(self.defs.len() as u32)
    }

    /// The premise of `rule` that the expression `at`, of type `found`, has the type `expected`.
    pub fn equal(
        &mut self,
        rule: &'static str,
        site: Site,
        expected: Ty,
        (at, found): (ExprId, Ty),
    ) -> Typed<()> {
        self.store.unify(expected, found).map_err(|conflict| {
            Failure::boxed(rule, at, Problem::Unequal { expected, found, site, conflict })
        })
    }

    /// The premise of `rule` that `ty` is of `kind`.
    pub fn of_kind(&mut self, rule: &'static str, ty: Ty, kind: Kind, cause: Cause) -> Typed<()> {
        self.store.demand(ty, kind, cause).map_err(unfit(rule, cause.at, ty))
    }

    pub fn instance(&mut self, rule: &'static str, scheme: Ty, at: ExprId) -> Typed<Ty> {
        self.store.instantiate(Scheme::closed(scheme)).map_err(unfit(rule, at, scheme))
    }

    /// A type may have grown since it was last looked at, so all are measured again.
    pub fn finish(&mut self, main: Ty) -> Typed<Typing> {
        self.store.start_walk();
        for (id, ty) in (0..).zip(&self.exprs) {
            if let Some(ty) = *ty {
                self.store.check_size(ty).map_err(unfit("T-PROGRAM", ExprId(id), ty))?;
            }
        }
        let mut export = |ty, at| self.store.export(ty).map_err(unfit("T-PROGRAM", at, ty));
        let defs = self.defs.iter().zip(self.program.defs());
        Ok(Typing {
            main: export(main, self.program.main)?,
            defs: defs.map(|(&ty, def)| export(ty, def.body)).collect::<Typed<_>>()?,
            sensors: self.sensors.iter().map(|&ty| export(ty, NOWHERE)).collect::<Typed<_>>()?,
        })
    }

    /// To be called after [`Inference::finish`].
    pub fn export_exprs(&mut self) -> Typed<Vec<Option<Type>>> {
        let mut export = |ty, at| self.store.export(ty).map_err(unfit("T-PROGRAM", at, ty));
        (0..)
            .zip(&self.exprs)
            .map(|(id, ty)| ty.map(|ty| export(ty, ExprId(id))).transpose())
            .collect()
    }
}

fn unfit(rule: &'static str, at: ExprId, found: Ty) -> impl FnOnce(Conflict) -> Box<Failure> {
    move |conflict| Failure::boxed(rule, at, Problem::Unfit { found, conflict })
}
