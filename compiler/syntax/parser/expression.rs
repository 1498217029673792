//! Sequences, bindings, lambdas, conditionals, placement and binary operators.

use super::{BRACES, Expected, Parser};
use crate::base::{Code, Diagnostic};
use crate::syntax::TokenKind as T;
use crate::syntax::node::{ExprForm, Part};

/// A type, a region and an effect.
const MOST_GENERICS: usize = 3;

impl Parser<'_> {
    /// A `let` reaches to the end of its sequence, so the two flatten into one list.
    pub fn sequence(&mut self) {
        let start = self.mark();
        let mut is_block = false;
        loop {
            while self.next == T::Let {
                self.nested(Self::binding);
                is_block = true;
            }
            self.expression();
            let has_semicolon = self.eat(T::Semicolon);
            is_block |= has_semicolon;
            if !(has_semicolon && self.next.starts_expression()) {
                break;
            }
        }
        if is_block {
            self.node(start, ExprForm::Block);
        }
    }

    fn binding(&mut self) {
        let start = self.mark();
        let keyword = self.span();
        self.expect(T::Let);
        let rule = if self.eat(T::Mut) { Self::binder } else { Self::pattern };
        self.annotated(rule);
        self.expect(T::Equal);
        self.sequence();
        self.close(T::In, keyword);
        self.node(start, Part::Let);
    }

    pub fn expression(&mut self) {
        self.nested(|parser| {
            if parser.next == T::Let {
                parser.sequence();
            } else if matches!(parser.next, T::Lambda | T::BigLambda) {
                parser.lambda();
            } else if parser.next == T::If {
                parser.conditional();
            } else {
                parser.assignment();
            }
        });
    }

    fn lambda(&mut self) {
        let start = self.mark();
        if self.next == T::BigLambda {
            self.generics();
        }
        self.expect(T::Lambda);
        // In `\x. Some(x)`, `x` is no module.
        if self.next == T::Lower {
            self.binder();
        } else {
            self.pattern();
        }
        self.expect(T::Dot);
        self.sequence();
        self.node(start, ExprForm::Lambda);
    }

    fn generics(&mut self) {
        let start = self.mark();
        self.advance();
        let mut names = Vec::new();
        if !self.eat(T::EmptySet) {
            self.list(BRACES, |parser| {
                names.push(parser.span());
                parser.listed_name();
            });
        }
        if let Some(&extra) = names.get(MOST_GENERICS) {
            let message = "a function names at most three variables: a type, a region and an effect";
            self.fail(Diagnostic::new(Code::Syntax, extra, message));
        }
        self.eat(T::Dot);
        self.node(start, Part::Generics);
    }

    fn conditional(&mut self) {
        let start = self.mark();
        loop {
            let keyword = self.advance();
            self.sequence();
            self.close(T::Then, keyword);
            self.expression();
            if !self.eat(T::Else) {
                break;
            }
            if self.next != T::If {
                self.expression();
                break;
            }
        }
        self.node(start, ExprForm::If);
    }

    fn assignment(&mut self) {
        let start = self.mark();
        self.placed();
        if self.eat(T::ColonEqual) {
            self.expression();
            self.node(start, ExprForm::Assign);
        } else if self.eat(T::LeftArrow) {
            self.expression();
            self.node(start, ExprForm::Set);
        }
    }

    fn placed(&mut self) {
        let start = self.mark();
        let first = self.span();
        let is_copy = self.eat(T::Copy);
        self.operators();
        if is_copy {
            self.close(T::Into, first);
            self.unary();
            self.node(start, ExprForm::Copy);
        } else if matches!(self.next, T::OpenBracket | T::At) {
            let opening = self.position;
            self.optional_size();
            if !self.eat(T::At) {
                self.fail(self.brackets_without_at(opening));
            }
            self.unary();
            self.node(start, ExprForm::At);
        }
    }

    pub fn optional_size(&mut self) {
        if self.next == T::OpenBracket {
            self.size();
        }
    }

    pub fn size(&mut self) {
        let start = self.mark();
        let opening = self.span();
        if !self.eat(T::OpenBracket) {
            self.expected(Expected::Size);
        }
        self.nested(Self::operators);
        self.close(T::CloseBracket, opening);
        self.node(start, Part::Size);
    }

    /// An expression that binary operators and what is tighter make up.
    pub fn operators(&mut self) {
        self.chains(0);
    }

    /// An expression whose operators are all of level `loosest` or tighter.
    fn chains(&mut self, loosest: usize) {
        let start = self.mark();
        self.unary();
        while let Some(first) = self.next.operator().filter(|first| first.level >= loosest) {
            self.advance();
            self.chains(first.level + 1);
            while let Some(further) = self.next.operator().filter(|further| further.level == first.level) {
                if further.op.is_equality() || further.op.is_ordering() {
                    let error = Diagnostic::new(Code::Syntax, self.span(), "comparisons do not chain");
                    self.fail(error.help(self.foreign_line().unwrap_or("join two comparisons with `&&`")));
                } else {
                    self.advance();
                    self.chains(first.level + 1);
                }
            }
            self.node(start, ExprForm::Chain);
        }
    }
}
