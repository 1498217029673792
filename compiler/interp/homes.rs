//! Which parts of a boxed value are at home, that is, in the value's own region because its type says so.
//!
//! The checker and the back end ask `ir::ownership`. This is a second reading of the declarations, so that a fault in
//! either shows as a difference between the interpreter and a binary.

use crate::base::data::{FieldType, Head, Slot};
use crate::base::{HashMap, IndexVec, define_index};
use crate::ir::{TypeId, Types};
use std::ops::Index;
use std::rc::Rc;

define_index!(
    /// Two ways to one object have the same number if they copy it alike.
    PartId
);

/// A type, and what of it is at home.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Part {
    pub ty: TypeId,
    pub is_at_home: bool,
    /// Whether the boxed types that its declaration mentions are.
    fields_are_at_home: bool,
    args: Vec<PartId>,
    /// Whether anything in it is. If not, a copy shares it as it is.
    pub leads_home: bool,
}

#[derive(Default)]
pub struct Homes {
    parts: IndexVec<PartId, Part>,
    numbers: HashMap<Part, PartId>,
    wholes: HashMap<TypeId, PartId>,
    /// By constructor.
    known_fields: HashMap<(PartId, usize), Rc<[PartId]>>,
}

impl Index<PartId> for Homes {
    type Output = Part;

    fn index(&self, id: PartId) -> &Part {
        &self.parts[id]
    }
}

impl Homes {
    /// The value that is copied. What stands for its type parameters has places of its own.
    pub fn whole(&mut self, types: &Types, ty: TypeId) -> PartId {
        if let Some(&known) = self.wholes.get(&ty) {
            return known;
        }
        let whole = self.with_args_away(types, ty, true);
        self.wholes.insert(ty, whole);
        whole
    }

    /// The content of a ref, or an element of an array.
    pub fn content(&self, part: PartId) -> PartId {
        self.parts[part].args[0]
    }

    /// The fields of one constructor of a tuple or a declared type.
    pub fn fields(&mut self, types: &Types, part: PartId, tag: usize) -> Rc<[PartId]> {
        if let Some(known) = self.known_fields.get(&(part, tag)) {
            return known.clone();
        }
        let ty = self.parts[part].ty;
        let fields: Rc<[PartId]> = match types.declaration(ty) {
            Some(data) => {
                let declared = data.constructors[tag].fields.iter().zip(&types.constructors(ty)[tag]);
                declared.map(|(field, &ty)| self.as_written(types, &field.ty, ty, part)).collect()
            }
            None => self.parts[part].args[..].into(),
        };
        self.known_fields.insert((part, tag), fields.clone());
        fields
    }

    fn with_args_away(&mut self, types: &Types, ty: TypeId, is_at_home: bool) -> PartId {
        let args = types.args(ty).iter().map(|&arg| self.with_args_away(types, arg, false)).collect();
        self.number(Part { ty, is_at_home, fields_are_at_home: is_at_home, args, leads_home: is_at_home })
    }

    /// `ty` is what the written type has become in this instance of its `owner`.
    fn as_written(&mut self, types: &Types, written: &FieldType, ty: TypeId, owner: PartId) -> PartId {
        match written {
            FieldType::Param(index) => self.parts[owner].args[*index],
            FieldType::Applied { head, args, place, home } => {
                let is_home = |slot: Slot| slot == Slot::Home && self.parts[owner].fields_are_at_home;
                let is_at_home = is_home(*place);
                let has_boxed_fields = matches!(head, Head::Data(id) if types.data[*id].uses_home);
                let fields_are_at_home = if has_boxed_fields { is_home(*home) } else { is_at_home };
                let args = args.iter().zip(types.args(ty));
                let args: Vec<PartId> = args.map(|(arg, &ty)| self.as_written(types, arg, ty, owner)).collect();
                let leads_home = is_at_home || fields_are_at_home || args.iter().any(|&arg| self.parts[arg].leads_home);
                self.number(Part { ty, is_at_home, fields_are_at_home, args, leads_home })
            }
        }
    }

    fn number(&mut self, part: Part) -> PartId {
        *self.numbers.entry(part).or_insert_with_key(|part| self.parts.push(part.clone()))
    }
}
