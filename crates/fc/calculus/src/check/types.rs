//! The types of local values, among which there is no function.

use semcheck_diagnostics::{Limit, deep};
use semcheck_types::{Kind, Type, TypeVar};
use semcheck_unify::{Graph, Ty, TypeSystem};
use semcheck_values::Value;

pub(super) type Store = Graph<Data>;
pub(super) type Conflict = semcheck_unify::Conflict<()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Data {
    Unknown,
    Num,
    Bool,
    Str,
    Pair,
    List,
    /// No value's type: a function's parameters and then its result.
    Signature,
}

impl TypeSystem for Data {
    type Form = Data;
    type Origin = ();
    type Kind = ();
    type Reason = ();

    const VARIABLE: Data = Data::Unknown;
    /// A step is about enough to copy one node.
    const WORK: (Limit, u64) = (Limit::Steps, 32);
}

pub(super) fn type_of(value: &Value, store: &mut Store) -> Result<Ty, Conflict> {
    let (form, parts) = match value {
        Value::Num(_) => (Data::Num, vec![]),
        Value::Bool(_) => (Data::Bool, vec![]),
        Value::Str(_) => (Data::Str, vec![]),
        Value::Nil => (Data::List, vec![store.any(())]),
        Value::Pair(cell) | Value::Cons(cell) => {
            let first = deep(|| type_of(&cell.first, store))?;
            let second = deep(|| type_of(&cell.second, store))?;
            if let Value::Cons(_) = value {
                let list = store.make(Data::List, &[first], ());
                return store.unify(list, second).map(|()| list);
            }
            (Data::Pair, vec![first, second])
        }
        _ => return Err(Conflict::Kind { part: store.any(()), reason: () }),
    };
    Ok(store.make(form, &parts, ()))
}

/// What lies past the first `budget` nodes is left unknown.
pub(super) fn export(ty: Ty, store: &Store, budget: &mut u64) -> Type {
    *budget = budget.saturating_sub(1);
    deep(|| match store.view(ty) {
        (_, Data::Num, _) => Type::Num,
        (_, Data::Bool, _) => Type::Bool,
        (_, Data::Str, _) => Type::Str,
        (_, Data::Pair, &[first, second]) if *budget > 0 => {
            Type::pair(export(first, store, budget), export(second, store, budget))
        }
        (_, Data::List, &[element]) if *budget > 0 => Type::list(export(element, store, budget)),
        (ty, ..) => Type::Var(TypeVar { id: ty.id(), kind: Kind::LocalReturn }),
    })
}
