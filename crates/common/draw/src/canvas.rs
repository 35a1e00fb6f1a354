//! The few SVG elements that pictures are made of. All text passes through [`escape`].

use std::fmt::{self, Display, Write};

use semcheck_events::Point;

/// The width of a character of `code` text, and about that of other text.
pub const CHARACTER: f64 = 7.3;
const ARROW_HEAD: f64 = 7.0;

/// Elements, one on each line. A blank line would end the picture inside a Markdown page.
#[derive(Clone, Debug, Default)]
pub struct Canvas(String);

/// The classes of an element (see `theme`), and a fill that is the same in every theme.
#[derive(Clone, Copy)]
pub struct Ink<'a> {
    pub classes: &'a str,
    pub fill: Option<&'a str>,
}

impl<'a> From<&'a str> for Ink<'a> {
    fn from(classes: &'a str) -> Ink<'a> {
        Ink { classes, fill: None }
    }
}

impl Display for Ink<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let classes: Vec<String> =
            self.classes.split_whitespace().map(|it| format!("sc-{it}")).collect();
        write!(out, r#"class="{}""#, classes.join(" "))?;
        self.fill.iter().try_for_each(|fill| write!(out, r#" fill="{fill}""#))
    }
}

impl Display for Canvas {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl Canvas {
    pub fn drawn(draw: impl FnOnce(&mut Canvas)) -> Canvas {
        let mut canvas = Canvas::default();
        draw(&mut canvas);
        canvas
    }

    fn add(&mut self, element: fmt::Arguments<'_>) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{element}");
    }

    /// `y` is the middle of the line of text.
    pub fn text(&mut self, classes: &str, [x, y]: Point, text: &str) {
        let (ink, y, text) = (Ink::from(classes), y + 4.0, escape(text));
        self.add(format_args!(r#"<text {ink} x="{x:.1}" y="{y:.1}">{text}</text>"#));
    }

    /// A box around `centre`, with corners of this radius.
    pub fn rect<'a>(&mut self, ink: impl Into<Ink<'a>>, centre: Point, size: Point, radius: f64) {
        let (ink, [width, height]) = (ink.into(), size);
        let [x, y] = [centre[0] - width / 2.0, centre[1] - height / 2.0];
        self.add(format_args!(
            r#"<rect {ink} x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{radius:.1}"/>"#
        ));
    }

    pub fn circle<'a>(&mut self, ink: impl Into<Ink<'a>>, [x, y]: Point, radius: f64) {
        self.add(format_args!(
            r#"<circle {} cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"#,
            ink.into()
        ));
    }

    pub fn line(&mut self, classes: &str, points: &[Point]) {
        self.add(format_args!(r#"<polyline {} points="{}"/>"#, Ink::from(classes), listed(points)));
    }

    pub fn polygon(&mut self, classes: &str, points: &[Point]) {
        self.add(format_args!(r#"<polygon {} points="{}"/>"#, Ink::from(classes), listed(points)));
    }

    /// A cubic Bézier curve.
    pub fn curve(&mut self, classes: &str, [start, rest @ ..]: [Point; 4]) {
        let (ink, start, rest) = (Ink::from(classes), listed(&[start]), listed(&rest));
        self.add(format_args!(r#"<path {ink} d="M{start} C{rest}"/>"#));
    }

    pub fn arrow(&mut self, classes: &str, from: Point, to: Point) {
        self.bent_arrow(classes, [from, between(from, to, 0.5), to]);
    }

    /// Along a quadratic Bézier curve. The head is a shape and not a marker, since a marker needs
    /// an id that is unique in the page.
    pub fn bent_arrow(&mut self, classes: &str, [from, via, to]: [Point; 3]) {
        let base = towards(to, via, ARROW_HEAD);
        let [dx, dy] = [(to[0] - base[0]) * 0.4, (to[1] - base[1]) * 0.4];
        let [first, second] = [from, base].map(|end| between(end, via, 2.0 / 3.0));
        self.curve(&format!("link {classes}"), [from, first, second, base]);
        let corners = [to, [base[0] - dy, base[1] + dx], [base[0] + dy, base[1] - dx]];
        self.polygon(&format!("head {classes}"), &corners);
    }

    /// Shapes that show `tip` when the pointer rests on them.
    pub fn with_tip(&mut self, tip: &str, draw: impl FnOnce(&mut Canvas)) {
        self.add(format_args!("<g><title>{}</title>\n{}</g>", escape(tip), Canvas::drawn(draw)));
    }

    pub fn place(&mut self, inner: &Canvas, [x, y]: Point) {
        self.add(format_args!("<g transform=\"translate({x:.1} {y:.1})\">\n{inner}</g>"));
    }
}

fn listed(points: &[Point]) -> String {
    points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

pub fn width_of(text: &str) -> f64 {
    let is_wide = |character: char| character >= '\u{2e80}';
    text.chars().map(|it| if is_wide(it) { 2.0 * CHARACTER } else { CHARACTER }).sum()
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The point that lies `length` from `from` on the way to `to`.
pub fn towards(from: Point, to: Point, length: f64) -> Point {
    between(from, to, length / distance(from, to).max(1e-9))
}

pub fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share)
}

/// Makes any text safe in XML, in an attribute, and in an mdBook page, where `{{` starts a directive.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '<' | '>' | '&' | '"' | '\'' | '{' => {
                escaped += &format!("&#{};", u32::from(character))
            }
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_characters_that_xml_forbids_are_made_harmless() {
        assert_eq!(escape("<a b='&\">\0\n\u{ffff}é"), "&#60;a b=&#39;&#38;&#34;&#62;  \u{fffd}é");
    }
}
