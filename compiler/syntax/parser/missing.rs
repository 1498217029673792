//! Where a `;`, an `in` or a closing word is missing. Lines and indentation mean nothing to the grammar, but show what
//! was meant.

use super::{Expected, Parser};
use crate::base::{Code, Diagnostic, Span};
use crate::syntax::TokenKind as T;

/// A form that has started, and waits for the word that ends it.
#[derive(Clone, Copy)]
struct Open {
    /// The position of its first token.
    keyword: usize,
    /// Of the line that it starts in.
    indentation: usize,
}

/// A form whose end is missing, by the indentation.
struct Unfinished {
    keyword: Span,
    /// The position of the token that the end should follow.
    last: usize,
}

impl Parser<'_> {
    pub fn starts_line(&self, at: usize) -> bool {
        let gap = |before: usize| self.tokens[before].span.end as usize..self.tokens[at].span.start as usize;
        at == 0 || self.tokens[at].kind == T::EndOfFile || self.text[gap(at - 1)].contains('\n')
    }

    /// For a token that starts a line.
    fn indentation(&self, at: usize) -> usize {
        self.text[..self.tokens[at].span.start as usize].chars().rev().take_while(|&c| c == ' ' || c == '\t').count()
    }

    pub fn is_at_margin(&self) -> bool {
        self.starts_line(self.position) && self.indentation(self.position) == 0
    }

    pub fn missing_token(&self, error: Diagnostic, wanted: Expected) -> Diagnostic {
        let ends_steps = wanted.is_any(&[T::In, T::Done, T::End, T::CloseParen]) || wanted.ends_body();
        if ends_steps && self.next == T::Equal {
            return Diagnostic::new(error.code, self.span(), "`=` cannot stand here")
                .help("write `<-` to set a variable, an element or a field; `:=` sets a `ref`, and `==` compares")
                .replace(self.span(), "<-");
        }
        if wanted.is(T::In)
            && let Some(binding) = self.unfinished_let()
        {
            return self.missing_in(binding);
        }
        if ends_steps && self.next.starts_expression() {
            return Diagnostic::new(error.code, self.span(), format!("expected `;` before `{}`", self.written(0)))
                .label(self.previous(), "the step before ends here")
                .help("put a `;` between two steps")
                .replace(just_after(self.previous()), ";");
        }
        let Expected::Token(kind) = wanted else { return error };
        #[expect(clippy::wildcard_enum_match_arm, reason = "the message says enough about any other token")]
        match kind {
            T::In if self.is_after_top_level_let() => {
                error.help("at the top level, a value is written `const NAME = 1` and a function `fun f(x) = ...`")
            }
            T::In => error.help("write `let x = value in ...`"),
            T::End => self.missing_closer(error, &[T::Match], kind),
            T::Done => self.missing_closer(error, &[T::While, T::For], kind),
            T::Do => error.help("the body of a loop goes between `do` and `done`"),
            T::CloseParen => error.help("close the `(` before this"),
            T::Then => error.help("write `if test then a else b`"),
            _ => error,
        }
    }

    fn is_after_top_level_let(&self) -> bool {
        self.is_at_margin()
            && self.indentation(self.declaration_start) == 0
            && self.tokens[self.declaration_start].kind == T::Let
    }

    /// The first open `let` after which a line is indented no deeper than its own.
    fn unfinished_let(&self) -> Option<Unfinished> {
        let going_on =
            [T::In, T::Case, T::End, T::Done, T::Then, T::Else, T::CloseParen, T::CloseBracket, T::CloseBrace];
        let mut open: Vec<Open> = Vec::new();
        let mut indentation = 0;
        for at in self.declaration_start..=self.position {
            let kind = self.tokens[at].kind;
            if self.starts_line(at) {
                indentation = self.indentation(at);
                let is_top_level = at == self.position && self.at_declaration_end() && indentation == 0;
                if let Some(inner) = open.last()
                    && indentation <= inner.indentation
                    && !going_on.contains(&kind)
                    && !(is_top_level && inner.keyword == 0)
                {
                    return Some(Unfinished { keyword: self.tokens[inner.keyword].span, last: at - 1 });
                }
            }
            if matches!(kind, T::Let | T::For) {
                open.push(Open { keyword: at, indentation });
            } else if kind == T::In {
                open.pop();
            }
        }
        None
    }

    /// The first loop or `match` that is still open at a line that is indented less than its own.
    fn unclosed(&self, openers: &[T], closer: T) -> Option<Unfinished> {
        let mut open: Vec<Open> = Vec::new();
        let mut indentation = 0;
        for at in self.declaration_start..self.position {
            let kind = self.tokens[at].kind;
            if self.starts_line(at) {
                indentation = self.indentation(at);
                if let Some(inner) = open.last().filter(|inner| indentation < inner.indentation) {
                    return Some(Unfinished { keyword: self.tokens[inner.keyword].span, last: at - 1 });
                }
            }
            if openers.contains(&kind) {
                open.push(Open { keyword: at, indentation });
            } else if kind == closer {
                open.pop();
            }
        }
        None
    }

    fn missing_closer(&self, error: Diagnostic, openers: &[T], closer: T) -> Diagnostic {
        let word = closer.spelling();
        match self.unclosed(openers, closer) {
            Some(Unfinished { keyword, last }) => Diagnostic::new(error.code, keyword, format!("this has no `{word}`"))
                .label(self.tokens[last].span, format!("by the indentation, `{word}` is missing after this"))
                .help(format!("write `{word}` after its last step")),
            None => error.help(format!("write `{word}` after the last step")),
        }
    }

    fn missing_in(&self, binding: Unfinished) -> Diagnostic {
        let last = self.tokens[binding.last];
        let error =
            Diagnostic::new(Code::Syntax, last.span, "this `let` has no `in`").label(binding.keyword, "it starts here");
        if last.kind == T::Semicolon {
            error.here("expected `in`").help("write `in` in place of this `;`").replace(last.span, " in")
        } else {
            let error = error.here("expected `in` after this").help("write `let x = value in ...`");
            error.replace(just_after(last.span), " in")
        }
    }
}

fn just_after(token: Span) -> Span {
    Span { start: token.end, ..token }
}
