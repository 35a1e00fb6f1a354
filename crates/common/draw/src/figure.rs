//! The frame of every picture: a title above it, and a legend and notes below.

use semcheck_diagnostics::shorten;
use semcheck_events::Point;

use crate::canvas::{CHARACTER, Canvas, escape, width_of};
use crate::theme::style_sheet;

const MARGIN: f64 = 20.0;
const NARROWEST: f64 = 460.0;
const LINE: f64 = 19.0;
/// The width of the sample of ink in an entry of the legend.
pub(crate) const SWATCH: f64 = 26.0;
/// Ordinary text is about this much narrower than code.
const PROSE: f64 = 0.95;

#[derive(Clone, Debug, Default)]
pub struct Figure {
    /// What the reader should know: what is left out, and why a run stopped.
    pub notes: Vec<String>,
    pub(crate) canvas: Canvas,
    pub(crate) size: Point,
    /// Each swatch is drawn around the origin.
    pub(crate) legend: Vec<(Canvas, String)>,
}

impl Figure {
    pub(crate) fn key(&mut self, label: impl Into<String>, swatch: impl FnOnce(&mut Canvas)) {
        self.legend.push((Canvas::drawn(swatch), label.into()));
    }

    pub fn to_svg(&self, title: &str) -> String {
        let title = shorten(title, 100);
        let inner = self.size[0].max(NARROWEST).max(width_of(&title) * 1.1).max(self.widest_key());
        let mut page = Canvas::default();
        page.text("ink title", [MARGIN, MARGIN + 4.0], &title);
        let top = MARGIN + 26.0;
        page.place(&self.canvas, [MARGIN + (inner - self.size[0]) / 2.0, top]);
        let mut y = self.draw_legend(&mut page, top + self.size[1], inner);
        for line in self.notes.iter().flat_map(|note| wrap(&note.replace('`', ""), inner)) {
            y += LINE;
            page.text("muted", [MARGIN, y], &line);
        }
        let [width, height] = [inner + 2.0 * MARGIN, y + MARGIN].map(f64::ceil);
        let paper = Canvas::drawn(|it| {
            it.rect("paper", [width / 2.0, height / 2.0], [width - 1.0, height - 1.0], 8.0)
        });
        let label = escape(&[&[title], &self.notes[..]].concat().join(". "));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"sc-figure\" width=\"{width}\" \
             height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{label}\">\n\
             <style>{}</style>\n{paper}{page}</svg>\n",
            style_sheet()
        )
    }

    fn widest_key(&self) -> f64 {
        self.legend.iter().map(|(_, label)| key_width(label)).fold(0.0, f64::max)
    }

    /// Returns where it ends.
    fn draw_legend(&self, page: &mut Canvas, top: f64, width: f64) -> f64 {
        let (mut x, mut y) = (f64::INFINITY, top);
        for (swatch, label) in &self.legend {
            if x + key_width(label) > width {
                (x, y) = (0.0, y + LINE + 5.0);
            }
            page.place(swatch, [MARGIN + x + SWATCH / 2.0, y]);
            page.text("ink", [MARGIN + x + SWATCH + 8.0, y], label);
            x += key_width(label) + 16.0;
        }
        y + 4.0
    }
}

fn key_width(label: &str) -> f64 {
    SWATCH + 8.0 + width_of(label) * PROSE
}

fn wrap(text: &str, width: f64) -> Vec<String> {
    let most = (width / (CHARACTER * PROSE)) as usize;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().map(|word| shorten(word, most)) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < most => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word),
        }
    }
    lines
}
