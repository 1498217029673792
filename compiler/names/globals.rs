//! The top-level names of each module, and what one module sees of another.

use super::builtins::{self, NamedType};
use super::habits;
use super::hir::ItemId;
use super::{Modules, PRELUDE_FILE};
use crate::base::data::{DataId, Head};
use crate::base::diagnostic::counted;
use crate::base::{Code, Diagnostic, FileId, HashMap, IndexVec, Span, Symbol};
use crate::syntax::ast::{Decl, DeclKind, Ident, Path, TypeDefinition};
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
    pub items: IndexVec<ItemId, Decl<'a>>,
    pub data: IndexVec<DataId, DeclaredType<'a>>,
}

pub struct DeclaredType<'a> {
    pub name: Ident,
    pub public: bool,
    pub definition: TypeDefinition<'a>,
}

pub type Lookup<T> = Result<T, Box<Diagnostic>>;

fn defined_twice(name: Ident, first: Span) -> Diagnostic {
    Diagnostic::new(Code::Name, name.span, format!("`{}` is defined twice", name.name))
        .here("defined again here")
        .label(first, "first defined here")
}

/// Reports each name that repeats an earlier one.
pub fn check_distinct(names: impl IntoIterator<Item = Ident>, diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = HashMap::default();
    for name in names {
        if let Some(first) = seen.insert(name.name, name.span) {
            diagnostics.push(defined_twice(name, first));
        }
    }
}

fn declare<T>(table: &mut Table<T>, name: Ident, meaning: T, public: bool, diagnostics: &mut Vec<Diagnostic>) {
    if let Some(first) = table.insert(name.name, Entry { meaning, public, span: name.span }) {
        diagnostics.push(defined_twice(name, first.span));
    }
}

impl Namespace {
    /// With its constructors or its fields.
    fn declare_type(&mut self, id: DataId, declared: &DeclaredType, diagnostics: &mut Vec<Diagnostic>) {
        declare(&mut self.types, declared.name, id, declared.public, diagnostics);
        if declared.definition.is_record {
            for field in declared.definition.fields().filter_map(|field| field.name) {
                Rc::make_mut(self.fields.entry(field.name).or_default()).push(id);
            }
        } else {
            for (tag, constructor) in declared.definition.constructors.iter().enumerate() {
                declare(&mut self.values, constructor.name, Value::Constructor(id, tag), declared.public, diagnostics);
            }
        }
    }
}

impl<'a> Globals<'a> {
    pub fn collect(modules: &'a Modules, diagnostics: &mut Vec<Diagnostic>) -> Globals<'a> {
        let mut globals =
            Globals { modules, namespaces: IndexVec::new(), items: IndexVec::new(), data: IndexVec::new() };
        for module in modules {
            let mut names = Namespace::default();
            for decl in module.tree.decls() {
                if decl.is_value() {
                    let item = Value::Item(globals.items.push(decl));
                    declare(&mut names.values, decl.name, item, decl.public, diagnostics);
                } else if let DeclKind::Type(definition) = decl.kind() {
                    let id = globals.data.push(DeclaredType { name: decl.name, public: decl.public, definition });
                    names.declare_type(id, &globals.data[id], diagnostics);
                }
            }
            globals.namespaces.push(names);
        }
        globals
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
            return Err(Box::new(self.unknown_module(file, module)));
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
                let own = habits::instead_of_member(name.as_str()).filter(|own| table.contains_key(&Symbol::new(own)));
                Err(Box::new(match own {
                    Some(own) => error.instead(path.name.span, own),
                    None => error.suggest(name.as_str(), public),
                }))
            }
        }
    }

    fn unknown_module(&self, file: FileId, module: Ident) -> Diagnostic {
        let name = module.name.as_str();
        let error = Diagnostic::new(Code::Name, module.span, format!("no module `{name}` is imported"));
        if name == "Array" {
            return error.help("`array(n, v)` makes an array and `len(a)` measures it; `std.array` has the rest");
        }
        let lower = name.to_lowercase();
        let help = format!("write `import std.{lower}` for the library's, or `import {lower}` for a file of yours");
        error.help(help).suggest(name, self.modules[file].imports.keys().map(|name| name.as_str()))
    }

    pub fn value(&self, file: FileId, path: &Path) -> Lookup<Option<Value>> {
        self.find(file, path, |names| &names.values)
    }

    pub fn type_name(&self, file: FileId, path: &Path) -> Lookup<NamedType> {
        if let Some(id) = self.find(file, path, |names| &names.types)? {
            return Ok(NamedType::new(Head::Data(id), self.data[id].definition.params.len()));
        }
        let predefined = builtins::TYPES.get(path.name.name.as_str());
        predefined.copied().ok_or_else(|| Box::new(self.unknown_type(file, path.name)))
    }

    fn unknown_type(&self, file: FileId, name: Ident) -> Diagnostic {
        let declared = [file, PRELUDE_FILE].into_iter().flat_map(|file| self.namespaces[file].types.keys());
        let known = declared.map(|name| name.as_str()).chain(builtins::TYPES.keys().copied());
        let error = self.unknown(file, "type", name, known);
        match habits::instead_of_type(name.name.as_str()) {
            Some(own) => error.instead(name.span, own),
            None => error,
        }
    }

    /// A type that is written with so many arguments.
    pub fn applied_type(&self, file: FileId, path: &Path, given: usize) -> Lookup<NamedType> {
        let named = self.type_name(file, path)?;
        if named.param_count == given {
            return Ok(named);
        }
        let wanted = counted(named.param_count, "type argument");
        let message = format!("`{}` takes {wanted}, but has {given}", path.name.name);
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
            imported.flat_map(|ids| ids.iter().copied()).filter(|&id| self.data[id].public).collect();
        records.sort();
        records.into()
    }
}
