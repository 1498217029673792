//! Prefix operators, applications, postfix operators and atoms.

use super::{Layout, Piece};
use crate::format::doc::Doc;
use crate::format::words::Class;

impl Layout<'_> {
    pub fn unary(&mut self) -> Piece {
        if !self.peek().is_prefix() {
            return self.application();
        }
        let prefix = self.fixed();
        let mut lead = vec![self.word()];
        if prefix == "-" && self.peek() == Class::Number {
            return Piece::plain(self.word()).after(lead);
        }
        if self.fixed() == "[" {
            lead.extend([self.space(), self.size()]);
        }
        if prefix == "fits" {
            lead.push(self.spaced_word());
        }
        if !matches!(prefix, "-" | "~") || (prefix, self.fixed()) == ("-", "-") {
            lead.push(self.space());
        }
        self.unary().after(lead)
    }

    fn application(&mut self) -> Piece {
        let function = if self.fixed() == "!" { self.bang() } else { self.postfix(true) };
        let mut arguments = Vec::new();
        while self.peek().starts_operand() {
            let (line, argument) = (self.line(), self.bang());
            arguments.push(argument.hanging([line], true));
        }
        if arguments.is_empty() { function } else { Piece::plain(Doc::row([function.doc, Doc::row(arguments)])) }
    }

    fn bang(&mut self) -> Piece {
        if self.fixed() != "!" {
            return self.postfix(false);
        }
        let bang = self.word();
        self.bang().after([bang])
    }

    /// Whether a `(` comes next that can touch what is before it. At the head of an application `f (x)` is `f(x)`,
    /// but `g f (x)`, `f (x).y` and `f (x)(y)` would each become another program.
    fn at_call(&self, is_head: bool) -> bool {
        let open = self.at(self.position);
        let after = self.at(open.partner + 1);
        let has_suffix = matches!((after.class.fixed(), after.touches), ("." | "@", _) | ("(", true));
        self.fixed() == "(" && (open.touches || (is_head && open.gap.comments.is_empty() && !has_suffix))
    }

    fn postfix(&mut self, is_head: bool) -> Piece {
        let (mut parts, mut last) = (Vec::new(), self.atom());
        loop {
            let suffix = match self.fixed() {
                _ if self.at_call(is_head) => self.arguments(),
                "." if self.ahead(1).fixed() == "[" => {
                    Piece::plain(Doc::row([self.word(), self.enclosed(Self::sequence).doc]))
                }
                "." => Piece::plain(Doc::row([self.word(), self.word()])),
                "@" => Piece::plain(Doc::row([self.spaced_word(), self.space(), self.instantiation()])),
                _ => return if parts.is_empty() { last } else { last.after(parts) },
            };
            parts.push(std::mem::replace(&mut last, suffix).doc);
        }
    }

    fn instantiation(&mut self) -> Doc {
        if self.fixed() == "∅" {
            return self.word();
        }
        self.items(|layout| if layout.fixed() == "regionOf" { layout.atom() } else { layout.ty() }).doc
    }

    fn atom(&mut self) -> Piece {
        match self.fixed() {
            _ if self.at_upper_path() => {
                let path = self.upper_path();
                if self.fixed() != "{" {
                    return Piece::plain(path);
                }
                let lead = [path, self.space()];
                self.fields(Self::field_value).after(lead)
            }
            "(" => self.enclosed(Self::sequence),
            "#[" => self.items(Self::expression),
            "regionOf" | "fix" => {
                let keyword = self.word();
                self.items(Self::sequence).after([keyword])
            }
            "match" => self.match_cases(),
            "while" | "for" => self.repetition(),
            "newrgn" if self.ahead(1).fixed() == "[" => Piece::plain(Doc::row([self.keyword(), self.size()])),
            _ => Piece::plain(self.word()),
        }
    }

    fn field_value(&mut self) -> Piece {
        Piece::plain(Doc::row([self.word(), self.assigned(Self::expression)]))
    }
}
