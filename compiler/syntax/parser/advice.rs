//! What to write instead of a syntax error: the surest advice first, with its edit where one edit mends it.

use super::habits::ELEMENT;
use super::{Expected, Parser};
use crate::base::diagnostic::closest;
use crate::base::{Code, Diagnostic, Span};
use crate::syntax::TokenKind as T;

/// The keywords in the middle of a form that are long enough to be told when they are misspelled.
const INNER_KEYWORDS: [T; 5] = [T::Then, T::With, T::Done, T::Into, T::Case];
/// Those that start a line, with a name after them.
const LEADING_KEYWORDS: [T; 11] =
    [T::Fun, T::Let, T::Type, T::Const, T::Import, T::Match, T::While, T::For, T::Case, T::Export, T::Extern];

/// An edit that mends a mistake.
struct Replacement {
    span: Span,
    text: &'static str,
    help: &'static str,
}

impl Parser<'_> {
    /// The first token of the line that has the last one read.
    pub fn line_start(&self) -> usize {
        let last = self.position.saturating_sub(1).max(self.declaration_start);
        (self.declaration_start..=last).rfind(|&at| self.starts_line(at)).unwrap_or(self.declaration_start)
    }

    pub fn text_at(&self, at: usize) -> &str {
        &self.text[self.tokens[at].span.range()]
    }

    pub fn advise(&self, error: Diagnostic, wanted: Expected) -> Diagnostic {
        if let Some(help) = self.foreign_line() {
            return error.help(help);
        }
        if let Some((span, keyword)) = self.misspelled_keyword(wanted) {
            return error.label(span, "this is no keyword").instead(span, keyword);
        }
        if let Some(Replacement { span, text, help }) = self.replacement(wanted) {
            let old = &self.text[span.range()];
            let message = if text.is_empty() {
                format!("unexpected `{old}`")
            } else {
                format!("expected `{text}`, found `{old}`")
            };
            return Diagnostic::new(error.code, span, message).help(help).replace(span, text);
        }
        match self.habit(wanted) {
            Some(help) => error.help(help),
            None => self.missing_token(error, wanted),
        }
    }

    fn misspelled_keyword(&self, wanted: Expected) -> Option<(Span, &'static str)> {
        let near = |at: usize, keywords: &[T]| {
            if self.tokens[at].kind != T::Lower {
                return None;
            }
            Some((self.tokens[at].span, closest(self.text_at(at), keywords.iter().map(|kind| kind.spelling()))?))
        };
        let first = self.line_start();
        let inner: Vec<T> = INNER_KEYWORDS.into_iter().filter(|&keyword| wanted.is(keyword)).collect();
        let leads_name = self.tokens.get(first + 1).is_some_and(|second| second.kind.is_name());
        // Of two names in a row, one is likely to be meant as a keyword.
        let is_juxtaposed = |at: &usize| self.tokens[at.saturating_sub(1)].kind.spelling().is_empty();
        let in_line = (first..=self.position).filter(is_juxtaposed).find_map(|at| near(at, &inner));
        in_line.or_else(|| near(first, &LEADING_KEYWORDS).filter(|_| leads_name))
    }

    fn replacement(&self, wanted: Expected) -> Option<Replacement> {
        const CASE: &str = "write `case` in place of `|`";
        let edit = |span, text, help| Some(Replacement { span, text, help });
        let here = self.span();
        let with_previous = self.previous().to(here);
        let wants_start = matches!(wanted, Expected::Expression | Expected::Pattern | Expected::Type);
        match (self.kind(-1), self.kind(0), self.kind(1)) {
            (_, T::Equal, T::Greater) => edit(here.to(self.token(1)?.span), "->", "write `->` in place of `=>`"),
            (T::Less, T::Greater, _) | (T::BangEqual, T::Equal, _) => {
                edit(with_previous, "!=", "\"not equal\" is written `!=`")
            }
            (T::EqualEqual, T::Equal, _) => edit(with_previous, "==", "write `==`"),
            (_, T::Equal, _) if wanted.is_any(&[T::Then, T::Do]) => edit(here, "==", "write `==` to compare"),
            (_, T::Bar, _) if wanted.is(T::Case) => edit(here, "case", CASE),
            (T::Bar, T::Underscore, _) => edit(self.previous(), "case", CASE),
            (_, T::Arrow, _) if wanted.is(T::End) => edit(self.last_bar()?, "case", CASE),
            (T::CloseParen, T::Arrow, _) if wanted.is(T::Equal) => {
                edit(here, ":", "write `:` before the type of the result")
            }
            (_, T::Comma, T::Case | T::End) => edit(here, "", "the arms of a `match` have no `,` between them"),
            (_, T::OpenBracket, _) if self.touches_previous() && !wants_start && !wanted.is(T::Equal) => {
                edit(here, ".[", ELEMENT)
            }
            (_, T::End, _) if wanted.is(T::Done) => edit(here, "done", "a loop ends with `done`"),
            (_, T::Done, _) if wanted.is(T::End) => edit(here, "end", "write `end` to close the `match`"),
            (T::Plus | T::Minus | T::Star | T::Slash, T::Dot, _) => {
                edit(here, "", "`+`, `-`, `*` and `/` work on `Float` too: leave out the `.`")
            }
            (T::Semicolon, T::Semicolon, _) => edit(here, "", "one `;` is enough, and the last step needs none"),
            (T::Semicolon, T::Else, _) => {
                edit(self.previous(), "", "leave out this `;`, and put parentheses around a branch of several steps")
            }
            (_, T::Semicolon, _) if wanted == Expected::Declaration => {
                edit(here, "", "a declaration has no `;` at its end")
            }
            _ => None,
        }
    }

    /// In a `match`, an arm's `|` is read as an operator of the arm before.
    fn last_bar(&self) -> Option<Span> {
        let mut since_arrow = self.tokens[..self.position].iter().rev().take_while(|token| token.kind != T::Arrow);
        since_arrow.find(|token| token.kind == T::Bar).map(|token| token.span)
    }

    /// The error for a `[..]` after a value that is no size. `opening` is the position of its first token.
    pub fn brackets_without_at(&self, opening: usize) -> Diagnostic {
        let before = self.tokens[opening - 1].span;
        let bracket = self.tokens[opening].span;
        let error = |message| Diagnostic::new(Code::Syntax, bracket.to(self.previous()), message);
        let lone_size = error("this size has no `at` after it");
        match closest(self.text_at(opening - 1), [T::Newrgn.spelling()]) {
            Some(keyword) => lone_size.instead(before, keyword),
            None if before.end == bracket.start => {
                error("an index needs a `.` before its `[`").help(ELEMENT).replace(bracket, ".[")
            }
            None => lone_size
                .help(format!("{ELEMENT}; `[..]` alone is the size in `v [size] at region`"))
                .replace(Span { start: before.end, ..bracket }, ".["),
        }
    }
}
