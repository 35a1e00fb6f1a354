//! The typing derivation. The rules are directed by syntax, so the solved types determine it.

use semcheck_diagnostics::{Limits, Proof, deep, shorten};
use semcheck_syntax::{Expr, ExprId, Lambda, Loop, Program, Sugar, VarId};

use crate::check::{solve, whole_program};
use crate::inference::Inference;
use crate::store::Ty;
use crate::ty::Namer;
use crate::{Refusal, System};

/// An expression with more nodes than this is shown by its outermost form alone.
const MOST_QUOTED_NODES: usize = 200;
const MOST_QUOTED: usize = 80;

/// Why the program has its principal type. Each judgement lists the assumption for a variable
/// only where the variable is bound.
pub fn derive(program: &Program, system: System, limits: &Limits) -> Result<Proof, Refusal> {
    solve(program, system.premises(), limits, |inference| {
        whole_program(inference)?;
        Ok(Prover { inference, namer: Namer::default() }.program())
    })
}

struct Prover<'a, 'b> {
    inference: &'a mut Inference<'b>,
    namer: Namer,
}

impl Prover<'_, '_> {
    fn program(&mut self) -> Proof {
        let program = self.inference.program;
        // Named first, so that the conclusion reads as `semcheck types` prints it.
        let judgement = format!("⊢ program : {}", self.type_of(program.main));
        let mut premises = Vec::new();
        for (index, def) in program.defs().iter().enumerate() {
            let judgement =
                format!("⊢ def {} : {}", def.name, self.show(self.inference.defs[index]));
            let (body, _) = self.expr(&def.params, def.body);
            premises.push(Proof { rule: "T-FUNCTION", judgement, premises: vec![body] });
        }
        premises.push(self.expr(&[], program.main).0);
        Proof { rule: "T-PROGRAM", judgement, premises }
    }

    /// The derivation for `at`, under new assumptions for `bound`, and its number of steps.
    fn expr(&mut self, bound: &[VarId], at: ExprId) -> (Proof, usize) {
        let program = self.inference.program;
        let (assumptions, ty) = (self.assumptions(bound), self.type_of(at));
        let (rule, outline, parts) = step(program, at);
        let (premises, sizes): (Vec<Proof>, Vec<usize>) =
            deep(|| parts.into_iter().map(|(bound, part)| self.expr(bound, part)).unzip());
        let size = 1 + sizes.iter().sum::<usize>();
        let text = if size > MOST_QUOTED_NODES { outline.into() } else { excerpt(program, at) };
        let proof = Proof { rule, judgement: format!("{assumptions}⊢ {text} : {ty}"), premises };
        match program[at] {
            Expr::Lambda(lambda) => (self.tagged(&program[lambda], proof), size),
            _ => (proof, size),
        }
    }

    fn tagged(&self, lambda: &Lambda, proof: Proof) -> Proof {
        if !self.inference.tags.contains_key(&lambda.tag) {
            return proof;
        }
        Proof { rule: "T-TAG", judgement: proof.judgement.clone(), premises: vec![proof] }
    }

    fn assumptions(&mut self, bound: &[VarId]) -> String {
        let mut assume = |&var: &VarId| {
            let ty = self.show(self.inference.variables[var.index()]);
            format!("{} : {ty}", self.inference.program[var].name)
        };
        let all: Vec<String> = bound.iter().map(&mut assume).collect();
        if all.is_empty() { String::new() } else { all.join(", ") + " " }
    }

    fn type_of(&mut self, at: ExprId) -> String {
        self.inference.exprs[at.index()].map(|ty| self.show(ty)).unwrap_or_default()
    }

    fn show(&mut self, ty: Ty) -> String {
        self.namer.text(&self.inference.store.abridge(ty))
    }
}

/// A subexpression, with the variables that are bound around it.
type Part<'a> = (&'a [VarId], ExprId);

/// The rule for `at`, its outermost form, and the subjects of its premises.
fn step(program: &Program, at: ExprId) -> (&'static str, &'static str, Vec<Part<'_>>) {
    let plain = |part: &ExprId| -> Part<'_> { (&[], *part) };
    match &program[at] {
        Expr::Var(_) => ("T-VAR", "", Vec::new()),
        Expr::Literal(_) => ("T-DAT", "", Vec::new()),
        Expr::Builtin(_) | Expr::Def(_) => ("T-N-FUN", "", Vec::new()),
        Expr::Lambda(id) => {
            ("T-A-FUN", "(...) => ...", vec![(&program[*id].params, program[*id].body)])
        }
        Expr::Call(call) => match &call.sugar {
            Sugar::None | Sugar::Negation => (
                "T-APP",
                "...(...)",
                [&call.function].into_iter().chain(&call.args).map(plain).collect(),
            ),
            Sugar::If { guard, then, otherwise } => (
                "T-IF",
                "if (...) { ... } else { ... }",
                [guard, then, otherwise].map(plain).into(),
            ),
            Sugar::Let { var, value, body } => {
                ("T-LET", "let ... in ...", vec![plain(value), (std::slice::from_ref(var), *body)])
            }
        },
        Expr::Nbr(body) => ("T-NBR", "nbr{...}", vec![plain(body)]),
        Expr::Rep(rep) => ("T-REP", "rep(...) { ... }", loop_parts(rep)),
        Expr::Share(share) => ("T-SHARE", "share(...) { ... }", loop_parts(share)),
    }
}

fn loop_parts(Loop { init, var, body }: &Loop) -> Vec<Part<'_>> {
    vec![(&[], *init), (std::slice::from_ref(var), *body)]
}

/// The start of an expression's text, on one line.
pub fn excerpt(program: &Program, at: ExprId) -> String {
    let text = program.quote(at).to_string();
    shorten(text, MOST_QUOTED)
}
