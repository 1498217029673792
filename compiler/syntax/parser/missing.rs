//! Where a `;`, an `in` or a closing word is missing. Lines and indentation mean nothing to the grammar, but show what was meant.

use super::Parser;
use crate::base::{Diagnostic, Span};
use crate::syntax::lexer::TokenKind;

impl Parser<'_> {
    pub fn starts_line(&self, at: usize) -> bool {
        let gap = |before: usize| self.tokens[before].span.end as usize..self.tokens[at].span.start as usize;
        at == 0 || self.tokens[at].kind == TokenKind::End || self.text[gap(at - 1)].contains('\n')
    }

    /// For a token that starts a line.
    fn indentation(&self, at: usize) -> usize {
        self.text[..self.tokens[at].span.start as usize].chars().rev().take_while(|&c| c == ' ' || c == '\t').count()
    }

    fn just_after(&self, at: usize) -> Span {
        Span { start: self.tokens[at].span.end, ..self.tokens[at].span }
    }

    pub fn is_at_margin(&self) -> bool {
        self.starts_line(self.position) && self.indentation(self.position) == 0
    }

    pub fn missing_token(&self, error: Diagnostic, wanted: &str) -> Diagnostic {
        let end_of_last = self.just_after(self.position.saturating_sub(1));
        let ends_steps = matches!(wanted, "in" | "done" | "end" | ")") || wanted.starts_with(';');
        match (wanted == "in").then(|| self.unfinished_let()).flatten() {
            _ if ends_steps && self.fixed() == "=" => Diagnostic::new(error.code, self.span(), "`=` cannot stand here")
                .help("write `<-` to set a variable, an element or a field; `:=` sets a `ref`, and `==` compares")
                .replace(self.span(), "<-"),
            Some((keyword, last)) => self.missing_in(error, keyword, last),
            None if ends_steps && self.at_expression() => {
                let message = format!("expected `;` before `{}`", self.written(0));
                let error = Diagnostic::new(error.code, self.span(), message)
                    .label(self.previous(), "the step before ends here");
                error.help("put a `;` between two steps").replace(end_of_last, ";")
            }
            None if wanted == "in"
                && self.is_at_margin()
                && self.indentation(self.declaration_start) == 0
                && self.tokens[self.declaration_start].kind == TokenKind::Fixed("let") =>
            {
                error.help("at the top level, a value is written `const NAME = 1` and a function `fun f(x) = ...`")
            }
            None => match wanted {
                "in" => error.help("write `let x = value in ...`"),
                "end" | "done" => match self.unclosed(wanted) {
                    Some((keyword, last)) => Diagnostic::new(error.code, keyword, format!("this has no `{wanted}`"))
                        .label(self.tokens[last].span, format!("by the indentation, `{wanted}` is missing after this"))
                        .help(format!("write `{wanted}` after its last step")),
                    None => error.help(format!("write `{wanted}` after the last step")),
                },
                "do" => error.help("the body of a loop goes between `do` and `done`"),
                ")" => error.help("close the `(` before this"),
                "then" => error.help("write `if test then a else b`"),
                _ => error,
            },
        }
    }

    /// The first open `let` after which a line is indented no deeper than its own, and the last token before that line.
    fn unfinished_let(&self) -> Option<(Span, usize)> {
        let (mut open, mut indentation): (Vec<(usize, usize)>, usize) = (Vec::new(), 0);
        for at in self.declaration_start..=self.position {
            let text = if let TokenKind::Fixed(text) = self.tokens[at].kind { text } else { "" };
            if self.starts_line(at) {
                indentation = self.indentation(at);
                let goes_on = matches!(text, "in" | "case" | "end" | "done" | "then" | "else" | ")" | "]" | "}");
                let is_top_level = at == self.position && self.at_declaration_end() && indentation == 0;
                match open.last() {
                    Some(&(keyword, own)) if indentation <= own && !goes_on && !(is_top_level && keyword == 0) => {
                        return Some((self.tokens[keyword].span, at - 1));
                    }
                    _ => {}
                }
            }
            match text {
                "let" | "for" => open.push((at, indentation)),
                "in" => drop(open.pop()),
                _ => {}
            }
        }
        None
    }

    /// The first loop or `match` that is still open at a line that is indented less than its own, and the last token
    /// before that line.
    fn unclosed(&self, closer: &str) -> Option<(Span, usize)> {
        let (mut open, mut indentation): (Vec<(Span, usize)>, usize) = (Vec::new(), 0);
        for at in self.declaration_start..self.position {
            if self.starts_line(at) {
                indentation = self.indentation(at);
                if let Some(&(keyword, _)) = open.last().filter(|(_, own)| indentation < *own) {
                    return Some((keyword, at - 1));
                }
            }
            match (&self.text[self.tokens[at].span.range()], closer) {
                ("while" | "for", "done") | ("match", "end") => open.push((self.tokens[at].span, indentation)),
                (text, _) if text == closer => drop(open.pop()),
                _ => {}
            }
        }
        None
    }

    fn missing_in(&self, error: Diagnostic, keyword: Span, last: usize) -> Diagnostic {
        let span = self.tokens[last].span;
        let error = Diagnostic::new(error.code, span, "this `let` has no `in`").label(keyword, "it starts here");
        match self.tokens[last].kind {
            TokenKind::Fixed(";") => {
                error.here("expected `in`").help("write `in` in place of this `;`").replace(span, " in")
            }
            _ => {
                let error = error.here("expected `in` after this").help("write `let x = value in ...`");
                error.replace(self.just_after(last), " in")
            }
        }
    }
}
