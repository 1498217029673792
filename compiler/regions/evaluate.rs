//! The second pass over a function: folds its effect term into normal form, now that all its places are known.

use super::effect::cost::Reason;
use super::effect::trace::{Action, Note, Trace};
use super::effect::{Boundary, Budget, Effect, GLOB, Origin, Place, Room, Subject, Subjects, Time};
use super::latents::Latents;
use super::liveness::Liveness;
use super::term::{Arm, Term, TermKind, Test};
use super::variables::Variables;
use crate::base::HashMap;
use crate::ir::demand::{Gauge, Quantity};
use crate::logic::{Depth, Size, Unknown};

pub struct Evaluation<'a> {
    pub variables: &'a Variables,
    pub latents: &'a Latents,
    /// The subjects that callers can see, each with its number in the summary.
    pub open: &'a HashMap<Subject, Subject>,
    pub liveness: Liveness,
    /// Regions get gauges for budgets, `glob` is charged, and a `fits` pays for nothing.
    pub measures: bool,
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

    pub fn followed(&self, mut effect: Effect, next: Effect, time: Time) -> Effect {
        self.at(time, |boundary| effect.then(next, boundary));
        effect
    }

    fn classify(&self, subject: Subject) -> Subject {
        match self.variables.root_subject(subject) {
            Subject::Open(place) if place != GLOB && !self.open.contains_key(&Subject::Open(place)) => {
                Subject::Local(place)
            }
            other => other,
        }
    }

    pub fn subject(&self, place: Place) -> Subject {
        self.classify(Subject::Open(place))
    }

    pub fn sequence(&self, terms: &[Term]) -> Effect {
        let mut effect = Effect::nothing();
        for term in terms {
            if let TermKind::Touch(place, action) = term.kind {
                let place = self.subject(place);
                if place == Subject::GLOB || effect.then_touch(place, || Trace::new(action, term.span)) {
                    continue;
                }
            }
            self.at(term.time, |boundary| effect.then(self.term(term), boundary));
        }
        effect
    }

    pub fn term(&self, term: &Term) -> Effect {
        let span = term.span;
        let trace = |action: Action| Trace::new(action, span);
        let gauge = |quantity: Quantity| Origin::Gauge(Gauge { site: span, quantity, calls: Vec::new() });
        match &term.kind {
            TermKind::Charge(place, ..) if self.subject(*place) == Subject::GLOB && !self.measures => Effect::nothing(),
            TermKind::Touch(place, action) => Effect::touch(self.subject(*place), trace(*action)),
            TermKind::Charge(place, amount, reason) => {
                Effect::charge(self.subject(*place), amount.clone(), *reason, span)
            }
            TermKind::Free(place) => self.free(*place, trace(Action::Free)),
            TermKind::Expire(place) => Effect::expire(self.subject(*place), trace(Action::Expire)),
            TermKind::Fresh { place, size, facts, parent } => {
                let budget = Budget { when: facts.clone(), ..Budget::default() };
                let capacity = size.clone().map(|size| Origin::Capacity(span, size));
                let origin = if self.measures { Some(gauge(Quantity::Content)) } else { capacity };
                let mut effect = self.birth(*place, origin.map(|origin| (origin, budget)), term);
                let split = parent.map(|parent| (self.subject(parent), Size::of(size.as_ref())));
                effect.births.values_mut().for_each(|birth| birth.parent = Note(split.clone()));
                effect
            }
            TermKind::Borrow(place, room) => {
                let budget = Budget { room: Note(*room), ..Budget::default() };
                let mut effect = self.birth(*place, Some((Origin::Capacity(span, 0.into()), budget)), term);
                let made = trace(if *room == Room::Lent { Action::Lend } else { Action::Make });
                for birth in effect.births.values_mut() {
                    (birth.on_stack, birth.leaks, birth.made) = (true, false, made.clone());
                }
                effect
            }
            TermKind::Record(place, quantity, amount) => {
                let birth = self.birth(*place, Some((gauge(*quantity), Budget::default())), term);
                self.followed(
                    birth,
                    Effect::charge(self.subject(*place), amount.clone(), Reason::Value, span),
                    term.time,
                )
            }
            TermKind::Merge { from, to } => {
                let budget = (Origin::Inherited(self.subject(*from)), Budget::default());
                self.followed(self.free(*from, trace(Action::Merge)), self.birth(*to, Some(budget), term), term.time)
            }
            TermKind::Call { instance, is_recursive } => {
                let mut effect =
                    instance.effect(&instance.summary.effect, &|subject| self.variables.root_subject(subject));
                if self.measures && !is_recursive {
                    effect.note_call(span);
                }
                self.call(effect.within(&trace(Action::Call)), term.time)
            }
            TermKind::CallLatent(latent, facts) => {
                let effect = Effect::call(*latent, Size::units(1).under(facts), span);
                self.call(effect.renamed(&|subject| self.variables.root_subject(subject)), term.time)
            }
            TermKind::Assert(test) => {
                let [passed, failed] = self.outcomes(test);
                passed.or(self.followed(failed, Effect::never(), term.time))
            }
            TermKind::Diverge => Effect::never(),
            TermKind::Choice(arms) => self.choice(arms),
            TermKind::Loop { arm, trips, depth } => self.repeat(arm, trips, *depth, term),
        }
    }

    pub fn repeat(&self, arm: &Arm, trips: &Size, depth: Depth, term: &Term) -> Effect {
        let [passed, failed] = self.outcomes(&arm.test);
        let trip = self.followed(passed, self.sequence(&arm.body), arm.body_time);
        let [trip, last_test] =
            [trip, failed].map(|each| each.for_any_trip(&|unknown: &Unknown| unknown.depth() < depth));
        let mut effect = self.at(term.time, |start| trip.repeated(trips, term.span, start));
        self.at(term.time, |start| effect.then(last_test, Boundary { is_back_edge: true, ..start }));
        self.outlived(effect, term.time)
    }

    /// What a test has done if it is true, and if it is false.
    pub fn outcomes(&self, test: &Test) -> [Effect; 2] {
        match test {
            Test::Plain(terms) => {
                let effect = self.sequence(terms);
                [effect.clone(), effect]
            }
            Test::Fits { operands, place, units, time } => {
                let (effect, place) = (self.sequence(operands), self.subject(*place));
                let refill = if place == Subject::GLOB || self.measures {
                    Effect::nothing()
                } else {
                    Effect::refill(place, units.clone())
                };
                [self.followed(effect.clone(), refill, *time), effect]
            }
            Test::Not(inner) => {
                let [passed, failed] = self.outcomes(inner);
                [failed, passed]
            }
            Test::All(parts) => {
                parts.iter().fold([Effect::nothing(), Effect::never()], |[so_far, failed], (time, part)| {
                    let [passes, fails] =
                        self.outcomes(part).map(|outcome| self.followed(so_far.clone(), outcome, *time));
                    [passes, failed.or(fails)]
                })
            }
        }
    }

    /// Freeing `glob` is an error of its own, and must not make every later use another.
    fn free(&self, place: Place, trace: Trace) -> Effect {
        let mut effect = Effect::free(self.subject(place), trace);
        effect.kills.remove(&Subject::GLOB);
        effect
    }

    fn birth(&self, place: Place, budget: Option<(Origin, Budget)>, term: &Term) -> Effect {
        self.introduced(Effect::birth(self.subject(place), budget, Trace::new(Action::Make, term.span)), term.time)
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

    fn call(&self, mut effect: Effect, time: Time) -> Effect {
        effect.counts_glob = self.measures;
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
            let body = self.sequence(&arm.body);
            match &arm.test {
                Test::Plain(terms) if terms.is_empty() => body.or(later_arms),
                Test::Plain(terms) => self.followed(self.sequence(terms), body.or(later_arms), arm.body_time),
                test => {
                    let [passed, failed] = self.outcomes(test);
                    self.followed(passed, body, arm.body_time).or(self.followed(failed, later_arms, arm.body_time))
                }
            }
        })
    }
}
