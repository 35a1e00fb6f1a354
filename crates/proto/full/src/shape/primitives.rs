//! The shape of a call of each primitive.

use semcheck_events::Rng;

use super::Shape;
use super::infer::{Inference, Inferred};
use crate::primitive::{Action, Math, Metric, Primitive, Sensor, TUP};
use crate::{Dialect, Value};

impl Inference<'_> {
    pub fn primitive(&mut self, primitive: &'static Primitive, args: &[Shape]) -> Inferred {
        primitive.arity.admit(primitive.name, args.len())?;
        let lifted = |operands: &[Shape]| operands.iter().any(Shape::is_field);
        match primitive.action {
            Action::Math(_) if lifted(args) => self.pointwise(primitive, args),
            Action::Apply | Action::Map | Action::Fold if lifted(&args[args.len() - 1..]) => {
                self.pointwise(primitive, args)
            }
            Action::Math(operation) => math(operation, args, self.dialect),
            Action::All => Ok(args[args.len() - 1].clone()),
            Action::Sense(Sensor::Numbered) => args[0].demand_scalar().map(|()| Shape::Any),
            Action::Sense(Sensor::Coord) => Ok(Shape::tuple([Shape::SCALAR; 3])),
            Action::Sense(_) => Ok(Shape::SCALAR),
            Action::Act(actuator) => actuator.setting(&samples(args)).map(|_| args[0].clone()),
            Action::Nbr => {
                self.demand_lasting_memory()?;
                Ok(Shape::field(&args[0].demand_data("what `nbr` shares")?.varying()))
            }
            Action::Local => Ok(Shape::field(args[0].demand_data("what a field holds")?)),
            Action::Metric(Metric::Vector) => Ok(Shape::field(&Shape::tuple([Shape::SCALAR; 3]))),
            Action::Metric(_) => Ok(Shape::field(&Shape::SCALAR)),
            Action::FoldHood => self.fold_hood(&args[0], &args[1], &args[2]),
            Action::ReduceHood => self.fold_hood(&args[0], args[1].local(), &args[1]),
            Action::Apply => match items(&args[1])? {
                Some(items) => self.call(&args[0], items),
                None => Ok(Shape::Any),
            },
            Action::Map => self.map(&args[0], &args[1]),
            Action::Fold => self.fold(&args[0], &args[1], &args[2]),
        }
    }

    fn pointwise(&mut self, primitive: &'static Primitive, args: &[Shape]) -> Inferred {
        let locals: Vec<_> = args.iter().map(|arg| arg.local().clone()).collect();
        Ok(Shape::field(&self.call_for_neighbour(&Shape::Primitive(primitive), &locals)?))
    }

    fn call_for_neighbour(&mut self, function: &Shape, args: &[Shape]) -> Inferred {
        let outside = std::mem::replace(&mut self.sealed, true);
        let shape = self.call(function, args)?;
        self.sealed = outside;
        shape.local().demand_data("the result for one neighbour").cloned()
    }

    fn fold_hood(&mut self, function: &Shape, base: &Shape, field: &Shape) -> Inferred {
        let entry = field.local().demand_data("what a field holds")?.varying();
        let base = base.demand_data("the base of a fold")?.varying();
        Ok(self.call_for_neighbour(function, &[base, entry])?.varying())
    }

    fn map(&mut self, function: &Shape, tuple: &Shape) -> Inferred {
        let Some(items) = items(tuple)? else { return Ok(Shape::Any) };
        let results = items.iter().map(|item| self.call(function, std::slice::from_ref(item)));
        let results = results.collect::<Inferred<Vec<_>>>()?;
        self.primitive(&TUP, &results)
    }

    fn fold(&mut self, function: &Shape, base: &Shape, tuple: &Shape) -> Inferred {
        let Some(items) = items(tuple)? else { return Ok(Shape::Any) };
        let step = |so_far, item: &Shape| self.call(function, &[so_far, item.clone()]);
        let result = items.iter().try_fold(base.clone(), step)?;
        result.local().demand_data("the result of `fold`")?;
        Ok(result)
    }
}

