//! Pictures of runs, as standalone SVG: events in space and time, the network in space, values
//! against time, and value-trees.
//!
//! Internal to semcheck: no stable API.

mod axis;
mod bands;
mod canvas;
mod diagram;
mod figure;
mod layout;
mod lights;
mod plot;
mod sample;
mod shades;
mod snapshot;
mod space;
mod theme;
mod tree;
mod window;

pub use bands::{Band, Panel, Stretch, bands};
pub use diagram::{events, recorded};
pub use figure::Figure;
pub use plot::plot;
pub use sample::{brief, firings};
pub use space::space;
pub use tree::tree;
