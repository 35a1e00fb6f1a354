//! A value-tree, with its root on the left and each node's subtrees from top to bottom.

use semcheck_diagnostics::shorten;
use semcheck_events::Point;
use semcheck_harness::Problem;
use semcheck_harness::explain::{Execution, Fold, Line, Moment};

use crate::canvas::{Canvas, width_of};
use crate::figure::Figure;
use crate::sample::Sample;

const DEFAULT_NODES: usize = 48;
const DEFAULT_DEPTH: usize = 7;
const MOST_NODES: usize = 300;
const LONGEST_LABEL: usize = 28;
const LONGEST_CAPTION: usize = 24;
const PILL_HEIGHT: f64 = 24.0;
/// A caption is this much narrower than a label.
const SMALL: f64 = 10.0 / 12.0;
const GAP: f64 = 34.0;

struct Node<'a> {
    line: &'a Line,
    label: String,
    caption: String,
    children: Vec<usize>,
    /// The middle of its left end.
    at: Point,
}

/// `depth` is by default as much as can be read at a glance.
pub fn tree(
    execution: &Execution,
    moment: Moment,
    depth: Option<usize>,
) -> Result<Figure, Problem> {
    let fold = depth.map_or(Fold::ToFit(DEFAULT_NODES), Fold::AtDepth);
    let mut answer = execution.program.value_tree(execution, moment, fold)?;
    if depth.is_none() && answer.content.lines.iter().any(|line| line.depth > DEFAULT_DEPTH) {
        answer = execution.program.value_tree(execution, moment, Fold::AtDepth(DEFAULT_DEPTH))?;
    }
    if let Some(stop) = answer.stop {
        return Err(stop);
    }
    let (lines, mut figure) = (&answer.content.lines, Figure::default());
    let mut nodes = nodes(&lines[..lines.len().min(MOST_NODES)]);
    figure.size = lay_out(&mut nodes);
    for node in &nodes {
        node.children.iter().for_each(|&child| node.draw_branch(&mut figure.canvas, &nodes[child]));
    }
    nodes.iter().for_each(|node| node.draw(&mut figure.canvas));
    figure.notes.push(answer.event.to_string());
    let all: usize = lines.iter().map(|line| 1 + line.folded).sum();
    if all > nodes.len() {
        figure
            .notes
            .push(format!("This is a window on {} of the tree's {all} nodes.", nodes.len()));
    }
    Ok(figure)
}

fn nodes(lines: &[Line]) -> Vec<Node<'_>> {
    let (mut nodes, mut ancestors) = (Vec::<Node>::new(), Vec::<usize>::new());
    for (index, line) in lines.iter().enumerate() {
        ancestors.truncate(line.depth);
        ancestors.last().into_iter().for_each(|&parent| nodes[parent].children.push(index));
        ancestors.push(index);
        let label = shorten(Sample::new(&line.text).label, LONGEST_LABEL);
        let caption = line.note.as_ref().map(|it| shorten(it, LONGEST_CAPTION)).unwrap_or_default();
        nodes.push(Node { line, label, caption, children: Vec::new(), at: [0.0, 0.0] });
    }
    nodes
}

/// Leaves take a row each, and a parent is level with the middle of its children.
fn lay_out(nodes: &mut [Node]) -> Point {
    let mut size: Point = [0.0, 0.0];
    // Whether the next leaf, or a node that may be level with it, needs room above.
    let mut has_caption = false;
    for index in 0..nodes.len() {
        let node = &mut nodes[index];
        let (right, children) = (node.at[0] + node.room(), node.children.clone());
        size[0] = size[0].max(right);
        has_caption |= !node.caption.is_empty();
        if children.is_empty() {
            size[1] += if std::mem::take(&mut has_caption) { 13.0 } else { 0.0 };
            node.at[1] = size[1] + PILL_HEIGHT / 2.0;
            size[1] += PILL_HEIGHT + 7.0;
        }
        children.into_iter().for_each(|child| nodes[child].at[0] = right + GAP);
    }
    for index in (0..nodes.len()).rev() {
        if let Some((&first, &last)) =
            nodes[index].children.first().zip(nodes[index].children.last())
        {
            nodes[index].at[1] = (nodes[first].at[1] + nodes[last].at[1]) / 2.0;
        }
    }
    size
}

impl Node<'_> {
    fn width(&self) -> f64 {
        (width_of(&self.label) + 16.0).max(PILL_HEIGHT)
    }

    fn folded(&self) -> String {
        if self.line.folded > 0 { format!(" +{} nodes", self.line.folded) } else { String::new() }
    }

    /// The width that it takes with what is written around it.
    fn room(&self) -> f64 {
        (self.width() + width_of(&self.folded())).max(width_of(&self.caption) * SMALL)
    }

    fn draw_branch(&self, canvas: &mut Canvas, child: &Node) {
        let ([x, y], end) = (self.at, child.at);
        let (fork, bend) = (end[0] - GAP + 2.0, end[0] - GAP / 2.0);
        canvas.line("link", &[[x + self.width(), y], [fork, y]]);
        canvas.curve("link", [[fork, y], [bend, y], [bend, end[1]], end]);
    }

    fn draw(&self, canvas: &mut Canvas) {
        let [x, y] = self.at;
        let centre = [x + self.width() / 2.0, y];
        let is_leaf = self.children.is_empty() && self.line.folded == 0;
        let tip = self.line.note.iter().fold(self.line.text.clone(), |it, e| format!("{e} ⇓ {it}"));
        canvas.with_tip(&tip, |canvas| {
            let classes = if is_leaf { "node" } else { "node hue0" };
            canvas.rect(classes, centre, [self.width(), PILL_HEIGHT], PILL_HEIGHT / 2.0);
            canvas.text("ink code middle", centre, &self.label);
            if !self.caption.is_empty() {
                canvas.text(
                    "muted code small halo",
                    [x + 2.0, y - PILL_HEIGHT + 3.0],
                    &self.caption,
                );
            }
            if self.line.folded > 0 {
                canvas.text("muted code", [x + self.width(), y], &self.folded());
            }
        });
    }
}
