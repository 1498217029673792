//! An editor still wants the part of a function that comes before its syntax error.

use super::Parser;
use crate::base::Span;
use crate::syntax::ast::{Decl, DeclKind};
use crate::syntax::lexer::{Token, TokenKind};

impl Parser<'_> {
    pub fn is_cut_off(&self) -> bool {
        self.is_salvaging && *self.peek() == TokenKind::End
    }

    /// For the declaration that has just been skipped.
    pub fn salvage(&self, failed_at: usize) -> Option<Decl> {
        let tokens = &self.tokens[self.declaration_start..failed_at];
        let start = self.tokens[self.declaration_start].span;
        let blamed = self.diagnostics.last().map(|error| error.primary.span).filter(|blamed| *blamed >= start);
        let sound = tokens.partition_point(|token| blamed.is_none_or(|blamed| token.span.start < blamed.start));
        // Its name alone is enough to keep errors from its callers.
        let named = tokens.iter().position(|token| !matches!(token.kind, TokenKind::Fixed(_))).map_or(0, |at| at + 1);
        let decl = [tokens.len(), sound, named].into_iter().find_map(|length| self.reread(&tokens[..length]))?;
        let is_value = matches!(decl.kind, DeclKind::Fun { .. } | DeclKind::Const { .. });
        let damaged = Some(start.to(Span { end: self.span().start, ..start }));
        (is_value && !decl.name.name.as_str().is_empty()).then_some(Decl { damaged, ..decl })
    }

    fn reread(&self, tokens: &[Token]) -> Option<Decl> {
        let last = tokens.last()?.span;
        let tokens = [tokens, &[Token { kind: TokenKind::End, span: Span { start: last.end, ..last } }]].concat();
        let diagnostics = &mut Vec::new();
        let (position, declaration_start, depth) = (0, 0, 0);
        let mut parser = Parser {
            tokens: &tokens,
            text: self.text,
            position,
            declaration_start,
            depth,
            is_salvaging: true,
            diagnostics,
        };
        if self.declaration_start > 0 && !parser.at_declaration_end() { None } else { parser.top_level().ok() }
    }
}
