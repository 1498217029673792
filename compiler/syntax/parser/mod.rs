//! Recursive descent, one function a rule.
//!
//! No rule fails. The first error in a declaration *cuts it off*: from there on the rules see the end of the file, so
//! each that is open closes its node with what it has, and reports nothing. The tokens up to the next declaration then
//! go in an `Error` node. A rule must therefore never leave early: it would lack the children that the views rely on.

mod advice;
mod builder;
mod declaration;
mod expected;
mod expression;
mod habits;
mod missing;
mod operand;
mod pattern;
mod types;

use super::lexer::{Lexeme, Lexemes};
use super::node::{NodeKind, Part};
use super::{TokenKind as T, Tree};
use crate::base::{Code, Diagnostic, FileId, Span, limits};
use builder::{Builder, Mark};
use expected::Expected;

pub fn parse_file(id: FileId, lexemes: &Lexemes, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Tree {
    let mut parser = Parser {
        tokens: &lexemes.tokens,
        text,
        position: 0,
        next: lexemes.tokens[0].kind,
        is_cut_off: false,
        declaration_start: 0,
        depth: 0,
        builder: Builder::new(text, &lexemes.trivia),
        diagnostics,
    };
    parser.file();
    parser.builder.finish(id)
}

struct Parser<'a> {
    /// Without blanks and comments. The last is the end of the file.
    tokens: &'a [Lexeme],
    text: &'a str,
    position: usize,
    /// The kind of the token at `position`, or the end of the file while the declaration is cut off.
    next: T,
    is_cut_off: bool,
    declaration_start: usize,
    depth: u32,
    builder: Builder<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// The tokens around a list.
#[derive(Clone, Copy)]
struct Brackets {
    open: T,
    close: T,
}

const PARENS: Brackets = Brackets { open: T::OpenParen, close: T::CloseParen };
const BRACES: Brackets = Brackets { open: T::OpenBrace, close: T::CloseBrace };
const ARRAY: Brackets = Brackets { open: T::OpenArray, close: T::CloseBracket };

impl<'a> Parser<'a> {
    /// The kind of the token at a distance from the next one. Outside the file it is the end.
    fn kind(&self, distance: isize) -> T {
        self.token(distance).map_or(T::EndOfFile, |token| token.kind)
    }

    /// That token as it is written.
    fn written(&self, distance: isize) -> &'a str {
        self.token(distance).map_or("", |token| &self.text[token.span.range()])
    }

    fn token(&self, distance: isize) -> Option<&'a Lexeme> {
        self.tokens.get(self.position.checked_add_signed(distance)?)
    }

    fn span(&self) -> Span {
        self.tokens[self.position].span
    }

    fn previous(&self) -> Span {
        self.tokens[self.position.saturating_sub(1)].span
    }

    fn touches_previous(&self) -> bool {
        self.previous().end == self.span().start
    }

    /// Takes the next token, which the caller has seen not to be the end.
    fn advance(&mut self) -> Span {
        let span = self.span();
        self.builder.token(self.tokens[self.position]);
        self.position += 1;
        self.next = self.tokens[self.position].kind;
        span
    }

    fn eat(&mut self, kind: T) -> bool {
        let is_there = self.next == kind;
        if is_there {
            self.advance();
        }
        is_there
    }

    fn expect(&mut self, kind: T) {
        if !self.eat(kind) {
            self.expected(Expected::Token(kind));
        }
    }

    /// Like `expect`, and points back at the construct that needs the token.
    fn close(&mut self, kind: T, opening: Span) {
        if self.eat(kind) || self.is_cut_off {
            return;
        }
        let wanted = Expected::Token(kind);
        let label = format!("this `{}` needs its {wanted}", &self.text[opening.range()]);
        self.fail(self.advise(self.unexpected(wanted).label(opening, label), wanted));
    }

    fn unexpected(&self, wanted: Expected) -> Diagnostic {
        let text = self.written(0);
        let found = if self.next == T::EndOfFile {
            "the end of the file".to_owned()
        } else if self.next == T::String {
            "a string".to_owned()
        } else if T::keyword(text).is_some() {
            format!("the keyword `{text}`")
        } else {
            format!("`{text}`")
        };
        Diagnostic::new(Code::Syntax, self.span(), format!("expected {wanted}, found {found}"))
            .here(format!("expected {wanted}"))
    }

    fn expected(&mut self, wanted: Expected) {
        if !self.is_cut_off {
            self.fail(self.advise(self.unexpected(wanted), wanted));
        }
    }

    /// Cuts the declaration off. At bad text the lexer has said all that there is to say.
    fn fail(&mut self, error: Diagnostic) {
        if !self.is_cut_off && self.next != T::Invalid {
            self.diagnostics.push(error);
        }
        self.is_cut_off = true;
        self.next = T::EndOfFile;
    }

    fn mark(&self) -> Mark {
        self.builder.mark()
    }

    /// Makes a node of all that has been read since the mark. The mark can then start a node around that one.
    fn node(&mut self, start: Mark, kind: impl Into<NodeKind>) {
        self.builder.node(start, kind.into());
    }

    /// Counts one more level of the tree, until the enclosing `nested` ends.
    fn deepen(&mut self) {
        self.depth += 1;
        if self.depth > limits::NESTING {
            let message = format!("this is nested more than {} levels deep", limits::NESTING);
            self.fail(Diagnostic::new(Code::Limit, self.span(), message).help("name the inner parts with `let`"));
        }
    }

    fn nested(&mut self, rule: impl FnOnce(&mut Self)) {
        let depth = self.depth;
        self.deepen();
        rule(self);
        self.depth = depth;
    }

    /// Items between brackets, with commas between them and perhaps after the last.
    fn list(&mut self, brackets: Brackets, mut item: impl FnMut(&mut Self)) {
        let opening = self.span();
        self.expect(brackets.open);
        while self.next != brackets.close {
            item(self);
            if !self.eat(T::Comma) {
                break;
            }
        }
        self.close(brackets.close, opening);
    }

    fn nonempty_list(&mut self, brackets: Brackets, item: impl FnMut(&mut Self)) {
        let opening = self.span();
        let is_empty = self.kind(1) == brackets.close;
        self.list(brackets, item);
        if is_empty {
            self.fail(Diagnostic::new(Code::Syntax, opening.to(self.previous()), "this list needs at least one item"));
        }
    }

    fn lower(&mut self) {
        if !self.eat(T::Lower) {
            self.expected(if self.next == T::Upper { Expected::LowerName } else { Expected::Name });
        }
    }

    fn upper(&mut self) {
        if !self.eat(T::Upper) {
            self.expected(Expected::UpperName);
        }
    }

    fn listed_name(&mut self) {
        let start = self.mark();
        self.lower();
        self.node(start, Part::Name);
    }

    /// Takes `Name` or `module.Name`, if that comes next.
    fn eat_upper_path(&mut self) -> bool {
        if self.next == T::Lower && self.kind(1) == T::Dot && self.kind(2) == T::Upper {
            self.advance();
            self.advance();
        }
        self.eat(T::Upper)
    }

    /// Takes `-` and a number. They are one literal, or the smallest `Int` could not be written.
    fn eat_negative_literal(&mut self) -> bool {
        let is_there = self.next == T::Minus && matches!(self.kind(1), T::Number | T::Character);
        if is_there {
            self.advance();
            self.advance();
        }
        is_there
    }
}
