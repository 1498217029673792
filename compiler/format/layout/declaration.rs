//! Files and declarations.

use super::{Layout, Piece};
use crate::format::doc::{Doc, Joint, LINE_WIDTH, TOO_WIDE};
use crate::format::words::Class;

impl Layout<'_> {
    /// A declaration of several lines stands apart from its neighbours.
    pub fn file(&mut self) -> Doc {
        let (mut parts, mut previous_is_long) = (Vec::new(), false);
        while self.peek() != Class::End {
            let item = if self.peek().starts_declaration() { self.declaration() } else { self.sequence().doc };
            let is_long = item.flat > LINE_WIDTH;
            let joint = if is_long || previous_is_long { Joint::Apart } else { Joint::Separator };
            parts.extend([Doc::joint(if parts.is_empty() { Joint::Separator } else { joint }, TOO_WIDE), item]);
            previous_is_long = is_long;
        }
        parts.extend([Doc::joint(Joint::Separator, TOO_WIDE), self.word()]);
        Doc::row(parts)
    }

    fn declaration(&mut self) -> Doc {
        let mut start = Vec::new();
        if matches!(self.fixed(), "pub" | "export" | "extern") {
            start.push(self.keyword());
        }
        let kind = self.fixed();
        start.extend([self.keyword(), self.word()]);
        match kind {
            "fun" => return self.function(start),
            "type" => start.push(self.type_definition()),
            "const" => start.extend([self.annotation(), self.assigned(Self::expression)]),
            _ => {
                while self.fixed() == "." {
                    start.extend([self.word(), self.word()]);
                }
            }
        }
        Doc::row(start)
    }

    fn type_definition(&mut self) -> Doc {
        let mut parts = Vec::new();
        while self.peek() == Class::Lower {
            parts.push(self.spaced_word());
        }
        parts.push(self.spaced_word());
        if self.fixed() == "{" {
            parts.extend([self.space(), self.fields(Self::record_field).doc]);
            return Doc::row(parts);
        }
        let mut constructors = vec![self.line(), Doc::bar(), self.constructor()];
        while self.fixed() == "|" {
            constructors.extend([self.separator(), self.keyword(), self.constructor()]);
        }
        parts.push(Doc::continuation(constructors));
        Doc::row(parts)
    }

    fn record_field(&mut self) -> Piece {
        let name = if self.fixed() == "mut" { Doc::row([self.keyword(), self.word()]) } else { self.word() };
        Piece::plain(Doc::row([name, self.annotation()]))
    }

    fn constructor(&mut self) -> Doc {
        let name = self.word();
        if self.fixed() == "(" { Doc::row([name, Doc::indent([self.items(Self::ty).doc])]) } else { name }
    }

    /// Where room is short, the body moves to the next line, then the clauses do, and then the parameters.
    fn function(&mut self, mut signature: Vec<Doc>) -> Doc {
        signature.extend([self.parameters(), self.annotation()]);
        let mut header = vec![Doc::group(signature)];
        if self.at_clause() {
            let (line, mut clauses) = (self.line(), vec![self.clause()]);
            while self.at_clause() {
                clauses.extend([self.line(), self.clause()]);
            }
            header.push(Doc::indent([line, Doc::group(clauses)]));
        }
        if self.fixed() != "=" {
            return Doc::group(header);
        }
        header.push(self.spaced_word());
        self.body_start = Some(self.position);
        let (header, line, body) = (Doc::group(header), self.line(), self.sequence().spread());
        if body.shape.is_block() {
            return Doc::row([header, body.hanging([line], true)]);
        }
        Doc::group([header, Doc::indent([line, body.doc])])
    }

    fn at_clause(&self) -> bool {
        matches!(self.fixed(), "where" | "ensures" | "spends")
    }

    fn clause(&mut self) -> Doc {
        match self.fixed() {
            "spends" => Doc::row([self.keyword(), self.size(), self.spaced_word(), self.spaced_word()]),
            _ => Doc::row([self.keyword(), self.operators(0).doc]),
        }
    }
}
