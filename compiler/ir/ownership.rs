//! Which parts of a boxed value its type puts in the value's own region. These are the parts that `copy` copies.

use super::{TypeId, Types};
use crate::base::HashSet;
use crate::base::data::{FieldType, Head, Slot};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// The region of the boxed value that we started from.
    Home,
    Glob,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ownership {
    pub place: Owner,
    /// Where the part's own boxed fields are.
    home: Owner,
    /// Missing arguments are `OTHER`.
    args: Vec<Ownership>,
}

impl Ownership {
    /// A boxed value itself, whose type parameters have places of their own.
    pub const ROOT: Ownership = Ownership { place: Owner::Home, home: Owner::Home, args: Vec::new() };
    pub const OTHER: Ownership = Ownership { place: Owner::Other, home: Owner::Other, args: Vec::new() };

    pub fn arg(&self, index: usize) -> Ownership {
        self.args.get(index).cloned().unwrap_or(Ownership::OTHER)
    }

    /// A field of a tuple or of a declared type.
    pub fn field(&self, types: &Types, ty: TypeId, tag: usize, index: usize) -> Ownership {
        match types.declaration(ty) {
            Some(data) => self.written(types, &data.constructors[tag].fields[index].ty),
            None => self.arg(index),
        }
    }

    fn written(&self, types: &Types, field: &FieldType) -> Ownership {
        let owner = |slot: Slot| match slot {
            Slot::Glob => Owner::Glob,
            Slot::Home => self.home,
            Slot::Mark(_) => Owner::Other,
        };
        match field {
            FieldType::Param(index) => self.arg(*index),
            FieldType::Applied { head, args, place, home } => {
                let has_home = matches!(head, Head::Data(id) if types.data[*id].uses_home);
                let args = args.iter().map(|arg| self.written(types, arg)).collect();
                Ownership { place: owner(*place), home: owner(if has_home { *home } else { *place }), args }
            }
        }
    }

    pub fn reaches_home(&self) -> bool {
        self.place == Owner::Home || self.home == Owner::Home || self.args.iter().any(Ownership::reaches_home)
    }

    /// Keeps only what `copy` acts on, so that two ways to one object compare equal if they copy it alike.
    pub fn for_copy(&self) -> Ownership {
        let keep = |owner: Owner| if owner == Owner::Home { owner } else { Owner::Other };
        let mut args: Vec<Ownership> = self.args.iter().map(Ownership::for_copy).collect();
        while args.last() == Some(&Ownership::OTHER) {
            args.pop();
        }
        Ownership { place: keep(self.place), home: keep(self.home), args }
    }
}

/// The type of a copy puts every part that is at home in the new region. But copying stops at a pointer that leads
/// elsewhere. Gives whether a boxed type has a part at home that can only be reached through such a pointer.
pub fn copy_leaves_part_behind(types: &Types, ty: TypeId) -> bool {
    #[derive(Clone, PartialEq, Eq, Hash)]
    struct Part {
        ty: TypeId,
        ownership: Ownership,
        is_copied: bool,
    }

    let mut pending = vec![Part { ty, ownership: Ownership::ROOT, is_copied: true }];
    let mut seen = HashSet::default();
    while let Some(part) = pending.pop() {
        if !part.ownership.reaches_home() || !seen.insert(part.clone()) {
            continue;
        }
        let Part { ty, ownership, is_copied } = part;
        let is_at_home = ownership.place == Owner::Home;
        if is_at_home && !is_copied {
            return true;
        }
        let is_copied = is_copied && (is_at_home || !types.is_boxed(ty));
        if types.constructors(ty).is_empty() {
            for (index, &content) in types.args(ty).iter().enumerate() {
                pending.push(Part { ty: content, ownership: ownership.arg(index), is_copied });
            }
        }
        for (tag, fields) in types.constructors(ty).iter().enumerate() {
            for (index, &field) in fields.iter().enumerate() {
                pending.push(Part { ty: field, ownership: ownership.field(types, ty, tag, index), is_copied });
            }
        }
    }
    false
}
