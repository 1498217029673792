//! Patterns, parameters and types.

use super::{Layout, Piece};
use crate::format::doc::Doc;
use crate::format::words::Class;

impl Layout<'_> {
    pub fn parameter(&mut self) -> Piece {
        Piece::plain(Doc::row([self.pattern().doc, self.annotation()]))
    }

    /// `: type`, or nothing.
    pub fn annotation(&mut self) -> Doc {
        if self.fixed() == ":" { Doc::row([self.keyword(), self.ty().doc]) } else { Doc::row([]) }
    }

    pub fn pattern(&mut self) -> Piece {
        Piece::plain(match self.fixed() {
            _ if self.at_upper_path() => match (self.upper_path(), self.fixed()) {
                (path, "{") => Doc::row([path, self.space(), self.fields(Self::field_pattern).doc]),
                (path, "(") => Doc::row([path, self.items(Self::pattern).doc]),
                (path, _) => path,
            },
            "(" => self.items(Self::parameter).doc,
            "-" => Doc::row([self.word(), self.word()]),
            _ => self.word(),
        })
    }

    fn field_pattern(&mut self) -> Piece {
        let name = self.word();
        Piece::plain(if self.fixed() == "=" { Doc::row([name, self.assigned(Self::pattern)]) } else { name })
    }

    pub fn ty(&mut self) -> Piece {
        let mut parts = vec![self.placed_type()];
        while self.fixed() == "->" {
            parts.push(Doc::continuation([self.line(), self.keyword(), self.placed_type()]));
        }
        Piece::plain(Doc::row(parts))
    }

    fn placed_type(&mut self) -> Doc {
        let takes_arguments = self.at_upper_path();
        let mut parts = vec![self.type_atom()];
        while takes_arguments && matches!(self.peek(), Class::Upper | Class::Lower | Class::Fixed("(")) {
            parts.extend([self.space(), self.type_atom()]);
        }
        if self.fixed() == "@" {
            let is_region_of = self.ahead(1).fixed() == "regionOf";
            parts.extend([self.spaced_word(), self.spaced_word()]);
            if is_region_of {
                parts.push(self.items(Self::pattern).doc);
            }
        }
        Doc::row(parts)
    }

    fn type_atom(&mut self) -> Doc {
        match self.fixed() {
            _ if self.at_upper_path() => self.upper_path(),
            "(" => self.items(Self::ty).doc,
            _ => self.word(),
        }
    }
}
