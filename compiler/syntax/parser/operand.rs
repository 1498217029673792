//! Prefix operators, applications, postfix operators and atoms.

use super::{Parsed, Parser};
use crate::base::operator::{Literal, Primitive};
use crate::syntax::ast::{Arm, Expr, ExprKind, Ident, Path};
use crate::syntax::lexer::TokenKind;
use crate::syntax::starts;

impl Parser<'_> {
    pub fn at_prefix(&self) -> bool {
        starts::prefix(self.fixed())
    }

    pub fn at_operand(&self) -> bool {
        match self.peek() {
            TokenKind::Fixed(text) => starts::operand(text),
            TokenKind::End => false,
            _ => true,
        }
    }

    pub fn unary(&mut self) -> Parsed<Expr> {
        let start = self.span();
        if let Some(literal) = self.negative_literal() {
            return Ok(self.node(start, ExprKind::Literal(literal)));
        }
        let prefix = self.fixed();
        if !self.at_prefix() {
            return self.application();
        }
        self.advance();
        if prefix == "fits" {
            let kind = ExprKind::Fits { size: self.size_and_at()?, target: Box::new(self.nested(Self::unary)?) };
            return Ok(self.node(start, kind));
        }
        let size = if prefix == "split" { self.size()? } else { None };
        let operand = self.nested(Self::unary)?;
        let kind = match prefix {
            "split" => ExprKind::NewRegion { size, parent: Some(Box::new(operand)) },
            "ref" => ExprKind::Ref(Box::new(operand)),
            "freergn" => ExprKind::Primitive(Primitive::Free, vec![operand]),
            "not" => ExprKind::Primitive(Primitive::Not, vec![operand]),
            "~" => ExprKind::Primitive(Primitive::BitNot, vec![operand]),
            _ => ExprKind::Primitive(Primitive::Negate, vec![operand]),
        };
        Ok(self.node(start, kind))
    }

    fn application(&mut self) -> Parsed<Expr> {
        let (start, depth) = (self.span(), self.depth);
        let mut function = self.bang()?;
        while self.at_operand() {
            self.deepen()?;
            let argument = self.bang()?;
            function = self.node(start, ExprKind::Apply(Box::new(function), Box::new(argument)));
        }
        self.depth = depth;
        Ok(function)
    }

    fn bang(&mut self) -> Parsed<Expr> {
        let start = self.span();
        match self.optional("!", |parser| parser.nested(Self::bang))? {
            Some(cell) => Ok(self.node(start, ExprKind::Primitive(Primitive::Deref, vec![cell]))),
            None => self.postfix(),
        }
    }

    fn postfix(&mut self) -> Parsed<Expr> {
        let (start, depth) = (self.span(), self.depth);
        let mut expr = self.atom()?;
        loop {
            let kind = if self.fixed() == "(" && self.span().start == self.previous().end {
                ExprKind::Apply(Box::new(expr), Box::new(self.parenthesised()?))
            } else if self.eat(".") {
                self.selection(expr)?
            } else if self.eat("@") {
                self.instantiation(expr)?
            } else {
                self.depth = depth;
                return Ok(expr);
            };
            expr = self.node(start, kind);
            self.deepen()?;
        }
    }

    fn selection(&mut self, base: Expr) -> Parsed<ExprKind> {
        let opening = self.span();
        if let TokenKind::Literal(_) = self.peek() {
            return self.fail(self.unexpected("a field's name").help("take a tuple apart with `let (a, b) = ...`"));
        }
        if !self.eat("[") {
            return Ok(ExprKind::Field(Box::new(base), self.lower()?));
        }
        let index = self.sequence()?;
        self.close("]", opening)?;
        Ok(ExprKind::Primitive(Primitive::Index, vec![base, index]))
    }

    fn instantiation(&mut self, function: Expr) -> Parsed<ExprKind> {
        let (mut ty, mut region) = (None, None);
        if !self.eat("∅") {
            let opening = self.span();
            self.expect("(")?;
            if self.fixed() != ")" {
                ty = Some(Box::new(self.ty()?));
                region = self.optional(",", Self::region_of)?.map(Box::new);
            }
            self.close(")", opening)?;
        }
        Ok(ExprKind::Instantiate { function: Box::new(function), ty, region })
    }

    fn region_of(&mut self) -> Parsed<Expr> {
        let start = self.span();
        self.expect("regionOf")?;
        let opening = self.span();
        self.expect("(")?;
        let value = self.sequence()?;
        self.close(")", opening)?;
        Ok(self.node(start, ExprKind::Primitive(Primitive::RegionOf, vec![value])))
    }

    fn parenthesised(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match <[Expr; 1]>::try_from(self.list("(", ")", Self::sequence)?) {
            Ok([only]) => return Ok(only),
            Err(parts) if parts.is_empty() => ExprKind::Literal(Literal::Unit),
            Err(parts) => ExprKind::Tuple(parts),
        };
        Ok(self.node(start, kind))
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.peek() {
            _ if self.at_upper_path() => match (self.upper_path()?, self.fixed()) {
                (path, "{") => ExprKind::Record(path, self.nonempty_list("{", "}", Self::field_value)?),
                (path, _) => ExprKind::Name(path),
            },
            TokenKind::Lower(_) => ExprKind::Name(Path { module: None, name: self.lower()? }),
            TokenKind::Literal(literal) => {
                self.advance();
                ExprKind::Literal(literal.clone())
            }
            TokenKind::Fixed("(") => return self.parenthesised(),
            TokenKind::Fixed("regionOf") => return self.region_of(),
            TokenKind::Fixed("#[") => ExprKind::Array(self.nonempty_list("#[", "]", Self::expression)?),
            TokenKind::Fixed("fix") => self.fix()?,
            TokenKind::Fixed("match") => self.nested(Self::match_arms)?,
            TokenKind::Fixed("while" | "for") => self.nested(Self::repetition)?,
            // `()` is in the global region, so it is that region's handle.
            _ if self.eat("glob") => ExprKind::Literal(Literal::Unit),
            _ if self.eat("omega") => ExprKind::Omega,
            _ if self.eat("newrgn") => ExprKind::NewRegion { size: self.size()?, parent: None },
            TokenKind::Fixed(text @ ("if" | "let" | "\\" | "copy")) => {
                let help = format!("as an operand, `{text} ...` needs parentheses around it");
                return self.fail(self.unexpected("an operand").help(help));
            }
            _ if self.is_cut_off() => ExprKind::Missing,
            _ => return self.expected("an expression"),
        };
        Ok(self.node(start, kind))
    }

    fn field_value(&mut self) -> Parsed<(Ident, Expr)> {
        let name = self.lower()?;
        self.expect("=")?;
        Ok((name, self.expression()?))
    }

    fn fix(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let opening = self.span();
        self.expect("(")?;
        let name = self.lower()?;
        self.expect(",")?;
        let function = self.expression()?;
        self.close(")", opening)?;
        Ok(ExprKind::Fix(name, Box::new(function)))
    }

    fn match_arms(&mut self) -> Parsed<ExprKind> {
        let keyword = self.advance();
        let subject = self.sequence()?;
        self.close("with", keyword)?;
        self.expect("case")?;
        let mut arms = Vec::new();
        while arms.is_empty() || self.eat("case") {
            let pattern = self.pattern()?;
            let guard = self.optional("if", |parser| parser.operators(0))?;
            self.expect("->")?;
            arms.push(Arm { pattern, guard, body: self.sequence()? });
        }
        self.close("end", keyword)?;
        Ok(ExprKind::Match(Box::new(subject), arms))
    }

    fn repetition(&mut self) -> Parsed<ExprKind> {
        let keyword = self.span();
        let body = |parser: &mut Self| {
            parser.close("do", keyword)?;
            let body = parser.sequence()?;
            parser.close("done", keyword)?;
            Ok(Box::new(body))
        };
        if self.eat("while") {
            return Ok(ExprKind::While(Box::new(self.sequence()?), body(self)?));
        }
        self.advance();
        let counter = Box::new(self.binder()?);
        self.expect("in")?;
        let from = Box::new(self.operators(0)?);
        self.expect("..")?;
        Ok(ExprKind::For { counter, from, to: Box::new(self.operators(0)?), body: body(self)? })
    }
}
