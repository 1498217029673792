//! Conditionals, matches and loops.

use super::{Layout, Piece, Shape, children};
use crate::format::doc::{Doc, TOO_WIDE};
use crate::syntax::node::Part;
use crate::syntax::{Node, TokenKind as T};

/// The parts of a `match`, before it is known whether they may share a line.
pub struct Cases {
    pub parts: Vec<Doc>,
    /// There are two at most, without guards or statements.
    pub are_simple: bool,
}

pub struct Case {
    pub doc: Doc,
    is_simple: bool,
}

/// What follows `then`, `else`, `->` or the `.` of a lambda, after the joint before it.
fn hanging_body(line: Doc, body: Piece) -> Piece {
    let shape = body.shape;
    Piece::new(shape, body.hanging([line], shape.is_block() || shape == Shape::Lambda))
}

impl Layout<'_> {
    pub fn body(&mut self, node: Node) -> Piece {
        hanging_body(self.line(), self.node(node))
    }

    /// `if .. then`, `match .. with` or `while .. do`. After several lines, the second keyword has its own.
    fn heading(&mut self, subject: Node) -> Doc {
        let keyword = self.word();
        let before = self.line();
        let subject = self.node(subject).spread();
        let after = self.line();
        let closing = self.word();
        if subject.shape.is_statement() || before.is_broken() {
            return Doc::group([keyword, Doc::indent([before, subject.doc]), after, closing]);
        }
        let ends_in_bracket = subject.shape == Shape::Plain && subject.opening < TOO_WIDE;
        Doc::group([keyword, before.fixed(), subject.doc, if ends_in_bracket { after.fixed() } else { after }, closing])
    }

    /// It is on one line only with two branches at most, and no `if` right after `then`.
    pub fn conditional(&mut self, node: Node) -> Piece {
        let nodes: Vec<Node> = node.nodes().collect();
        let (arms, otherwise) = nodes.as_chunks();
        let mut parts = Vec::new();
        for &[condition, branch] in arms {
            if !parts.is_empty() {
                parts.extend([self.line(), self.word(), self.space()]);
            }
            parts.push(self.heading(condition));
            let line = self.line();
            let branch = self.node(branch);
            let doc = Doc::row([branch.doc]).broken_if(branch.shape == Shape::If);
            parts.push(hanging_body(line, Piece { doc, ..branch }).doc);
        }
        if let &[branch] = otherwise {
            parts.extend([self.line(), self.word(), self.body(branch).doc]);
        }
        Piece::new(Shape::If, Doc::group(parts).broken_if(arms.len() > 1))
    }

    pub fn cases(&mut self, node: Node) -> Cases {
        let [subject] = children(node);
        let heading = self.heading(subject);
        let mut cases = Vec::new();
        let mut are_simple = true;
        for (index, arm) in node.parts(Part::Arm).enumerate() {
            cases.push(if index == 0 { self.line() } else { self.separator() });
            let case = self.arm(arm);
            are_simple &= case.is_simple && index < 2;
            cases.push(case.doc);
        }
        Cases { parts: vec![heading, Doc::indent(cases), self.line(), self.word()], are_simple }
    }

    pub fn arm(&mut self, node: Node) -> Case {
        let [pattern, mut body] = children(node);
        let mut parts = vec![self.keyword(), Doc::indent([self.doc(pattern)])];
        let has_guard = node.has(T::If);
        if has_guard {
            let [_, guard, guarded] = children(node);
            parts.push(Doc::indent([Doc::continuation([self.line(), self.keyword(), self.doc(guard)])]));
            body = guarded;
        }
        parts.push(self.spaced_word());
        let body = self.body(body);
        parts.push(body.doc);
        Case { doc: Doc::row(parts), is_simple: !has_guard && !body.shape.is_statement() }
    }

    pub fn while_loop(&mut self, node: Node) -> Piece {
        let [condition, body] = children(node);
        let heading = self.heading(condition);
        self.repetition(heading, body)
    }

    pub fn for_loop(&mut self, node: Node) -> Piece {
        let [counter, from, to, body] = children(node);
        let start = Doc::row([self.keyword(), self.doc(counter), self.space(), self.keyword(), self.doc(from)]);
        let end = Doc::continuation([self.line(), self.keyword(), self.doc(to)]);
        let heading = Doc::group([start, end, self.line(), self.word()]);
        self.repetition(heading, body)
    }

    /// It is on one line only with one simple statement.
    fn repetition(&mut self, heading: Doc, body: Node) -> Piece {
        let line = self.line();
        let body = self.node(body);
        let body = Doc::indent([line, body.doc]).broken_if(body.shape.is_statement());
        Piece::new(Shape::Loop, Doc::group([heading, body, self.line(), self.word()]))
    }
}

impl Cases {
    /// Each case has its own line.
    pub fn on_lines(self) -> Piece {
        Piece::new(Shape::Match, Doc::group(self.parts).broken_if(true))
    }
}
