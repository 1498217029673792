//! Typed views of the tree. A view is a reference to a node, and its `kind` reads one level below it.
//!
//! Views see through the parentheses around one expression, pattern or type, so a span leaves those out.

mod declaration;
mod expression;
mod pattern;
mod types;

use super::literal;
use super::token::TokenKind;
use super::tree::{Node, Token};
use crate::base::operator::Literal;
use crate::base::{Span, Symbol};
pub use declaration::{Clause, Constructor, Decl, DeclKind, Field, TypeDefinition};
pub use expression::{Arm, Expr, ExprKind, Lambda, Statement};
pub use pattern::{Pattern, PatternKind};
pub use types::{Place, Type, TypeKind};

#[derive(Clone, Copy, Debug)]
pub struct Ident {
    pub name: Symbol,
    pub span: Span,
}

impl Ident {
    fn of(token: Token) -> Ident {
        Ident { name: Symbol::new(token.text), span: token.span }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub module: Option<Ident>,
    pub name: Ident,
}

impl Path {
    pub fn span(&self) -> Span {
        self.module.unwrap_or(self.name).span.to(self.name.span)
    }
}

impl Node<'_> {
    /// The children that are names.
    fn names(self) -> impl Iterator<Item = Ident> {
        self.tokens().filter(|token| token.kind.is_name()).map(Ident::of)
    }

    /// The first of them. One that an error has cut off is empty.
    fn name(self) -> Ident {
        self.names().next().unwrap_or_else(|| self.no_name())
    }

    fn no_name(self) -> Ident {
        Ident { name: Symbol::new(""), span: Span { start: self.span().end, ..self.span() } }
    }

    fn path(self) -> Path {
        let mut names = self.names();
        let first = names.next().unwrap_or_else(|| self.no_name());
        match names.next() {
            Some(name) => Path { module: Some(first), name },
            None => Path { module: None, name: first },
        }
    }

    /// The value of `-? literal`.
    fn literal(self) -> Literal {
        let token = self.tokens().last().expect("a literal has a token");
        let value = literal::value(token.kind, token.text).ok().expect("the lexer has checked it");
        match value {
            Literal::Int(value) if self.has(TokenKind::Minus) => Literal::Int(-value),
            Literal::Float(value) if self.has(TokenKind::Minus) => Literal::Float(-value),
            Literal::Int(_) | Literal::Float(_) | Literal::Unit | Literal::Bool(_) | Literal::String(_) => value,
        }
    }
}

/// For a child that the grammar demands. After an error the parser goes on, and makes it `Missing`.
fn required<T>(child: Option<T>) -> T {
    child.expect("the parser makes every node that a rule needs")
}
