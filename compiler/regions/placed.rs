//! Types with a place for each part.

use super::effect::{GLOB, Latent, Place, Subject};
use super::environment::Environment;
use crate::base::data::{FieldType, Slot};
use crate::ir::{FunctionId, TypeId, Types};
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub struct Placed {
    pub ty: TypeId,
    pub place: Place,
    pub shape: Shape,
}

#[derive(Clone, PartialEq)]
pub enum Shape {
    Leaf,
    /// One for each of the type's arguments. A declared type then has a leaf for its home, if it is flat and has
    /// one, and a leaf for each of its marks.
    Parts(Rc<[Placed]>),
    /// Any function of this parameter and result. It is held to one set of places.
    Function(Latent, Rc<[Placed; 2]>),
    /// One particular function, still polymorphic in its places. It occurs only alone and in tuples, never where
    /// another function could be stored over it.
    Known(Rc<Known>),
}

#[derive(Clone, PartialEq)]
pub struct Known {
    pub code: FunctionId,
    /// The variables in its site's scope. None of them is `Shape::Known`.
    pub scope: Vec<Placed>,
    /// The region given by `@ (T, regionOf(x))`.
    pub pinned: Option<Place>,
    pub environment: Environment,
}

/// The number of leaves that follow the arguments of a type.
pub fn extra_leaves(types: &Types, ty: TypeId) -> usize {
    types.declaration(ty).map_or(0, |data| usize::from(data.uses_home && !data.is_boxed()) + data.marks.len())
}

impl Placed {
    pub fn leaf(ty: TypeId, place: Place) -> Placed {
        Placed { ty, place, shape: Shape::Leaf }
    }

    pub fn unplaced(ty: TypeId) -> Placed {
        Placed::leaf(ty, GLOB)
    }

    pub fn with_parts(ty: TypeId, place: Place, parts: Vec<Placed>) -> Placed {
        Placed { ty, place, shape: if parts.is_empty() { Shape::Leaf } else { Shape::Parts(parts.into()) } }
    }

    pub fn moved_to(&self, place: Place) -> Placed {
        Placed { place, ..self.clone() }
    }

    pub fn parts(&self) -> &[Placed] {
        if let Shape::Parts(parts) = &self.shape { parts } else { &[] }
    }

    pub fn known(&self) -> Option<&Known> {
        if let Shape::Known(known) = &self.shape { Some(known) } else { None }
    }

    /// A field of a tuple or of a declared type.
    pub fn field(&self, types: &Types, tag: usize, index: usize) -> Placed {
        match types.declaration(self.ty) {
            Some(data) => {
                self.written(types, &data.constructors[tag].fields[index].ty, types.constructors(self.ty)[tag][index])
            }
            None => self.parts()[index].clone(),
        }
    }

    fn slot(&self, types: &Types, slot: Slot) -> Place {
        let data = types.declaration(self.ty).expect("only declared types have slots");
        match slot {
            Slot::Glob => GLOB,
            Slot::Home if data.is_boxed() => self.place,
            Slot::Home => self.parts()[data.param_count].place,
            Slot::Mark(mark) => {
                let from_end = data.marks.len() - data.marks.partition_point(|&other| other < mark);
                self.parts()[self.parts().len() - from_end].place
            }
        }
    }

    fn written(&self, types: &Types, field: &FieldType, ty: TypeId) -> Placed {
        match field {
            FieldType::Param(index) => self.parts()[*index].clone(),
            FieldType::Applied { args, place, home, .. } => {
                let mut parts: Vec<Placed> =
                    args.iter().zip(types.args(ty)).map(|(arg, &ty)| self.written(types, arg, ty)).collect();
                let leaf = |slot: Slot| Placed::leaf(TypeId::UNIT, self.slot(types, slot));
                if let Some(data) = types.declaration(ty) {
                    if data.uses_home && !data.is_boxed() {
                        parts.push(leaf(*home));
                    }
                    parts.extend(data.marks.iter().map(|&mark| leaf(Slot::Mark(mark))));
                }
                Placed::with_parts(ty, self.slot(types, *place), parts)
            }
        }
    }

    /// Visits the places that a value of this type can point into, and the functions that it can hold.
    pub fn visit_held(&self, visit: &mut impl FnMut(Subject)) {
        visit(Subject::Open(self.place));
        let inside = match &self.shape {
            Shape::Leaf => return,
            Shape::Function(latent, _) => return visit(Subject::Call(*latent)),
            Shape::Parts(parts) => &parts[..],
            Shape::Known(known) => &known.scope,
        };
        for part in inside {
            part.visit_held(visit);
        }
    }

    /// Visits every place and latent effect, also those of a function's parameter and result.
    pub fn visit(&self, visit: &mut impl FnMut(Subject)) {
        visit(Subject::Open(self.place));
        let inside = match &self.shape {
            Shape::Leaf => return,
            Shape::Parts(parts) => &parts[..],
            Shape::Function(latent, signature) => {
                visit(Subject::Call(*latent));
                &signature[..]
            }
            Shape::Known(known) => {
                if let Some(pinned) = known.pinned {
                    visit(Subject::Open(pinned));
                }
                &known.scope
            }
        };
        for part in inside {
            part.visit(visit);
        }
    }

    pub fn has_known(&self) -> bool {
        self.known().is_some() || self.parts().iter().any(Placed::has_known)
    }

    pub fn map_environments(&self, change: &impl Fn(&Environment) -> Environment) -> Placed {
        let shape = match &self.shape {
            Shape::Known(known) => {
                Shape::Known(Rc::new(Known { environment: change(&known.environment), ..Known::clone(known) }))
            }
            Shape::Parts(parts) if self.has_known() => {
                Shape::Parts(parts.iter().map(|part| part.map_environments(change)).collect())
            }
            Shape::Leaf | Shape::Parts(_) | Shape::Function(..) => self.shape.clone(),
        };
        Placed { shape, ..*self }
    }

    /// Renames every place and latent effect, from left to right.
    pub fn renamed(&self, rename: &mut impl FnMut(Subject) -> Subject) -> Placed {
        let place = rename(Subject::Open(self.place)).place().unwrap_or(GLOB);
        let shape = match &self.shape {
            Shape::Leaf => Shape::Leaf,
            Shape::Parts(parts) => Shape::Parts(parts.iter().map(|part| part.renamed(rename)).collect()),
            Shape::Function(latent, signature) => {
                let latent = rename(Subject::Call(*latent)).latent().expect("a renaming keeps the kind of a subject");
                Shape::Function(latent, Rc::new(signature.each_ref().map(|part| part.renamed(rename))))
            }
            Shape::Known(known) => Shape::Known(Rc::new(Known {
                code: known.code,
                scope: known.scope.iter().map(|captured| captured.renamed(rename)).collect(),
                pinned: known.pinned.and_then(|pinned| rename(Subject::Open(pinned)).place()),
                environment: known.environment.clone(),
            })),
        };
        Placed { ty: self.ty, place, shape }
    }
}
