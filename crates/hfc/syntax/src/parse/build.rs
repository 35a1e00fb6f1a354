//! From pest's pairs to the surface tree.

use std::iter::{Filter, Peekable};

use pest::iterators::{Pair, Pairs};
use semcheck_diagnostics::{Diagnostic, Limit, Limits, Span, deep};
use semcheck_number::Num;

use super::Rule;
use crate::surface::precedence;
use crate::{Binder, Definition, Lift, Literal, Surface, Term, TermKind};

type Node<'a> = Pair<'a, Rule>;
type Built<T> = Result<T, Diagnostic>;

pub(super) fn program(pairs: Pairs<'_, Rule>, limits: &Limits) -> Built<Surface> {
    let (builder, mut parts) = (Builder::of(&pairs, limits), Parts::new(pairs));
    Ok(Surface { defs: defs(&builder, &mut parts)?, main: builder.term(parts.take()?)?.term })
}

pub(super) fn lone_defs(pairs: Pairs<'_, Rule>, limits: &Limits) -> Built<Vec<Definition>> {
    defs(&Builder::of(&pairs, limits), &mut Parts::new(pairs))
}

fn defs(builder: &Builder, parts: &mut Parts) -> Built<Vec<Definition>> {
    let mut defs = Vec::new();
    while let Some(def) = parts.next_if(Rule::def) {
        let mut def = Parts::new(def.into_inner());
        let (name, params) = (binder(def.take()?), binders(def.take()?));
        defs.push(Definition { name, params, body: builder.term(def.take()?)?.term });
    }
    Ok(defs)
}

/// The children of a node, without its keywords and punctuation.
struct Parts<'a>(Peekable<Filter<Pairs<'a, Rule>, Test<'a>>>);
type Test<'a> = fn(&Node<'a>) -> bool;

impl<'a> Parts<'a> {
    fn new(pairs: Pairs<'a, Rule>) -> Parts<'a> {
        let has_content: Test<'a> = |node| {
            use Rule::*;
            let rule = node.as_rule();
            !matches!(
                rule,
                open_paren | close_paren | open_brace | close_brace | comma | arrow | equals
            ) && !matches!(
                rule,
                def_word
                    | let_word
                    | in_word
                    | if_word
                    | else_word
                    | rep_word
                    | share_word
                    | nbr_word
            )
        };
        Parts(pairs.filter(has_content).peekable())
    }

    fn next_if(&mut self, rule: Rule) -> Option<Node<'a>> {
        self.0.next_if(|node| node.as_rule() == rule)
    }

    fn take(&mut self) -> Built<Node<'a>> {
        self.0.next().ok_or_else(|| Diagnostic::error("syntax", "the expression is incomplete"))
    }
}

/// A term with its height: chains of operators and calls nest without any bracket.
struct Measured {
    term: Term,
    height: usize,
}

struct Builder<'a> {
    limits: &'a Limits,
    /// Whether the text binds the name `-` anywhere.
    has_own_minus: bool,
}

