//! Whether two trees are one program. It names only what does not count, so a new form is compared in full.

use super::literal;
use super::node::{DeclForm, ExprForm, NodeKind, Part};
use super::token::TokenKind;
use super::tree::{Element, Node, Token, Tree};

/// Whether both are free of errors and differ only in layout, comments, spellings and needless punctuation.
pub fn same_program(a: &Tree, b: &Tree) -> bool {
    same_nodes(a.root(), b.root())
}

fn same_nodes(a: Node, b: Node) -> bool {
    let a = a.unwrapped();
    let b = b.unwrapped();
    if meaning(a) != meaning(b) || a.is(Part::Error) {
        return false;
    }
    let mut others = telling_children(b);
    let is_start = telling_children(a).all(|child| match (child, others.next()) {
        (Element::Node(node), Some(Element::Node(other))) => same_nodes(node, other),
        (Element::Token(token), Some(Element::Token(other))) => same_tokens(token, other),
        (Element::Node(_), Some(Element::Token(_))) | (Element::Token(_), Some(Element::Node(_))) | (_, None) => false,
    });
    is_start && others.next().is_none()
}

/// `f(x)` and `f (x)` differ only in how tightly they bind, which the shape of the tree has settled.
fn meaning(node: Node) -> NodeKind {
    if node.is(ExprForm::Call) { ExprForm::Apply.into() } else { node.kind() }
}

/// All but the tokens that only separate nodes.
fn telling_children(node: Node<'_>) -> impl Iterator<Item = Element<'_>> {
    let only_separates = move |kind: TokenKind| {
        kind.is_trivia()
            || matches!(kind, TokenKind::Comma | TokenKind::Semicolon)
            || (kind == TokenKind::Bar && node.is(DeclForm::Variant))
    };
    node.children().filter(move |child| !matches!(child, Element::Token(token) if only_separates(token.kind)))
}

fn same_tokens(a: Token, b: Token) -> bool {
    if a.kind.is_literal() && b.kind.is_literal() {
        // A sign is a token of its own, so no `-0.0` can pass for `0.0` here.
        return literal::value(a.kind, a.text).ok() == literal::value(b.kind, b.text).ok();
    }
    a.kind == b.kind && (a.text == b.text || !a.kind.is_name())
}
