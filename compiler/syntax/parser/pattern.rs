//! Patterns and parameters.

use super::{Parsed, Parser};
use crate::base::operator::Literal;
use crate::syntax::ast::{Ident, Pattern, PatternKind};
use crate::syntax::lexer::TokenKind;

impl Parser<'_> {
    pub fn parameter(&mut self) -> Parsed<Pattern> {
        let pattern = self.pattern()?;
        self.annotate(pattern)
    }

    pub fn annotate(&mut self, pattern: Pattern) -> Parsed<Pattern> {
        Ok(match self.optional(":", Self::ty)? {
            Some(ty) => Pattern { span: self.since(pattern.span), kind: PatternKind::Annotated(Box::new(pattern), ty) },
            None => pattern,
        })
    }

    pub fn parenthesised_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let kind = match <[Pattern; 1]>::try_from(self.list("(", ")", Self::parameter)?) {
            Ok([only]) => return Ok(only),
            Err(parts) if parts.is_empty() => PatternKind::Literal(Literal::Unit),
            Err(parts) => PatternKind::Tuple(parts),
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    /// A name or `_`.
    pub fn binder(&mut self) -> Parsed<Pattern> {
        let span = self.span();
        Ok(Pattern { kind: if self.eat("_") { PatternKind::Wildcard } else { PatternKind::Bind(self.lower()?) }, span })
    }

    pub fn pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            let start = parser.span();
            let kind = match parser.peek() {
                _ if parser.at_upper_path() => parser.constructor_pattern()?,
                TokenKind::Lower(_) | TokenKind::Fixed("_") => return parser.binder(),
                TokenKind::Fixed("(") => return parser.parenthesised_pattern(),
                TokenKind::Literal(literal) => {
                    parser.advance();
                    PatternKind::Literal(literal.clone())
                }
                _ if parser.is_cut_off() => PatternKind::Wildcard,
                _ => match parser.negative_literal() {
                    Some(literal) => PatternKind::Literal(literal),
                    None => return parser.expected("a pattern"),
                },
            };
            Ok(Pattern { kind, span: parser.since(start) })
        })
    }

    /// `-` and a number are one literal, or the smallest `Int` could not be written.
    pub fn negative_literal(&mut self) -> Option<Literal> {
        let literal = match (self.fixed(), &self.ahead(1).kind) {
            ("-", TokenKind::Literal(Literal::Int(value))) => Literal::Int(-value),
            ("-", TokenKind::Literal(Literal::Float(value))) => Literal::Float(-value),
            _ => return None,
        };
        self.position += 2;
        Some(literal)
    }

    fn constructor_pattern(&mut self) -> Parsed<PatternKind> {
        let path = self.upper_path()?;
        Ok(match self.fixed() {
            "{" => PatternKind::Record(path, self.nonempty_list("{", "}", Self::field_pattern)?),
            "(" => PatternKind::Constructor(path, self.nonempty_list("(", ")", Self::pattern)?),
            _ => PatternKind::Constructor(path, Vec::new()),
        })
    }

    fn field_pattern(&mut self) -> Parsed<(Ident, Pattern)> {
        let name = self.lower()?;
        let pattern = self.optional("=", Self::pattern)?;
        Ok((name, pattern.unwrap_or(Pattern { kind: PatternKind::Bind(name), span: name.span })))
    }
}
