//! E⟦e⟧ E X: the evolution that e denotes on the domain E, where X gives each variable an evolution.
//!
//! `m` is the model, `ev` is ε, and `at` is the expression that a fault is blamed on.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_events::EventId;
use semcheck_xc_syntax::{Builtin, Expr, ExprId, FunId, Input, Pure, VarId};
use semcheck_xc_values::{FaultKind, FunctionName, Key, Local, NValue, in_order};

use crate::model::{Denoted, Domain, Evolution, Family, Model};

type Variables = FxHashMap<VarId, Evolution>;

pub(crate) fn program(m: &Model) -> Evolution {
    let main = m.setup.program.main;
    denote(m, main, m.domain(main, |_, _| Ok(true)), &mut Variables::default())
}

fn denote(m: &Model, at: ExprId, domain: Domain, x: &mut Variables) -> Evolution {
    deep(|| match &m.setup.program[at] {
        Expr::Literal(datum) => xd_const(m, at, Local::of(datum, m.setup.numbers)),
        Expr::Builtin(builtin) => xd_const(m, at, Local::Builtin(*builtin)),
        Expr::Def(fun) => xd_const(m, at, Local::closure(*fun, Vec::new())),
        Expr::Var(var) => xd_var(m, at, x[var]),
        Expr::Fun(fun) => xd_fun(m, at, *fun, x),
        Expr::Val { var, value, body } => xd_val(m, at, (*var, *value, *body), domain, x),
        Expr::Call { function, args } => {
            let function = denote(m, *function, domain, x);
            let args = args.iter().map(|&arg| denote(m, arg, domain, x)).collect();
            xd_app(m, at, domain, function, args)
        }
    })
}

/// [XD-CONST]
fn xd_const(m: &Model, at: ExprId, constant: Local) -> Evolution {
    m.equation("XD-CONST", at, move |m, _| m.compute(at, |_| Ok(constant.clone().into())))
}

/// [XD-VAR] No entry is dropped, however small the domain has become.
fn xd_var(m: &Model, at: ExprId, bound: Evolution) -> Evolution {
    m.equation("XD-VAR", at, move |m, ev| m.compute(at, |_| Ok(())).and_then(|()| m.at(bound, ev)))
}

/// [XD-FUN] A closure holds the values that its free variables have at the event that makes it.
fn xd_fun(m: &Model, at: ExprId, fun: FunId, x: &Variables) -> Evolution {
    let free: Vec<Evolution> = m.setup.program[fun].free.iter().map(|var| x[var]).collect();
    m.equation("XD-FUN", at, move |m, ev| {
        let captured = all_at(m, &free, ev)?;
        m.compute(at, |ops| ops.closure(fun, captured))
    })
}

/// [XD-VAL] It is strict: undefined wherever the bound expression is.
fn xd_val(
    m: &Model,
    at: ExprId,
    (var, value, body): (VarId, ExprId, ExprId),
    domain: Domain,
    x: &mut Variables,
) -> Evolution {
    let value = denote(m, value, domain, x);
    x.insert(var, value);
    let body = denote(m, body, domain, x);
    m.equation("XD-VAL", at, move |m, ev| m.at(value, ev).and_then(|_| m.at(body, ev)))
}

/// [XD-APP] Splits the domain into clusters, by the name of each event's own entry of `function`.
fn xd_app(
    m: &Model,
    at: ExprId,
    domain: Domain,
    function: Evolution,
    args: Vec<Evolution>,
) -> Evolution {
    let name_at = move |m: &Model, ev| m.own(function, ev)?.name().map_err(|kind| kind.at(at));
    let on_clusters = Family::new();
    m.equation("XD-APP", at, move |m, ev| {
        m.at(function, ev)?;
        let (values, name) = (all_at(m, &args, ev)?, name_at(m, ev)?);
        if let FunctionName::Builtin(builtin) = name {
            m.compute(at, |ops| {
                ops.charge_for(builtin, &values, m.structure.event(ev).sees.len())
            })?;
        }
        let on_cluster = on_clusters.member(name, || {
            let cluster =
                m.domain(at, move |m, ev| Ok(m.contains(domain, ev)? && name_at(m, ev)? == name));
            match name {
                FunctionName::Fun(fun) => xd_body(m, at, cluster, (fun, function), &args),
                FunctionName::Builtin(builtin) => apply_builtin(m, at, cluster, builtin, &args),
            }
        })?;
        m.at(on_cluster, ev)
    })
}

