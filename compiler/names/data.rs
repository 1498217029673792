//! Declared types: which are boxed, and the place of every part of every field.

use super::builtins::NamedType;
use super::globals::{DeclaredType, Globals, Lookup, check_distinct};
use super::habits;
use crate::base::data::{Constructor, DataId, DataType, DataTypes, Field, FieldType, Head, MarkId, Slot};
use crate::base::{Code, Diagnostic, FileId, HashMap, Symbol, graph};
use crate::syntax::ast::{self, Ident, TypeKind};

pub fn resolve_all(globals: &Globals, diagnostics: &mut Vec<Diagnostic>) -> DataTypes {
    let mut mentions: Vec<Vec<DataId>> = Vec::new();
    let mut data = DataTypes::default();
    for DeclaredType { name, definition, .. } in &globals.data {
        let file = name.span.file;
        check_distinct(definition.params.iter().copied(), diagnostics);
        check_distinct(definition.fields().filter_map(|field| field.name), diagnostics);
        let mut mentioned = Vec::new();
        for field in definition.fields() {
            collect_mentions(globals, file, field.ty, &mut mentioned);
        }
        mentions.push(mentioned);
        data.push(DataType {
            name: globals.qualified(file, name.name),
            span: name.span,
            param_count: definition.params.len(),
            constructors: Vec::new(),
            is_record: definition.is_record,
            is_recursive: false,
            is_mutable: definition.fields().any(|field| field.mutable),
            uses_home: false,
            marks: Vec::new(),
        });
    }
    let edges = data.indices().flat_map(|id| mentions[id.index()].iter().map(move |&other| (id, other)));
    let mut marks = HashMap::default();
    for component in graph::components(data.len(), edges) {
        for &id in &component.members {
            data[id].is_recursive = component.cyclic;
        }
        let mut shared_marks = Vec::new();
        for &id in &component.members {
            let mut fields = FieldResolver { globals, data: &data, id, marks: &mut marks, used: &mut shared_marks };
            data[id].constructors = fields.constructors(diagnostics);
            shared_marks.extend(mentions[id.index()].iter().flat_map(|&other| data[other].marks.clone()));
        }
        shared_marks.sort();
        shared_marks.dedup();
        for &id in &component.members {
            data[id].marks = shared_marks.clone();
            data[id].uses_home = any_field(&data[id], |ty| uses_home(ty, &data));
        }
    }
    data
}

fn collect_mentions(globals: &Globals, file: FileId, ty: ast::Type, mentioned: &mut Vec<DataId>) {
    let parts = match ty.kind() {
        TypeKind::Named(path, args) => {
            if let Ok(NamedType { head: Head::Data(id), .. }) = globals.type_name(file, &path) {
                mentioned.push(id);
            }
            args
        }
        TypeKind::Tuple(parts) => parts,
        // No field may be a function.
        TypeKind::Variable(_) | TypeKind::Function(_) => return,
    };
    for part in parts {
        collect_mentions(globals, file, part, mentioned);
    }
}

fn any_field(data: &DataType, test: impl Fn(&FieldType) -> bool) -> bool {
    data.constructors.iter().flat_map(|constructor| &constructor.fields).any(|field| test(&field.ty))
}

fn uses_home(ty: &FieldType, data: &DataTypes) -> bool {
    let FieldType::Applied { head, args, place, home } = ty else { return false };
    *place == Slot::Home
        || (*home == Slot::Home && matches!(head, Head::Data(id) if data[*id].uses_home))
        || args.iter().any(|arg| uses_home(arg, data))
}

#[derive(PartialEq, Eq, Hash)]
struct MarkKey {
    declared_by: DataId,
    name: Symbol,
    reach: Reach,
}

/// What a mark is the place of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reach {
    /// The type that has the `@`.
    Own,
    /// The boxed parts inside that type.
    Inside,
}

struct FieldResolver<'a> {
    globals: &'a Globals<'a>,
    data: &'a DataTypes,
    id: DataId,
    marks: &'a mut HashMap<MarkKey, MarkId>,
    used: &'a mut Vec<MarkId>,
}

