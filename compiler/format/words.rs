//! The tree's tokens in a row, each with the gap before it, and without the punctuation that means nothing.

use super::gap::Gap;
use crate::syntax::node::DeclForm;
use crate::syntax::{TokenKind as T, Tree};

pub struct Word<'a> {
    pub text: &'a str,
    pub kind: T,
    pub gap: Gap<'a>,
    /// For a `(`, the position of its `)`.
    pub partner: usize,
}

/// It ends an indented part.
pub fn closes(kind: T) -> bool {
    matches!(kind, T::CloseParen | T::CloseBracket | T::CloseBrace | T::Done | T::End)
}

/// It can only go on with what is before it.
fn continues(kind: T) -> bool {
    !(kind.starts_expression() || kind.starts_declaration() || matches!(kind, T::Underscore | T::Mut | T::Omega))
}

/// The tree must have no error. The last word is the end of the file.
pub fn read(tree: &Tree) -> Vec<Word<'_>> {
    let leaves = || tree.root().leaves();
    let kinds: Vec<T> = leaves().map(|(_, token)| token.kind).filter(|kind| !kind.is_trivia()).collect();
    let mut row = Row::default();
    let mut later = &kinds[..];
    for (parent, token) in leaves() {
        if token.kind == T::Blank {
            row.gap.add_blanks(token.text);
        } else if token.kind == T::Comment {
            row.gap.add_comment(token.text);
        } else {
            later = &later[1..];
            let follows_equal = row.words.last().is_some_and(|word| word.kind == T::Equal);
            let is_first_bar = token.kind == T::Bar && parent.is(DeclForm::Variant) && follows_equal;
            if !is_first_bar && !is_needless_separator(token.kind, later) {
                row.push(token.kind, token.text);
            }
        }
    }
    row.push(T::EndOfFile, "");
    row.words
}

/// A `,` or `;` after the last item. `later` has the tokens after it.
fn is_needless_separator(kind: T, later: &[T]) -> bool {
    if kind == T::Semicolon {
        // In `\x. a;; b` and `if p then \x. if q then a; else b`, a last `;` is what ends the lambda.
        let next = later.iter().find(|&&next| next != T::Semicolon);
        return next.is_none_or(|&next| !next.starts_expression() && next != T::Else);
    }
    kind == T::Comma && later.first().is_some_and(|&next| closes(next))
}

#[derive(Default)]
struct Row<'a> {
    words: Vec<Word<'a>>,
    /// What has come since the last word.
    gap: Gap<'a>,
    /// The positions of the `(` that have no partner yet.
    open: Vec<usize>,
}

impl<'a> Row<'a> {
    fn push(&mut self, kind: T, text: &'a str) {
        self.gap.settle(self.words.is_empty(), continues(kind));
        // A separator moves in front of the comments that would put it at the start of a line.
        let moves = self.gap.ends_line && matches!(kind, T::Comma | T::Semicolon);
        let gap = if moves { Gap::default() } else { std::mem::take(&mut self.gap) };
        let position = self.words.len();
        if kind == T::OpenParen {
            self.open.push(position);
        } else if kind == T::CloseParen
            && let Some(opening) = self.open.pop()
        {
            self.words[opening].partner = position;
        }
        self.words.push(Word { text, kind, gap, partner: position });
    }
}

pub fn comments<'a>(words: &'a [Word]) -> impl Iterator<Item = &'a str> {
    words.iter().flat_map(|word| &word.gap.comments).map(|comment| comment.text)
}
