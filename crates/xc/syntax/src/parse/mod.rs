//! From text to the surface tree, by recursive descent.

mod errors;
mod tokens;

use std::sync::Arc;

use semcheck_diagnostics::{Diagnostic, Limit, Limits, Span, deep};
use semcheck_inputs::Datum;

pub(crate) use self::tokens::KEYWORDS;
use self::tokens::{Kind, Token};
use crate::surface::precedence;
use crate::{Binder, Form, Surface, Term};

type Parsed<T> = Result<T, Diagnostic>;

pub fn parse(text: &str, limits: &Limits) -> Parsed<Surface> {
    let mut parser = Parser::new(text, limits)?;
    Ok(Surface { defs: parser.defs()?, main: parser.last_expr()? })
}

/// The defs of a file, and its expression if it has one. `start` is added to every offset, and `is_bare`
/// says that the file has no imports either, so that it must hold something.
pub(crate) fn parse_file(
    code: &str,
    start: u32,
    is_bare: bool,
    limits: &Limits,
) -> Parsed<(Vec<Term>, Option<Term>)> {
    let shift = |span: &mut Span| *span = Span { start: span.start + start, end: span.end + start };
    let mut parser = Parser::new(code, limits).map_err(|mut error| {
        error.places.iter_mut().for_each(|(span, _)| shift(span));
        error
    })?;
    parser.tokens.iter_mut().for_each(|token| shift(&mut token.span));
    let defs = parser.defs()?;
    let has_main = parser.peek().kind != Kind::End || is_bare && defs.is_empty();
    Ok((defs, has_main.then(|| parser.last_expr()).transpose()?))
}

/// Parses an expression with no defs before it.
pub fn parse_term(text: &str, limits: &Limits) -> Parsed<Term> {
    Parser::new(text, limits)?.last_expr()
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    /// How many operands have been begun and not ended.
    depth: usize,
    limits: &'a Limits,
}

