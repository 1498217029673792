//! The names that can stand at the cursor.

use super::nodes::Descent;
use super::words::{DeclaredName, Role, Word, declared_names, name_of, qualifier};
use super::{Analysis, Typed};
use crate::base::{FileId, HashMap, HashSet, Span};
use crate::names::builtins::{FUNCTIONS, TYPES};
use crate::names::hir::{ExprKind, ItemId, LocalId};
use crate::syntax::ast::{Decl, DeclKind};
use crate::syntax::{Token, TokenKind as T};

/// The text is analysed with this put in at the cursor, so that there is a name in the tree even before its first letter.
pub const PLACEHOLDER: &str = "zqz";

#[derive(Clone, Copy)]
pub enum CompletionKind {
    Variable,
    Field,
    Function,
    Constant,
    Constructor,
    Type,
    Module,
    Keyword,
}

pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub ty: Option<String>,
    pub comment: String,
}

fn plain(label: &str, kind: CompletionKind) -> Completion {
    Completion { label: label.to_owned(), kind, ty: None, comment: String::new() }
}

fn sorted<'a>(names: impl Iterator<Item = &'a str>, kind: CompletionKind) -> Vec<Completion> {
    let mut names: Vec<&str> = names.collect();
    names.sort_unstable();
    names.into_iter().map(|name| plain(name, kind)).collect()
}

/// But for `_` and those that are only reserved.
fn keywords() -> Vec<Completion> {
    let in_use = T::KEYWORDS
        .iter()
        .filter(|kind| !matches!(kind, T::Underscore | T::Break | T::Continue | T::Return | T::Static));
    sorted(in_use.map(|kind| kind.spelling()).chain(["true", "false"]), CompletionKind::Keyword)
}

fn can_follow(previous: Option<T>, kind: CompletionKind) -> bool {
    use CompletionKind::{Constructor, Module, Type};
    if previous == Some(T::Colon) {
        matches!(kind, Module | Type)
    } else if previous == Some(T::Case) {
        matches!(kind, Module | Type | Constructor)
    } else {
        true
    }
}

/// The position of the last bracket that is still open.
fn open_bracket(tokens: &[Token]) -> Option<usize> {
    let mut closed = 0;
    for (position, token) in tokens.iter().enumerate().rev() {
        if matches!(token.kind, T::CloseParen | T::CloseBracket | T::CloseBrace) {
            closed += 1;
        } else if matches!(token.kind, T::OpenParen | T::OpenBracket | T::OpenArray | T::OpenBrace) {
            if closed == 0 {
                return Some(position);
            }
            closed -= 1;
        }
    }
    None
}

impl Analysis {
    /// The nearest come first. `importable` has the modules that the file could import, as `std.list`.
    /// A `.` that was just typed only asks for members, since a lambda and a range have one too.
    pub fn completions(&self, offset: u32, importable: &[String], is_after_dot: bool) -> Vec<Completion> {
        let word = self.word_at(offset).filter(|word| word.token.kind.is_name());
        let mut found = word.map(|word| self.candidates(&word, importable, is_after_dot)).unwrap_or_default();
        let mut seen = HashSet::default();
        found.retain(|each| !each.label.contains(PLACEHOLDER) && seen.insert(each.label.clone()));
        found
    }

    fn candidates(&self, word: &Word, importable: &[String], is_after_dot: bool) -> Vec<Completion> {
        let qualifier = qualifier(&word.before);
        if word.is_imported() {
            let lead = qualifier.map(|token| format!("{}.", token.text)).unwrap_or_default();
            let rests = importable.iter().filter_map(|module| module.strip_prefix(&lead));
            return rests.map(|module| plain(module, CompletionKind::Module)).collect();
        }
        let descent = self.typed.as_ref().map(|typed| typed.descend(word.token.span)).unwrap_or_default();
        let is_field =
            descent.expr(0).is_some_and(|expr| matches!(expr.kind, ExprKind::Field(..) | ExprKind::SetField(..)));
        let follows_parameter = word.kind_before(3) == Some(T::Lambda);
        let is_adjacent = word.before.last().is_some_and(|dot| dot.span.end == word.token.span.start);
        if let Some(qualifier) = qualifier.filter(|_| is_field || is_adjacent && !follows_parameter) {
            self.members(qualifier, &descent)
        } else if is_after_dot {
            Vec::new()
        } else if let Some(record) = self.record_being_written(word) {
            self.fields_of(record)
        } else {
            self.in_scope(word, &descent)
        }
    }

