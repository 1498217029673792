//! Sequences, bindings, conditionals, placement and binary operators.

use super::{Parsed, Parser};
use crate::base::operator::{BinaryOp, Primitive};
use crate::base::{Code, Diagnostic, Span};
use crate::syntax::ast::{Expr, ExprKind, Size, Statement};
use crate::syntax::lexer::TokenKind;
use crate::syntax::starts;

impl Parser<'_> {
    pub fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.since(start) }
    }

    /// A `let` reaches to the end of its sequence, so the two flatten into one list.
    pub fn sequence(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let mut statements = Vec::new();
        let last = loop {
            if self.fixed() == "let" {
                statements.push(self.nested(Self::binding)?);
                continue;
            }
            let expr = self.expression()?;
            if !self.eat(";") || !self.at_expression() {
                break expr;
            }
            statements.push(Statement::Drop(expr));
        };
        Ok(if statements.is_empty() { last } else { self.node(start, ExprKind::Block(statements, Box::new(last))) })
    }

    pub fn at_expression(&self) -> bool {
        self.at_operand() || starts::compound(self.fixed()) || matches!(self.fixed(), "break" | "continue" | "return")
    }

    fn binding(&mut self) -> Parsed<Statement> {
        let keyword = self.advance();
        let mutable = self.eat("mut");
        let pattern = if mutable { self.binder()? } else { self.pattern()? };
        let pattern = self.annotate(pattern)?;
        self.expect("=")?;
        let value = self.sequence()?;
        self.close("in", keyword)?;
        Ok(Statement::Let { pattern, mutable, value })
    }

    pub fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| match parser.fixed() {
            "let" => parser.sequence(),
            "\\" | "/\\" => parser.lambda(),
            "if" => parser.conditional(),
            _ => parser.assignment(),
        })
    }

    fn lambda(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let mut generics = Vec::new();
        if self.eat("/\\") {
            if !self.eat("∅") {
                generics = self.list("{", "}", Self::lower)?;
            }
            if let Some(extra) = generics.get(3) {
                let message = "a function names at most three variables: a type, a region and an effect";
                return self.fail(Diagnostic::new(Code::Syntax, extra.span, message));
            }
            self.eat(".");
        }
        self.expect("\\")?;
        // In `\x. Some(x)`, `x` is no module.
        let param = if let TokenKind::Lower(_) = self.peek() { self.binder()? } else { self.pattern()? };
        self.expect(".")?;
        let body = Box::new(self.sequence()?);
        Ok(self.node(start, ExprKind::Lambda { generics, param: Box::new(param), body }))
    }

    fn conditional(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let mut arms = Vec::new();
        let otherwise = loop {
            let keyword = self.advance();
            let condition = self.sequence()?;
            self.close("then", keyword)?;
            arms.push((condition, self.expression()?));
            if !self.eat("else") {
                break None;
            }
            if self.fixed() != "if" {
                break Some(Box::new(self.expression()?));
            }
        };
        Ok(self.node(start, ExprKind::If(arms, otherwise)))
    }

    fn assignment(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let target = self.placed()?;
        let kind = if self.eat(":=") {
            ExprKind::Primitive(Primitive::Assign, vec![target, self.expression()?])
        } else if self.eat("<-") {
            ExprKind::Set(Box::new(target), Box::new(self.expression()?))
        } else {
            return Ok(target);
        };
        Ok(self.node(start, kind))
    }

    fn placed(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let is_copy = self.eat("copy");
        let value = self.operators(0)?;
        let kind = if is_copy {
            self.close("into", start)?;
            ExprKind::Copy { value: Box::new(value), target: Box::new(self.unary()?) }
        } else if matches!(self.fixed(), "[" | "at") {
            let (opening, bracket, size) = (self.position, self.span(), self.size()?);
            if !self.eat("at") {
                let error = Diagnostic::new(Code::Syntax, self.since(bracket), "this size has no `at` after it");
                return self.fail(self.advise_on_brackets(error, opening));
            }
            ExprKind::At { value: Box::new(value), size, target: Box::new(self.unary()?) }
        } else {
            return Ok(value);
        };
        Ok(self.node(start, kind))
    }

    pub fn size(&mut self) -> Parsed<Size> {
        let opening = self.span();
        self.optional("[", |parser| {
            let size = parser.nested(|parser| parser.operators(0))?;
            parser.close("]", opening)?;
            Ok(Box::new(size))
        })
    }

    /// The `[s] at` of `fits` and `spends`.
    pub fn size_and_at(&mut self) -> Parsed<Box<Expr>> {
        let Some(size) = self.size()? else { return self.expected("a size between `[` and `]`") };
        self.expect("at")?;
        Ok(size)
    }

    fn operator(&self) -> Option<(usize, BinaryOp)> {
        let text = self.fixed();
        let find = |level: usize| BinaryOp::LEVELS[level].iter().find(|entry| entry.1 == text).map(|e| (level, e.0));
        (0..BinaryOp::LEVELS.len()).find_map(find)
    }

    /// An expression whose operators are all of level `loosest` or tighter.
    pub fn operators(&mut self, loosest: usize) -> Parsed<Expr> {
        let start = self.span();
        let mut left = self.unary()?;
        while let Some((level, _)) = self.operator().filter(|&(level, _)| level >= loosest) {
            let mut rest = Vec::new();
            while let Some((_, op)) = self.operator().filter(|&(next, _)| next == level) {
                if (op.is_equality() || op.is_ordering()) && !rest.is_empty() {
                    let error = Diagnostic::new(Code::Syntax, self.span(), "comparisons do not chain");
                    return self.fail(error.help(self.foreign_line().unwrap_or("join two comparisons with `&&`")));
                }
                rest.push((op, self.advance(), self.operators(level + 1)?));
            }
            left = self.node(start, ExprKind::Chain(Box::new(left), rest));
        }
        Ok(left)
    }
}
