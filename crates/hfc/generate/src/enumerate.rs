//! Every closed program up to a size, over a small vocabulary, whether it has a type or not.

use semcheck_syntax::{Binder, Builtin, Hood, Pure, Reach, Surface, Term};

use crate::naming::variable;
use crate::terms::{apply, if_else, let_in, nbr, pure, rep, share, whole};

/// One way to build a term.
struct Shape {
    text: &'static str,
    /// Its own nodes, without those of its parts.
    nodes: usize,
    /// For each part, whether the shape's variable is in scope there.
    parts: &'static [bool],
    build: fn(Binder, &mut dyn FnMut() -> Term) -> Term,
}

const fn shape(
    text: &'static str,
    nodes: usize,
    parts: &'static [bool],
    build: fn(Binder, &mut dyn FnMut() -> Term) -> Term,
) -> Shape {
    Shape { text, nodes, parts, build }
}

const SUM: Builtin = Builtin::Hood(Hood::Sum, Reach::WithSelf);
const LEAST_OTHER: Builtin = Builtin::Hood(Hood::Min, Reach::OthersOnly);

const SHAPES: [Shape; 16] = [
    shape("1", 1, &[], |_, _| whole(1)),
    shape("uid()", 2, &[], |_, _| apply(Builtin::Uid, [])),
    shape("sns-bool()", 2, &[], |_, _| Term::call(Term::name("sns-bool"), vec![])),
    shape("e + e", 2, &[false, false], |_, e| pure(Pure::Add, [e(), e()])),
    shape("mux(e, e, e)", 2, &[false, false, false], |_, e| pure(Pure::Mux, [e(), e(), e()])),
    shape("sum-hood(e)", 2, &[false], |_, e| apply(SUM, [e()])),
    shape("min-hood+(e)", 2, &[false], |_, e| apply(LEAST_OTHER, [e()])),
    shape("nbr{e}", 1, &[false], |_, e| nbr(e())),
    shape("rep(e) { (x) => e }", 1, &[false, true], |x, e| rep(e(), x, e())),
    shape("share(e) { (x) => e }", 1, &[false, true], |x, e| share(e(), x, e())),
    shape("if (e) { e } else { e }", 1, &[false, false, false], |_, e| if_else(e(), e(), e())),
    shape("let x = e in e", 1, &[false, true], |x, e| let_in(x, e(), e())),
    shape("() => e", 1, &[false], |_, e| Term::lambda(vec![], e())),
    shape("(x) => e", 1, &[true], |x, e| Term::lambda(vec![x], e())),
    shape("e()", 1, &[false], |_, e| Term::call(e(), vec![])),
    shape("e(e)", 1, &[false, false], |_, e| Term::call(e(), vec![e()])),
];

/// The programs are numbered, the smaller first. Those that differ only in the names of their
/// variables count once.
pub struct Enumeration {
    /// `terms[size][depth]`: how many have that size, with `depth` variables in scope.
    terms: Vec<Vec<u64>>,
}

impl Enumeration {
    /// Beyond this there are more programs than a `u64` counts comfortably, or anyone could run.
    pub const MOST_NODES: usize = 16;

    pub fn up_to(size: usize) -> Enumeration {
        let size = size.min(Enumeration::MOST_NODES);
        let mut all = Enumeration { terms: vec![vec![0; size + 1]] };
        for nodes in 1..=size {
            let row = (0..=size - nodes).map(|depth| {
                let variables = if nodes == 1 { depth as u64 } else { 0 };
                variables
                    + SHAPES.iter().map(|shape| all.of_shape(shape, nodes, depth)).sum::<u64>()
            });
            all.terms.push(row.collect());
        }
        all
    }

    /// The forms that programs are made of, where `e` is any of them.
    pub fn vocabulary() -> impl Iterator<Item = &'static str> {
        ["x"].into_iter().chain(SHAPES.iter().map(|shape| shape.text))
    }

    /// How many programs have at most this size.
    pub fn count(&self, size: usize) -> u64 {
        self.terms.iter().take(size + 1).map(|row| row[0]).sum()
    }

    pub fn get(&self, mut index: u64) -> Option<Surface> {
        let size = self.terms.iter().position(|row| is_among(row[0], &mut index))?;
        Some(Surface { defs: Vec::new(), main: self.term(size, 0, index)? })
    }

    fn of_shape(&self, shape: &Shape, size: usize, depth: usize) -> u64 {
        size.checked_sub(shape.nodes).map_or(0, |left| self.fillings(shape.parts, left, depth))
    }

    /// In how many ways `parts` can be filled with `size` nodes in all.
    fn fillings(&self, parts: &[bool], size: usize, depth: usize) -> u64 {
        let Some((&binds, rest)) = parts.split_first() else { return u64::from(size == 0) };
        let with_first = |first: usize| {
            self.terms[first][depth + usize::from(binds)] * self.fillings(rest, size - first, depth)
        };
        (1..=size).map(with_first).sum()
    }

    fn term(&self, size: usize, depth: usize, mut index: u64) -> Option<Term> {
        if size == 1 && is_among(depth as u64, &mut index) {
            return Some(Term::name(variable(index as usize)));
        }
        let shape =
            SHAPES.iter().find(|shape| is_among(self.of_shape(shape, size, depth), &mut index))?;
        let (mut left, mut parts) = (size - shape.nodes, Vec::new());
        for (at, &binds) in shape.parts.iter().enumerate() {
            let inner = depth + usize::from(binds);
            let rest = |first: usize| self.fillings(&shape.parts[at + 1..], left - first, depth);
            let first = (1..=left)
                .find(|&first| is_among(self.terms[first][inner] * rest(first), &mut index))?;
            parts.push(self.term(first, inner, index / rest(first))?);
            index %= rest(first);
            left -= first;
        }
        Some((shape.build)(Binder::new(variable(depth)), &mut || parts.remove(0)))
    }
}

/// If `index` is not among the next `count`, counts past them.
fn is_among(count: u64, index: &mut u64) -> bool {
    index.checked_sub(count).map(|later| *index = later).is_none()
}