impl FieldResolver<'_> {
    fn constructors(&mut self, diagnostics: &mut Vec<Diagnostic>) -> Vec<Constructor> {
        let constructors = &self.globals.data[self.id].definition.constructors;
        let mut field = |field: &ast::Field| {
            let ty = self.field_type(field.ty, None).unwrap_or_else(|error| {
                diagnostics.push(*error);
                FieldType::Param(0)
            });
            Field { name: field.name.map(|name| name.name), mutable: field.mutable, ty }
        };
        let resolve = |written: &ast::Constructor| Constructor {
            name: written.name.name,
            fields: written.fields.iter().map(&mut field).collect(),
        };
        constructors.iter().map(resolve).collect()
    }

    fn mark(&mut self, name: Symbol, reach: Reach) -> Slot {
        let next = MarkId::new(self.marks.len());
        let mark = *self.marks.entry(MarkKey { declared_by: self.id, name, reach }).or_insert(next);
        self.used.push(mark);
        Slot::Mark(mark)
    }

    fn parameter(&self, name: Ident) -> Lookup<FieldType> {
        let declared = &self.globals.data[self.id];
        if let Some(position) = declared.definition.params.iter().position(|param| param.name == name.name) {
            return Ok(FieldType::Param(position));
        }
        let error = Diagnostic::new(Code::Name, name.span, format!("unknown type variable `{}`", name.name));
        Err(Box::new(match habits::instead_of_type(name.name.as_str()) {
            Some(own) => error.instead(name.span, own),
            None => error.help(format!("declare it: `type {} {} = ...`", declared.name.name, name.name)),
        }))
    }

    /// `under` is the nearest mark around this part.
    fn field_type(&mut self, ty: ast::Type, under: Option<Symbol>) -> Lookup<FieldType> {
        let refuse =
            |message: &str, help: &str| Err(Box::new(Diagnostic::new(Code::Type, ty.span(), message).help(help)));
        let (NamedType { head, is_region, .. }, args) = match ty.kind() {
            TypeKind::Function(_) => {
                let help = "give the type a parameter, as in `type Handler f = { run: f }`";
                return refuse("a field cannot be written as a function type", help);
            }
            TypeKind::Variable(_) if ty.place().is_some() => {
                return refuse("a type parameter already has a place of its own", "remove the `@`");
            }
            TypeKind::Variable(name) => return self.parameter(name),
            TypeKind::Tuple(parts) => {
                (NamedType::new(if parts.is_empty() { Head::Unit } else { Head::Tuple }, parts.len()), parts)
            }
            TypeKind::Named(path, args) => (self.globals.applied_type(ty.span().file, &path, args.len())?, args),
        };
        let boxed = match head {
            Head::Data(id) => self.data[id].is_boxed(),
            Head::Ref | Head::Array => true,
            Head::Unit
            | Head::Scalar(_)
            | Head::String
            | Head::Tuple
            | Head::Function
            | Head::Environment
            | Head::Opaque(_) => false,
        };
        let has_home = matches!(head, Head::Data(id) if self.data[id].uses_home);
        let (place, under) = match (ty.place(), under) {
            (Some(ast::Place::RegionOf(_)), _) => {
                return refuse("`regionOf` has no meaning in a type declaration", "name the place, as in `@ input`");
            }
            (Some(ast::Place::Named(name)), _) => (self.mark(name.name, Reach::Own), Some(name.name)),
            (Some(ast::Place::Glob), _) => (Slot::Glob, Some(Symbol::new("glob"))),
            (None, _) if !boxed && !is_region => (Slot::Glob, under),
            (None, Some(name)) => (self.mark(name, Reach::Inside), under),
            (None, None) => (Slot::Home, None),
        };
        let home = if boxed {
            place
        } else if let Some(name) = under.filter(|_| has_home) {
            self.mark(name, Reach::Inside)
        } else {
            Slot::Home
        };
        let args = args.into_iter().map(|arg| self.field_type(arg, under)).collect::<Lookup<_>>()?;
        Ok(FieldType::Applied { head, args, place, home })
    }
}