/// [XD-BODY] What the closures of a cluster captured is gathered, event by event, into evolutions.
fn xd_body(
    m: &Model,
    at: ExprId,
    cluster: Domain,
    (fun, function): (FunId, Evolution),
    args: &[Evolution],
) -> Denoted<Evolution> {
    let fun = &m.setup.program[fun];
    if fun.params.len() != args.len() {
        return Err(FaultKind::WRONG_ARITY.at(at));
    }
    let captured = |index: usize| {
        m.evolution(at, move |m, ev| match m.own(function, ev)? {
            Local::Closure(closure) => Ok(closure.captured.parts[index].clone()),
            other => Err(FaultKind::expected("a closure", &other).at(at)),
        })
    };
    let mut x: Variables = fun.params.iter().copied().zip(args.iter().copied()).collect();
    x.extend(fun.free.iter().enumerate().map(|(index, &var)| (var, captured(index))));
    x.extend(
        fun.itself.map(|f| (f, m.evolution(at, move |m, ev| Ok(m.own(function, ev)?.into())))),
    );
    let body = denote(m, fun.body, cluster, &mut x);
    Ok(m.equation("XD-BODY", at, move |m, ev| {
        m.compute(at, |ops| Ok(ops.meter.enter_call()?))?;
        let value = m.at(body, ev)?;
        m.compute(at, |ops| {
            ops.meter.leave_call();
            Ok(value)
        })
    }))
}

fn apply_builtin(
    m: &Model,
    at: ExprId,
    domain: Domain,
    builtin: Builtin,
    args: &[Evolution],
) -> Denoted<Evolution> {
    Ok(match (builtin, args) {
        (Builtin::Pure(pure), _) => xd_pure(m, at, pure, args.to_vec()),
        (Builtin::Input(input), []) => xd_sens(m, at, input),
        (Builtin::Exchange, &[init, f]) => xd_exchange(m, at, domain, init, f),
        (Builtin::OldNbr, &[init, f]) => xd_oldnbr(m, at, domain, init, f),
        (Builtin::Fold, &[f, w, start]) => xd_fold(m, at, domain, [f, w, start]),
        (Builtin::Own, &[w]) => xd_self(m, at, w),
        (Builtin::UpdateSelf, &[w, v]) => xd_upd_self(m, at, w, v),
        (Builtin::UpdateDef, &[w, v]) => xd_upd_def(m, at, domain, w, v),
        (Builtin::Spawn, &[p, keys]) => xd_spawn(m, at, domain, p, keys),
        _ => return Err(FaultKind::WRONG_ARITY.at(at)),
    })
}

/// [XD-PURE]
fn xd_pure(m: &Model, at: ExprId, pure: Pure, args: Vec<Evolution>) -> Evolution {
    m.equation("XD-PURE", at, move |m, ev| {
        let values = all_at(m, &args, ev)?;
        m.compute(at, |ops| ops.pointwise(pure, &Vec::from_iter(&values)))
    })
}

/// [XD-SENS] It does not depend on the domain.
fn xd_sens(m: &Model, at: ExprId, input: Input) -> Evolution {
    m.equation("XD-SENS", at, move |m, ev| {
        let event = m.structure.event(ev);
        let seen = event.sees.iter().map(|&seen| m.device(seen));
        m.compute(at, |_| m.setup.sense(input, event.device, seen, &event))
    })
}

/// [XD-XC] What is sent, S, is defined by recursion on the causal order.
fn xd_exchange(m: &Model, at: ExprId, domain: Domain, init: Evolution, f: Evolution) -> Evolution {
    let (sent, results) = m.recursive(at, |sent| {
        let results = xd_app(m, at, domain, f, vec![received(m, at, domain, init, sent)]);
        (half(m, at, Pure::Snd, results), results)
    });
    let returned = half(m, at, Pure::Fst, results);
    m.equation("XD-XC", at, move |m, ev| m.at(sent, ev).and_then(|_| m.at(returned, ev)))
}

/// [XD-OLDNBR]
fn xd_oldnbr(m: &Model, at: ExprId, domain: Domain, init: Evolution, f: Evolution) -> Evolution {
    let (sent, results) = m.recursive(at, |sent| {
        let old = m.evolution(at, move |m, ev| {
            let (neighbours, device) = (m.neighbours(domain, ev)?, m.device(ev));
            let whole = match neighbours.iter().find(|(other, _)| *other == device) {
                Some(&(_, previous)) => m.at(sent, previous)?,
                None => m.at(init, ev)?,
            };
            let kept = neighbours.iter().map(|(other, _)| *other).chain([device]);
            Ok(whole.on(kept, whole.default_value()))
        });
        let results = xd_app(m, at, domain, f, vec![old, received(m, at, domain, init, sent)]);
        (half(m, at, Pure::Snd, results), results)
    });
    let returned = half(m, at, Pure::Fst, results);
    m.equation("XD-OLDNBR", at, move |m, ev| m.at(sent, ev).and_then(|_| m.at(returned, ev)))
}

/// N = λε. the default of I(ε), with δ_ε′ ↦ S(ε′)(δ_ε) for each neighbour ε′ of ε in the domain.
fn received(m: &Model, at: ExprId, domain: Domain, init: Evolution, sent: Evolution) -> Evolution {
    m.evolution(at, move |m, ev| {
        let entry = |(sender, seen)| Ok((sender, m.at(sent, seen)?.at(m.device(ev)).clone()));
        let entries = m.neighbours(domain, ev)?.into_iter().map(entry).collect::<Denoted<_>>()?;
        Ok(NValue::new(m.at(init, ev)?.default_value().clone(), entries))
    })
}

