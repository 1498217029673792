//! The tokens as they are spelled, each with the gap before it, and without the punctuation that means nothing.

use super::gap::Gap;
use crate::base::FileId;
use crate::base::operator::Literal;
use crate::base::source::SourceFile;
use crate::syntax::{Token, TokenKind, starts, tokenize};

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Fixed(&'static str),
    Lower,
    Upper,
    Number,
    OtherLiteral,
    End,
}

impl Class {
    fn of(token: &Token) -> Class {
        match token.kind {
            TokenKind::Fixed(text) => Class::Fixed(text),
            TokenKind::Lower(_) => Class::Lower,
            TokenKind::Upper(_) => Class::Upper,
            TokenKind::Literal(Literal::Int(_) | Literal::Float(_)) => Class::Number,
            TokenKind::End => Class::End,
            _ => Class::OtherLiteral,
        }
    }

    /// The ASCII spelling of a keyword or punctuation, else the empty string.
    pub fn fixed(self) -> &'static str {
        if let Class::Fixed(text) = self { text } else { "" }
    }

    pub fn starts_operand(self) -> bool {
        match self {
            Class::Fixed(text) => starts::operand(text),
            _ => self != Class::End,
        }
    }

    pub fn is_prefix(self) -> bool {
        starts::prefix(self.fixed())
    }

    pub fn starts_expression(self) -> bool {
        self.starts_operand() || starts::compound(self.fixed())
    }

    pub fn starts_declaration(self) -> bool {
        starts::declaration(self.fixed())
    }

    /// It can only go on with what is before it.
    fn continues(self) -> bool {
        !(self.starts_expression() || self.starts_declaration() || matches!(self.fixed(), "_" | "mut" | "omega"))
    }

    /// It ends an indented part.
    pub fn closes(self) -> bool {
        matches!(self.fixed(), ")" | "]" | "}" | "done" | "end")
    }
}

pub struct Word<'a> {
    pub text: &'a str,
    pub class: Class,
    pub gap: Gap<'a>,
    /// Nothing is between it and the token before.
    pub touches: bool,
    /// For a `(`, the position of its `)`.
    pub partner: usize,
}

/// The file must parse. The last word is its end.
pub fn read(id: FileId, file: &SourceFile) -> Vec<Word<'_>> {
    let tokens = tokenize(id, file, &mut Vec::new());
    let classes: Vec<Class> = tokens.iter().map(Class::of).collect();
    let mut words: Vec<Word> = Vec::with_capacity(tokens.len());
    let (mut gap, mut offset, mut open) = (Gap::default(), 0, Vec::new());
    for (index, (token, &class)) in tokens.iter().zip(&classes).enumerate() {
        let range = if class == Class::End { file.text.len()..file.text.len() } else { token.span.range() };
        let touches = offset == range.start;
        gap.extend(&file.text[offset..range.start]);
        offset = range.end;
        if is_redundant(&classes, index) {
            continue;
        }
        gap.settle(words.is_empty(), class.continues());
        // A separator moves in front of the comments that would put it at the start of a line.
        let moves = gap.ends_line && matches!(class.fixed(), "," | ";");
        let gap = if moves { Gap::default() } else { std::mem::take(&mut gap) };
        let position = words.len();
        match class.fixed() {
            "(" => open.push(position),
            ")" => open.pop().into_iter().for_each(|opening| words[opening].partner = position),
            _ => {}
        }
        words.push(Word { text: &file.text[range], class, gap, touches, partner: position });
    }
    words
}

/// A `,` or `;` after the last item, or a `|` before the first.
fn is_redundant(classes: &[Class], index: usize) -> bool {
    let mut later = classes[index + 1..].iter().copied();
    match classes[index].fixed() {
        "|" => classes[..index].last() == Some(&Class::Fixed("=")),
        "," => later.next().is_some_and(Class::closes),
        // In `\x. a;; b` and `if p then \x. if q then a; else b`, a last `;` is what ends the lambda.
        ";" => later.find(|next| next.fixed() != ";").is_some_and(|it| !it.starts_expression() && it.fixed() != "else"),
        _ => false,
    }
}

pub fn comments<'a>(words: &'a [Word]) -> impl Iterator<Item = &'a str> {
    words.iter().flat_map(|word| &word.gap.comments).map(|comment| comment.text)
}
