//! Recursive descent, one function a rule. After an error it resumes at the next declaration.

mod advice;
mod declaration;
mod expression;
mod habits;
mod missing;
mod operand;
mod pattern;
mod salvage;
mod types;

use super::ast::{Decl, Ident, Path};
use super::lexer::{Token, TokenKind, is_keyword};
use crate::base::{Code, Diagnostic, Span, Symbol, limits};

pub fn parse_file(tokens: &[Token], text: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Decl> {
    Parser { tokens, text, position: 0, declaration_start: 0, depth: 0, is_salvaging: false, diagnostics }.file()
}

struct Parser<'a> {
    tokens: &'a [Token],
    text: &'a str,
    position: usize,
    declaration_start: usize,
    depth: u32,
    /// The tokens end at an error, and all that is missing after them is made up.
    is_salvaging: bool,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// The error has been reported.
struct Failed;

type Parsed<T> = Result<T, Failed>;

impl<'a> Parser<'a> {
    fn ahead(&self, distance: usize) -> &'a Token {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    fn ahead_of(&self, at: usize) -> &'a Token {
        &self.tokens[(at + 1).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &'a TokenKind {
        &self.ahead(0).kind
    }

    /// The next token if it is a keyword or punctuation, else the empty string.
    fn fixed(&self) -> &'static str {
        if let TokenKind::Fixed(text) = self.peek() { text } else { "" }
    }

    fn span(&self) -> Span {
        self.ahead(0).span
    }

    fn previous(&self) -> Span {
        self.tokens[self.position.saturating_sub(1)].span
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.previous())
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        span
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.fixed() == text;
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) || self.is_cut_off() { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    /// Like `expect`, and points back at the construct that needs the token.
    fn close(&mut self, text: &str, opening: Span) -> Parsed<()> {
        if self.eat(text) || self.is_cut_off() {
            return Ok(());
        }
        let label = format!("this `{}` needs its `{text}`", &self.text[opening.range()]);
        let wanted = format!("`{text}`");
        self.fail(self.advise(self.unexpected(&wanted).label(opening, label), &wanted))
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let text = &self.text[self.span().range()];
        let found = match self.peek() {
            TokenKind::End => "the end of the file".to_owned(),
            TokenKind::Literal(_) if text.starts_with('"') => "a string".to_owned(),
            _ if is_keyword(text) => format!("the keyword `{text}`"),
            _ => format!("`{text}`"),
        };
        Diagnostic::new(Code::Syntax, self.span(), format!("expected {wanted}, found {found}"))
            .here(format!("expected {wanted}"))
    }

    fn expected<T>(&mut self, wanted: &str) -> Parsed<T> {
        self.fail(self.advise(self.unexpected(wanted), wanted))
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Parsed<T> {
        if *self.peek() != TokenKind::Invalid {
            self.diagnostics.push(error);
        }
        Err(Failed)
    }

    /// Counts one more level of the tree, until the enclosing `nested` ends.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= limits::NESTING {
            return Ok(());
        }
        let message = format!("this is nested more than {} levels deep", limits::NESTING);
        self.fail(Diagnostic::new(Code::Limit, self.span(), message).help("name the inner parts with `let`"))
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| rule(self));
        self.depth = depth;
        result
    }

    fn optional<T>(&mut self, lead: &str, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        if self.eat(lead) { rule(self).map(Some) } else { Ok(None) }
    }

    /// Items between brackets, with commas between them and perhaps after the last.
    fn list<T>(&mut self, open: &str, close: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let opening = self.span();
        self.expect(open)?;
        let mut items = Vec::new();
        while self.fixed() != close {
            items.push(item(self)?);
            if !self.eat(",") {
                break;
            }
        }
        self.close(close, opening)?;
        Ok(items)
    }

    fn nonempty_list<T>(&mut self, open: &str, close: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let start = self.span();
        let items = self.list(open, close, item)?;
        if items.is_empty() {
            return self.fail(Diagnostic::new(Code::Syntax, self.since(start), "this list needs at least one item"));
        }
        Ok(items)
    }

    fn lower(&mut self) -> Parsed<Ident> {
        match *self.peek() {
            TokenKind::Lower(name) => Ok(Ident { name, span: self.advance() }),
            _ if self.is_cut_off() => Ok(Ident { name: Symbol::new(""), span: self.span() }),
            TokenKind::Upper(_) => self.expected("a name that starts with a lower-case letter"),
            _ => self.expected("a name"),
        }
    }

    fn upper(&mut self) -> Parsed<Ident> {
        match *self.peek() {
            TokenKind::Upper(name) => Ok(Ident { name, span: self.advance() }),
            _ => self.expected("a name that starts with a capital"),
        }
    }

    /// Whether `Name` or `module.Name` comes next.
    fn at_upper_path(&self) -> bool {
        matches!(
            (self.peek(), &self.ahead(1).kind, &self.ahead(2).kind),
            (TokenKind::Upper(_), ..) | (TokenKind::Lower(_), TokenKind::Fixed("."), TokenKind::Upper(_))
        )
    }

    fn upper_path(&mut self) -> Parsed<Path> {
        let mut module = None;
        if let TokenKind::Lower(_) = self.peek() {
            module = Some(self.lower()?);
            self.expect(".")?;
        }
        Ok(Path { module, name: self.upper()? })
    }
}
