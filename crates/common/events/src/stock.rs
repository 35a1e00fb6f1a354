//! The stock networks: `line:N`, `ring:N`, `complete:N`, `grid:WxH` and `random:N`.

use std::sync::Arc;

use semcheck_diagnostics::{Diagnostic, Exceeded, Limit, Limits, nearest};
use semcheck_inputs::{DeviceId, Inputs, Sensors};
use semcheck_number::Num;

use crate::nearby::Nearby;
use crate::structure::distinct;
use crate::trace::Script;
use crate::{Environment, Node, Options, Point, Rng, Step, Trace};

const FORMS: &str = "a network is `line:N`, `ring:N`, `complete:N`, `grid:WxH`, `random:N`, or a .json or .ron file";

/// Reaches the diagonal neighbours on a grid of unit spacing, and no further.
const GRID_RANGE: f64 = 1.5;

/// `random` moves each point of a grid by up to this much along each axis. Its range is just over
/// the furthest that two adjacent points can then be, so the network is always connected.
const JITTER: f64 = 0.7;
const RANDOM_RANGE: f64 = 1.85;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Stock {
    Grid { width: u64, height: u64 },
    Ring(u64),
    Complete(u64),
    Random(u64),
}

/// Where the devices of a stock network stand, by id, and how far they are heard.
#[derive(Debug)]
pub(crate) struct Layout {
    pub points: Vec<Point>,
    pub range: f64,
}

impl Stock {
    pub fn parse(text: &str) -> Result<Stock, Diagnostic> {
        let refuse = |why: &str| Diagnostic::error("unknown-network", format!("`{text}` {why}"));
        let count = |digits: &str| match digits.trim() {
            digits if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                Err(refuse("needs a whole number for its size").help(FORMS))
            }
            digits => match digits.parse().unwrap_or(u64::MAX) {
                0 => Err(refuse("has no devices")),
                count => Ok(count),
            },
        };
        let (kind, size) = text.split_once(':').unwrap_or((text, ""));
        match (kind.trim(), size.split_once(['x', 'X', '×'])) {
            ("line", _) => Ok(Stock::Grid { width: count(size)?, height: 1 }),
            ("ring", _) => Ok(Stock::Ring(count(size)?)),
            ("complete", _) => Ok(Stock::Complete(count(size)?)),
            ("random", _) => Ok(Stock::Random(count(size)?)),
            ("grid", Some((width, height))) => {
                Ok(Stock::Grid { width: count(width)?, height: count(height)? })
            }
            ("grid", None) => Err(refuse("needs a width and a height").help(FORMS)),
            _ => {
                let unknown = refuse("is neither a stock network nor a scenario file");
                Err(match nearest(kind, ["line", "ring", "complete", "grid", "random"]) {
                    Some(near) => unknown.help(format!("did you mean `{near}:{size}`?")),
                    None => unknown.help(FORMS),
                })
            }
        }
    }

    pub fn build(self, options: &Options) -> Result<(Trace, Option<Layout>), Diagnostic> {
        self.check_size(options)?;
        let layout = self.layout(options.seed);
        let environment = Arc::new(match (self, &layout) {
            (Stock::Ring(_), Some(layout)) => layout.ring(),
            (_, Some(layout)) => layout.environment(),
            (_, None) => complete(self.devices() as DeviceId),
        });
        let script = match &options.fire {
            Some(order) => Script::Listed(in_order(environment, order)?),
            None => Script::Rounds(environment, options.rounds()),
        };
        Ok((Trace { timeout: None, seed: options.seed, script }, layout))
    }

    fn devices(self) -> u64 {
        match self {
            Stock::Grid { width, height } => width.saturating_mul(height),
            Stock::Ring(count) | Stock::Complete(count) | Stock::Random(count) => count,
        }
    }

    fn check_size(self, options: &Options) -> Result<(), Diagnostic> {
        let devices = self.devices();
        let links = devices.saturating_mul(match self {
            Stock::Grid { width: 1, .. } | Stock::Grid { height: 1, .. } | Stock::Ring(_) => 2,
            Stock::Grid { .. } => 8,
            Stock::Random(_) => 10,
            Stock::Complete(count) => count - 1,
        });
        let events = match &options.fire {
            Some(order) => order.len() as u64,
            None => devices.saturating_mul(options.rounds()),
        };
        if events == 0 {
            return Err(Diagnostic::error("no-events", "no device ever fires")
                .help("ask for at least one round"));
        }
        check_size(devices, links, events, &options.limits).map_err(|over| {
            let size = format!(
                "the network would have {devices} devices, {links} links and {events} events"
            );
            over.diagnostic().note(size)
        })
    }

    fn layout(self, seed: u64) -> Option<Layout> {
        let grid = |width: u64| {
            (0..self.devices()).map(move |index| [(index % width) as f64, (index / width) as f64])
        };
        match self {
            Stock::Grid { width, .. } => {
                Some(Layout { points: grid(width).collect(), range: GRID_RANGE })
            }
            Stock::Random(count) => {
                let mut rng = Rng::new(seed);
                let mut points: Vec<_> = grid((count - 1).isqrt() + 1)
                    .map(|point| point.map(|coordinate| coordinate + JITTER * rng.unit()))
                    .collect();
                rng.shuffle(&mut points);
                Some(Layout { points, range: RANDOM_RANGE })
            }
            Stock::Ring(count) => Some(Layout { points: polygon(count), range: 1.0 }),
            Stock::Complete(_) => None,
        }
    }
}

