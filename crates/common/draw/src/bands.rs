//! Means against time, each with a band around it, in panels one above another.

use semcheck_diagnostics::shorten;
use semcheck_events::Point;

use crate::axis::Axis;
use crate::canvas::Canvas;
use crate::figure::Figure;
use crate::plot::{Frame, draw_series, thinned};
use crate::theme::HUES;

const LABEL_HEIGHT: f64 = 26.0;
const GAP: f64 = 16.0;

/// Every panel has the same bands, which the legend names once.
pub struct Panel {
    pub label: String,
    pub bands: Vec<Band>,
}

pub struct Band {
    pub name: String,
    /// In order of time.
    pub stretches: Vec<Stretch>,
}

/// A band at one time. It has a gap there unless these are finite.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub time: f64,
    pub mean: f64,
    pub least: f64,
    pub most: f64,
}

pub fn bands(panels: &[Panel]) -> Figure {
    let mut figure = Figure::default();
    let all = || panels.iter().flat_map(|panel| &panel.bands).flat_map(|band| &band.stretches);
    let time = Axis::around(all().map(|it| it.time).chain([0.0]));
    let mut frames: Vec<Frame> =
        panels.iter().map(|panel| Frame::new(time, panel.axis())).collect();
    let left = frames.iter().map(|frame| frame.left).fold(0.0, f64::max);
    for (panel, frame) in panels.iter().zip(&mut frames) {
        frame.left = left;
        let mut top = figure.size[1] + if figure.size[1] > 0.0 { GAP } else { 0.0 };
        if panels.len() > 1 {
            figure.canvas.text("ink bold", [left, top + 8.0], &shorten(&panel.label, 80));
            top += LABEL_HEIGHT;
        }
        let drawn = panel.draw(frame);
        figure.canvas.place(&drawn.canvas, [0.0, top]);
        (figure.size, figure.legend) = ([drawn.size[0], top + drawn.size[1]], drawn.legend);
    }
    if all().any(|it| !it.mean.is_finite()) {
        figure.notes.push("A line has a gap where no device gives a finite number.".into());
    }
    if panels.iter().any(|panel| panel.bands.len() > HUES) {
        figure.notes.push(format!("There are only {HUES} kinds of line, so they repeat."));
    }
    figure
}

impl Panel {
    fn axis(&self) -> Axis {
        let ends =
            self.bands.iter().flat_map(|band| &band.stretches).flat_map(|it| [it.least, it.most]);
        let axis = Axis::around(ends);
        if axis.least > axis.most { Axis { least: 0.0, most: 1.0 } } else { axis.rounded_out() }
    }

    fn draw(&self, frame: &Frame) -> Figure {
        let mut figure = Figure::default();
        frame.draw(&mut figure, "time");
        for (index, band) in self.bands.iter().enumerate() {
            band.shade(&mut figure.canvas, frame, index % HUES);
        }
        for (index, band) in self.bands.iter().enumerate() {
            let means: Vec<Point> =
                band.stretches.iter().map(|it| frame.place([it.time, it.mean])).collect();
            draw_series(&mut figure, index % HUES, &means, band.name.clone());
        }
        figure
    }
}

impl Band {
    fn shade(&self, canvas: &mut Canvas, frame: &Frame, hue: usize) {
        let unbroken = self.stretches.split(|it| !it.mean.is_finite());
        for run in unbroken.filter(|run| run.iter().any(|it| it.least < it.most)) {
            let edge = |side: fn(&Stretch) -> f64| {
                thinned(&Vec::from_iter(run.iter().map(|it| frame.place([it.time, side(it)]))))
            };
            let outline =
                edge(|it| it.most).into_iter().chain(edge(|it| it.least).into_iter().rev());
            canvas.polygon(&format!("mark band hue{hue}"), &outline.collect::<Vec<_>>());
        }
    }
}
