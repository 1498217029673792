//! The top-level names of each module, and what one module sees of another.

use super::hir::ItemId;
use super::{Modules, PRELUDE_FILE};
use super::{builtins, habits};
use crate::base::data::{DataId, Head};
use crate::base::diagnostic::counted;
use crate::base::{Code, Diagnostic, FileId, HashMap, IndexVec, Span, Symbol};
use crate::syntax::ast::{Decl, DeclKind, Ident, Path};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum Value {
    Item(ItemId),
    Constructor(DataId, usize),
}

struct Entry<T> {
    meaning: T,
    public: bool,
    span: Span,
}

type Table<T> = HashMap<Symbol, Entry<T>>;

#[derive(Default)]
struct Namespace {
    values: Table<Value>,
    types: Table<DataId>,
    fields: HashMap<Symbol, Rc<Vec<DataId>>>,
}

pub struct Globals<'a> {
    modules: &'a Modules,
    namespaces: IndexVec<FileId, Namespace>,
    pub items: IndexVec<ItemId, (FileId, &'a Decl)>,
    pub data: IndexVec<DataId, (FileId, &'a Decl)>,
}

pub type Lookup<T> = Result<T, Box<Diagnostic>>;

pub fn defined_twice(name: Ident, first: Span) -> Diagnostic {
    Diagnostic::new(Code::Name, name.span, format!("`{}` is defined twice", name.name))
        .here("defined again here")
        .label(first, "first defined here")
}

/// Reports each name that repeats an earlier one.
pub fn check_distinct(names: impl IntoIterator<Item = Ident>, diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = HashMap::default();
    for name in names {
        diagnostics.extend(seen.insert(name.name, name.span).map(|first| defined_twice(name, first)));
    }
}

fn declare<T>(table: &mut Table<T>, name: Ident, meaning: T, public: bool) -> Option<Diagnostic> {
    table.insert(name.name, Entry { meaning, public, span: name.span }).map(|first| defined_twice(name, first.span))
}

impl<'a> Globals<'a> {
    pub fn collect(modules: &'a Modules, diagnostics: &mut Vec<Diagnostic>) -> Globals<'a> {
        let (mut namespaces, mut items, mut data) = (IndexVec::default(), IndexVec::default(), IndexVec::default());
        for (file, module) in modules.iter_enumerated() {
            let mut names = Namespace::default();
            for decl in &module.decls {
                match &decl.kind {
                    DeclKind::Import(_) => {}
                    DeclKind::Fun { .. } | DeclKind::Const { .. } => {
                        let item = Value::Item(items.push((file, decl)));
                        diagnostics.extend(declare(&mut names.values, decl.name, item, decl.public));
                    }
                    DeclKind::Type { constructors, is_record, .. } => {
                        let id = data.push((file, decl));
                        diagnostics.extend(declare(&mut names.types, decl.name, id, decl.public));
                        for (tag, constructor) in constructors.iter().enumerate().filter(|_| !is_record) {
                            let value = Value::Constructor(id, tag);
                            diagnostics.extend(declare(&mut names.values, constructor.name, value, decl.public));
                        }
                        for field in constructors[0].fields.iter().filter_map(|field| field.name) {
                            Rc::make_mut(names.fields.entry(field.name).or_default()).push(id);
                        }
                    }
                }
            }
            namespaces.push(names);
        }
        Globals { modules, namespaces, items, data }
    }

    pub fn qualified(&self, file: FileId, name: Symbol) -> Symbol {
        self.modules[file].name.map_or(name, |module| Symbol::new(&format!("{module}.{name}")))
    }

    pub fn is_library(&self, file: FileId) -> bool {
        self.modules[file].is_library
    }

    pub fn imports(&self, file: FileId, name: Symbol) -> bool {
        self.modules[file].imports.contains_key(&name)
    }

    pub fn declared_value(&self, file: FileId, name: Symbol) -> Option<Value> {
        self.namespaces[file].values.get(&name).map(|entry| entry.meaning)
    }

    pub fn value_names(&self, file: FileId) -> impl Iterator<Item = &'static str> {
        [file, PRELUDE_FILE].into_iter().flat_map(|file| self.namespaces[file].values.keys().map(|name| name.as_str()))
    }

    /// `None` for a plain name that nothing declares, as it may yet be predefined.
    fn find<T: Copy>(&self, file: FileId, path: &Path, table: fn(&Namespace) -> &Table<T>) -> Lookup<Option<T>> {
        let name = path.name.name;
        let Some(module) = path.module else {
            let entry = [file, PRELUDE_FILE].into_iter().find_map(|file| table(&self.namespaces[file]).get(&name));
            return Ok(entry.map(|entry| entry.meaning));
        };
        let Some(&other) = self.modules[file].imports.get(&module.name) else {
            let error = Diagnostic::new(Code::Name, module.span, format!("no module `{}` is imported", module.name));
            let imported = self.modules[file].imports.keys().map(|name| name.as_str());
            return Err(Box::new(match module.name.as_str() {
                "Array" => {
                    error.help("`array(n, v)` makes an array and `len(a)` measures it; `std.array` has the rest")
                }
                name => {
                    let help = format!(
                        "write `import std.{0}` for the library's, or `import {0}` for a file of yours",
                        name.to_lowercase()
                    );
                    error.help(help).suggest(name, imported)
                }
            }));
        };
        let table = table(&self.namespaces[other]);
        let error = |message: String| Diagnostic::new(Code::Name, path.name.span, message);
        match table.get(&name) {
            Some(entry) if entry.public => Ok(Some(entry.meaning)),
            Some(entry) => Err(Box::new(
                error(format!("`{name}` is private to module `{}`", module.name))
                    .label(entry.span, "declared here without `pub`"),
            )),
            None => {
                let public = table.iter().filter(|(_, entry)| entry.public).map(|(name, _)| name.as_str());
                let error = error(format!("module `{}` has no `{name}`", module.name));
                Err(Box::new(
                    match habits::instead_of_member(name.as_str()).filter(|own| table.contains_key(&Symbol::new(own))) {
                        Some(own) => error.instead(path.name.span, own),
                        None => error.suggest(name.as_str(), public),
                    },
                ))
            }
        }
    }

    pub fn value(&self, file: FileId, path: &Path) -> Lookup<Option<Value>> {
        self.find(file, path, |names| &names.values)
    }

    /// A type's head and its number of parameters.
    pub fn type_name(&self, file: FileId, path: &Path) -> Lookup<(Head, usize)> {
        let name = path.name.name.as_str();
        match self.find(file, path, |names| &names.types)?.map(|id| (id, &self.data[id].1.kind)) {
            Some((id, DeclKind::Type { params, .. })) => Ok((Head::Data(id), params.len())),
            _ => builtins::TYPES.get(name).copied().ok_or_else(|| {
                let declared = [file, PRELUDE_FILE].into_iter().flat_map(|file| self.namespaces[file].types.keys());
                let known = declared.map(|name| name.as_str()).chain(builtins::TYPES.keys().copied());
                let error = self.unknown(file, "type", path.name, known);
                Box::new(
                    habits::instead_of_type(name)
                        .into_iter()
                        .fold(error, |error, own| error.instead(path.name.span, own)),
                )
            }),
        }
    }

    pub fn applied_type(&self, file: FileId, path: &Path, given: usize) -> Lookup<Head> {
        let (head, wanted) = self.type_name(file, path)?;
        if wanted == given {
            return Ok(head);
        }
        let message = format!("`{}` takes {}, but has {given}", path.name.name, counted(wanted, "type argument"));
        let help = "a type's arguments come after it, with parentheses around any that has its own: `Array (List Int)`";
        Err(Box::new(Diagnostic::new(Code::Type, path.span(), message).help(help)))
    }

    pub fn unknown<'k>(
        &self,
        file: FileId,
        what: &str,
        name: Ident,
        known: impl Iterator<Item = &'k str>,
    ) -> Diagnostic {
        let error = Diagnostic::new(Code::Name, name.span, format!("unknown {what} `{}`", name.name)).here("not found");
        let exports = |other: FileId| {
            let names = &self.namespaces[other];
            names.values.get(&name.name).is_some_and(|entry| entry.public)
                || names.types.get(&name.name).is_some_and(|entry| entry.public)
        };
        let imports = self.modules[file].imports.iter().filter(|(_, other)| exports(**other));
        match imports.map(|(module, _)| module.as_str()).min() {
            Some(module) => error.instead(name.span, &format!("{module}.{}", name.name)),
            None => error.suggest(name.name.as_str(), known),
        }
    }

    /// A module's own records hide the imported ones.
    pub fn records_with_field(&self, file: FileId, field: Symbol) -> Rc<Vec<DataId>> {
        if let Some(own) = self.namespaces[file].fields.get(&field) {
            return own.clone();
        }
        let imported =
            self.modules[file].imports.values().filter_map(|&other| self.namespaces[other].fields.get(&field));
        let mut records: Vec<DataId> =
            imported.flat_map(|ids| ids.iter().copied()).filter(|&id| self.data[id].1.public).collect();
        records.sort();
        records.into()
    }
}
