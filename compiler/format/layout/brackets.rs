//! Lists between brackets, and parentheses around one expression.

use super::{Layout, Piece, Shape};
use crate::format::doc::{Doc, Hug, Joint, TOO_WIDE, Width, flat_width, sum};
use crate::syntax::{Node, TokenKind as T};

/// A line of its own would gain nothing for an only item that is no wider.
const SHORT: Width = 12;
/// A cell of a chain of constructors that is no wider stays in one piece.
const NARROW: Width = 60;

/// What is between two brackets.
struct List {
    open: Doc,
    items: Vec<Item>,
    commas: Vec<Doc>,
    last_joint: Doc,
    close: Doc,
    /// No item is more than a name or a literal.
    is_simple: bool,
    /// The position of the last item's first word.
    last_start: usize,
}

struct Item {
    /// The one before it.
    joint: Doc,
    piece: Piece,
}

/// On one line, without commas.
fn items_width(items: &[Item]) -> Width {
    sum(items.iter().flat_map(|item| [item.joint.flat, item.piece.doc.flat]))
}

impl Layout<'_> {
    /// `padding` is the room inside each bracket.
    fn list<'t>(&mut self, padding: Width, nodes: impl IntoIterator<Item = Node<'t>>) -> List {
        let open = self.word();
        let mut items = Vec::new();
        let mut commas = Vec::new();
        let mut is_simple = true;
        let mut last_start = self.position;
        for node in nodes {
            if !items.is_empty() {
                commas.push(self.word());
            }
            last_start = self.position;
            let joint = self.joint(Joint::Line, if items.is_empty() { padding } else { 1 });
            let first_word = self.position + usize::from(self.next_word().kind == T::Minus);
            items.push(Item { joint, piece: self.node(node) });
            is_simple &= self.position == first_word + 1;
        }
        let last_joint = self.joint(Joint::Line, padding);
        List { open, items, commas, last_joint, close: self.word(), is_simple, last_start }
    }

    /// The parentheses of a call.
    pub fn arguments(&mut self, parens: Node) -> Piece {
        let callee = self.at(self.position - 1);
        let close = self.next_word().partner;
        let list = self.list(0, parens.nodes());
        let ends_in_same_constructor = callee.kind == T::Upper
            && self.at(list.last_start).text == callee.text
            && self.at(list.last_start + 1).partner + 1 == close;
        if ends_in_same_constructor && list.is_narrow_cell() { Piece::plain(list.cell()) } else { list.packed() }
    }

    pub fn items<'t>(&mut self, nodes: impl IntoIterator<Item = Node<'t>>) -> Piece {
        self.list(0, nodes).packed()
    }

    /// They are no group, so that they break before the result type after them does.
    pub fn parameters(&mut self, parens: Node) -> Doc {
        let list = self.list(0, parens.nodes());
        if list.is_short() { list.tight() } else { Doc::row(list.parts(Doc::group)) }
    }

    /// All on one line, or one on each.
    pub fn fields(&mut self, record: Node) -> Piece {
        let list = self.list(1, record.nodes());
        Piece { opening: list.open.flat, shape: Shape::Plain, doc: Doc::group(list.parts(Doc::row)) }
    }

    /// A tuple, or one expression between parentheses or square brackets.
    pub fn enclosed<'t>(&mut self, nodes: impl IntoIterator<Item = Node<'t>>) -> Piece {
        let mut list = self.list(0, nodes);
        if list.items.len() != 1 || list.is_short() {
            return list.packed();
        }
        let Item { joint, piece: inner } = list.items.remove(0);
        let close = Doc::row([list.last_joint.fixed(), list.close]);
        let can_open = inner.opening < TOO_WIDE && inner.shape != Shape::Operators;
        if can_open && !joint.is_broken() && !close.is_broken() {
            return Piece { shape: inner.shape, ..inner.after([list.open]).before(close) };
        }
        let shape = if inner.shape == Shape::Steps { Shape::StepsBlock } else { Shape::Block };
        Piece { shape, opening: list.open.flat, doc: Doc::group([list.open, Doc::indent([joint, inner.doc]), close]) }
    }
}

impl List {
    fn is_short(&self) -> bool {
        !self.last_joint.is_broken()
            && match &self.items[..] {
                [] => true,
                [only] => items_width(&self.items) <= SHORT && !only.piece.shape.is_statement(),
                _ => false,
            }
    }

    /// With no line end after the opening bracket, nor before the closing one.
    fn tight(self) -> Doc {
        let inside = self.items.into_iter().map(|item| item.piece.doc);
        Doc::row([self.open].into_iter().chain(inside).chain([self.close]).collect::<Vec<_>>())
    }

    fn is_narrow_cell(&self) -> bool {
        let [others @ .., last] = &self.items[..] else { return false };
        !others.is_empty() && sum([items_width(others), last.joint.flat, self.last_joint.flat]) <= NARROW
    }

    /// `Cons(1, Cons(2, ..))` fills lines, where other nested calls make a staircase.
    fn cell(self) -> Doc {
        let mut parts = vec![self.open];
        let mut commas = self.commas.into_iter();
        for Item { joint, piece } in self.items {
            let item = if piece.doc.flat <= NARROW { Doc::group([piece.doc]).whole() } else { piece.doc };
            match commas.next() {
                Some(comma) => parts.extend([joint.fixed(), item, comma]),
                None => parts.extend([Doc::continuation([joint]), item]),
            }
        }
        parts.push(self.close);
        Doc::row(parts)
    }

    /// Broken, it has the items on one line between the brackets if they fit. If not, simple ones fill lines.
    fn packed(self) -> Piece {
        if self.is_short() {
            return Piece::plain(self.tight());
        }
        let opening = self.open.flat;
        let hug = self.hug();
        // A group of the items would break around the one that hugs.
        let parts = self.parts(if hug.is_some() { Doc::row } else { Doc::group });
        Piece { doc: Doc::hugging(parts, hug), shape: Shape::Plain, opening }
    }

    /// An only item, or a last one that is the only lambda or a block, may start on the line of the bracket.
    fn hug(&self) -> Option<Hug> {
        let (Item { joint, piece: last }, others) = self.items.split_last()?;
        let is_body = (last.shape == Shape::Lambda || last.shape.is_block())
            && others.iter().all(|other| other.piece.shape != Shape::Lambda);
        let lead = sum([self.open.flat, items_width(others), flat_width(&self.commas), joint.flat]);
        ((others.is_empty() || is_body) && !self.last_joint.is_broken()).then(|| last.hug(lead))
    }

    fn parts(self, join: fn(Vec<Doc>) -> Doc) -> Vec<Doc> {
        let mut inside = Vec::new();
        let mut items = Vec::new();
        let mut commas = self.commas.into_iter();
        for Item { joint, piece } in self.items {
            let item = if piece.shape == Shape::Steps { Doc::group([piece.doc]) } else { piece.doc };
            let with_comma = [item].into_iter().chain(commas.next());
            if inside.is_empty() {
                inside.push(joint);
                items.extend(with_comma);
            } else if self.is_simple {
                items.push(Doc::group([joint].into_iter().chain(with_comma).collect::<Vec<_>>()));
            } else {
                items.extend([joint].into_iter().chain(with_comma));
            }
        }
        // A comment after the last item is about that item, which therefore needs its own line.
        inside.push(join(vec![Doc::row(items).broken_if(self.last_joint.is_broken())]));
        vec![self.open, Doc::indent(inside), self.last_joint, self.close]
    }
}
