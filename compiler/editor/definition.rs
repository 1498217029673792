//! Where a name is declared.

use super::nodes::{Descent, Node};
use super::words::{Word, declared_names, name_of, qualifier};
use super::{Analysis, Typed};
use crate::analysis::VisibleNames;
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
fn members(decl: Decl) -> Vec<Ident> {
    let DeclKind::Type(definition) = decl.kind() else { return Vec::new() };
    if definition.is_record {
        definition.fields().filter_map(|field| field.name).collect()
    } else {
        definition.constructors.iter().map(|constructor| constructor.name).collect()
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
        let name = name_of(&word.token)?;
        let module = self.module_named(word.token).map(|file| Meaning::Module(Span { file, start: 0, end: 0 }));
        if word.is_imported() {
            return module;
        }
        if let Some(meaning) = self.declared_here(word, name).or_else(|| self.resolved(word, name)) {
            return Some(meaning);
        }
        if module.is_some() && word.after == Some(TokenKind::Dot) {
            return module;
        }
        let module = qualifier(&word.before).and_then(|token| self.module_named(token));
        self.visible_names.get_or_init(|| self.index_names()).get(&(module, name)).copied().map(Meaning::Declared)
    }

    fn index_names(&self) -> VisibleNames {
        let mut names = VisibleNames::default();
        let imports = self.modules[self.root].imports.values().copied().map(Some);
        for module in [None].into_iter().chain(imports) {
            for declared in self.visible_declarations(module).into_iter().flat_map(declared_names) {
                names.entry((module, declared.name.name)).or_insert(declared.name.span);
            }
        }
        names
    }

    /// For a word that is itself the name of a declaration, a constructor or a field.
    fn declared_here(&self, word: &Word, name: Symbol) -> Option<Meaning> {
        let decl = self.declaration_at(word.token.span)?;
        find([decl.name].into_iter().chain(members(decl)).filter(|each| each.span == word.token.span), name)
    }

    /// What only the resolved tree can tell: variables, fields, and a constructor from a type of the same name.
    fn resolved(&self, word: &Word, name: Symbol) -> Option<Meaning> {
        let typed = self.typed.as_ref()?;
        let span = word.token.span;
        let descent = typed.descend(span);
        let variable = |local: LocalId| Meaning::Local(typed.hir.locals[local].name.span);
        if let Some(&innermost) = descent.nodes.last() {
            if let Some(local) = typed.local(innermost, span).filter(|&it| typed.hir.locals[it].name.name == name) {
                return Some(variable(local));
            }
            let member = self.member(typed, innermost, name);
            if member.is_some() || innermost.span() == span {
                return member;
            }
        }
        place_variable(typed, &descent, word, name).map(variable)
    }

    /// The constructor or the field with a name, of the type that a node is about.
    fn member(&self, typed: &Typed, node: Node, name: Symbol) -> Option<Meaning> {
        find(members(self.declaration_at(typed.hir.data[typed.data(node)?].span)?), name)
    }
}

/// As in `Array U8 @ r` and `spends [n] at r`, which are no expressions. A parameter's place may be a later parameter.
fn place_variable(typed: &Typed, descent: &Descent, word: &Word, name: Symbol) -> Option<LocalId> {
    if !matches!(word.kind_before(1)?, TokenKind::AtSign | TokenKind::At | TokenKind::OpenParen) {
        return None;
    }
    let parameters = typed.descend(typed.function_at(word.token.span)?.body.span).locals;
    descent.locals.iter().chain(&parameters).copied().rfind(|&each| typed.hir.locals[each].name.name == name)
}
