//! Well-typed, terminating programs, built from their types.
//!
//! [`Generator::term`] is given a type and a size, and picks one of the [`forms`] that can have
//! that type. A form that cannot, or that is left out, gives `None`.

mod builtins;
mod choices;
mod consume;
mod corners;
mod defs;
mod field_functions;
mod forms;
mod leaves;
mod probes;
mod scope;
mod style;
mod ty;
mod type_pool;

use std::mem;

use semcheck_diagnostics::deep;
use semcheck_events::Rng;
use semcheck_syntax::{Definition, Name, Surface, Term, TermKind};

use crate::case::names;
use crate::naming::{rename, renamed};
use crate::terms::{bodies, contains, mentions};
use crate::{Accepts, Feature, Features, Options};
use defs::{Scheme, TypeVariable};
use forms::FORMS;
use scope::Scope;
use style::{Style, weighted};
use ty::Ty;

/// A term of at most this size is a leaf.
const LEAF: usize = 2;

pub(crate) const FUNCTION_SENSORS: [&str; 2] = ["sns-fun", "sns-injected-fun"];

pub fn typed_program(rng: &mut Rng, options: &Options) -> Surface {
    generate(rng, options).0
}

/// A program, and those of its lambdas that have the type `() -> num`.
pub(crate) fn generate(rng: &mut Rng, options: &Options) -> (Surface, Vec<Term>) {
    let mut generator = Generator::new(Rng::new(rng.next_u64()), options);
    // Leaves and the use of variables come on top, and more than double it.
    let size = rng.between(options.size / 4, options.size / 2).max(1);
    let main = generator.main(size);
    let mut program = Surface { defs: generator.defs, main };
    // Injected code sees the defs, and expects the built-ins under their own names.
    let injects = |program| FUNCTION_SENSORS.iter().any(|sensor| names(program, sensor));
    if rng.chance(generator.style.shadowing) && !injects(&program) {
        shadow_a_builtin(&mut program, rng);
    }
    if options.without.contains(Feature::Shadowing) {
        // A term that was copied may have landed under a variable with one of its own names.
        program = renamed(&program);
    }
    (program, generator.thunks)
}

struct Generator {
    rng: Rng,
    system: Accepts,
    without: Features,
    style: Style,
    /// The S types that this program uses where it has the choice. With few of them, a variable
    /// or a def often has just the type that is needed.
    type_pool: Vec<Ty>,
    scope: Scope,
    defs: Vec<Definition>,
    schemes: Vec<Scheme>,
    type_variables: Vec<TypeVariable>,
    /// How many [`Generator::point`]s have been passed.
    points: usize,
    /// After this many, the program is finished off with the plainest leaves.
    most_points: usize,
    /// The point at which a twin is to part from its original.
    parting: Option<usize>,
    /// Twins and defs are not nested without end, nor made within a twin.
    twin_depth: usize,
    def_depth: usize,
    is_probing: bool,
    names_given: usize,
    thunks: Vec<Term>,
}

impl Generator {
    fn new(mut rng: Rng, options: &Options) -> Generator {
        let mut generator = Generator {
            style: Style::draw(&mut rng, options),
            rng,
            system: options.system,
            without: options.without,
            type_pool: vec![Ty::Num],
            scope: Scope::default(),
            defs: Vec::new(),
            schemes: Vec::new(),
            type_variables: Vec::new(),
            points: 0,
            most_points: options.size,
            parting: None,
            twin_depth: 0,
            def_depth: 0,
            is_probing: false,
            names_given: 0,
            thunks: Vec::new(),
        };
        generator.choose_types();
        generator
    }

    /// One that would be the same everywhere, or would not communicate, is mostly made to.
    fn main(&mut self, size: usize) -> Term {
        let ty = self.result_type();
        let mut main = self.term(&ty, size);
        if size <= LEAF || self.rng.chance(0.1) {
            return main;
        }
        let is_input = |term: &Term| matches!(&term.kind, TermKind::Name(name) if name == "uid" || name.starts_with("sns-"));
        if !self.has(&main, is_input)
            && let Some(input) = self.varying_number()
        {
            main = self.mix(main, &ty, input, &Ty::Num);
        }
        if self.has(&main, |term| matches!(term.kind, TermKind::Nbr(_) | TermKind::Share { .. })) {
            return main;
        }
        self.gather(main.clone(), &ty).unwrap_or(main)
    }

