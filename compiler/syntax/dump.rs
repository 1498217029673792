//! The printed form of a tree.

use super::node::NodeKind;
use super::outline::Outline;
use super::token::TokenKind;
use super::tree::{Element, Node, Tree};

/// Each node is `(Kind child ..)`, and each token is as written. Blanks are left out.
pub fn dump(tree: &Tree) -> String {
    Outline::lines(children(tree.root()))
}

fn children(node: Node) -> Vec<Outline> {
    let outlines = node.children().filter_map(|child| match child {
        Element::Node(node) => Some(Outline::list(title(node.kind()), children(node))),
        Element::Token(token) if token.kind == TokenKind::Blank => None,
        // These would be taken for the dump's own.
        Element::Token(token) if matches!(token.kind, TokenKind::OpenParen | TokenKind::CloseParen) => {
            Some(Outline::trailing(format!("'{}'", token.text)))
        }
        Element::Token(token) if matches!(token.kind, TokenKind::Comment | TokenKind::Invalid) => {
            Some(Outline::list(format!("{:?}", token.kind), [Outline::word(format!("{:?}", token.text))]))
        }
        Element::Token(token) => Some(Outline::trailing(token.text.replace('\n', "\\n"))),
    });
    outlines.collect()
}

fn title(kind: NodeKind) -> String {
    match kind {
        NodeKind::Decl(form) => format!("{form:?}Decl"),
        NodeKind::Clause(form) => format!("{form:?}"),
        NodeKind::Expr(form) => format!("{form:?}"),
        NodeKind::Pattern(form) => format!("{form:?}Pattern"),
        NodeKind::Type(form) => format!("{form:?}Type"),
        NodeKind::Place(form) => format!("{form:?}Place"),
        NodeKind::Part(part) => format!("{part:?}"),
    }
}