    /// What can follow `qualifier.`, which may name a variable, a module or both.
    fn members(&self, qualifier: Token, descent: &Descent) -> Vec<Completion> {
        let Some(module) = self.module_named(qualifier) else { return self.fields(descent) };
        let is_local = self.locals(descent).iter().any(|local| local.label == qualifier.text);
        let mut members = if is_local { self.fields(descent) } else { Vec::new() };
        members.extend(self.declared(Some(module)));
        members
    }

    /// In `Point { x = 1, here }`.
    fn record_being_written(&self, word: &Word) -> Option<Decl<'_>> {
        let [path @ .., name, opening] = &word.before[..=open_bracket(&word.before)?] else { return None };
        if opening.kind != T::OpenBrace || !matches!(word.kind_before(1)?, T::OpenBrace | T::Comma) {
            return None;
        }
        let name = name_of(name)?;
        let declarations = self.visible_declarations(qualifier(path).and_then(|token| self.module_named(token)));
        declarations.into_iter().find(|decl| decl.name.name == name)
    }

    fn in_scope(&self, word: &Word, descent: &Descent) -> Vec<Completion> {
        let groups = [
            self.locals(descent),
            self.declared(None),
            sorted(self.modules[self.root].imports.keys().map(|name| name.as_str()), CompletionKind::Module),
            sorted(FUNCTIONS.keys().copied(), CompletionKind::Function),
            sorted(TYPES.keys().copied(), CompletionKind::Type),
            keywords(),
        ];
        groups.into_iter().flatten().filter(|each| can_follow(word.kind_before(1), each.kind)).collect()
    }

    fn locals(&self, descent: &Descent) -> Vec<Completion> {
        let Some(typed) = &self.typed else { return Vec::new() };
        let local = |&id: &LocalId| Completion {
            ty: Some(typed.show(typed.typing.locals[id].ty)),
            ..plain(typed.hir.locals[id].name.name.as_str(), CompletionKind::Variable)
        };
        descent.locals.iter().rev().map(local).collect()
    }

    /// Those of the record before the `.`, or of all records if its type is not known.
    fn fields(&self, descent: &Descent) -> Vec<Completion> {
        let Some(typed) = &self.typed else { return Vec::new() };
        let records: Vec<Span> = match descent.nodes.last().and_then(|&node| typed.data(node)) {
            Some(known) => vec![typed.hir.data[known].span],
            None if selects_from_known_type(typed, descent) => Vec::new(),
            None => typed.hir.data.iter().map(|data| data.span).filter(|name| name.file == self.root).collect(),
        };
        records.into_iter().filter_map(|name| self.declaration_at(name)).flat_map(|decl| self.fields_of(decl)).collect()
    }

    fn fields_of(&self, decl: Decl) -> Vec<Completion> {
        let DeclKind::Type(definition) = decl.kind() else { return Vec::new() };
        let completions = definition.fields().filter_map(|field| {
            let ty = Some(self.text(field.ty.span()).to_owned());
            Some(Completion { ty, ..plain(field.name?.name.as_str(), CompletionKind::Field) })
        });
        completions.collect()
    }

    fn declared(&self, module: Option<FileId>) -> Vec<Completion> {
        let items = self.typed.iter().flat_map(|typed| typed.hir.items.iter_enumerated());
        let items: HashMap<Span, ItemId> = items.map(|(id, item)| (item.span, id)).collect();
        let mut completions = Vec::new();
        for decl in self.visible_declarations(module) {
            for DeclaredName { name, role } in declared_names(decl) {
                let kind = match role {
                    Role::Function => CompletionKind::Function,
                    Role::Constant => CompletionKind::Constant,
                    Role::Type => CompletionKind::Type,
                    Role::Constructor => CompletionKind::Constructor,
                };
                let ty = self.typed.as_ref().zip(items.get(&name.span)).map(|(typed, &id)| typed.item_type(id));
                completions.push(Completion { ty, comment: self.comment_of(decl), ..plain(name.name.as_str(), kind) });
            }
        }
        completions
    }
}

/// Whether the innermost expression is `value.field`, and the type of that value is known.
fn selects_from_known_type(typed: &Typed, descent: &Descent) -> bool {
    let Some(ExprKind::Field(record, _)) = descent.expr(0).map(|expr| &expr.kind) else { return false };
    typed.typing.table.head(typed.typing.exprs[record.id]).is_some()
}
