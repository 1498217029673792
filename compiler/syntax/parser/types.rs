//! Types and places.

use super::{Parsed, Parser};
use crate::base::Span;
use crate::syntax::ast::{Place, Type, TypeKind};
use crate::syntax::lexer::TokenKind;

impl Parser<'_> {
    pub fn ty(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            let start = parser.span();
            let mut ty = parser.applied_type()?;
            if let Some(place) = parser.optional("@", Self::place)? {
                ty = Type { kind: ty.kind, place: Some(place), span: parser.since(start) };
            }
            Ok(match parser.optional("->", Self::ty)? {
                Some(result) => parser.type_since(start, TypeKind::Function(Box::new([ty, result]))),
                None => ty,
            })
        })
    }

    fn type_since(&self, start: Span, kind: TypeKind) -> Type {
        Type { kind, place: None, span: self.since(start) }
    }

    fn applied_type(&mut self) -> Parsed<Type> {
        if !self.at_upper_path() {
            return self.type_atom();
        }
        let path = self.upper_path()?;
        let mut args = Vec::new();
        while matches!(self.peek(), TokenKind::Upper(_) | TokenKind::Lower(_) | TokenKind::Fixed("(")) {
            args.push(self.type_atom()?);
        }
        Ok(self.type_since(path.span(), TypeKind::Named(path, args)))
    }

    fn type_atom(&mut self) -> Parsed<Type> {
        let start = self.span();
        let kind = match self.peek() {
            _ if self.at_upper_path() => TypeKind::Named(self.upper_path()?, Vec::new()),
            TokenKind::Lower(_) => TypeKind::Variable(self.lower()?),
            TokenKind::Fixed("(") => match <[Type; 1]>::try_from(self.list("(", ")", Self::ty)?) {
                Ok([only]) => return Ok(only),
                Err(parts) => TypeKind::Tuple(parts),
            },
            _ if self.is_cut_off() => TypeKind::Tuple(Vec::new()),
            _ => return self.expected("a type"),
        };
        Ok(self.type_since(start, kind))
    }

    fn place(&mut self) -> Parsed<Place> {
        if self.eat("glob") {
            return Ok(Place::Glob);
        }
        if !self.eat("regionOf") {
            return self.lower().map(Place::Named);
        }
        self.expect("(")?;
        let name = self.lower()?;
        self.expect(")")?;
        Ok(Place::RegionOf(name))
    }
}
