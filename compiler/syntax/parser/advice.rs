//! What to write instead of a syntax error: the surest advice first, with its edit where one edit mends it.

use super::Parser;
use super::habits::ELEMENT;
use crate::base::diagnostic::closest;
use crate::base::{Diagnostic, Span};
use crate::syntax::lexer::TokenKind;

impl<'a> Parser<'a> {
    /// The token at a distance from the next one, as written.
    pub fn written(&self, distance: isize) -> &'a str {
        let token = self.position.checked_add_signed(distance).and_then(|at| self.tokens.get(at));
        token.map_or("", |token| &self.text[token.span.range()])
    }

    /// The first token of the line that has the last one read.
    pub fn line_start(&self) -> usize {
        let last = self.position.saturating_sub(1).max(self.declaration_start);
        (self.declaration_start..=last).rfind(|&at| self.starts_line(at)).unwrap_or(self.declaration_start)
    }

    /// `wanted` is as in the error's message.
    pub fn advise(&self, error: Diagnostic, wanted: &str) -> Diagnostic {
        let wanted = wanted.trim_matches('`');
        if let Some(help) = self.foreign_line() {
            return error.help(help);
        }
        if let Some((span, keyword)) = self.misspelled_keyword(wanted) {
            return error.label(span, "this is no keyword").instead(span, keyword);
        }
        if let Some((span, text, help)) = self.replacement(wanted) {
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

    fn misspelled_keyword(&self, wanted: &str) -> Option<(Span, &'static str)> {
        let near = |at: usize, keywords: &[&'static str]| {
            let TokenKind::Lower(name) = self.tokens[at].kind else { return None };
            Some((self.tokens[at].span, closest(name.as_str(), keywords.iter().copied())?))
        };
        let (first, long) = (self.line_start(), ["then", "with", "done", "into", "case"]);
        let closing: Vec<&str> = long.into_iter().filter(|keyword| *keyword == wanted).collect();
        let leads_name = matches!(self.ahead_of(first).kind, TokenKind::Lower(_) | TokenKind::Upper(_));
        let leading = ["fun", "let", "type", "const", "import", "match", "while", "for", "case", "export", "extern"];
        // Of two names in a row, one is likely to be meant as a keyword.
        let is_juxtaposed = |at: &usize| !matches!(self.tokens[at.saturating_sub(1)].kind, TokenKind::Fixed(_));
        let in_line = (first..=self.position).filter(is_juxtaposed).find_map(|at| near(at, &closing));
        in_line.or_else(|| near(first, &leading).filter(|_| leads_name))
    }

    /// Mistakes that one edit mends.
    fn replacement(&self, wanted: &str) -> Option<(Span, &'static str, &'static str)> {
        let (here, with_next) = (self.span(), self.span().to(self.ahead(1).span));
        let with_previous = self.previous().to(here);
        let is_test = matches!(wanted, "then" | "do");
        Some(match (self.written(-1), self.written(0), self.written(1)) {
            (_, "=", ">") => (with_next, "->", "write `->` in place of `=>`"),
            ("<", ">", _) | ("!=", "=", _) => (with_previous, "!=", "\"not equal\" is written `!=`"),
            ("==", "=", _) => (with_previous, "==", "write `==`"),
            (_, "=", _) if is_test => (here, "==", "write `==` to compare"),
            (_, "|", _) if wanted == "case" => (here, "case", "write `case` in place of `|`"),
            ("|", "_", _) => (self.previous(), "case", "write `case` in place of `|`"),
            (_, "->", _) if wanted == "end" => (self.last_bar()?, "case", "write `case` in place of `|`"),
            (")", "->", _) if wanted == "=" => (here, ":", "write `:` before the type of the result"),
            (_, ",", "case" | "end") => (here, "", "the arms of a `match` have no `,` between them"),
            (_, "[", _)
                if self.previous().end == here.start
                    && !matches!(wanted, "an expression" | "a pattern" | "a type" | "=") =>
            {
                (here, ".[", ELEMENT)
            }
            (_, "end", _) if wanted == "done" => (here, "done", "a loop ends with `done`"),
            (_, "done", _) if wanted == "end" => (here, "end", "write `end` to close the `match`"),
            ("+" | "-" | "*" | "/", ".", _) => {
                (here, "", "`+`, `-`, `*` and `/` work on `Float` too: leave out the `.`")
            }
            (";", ";", _) => (here, "", "one `;` is enough, and the last step needs none"),
            (";", "else", _) => {
                (self.previous(), "", "leave out this `;`, and put parentheses around a branch of several steps")
            }
            (_, ";", _) if wanted == "a declaration" => (here, "", "a declaration has no `;` at its end"),
            _ => return None,
        })
    }

    /// In a `match`, an arm's `|` is read as an operator of the arm before.
    fn last_bar(&self) -> Option<Span> {
        let since_arrow = self.tokens[..self.position].iter().rev();
        let mut since_arrow = since_arrow.take_while(|token| token.kind != TokenKind::Fixed("->"));
        since_arrow.find(|token| token.kind == TokenKind::Fixed("|")).map(|token| token.span)
    }

    /// For a `[..]` that is no size. `opening` is the number of its first token.
    pub fn advise_on_brackets(&self, error: Diagnostic, opening: usize) -> Diagnostic {
        let before = &self.tokens[opening - 1];
        match closest(&self.text[before.span.range()], ["newrgn"]) {
            Some(keyword) => error.instead(before.span, keyword),
            None if before.span.end == self.tokens[opening].span.start => {
                let message = "an index needs a `.` before its `[`".to_owned();
                Diagnostic { message, ..error }.help(ELEMENT).replace(self.tokens[opening].span, ".[")
            }
            None => error
                .help(format!("{ELEMENT}; `[..]` alone is the size in `v [size] at region`"))
                .replace(Span { start: before.span.end, ..self.tokens[opening].span }, ".["),
        }
    }
}
