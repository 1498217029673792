//! Patterns and parameters.

use super::{BRACES, Expected, PARENS, Parser};
use crate::syntax::TokenKind as T;
use crate::syntax::node::{Part, PatternForm};

impl Parser<'_> {
    /// A pattern by the rule, and perhaps its type.
    pub fn annotated(&mut self, rule: fn(&mut Self)) {
        let start = self.mark();
        rule(self);
        if self.eat_annotation() {
            self.node(start, PatternForm::Annotated);
        }
    }

    pub fn parenthesised_pattern(&mut self) {
        let start = self.mark();
        self.list(PARENS, |parser| parser.annotated(Self::pattern));
        self.node(start, PatternForm::Parens);
    }

    /// A name or `_`.
    pub fn binder(&mut self) {
        let start = self.mark();
        if self.eat(T::Underscore) {
            self.node(start, PatternForm::Wildcard);
        } else {
            self.lower();
            self.node(start, if self.is_cut_off { PatternForm::Missing } else { PatternForm::Bind });
        }
    }

    pub fn pattern(&mut self) {
        self.nested(|parser| {
            let start = parser.mark();
            if parser.eat_upper_path() {
                let form = parser.constructor_fields();
                parser.node(start, form);
            } else if matches!(parser.next, T::Lower | T::Underscore) {
                parser.binder();
            } else if parser.next == T::OpenParen {
                parser.parenthesised_pattern();
            } else if parser.next.is_literal() {
                parser.advance();
                parser.node(start, PatternForm::Literal);
            } else if parser.eat_negative_literal() {
                parser.node(start, PatternForm::Literal);
            } else {
                parser.expected(Expected::Pattern);
                parser.node(start, PatternForm::Missing);
            }
        });
    }

    fn constructor_fields(&mut self) -> PatternForm {
        if self.next == T::OpenBrace {
            self.nonempty_list(BRACES, Self::field_pattern);
            return PatternForm::Record;
        }
        if self.next == T::OpenParen {
            self.nonempty_list(PARENS, Self::pattern);
        }
        PatternForm::Constructor
    }

    fn field_pattern(&mut self) {
        let start = self.mark();
        self.lower();
        if self.eat(T::Equal) {
            self.pattern();
        }
        self.node(start, Part::FieldPattern);
    }
}
