//! Proposition 6.3: expressions that no context tells apart are the same.

use std::sync::Arc;

use semcheck_events::{Rng, Structure};
use semcheck_generate::{Case, map_terms, near_miss, renamed};
use semcheck_search::Verdict;
use semcheck_syntax::{Literal, Surface, Term, TermKind};

use super::Tester;
use super::laws::decide;
use crate::{Ending, Outputs, engines, repairs};

/// `pair(e1, e2)`, where the two are the same, the same but for names, or one edit apart.
pub(super) fn two_expressions(
    _: &Tester,
    rng: &mut Rng,
    Case { program, scenario }: &Case,
) -> Option<Case> {
    let other = match rng.below(4) {
        0 => renamed(program),
        1 => renamed(&near_miss(rng, program)),
        _ => near_miss(rng, program),
    };
    let main = Term::call(Term::name("Pair"), vec![program.main.clone(), other.main]);
    Some(Case { program: Surface { defs: program.defs.clone(), main }, scenario: scenario.clone() })
}

/// The context of the paper's proof. Device 1 counts device 0 among its aligned neighbours just
/// if the expressions are the same, up to the names of their variables and their sugar.
pub(super) fn syntactic_equality(tester: &Tester, case: &Case) -> Verdict {
    const CONTEXT: &str = "mux(uid() = 0, () => snd(pair(() => E1, sum-hood+(nbr{1}))), \
                                          () => snd(pair(() => E2, sum-hood+(nbr{1}))))()";
    decide(|| {
        let TermKind::Call { args, .. } = &case.program.main.kind else { return None };
        let [first, second] = &args[..] else { return None };
        let are_same = without_names(first) == without_names(second);
        let mut structure = Structure::default();
        structure.push(0, [], Arc::default());
        structure.push(1, [0], Arc::default());
        let side = tester.side(
            &tester.filled(CONTEXT, &case.program, &[("E1", first), ("E2", second)])?,
            &structure,
        )?;
        for engine in engines(repairs(&tester.options)) {
            let Outputs { values, ending: Ending::Finished } = tester.outputs(engine, &side) else {
                continue;
            };
            if values[1] != i64::from(are_same).into() {
                let kind = if are_same {
                    "equal expressions do not align"
                } else {
                    "different expressions align"
                };
                return Some(Verdict::fails(
                    kind,
                    format!("under `{engine}`, {kind} as E1 and E2 in `{CONTEXT}`"),
                ));
            }
        }
        Some(Verdict::HOLDS)
    })
}

/// Worked out on the text, with no use of tags.
fn without_names(term: &Term) -> Surface {
    let call = |name, args| Term::call(Term::name(name), args);
    let arm = |side, arm: &Term| {
        Term::lambda(
            vec![],
            call("snd", vec![call("pair", vec![Term::literal(Literal::Bool(side)), arm.clone()])]),
        )
    };
    // Once renamed, no variable hides a built-in that an expansion needs.
    let expanded =
        map_terms(&renamed(&Surface { defs: Vec::new(), main: term.clone() }), |term| match &term
            .kind
        {
            TermKind::Let { var, value, body } => Some(Term::call(
                Term::lambda(vec![var.clone()], Term::clone(body)),
                vec![Term::clone(value)],
            )),
            TermKind::If { guard, then, otherwise } => Some(Term::call(
                call("mux", vec![Term::clone(guard), arm(true, then), arm(false, otherwise)]),
                vec![],
            )),
            TermKind::Name(name) if name == "Pair" || name == "Cons" => {
                Some(Term::name(name.to_lowercase()))
            }
            _ => None,
        });
    renamed(&expanded)
}
