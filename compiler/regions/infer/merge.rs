//! Where branches meet (rule R4). Their results have the same places, except where regions that do not outlive each
//! other merge.

use super::Inference;
use super::unify::Context;
use crate::base::{Diagnostic, HashMap, HashSet, Span};
use crate::ir::TypeId;
use crate::regions::effect::trace::Action;
use crate::regions::effect::{Effect, Moment, Place, Subject};
use crate::regions::placed::{Known, Placed, Shape};
use crate::regions::report;
use crate::regions::summary::Instance;
use crate::regions::term::{Act, Arm, each_act};
use std::rc::Rc;

/// A branch that a run may get to the end of.
pub struct Outcome {
    arm: usize,
    pub value: Placed,
    span: Span,
    merges: Vec<Merge>,
}

#[derive(Clone, Copy)]
struct Merge {
    from: Place,
    to: Place,
    /// The region is made in the branch.
    is_new: bool,
}

/// What each outcome's value has at one part of its type.
struct Position {
    places: Vec<Place>,
    /// It is inside a closure, whose effects can also join without a merge.
    is_captured: bool,
}

/// For each place, the outcomes that may free it.
type Freers = HashMap<Place, Vec<usize>>;

impl Outcome {
    pub fn new(arm: usize, value: Placed, span: Span) -> Outcome {
        Outcome { arm, value, span, merges: Vec::new() }
    }
}

/// The parts that the values point into. Closures show what they capture if all are of one lambda.
fn positions(values: &[&Placed], is_captured: bool, found: &mut Vec<Position>) {
    found.push(Position { places: values.iter().map(|value| value.place).collect(), is_captured });
    let closures: Vec<&Known> = values.iter().map(|value| value.known()).collect::<Option<_>>().unwrap_or_default();
    let is_one_lambda = !closures.is_empty() && closures.iter().all(|each| each.code == closures[0].code);
    let parts: Vec<&[Placed]> = if is_one_lambda {
        closures.iter().map(|each| &each.scope[..]).collect()
    } else {
        values.iter().map(|value| value.parts()).collect()
    };
    for index in 0..parts[0].len() {
        positions(&parts.iter().map(|own| &own[index]).collect::<Vec<_>>(), is_captured || is_one_lambda, found);
    }
}

/// The effect of a function that is not known keeps the old names. They are killed, so by rule R8 it cannot use them.
fn replace_data_places(value: &Placed, replace: &impl Fn(Place) -> Place) -> Placed {
    let each = |parts: &[Placed]| parts.iter().map(|part| replace_data_places(part, replace)).collect::<Vec<_>>();
    let shape = match &value.shape {
        Shape::Parts(parts) => Shape::Parts(each(parts).into()),
        Shape::Known(known) => Shape::Known(Rc::new(Known { scope: each(&known.scope), ..Known::clone(known) })),
        Shape::Leaf | Shape::Function(..) => value.shape.clone(),
    };
    Placed { ty: value.ty, place: replace(value.place), shape }
}

fn kills<'e>(effect: &'e Effect, instance: &'e Instance) -> impl Iterator<Item = Subject> + 'e {
    effect.kills.keys().map(|&subject| instance.rename(subject))
}