/// The elements of a tuple, if they are known.
fn items(tuple: &Shape) -> Inferred<Option<&[Shape]>> {
    match tuple {
        Shape::Any => Ok(None),
        Shape::Tuple(items) => Ok(Some(&items.shapes)),
        _ => Err(tuple.sample().is_not("a tuple")),
    }
}

fn samples(shapes: &[Shape]) -> Vec<Value> {
    shapes.iter().map(Shape::sample).collect()
}

fn math(operation: Math, args: &[Shape], dialect: Dialect) -> Inferred {
    match (operation, args) {
        (Math::Tup, _) => {
            args.iter().try_for_each(|arg| arg.demand_data("an element of a tuple").map(drop))?;
            Ok(Shape::tuple(args.iter().cloned()))
        }
        (Math::Mux, [test, then, otherwise]) => {
            test.demand_scalar()?;
            let place = "an arm of `mux`";
            then.demand_data(place)?.unite_arms(otherwise.demand_data(place)?, dialect)
        }
        (Math::Len, [tuple]) => Ok(Shape::Scalar(items(tuple)?.map(|items| items.len() as f64))),
        (Math::Elt | Math::Slice, [tuple, indices @ ..]) => {
            indices.iter().try_for_each(Shape::demand_scalar)?;
            Ok(items(tuple)?.and_then(|items| part(items, indices)).unwrap_or(Shape::Any))
        }
        (Math::Fill, [model, _]) => Ok(model.varying()),
        (Math::Append, _) => Ok(Shape::Any),
        (Math::Holds, _) => Ok(Shape::SCALAR),
        _ => numeric(operation, args),
    }
}

/// An index out of range is left to the run, since the branch that has it may never be taken.
fn part(items: &[Shape], indices: &[Shape]) -> Option<Shape> {
    match *indices {
        [Shape::Scalar(Some(index))] => items.get(index as usize).cloned(),
        [Shape::Scalar(Some(start)), Shape::Scalar(Some(stop))] => {
            Some(Shape::tuple(items.get(start as usize..stop as usize)?.iter().cloned()))
        }
        [_] => items.iter().try_fold(items.first()?.clone(), |all, item| all.unite(item)),
        _ => None,
    }
}

/// The operation itself, tried on samples, says what it accepts and what it gives.
fn numeric(operation: Math, args: &[Shape]) -> Inferred {
    let all = |holds| args.iter().all(|arg| arg.all_parts(holds));
    let tried = operation.of(&samples(args), &mut Rng::new(0)).map(|value| Shape::of(&value));
    if all(|part| matches!(part, Shape::Scalar(Some(_)))) && !matches!(operation, Math::Random) {
        return tried;
    }
    let is_unknown = |arg: &Shape| matches!(arg, Shape::Any);
    match (operation, args) {
        (Math::Extreme(_) | Math::Add | Math::Subtract, _) if args.iter().any(is_unknown) => {
            let known: Vec<_> = args.iter().filter(|arg| !is_unknown(arg)).cloned().collect();
            let is_scalar =
                !known.is_empty() && matches!(numeric(operation, &known)?, Shape::Scalar(_));
            Ok(if is_scalar { Shape::SCALAR } else { Shape::Any })
        }
        (Math::Multiply, [.., Shape::Any]) | (Math::Divide, [Shape::Any, ..]) => {
            tried.map(|_| Shape::Any)
        }
        (Math::Extreme(_), [first, rest @ ..]) => {
            tried?;
            let united = rest.iter().try_fold(first.varying(), |all, arg| all.unite(arg));
            Ok(united.unwrap_or(Shape::Any))
        }
        _ => Ok(tried?.varying()),
    }
}
