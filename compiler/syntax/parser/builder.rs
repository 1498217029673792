//! Puts the tree together from the leaves up, so that a rule can name its node after it has read the children.

use crate::base::{FileId, HashMap};
use crate::syntax::lexer::Lexeme;
use crate::syntax::node::{NodeKind, Part};
use crate::syntax::{TokenKind, Tree};
use rowan::{GreenNode, GreenToken, GreenTokenData, NodeOrToken};

/// Where a node may start.
#[derive(Clone, Copy)]
pub struct Mark(usize);

pub struct Builder<'a> {
    text: &'a str,
    /// The blanks and comments that are not in the tree yet.
    trivia: &'a [Lexeme],
    /// The nodes and tokens that have no parent yet.
    pending: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// Equal tokens are stored once. The latest of its kind is mostly the one, which spares a look in the table.
    latest: Vec<Option<GreenToken>>,
    known: HashMap<(TokenKind, &'a str), GreenToken>,
    /// So are nodes of one token, which are about half of all. The key has the address of that token.
    leaves: HashMap<(rowan::SyntaxKind, *const GreenTokenData), GreenNode>,
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str, trivia: &'a [Lexeme]) -> Builder<'a> {
        let latest = vec![None; TokenKind::ALL.len()];
        Builder { text, trivia, pending: Vec::new(), latest, known: HashMap::default(), leaves: HashMap::default() }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.pending.len())
    }

    pub fn trivia_before(&mut self, offset: u32) {
        while let [next, rest @ ..] = self.trivia
            && next.span.start < offset
        {
            self.trivia = rest;
            self.push(*next);
        }
    }

    /// Adds a token of the grammar, and the blanks and comments before it.
    pub fn token(&mut self, token: Lexeme) {
        self.trivia_before(token.span.start);
        self.push(token);
    }

    #[inline]
    fn push(&mut self, Lexeme { kind, span }: Lexeme) {
        let text = &self.text.as_bytes()[span.range()];
        let token = match &self.latest[kind as usize] {
            // Most tokens are too short to be worth a call of `memcmp`.
            Some(latest) if latest.text().len() == text.len() && latest.text().bytes().eq(text.iter().copied()) => {
                latest.clone()
            }
            Some(_) | None => self.look_up(kind, &self.text[span.range()]),
        };
        self.pending.push(NodeOrToken::Token(token));
    }

    #[inline(never)]
    fn look_up(&mut self, kind: TokenKind, text: &'a str) -> GreenToken {
        let new = || GreenToken::new(rowan::SyntaxKind(kind as u16), text);
        let token = self.known.entry((kind, text)).or_insert_with(new);
        self.latest[kind as usize] = Some(token.clone());
        token.clone()
    }

    /// Makes a node of all since the mark, but for the blanks and comments that this starts with.
    pub fn node(&mut self, Mark(mut start): Mark, kind: NodeKind) {
        let is_trivia = |token: &GreenToken| TokenKind::ALL[usize::from(token.kind().0)].is_trivia();
        while self.pending.get(start).and_then(NodeOrToken::as_token).is_some_and(is_trivia) {
            start += 1;
        }
        let kind = kind.to_raw();
        if let [only] = &mut self.pending[start..]
            && let NodeOrToken::Token(token) = only
        {
            let new = || GreenNode::new(kind, [NodeOrToken::Token(token.clone())]);
            *only = NodeOrToken::Node(self.leaves.entry((kind, &raw const **token)).or_insert_with(new).clone());
            return;
        }
        let node = GreenNode::new(kind, self.pending.drain(start..));
        self.pending.push(NodeOrToken::Node(node));
    }

    /// The node that has just been made.
    pub fn last_node(&self) -> Option<GreenNode> {
        self.pending.last()?.as_node().cloned()
    }

    pub fn finish(mut self, file: FileId) -> Tree {
        self.trivia_before(u32::MAX);
        Tree::new(file, GreenNode::new(NodeKind::from(Part::File).to_raw(), self.pending))
    }
}
