//! Files and declarations, and going on after an error.

use super::{BRACES, Expected, PARENS, Parser};
use crate::base::{Code, Diagnostic, Span, c_names};
use crate::syntax::ast::Pattern;
use crate::syntax::node::{ClauseForm, DeclForm, Part};
use crate::syntax::{Node, TokenKind as T};

impl Parser<'_> {
    pub fn file(&mut self) {
        while self.next != T::EndOfFile {
            self.builder.trivia_before(self.span().start);
            let start = self.mark();
            self.declaration_start = self.position;
            // Only a file's first token can be no start of a declaration.
            let form = if self.next.starts_declaration() { self.declaration() } else { self.script() };
            if self.is_cut_off {
                self.skip_to_declaration();
            }
            self.node(start, form);
        }
    }

    fn skip_to_declaration(&mut self) {
        let start = self.mark();
        self.is_cut_off = false;
        self.next = self.kind(0);
        while !self.at_declaration_end() || self.at_foreign_lambda() {
            self.advance();
        }
        self.node(start, Part::Error);
    }

    pub fn at_declaration_end(&self) -> bool {
        self.next == T::EndOfFile || self.next.starts_declaration()
    }

    /// OCaml's `fun x -> ...` starts no declaration.
    fn at_foreign_lambda(&self) -> bool {
        self.next == T::Fun && !self.is_at_margin() && self.kind(2) != T::OpenParen
    }

    fn script(&mut self) -> DeclForm {
        self.sequence();
        if self.next != T::EndOfFile {
            self.expected(Expected::StepOrEnd);
        }
        if self.position == self.declaration_start { DeclForm::Unknown } else { DeclForm::Script }
    }

    fn declaration(&mut self) -> DeclForm {
        let is_exported = self.eat(T::Export);
        let is_public = is_exported || self.eat(T::Pub);
        let form = if self.eat(T::Fun) {
            self.function(is_exported)
        } else if is_exported {
            self.expected(Expected::Token(T::Fun));
            DeclForm::Unknown
        } else if !is_public && self.eat(T::Extern) {
            self.extern_function()
        } else if !is_public && self.eat(T::Import) {
            self.import()
        } else if self.eat(T::Type) {
            self.type_declaration()
        } else if self.eat(T::Const) {
            self.constant()
        } else {
            self.expected(Expected::DeclarationKeyword);
            DeclForm::Unknown
        };
        if !self.at_declaration_end() {
            self.refuse_rest(form);
        }
        form
    }

    /// For what follows a whole declaration and starts no other.
    fn refuse_rest(&mut self, form: DeclForm) {
        let is_top_level_let = self.next == T::Let && self.is_at_margin();
        if matches!(form, DeclForm::Fun | DeclForm::Extern) && !is_top_level_let {
            self.expected(Expected::StepOrDeclaration);
        } else {
            let help = "in a file with declarations, the program's code goes in `fun main() = ...`";
            self.fail(self.advise(self.unexpected(Expected::Declaration).help(help), Expected::Declaration));
        }
    }

    fn import(&mut self) -> DeclForm {
        self.lower();
        while self.eat(T::Dot) {
            self.lower();
        }
        DeclForm::Import
    }

    fn type_declaration(&mut self) -> DeclForm {
        self.upper();
        while self.eat(T::Lower) {}
        self.expect(T::Equal);
        if self.next == T::OpenBrace {
            self.nonempty_list(BRACES, Self::record_field);
            return DeclForm::Record;
        }
        self.eat(T::Bar);
        self.constructor();
        while self.eat(T::Bar) {
            self.constructor();
        }
        DeclForm::Variant
    }

    fn record_field(&mut self) {
        let start = self.mark();
        self.eat(T::Mut);
        self.lower();
        self.expect(T::Colon);
        self.ty();
        self.node(start, Part::Field);
    }

    fn constructor(&mut self) {
        let start = self.mark();
        self.upper();
        if self.next == T::OpenParen {
            self.nonempty_list(PARENS, Self::ty);
        }
        self.node(start, Part::Constructor);
    }

    fn constant(&mut self) -> DeclForm {
        if !self.eat(T::Upper) {
            self.lower();
        }
        self.eat_annotation();
        self.expect(T::Equal);
        self.expression();
        DeclForm::Const
    }

    fn c_name(&mut self, objection: fn(&str) -> Option<&'static str>) {
        let name = self.written(0);
        let span = self.span();
        self.lower();
        if let Some(why) = objection(name) {
            self.fail(Diagnostic::new(Code::Name, span, format!("`{name}` cannot name a C function")).here(why));
        }
    }

    fn extern_function(&mut self) -> DeclForm {
        self.expect(T::Fun);
        self.c_name(c_names::objection);
        let opening = self.span();
        self.parenthesised_pattern();
        let untyped = self.untyped_parameter(opening);
        self.eat_annotation();
        if let Some(span) = untyped {
            let error = Diagnostic::new(Code::Syntax, span, "a parameter of an `extern fun` needs a name and a type");
            self.fail(error.help("write it as in `count: Int`"));
        }
        DeclForm::Extern
    }

    /// The first that is not `name: Type`, of the parameters that have just been read.
    fn untyped_parameter(&self, opening: Span) -> Option<Span> {
        let green = self.builder.last_node()?;
        let params = Pattern::cast(Node::new(&green, opening.file, opening.start))?.spread();
        params.into_iter().find(|param| param.as_typed_name().is_none()).map(Pattern::span)
    }

    fn function(&mut self, is_exported: bool) -> DeclForm {
        if is_exported {
            self.c_name(c_names::objection_in_header);
        } else {
            self.lower();
        }
        self.parenthesised_pattern();
        self.eat_annotation();
        while self.eat_clause() {}
        self.expect(T::Equal);
        self.sequence();
        DeclForm::Fun
    }

    fn eat_clause(&mut self) -> bool {
        let start = self.mark();
        let form = if self.eat(T::Where) {
            self.operators();
            ClauseForm::Where
        } else if self.eat(T::Ensures) {
            self.operators();
            ClauseForm::Ensures
        } else if self.eat(T::Spends) {
            self.size();
            self.expect(T::At);
            self.lower();
            ClauseForm::Spends
        } else {
            return false;
        };
        self.node(start, form);
        true
    }
}
