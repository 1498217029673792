//! Prefix operators, applications and postfix operators.

use super::{Layout, Piece, children};
use crate::format::doc::Doc;
use crate::syntax::node::{ExprForm, Part};
use crate::syntax::{Node, TokenKind as T};

impl Layout<'_> {
    /// `-x`, `~x` or `!x`
    pub fn after_sign(&mut self, node: Node) -> Piece {
        let [operand] = children(node);
        let mut lead = vec![self.word()];
        if node.is(ExprForm::Negate) && self.next_word().kind == T::Minus {
            lead.push(self.space());
        }
        self.node(operand).after(lead)
    }

    /// A keyword, perhaps `[size]` or `[size] at`, and an operand.
    pub fn after_keyword(&mut self, node: Node) -> Piece {
        let [mut operand] = children(node);
        let mut lead = vec![self.keyword()];
        if operand.is(Part::Size) {
            lead.extend([self.doc(operand), self.space()]);
            [_, operand] = children(node);
        }
        if node.has(T::At) {
            lead.push(self.keyword());
        }
        self.node(operand).after(lead)
    }

    /// At the head of an application `f (x)` becomes `f(x)`. `g f (x)`, `!f (x)` and `f (x).y` stay, as each would
    /// become another program.
    pub fn application(&mut self, node: Node) -> Piece {
        let mut head = node;
        let mut arguments = Vec::new();
        while head.is(ExprForm::Apply) {
            let [function, argument] = children(head);
            arguments.push(argument);
            head = function;
        }
        let mut function = self.node(head);
        let mut spaced = Vec::new();
        for argument in arguments.into_iter().rev() {
            let is_at_head = spaced.is_empty() && !head.is(ExprForm::Deref);
            if is_at_head && argument.is(ExprForm::Parens) && self.next_word().gap.comments.is_empty() {
                function = self.arguments(argument).after([function.doc]);
            } else {
                let line = self.line();
                spaced.push(self.node(argument).hanging([line], true));
            }
        }
        if spaced.is_empty() { function } else { Piece::plain(Doc::row([function.doc, Doc::row(spaced)])) }
    }

    /// The node's first child, and the rest of it by `suffix`.
    pub fn suffixed(&mut self, node: Node, suffix: fn(&mut Self, Node) -> Piece) -> Piece {
        let [base] = children(node);
        let base = self.doc(base);
        suffix(self, node).after([base])
    }

    pub fn call_suffix(&mut self, node: Node) -> Piece {
        let [_, parens] = children(node);
        self.arguments(parens)
    }

    pub fn field_suffix(&mut self, _: Node) -> Piece {
        Piece::plain(Doc::row([self.word(), self.word()]))
    }

    pub fn index_suffix(&mut self, node: Node) -> Piece {
        Piece::plain(Doc::row([self.word(), self.enclosed(node.nodes().skip(1)).doc]))
    }

    pub fn instance_suffix(&mut self, node: Node) -> Piece {
        Piece::plain(Doc::row([self.spaced_word(), self.space(), self.empty_set_or(node, node.nodes().skip(1))]))
    }
}
