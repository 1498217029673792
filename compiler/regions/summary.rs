//! All that a caller needs to know of a function, and one use of that.

use super::effect::{Callee, Effect, GLOB, Subject};
use super::placed::Placed;
use crate::base::Span;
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

/// How a function depends on the region that its own closure is in (rule R8).
#[derive(Clone, Copy, PartialEq)]
pub enum Tie {
    None,
    /// It calls itself after something that may free a region. Once its callbacks are known, that may be nothing.
    Hazards,
    Full,
}

/// Its places are numbered from 1 and its latent effects from 0, in an order that only its content decides.
#[derive(Clone, PartialEq)]
pub struct Summary {
    pub signature: Signature,
    pub effect: Effect,
    pub place_count: usize,
    pub tie: Tie,
    /// Where the function is written.
    pub span: Span,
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

    /// For a `fix` function. It is only free of ties if the place of its closure is an open one that occurs nowhere else.
    pub fn find_tie(&mut self) {
        let own = Subject::Open(self.signature.own.place);
        // Each caller uses the closure's region anyway, so calls of itself alone do not tie it.
        let touch = self.effect.touches.remove(&own);
        let mut unordered = self.effect.clone();
        unordered.hazards.clear();
        for (_, values) in unordered.live_sets() {
            values.clear();
        }
        let is_freed = touch.as_ref().is_some_and(|touch| touch.free.is_some());
        self.tie = if own == Subject::GLOB || is_freed || self.hands_out(own) || unordered.subjects().contains(&own) {
            Tie::Full
        } else if self.effect.subjects().contains(&own) {
            Tie::Hazards
        } else {
            Tie::None
        };
        if let Some(touch) = touch.filter(|_| self.tie == Tie::Full) {
            self.effect.touches.insert(own, touch);
        }
    }

    /// Whether the subject is in its type, or is known to a function that leaves it.
    fn hands_out(&self, subject: Subject) -> bool {
        let Signature { scope, param, first_place, result, .. } = &self.signature;
        let mut is_in_types = false;
        for value in scope.iter().chain([param, first_place, result]) {
            value.visit(&mut |other| is_in_types |= other == subject);
        }
        let knows = |callee: &Callee| callee.effect.subjects().contains(&subject) || callee.holds.contains(&subject);
        is_in_types || self.latents.iter().flatten().any(knows)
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
    pub place_offset: usize,
    pub latent_offset: usize,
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
            Subject::Open(place) => Subject::Open(place + self.place_offset),
            Subject::Call(latent) => Subject::Call(latent + self.latent_offset),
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
        if let Some(callee) = self.latent.and_then(|index| summary.latents[index].as_ref()) {
            return callee.holds.to_vec();
        }
        let mut holds = Vec::new();
        for captured in &summary.signature.scope {
            captured.visit_held(&mut |held| holds.push(held));
        }
        holds
    }
}
