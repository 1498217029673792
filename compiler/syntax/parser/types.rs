//! Types and places.

use super::{Expected, PARENS, Parser};
use crate::syntax::TokenKind as T;
use crate::syntax::node::{PlaceForm, TypeForm};

impl Parser<'_> {
    /// Takes `: type`, if that comes next.
    pub fn eat_annotation(&mut self) -> bool {
        let is_there = self.eat(T::Colon);
        if is_there {
            self.ty();
        }
        is_there
    }

    pub fn ty(&mut self) {
        self.nested(|parser| {
            let start = parser.mark();
            parser.applied_type();
            if parser.eat(T::AtSign) {
                parser.place();
                parser.node(start, TypeForm::Placed);
            }
            if parser.eat(T::Arrow) {
                parser.ty();
                parser.node(start, TypeForm::Function);
            }
        });
    }

    fn applied_type(&mut self) {
        let start = self.mark();
        if self.eat_upper_path() {
            while matches!(self.next, T::Upper | T::Lower | T::OpenParen) {
                self.type_atom();
            }
            self.node(start, TypeForm::Named);
        } else {
            self.type_atom();
        }
    }

    fn type_atom(&mut self) {
        let start = self.mark();
        let form = if self.eat_upper_path() {
            TypeForm::Named
        } else if self.eat(T::Lower) {
            TypeForm::Variable
        } else if self.next == T::OpenParen {
            self.list(PARENS, Self::ty);
            TypeForm::Parens
        } else {
            self.expected(Expected::Type);
            TypeForm::Missing
        };
        self.node(start, form);
    }

    fn place(&mut self) {
        let start = self.mark();
        let form = if self.eat(T::Glob) {
            PlaceForm::Glob
        } else if self.eat(T::RegionOf) {
            self.expect(T::OpenParen);
            self.listed_name();
            self.expect(T::CloseParen);
            PlaceForm::RegionOf
        } else {
            self.lower();
            PlaceForm::Named
        };
        self.node(start, form);
    }
}
