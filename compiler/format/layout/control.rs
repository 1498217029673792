//! Conditionals, matches and loops.

use super::{Layout, Piece, Shape};
use crate::format::doc::{Doc, TOO_WIDE};
use crate::format::words::Class;

impl Layout<'_> {
    /// What follows `then`, `else`, `->` or the `.` of a lambda.
    pub fn body(&mut self, rule: fn(&mut Self) -> Piece) -> Piece {
        let (line, body) = (self.line(), rule(self));
        let shape = body.shape;
        Piece::new(shape, body.hanging([line], shape.is_block() || shape == Shape::Lambda))
    }

    /// `if .. then`, `match .. with` or `while .. do`. After several lines, the second keyword has its own.
    fn heading(&mut self) -> Doc {
        let (keyword, before, subject) = (self.word(), self.line(), self.sequence().spread());
        let (after, closing) = (self.line(), self.word());
        if subject.shape.is_statement() || before.is_broken() {
            return Doc::group([keyword, Doc::indent([before, subject.doc]), after, closing]);
        }
        let ends_in_bracket = subject.shape == Shape::Plain && subject.opening < TOO_WIDE;
        Doc::group([keyword, before.fixed(), subject.doc, if ends_in_bracket { after.fixed() } else { after }, closing])
    }

    /// It is on one line only with two branches at most, and no `if` right after `then`.
    pub fn conditional(&mut self) -> Piece {
        let (mut parts, mut needs_lines) = (Vec::new(), false);
        loop {
            parts.push(self.heading());
            let branch = self.body(|layout| {
                let branch = layout.expression();
                Piece { doc: Doc::row([branch.doc]).broken_if(branch.shape == Shape::If), ..branch }
            });
            parts.push(branch.doc);
            if self.fixed() != "else" {
                break;
            }
            parts.extend([self.line(), self.word()]);
            if self.fixed() != "if" {
                parts.push(self.body(Self::expression).doc);
                break;
            }
            parts.push(self.space());
            needs_lines = true;
        }
        Piece::new(Shape::If, Doc::group(parts).broken_if(needs_lines))
    }

    /// Each case has its own line, unless two simple ones make a function of one line.
    pub fn match_cases(&mut self) -> Piece {
        let starts_body = self.body_start == Some(self.position);
        let (heading, mut cases, mut count, mut is_simple) = (self.heading(), Vec::new(), 0, true);
        while self.fixed() == "case" {
            cases.extend([if count == 0 { self.line() } else { self.separator() }, self.keyword()]);
            cases.push(Doc::indent([self.pattern().doc]));
            if self.fixed() == "if" {
                cases.push(Doc::indent([Doc::continuation([self.line(), self.keyword(), self.operators(0).doc])]));
                is_simple = false;
            }
            let (arrow, body) = (self.spaced_word(), self.body(Self::sequence));
            is_simple &= !body.shape.is_statement();
            cases.extend([arrow, body.doc]);
            count += 1;
        }
        let parts = [heading, Doc::indent(cases), self.line(), self.word()];
        let is_whole_body = starts_body && (self.peek() == Class::End || self.peek().starts_declaration());
        let doc = match is_whole_body && is_simple && count <= 2 {
            // Without a group of its own, it breaks when the function does.
            true => Doc::row(parts),
            false => Doc::group(parts).broken_if(true),
        };
        Piece::new(Shape::Match, doc)
    }

    /// It is on one line only with one simple statement.
    pub fn repetition(&mut self) -> Piece {
        let heading = if self.fixed() == "while" { self.heading() } else { self.range() };
        let (line, body) = (self.line(), self.sequence());
        let body = Doc::indent([line, body.doc]).broken_if(body.shape.is_statement());
        Piece::new(Shape::Loop, Doc::group([heading, body, self.line(), self.word()]))
    }

    /// `for i in a .. b do`
    fn range(&mut self) -> Doc {
        let start = Doc::row([self.keyword(), self.keyword(), self.keyword(), self.operators(0).doc]);
        let end = Doc::continuation([self.line(), self.keyword(), self.operators(0).doc]);
        Doc::group([start, end, self.line(), self.word()])
    }
}
