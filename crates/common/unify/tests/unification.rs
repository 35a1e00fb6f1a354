//! The graph under a small type system, in which a variable may be restricted to numbers.

use Form::*;
use semcheck_diagnostics::{Exceeded, Limit, Limits};
use semcheck_unify::{Conflict, Graph, ReasonId, Scheme, Ty, TypeSystem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Var,
    Num,
    Bool,
    Tuple,
}

impl TypeSystem for Form {
    type Form = Form;
    type Origin = ();
    type Kind = Option<ReasonId>;
    type Reason = &'static str;

    const VARIABLE: Form = Var;

    fn restrict(graph: &mut Types, ty: Ty, kind: Option<ReasonId>) -> Result<(), (Ty, ReasonId)> {
        match (kind, graph.form(ty)) {
            (Some(reason), Bool | Tuple) => return Err((ty, reason)),
            (Some(_), Var) => *graph.kind(ty) = kind,
            _ => {}
        }
        Ok(())
    }
}

type Types = Graph<Form>;

fn types() -> Types {
    Graph::new(0, &Limits::default())
}

fn leaves<const N: usize>(types: &mut Types, forms: [Form; N]) -> [Ty; N] {
    forms.map(|form| types.make(form, &[], ()))
}

fn tuple(types: &mut Types, parts: &[Ty]) -> Ty {
    types.make(Tuple, parts, ())
}

/// For each part of a tuple's scheme, whether an instance replaces it.
fn quantified(types: &mut Types, scheme: Scheme) -> Vec<bool> {
    let instance = types.instantiate(scheme).unwrap();
    let parts = |ty| types.view(ty).2.iter().map(|&part| types.view(part).0);
    parts(scheme.ty).zip(parts(instance)).map(|(old, new)| old != new).collect()
}

#[test]
fn a_clash_names_the_innermost_parts() {
    let types = &mut types();
    let [a, num, bool] = leaves(types, [Var, Num, Bool]);
    let (twice, mixed, single) =
        (tuple(types, &[a, a]), tuple(types, &[num, bool]), tuple(types, &[num]));
    assert_eq!(types.unify(twice, mixed), Err(Conflict::Clash { expected: num, found: bool }));
    assert_eq!(types.unify(mixed, single), Err(Conflict::Clash { expected: mixed, found: single }));
}

#[test]
fn no_type_contains_itself() {
    let types = &mut types();
    let [a] = leaves(types, [Var]);
    let around = tuple(types, &[a]);
    assert_eq!(types.unify(around, a), Err(Conflict::Infinite { var: a }));
}

#[test]
fn a_kind_passes_to_equal_variables_and_to_instances() {
    let types = &mut types();
    let [a, b, bool] = leaves(types, [Var, Var, Bool]);
    let reason = types.record("added");
    types.demand(a, Some(reason)).unwrap();
    types.unify(a, b).unwrap();
    let instance = types.instantiate(Scheme::closed(b)).unwrap();
    assert_eq!(types.unify(instance, bool), Err(Conflict::Kind { part: bool, reason: "added" }));
}

#[test]
fn a_scheme_quantifies_only_what_no_outer_type_mentions() {
    let types = &mut types();
    let [outer, solved] = leaves(types, [Var; 2]);
    types.begin_scheme();
    let [own, escaped] = leaves(types, [Var; 2]);
    let around = tuple(types, &[escaped]);
    types.unify(solved, around).unwrap();
    let all = tuple(types, &[outer, own, escaped]);
    let scheme = types.end_scheme(all);
    assert_eq!(quantified(types, scheme), [false, true, false]);
}

#[test]
fn an_outer_scheme_quantifies_what_an_inner_one_could_not() {
    let types = &mut types();
    types.begin_scheme();
    let [middle] = leaves(types, [Var]);
    types.begin_scheme();
    let [own, escaped] = leaves(types, [Var; 2]);
    types.unify(middle, escaped).unwrap();
    let both = tuple(types, &[own, escaped]);
    let inner = types.end_scheme(both);
    assert_eq!(quantified(types, inner), [true, false]);
    let instance = types.instantiate(inner).unwrap();
    let outer = types.end_scheme(instance);
    assert_eq!(quantified(types, outer), [true, true]);
}

#[test]
fn a_hidden_variable_is_never_quantified_and_nor_is_its_solution() {
    let types = &mut types();
    let [shown, hidden, later] = leaves(types, [Var; 3]);
    let (captured, around) = (tuple(types, &[shown, hidden]), tuple(types, &[later]));
    types.pin_hidden(shown, [(captured, "hidden")]);
    types.unify(around, hidden).unwrap();
    assert_eq!([types.pin_met(), types.pin_of(later)], [Some("hidden"); 2]);
    let all = tuple(types, &[shown, hidden, later]);
    assert_eq!(quantified(types, Scheme::closed(all)), [true, false, false]);
}

#[test]
fn shared_parts_are_compared_once_but_count_in_full_towards_the_size() {
    let types = &mut types();
    let [a, num, whole] = leaves(types, [Var, Num, Var]);
    let [left, right] = [a, num].map(|leaf| (0..80).fold(leaf, |ty, _| tuple(types, &[ty, ty])));
    types.unify(left, right).unwrap();
    assert_eq!(types.form(a), Num);
    let over = Exceeded { limit: Limit::TypeSize, most: 100_000 };
    assert_eq!(types.unify(whole, left), Err(Conflict::Limit(over)));
}

#[test]
fn a_deep_type_needs_no_deep_stack() {
    let types = &mut types();
    let [outer, pinned] = leaves(types, [Var; 2]);
    types.pin(pinned, "sensor");
    types.begin_scheme();
    let [leaf] = leaves(types, [Var]);
    let deep = (0..50_000).fold(leaf, |ty, _| tuple(types, &[ty]));
    let copy = types.instantiate(Scheme::closed(deep)).unwrap();
    for other in [copy, outer, pinned] {
        types.unify(other, deep).unwrap();
    }
    assert_eq!(types.pin_of(leaf), Some("sensor"));
}

#[test]
fn work_is_refused_past_the_allowance() {
    let types = &mut Types::new(0, &Limits::default().with(Limit::TypeSize, 1));
    let scheme = Scheme::closed(types.any(()));
    let refusal = (0..2000).find_map(|_| types.instantiate(scheme).err());
    assert_eq!(refusal, Some(Conflict::Work(Exceeded { limit: Limit::TypeSize, most: 1 })));
    types.renew_allowance();
    assert!(types.instantiate(scheme).is_ok());
}

/// The allowance is 2,000 visits. To measure a variable is one; to write it out is two, and 25 for a node.
#[test]
fn walks_and_trees_count_as_work() {
    let types = &mut Types::new(0, &Limits::default().with(Limit::TypeSize, 1));
    let var = types.any(());
    types.renew_allowance();
    assert_eq!((0..3000).take_while(|_| types.check_size(var).is_ok()).count(), 2000);
    types.renew_allowance();
    assert_eq!((0..3000).take_while(|_| types.check_tree(var).is_ok()).count(), 2000 / 27);
}
