//! The style: a layout for each kind of node. The tree says what comes, and the layout takes its words in their order.

mod brackets;
mod control;
mod declaration;
mod expression;
mod operand;
mod pattern;

use super::doc::{Doc, Hug, Joint, TOO_WIDE, Width, flat_width, sum, width};
use super::words::Word;
use crate::syntax::node::{NodeKind, Part};
use crate::syntax::{Node, TokenKind as T, Tree};

/// The tree must have no error.
pub fn file(tree: &Tree, words: &[Word]) -> Doc {
    Layout { words, position: 0 }.node(tree.root()).doc
}

struct Layout<'a> {
    words: &'a [Word<'a>],
    /// Of the next word.
    position: usize,
}

/// The child nodes of a form that has a fixed number of them.
fn children<const COUNT: usize>(node: Node<'_>) -> [Node<'_>; COUNT] {
    let mut nodes = node.nodes();
    std::array::from_fn(|_| nodes.next().expect("the parser makes every node that a rule needs"))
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
    fn node(&mut self, node: Node) -> Piece {
        match node.kind() {
            NodeKind::Decl(form) => Piece::plain(self.declaration(node, form)),
            NodeKind::Clause(form) => Piece::plain(self.clause(node, form)),
            NodeKind::Expr(form) => self.expression(node, form),
            NodeKind::Pattern(form) => Piece::plain(self.pattern(node, form)),
            NodeKind::Type(form) => Piece::plain(self.ty(node, form)),
            NodeKind::Place(form) => Piece::plain(self.place(node, form)),
            NodeKind::Part(part) => Piece::plain(self.part(node, part)),
        }
    }

    fn doc(&mut self, node: Node) -> Doc {
        self.node(node).doc
    }

    fn part(&mut self, node: Node, part: Part) -> Doc {
        match part {
            Part::File => self.file(node),
            Part::Error => unreachable!("a file with an error is not formatted"),
            Part::Constructor => self.constructor(node),
            Part::Field => self.record_field(node),
            Part::FieldValue | Part::FieldPattern => match node.only_node() {
                Some(value) => Doc::row([self.word(), self.assigned(value)]),
                None => self.word(),
            },
            Part::Let => self.binding(node),
            Part::Arm => self.arm(node).doc,
            Part::Size => self.enclosed(node.nodes()).doc,
            Part::Generics => self.generics(node),
            Part::Name => self.word(),
        }
    }

    fn at(&self, position: usize) -> &'a Word<'a> {
        &self.words[position.min(self.words.len() - 1)]
    }

    fn next_word(&self) -> &'a Word<'a> {
        self.at(self.position)
    }

    /// Takes the next word. A comment that ends the line does not count toward its width.
    fn word(&mut self) -> Doc {
        let position = self.position;
        let word = self.at(position);
        let after = &self.at(position + 1).gap;
        self.position = (position + 1).min(self.words.len() - 1);
        let first_line = |text: &str| width(text.lines().next().unwrap_or_default());
        let comments = word.gap.leading().iter().chain(if after.ends_line { &[] } else { after.trailing() });
        let comments = sum(comments.map(|comment| 1 + first_line(comment.text)));
        Doc::word(position, sum([comments, first_line(word.text)]))
    }

    fn joint(&self, joint: Joint, flat: Width) -> Doc {
        let gap = &self.next_word().gap;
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

    /// The `name` or `module.Name` that a node starts with.
    fn path(&mut self, node: Node) -> Doc {
        if node.has(T::Dot) { Doc::row([self.word(), self.word(), self.word()]) } else { self.word() }
    }

    /// `-? literal`
    fn literal(&mut self, node: Node) -> Doc {
        if node.has(T::Minus) { Doc::row([self.word(), self.word()]) } else { self.word() }
    }

    /// The `=`, `:=` or `<-` that comes next, and the value after it.
    fn assigned(&mut self, value: Node) -> Doc {
        let sign = self.spaced_word();
        let line = self.line();
        Doc::row([sign, self.node(value).hanging([line], true)])
    }
}
