//! Sequences, bindings, lambdas, placement and binary operators.

use super::{Layout, Piece, Shape};
use crate::base::operator::BinaryOp;
use crate::format::doc::{Doc, TOO_WIDE, flat_width, sum};
use crate::format::words::Class;

/// More statements than this never share a line.
const MOST_STEPS_IN_LINE: usize = 3;

impl Layout<'_> {
    pub fn sequence(&mut self) -> Piece {
        let (mut parts, mut count, mut needs_lines) = (Vec::new(), 1, false);
        let last = loop {
            if self.fixed() == "let" {
                parts.push(self.binding());
                needs_lines = true;
            } else {
                let step = self.expression();
                if self.fixed() != ";" {
                    break step;
                }
                let semicolon = self.word();
                if !self.peek().starts_expression() {
                    break Piece { shape: step.shape, ..step.before(semicolon) };
                }
                // On one line, what follows would seem to belong to it.
                needs_lines |= step.shape.is_statement() || step.shape == Shape::Lambda;
                parts.extend([step.doc, semicolon]);
            }
            parts.push(self.separator());
            count += 1;
        };
        if parts.is_empty() {
            return last;
        }
        parts.push(last.doc);
        Piece::new(Shape::Steps, Doc::row(parts).broken_if(needs_lines || count > MOST_STEPS_IN_LINE))
    }

    fn binding(&mut self) -> Doc {
        let mut parts = vec![self.keyword()];
        if self.fixed() == "mut" {
            parts.push(self.keyword());
        }
        parts.extend([self.parameter().doc, self.spaced_word()]);
        let (line, value) = (self.line(), self.sequence().spread());
        let before_in = if value.shape == Shape::Steps { self.line().broken_if(true) } else { self.space() };
        parts.extend([value.hanging([line], true), before_in, self.word()]);
        Doc::row(parts)
    }

    pub fn expression(&mut self) -> Piece {
        match self.fixed() {
            "let" => self.sequence(),
            "\\" | "/\\" => self.lambda(),
            "if" => self.conditional(),
            _ => match (self.placed(), self.fixed()) {
                (target, ":=" | "<-") => Piece::plain(Doc::row([target.doc, self.assigned(Self::expression)])),
                (value, _) => value,
            },
        }
    }

    fn lambda(&mut self) -> Piece {
        let mut parts = Vec::new();
        if self.fixed() == "/\\" {
            parts.push(self.word());
            parts.push(if self.fixed() == "∅" { self.word() } else { self.items(Self::pattern).doc });
            if self.fixed() == "." {
                parts.push(self.word());
            }
            parts.push(self.space());
        }
        parts.push(self.word());
        // In `\x. Some(x)`, `x` is no module.
        parts.extend([if self.peek() == Class::Lower { self.word() } else { self.pattern().doc }, self.word()]);
        let opening = flat_width(&parts);
        parts.push(self.body(Self::sequence).doc);
        Piece { doc: Doc::row(parts), shape: Shape::Lambda, opening }
    }

    fn placed(&mut self) -> Piece {
        let value = match self.fixed() {
            "copy" => {
                let keyword = self.keyword();
                self.operators(0).after([keyword])
            }
            _ => self.operators(0),
        };
        if !matches!(self.fixed(), "[" | "at" | "into") {
            return value;
        }
        let mut place = vec![self.line()];
        if self.fixed() == "[" {
            place.extend([self.size(), self.space()]);
        }
        place.extend([self.keyword(), self.unary().doc]);
        value.before(Doc::continuation(place))
    }

    pub fn size(&mut self) -> Doc {
        self.enclosed(|layout| layout.operators(0)).doc
    }

    fn operator(&self) -> Option<(usize, BinaryOp)> {
        let text = self.fixed();
        let find = |level: usize| BinaryOp::LEVELS[level].iter().find(|entry| entry.1 == text).map(|e| (level, e.0));
        (0..BinaryOp::LEVELS.len()).find_map(find)
    }

    /// An expression whose operators are all of level `loosest` or tighter.
    pub fn operators(&mut self, loosest: usize) -> Piece {
        let mut left = self.unary();
        while let Some((level, op)) = self.operator().filter(|&(level, _)| level >= loosest) {
            left = self.chain(left, level, op.short_circuits());
        }
        left
    }

    /// Lines end before operators. Conditions get a line each, and other operands fill lines.
    fn chain(&mut self, first: Piece, level: usize, is_logical: bool) -> Piece {
        let (mut rest, mut lead_width, mut last_hug) = (Vec::new(), first.doc.flat, None);
        while self.operator().is_some_and(|(next, _)| next == level) {
            let (lead, operand) = ([self.line(), self.keyword()], self.operators(level + 1));
            let may_hug = operand.shape.is_block() || operand.shape == Shape::Operators;
            lead_width = sum([lead_width, flat_width(&lead)]);
            last_hug = may_hug.then(|| operand.hug(lead_width));
            lead_width = sum([lead_width, operand.doc.flat]);
            rest.push(if is_logical { operand.after(lead).doc } else { operand.hanging(lead, may_hug) });
        }
        let doc = match is_logical {
            true => Doc::hugging([first.doc, Doc::indent(rest)], last_hug),
            false => Doc::row([first.doc, Doc::row(rest)]),
        };
        Piece { doc, shape: Shape::Operators, opening: last_hug.map_or(TOO_WIDE, |hug| hug.opening) }
    }
}
