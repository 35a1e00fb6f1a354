//! Well-formedness (Section 5), which is to rule out every run that gets stuck.

mod data;
mod derivation;
mod shapes;
mod types;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::Limits;
use semcheck_syntax::Name;
use semcheck_types::{Namer, Type};
use semcheck_values::Reading;

use crate::groups::groups;
use crate::program::{DT, FunctionId};
use crate::{Failure, Program};
use data::DataTypes;
use shapes::{Demands, Shape, Shapes};

/// A program that has passed the check, with what the check found out.
#[derive(Clone, Debug)]
pub struct WellFormed {
    pub program: Program,
    pub(crate) shapes: Shapes,
    data: DataTypes,
}

impl Program {
    pub fn check(self, limits: &Limits) -> Result<WellFormed, Failure> {
        let calls: Vec<_> =
            self.functions.iter().map(|function| function.calls.as_slice()).collect();
        let groups = groups(&calls);
        let shapes = shapes::check(&self, &groups, limits)?;
        let data = data::infer(&self, &groups, limits)?;
        Ok(WellFormed { program: self, shapes, data })
    }
}

impl WellFormed {
    pub fn main_type(&self) -> Type {
        let entry = self.data.of_expr(self.program.main);
        if self.shapes.of_exprs[self.program.main.index()] == Shape::Field {
            Type::field(entry)
        } else {
            entry
        }
    }

    /// Each function's name and type, in which `field?(T)` is a `T` or a field of them.
    pub fn signatures(&self) -> impl Iterator<Item = (&Name, String)> {
        self.program
            .functions
            .iter()
            .enumerate()
            .map(|(id, function)| (&function.name, self.signature(id)))
    }

    fn signature(&self, id: FunctionId) -> String {
        let (function, demands) = (&self.program.functions[id], &self.shapes.of_functions[id]);
        let params = (0..function.params.len()).map(|param| Shape::Like([param].into()));
        let shapes = params.chain([self.shapes.of_exprs[function.body.index()].clone()]);
        let mut namer = Namer::default();
        let mut parts: Vec<_> = shapes
            .zip(self.data.of_function(id))
            .map(|(shape, ty)| shaped(&namer.text(&ty), &shape, demands))
            .collect();
        let result = parts.pop().unwrap_or_default();
        format!("({}) -> {result}", parts.join(", "))
    }

    /// The name and type of each reading that the program uses.
    pub fn sensors(&self) -> impl Iterator<Item = (&Name, Type)> {
        self.program.sensors.iter().enumerate().map(|(id, name)| (name, self.data.of_sensor(id)))
    }

    /// Whether it reads `dt`, which follows the clock where a scenario has no reading for it.
    pub fn reads_dt(&self) -> bool {
        self.program.sensors.iter().any(|name| name == DT)
    }

    /// The position of the first reading that does not fit its sensor, and the type that it needs.
    pub fn misfit<'a>(
        &self,
        readings: impl IntoIterator<Item = (&'a Name, &'a Reading)>,
    ) -> Option<(usize, Type)> {
        let mut data = self.data.clone();
        let sensors: FxHashMap<_, _> = self.program.sensors.iter().zip(0..).collect();
        readings.into_iter().enumerate().find_map(|(position, (name, reading))| {
            let sensor = *sensors.get(name)?;
            let fits = matches!(reading, Reading::Data(datum) if data.admit(sensor, &datum.into()));
            (!fits).then(|| (position, data.of_sensor(sensor)))
        })
    }
}

fn shaped(entry: &str, shape: &Shape, demands: &Demands) -> String {
    match demands.settle(shape) {
        Some(true) => format!("field({entry})"),
        Some(false) => entry.into(),
        None => format!("field?({entry})"),
    }
}
