//! The style. It follows the parser's rules over the words of a file that parses, since the tree has no parentheses,
//! spellings or comments.

mod brackets;
mod control;
mod declaration;
mod expression;
mod operand;
mod pattern;

use super::doc::{Doc, Hug, Joint, TOO_WIDE, Width, flat_width, sum, width};
use super::words::{Class, Word};

pub fn file(words: &[Word]) -> Doc {
    Layout { words, position: 0, body_start: None }.file()
}

struct Layout<'a> {
    words: &'a [Word<'a>],
    position: usize,
    /// Where the body of the current function starts.
    body_start: Option<usize>,
}

/// An expression, a pattern or a type, with what the construct around it needs to know.
struct Piece {
    doc: Doc,
    shape: Shape,
    /// The width up to a bracket or the `.` of a lambda, after which the rest can be indented below.
    opening: Width,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Plain,
    Operators,
    Lambda,
    /// One expression in parentheses that can have lines of its own.
    Block,
    /// The same, with several statements.
    StepsBlock,
    /// Several statements. They are no group, so they break together with the construct around them.
    Steps,
    If,
    Match,
    Loop,
}

impl Shape {
    fn is_block(self) -> bool {
        matches!(self, Shape::Block | Shape::StepsBlock)
    }

    /// It looks wrong unless it starts a line, once it has several.
    fn is_statement(self) -> bool {
        matches!(self, Shape::Steps | Shape::If | Shape::Match | Shape::Loop)
    }
}

impl Piece {
    fn new(shape: Shape, doc: Doc) -> Piece {
        Piece { doc, shape, opening: TOO_WIDE }
    }

    fn plain(doc: Doc) -> Piece {
        Piece::new(Shape::Plain, doc)
    }

    fn after(self, before: impl Into<Vec<Doc>>) -> Piece {
        let mut parts = before.into();
        let opening = sum([flat_width(&parts), self.opening]);
        parts.push(self.doc);
        Piece { doc: Doc::row(parts), shape: Shape::Plain, opening }
    }

    fn before(self, after: Doc) -> Piece {
        Piece { doc: Doc::row([self.doc, after]), shape: Shape::Plain, opening: self.opening }
    }

    /// How it can start on the line of `lead` columns of other text, though it does not fit there.
    fn hug(&self, lead: Width) -> Hug {
        let is_eager = matches!(self.shape, Shape::Lambda | Shape::StepsBlock);
        Hug { opening: sum([lead, self.opening]), alternative: if is_eager { TOO_WIDE } else { self.doc.flat } }
    }

    /// After `lead`, which starts with a joint: on the same line if it fits or may hug, else indented on the next.
    fn hanging(self, lead: impl Into<Vec<Doc>>, may_hug: bool) -> Doc {
        let mut parts = lead.into();
        let hug = may_hug.then(|| self.hug(flat_width(&parts)));
        parts.push(self.doc);
        Doc::hugging([Doc::indent(parts)], hug)
    }

    /// Several statements get a line each.
    fn spread(self) -> Piece {
        Piece { doc: self.doc.broken_if(self.shape == Shape::Steps), ..self }
    }
}

impl<'a> Layout<'a> {
    fn at(&self, position: usize) -> &'a Word<'a> {
        &self.words[position.min(self.words.len() - 1)]
    }

    fn ahead(&self, distance: usize) -> Class {
        self.at(self.position + distance).class
    }

    fn peek(&self) -> Class {
        self.ahead(0)
    }

    fn fixed(&self) -> &'static str {
        self.peek().fixed()
    }

    /// Takes the next word. A comment that ends the line does not count toward its width.
    fn word(&mut self) -> Doc {
        let (position, word, after) = (self.position, self.at(self.position), &self.at(self.position + 1).gap);
        self.position = (position + 1).min(self.words.len() - 1);
        let first_line = |text: &str| width(text.lines().next().unwrap_or_default());
        let comments = word.gap.leading().iter().chain(if after.ends_line { &[] } else { after.trailing() });
        let comments = sum(comments.map(|comment| 1 + first_line(comment.text)));
        Doc::word(position, sum([comments, first_line(word.text)]))
    }

    fn joint(&self, joint: Joint, flat: Width) -> Doc {
        let gap = &self.at(self.position).gap;
        let ends_line = gap.ends_line || (joint == Joint::Separator && gap.has_blank());
        Doc::joint(joint, if ends_line { TOO_WIDE } else { flat })
    }

    fn space(&self) -> Doc {
        self.joint(Joint::Fixed, 1)
    }

    /// A space, or the end of the line.
    fn line(&self) -> Doc {
        self.joint(Joint::Line, 1)
    }

    fn separator(&self) -> Doc {
        self.joint(Joint::Separator, 1)
    }

    /// The next word and a space after it.
    fn keyword(&mut self) -> Doc {
        Doc::row([self.word(), self.space()])
    }

    /// The next word and a space before it.
    fn spaced_word(&mut self) -> Doc {
        Doc::row([self.space(), self.word()])
    }

    /// Whether `Name` or `module.Name` comes next.
    fn at_upper_path(&self) -> bool {
        matches!(
            (self.peek(), self.ahead(1), self.ahead(2)),
            (Class::Upper, ..) | (Class::Lower, Class::Fixed("."), Class::Upper)
        )
    }

    fn upper_path(&mut self) -> Doc {
        if self.peek() == Class::Lower { Doc::row([self.word(), self.word(), self.word()]) } else { self.word() }
    }

    /// The `=`, `:=` or `<-` that comes next, and the value after it.
    fn assigned(&mut self, value: fn(&mut Self) -> Piece) -> Doc {
        let (sign, line) = (self.spaced_word(), self.line());
        Doc::row([sign, value(self).hanging([line], true)])
    }
}
