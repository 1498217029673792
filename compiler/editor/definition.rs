//! Where a name is declared.

use super::Analysis;
use super::words::{Word, declared_names, name_of};
use crate::base::{Span, Symbol};
use crate::names::hir::LocalId;
use crate::syntax::TokenKind;
use crate::syntax::ast::{Decl, DeclKind, Ident};

pub enum Meaning {
    Local(Span),
    /// A name in a top-level declaration.
    Declared(Span),
    /// The start of its file.
    Module(Span),
}

/// The constructors of a variant, or the fields of a record.
fn members(decl: &Decl) -> Vec<Ident> {
    match &decl.kind {
        DeclKind::Type { constructors, is_record: false, .. } => constructors.iter().map(|each| each.name).collect(),
        DeclKind::Type { constructors, .. } => constructors[0].fields.iter().filter_map(|field| field.name).collect(),
        _ => Vec::new(),
    }
}

fn find(names: impl IntoIterator<Item = Ident>, name: Symbol) -> Option<Meaning> {
    names.into_iter().find(|each| each.name == name).map(|found| Meaning::Declared(found.span))
}

impl Analysis {
    pub fn definition(&self, offset: u32) -> Option<Span> {
        let (Meaning::Local(span) | Meaning::Declared(span) | Meaning::Module(span)) =
            self.meaning(&self.word_at(offset)?)?;
        Some(span)
    }

    pub(super) fn meaning(&self, word: &Word) -> Option<Meaning> {
        let (name, span) = (name_of(&word.token)?, word.token.span);
        let module = || Some(Meaning::Module(Span { file: self.module_named(&word.token)?, start: 0, end: 0 }));
        if word.is_imported() {
            return module();
        }
        let own = self.declaration_at(span).into_iter().flat_map(|decl| [decl.name].into_iter().chain(members(decl)));
        let qualifier = word.qualifier().and_then(|token| self.module_named(token));
        let is_qualifier = self.sources.files[self.root].text[span.end as usize..].trim_start().starts_with('.');
        find(own.filter(|each| each.span == span), name)
            .or_else(|| self.resolved(word, name))
            .or_else(|| module().filter(|_| is_qualifier))
            .or_else(|| find(self.visible_declarations(qualifier).into_iter().flat_map(declared_names), name))
    }

    /// What only the resolved tree can tell: variables, fields, and a constructor from a type of the same name.
    fn resolved(&self, word: &Word, name: Symbol) -> Option<Meaning> {
        let (typed, span) = (self.typed.as_ref()?, word.token.span);
        let descent = typed.descend(span);
        let local = |local: LocalId| Meaning::Local(typed.hir.locals[local].name.span);
        let member = |node| find(members(self.declaration_at(typed.hir.data[typed.data(node)?].span)?), name);
        // As in `Array U8 @ r` and `spends [n] at r`, which are no expressions.
        let is_place = word.before.last().is_some_and(|last| matches!(last.kind, TokenKind::Fixed("@" | "at" | "(")));
        let in_scope = || {
            let around = typed.descend(typed.function_at(span)?.body.span).locals;
            descent.locals.iter().chain(&around).copied().rfind(|&each| typed.hir.locals[each].name.name == name)
        };
        let innermost = descent.nodes.last().copied();
        (innermost
            .and_then(|node| typed.local(node, span))
            .filter(|&it| typed.hir.locals[it].name.name == name)
            .map(local))
        .or_else(|| member(innermost?))
        .or_else(|| in_scope().filter(|_| is_place && innermost.is_none_or(|node| node.span() != span)).map(local))
    }
}
