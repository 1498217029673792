//! Prefix operators, applications, postfix operators and atoms.

use super::{ARRAY, BRACES, Expected, PARENS, Parser};
use crate::base::Span;
use crate::syntax::TokenKind as T;
use crate::syntax::node::{ExprForm, Part};

impl Parser<'_> {
    pub fn unary(&mut self) {
        let start = self.mark();
        if self.eat_negative_literal() {
            self.node(start, ExprForm::Literal);
        } else if let Some(form) = self.prefix() {
            self.nested(Self::unary);
            self.node(start, form);
        } else {
            self.application();
        }
    }

    /// Takes all that stands before the operand of a prefix operator, if one comes next.
    fn prefix(&mut self) -> Option<ExprForm> {
        #[expect(clippy::wildcard_enum_match_arm, reason = "any other token is no prefix")]
        let form = match self.next {
            T::Minus => ExprForm::Negate,
            T::Tilde => ExprForm::BitNot,
            T::Not => ExprForm::Not,
            T::Ref => ExprForm::Ref,
            T::Freergn => ExprForm::Free,
            T::Split => ExprForm::Split,
            T::Fits => ExprForm::Fits,
            _ => return None,
        };
        self.advance();
        if form == ExprForm::Split {
            self.optional_size();
        } else if form == ExprForm::Fits {
            self.size();
            self.expect(T::At);
        }
        Some(form)
    }

    fn application(&mut self) {
        let start = self.mark();
        let depth = self.depth;
        self.bang();
        while self.next.starts_operand() {
            self.deepen();
            self.bang();
            self.node(start, ExprForm::Apply);
        }
        self.depth = depth;
    }

    fn bang(&mut self) {
        let start = self.mark();
        if self.eat(T::Bang) {
            self.nested(Self::bang);
            self.node(start, ExprForm::Deref);
        } else {
            self.postfix();
        }
    }

    fn postfix(&mut self) {
        let start = self.mark();
        let depth = self.depth;
        self.atom();
        while let Some(form) = self.suffix() {
            self.node(start, form);
            self.deepen();
        }
        self.depth = depth;
    }

    fn suffix(&mut self) -> Option<ExprForm> {
        if self.next == T::OpenParen && self.touches_previous() {
            self.atom();
            Some(ExprForm::Call)
        } else if self.eat(T::Dot) {
            Some(self.selection())
        } else if self.eat(T::AtSign) {
            self.instantiation();
            Some(ExprForm::Instantiate)
        } else {
            None
        }
    }

    fn selection(&mut self) -> ExprForm {
        let opening = self.span();
        if self.eat(T::OpenBracket) {
            self.sequence();
            self.close(T::CloseBracket, opening);
            return ExprForm::Index;
        }
        if self.next.is_literal() {
            self.fail(self.unexpected(Expected::FieldName).help("take a tuple apart with `let (a, b) = ...`"));
        }
        self.lower();
        ExprForm::Field
    }

    fn instantiation(&mut self) {
        if self.eat(T::EmptySet) {
            return;
        }
        let opening = self.span();
        self.expect(T::OpenParen);
        if self.next != T::CloseParen {
            self.ty();
            if self.eat(T::Comma) {
                let start = self.mark();
                let form = self.region_of();
                self.node(start, form);
            }
        }
        self.close(T::CloseParen, opening);
    }

    fn atom(&mut self) {
        let start = self.mark();
        let form = if self.eat_upper_path() { self.after_upper_path() } else { self.other_atom() };
        self.node(start, form);
    }

    fn after_upper_path(&mut self) -> ExprForm {
        if self.next != T::OpenBrace {
            return ExprForm::Name;
        }
        self.nonempty_list(BRACES, Self::field_value);
        ExprForm::Record
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "any other token is an error")]
    fn other_atom(&mut self) -> ExprForm {
        match self.next {
            T::Lower => self.single(ExprForm::Name),
            kind if kind.is_literal() => self.single(ExprForm::Literal),
            T::Glob => self.single(ExprForm::Glob),
            T::Omega => self.single(ExprForm::Omega),
            T::OpenParen => {
                self.list(PARENS, Self::sequence);
                ExprForm::Parens
            }
            T::OpenArray => {
                self.nonempty_list(ARRAY, Self::expression);
                ExprForm::Array
            }
            T::Newrgn => {
                self.advance();
                self.optional_size();
                ExprForm::NewRegion
            }
            T::RegionOf => self.region_of(),
            T::Fix => self.fix(),
            T::Match => {
                self.nested(Self::match_arms);
                ExprForm::Match
            }
            T::While => {
                self.nested(Self::while_loop);
                ExprForm::While
            }
            T::For => {
                self.nested(Self::for_loop);
                ExprForm::For
            }
            T::If | T::Let | T::Lambda | T::Copy => {
                let help = format!("as an operand, `{} ...` needs parentheses around it", self.next.spelling());
                self.fail(self.unexpected(Expected::Operand).help(help));
                ExprForm::Missing
            }
            _ => {
                self.expected(Expected::Expression);
                ExprForm::Missing
            }
        }
    }

    /// An atom of one token.
    fn single(&mut self, form: ExprForm) -> ExprForm {
        self.advance();
        form
    }

    fn field_value(&mut self) {
        let start = self.mark();
        self.lower();
        self.expect(T::Equal);
        self.expression();
        self.node(start, Part::FieldValue);
    }

    fn region_of(&mut self) -> ExprForm {
        self.expect(T::RegionOf);
        let opening = self.span();
        self.expect(T::OpenParen);
        self.sequence();
        self.close(T::CloseParen, opening);
        ExprForm::RegionOf
    }

    fn fix(&mut self) -> ExprForm {
        self.advance();
        let opening = self.span();
        self.expect(T::OpenParen);
        self.listed_name();
        self.expect(T::Comma);
        self.expression();
        self.close(T::CloseParen, opening);
        ExprForm::Fix
    }

    fn match_arms(&mut self) {
        let keyword = self.span();
        self.expect(T::Match);
        self.sequence();
        self.close(T::With, keyword);
        self.arm();
        while self.next == T::Case {
            self.arm();
        }
        self.close(T::End, keyword);
    }

    fn arm(&mut self) {
        let start = self.mark();
        self.expect(T::Case);
        self.pattern();
        if self.eat(T::If) {
            self.operators();
        }
        self.expect(T::Arrow);
        self.sequence();
        self.node(start, Part::Arm);
    }

    fn while_loop(&mut self) {
        let keyword = self.span();
        self.expect(T::While);
        self.sequence();
        self.loop_body(keyword);
    }

    fn for_loop(&mut self) {
        let keyword = self.span();
        self.expect(T::For);
        self.binder();
        self.expect(T::In);
        self.operators();
        self.expect(T::DotDot);
        self.operators();
        self.loop_body(keyword);
    }

    fn loop_body(&mut self, keyword: Span) {
        self.close(T::Do, keyword);
        self.sequence();
        self.close(T::Done, keyword);
    }
}