/// [XD-FOLD] Each call is denoted on the domain {ε}, where there are no neighbours and no past.
fn xd_fold(m: &Model, at: ExprId, domain: Domain, [f, w, start]: [Evolution; 3]) -> Evolution {
    m.equation("XD-FOLD", at, move |m, ev| {
        let (f, w) = (m.own(f, ev)?, m.at(w, ev)?);
        let mut others = m.neighbours(domain, ev)?.into_iter().filter(|(d, _)| *d != m.device(ev));
        let total = others.try_fold(m.own(start, ev)?, |total, (other, _)| {
            let m = &m.scratch();
            let [f, a, b] = [f.clone(), total, w.at(other).clone()].map(|it| xd_const(m, at, it));
            let alone = m.domain(at, move |_, other| Ok(other == ev));
            m.own(xd_app(m, at, alone, f, vec![a, b]), ev)
        });
        total.map(NValue::from)
    })
}

/// [XD-SELF]
fn xd_self(m: &Model, at: ExprId, w: Evolution) -> Evolution {
    m.equation("XD-SELF", at, move |m, ev| m.own(w, ev).map(NValue::from))
}

/// [XD-UPD-SELF]
fn xd_upd_self(m: &Model, at: ExprId, w: Evolution, v: Evolution) -> Evolution {
    m.equation("XD-UPD-SELF", at, move |m, ev| Ok(m.at(w, ev)?.with(m.device(ev), m.own(v, ev)?)))
}

/// [XD-UPD-DEF]
fn xd_upd_def(m: &Model, at: ExprId, domain: Domain, w: Evolution, v: Evolution) -> Evolution {
    m.equation("XD-UPD-DEF", at, move |m, ev| {
        let kept = m.neighbours(domain, ev)?.into_iter().map(|(other, _)| other);
        Ok(m.at(w, ev)?.on(kept.chain([m.device(ev)]), m.at(v, ev)?.default_value()))
    })
}

/// [XD-SPAWN] The keys that run, K, are defined by recursion on the causal order. Each key k has
/// the domain of the events at which it runs, and P_k is the call of `p` on that domain.
fn xd_spawn(m: &Model, at: ExprId, domain: Domain, p: Evolution, own: Evolution) -> Evolution {
    let processes = Rc::new(Family::new());
    let (running, process) = m.recursive(at, |running| {
        let process = move |m: &Model, key: &Local| {
            processes.member(Key(key.clone()), || Ok(process(m, at, domain, (p, running), key)))
        };
        let process_too = process.clone();
        let running = m.evolution(at, move |m, ev| {
            let mut keys = items(m, at, own, ev)?;
            for (_, seen) in m.neighbours(domain, ev)? {
                for key in items(m, at, running, seen)? {
                    let result = m.at(process(m, &key)?, seen)?;
                    let status =
                        m.compute(at, |ops| ops.local(Pure::Snd, &[result.at(m.device(ev))]))?;
                    keys.extend((status == Local::Bool(true)).then_some(key));
                }
            }
            Ok(Local::list(m.compute(at, |ops| in_order(keys, &mut ops.meter))?.into_iter()).into())
        });
        (running, process_too)
    });
    m.equation("XD-SPAWN", at, move |m, ev| {
        let output = |key: Local| {
            let result = m.at(process(m, &key)?, ev)?;
            Ok((key, m.compute(at, |ops| ops.pointwise(Pure::Fst, &[&result]))?))
        };
        let outputs = items(m, at, running, ev)?.into_iter().map(output).collect::<Denoted<_>>()?;
        m.compute(at, |ops| ops.listing(outputs))
    })
}

/// P_k. Keys that are equal by `=` may differ in what they captured, so each event gives its own.
fn process(
    m: &Model,
    at: ExprId,
    domain: Domain,
    (p, running): (Evolution, Evolution),
    key: &Local,
) -> Evolution {
    let key = Key(key.clone());
    let key_at = move |m: &Model, ev| {
        Ok(items(m, at, running, ev)?.into_iter().map(Key).find(|it| *it == key).map(|it| it.0))
    };
    let runs = key_at.clone();
    let domain = m.domain(at, move |m, ev| Ok(m.contains(domain, ev)? && runs(m, ev)?.is_some()));
    let key = m.evolution(at, move |m, ev| Ok(key_at(m, ev)?.unwrap_or_default().into()));
    xd_app(m, at, domain, p, vec![key])
}

fn half(m: &Model, at: ExprId, which: Pure, pairs: Evolution) -> Evolution {
    m.evolution(at, move |m, ev| {
        let pair = m.at(pairs, ev)?;
        m.compute(at, |ops| ops.pointwise(which, &[&pair]))
    })
}

/// The elements of the list Φ(ε)(δ_ε).
fn items(m: &Model, at: ExprId, list: Evolution, ev: EventId) -> Denoted<Vec<Local>> {
    let list = m.own(list, ev)?;
    m.compute(at, |ops| {
        ops.meter.spend(u64::from(list.size()) / 64)?;
        Ok(list.items()?.cloned().collect())
    })
}

fn all_at(m: &Model, evolutions: &[Evolution], ev: EventId) -> Denoted<Vec<NValue>> {
    evolutions.iter().map(|&evolution| m.at(evolution, ev)).collect()
}
