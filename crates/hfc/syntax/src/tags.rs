//! Tags (Section 2.2): two lambdas share one when they are equal up to the renaming of bound
//! variables and their free variables have the same binders.
//!
//! The first half of that is the lambda's *shape*, found from the inside out. The second half
//! needs the tags of the lambdas around it, so it is settled from the outside in.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Exceeded, Limits, deep};

use crate::program::Owner;
use crate::{Builtin, DefId, Expr, ExprId, LambdaId, Literal, Program, Tag, VarId};

#[derive(Clone, Debug, Default)]
pub(crate) struct TagTable {
    shapes: FxHashMap<Vec<Token>, Shape>,
    tags: FxHashMap<(Shape, Vec<Binder>), Tag>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Shape(u32);

/// A lambda's body in prefix order, with no names of variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Token {
    Arity(usize),
    Param(u32),
    /// Free variables are numbered in order of first appearance.
    Free(usize),
    Literal(Literal),
    Builtin(Builtin),
    Def(DefId),
    /// Followed by its free variables.
    Lambda(Shape),
    Nbr,
    Rep,
    Share,
}

/// A parameter position of a def, or of a lambda up to its tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Binder {
    Def(DefId, u32),
    Lambda(Tag, u32),
}

/// Fills in `free` and `tag` of the lambdas from `first` on.
pub(crate) fn assign(program: &mut Program, first: usize, limits: &Limits) -> Result<(), Exceeded> {
    let mut shapes = vec![Shape(0); program.lambdas.len() - first];
    for index in (first..program.lambdas.len()).rev() {
        limits.check_memory()?;
        let (tokens, free) = Outline::of(program, LambdaId(index as u32), first, &shapes);
        let fresh = Shape(program.tags.shapes.len() as u32);
        shapes[index - first] = *program.tags.shapes.entry(tokens).or_insert(fresh);
        program.lambdas[index].free = free;
    }
    for (index, shape) in (first..).zip(shapes) {
        let binders = program.lambdas[index].free.iter().map(|&var| binder(program, var)).collect();
        let fresh = Tag(program.tags.tags.len() as u32);
        program.lambdas[index].tag = *program.tags.tags.entry((shape, binders)).or_insert(fresh);
    }
    Ok(())
}

fn binder(program: &Program, var: VarId) -> Binder {
    match program[var].owner {
        Owner::Def(def) => Binder::Def(def, program[var].position),
        Owner::Lambda(lambda) => Binder::Lambda(program[lambda].tag, program[var].position),
    }
}

/// Writes out one lambda, whose inner lambdas already have their shapes.
struct Outline<'a> {
    program: &'a Program,
    lambda: LambdaId,
    first: usize,
    shapes: &'a [Shape],
    tokens: Vec<Token>,
    free: Vec<VarId>,
    free_positions: FxHashMap<VarId, usize>,
}

impl<'a> Outline<'a> {
    fn of(
        program: &'a Program,
        lambda: LambdaId,
        first: usize,
        shapes: &'a [Shape],
    ) -> (Vec<Token>, Vec<VarId>) {
        let mut tokens = Vec::with_capacity(16);
        tokens.push(Token::Arity(program[lambda].params.len()));
        let (free, free_positions) = Default::default();
        let mut outline = Outline { program, lambda, first, shapes, tokens, free, free_positions };
        outline.expr(program[lambda].body);
        (outline.tokens, outline.free)
    }

    fn expr(&mut self, expr: ExprId) {
        let program = self.program;
        deep(|| match &program[expr] {
            Expr::Var(var) => self.var(*var),
            Expr::Literal(literal) => self.tokens.push(Token::Literal(literal.clone())),
            Expr::Builtin(builtin) => self.tokens.push(Token::Builtin(*builtin)),
            Expr::Def(def) => self.tokens.push(Token::Def(*def)),
            Expr::Lambda(inner) => self.inner_lambda(*inner),
            Expr::Call(call) => {
                self.tokens.push(Token::Arity(call.args.len()));
                self.expr(call.function);
                call.args.iter().for_each(|&arg| self.expr(arg));
            }
            Expr::Nbr(body) => {
                self.tokens.push(Token::Nbr);
                self.expr(*body);
            }
            whole @ (Expr::Rep(parts) | Expr::Share(parts)) => {
                self.tokens.push(if matches!(whole, Expr::Rep(_)) {
                    Token::Rep
                } else {
                    Token::Share
                });
                self.expr(parts.init);
                if let Owner::Lambda(update) = program[parts.var].owner {
                    self.inner_lambda(update);
                }
            }
        });
    }

    fn inner_lambda(&mut self, inner: LambdaId) {
        self.tokens.push(Token::Lambda(self.shapes[inner.index() - self.first]));
        self.program[inner].free.iter().for_each(|&var| self.var(var));
    }

    fn var(&mut self, var: VarId) {
        let token = if self.program[var].owner == Owner::Lambda(self.lambda) {
            Token::Param(self.program[var].position)
        } else {
            Token::Free(match self.free_positions.entry(var) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    self.free.push(var);
                    *new.insert(self.free.len() - 1)
                }
            })
        };
        self.tokens.push(token);
    }
}
