//! Declared types: which are boxed, and the place of every part of every field.

use super::globals::{Globals, Lookup, check_distinct};
use super::habits;
use crate::base::data::{Constructor, DataId, DataType, DataTypes, Field, FieldType, Head, MarkId, Slot};
use crate::base::{Code, Diagnostic, FileId, HashMap, Symbol, graph};
use crate::syntax::ast::{self, DeclKind, Ident, TypeKind};

pub fn resolve_all(globals: &Globals, diagnostics: &mut Vec<Diagnostic>) -> DataTypes {
    let mut mentions: Vec<Vec<DataId>> = Vec::new();
    let mut data = DataTypes::default();
    for &(file, decl) in globals.data.iter() {
        let (params, constructors, is_record) = parts(decl);
        let fields = || constructors.iter().flat_map(|constructor| &constructor.fields);
        check_distinct(params.iter().copied(), diagnostics);
        check_distinct(fields().filter_map(|field| field.name), diagnostics);
        let mut mentioned = Vec::new();
        fields().for_each(|field| collect_mentions(globals, file, &field.ty, &mut mentioned));
        mentions.push(mentioned);
        data.push(DataType {
            name: globals.qualified(file, decl.name.name),
            span: decl.name.span,
            param_count: params.len(),
            constructors: Vec::new(),
            is_record,
            is_recursive: false,
            is_mutable: fields().any(|field| field.mutable),
            uses_home: false,
            hides_home: false,
            marks: Vec::new(),
        });
    }
    let edges = data.indices().flat_map(|id| mentions[id.index()].iter().map(move |&other| (id, other)));
    let mut marks = HashMap::default();
    for component in graph::components(data.len(), edges) {
        component.members.iter().for_each(|&id| data[id].is_recursive = component.cyclic);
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
        let hides = component.members.iter().any(|&id| any_field(&data[id], |ty| hides_home(ty, &data)));
        component.members.iter().for_each(|&id| data[id].hides_home = hides);
    }
    data
}

fn parts(decl: &ast::Decl) -> (&[Ident], &[ast::Constructor], bool) {
    match &decl.kind {
        DeclKind::Type { params, constructors, is_record } => (params, constructors, *is_record),
        _ => unreachable!("only type declarations have a `DataId`"),
    }
}

fn collect_mentions(globals: &Globals, file: FileId, ty: &ast::Type, mentioned: &mut Vec<DataId>) {
    if let TypeKind::Named(path, _) = &ty.kind
        && let Ok((Head::Data(id), _)) = globals.type_name(file, path)
    {
        mentioned.push(id);
    }
    if let TypeKind::Named(_, parts) | TypeKind::Tuple(parts) = &ty.kind {
        parts.iter().for_each(|part| collect_mentions(globals, file, part, mentioned));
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

fn hides_home(ty: &FieldType, data: &DataTypes) -> bool {
    let FieldType::Applied { head, args, home, .. } = ty else { return false };
    let hidden_here = matches!(head, Head::Data(id) if (data[*id].hides_home && *home == Slot::Home)
        || (args.iter().any(|arg| uses_home(arg, data)) && any_field(&data[*id], |ty| parks_param(ty, false, data))));
    hidden_here || args.iter().any(|arg| hides_home(arg, data))
}

/// Whether a type parameter may end up inside a part that is not at home.
fn parks_param(ty: &FieldType, away: bool, data: &DataTypes) -> bool {
    let FieldType::Applied { head, args, home, .. } = ty else { return away };
    let away = away || *home != Slot::Home || matches!(head, Head::Data(id) if !data[*id].marks.is_empty());
    args.iter().any(|arg| parks_param(arg, away, data))
}

/// A mark's declaring type and name, and whether it stands for the boxed parts inside the marked type.
type MarkKey = (DataId, Symbol, bool);

struct FieldResolver<'a> {
    globals: &'a Globals<'a>,
    data: &'a DataTypes,
    id: DataId,
    marks: &'a mut HashMap<MarkKey, MarkId>,
    used: &'a mut Vec<MarkId>,
}

impl FieldResolver<'_> {
    fn constructors(&mut self, diagnostics: &mut Vec<Diagnostic>) -> Vec<Constructor> {
        let (_, constructors, _) = parts(self.globals.data[self.id].1);
        let mut field = |field: &ast::Field| {
            let ty = self.field_type(&field.ty, None).unwrap_or_else(|error| {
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

    fn mark(&mut self, name: Symbol, inner: bool) -> Slot {
        let next = MarkId::new(self.marks.len());
        let mark = *self.marks.entry((self.id, name, inner)).or_insert(next);
        self.used.push(mark);
        Slot::Mark(mark)
    }

    /// `under` is the nearest mark around this part.
    fn field_type(&mut self, ty: &ast::Type, under: Option<Symbol>) -> Lookup<FieldType> {
        let (file, decl) = self.globals.data[self.id];
        let refuse =
            |message: &str, help: &str| Err(Box::new(Diagnostic::new(Code::Type, ty.span, message).help(help)));
        let (head, args, is_region) = match &ty.kind {
            TypeKind::Function(_) => {
                let help = "give the type a parameter, as in `type Handler f = { run: f }`";
                return refuse("a field cannot be written as a function type", help);
            }
            TypeKind::Variable(_) if ty.place.is_some() => {
                return refuse("a type parameter already has a place of its own", "remove the `@`");
            }
            TypeKind::Variable(name) => {
                let position = parts(decl).0.iter().position(|param| param.name == name.name);
                return position.map(FieldType::Param).ok_or_else(|| {
                    let error =
                        Diagnostic::new(Code::Name, name.span, format!("unknown type variable `{}`", name.name));
                    Box::new(match habits::instead_of_type(name.name.as_str()) {
                        Some(own) => error.instead(name.span, own),
                        None => error.help(format!("declare it: `type {} {} = ...`", decl.name.name, name.name)),
                    })
                });
            }
            TypeKind::Tuple(parts) => (if parts.is_empty() { Head::Unit } else { Head::Tuple }, parts, false),
            TypeKind::Named(path, args) => {
                let head = self.globals.applied_type(file, path, args.len())?;
                (head, args, head == Head::Unit && path.name.name.as_str() == "Region")
            }
        };
        let (boxed, has_home) = match head {
            Head::Data(id) => (self.data[id].is_boxed(), self.data[id].uses_home),
            _ => (matches!(head, Head::Ref | Head::Array), false),
        };
        let (place, under) = match (ty.place, under) {
            (Some(ast::Place::RegionOf(_)), _) => {
                return refuse("`regionOf` has no meaning in a type declaration", "name the place, as in `@ input`");
            }
            (Some(ast::Place::Named(name)), _) => (self.mark(name.name, false), Some(name.name)),
            (Some(ast::Place::Glob), _) => (Slot::Glob, Some(Symbol::new("glob"))),
            _ if !boxed && !is_region => (Slot::Glob, under),
            (None, Some(name)) => (self.mark(name, true), under),
            (None, None) => (Slot::Home, None),
        };
        let home = match under {
            _ if boxed => place,
            Some(name) if has_home => self.mark(name, true),
            _ => Slot::Home,
        };
        let args = args.iter().map(|arg| self.field_type(arg, under)).collect::<Lookup<_>>()?;
        Ok(FieldType::Applied { head, args, place, home })
    }
}
