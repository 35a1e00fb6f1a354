//! Runtime expressions as text: `·v` is an annotation and `^s` a superscript.

use std::fmt::{self, Write};

use semcheck_diagnostics::deep;
use semcheck_sexpr::abridged;

use crate::program::{ExprId, Form, Program};
use crate::tree::{Node, ROOT, Superscript, Tree};

impl Tree {
    pub fn whole<'a>(&'a self, program: &'a Program) -> Subtree<'a> {
        Subtree { program, tree: self, node: &self[ROOT] }
    }

    pub fn show(&self, program: &Program) -> String {
        abridged(|out| {
            Printer { program, tree: self, out }.expression(self[ROOT].expr, Some(&self[ROOT]))
        })
    }
}

impl Program {
    pub(crate) fn quote(&self, expr: ExprId) -> String {
        Tree::surface(expr).show(self)
    }
}

struct Printer<'a> {
    program: &'a Program,
    tree: &'a Tree,
    out: &'a mut dyn Write,
}

impl Printer<'_> {
    /// `a·v̊`, where an expression with no node has no decoration.
    fn expression(&mut self, expr: ExprId, node: Option<&Node>) -> fmt::Result {
        deep(|| self.auxiliary(expr, node))?;
        match node.and_then(|node| node.annotation.as_ref()) {
            Some(value) => write!(self.out, "·{}", value.show_data()),
            None => Ok(()),
        }
    }

    fn auxiliary(&mut self, expr: ExprId, node: Option<&Node>) -> fmt::Result {
        let (program, tree) = (self.program, self.tree);
        let expr = &program[expr];
        if matches!(expr.form, Form::Literal(_) | Form::Variable(_)) {
            return self.out.write_str(&expr.head);
        }
        write!(self.out, "({}", expr.head)?;
        match node.map_or(&Superscript::Null, |node| &node.superscript) {
            Superscript::Null => {}
            Superscript::State(state) => write!(self.out, "^{}", state.show_data())?,
            Superscript::Body(body) => {
                self.out.write_char('^')?;
                deep(|| self.auxiliary(tree[*body].expr, Some(&tree[*body])))?;
            }
        }
        if let Form::Rep { variable, initial } = &expr.form {
            write!(self.out, " {variable} {}", program[*initial].head)?;
        }
        let mut nodes = node.map_or(0..0, |node| node.operands.clone());
        for &operand in &expr.operands {
            self.out.write_char(' ')?;
            self.expression(operand, nodes.next().map(|node| &tree[node]))?;
        }
        self.out.write_char(')')
    }
}

/// An annotated part of a finished tree, for drawing it.
#[derive(Clone, Copy)]
pub struct Subtree<'a> {
    program: &'a Program,
    tree: &'a Tree,
    node: &'a Node,
}

impl<'a> Subtree<'a> {
    /// Its operands and then the body of a call, without a branch that was not taken.
    pub fn annotated_parts(self) -> impl Iterator<Item = Subtree<'a>> {
        let parts =
            self.node.children().map(move |child| Subtree { node: &self.tree[child], ..self });
        parts.filter(|part| part.node.annotation.is_some())
    }

    pub fn annotation(self) -> String {
        abridged(|out| {
            self.node.annotation.iter().try_for_each(|it| write!(out, "{}", it.show_data()))
        })
    }

    pub fn expression(self) -> String {
        self.program.quote(self.node.expr)
    }
}
