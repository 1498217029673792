//! One function's place and effect variables, and which of them have been found to be the same.

use super::effect::{GLOB, Latent, Moment, Place, RegionName, Subject};
use super::environment::Environment;
use super::placed::{Placed, Shape, extra_leaves};
use super::summary::{Instance, Member, Summary};
use crate::base::data::Head;
use crate::base::{Idx, IndexVec, Span};
use crate::ir::{TypeId, Types};
use crate::logic::Depth;
use std::cell::Cell;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Born {
    pub moment: Moment,
    pub span: Span,
}

#[derive(Clone, Copy, Default)]
pub struct PlaceFacts {
    /// When and where this function makes a region for it.
    pub born: Option<Born>,
    /// It occurs in the type of the parameter or of a capture.
    pub is_formal: bool,
    /// The caller passes a value that is in it, so it has a region already.
    pub is_given: bool,
    pub name: Option<RegionName>,
    /// Where a region that is born here was given the place of something older.
    pub shared_at: Option<Span>,
}

#[derive(Default)]
struct LatentFacts {
    members: Vec<Member>,
    /// That of the outermost value which has it in its type.
    depth: Depth,
}

/// Union-find in which the oldest variable is the root. That makes `GLOB` a root, and numbering repeatable.
#[derive(Default)]
struct Classes<I: Idx, T> {
    parents: IndexVec<I, Cell<I>>,
    facts: IndexVec<I, T>,
}

impl<I: Idx, T: Default> Classes<I, T> {
    fn add(&mut self) -> I {
        self.facts.push(T::default());
        self.parents.push(Cell::new(I::from_usize(self.parents.len())))
    }

    fn root(&self, mut id: I) -> I {
        while self.parents[id].get() != id {
            let grandparent = self.parents[self.parents[id].get()].get();
            self.parents[id].set(grandparent);
            id = grandparent;
        }
        id
    }

    /// The root's facts, and those of the class that it swallowed.
    fn join(&mut self, a: I, b: I) -> Option<(&mut T, T)> {
        let root = self.root(a).min(self.root(b));
        let other = self.root(a).max(self.root(b));
        if root == other {
            return None;
        }
        self.parents[other].set(root);
        let swallowed = std::mem::take(&mut self.facts[other]);
        Some((&mut self.facts[root], swallowed))
    }
}

pub struct Variables {
    places: Classes<Place, PlaceFacts>,
    latents: Classes<Latent, LatentFacts>,
    /// That of the point which the first pass has reached.
    pub depth: Depth,
}

impl Variables {
    pub fn new(depth: Depth) -> Variables {
        let mut places = Classes::default();
        places.add();
        Variables { places, latents: Classes::default(), depth }
    }

    pub fn fresh_place(&mut self) -> Place {
        self.places.add()
    }

    pub fn fresh_latent(&mut self, member: Option<Member>) -> Latent {
        let latent = self.latents.add();
        self.latents.facts[latent] = LatentFacts { members: member.into_iter().collect(), depth: self.depth };
        latent
    }

    pub fn fresh(&mut self, types: &Types, ty: TypeId) -> Placed {
        let place = self.fresh_place();
        if let (Head::Function, &[param, result]) = (types.head(ty), types.args(ty)) {
            let latent = self.fresh_latent(None);
            return Placed {
                ty,
                place,
                shape: Shape::Function(latent, Rc::new([param, result].map(|ty| self.fresh(types, ty)))),
            };
        }
        let parts = types.args(ty).iter().copied().chain(std::iter::repeat_n(TypeId::UNIT, extra_leaves(types, ty)));
        Placed::with_parts(ty, place, parts.map(|part| self.fresh(types, part)).collect())
    }

    pub fn instantiate(&mut self, summary: Rc<Summary>, environment: &Environment) -> Instance {
        let instance = Instance {
            place_offset: self.places.parents.len() - 1,
            latent_offset: self.latent_count(),
            values: environment.substitution(&summary.inputs).into(),
            facts: environment.facts.clone(),
            summary,
        };
        for _ in 0..instance.summary.place_count {
            self.fresh_place();
        }
        for (index, callee) in instance.summary.latents.iter().enumerate() {
            self.fresh_latent(callee.as_ref().map(|_| Member { instance: instance.clone(), latent: Some(index) }));
        }
        instance
    }

    pub fn root(&self, place: Place) -> Place {
        self.places.root(place)
    }

    pub fn root_latent(&self, latent: Latent) -> Latent {
        self.latents.root(latent)
    }

    pub fn root_subject(&self, subject: Subject) -> Subject {
        match subject {
            Subject::Local(place) | Subject::Open(place) => Subject::Open(self.root(place)),
            Subject::Call(latent) => Subject::Call(self.latents.root(latent)),
        }
    }

    pub fn facts(&self, place: Place) -> &PlaceFacts {
        &self.places.facts[self.root(place)]
    }

    pub fn facts_mut(&mut self, place: Place) -> &mut PlaceFacts {
        let root = self.root(place);
        &mut self.places.facts[root]
    }

    /// Whether nothing so far gives it a region: the place of what a `None` does not hold.
    pub fn is_vacant(&self, place: Place) -> bool {
        self.root(place) != GLOB && self.facts(place).born.is_none() && !self.facts(place).is_formal
    }

    pub fn join_places(&mut self, a: Place, b: Place) {
        let Some((kept, other)) = self.places.join(a, b) else { return };
        kept.born = kept.born.into_iter().chain(other.born).min();
        kept.is_formal |= other.is_formal;
        kept.is_given |= other.is_given;
        kept.name = kept.name.into_iter().chain(other.name).min_by_key(|name| name.span);
        kept.shared_at = kept.shared_at.or(other.shared_at);
    }

    pub fn join_latents(&mut self, a: Latent, b: Latent) {
        if let Some((kept, other)) = self.latents.join(a, b) {
            kept.members.extend(other.members);
            kept.depth = kept.depth.min(other.depth);
        }
    }

    pub fn latent_count(&self) -> usize {
        self.latents.parents.len()
    }

    pub fn members(&self, latent: Latent) -> &[Member] {
        &self.latents.facts[self.latents.root(latent)].members
    }

    pub fn latent_depth(&self, latent: Latent) -> Depth {
        self.latents.facts[self.latents.root(latent)].depth
    }
}
