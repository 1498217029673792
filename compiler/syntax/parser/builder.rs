//! Puts the tree together from the leaves up, so that a rule can name its node after it has read the children.

use crate::base::{FileId, HashMap};
use crate::syntax::lexer::Lexeme;
use crate::syntax::node::{NodeKind, Part};
use crate::syntax::{TokenKind, Tree};
use rowan::{GreenNode, GreenToken, NodeOrToken};

/// Where a node may start.
#[derive(Clone, Copy)]
pub struct Mark(usize);

pub struct Builder<'a> {
    text: &'a str,
    /// The tokens that are not in the tree yet, with blanks and comments.
    rest: &'a [Lexeme],
    /// The nodes and tokens that have no parent yet.
    pending: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// Equal tokens are stored once. The latest of its kind is mostly the one, which spares a look in the table.
    latest: Vec<Option<GreenToken>>,
    known: HashMap<(TokenKind, &'a str), GreenToken>,
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str, lexemes: &'a [Lexeme]) -> Builder<'a> {
        let latest = vec![None; TokenKind::ALL.len()];
        Builder { text, rest: lexemes, pending: Vec::new(), latest, known: HashMap::default() }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.pending.len())
    }

    /// Adds the blanks and comments that come next.
    pub fn trivia(&mut self) {
        while self.rest.first().is_some_and(|next| next.kind.is_trivia()) {
            self.push_next();
        }
    }

    /// Adds the next token of the grammar, and what is before it.
    pub fn token(&mut self) {
        self.trivia();
        self.push_next();
    }

    fn push_next(&mut self) {
        let Lexeme { kind, span } = self.rest[0];
        self.rest = &self.rest[1..];
        let text = &self.text[span.range()];
        let latest = &mut self.latest[kind as usize];
        let token = match latest {
            Some(token) if token.text() == text => token,
            Some(_) | None => {
                let new = || GreenToken::new(rowan::SyntaxKind(kind as u16), text);
                latest.insert(self.known.entry((kind, text)).or_insert_with(new).clone())
            }
        };
        self.pending.push(NodeOrToken::Token(token.clone()));
    }

    /// Makes a node of all since the mark, but for the blanks and comments that this starts with.
    pub fn node(&mut self, Mark(mut start): Mark, kind: NodeKind) {
        let is_trivia = |token: &GreenToken| TokenKind::ALL[usize::from(token.kind().0)].is_trivia();
        while self.pending.get(start).and_then(NodeOrToken::as_token).is_some_and(is_trivia) {
            start += 1;
        }
        let node = GreenNode::new(kind.to_raw(), self.pending.drain(start..));
        self.pending.push(NodeOrToken::Node(node));
    }

    /// The node that has just been made.
    pub fn last_node(&self) -> Option<GreenNode> {
        self.pending.last()?.as_node().cloned()
    }

    pub fn finish(mut self, file: FileId) -> Tree {
        self.trivia();
        Tree::new(file, GreenNode::new(NodeKind::from(Part::File).to_raw(), self.pending))
    }
}
