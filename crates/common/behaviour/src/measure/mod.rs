//! `semcheck measure`: metrics over time, for several programs and seeds.

mod outlet;
mod sampler;

use std::ops::ControlFlow;

use semcheck_events::Scenario;
use semcheck_harness::{Formula, Observed, Options, Problem, Program, SensorSetting};
use semcheck_number::Num;
use semcheck_search::Campaign;

use self::outlet::Outlet;
use self::sampler::Sampler;

pub struct Plan<'a> {
    /// The seed of each one's options is its first.
    pub programs: Vec<(&'a dyn Program, Options)>,
    pub metrics: &'a [Formula],
    /// The fixed readings, which may be code.
    pub sensors: &'a [SensorSetting],
    /// Positive and finite.
    pub every: Num,
    pub seeds: u64,
    /// Gives the scenario of one run.
    pub open: &'a (dyn Fn(&dyn Program, &Options) -> Result<Scenario, Problem> + Sync),
}

/// One metric over the devices, at one time of one run.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// These two are indices in the plan.
    pub program: usize,
    pub metric: usize,
    pub seed: u64,
    pub time: f64,
    pub figures: Figures,
}

/// Of the numbers that are finite.
#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    pub count: u64,
    pub non_finite: u64,
    pub min: Option<f64>,
    pub max: Option<f64>,
    sum: f64,
    /// What rounding has dropped from the sum.
    lost: f64,
    /// The sum in units of [`HUGE`], for a mean of numbers whose sum is too large.
    scaled: f64,
}

const HUGE: f64 = (1u128 << 64) as f64;

impl Figures {
    /// Neumaier's summation.
    pub fn add(&mut self, number: f64) {
        if !number.is_finite() {
            self.non_finite += 1;
            return;
        }
        let sum = self.sum + number;
        let (large, small) =
            if self.sum.abs() >= number.abs() { (self.sum, number) } else { (number, self.sum) };
        (self.sum, self.lost, self.count) =
            (sum, self.lost + ((large - sum) + small), self.count + 1);
        self.scaled += number / HUGE;
        self.min = Some(self.min.map_or(number, |min| min.min(number)));
        self.max = Some(self.max.map_or(number, |max| max.max(number)));
    }

    /// Nothing if it is too large for a float.
    pub fn sum(&self) -> Option<f64> {
        Some(self.sum + self.lost).filter(|sum| sum.is_finite())
    }

    pub fn mean(&self) -> Option<f64> {
        let count = self.count as f64;
        let mean = self.sum().map_or(self.scaled / count * HUGE, |sum| sum / count);
        Some(mean.clamp(self.min?, self.max?))
    }
}

/// A plan whose metrics suit its programs.
pub struct Measurement<'a> {
    plan: &'a Plan<'a>,
    observed: Vec<Box<dyn Observed + 'a>>,
}

impl<'a> Measurement<'a> {
    pub fn new(plan: &'a Plan) -> Result<Measurement<'a>, Problem> {
        let observe = |(program, options): &(&'a dyn Program, _)| {
            program.observed(plan.metrics, plan.sensors, options)
        };
        Ok(Measurement {
            plan,
            observed: plan.programs.iter().map(observe).collect::<Result<_, _>>()?,
        })
    }

    /// Gives `emit` the rows as they come, in order of program, seed, time and metric, until it breaks.
    /// Says whether they were all made.
    pub fn run(
        &self,
        campaign: Campaign,
        emit: &mut (dyn FnMut(&Row) -> ControlFlow<()> + Send),
    ) -> Result<bool, Problem> {
        let Plan { programs, seeds, open, .. } = self.plan;
        let (runs, outlet) = (seeds.saturating_mul(programs.len() as u64), Outlet::new(emit));
        let one_run = |run: u64| {
            let index = (run / seeds) as usize;
            let (program, first) = programs[index];
            let options = Options { seed: first.seed.wrapping_add(run % seeds), ..first };
            let mut rows = outlet.rows_of(run);
            let mut emit = |row| {
                if campaign.is_interrupted() { ControlFlow::Break(()) } else { rows.push(row) }
            };
            let ending = open(program, &options).and_then(|scenario| {
                Sampler::run(
                    self.plan,
                    index,
                    &*self.observed[index],
                    &scenario,
                    &options,
                    &mut emit,
                )
            });
            (rows, ending)
        };
        let mut ending = Ok(());
        campaign.watcher.begin(Some(runs), "runs");
        let ran = campaign.run(runs, one_run, |_, (rows, ended)| {
            ending = ended;
            rows.finish(ending.is_err() || campaign.is_interrupted())
        });
        ending.map(|()| ran == runs && !campaign.is_interrupted())
    }
}
