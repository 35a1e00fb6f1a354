//! LEDs as colours. The three channels add up, from black.

use std::collections::BTreeMap;

use semcheck_harness::Light;

use crate::canvas::{Canvas, Ink};
use crate::figure::Figure;
use crate::sample::{Samples, brief};
use crate::shades::{MOST_KEYS, Rgb, hex};

pub struct Lights {
    /// The level at which each channel is full: 1, or the greatest finite one above that.
    full: [f64; 3],
    /// Those that are shown, by name, but no more than it takes to be too many for a legend.
    kinds: BTreeMap<String, Light>,
}

impl Lights {
    /// Nothing if all are off.
    pub fn of(samples: &Samples) -> Option<Lights> {
        let all = || samples.values.values().filter_map(|sample| sample.light);
        let greatest = |channel: usize| {
            all().map(|it| it.0[channel]).filter(|it| it.is_finite()).fold(1.0, f64::max)
        };
        let mut kinds = BTreeMap::new();
        for light in all() {
            if kinds.len() <= MOST_KEYS {
                kinds.insert(light.to_string(), light);
            }
        }
        all().any(Light::is_on).then(|| Lights { full: [0, 1, 2].map(greatest), kinds })
    }

    pub fn colour(&self, light: Light) -> Rgb {
        [0, 1, 2].map(|channel| (light.0[channel] / self.full[channel]).clamp(0.0, 1.0) * 255.0)
    }

    pub fn draw(&self, canvas: &mut Canvas, light: Light, centre: [f64; 2], radius: f64) {
        canvas.circle(Ink { classes: "dot", fill: Some(&hex(self.colour(light))) }, centre, radius);
    }

    /// `what` is that which has the colours.
    pub fn explain(&self, figure: &mut Figure, what: &str) {
        for (name, &light) in self.kinds.iter().filter(|_| self.kinds.len() <= MOST_KEYS) {
            figure.key(name, |it| self.draw(it, light, [0.0, 0.0], 7.0));
        }
        let scaled = Light(self.full).levels().filter(|(_, full)| *full > 1.0);
        let scales = scaled.map(|(name, full)| format!(" Full {name} is {}.", brief(full)));
        figure.notes.push(format!("{what} show the LEDs.{}", scales.collect::<String>()));
    }
}

/// From 0 to 1, as the eye weighs the channels.
pub fn lightness([red, green, blue]: Rgb) -> f64 {
    (0.3 * red + 0.59 * green + 0.11 * blue) / 255.0
}