/// A term with its height: chains of operators and calls nest without the parser going deeper.
struct Tall {
    term: Term,
    height: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, limits: &'a Limits) -> Parsed<Parser<'a>> {
        limits.check(Limit::SourceBytes, text.len()).map_err(|over| over.diagnostic())?;
        Ok(Parser { tokens: tokens::tokens(text)?, next: 0, depth: 0, limits })
    }

    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn ahead(&self, count: usize) -> Token<'a> {
        self.tokens[(self.next + count).min(self.tokens.len() - 1)]
    }

    fn take(&mut self) -> Token<'a> {
        self.next += 1;
        self.tokens[self.next - 1]
    }

    fn take_if(&mut self, text: &str) -> bool {
        let is_next = self.peek().text == text;
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.take_if(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        errors::unexpected(&self.tokens[..self.next], self.peek(), what)
    }

    fn check_nesting(&self, levels: usize, span: Span) -> Parsed<()> {
        let checked = self.limits.check(Limit::Nesting, levels);
        checked.map_err(|over| over.diagnostic().at(span, "nested too deeply"))
    }

    /// A term that reaches from `start` to the last token taken.
    fn node(&self, form: Form, start: Span, parts: Vec<Tall>) -> Parsed<Tall> {
        let span = start.to(self.tokens[self.next - 1].span);
        let below = parts.iter().map(|part| part.height).max().unwrap_or(0);
        self.check_nesting(below, span)?;
        let parts = parts.into_iter().map(|part| part.term).collect();
        Ok(Tall { term: Term { form, parts, span }, height: below + 1 })
    }

    fn defs(&mut self) -> Parsed<Vec<Term>> {
        std::iter::from_fn(|| (self.peek().text == "def").then(|| Ok(self.fun()?.term))).collect()
    }

    fn last_expr(&mut self) -> Parsed<Term> {
        let main = self.expr()?;
        match self.peek().kind {
            Kind::End => Ok(main.term),
            _ => Err(self.expected("an operator or the end of the program")),
        }
    }

    fn expr(&mut self) -> Parsed<Tall> {
        self.operators(0)
    }

    fn expr_before(&mut self, closing: &str) -> Parsed<Tall> {
        let inner = self.expr()?;
        self.expect(closing).map(|()| inner)
    }

    /// Reads operands for as long as the operators between them bind tighter than `floor`.
    fn operators(&mut self, floor: usize) -> Parsed<Tall> {
        let mut left = self.operand()?;
        while let Some(level) = precedence(self.peek().text).filter(|&level| level > floor) {
            let (start, operator) = (left.term.span, self.name()?);
            let parts = vec![operator, left, self.operators(level)?];
            left = self.node(Form::Call, start, parts)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Tall> {
        self.check_nesting(self.depth, self.peek().span)?;
        self.depth += 1;
        let operand = deep(|| match self.peek().text {
            "(" if self.is_at_lambda() => self.lambda(),
            "val" => self.binding(Form::Val, ";"),
            "let" => self.binding(Form::Let, "in"),
            "return" => self.return_send(),
            "retsend" => self.prefixed(Form::Retsend, Self::expr),
            "-" if self.is_at_negation() => self.prefixed(Form::Negate, Self::operand),
            _ => self.calls(),
        });
        self.depth -= 1;
        operand
    }

    fn is_at_lambda(&self) -> bool {
        let is_in_list =
            |token: Token| matches!(token.kind, Kind::Name | Kind::Keyword) || token.text == ",";
        let close = (1..).find(|&count| !is_in_list(self.ahead(count))).unwrap_or(0);
        self.ahead(close).text == ")" && self.ahead(close + 1).text == "=>"
    }

    fn is_at_sign(&self) -> bool {
        let (minus, number) = (self.peek(), self.ahead(1));
        minus.span.end == number.span.start
            && (number.kind == Kind::Number || number.text == "infinity")
    }

    /// `-(e)` is read as a call, since only the scope tells whose `-` it is.
    fn is_at_negation(&self) -> bool {
        let after = self.ahead(1);
        !self.is_at_sign()
            && match after.kind {
                Kind::Name => after.text == "-" || precedence(after.text).is_none(),
                Kind::Keyword => !["in", "send", "else", "def"].contains(&after.text),
                Kind::Number | Kind::String => true,
                Kind::Mark | Kind::End => false,
            }
    }

    fn prefixed(&mut self, form: Form, rest: fn(&mut Self) -> Parsed<Tall>) -> Parsed<Tall> {
        let (start, operand) = (self.take().span, rest(self)?);
        self.node(form, start, vec![operand])
    }

    fn lambda(&mut self) -> Parsed<Tall> {
        let (start, params) = (self.peek().span, self.params()?);
        self.expect("=>")?;
        let body = self.expr()?;
        self.node(Form::Lambda(params), start, vec![body])
    }

    /// A `fun` or a `def`.
    fn fun(&mut self) -> Parsed<Tall> {
        let (start, name, params) = (self.take().span, self.binder()?, self.params()?);
        let body = self.block()?;
        self.node(Form::Fun(name, params), start, vec![body])
    }

    fn binding(&mut self, form: fn(Binder) -> Form, separator: &str) -> Parsed<Tall> {
        let (start, name) = (self.take().span, self.binder()?);
        self.expect("=")?;
        let parts = vec![self.expr_before(separator)?, self.expr()?];
        self.node(form(name), start, parts)
    }

    fn return_send(&mut self) -> Parsed<Tall> {
        let start = self.take().span;
        let parts = vec![self.expr_before("send")?, self.expr()?];
        self.node(Form::ReturnSend, start, parts)
    }

    fn calls(&mut self) -> Parsed<Tall> {
        let mut callee = self.primary()?;
        while self.peek().text == "(" {
            let start = callee.term.span;
            let parts = [callee].into_iter().chain(self.list(Self::expr)?).collect();
            callee = self.node(Form::Call, start, parts)?;
        }
        Ok(callee)
    }

    fn primary(&mut self) -> Parsed<Tall> {
        let token = self.peek();
        match (token.kind, token.text) {
            (_, "-") if self.is_at_sign() => self.literal(2),
            (Kind::Name, _) => self.name(),
            (Kind::Number | Kind::String, _)
            | (_, "True" | "False" | "Nil" | "infinity" | "nan") => self.literal(1),
            (_, "fun") => self.fun(),
            (_, "if") => self.conditional(),
            (_, "(") => self.group(),
            _ => Err(self.expected("an expression")),
        }
    }

    fn name(&mut self) -> Parsed<Tall> {
        let token = self.take();
        self.node(Form::Name(token.text.into()), token.span, Vec::new())
    }

    fn literal(&mut self, tokens: usize) -> Parsed<Tall> {
        let start = self.peek().span;
        let text: String = (0..tokens).map(|_| self.take().text).collect();
        let datum = Datum::parse(&text, self.limits).ok_or_else(|| {
            let (limit, most) = (Limit::NumberBits, self.limits.get(Limit::NumberBits));
            semcheck_diagnostics::Exceeded { limit, most }.diagnostic().at(start, "too long")
        })?;
        self.node(Form::Literal(datum), start, Vec::new())
    }

    fn conditional(&mut self) -> Parsed<Tall> {
        let start = self.take().span;
        self.expect("(")?;
        let (guard, then) = (self.expr_before(")")?, self.block()?);
        self.expect("else")?;
        self.check_nesting(self.depth, start)?;
        self.depth += 1;
        let otherwise =
            if self.peek().text == "if" { deep(|| self.conditional()) } else { self.block() }?;
        self.depth -= 1;
        self.node(Form::If, start, vec![guard, then, otherwise])
    }

    fn group(&mut self) -> Parsed<Tall> {
        let (start, mut first) = (self.take().span, self.expr()?);
        if self.take_if(",") {
            let second = self.expr_before(")")?;
            return self.node(Form::Tuple, start, vec![first, second]);
        }
        first.term.span = start.to(self.peek().span);
        self.expect(")").map(|()| first)
    }

    fn block(&mut self) -> Parsed<Tall> {
        self.expect("{")?;
        self.expr_before("}")
    }

    fn params(&mut self) -> Parsed<Arc<[Binder]>> {
        self.list(Self::binder).map(Arc::from)
    }

    fn binder(&mut self) -> Parsed<Binder> {
        if self.peek().kind != Kind::Name {
            return Err(self.expected("a name"));
        }
        let Token { text, span, .. } = self.take();
        Ok(Binder { name: text.into(), span })
    }

    /// `(item, ...)`
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.take_if(")") {
            if !items.is_empty() && !self.take_if(",") {
                return Err(self.expected("`,` or `)`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}