/// The corners of a regular polygon with sides of 1, around the origin.
fn polygon(corners: u64) -> Vec<Point> {
    let angle = std::f64::consts::TAU / corners as f64;
    let radius = if corners == 1 { 0.0 } else { 0.5 / libm::sin(angle / 2.0) };
    let corner = |turn: f64| [radius * libm::cos(turn), radius * libm::sin(turn)];
    (0..corners).map(|index| corner(angle * index as f64)).collect()
}

/// Refuses a network before it is built, by a low estimate of the memory that running it takes.
pub(crate) fn check_size(
    devices: u64,
    links: u64,
    events: u64,
    limits: &Limits,
) -> Result<(), Exceeded> {
    limits.check(Limit::Events, events)?;
    // Whatever the flags say, devices and events are numbered in 32 bits.
    limits.with(Limit::Events, u32::MAX.into()).check(Limit::Events, events.max(devices))?;
    let bytes = devices.saturating_mul(200).saturating_add(links.saturating_mul(64));
    limits.check(Limit::Memory, bytes >> 20)
}

impl Layout {
    fn environment(&self) -> Environment {
        let nearby = Nearby::new(&self.points, self.range);
        let sensors = Sensors::default();
        let node = |index: usize| {
            let around = nearby.around(index);
            // A range of 1 goes without saying.
            let ranges: Vec<_> = (around.iter().filter(|&&(_, distance)| distance != 1.0))
                .map(|&(other, distance)| (other as DeviceId, Num::rounded(distance)))
                .collect();
            Node {
                device: index as DeviceId,
                heard_by: around.iter().map(|&(other, _)| other as DeviceId).collect(),
                inputs: Arc::new(Inputs {
                    sensors: sensors.clone(),
                    ranges,
                    position: self.position(index),
                }),
            }
        };
        Environment { nodes: (0..self.points.len()).map(node).collect() }
    }

    /// Links each device with the one before it and the one after.
    fn ring(&self) -> Environment {
        let count = self.points.len();
        let node = |index: usize| {
            let beside = [count - 1, 1].map(|step| (index + step) % count).into_iter();
            Node {
                device: index as DeviceId,
                heard_by: distinct(beside.filter(|&other| other != index).map(|it| it as DeviceId)),
                inputs: Arc::new(Inputs { position: self.position(index), ..Inputs::default() }),
            }
        };
        Environment { nodes: (0..count).map(node).collect() }
    }

    fn position(&self, index: usize) -> Option<[Num; 2]> {
        Some(self.points[index].map(Num::rounded))
    }
}

fn complete(count: DeviceId) -> Environment {
    let inputs = Arc::<Inputs>::default();
    let node = |device| Node {
        device,
        heard_by: (0..count).filter(|&other| other != device).collect(),
        inputs: inputs.clone(),
    };
    Environment { nodes: (0..count).map(node).collect() }
}

fn in_order(environment: Arc<Environment>, order: &[DeviceId]) -> Result<Vec<Step>, Diagnostic> {
    if let Some(absent) = order.iter().find(|&&device| environment.node(device).is_none()) {
        let last = environment.nodes.len() - 1;
        let message = format!("device {absent} cannot fire: the devices are 0 to {last}");
        return Err(Diagnostic::error("absent-device", message));
    }
    let firings =
        order.iter().zip(0..).map(|(&device, time)| Step::Fire { device, time: time.into() });
    Ok(std::iter::once(Step::Env(environment)).chain(firings).collect())
}
