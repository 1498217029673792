//! The tree, and untyped ways through it. Blanks and comments lie between nodes, never at the start or the end of one.
//!
//! It is stored as `rowan`'s green nodes, which know their lengths and not their positions. `Node` adds the position on
//! the way down, and is a plain reference where `rowan`'s own cursor allocates at each step.

use super::node::{ExprForm, NodeKind, Part, PatternForm, TypeForm};
use super::token::TokenKind;
use crate::base::{FileId, Span};
use rowan::{GreenNode, GreenNodeData, NodeOrToken};
use std::sync::Arc;

/// A parsed file. A clone shares it.
#[derive(Clone)]
pub struct Tree {
    root: Arc<Root>,
    /// Where each child of the root starts.
    starts: Arc<[u32]>,
    file: FileId,
}

struct Root(GreenNode);

/// A node with no more text than this cannot be deep.
const SHALLOW_BYTES: u32 = 64;

impl Drop for Root {
    /// Each node is dropped while its long children are still held here, so that depth takes no stack.
    fn drop(&mut self) {
        let empty = GreenNode::new(self.0.kind(), []);
        let mut pending = vec![std::mem::replace(&mut self.0, empty)];
        while let Some(node) = pending.pop() {
            let children = node.children().filter_map(NodeOrToken::into_node);
            pending.extend(children.filter(|child| u32::from(child.text_len()) > SHALLOW_BYTES).map(ToOwned::to_owned));
        }
    }
}

impl Tree {
    pub(super) fn new(file: FileId, root: GreenNode) -> Tree {
        let start = |child: Element| match child {
            Element::Node(node) => node.start,
            Element::Token(token) => token.span.start,
        };
        let starts = Node::new(&root, file, 0).children().map(start).collect();
        Tree { root: Arc::new(Root(root)), starts, file }
    }

    pub fn root(&self) -> Node<'_> {
        Node::new(&self.root.0, self.file, 0)
    }

    /// The nodes at the top that cover a span, found without a walk through the file. Two can share an empty span.
    pub fn top_nodes_at(&self, span: Span) -> impl Iterator<Item = Node<'_>> {
        let first = self.starts.partition_point(|&start| start < span.start).saturating_sub(1);
        let end = self.starts.partition_point(|&start| start <= span.start);
        let node =
            |at: usize| Some(Node::new(self.root.0.children().nth(at)?.into_node()?, self.file, self.starts[at]));
        (first..end).filter_map(node).filter(move |node| node.span().covers(span))
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    green: &'a GreenNodeData,
    file: FileId,
    start: u32,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Element<'a> {
    Node(Node<'a>),
    Token(Token<'a>),
}

/// `children` without the tokens. Every view goes through it, so it does not even look at them.
struct Nodes<'a> {
    rest: rowan::Children<'a>,
    file: FileId,
    /// Of the first child in `rest`.
    start: u32,
}

impl<'a> Iterator for Nodes<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        loop {
            let start = self.start;
            let child = self.rest.next()?;
            self.start += u32::from(child.text_len());
            if let NodeOrToken::Node(green) = child {
                return Some(Node { green, file: self.file, start });
            }
        }
    }
}

impl<'a> Node<'a> {
    pub(super) fn new(green: &'a GreenNodeData, file: FileId, start: u32) -> Node<'a> {
        Node { green, file, start }
    }

    pub fn kind(self) -> NodeKind {
        NodeKind::from_raw(self.green.kind())
    }

    pub fn is(self, kind: impl Into<NodeKind>) -> bool {
        self.green.kind() == kind.into().to_raw()
    }

    pub fn span(self) -> Span {
        Span { file: self.file, start: self.start, end: self.start + u32::from(self.green.text_len()) }
    }

    /// With blanks and comments.
    pub fn children(self) -> impl Iterator<Item = Element<'a>> {
        let mut end = self.start;
        self.green.children().map(move |child| {
            let start = end;
            end += u32::from(child.text_len());
            match child {
                NodeOrToken::Node(green) => Element::Node(Node { green, start, ..self }),
                NodeOrToken::Token(green) => Element::Token(Token {
                    kind: TokenKind::ALL[usize::from(green.kind().0)],
                    text: green.text(),
                    span: Span { file: self.file, start, end },
                }),
            }
        })
    }

    /// The children that are nodes.
    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> {
        Nodes { rest: self.green.children(), file: self.file, start: self.start }
    }

    /// The children that are tokens.
    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> {
        self.children().filter_map(|child| match child {
            Element::Node(_) => None,
            Element::Token(token) => Some(token),
        })
    }

    pub fn has(self, kind: TokenKind) -> bool {
        self.tokens().any(|token| token.kind == kind)
    }

    pub fn parts(self, part: Part) -> impl Iterator<Item = Node<'a>> {
        self.nodes().filter(move |node| node.is(part))
    }

    pub fn part(self, part: Part) -> Option<Node<'a>> {
        self.parts(part).next()
    }

    /// The one child node, if there is no other.
    pub fn only_node(self) -> Option<Node<'a>> {
        let mut nodes = self.nodes();
        nodes.next().filter(|_| nodes.next().is_none())
    }

    /// Without the parentheses around it, and the `;` after it if it is an only step.
    pub fn unwrapped(mut self) -> Node<'a> {
        while (self.is(ExprForm::Parens)
            || self.is(ExprForm::Block)
            || self.is(PatternForm::Parens)
            || self.is(TypeForm::Parens))
            && let Some(inner) = self.only_node()
        {
            self = inner;
        }
        self
    }

    /// The tokens at any depth, each with the node that it is a child of. Together they are the node's text.
    pub fn leaves(self) -> impl Iterator<Item = (Node<'a>, Token<'a>)> {
        let mut open = vec![(self, self.children())];
        std::iter::from_fn(move || {
            loop {
                let (parent, children) = open.last_mut()?;
                match children.next() {
                    Some(Element::Token(token)) => return Some((*parent, token)),
                    Some(Element::Node(node)) => open.push((node, node.children())),
                    None => drop(open.pop()),
                }
            }
        })
    }

    /// This node and those in it that cover a span, the outermost first.
    pub fn around(self, span: Span) -> impl Iterator<Item = Node<'a>> {
        std::iter::successors(Some(self), move |outer| outer.nodes().find(|inner| inner.span().covers(span)))
    }
}
