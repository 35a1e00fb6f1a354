//! Values as colours, on a scale that runs from dark to light.

use std::collections::{BTreeMap, BTreeSet};

use semcheck_diagnostics::shorten;
use semcheck_events::Point;

use crate::axis::Axis;
use crate::canvas::{Canvas, Ink};
use crate::figure::Figure;
use crate::sample::{Sample, brief};

/// Each from 0 to 255.
pub type Rgb = [f64; 3];

/// Evenly spaced colours. Their lightness rises steadily, so the order shows without colour vision.
const STOPS: [Rgb; 5] = [
    [58.0, 48.0, 128.0],
    [44.0, 104.0, 160.0],
    [36.0, 156.0, 148.0],
    [122.0, 202.0, 104.0],
    [250.0, 230.0, 84.0],
];
pub const MOST_KEYS: usize = 8;
const RAMP: Point = [240.0, 10.0];

pub enum Shades {
    /// By each value's first number.
    Numbers { least: f64, most: f64, has_several: bool },
    /// By rank among the distinct values.
    Kinds(BTreeMap<String, f64>),
}

impl Shades {
    pub fn of(samples: &[&Sample]) -> Shades {
        let is_truth = |sample: &&Sample| matches!(sample.text.as_str(), "True" | "False");
        if samples.iter().any(|sample| sample.numbers.is_empty() || is_truth(sample)) {
            let kinds: BTreeSet<&String> = samples.iter().map(|sample| &sample.text).collect();
            let steps = kinds.len().max(2) as f64 - 1.0;
            let ranked = kinds.into_iter().enumerate();
            return Shades::Kinds(
                ranked.map(|(rank, it)| (it.clone(), rank as f64 / steps)).collect(),
            );
        }
        let Axis { least, most } = Axis::around(samples.iter().map(|sample| sample.numbers[0]));
        Shades::Numbers { least, most, has_several: samples.iter().any(|it| it.numbers.len() > 1) }
    }

    /// From 0 to 1. A number that is not finite has none.
    pub fn shade(&self, sample: &Sample) -> Option<f64> {
        match *self {
            Shades::Kinds(ref ranks) => ranks.get(&sample.text).copied(),
            Shades::Numbers { least, most, .. } => {
                let number = sample.numbers.first().filter(|number| number.is_finite())?;
                Some(Axis { least, most }.share(*number))
            }
        }
    }

    /// Adds the scale beneath what has been drawn.
    pub fn explain(&self, figure: &mut Figure) {
        match *self {
            Shades::Kinds(ref ranks) if ranks.len() > MOST_KEYS => {
                figure.notes.push(format!("Each of the {} values has its own shade.", ranks.len()))
            }
            Shades::Kinds(ref ranks) => ranks.iter().for_each(|(text, &shade)| {
                figure.key(shorten(text, 40), |it| draw_swatch(it, shade))
            }),
            Shades::Numbers { least, most, has_several } => {
                if least < most {
                    draw_ramp(figure, least, most);
                } else if least == most {
                    figure.key(brief(least), |it| draw_swatch(it, 0.5));
                }
                figure
                    .notes
                    .extend(has_several.then(|| "The colour is the value's first number.".into()));
            }
        }
    }
}

fn colour(shade: f64) -> String {
    hex(on_the_scale(shade))
}

pub fn on_the_scale(shade: f64) -> Rgb {
    let along = shade.clamp(0.0, 1.0) * (STOPS.len() - 1) as f64;
    let below = (along as usize).min(STOPS.len() - 2);
    let (from, to, share) = (STOPS[below], STOPS[below + 1], along - below as f64);
    [0, 1, 2].map(|it| from[it] + (to[it] - from[it]) * share)
}

pub fn hex(colour: Rgb) -> String {
    let [red, green, blue] = colour.map(|it| it.round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The class of text that can be read on a shade.
pub fn text_on(shade: Option<f64>) -> &'static str {
    shade.map_or("ink", |shade| if shade < 0.4 { "on-dark" } else { "on-light" })
}

fn draw_swatch(canvas: &mut Canvas, shade: f64) {
    canvas.circle(Ink { classes: "dot", fill: Some(&colour(shade)) }, [0.0, 0.0], 7.0);
}

/// In steps, since a gradient needs an id that is unique in the page.
fn draw_ramp(figure: &mut Figure, least: f64, most: f64) {
    const STEPS: u32 = 48;
    let (left, y) = ((figure.size[0] - RAMP[0]) / 2.0, figure.size[1] + 20.0);
    let step = RAMP[0] / f64::from(STEPS);
    for index in (0..STEPS).map(f64::from) {
        let fill = colour(index / f64::from(STEPS - 1));
        let ink = Ink { classes: "cell", fill: Some(&fill) };
        figure.canvas.rect(ink, [left + step * (index + 0.5), y], [step + 0.4, RAMP[1]], 0.0);
    }
    figure.canvas.text("ink end", [left - 8.0, y], &brief(least));
    figure.canvas.text("ink", [left + RAMP[0] + 8.0, y], &brief(most));
    figure.size[1] += 28.0;
}
