//! The style sheet. Every class starts with `sc-`, so it touches nothing else in a page.
//!
//! Colours are written out for each theme, because many SVG viewers have no CSS variables. No
//! meaning rests on hue alone: clusters have letters, series have dashes and marks, and the scale
//! of values runs from dark to light.

/// How many clusters or series have a hue of their own.
pub const HUES: usize = 6;

struct Colours {
    paper: &'static str,
    ink: &'static str,
    muted: &'static str,
    faint: &'static str,
    node: &'static str,
    alarm: &'static str,
    alarm_tint: &'static str,
    /// Each for lines, and as a tint behind text.
    hues: [(&'static str, &'static str); HUES],
}

const LIGHT: Colours = Colours {
    paper: "#fbfcfd",
    ink: "#1d2733",
    muted: "#626f7e",
    faint: "#dde3ea",
    node: "#ffffff",
    alarm: "#c22f1e",
    alarm_tint: "#fde4e0",
    hues: [
        ("#0b6bb5", "#dcecfa"),
        ("#b86200", "#fde9c8"),
        ("#007f5f", "#d5f2e6"),
        ("#a8468a", "#f7e0f0"),
        ("#6b55c4", "#e7e2fa"),
        ("#6f6a00", "#f3f1c4"),
    ],
};

const DARK: Colours = Colours {
    paper: "#161b22",
    ink: "#e6ebf1",
    muted: "#97a3b1",
    faint: "#2e3743",
    node: "#1f2630",
    alarm: "#ff8573",
    alarm_tint: "#4d201b",
    hues: [
        ("#62b3f5", "#16344f"),
        ("#f2ae49", "#48330f"),
        ("#4fd1a5", "#123d31"),
        ("#e897cf", "#47233d"),
        ("#ad9cf5", "#2f2857"),
        ("#d9d35a", "#3c3a12"),
    ],
};

const SHAPES: &str = "\
.sc-figure{max-width:100%;height:auto;font:13px system-ui,'Segoe UI',Helvetica,Arial,sans-serif}\
.sc-code{font:12px ui-monospace,'DejaVu Sans Mono',Menlo,Consolas,monospace;white-space:pre}\
.sc-title{font-size:14px;font-weight:600}.sc-small{font-size:10px}.sc-bold{font-weight:700}\
.sc-middle{text-anchor:middle}.sc-end{text-anchor:end}\
.sc-link,.sc-rule,.sc-series,.sc-ring{fill:none}.sc-link,.sc-node{stroke-width:1.2}\
.sc-series{stroke-width:2;stroke-linejoin:round}.sc-ring{stroke-width:2}.sc-clearing{fill:none;stroke-width:6}\
.sc-link.sc-strong,.sc-node.sc-strong{stroke-width:1.7}.sc-faded{opacity:.4}.sc-band{opacity:.18}\
.sc-link.sc-dashed,.sc-node.sc-dashed{stroke-dasharray:3 3}.sc-cell{shape-rendering:crispEdges}\
.sc-halo{paint-order:stroke;stroke-width:4;stroke-linejoin:round}.sc-dot{stroke-width:.8}\
.sc-on-dark{fill:#fff}.sc-on-light{fill:#10151b}\
.sc-series.sc-hue1{stroke-dasharray:7 4}.sc-series.sc-hue2{stroke-dasharray:2 3}\
.sc-series.sc-hue3{stroke-dasharray:9 3 2 3}.sc-series.sc-hue4{stroke-dasharray:14 4}\
.sc-series.sc-hue5{stroke-dasharray:4 4}";

/// The theme is the reader's, unless the picture is inside an mdBook page that has its own.
pub fn style_sheet() -> String {
    let preferred = format!("@media(prefers-color-scheme:dark){{{}}}", DARK.rules(""));
    let in_book = LIGHT.rules("html:is(.light,.rust) ") + &DARK.rules("html:is(.coal,.navy,.ayu) ");
    [SHAPES.into(), LIGHT.rules(""), preferred, in_book].join("\n")
}

impl Colours {
    fn rules(&self, scope: &str) -> String {
        let Colours { paper, ink, muted, faint, node, alarm, alarm_tint, hues } = self;
        let mut rules = vec![
            format!(".sc-paper{{fill:{paper};stroke:{faint}}}"),
            format!(".sc-ink{{fill:{ink}}}"),
            format!(".sc-muted{{fill:{muted}}}"),
            format!(".sc-halo{{stroke:{paper}}}"),
            format!(".sc-clearing{{stroke:{paper}}}"),
            format!(".sc-rule{{stroke:{faint}}}"),
            format!(".sc-link{{stroke:{muted}}}"),
            format!(".sc-head{{fill:{muted}}}"),
            format!(".sc-link.sc-strong{{stroke:{ink}}}"),
            format!(".sc-head.sc-strong{{fill:{ink}}}"),
            format!(".sc-node{{fill:{node};stroke:{muted}}}"),
            format!(".sc-node.sc-strong{{stroke:{ink}}}"),
            format!(".sc-dot{{stroke:{muted}}}"),
            format!(".sc-ring{{stroke:{ink}}}"),
        ];
        for (index, (line, tint)) in hues.iter().enumerate() {
            rules.push(format!(".sc-node.sc-hue{index}{{fill:{tint};stroke:{line}}}"));
            rules.push(format!(".sc-series.sc-hue{index}{{stroke:{line}}}"));
            rules.push(format!(".sc-mark.sc-hue{index}{{fill:{line}}}"));
        }
        rules.push(format!(".sc-on-mark{{fill:{paper}}}"));
        rules.push(format!(".sc-node.sc-alarm{{fill:{alarm_tint};stroke:{alarm}}}"));
        rules.push(format!(".sc-ring.sc-alarm{{stroke:{alarm}}}"));
        rules.iter().map(|rule| format!("{scope}{rule}")).collect()
    }
}
