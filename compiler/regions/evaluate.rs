//! The second pass over a function: folds its effect term into normal form, now that all its places are known.

use super::effect::trace::{Action, Note, Trace};
use super::effect::{Effect, GLOB, Origin, Place, Subject, Subjects};
use super::latents::Latents;
use super::term::{Arm, Lifetime, Term, TermKind};
use super::variables::{Time, Variables};
use crate::base::{HashMap, Span};
use crate::ir::Amount;

pub struct Evaluation<'a> {
    variables: &'a Variables,
    latents: &'a Latents,
    /// The subjects that callers can see, each with its number in the summary.
    open: &'a HashMap<Subject, Subject>,
    /// For each subject, the spans of time in which a value of it is kept for later.
    kept: HashMap<Subject, Vec<(Time, Time)>>,
}

impl<'a> Evaluation<'a> {
    pub fn new(
        variables: &'a Variables,
        latents: &'a Latents,
        open: &'a HashMap<Subject, Subject>,
        lifetimes: &[Lifetime],
    ) -> Evaluation<'a> {
        let mut kept: HashMap<Subject, Vec<(Time, Time)>> = HashMap::default();
        for Lifetime { value, from, until } in lifetimes.iter().filter(|lifetime| lifetime.from < lifetime.until) {
            let mut keep = |subject: Subject| kept.entry(subject).or_default().push((*from, *until));
            value.visit_held(&mut |subject| match variables.root_subject(subject) {
                Subject::GLOB => {}
                Subject::Call(latent) if !open.contains_key(&Subject::Call(latent)) => {
                    latents.get(latent).iter().flat_map(|callee| &callee.holds).for_each(|held| keep(*held));
                }
                subject => keep(subject),
            });
        }
        for spans in kept.values_mut() {
            spans.sort_unstable();
            // Each entry takes the latest end so far, so that one search answers `is_kept`.
            (1..spans.len()).for_each(|index| spans[index].1 = spans[index].1.max(spans[index - 1].1));
        }
        Evaluation { variables, latents, open, kept }
    }

    fn is_kept(&self, subject: Subject, time: Time) -> bool {
        let Some(spans) = self.kept.get(&self.variables.root_subject(subject)) else { return false };
        spans[..spans.partition_point(|(from, _)| *from < time)].last().is_some_and(|(_, until)| *until >= time)
    }

    fn survivors(&self, time: Time) -> impl Fn(Subject) -> Subjects {
        move |subject| match subject {
            Subject::Local(_) => self.is_kept(subject, time).then_some(subject).into_iter().collect(),
            _ => self.open.keys().copied().filter(|&open| self.is_kept(open, time)).collect(),
        }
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
            effect.then(self.term(term), &self.survivors(term.time));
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
                    self.birth(*place, (*size != Amount::Omega).then_some(Origin::Capacity(*size, span)), span);
                effect
                    .births
                    .values_mut()
                    .for_each(|birth| birth.parent = Note(parent.map(|p| (self.subject(p), *size))));
                effect
            }
            TermKind::StackClosure(place) => {
                let mut effect = self.birth(*place, Some(Origin::Capacity(Amount::ZERO, span)), span);
                effect.births.values_mut().for_each(|birth| (birth.on_stack, birth.leaks) = (true, false));
                effect
            }
            TermKind::Merge { from, to } => {
                let mut effect = self.free(*from, trace(Action::Merge));
                effect.then(self.birth(*to, Some(Origin::Inherited(self.subject(*from))), span), &|to| [to].into());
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
                trip.then(self.sequence(body), &self.survivors(*body_time));
                let mut effect = trip.repeated(*trips, span, &self.survivors(term.time));
                effect.then(last_test, &self.survivors(term.time));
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

    fn birth(&self, place: Place, origin: Option<Origin>, span: Span) -> Effect {
        self.named(Effect::birth(self.subject(place), origin, Trace::new(Action::Make, span)))
    }

    /// Names new regions after this function's variables, where it has one for them.
    fn named(&self, mut effect: Effect) -> Effect {
        for (place, birth) in &mut effect.births {
            if let Some(name) = place.place().and_then(|place| self.variables.facts(place).name) {
                birth.name.0 = Some(name);
                birth.budgets.values_mut().for_each(|budget| budget.name.0 = Some(name));
            }
        }
        effect
    }

    fn call(&self, effect: Effect, time: Time) -> Effect {
        let effect = effect.resolved(&|latent| self.latents.get(latent)).renamed(&|subject| self.classify(subject));
        self.named(self.outlived(effect, time))
    }

    /// The values that outlive a call or a loop also outlive each rebirth and each callback inside it.
    fn outlived(&self, mut effect: Effect, time: Time) -> Effect {
        let survivors = self.survivors(time);
        for (&place, birth) in &mut effect.births {
            birth.rivals.iter_mut().for_each(|rivals| rivals.extend(survivors(place)));
        }
        for (&call, touch) in effect.touches.iter_mut().rev().take_while(|(subject, _)| subject.place().is_none()) {
            touch.survivors.extend(survivors(call));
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
            effect.then(taken, &self.survivors(arm.body_time));
            effect
        })
    }
}
