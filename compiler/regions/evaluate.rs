//! The second pass over a function: folds its effect term into normal form, now that all its places are known.

use super::effect::trace::{Action, Note, Trace};
use super::effect::{Boundary, Effect, GLOB, Origin, Place, Subject, Subjects, Time};
use super::latents::Latents;
use super::liveness::Liveness;
use super::term::{Arm, Term, TermKind};
use super::variables::Variables;
use crate::base::HashMap;
use crate::ir::Amount;

pub struct Evaluation<'a> {
    pub variables: &'a Variables,
    pub latents: &'a Latents,
    /// The subjects that callers can see, each with its number in the summary.
    pub open: &'a HashMap<Subject, Subject>,
    pub liveness: Liveness,
}

impl Evaluation<'_> {
    fn survivors(&self, subject: Subject, time: Time) -> Subjects {
        match subject {
            Subject::Local(place) => {
                self.liveness.is_kept(Subject::Open(place), time).then_some(subject).into_iter().collect()
            }
            _ => self.open.keys().copied().filter(|&open| self.liveness.is_kept(open, time)).collect(),
        }
    }

    fn at<T>(&self, time: Time, compose: impl FnOnce(Boundary) -> T) -> T {
        compose(Boundary { time, survivors: &|subject, time| self.survivors(subject, time), is_back_edge: false })
    }

    fn append(&self, effect: &mut Effect, next: Effect, time: Time) {
        self.at(time, |boundary| effect.then(next, boundary));
    }

    fn classify(&self, subject: Subject) -> Subject {
        match self.variables.root_subject(subject) {
            Subject::Open(place) if place != GLOB && !self.open.contains_key(&Subject::Open(place)) => {
                Subject::Local(place)
            }
            other => other,
        }
    }

    fn subject(&self, place: Place) -> Subject {
        self.classify(Subject::Open(place))
    }

    pub fn sequence(&self, terms: &[Term]) -> Effect {
        let mut effect = Effect::nothing();
        for term in terms {
            self.append(&mut effect, self.term(term), term.time);
        }
        effect
    }

    fn term(&self, term: &Term) -> Effect {
        let span = term.span;
        let trace = |action: Action| Trace::new(action, span);
        match &term.kind {
            TermKind::Touch(place, _) | TermKind::Charge(place, ..) if self.subject(*place) == Subject::GLOB => {
                Effect::nothing()
            }
            TermKind::Touch(place, action) => Effect::touch(self.subject(*place), trace(*action)),
            TermKind::Charge(place, amount, reason) => Effect::charge(self.subject(*place), *amount, *reason, span),
            TermKind::Free(place) => self.free(*place, trace(Action::Free)),
            TermKind::Expire(place) => Effect::expire(self.subject(*place), trace(Action::Expire)),
            TermKind::Fresh { place, size, parent } => {
                let mut effect =
                    self.birth(*place, (*size != Amount::Omega).then_some(Origin::Capacity(*size, span)), term);
                effect
                    .births
                    .values_mut()
                    .for_each(|birth| birth.parent = Note(parent.map(|p| (self.subject(p), *size))));
                effect
            }
            TermKind::StackClosure(place) => {
                let mut effect = self.birth(*place, Some(Origin::Capacity(Amount::ZERO, span)), term);
                effect.births.values_mut().for_each(|birth| (birth.on_stack, birth.leaks) = (true, false));
                effect
            }
            TermKind::Merge { from, to } => {
                let mut effect = self.free(*from, trace(Action::Merge));
                self.append(
                    &mut effect,
                    self.birth(*to, Some(Origin::Inherited(self.subject(*from))), term),
                    term.time,
                );
                effect
            }
            TermKind::Call(instance) => {
                let effect =
                    instance.summary.effect.renamed(&|subject| self.variables.root_subject(instance.rename(subject)));
                self.call(effect.within(&trace(Action::Call)), term.time)
            }
            TermKind::CallLatent(latent) => self
                .call(Effect::call(*latent, span).renamed(&|subject| self.variables.root_subject(subject)), term.time),
            TermKind::Diverge => Effect::never(),
            TermKind::Choice(arms) => self.choice(arms),
            TermKind::Loop { test, body, body_time, trips } => {
                let mut trip = self.sequence(test);
                let last_test = trip.clone();
                self.append(&mut trip, self.sequence(body), *body_time);
                let mut effect = self.at(term.time, |start| trip.repeated(*trips, span, start));
                self.at(term.time, |start| effect.then(last_test, Boundary { is_back_edge: true, ..start }));
                self.outlived(effect, term.time)
            }
        }
    }

    /// Freeing `glob` is an error of its own, and must not make every later use another.
    fn free(&self, place: Place, trace: Trace) -> Effect {
        let mut effect = Effect::free(self.subject(place), trace);
        effect.kills.remove(&Subject::GLOB);
        effect
    }

    fn birth(&self, place: Place, origin: Option<Origin>, term: &Term) -> Effect {
        self.introduced(Effect::birth(self.subject(place), origin, Trace::new(Action::Make, term.span)), term.time)
    }

    /// Dates new regions, and names them after this function's variables, where it has one for them.
    fn introduced(&self, mut effect: Effect, time: Time) -> Effect {
        for (place, birth) in &mut effect.births {
            birth.earlier.0.times.extend((!place.is_local()).then_some(time));
            if let Some(name) = place.place().and_then(|place| self.variables.facts(place).name) {
                birth.name.0 = Some(name);
                birth.budgets.values_mut().for_each(|budget| budget.name.0 = Some(name));
            }
        }
        effect
    }

    fn call(&self, effect: Effect, time: Time) -> Effect {
        let effect = effect.resolved(&|latent| self.latents.get(latent)).renamed(&|subject| self.classify(subject));
        self.introduced(self.outlived(effect, time), time)
    }

    /// The values that outlive a call or a loop also outlive each rebirth and each callback inside it.
    fn outlived(&self, mut effect: Effect, time: Time) -> Effect {
        for (&place, birth) in &mut effect.births {
            birth.rivals.iter_mut().for_each(|rivals| rivals.extend(self.survivors(place, time)));
        }
        for (&call, touch) in effect.touches.iter_mut().rev().take_while(|(subject, _)| subject.place().is_none()) {
            touch.survivors.extend(self.survivors(call, time));
        }
        effect
    }

    fn choice(&self, arms: &[Arm]) -> Effect {
        arms.iter().rev().fold(Effect::never(), |later_arms, arm| {
            let taken = self.sequence(&arm.body).or(later_arms);
            if arm.test.is_empty() {
                return taken;
            }
            let mut effect = self.sequence(&arm.test);
            self.append(&mut effect, taken, arm.body_time);
            effect
        })
    }
}
