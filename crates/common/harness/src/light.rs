//! What a device shows on its LEDs, in a language that has any.

use std::fmt;

/// The levels that one event leaves, in the order of [`Light::CHANNELS`]. 0 is off and 1 is full.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light(pub [f64; 3]);

impl Light {
    pub const CHANNELS: [&str; 3] = ["red", "green", "blue"];

    pub fn levels(self) -> impl Iterator<Item = (&'static str, f64)> {
        Light::CHANNELS.into_iter().zip(self.0)
    }

    pub fn is_on(self) -> bool {
        self.0.iter().any(|&level| level > 0.0)
    }
}

/// `off`, `red`, or `red 0.5 + blue`.
impl fmt::Display for Light {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |(name, level): (&str, f64)| match level {
            1.0 => name.into(),
            _ => format!("{name} {}", level as f32),
        };
        let set: Vec<String> = self.levels().filter(|(_, level)| *level != 0.0).map(word).collect();
        if set.is_empty() { out.write_str("off") } else { out.write_str(&set.join(" + ")) }
    }
}