    /// Whether some term of `main` or of a def passes `test`.
    fn has(&self, main: &Term, test: impl Fn(&Term) -> bool) -> bool {
        self.defs.iter().map(|def| &def.body).chain([main]).any(|body| contains(body, &test))
    }

    fn term(&mut self, ty: &Ty, size: usize) -> Term {
        self.point(|this| {
            if this.is_full() {
                return this.leaf(ty);
            }
            let formed = if size > LEAF { deep(|| this.form(ty, size)) } else { None };
            formed.or_else(|| this.maybe_probe(ty)).unwrap_or_else(|| this.leaf(ty))
        })
    }

    fn form(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let mut weights = self.style.forms;
        if self.has_unused_variable()
            && self.rng.chance(0.25)
            && let Some(term) = self.use_variable(ty, size)
        {
            return Some(term);
        }
        loop {
            let index = weighted(&mut self.rng, weights.iter().copied())?;
            if let Some(term) = FORMS[index].1(self, ty, size) {
                return Some(term);
            }
            weights[index] = 0;
        }
    }

    /// One term of each type, which together have about this size.
    fn terms(&mut self, types: &[Ty], size: usize) -> Vec<Term> {
        let mut left = size;
        let parts = (1..=types.len()).rev().zip(types).map(|(count, ty)| {
            let part = if count == 1 { left } else { self.rng.between(0, 2 * left / count) };
            left -= part;
            self.term(ty, part)
        });
        parts.collect()
    }

    /// Divides what is left of `size` after `cost` in two. The first gets at most `1 / fraction`.
    fn split(&mut self, size: usize, cost: usize, fraction: usize) -> (usize, usize) {
        let left = size.saturating_sub(cost);
        let first = self.rng.between(0, left / fraction);
        (first, left - first)
    }

    /// Makes a choice with chance of its own, so that a twin can differ here and nowhere else.
    fn point<T>(&mut self, choose: impl FnOnce(&mut Generator) -> T) -> T {
        let parts_here = self.parting == Some(self.points);
        self.points += 1;
        let own = Rng::new(self.rng.next_u64() ^ u64::from(parts_here));
        let outer = mem::replace(&mut self.rng, own);
        let chosen = choose(self);
        self.rng = outer;
        chosen
    }

    fn is_full(&self) -> bool {
        self.points > self.most_points
    }

    fn allows(&self, feature: impl Into<Feature>) -> bool {
        !self.without.contains(feature)
    }

    /// `Some` if the feature may be used, for `?`.
    fn need(&self, feature: impl Into<Feature>) -> Option<()> {
        self.allows(feature).then_some(())
    }

    /// Whether a value of this type may be sent, kept, chosen or put in a pair.
    fn can_store(&self, ty: &Ty) -> bool {
        if self.system == Accepts::Mono { !ty.is_field() } else { ty.is_simple() }
    }

    /// Whether a function may give this type.
    fn can_return(&self, ty: &Ty) -> bool {
        ty.is_field() || self.can_store(ty)
    }
}

/// Gives a def, or else a variable, the name of a built-in that is not needed from there on. The
/// first three are those that `if` expands to.
fn shadow_a_builtin(program: &mut Surface, rng: &mut Rng) {
    let name = *rng.pick(&["mux", "snd", "pair", "min", "uid", "not", "sum-hood", "nbr-range"]);
    let first = rng.below(program.defs.len() + 1);
    let (old, first) = match program.defs.get(first) {
        Some(def) => (def.name.name.clone(), first),
        None => (Name::new_static("x"), 0),
    };
    if !bodies(program).skip(first).any(|body| mentions(body, name)) {
        rename(program, &old, &Name::new_static(name));
    }
}