impl<'a> Builder<'a> {
    fn of(pairs: &Pairs<'_, Rule>, limits: &'a Limits) -> Builder<'a> {
        let binds_minus = |node: Node<'_>| node.as_rule() == Rule::binder && node.as_str() == "-";
        Builder { limits, has_own_minus: pairs.clone().flatten().any(binds_minus) }
    }

    fn node(&self, kind: TermKind, span: Span, tallest_child: usize) -> Built<Measured> {
        let height = tallest_child + 1;
        self.limits
            .check(Limit::Nesting, tallest_child)
            .map_err(|over| over.diagnostic().at(span, "nested too deeply"))?;
        Ok(Measured { term: Term { kind, span }, height })
    }

    fn term(&self, node: Node<'_>) -> Built<Measured> {
        let (rule, span, text) = (node.as_rule(), span_of(&node), node.as_str());
        let mut parts = Parts::new(node.into_inner());
        deep(|| match rule {
            Rule::expr => self.operators(&mut parts, 0),
            Rule::group => self.term(parts.take()?).map(|mut inner| {
                inner.term.span = span;
                inner
            }),
            Rule::negation => self.negated(self.calls(&mut parts)?, span),
            Rule::reference | Rule::operator => self.node(reference(text), span, 0),
            Rule::number | Rule::string | Rule::constant => {
                self.node(TermKind::Literal(self.literal(rule, text, span)?), span, 0)
            }
            _ => self.compound(rule, &mut parts, span),
        })
    }

    fn compound(&self, rule: Rule, parts: &mut Parts<'_>, mut span: Span) -> Built<Measured> {
        let mut tallest = 0;
        let mut child = |parts: &mut Parts<'_>| {
            let node = parts.take()?;
            // The brackets of `rep(...)` and `if (...)` belong to the construct.
            let node = if node.as_rule() == Rule::group {
                Parts::new(node.into_inner()).take()?
            } else {
                node
            };
            let Measured { term, height } = self.term(node)?;
            tallest = tallest.max(height);
            Built::Ok(Box::new(term))
        };
        let kind = match rule {
            Rule::lambda => {
                TermKind::Lambda { params: binders(parts.take()?), body: child(parts)? }
            }
            Rule::let_in => TermKind::Let {
                var: binder(parts.take()?),
                value: child(parts)?,
                body: child(parts)?,
            },
            Rule::rep => TermKind::Rep {
                init: child(parts)?,
                var: binder(parts.take()?),
                body: child(parts)?,
            },
            Rule::share => TermKind::Share {
                init: child(parts)?,
                var: binder(parts.take()?),
                body: child(parts)?,
            },
            Rule::nbr => TermKind::Nbr(child(parts)?),
            _ => {
                TermKind::If { guard: child(parts)?, then: child(parts)?, otherwise: child(parts)? }
            }
        };
        // pest counts the spaces after an open-ended construct as part of it.
        if let TermKind::Lambda { body, .. } | TermKind::Let { body, .. } = &kind {
            span = span.to(body.span);
        }
        self.node(kind, span, tallest)
    }

    /// Reads operands for as long as the operators between them bind tighter than `floor`.
    fn operators(&self, parts: &mut Parts<'_>, floor: u8) -> Built<Measured> {
        let strength =
            |node: &Node<'_>| node.as_str().split('[').next().and_then(precedence).unwrap_or(0);
        let mut left = self.calls(parts)?;
        while let Some(operator) = parts.0.next_if(|node| strength(node) > floor) {
            let right = self.operators(parts, strength(&operator))?;
            let (span, tallest) =
                (left.term.span.to(right.term.span), left.height.max(right.height));
            let function = Box::new(self.term(operator)?.term);
            left = self.node(
                TermKind::Call { function, args: vec![left.term, right.term] },
                span,
                tallest,
            )?;
        }
        Ok(left)
    }

    fn calls(&self, parts: &mut Parts<'_>) -> Built<Measured> {
        // The built-in cannot be an operand of itself, so where `-` is that, `- -x` negates twice.
        let (mut first, mut signs) = (parts.take()?, Vec::new());
        let is_minus = |node: &Node<'_>| !self.has_own_minus && node.as_str() == "-";
        while is_minus(&first)
            && let Some(second) = parts.0.next_if(is_minus)
        {
            signs.extend([span_of(&first), span_of(&second)]);
            first = parts.take()?;
        }
        // `-(e)` alone is left as a call, since an import may define `-`.
        let negates_a_call = is_minus(&first) && {
            let mut ahead = parts.0.clone();
            ahead.next_if(is_one_argument).is_some()
                && ahead.next().is_some_and(|next| next.as_rule() == Rule::arguments)
        };
        let callee = if negates_a_call {
            signs.push(span_of(&first));
            self.term(Parts::new(parts.take()?.into_inner()).take()?)?
        } else {
            self.term(first)?
        };
        let operand = self.applied(callee, parts)?;
        signs.into_iter().try_rfold(operand, |operand, sign| self.negated(operand, sign))
    }

    fn negated(&self, Measured { term, height }: Measured, sign: Span) -> Built<Measured> {
        let span = sign.to(term.span);
        self.node(TermKind::Negation(Box::new(term)), span, height)
    }

    fn applied(&self, mut callee: Measured, parts: &mut Parts<'_>) -> Built<Measured> {
        while let Some(arguments) = parts.next_if(Rule::arguments) {
            let span = callee.term.span.to(span_of(&arguments));
            let args: Vec<Measured> = Parts::new(arguments.into_inner())
                .0
                .map(|arg| self.term(arg))
                .collect::<Built<_>>()?;
            let tallest = args.iter().map(|arg| arg.height).fold(callee.height, usize::max);
            let args = args.into_iter().map(|arg| arg.term).collect();
            callee =
                self.node(TermKind::Call { function: Box::new(callee.term), args }, span, tallest)?;
        }
        Ok(callee)
    }

    fn literal(&self, rule: Rule, text: &str, span: Span) -> Built<Literal> {
        Ok(match (rule, text) {
            (Rule::string, _) => Literal::Str(text[1..text.len() - 1].into()),
            (Rule::constant, "Nil") => Literal::Nil,
            (Rule::constant, _) => Literal::Bool(text == "True"),
            _ => {
                self.limits
                    .check(Limit::NumberBits, Num::least_bits(text))
                    .map_err(|over| over.diagnostic().at(span, "too long"))?;
                Literal::Num(
                    Num::parse(text)
                        .ok_or_else(|| Diagnostic::error("syntax", "not a number").at(span, ""))?,
                )
            }
        })
    }
}

fn is_one_argument(node: &Node<'_>) -> bool {
    node.as_rule() == Rule::arguments && Parts::new(node.clone().into_inner()).0.count() == 1
}

fn reference(text: &str) -> TermKind {
    match text.split_once('[') {
        Some((name, marks)) => TermKind::Lifted(
            name.into(),
            Lift::new(marks.split(',').map(|mark| mark.contains('f'))),
        ),
        None => TermKind::Name(text.into()),
    }
}

fn binder(node: Node<'_>) -> Binder {
    Binder { name: node.as_str().into(), span: span_of(&node) }
}

fn binders(params: Node<'_>) -> Vec<Binder> {
    Parts::new(params.into_inner()).0.map(binder).collect()
}

fn span_of(node: &Node<'_>) -> Span {
    Span::new(node.as_span().start(), node.as_span().end())
}