impl Inference<'_> {
    /// A region counts as new in a branch if it is made from `start` on.
    pub(super) fn join(&mut self, mut outcomes: Vec<Outcome>, arms: &mut [Arm], start: Moment, span: Span) -> Placed {
        if let Err(error) = self.plan_merges(&mut outcomes, arms, start, span) {
            self.findings.diagnostics.push(*error);
            return self.fresh(outcomes[0].value.ty);
        }
        let mut values = Vec::new();
        for outcome in &outcomes {
            values.push(self.generalised(&self.after_merges(outcome), outcome.span));
        }
        for outcome in outcomes.iter().filter(|outcome| !outcome.merges.is_empty()) {
            arms[outcome.arm].body.extend(self.sequence(|this| this.write_merges(outcome)));
        }
        for (value, outcome) in values.iter().zip(&outcomes).skip(1) {
            self.unify(value, &values[0], Context::Branch, outcome.span);
        }
        values.swap_remove(0)
    }

    fn after_merges(&self, outcome: &Outcome) -> Placed {
        let merged = |place: Place| outcome.merges.iter().find(|merge| merge.from == self.variables.root(place));
        replace_data_places(&outcome.value, &|place| merged(place).map_or(place, |merge| merge.to))
    }

    /// Until the last merge, the value is in some regions under their old names and in some under the new.
    fn write_merges(&mut self, outcome: &Outcome) {
        let span = outcome.span;
        let mut held = vec![self.hold(&outcome.value, span)];
        for &Merge { from, to, is_new } in &outcome.merges {
            if is_new {
                // The region has no name outside the branch, so it can simply take the merged place.
                self.variables.join_places(from, to);
                self.act(Act::Touch(from, Action::Read), span);
            } else {
                self.act(Act::Merge { from, to }, span);
                held.push(self.hold(&Placed::leaf(TypeId::UNIT, to), span));
            }
        }
        self.need(held, span);
    }

    fn is_born_since(&self, place: Place, start: Moment) -> bool {
        self.variables.facts(place).born.is_some_and(|born| born.moment >= start)
    }

    /// The positions at which the outcomes have different places.
    fn disagreements(&self, outcomes: &[Outcome]) -> Vec<Position> {
        let mut all = Vec::new();
        positions(&outcomes.iter().map(|outcome| &outcome.value).collect::<Vec<_>>(), false, &mut all);
        for place in all.iter_mut().flat_map(|position| &mut position.places) {
            *place = self.variables.root(*place);
        }
        all.retain(|Position { places, .. }| places.iter().any(|place| *place != places[0]));
        all
    }

    fn plan_merges(
        &mut self,
        outcomes: &mut [Outcome],
        arms: &[Arm],
        start: Moment,
        span: Span,
    ) -> Result<(), Box<Diagnostic>> {
        let mut freers: Option<Freers> = None;
        for Position { places, is_captured } in self.disagreements(outcomes) {
            let mut regions: Vec<(usize, Place)> = places.iter().copied().enumerate().collect();
            regions.retain(|(_, place)| !self.variables.is_vacant(*place));
            let old: HashSet<Place> =
                regions.iter().map(|(_, place)| *place).filter(|&place| !self.is_born_since(place, start)).collect();
            let is_replaced = |place: &Place| {
                let freers = freers.get_or_insert_with(|| self.freers(outcomes, arms)).get(place);
                freers.is_some_and(|freers| freers.iter().any(|&other| places[other] != *place))
            };
            if ((regions.len() > 1 && !is_captured) || !old.is_empty()) && old.iter().all(is_replaced) {
                self.pair_up(outcomes, &regions, start, span)?;
            }
        }
        Ok(())
    }

    /// Merges the regions at one position, each of which comes with its outcome. Merging pairs regions one to one.
    fn pair_up(
        &mut self,
        outcomes: &mut [Outcome],
        regions: &[(usize, Place)],
        start: Moment,
        span: Span,
    ) -> Result<(), Box<Diagnostic>> {
        let planned = |&(index, from): &(usize, Place)| outcomes[index].merges.iter().find(|merge| merge.from == from);
        let to = regions.iter().find_map(planned).map_or_else(|| self.new_place(span), |merge| merge.to);
        for &(index, from) in regions {
            let outcome = &mut outcomes[index];
            match outcome.merges.iter().find(|merge| merge.from == from || merge.to == to) {
                None => outcome.merges.push(Merge { from, to, is_new: self.is_born_since(from, start) }),
                Some(merge) if merge.from == from && merge.to == to => {}
                Some(_) => return Err(Box::new(report::unpaired_regions(outcome.span))),
            }
        }
        Ok(())
    }

    /// As far as is known by now.
    fn freers(&self, outcomes: &[Outcome], arms: &[Arm]) -> Freers {
        let mut freers = Freers::default();
        for (index, outcome) in outcomes.iter().enumerate() {
            let mut pending = killed_in(&arms[outcome.arm], outcome.arm == 0);
            let mut seen = HashSet::default();
            while let Some(subject) = pending.pop().map(|subject| self.variables.root_subject(subject)) {
                if !seen.insert(subject) {
                    continue;
                }
                match subject {
                    Subject::Local(place) | Subject::Open(place) => freers.entry(place).or_default().push(index),
                    Subject::Call(latent) => {
                        for member in self.variables.members(latent) {
                            pending.extend(kills(member.effect(), &member.instance));
                        }
                    }
                }
            }
        }
        freers
    }
}

/// The first arm's test runs for all branches, so what it frees is no branch's own.
fn killed_in(arm: &Arm, is_first: bool) -> Vec<Subject> {
    let mut killed = Vec::new();
    let mut visit = |act: &Act| match act {
        Act::Free(place) | Act::Merge { from: place, .. } => killed.push(Subject::Open(*place)),
        Act::Call { instance, .. } => killed.extend(kills(&instance.summary.effect, instance)),
        Act::CallLatent(latent, _) => killed.push(Subject::Call(*latent)),
        Act::Touch(..)
        | Act::Charge(..)
        | Act::Refill(..)
        | Act::Fresh { .. }
        | Act::Borrow(..)
        | Act::Expire(_)
        | Act::Record(..) => {}
    };
    if !is_first {
        each_act(&arm.test.terms, &mut visit);
    }
    each_act(&arm.body, &mut visit);
    killed
}
