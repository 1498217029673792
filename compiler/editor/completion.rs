//! The names that can stand at the cursor.

use super::words::{Word, declared_names, name_of};
use super::{Analysis, nodes::Descent};
use crate::base::{FileId, HashMap, HashSet};
use crate::names::builtins::{FUNCTIONS, TYPES};
use crate::names::hir::{ExprKind, LocalId};
use crate::syntax::ast::{Decl, DeclKind};
use crate::syntax::{KEYWORDS, TokenKind};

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

impl Analysis {
    /// The nearest come first. `importable` has the modules that the file could import, as `std.list`.
    /// A `.` that was just typed only asks for members, since a lambda and a range have one too.
    pub fn completions(&self, offset: u32, importable: &[String], is_after_dot: bool) -> Vec<Completion> {
        let word = self.word_at(offset).filter(|word| name_of(&word.token).is_some());
        let mut found = word.map(|word| self.candidates(&word, importable, is_after_dot)).unwrap_or_default();
        let mut seen = HashSet::default();
        found.retain(|each| !each.label.contains(PLACEHOLDER) && seen.insert(each.label.clone()));
        found
    }

    fn candidates(&self, word: &Word, importable: &[String], is_after_dot: bool) -> Vec<Completion> {
        if word.is_imported() {
            let lead = word.qualifier().map(|token| format!("{}.", self.text(token.span))).unwrap_or_default();
            let rests = importable.iter().filter_map(|module| module.strip_prefix(&lead));
            return rests.map(|module| plain(module, CompletionKind::Module)).collect();
        }
        let descent = self.typed.as_ref().map(|typed| typed.descend(word.token.span)).unwrap_or_default();
        let is_field =
            descent.expr(0).is_some_and(|expr| matches!(expr.kind, ExprKind::Field(..) | ExprKind::SetField(..)));
        let follows_parameter =
            word.before.iter().rev().nth(2).is_some_and(|token| token.kind == TokenKind::Fixed("\\"));
        let is_adjacent = word.before.last().is_some_and(|dot| dot.span.end == word.token.span.start);
        match word.qualifier().filter(|_| is_field || is_adjacent && !follows_parameter) {
            None if is_after_dot => Vec::new(),
            None => self
                .record_being_written(word)
                .map_or_else(|| self.in_scope(word, &descent), |decl| self.fields_of(decl)),
            Some(qualifier) => {
                let is_local = self.locals(&descent).iter().any(|local| local.label == self.text(qualifier.span));
                match self.module_named(qualifier) {
                    Some(module) if is_local => {
                        self.fields(&descent).into_iter().chain(self.declared(Some(module))).collect()
                    }
                    Some(module) => self.declared(Some(module)),
                    None => self.fields(&descent),
                }
            }
        }
    }

    /// In `Point { x = 1, here }`.
    fn record_being_written(&self, word: &Word) -> Option<&Decl> {
        let mut depth = 0;
        let opening = word.before.iter().rposition(|token| {
            match token.kind {
                TokenKind::Fixed(")" | "]" | "}") => depth += 1,
                TokenKind::Fixed("(" | "[" | "#[" | "{") => depth -= 1,
                _ => {}
            }
            depth < 0
        })?;
        let is_at_field = matches!(word.before.last()?.kind, TokenKind::Fixed("{" | ","));
        (is_at_field && word.before[opening].kind == TokenKind::Fixed("{")).then_some(())?;
        let record = self.word_at(word.before[..opening].last()?.span.start)?;
        let declarations = self.visible_declarations(record.qualifier().and_then(|token| self.module_named(token)));
        declarations.into_iter().find(|decl| Some(decl.name.name) == name_of(&record.token))
    }

    fn in_scope(&self, word: &Word, descent: &Descent) -> Vec<Completion> {
        let sorted = |mut names: Vec<&str>, kind: CompletionKind| {
            names.sort_unstable();
            names.into_iter().map(|name| plain(name, kind)).collect()
        };
        let is_in_use = |word: &&str| !matches!(*word, "_" | "break" | "continue" | "return" | "static");
        let groups: [Vec<Completion>; 6] = [
            self.locals(descent),
            self.declared(None),
            sorted(self.modules[self.root].imports.keys().map(|name| name.as_str()).collect(), CompletionKind::Module),
            sorted(FUNCTIONS.keys().copied().collect(), CompletionKind::Function),
            sorted(TYPES.keys().copied().collect(), CompletionKind::Type),
            sorted(
                KEYWORDS.iter().copied().filter(is_in_use).chain(["true", "false"]).collect(),
                CompletionKind::Keyword,
            ),
        ];
        let can_follow = |each: &Completion| match (word.before.last().map(|token| &token.kind), each.kind) {
            (_, CompletionKind::Module) => true,
            (Some(TokenKind::Fixed(":")), kind) => matches!(kind, CompletionKind::Type),
            (Some(TokenKind::Fixed("case")), kind) => {
                matches!(kind, CompletionKind::Constructor | CompletionKind::Type)
            }
            _ => true,
        };
        groups.into_iter().flatten().filter(can_follow).collect()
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
        let known = descent.nodes.last().and_then(|&node| typed.data(node));
        let is_other_type = descent.expr(0).is_some_and(|expr| match &expr.kind {
            ExprKind::Field(record, _) => {
                known.is_none() && typed.typing.table.head(typed.typing.exprs[record.id]).is_some()
            }
            _ => false,
        });
        let is_meant = |id, file: FileId| known.map_or(!is_other_type && file == self.root, |known| known == id);
        let records = typed.hir.data.iter_enumerated().filter(|(id, data)| is_meant(*id, data.span.file));
        records.filter_map(|(_, data)| self.declaration_at(data.span)).flat_map(|decl| self.fields_of(decl)).collect()
    }

    fn fields_of(&self, decl: &Decl) -> Vec<Completion> {
        let DeclKind::Type { constructors, .. } = &decl.kind else { return Vec::new() };
        let completions = constructors[0].fields.iter().filter_map(|field| {
            let ty = Some(self.text(field.ty.span).to_owned());
            Some(Completion { ty, ..plain(field.name?.name.as_str(), CompletionKind::Field) })
        });
        completions.collect()
    }

    fn declared(&self, module: Option<FileId>) -> Vec<Completion> {
        let items = self
            .typed
            .iter()
            .flat_map(|typed| typed.hir.items.iter_enumerated().map(move |(id, item)| (item.span, (typed, id))));
        let items: HashMap<_, _> = items.collect();
        let completions = |decl: &Decl| -> Vec<Completion> {
            let names = declared_names(decl).into_iter().map(|name| {
                let kind = match decl.kind {
                    DeclKind::Fun { .. } => CompletionKind::Function,
                    DeclKind::Const { .. } => CompletionKind::Constant,
                    _ if name.span == decl.name.span => CompletionKind::Type,
                    _ => CompletionKind::Constructor,
                };
                let ty = items.get(&name.span).map(|(typed, id)| typed.item_type(*id));
                Completion { ty, comment: self.comment_of(decl), ..plain(name.name.as_str(), kind) }
            });
            names.collect()
        };
        self.visible_declarations(module).into_iter().flat_map(completions).collect()
    }
}
