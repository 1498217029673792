//! All that a caller needs to know of a function, and one use of that.

use super::effect::{Callee, Effect, GLOB, Latent, Place, Subject};
use super::placed::Placed;
use crate::logic::{Facts, Substitution, Unknowns};
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub struct Signature {
    /// The place of the closure itself.
    pub own: Placed,
    pub scope: Vec<Placed>,
    pub param: Placed,
    /// The place that `@ (T, regionOf(x))` instantiates.
    pub first_place: Placed,
    pub result: Placed,
}

impl Signature {
    pub fn renamed(&self, rename: &mut impl FnMut(Subject) -> Subject) -> Signature {
        Signature {
            param: self.param.renamed(rename),
            result: self.result.renamed(rename),
            own: self.own.renamed(rename),
            scope: self.scope.iter().map(|captured| captured.renamed(rename)).collect(),
            first_place: self.first_place.renamed(rename),
        }
    }
}

/// Its places are numbered from 1 and its latent effects from 0, in an order that only its content decides.
#[derive(Clone, PartialEq)]
pub struct Summary {
    pub signature: Signature,
    pub effect: Effect,
    pub place_count: u32,
    /// For each latent effect, the functions that this one adds to it.
    pub latents: Vec<Option<Callee>>,
    /// The unknowns that its effects mention: those of the parameter, and of the code around a lambda.
    pub inputs: Unknowns,
}

impl Summary {
    pub fn list_inputs(&mut self) {
        let effects = self.latents.iter().flatten().map(|callee| &callee.effect).chain([&self.effect]);
        self.inputs = effects.flat_map(Effect::unknowns).collect();
    }

    /// Every caller uses the closure's region anyway, so a `fix` function's own calls add only their hazards.
    pub fn forget_calls_of_itself(&mut self) {
        let own = Subject::Open(self.signature.own.place);
        let is_charged = self.effect.shared_cost().subjects().contains(&own);
        if !is_charged && self.effect.touches.get(&own).is_some_and(|touch| touch.free.is_none()) {
            self.effect.touches.remove(&own);
        }
    }

    /// Whether it says anything of the closure's own region, which would be wrong for a copy.
    pub fn depends_on_own_place(&self) -> bool {
        let (own, mut mentions) = (Subject::Open(self.signature.own.place), 0);
        self.signature.renamed(&mut |subject| {
            mentions += usize::from(subject == own);
            subject
        });
        let acts_on_own = |effect: &Effect| effect.subjects().contains(&own);
        let callees = self.latents.iter().flatten();
        mentions > 1
            || acts_on_own(&self.effect)
            || callees.into_iter().any(|callee| acts_on_own(&callee.effect) || callee.holds.contains(&own))
    }

    pub fn widen(&mut self, earlier: &Summary) {
        self.effect.widen(&earlier.effect);
        for (callee, before) in self.latents.iter_mut().zip(&earlier.latents) {
            if let (Some(callee), Some(before)) = (callee, before) {
                callee.effect.widen(&before.effect);
            }
        }
        self.list_inputs();
    }
}

/// A summary with new variables for its places and latent effects.
#[derive(Clone)]
pub struct Instance {
    pub summary: Rc<Summary>,
    pub place_offset: u32,
    pub latent_offset: u32,
    /// For the summary's inputs.
    pub values: Rc<Substitution>,
    pub facts: Facts,
}

impl Instance {
    /// One of the summary's effects, in the user's terms.
    pub fn effect(&self, effect: &Effect, root: &dyn Fn(Subject) -> Subject) -> Effect {
        effect.renamed(&|subject| root(self.rename(subject))).substituted(&self.values, &self.facts)
    }

    pub fn rename(&self, subject: Subject) -> Subject {
        match subject {
            Subject::Open(GLOB) | Subject::Local(_) => subject,
            Subject::Open(place) => Subject::Open(Place::from_raw(place.raw() + self.place_offset)),
            Subject::Call(latent) => Subject::Call(Latent::from_raw(latent.raw() + self.latent_offset)),
        }
    }
}

/// Functions that flow into a latent effect.
#[derive(Clone)]
pub struct Member {
    pub instance: Instance,
    /// One of the instance's latent effects, or else its own function.
    pub latent: Option<usize>,
}

impl Member {
    pub fn effect(&self) -> &Effect {
        let summary = &self.instance.summary;
        self.latent.and_then(|index| summary.latents[index].as_ref()).map_or(&summary.effect, |callee| &callee.effect)
    }

    /// In the summary's own numbers.
    pub fn holds(&self) -> Vec<Subject> {
        let summary = &self.instance.summary;
        let mut holds = Vec::new();
        match self.latent.and_then(|index| summary.latents[index].as_ref()) {
            Some(callee) => holds.extend(&callee.holds),
            None => {
                summary.signature.scope.iter().for_each(|captured| captured.visit_held(&mut |held| holds.push(held)))
            }
        }
        holds
    }
}
