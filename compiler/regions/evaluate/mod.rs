//! The second pass over a function: folds its term into normal form, now that all its places are known.

mod acts;

use super::Purpose;
use super::effect::trace::Trace;
use super::effect::{Account, Boundary, Effect, Exits, GLOB, Moment, Place, Subject, Subjects, Survival};
use super::exposed::Numbering;
use super::latents::Latents;
use super::liveness::Liveness;
use super::term::{Act, Arm, Body, Held, Loop, Term, TermKind, Trips};
use super::variables::Variables;
use crate::logic::Unknown;
use std::cell::OnceCell;

pub struct Evaluation {
    pub body: Body,
    pub variables: Variables,
    latents: Latents,
    /// The subjects that callers can see.
    pub open: Numbering,
    purpose: Purpose,
    /// Only a function that may put a new region in an old one's place asks for it.
    liveness: OnceCell<Liveness>,
}

impl Survival for Evaluation {
    fn survivors(&self, account: Account, moment: Moment) -> Subjects {
        let liveness = self.liveness();
        match account {
            Account::Local(place) if liveness.is_live(Subject::Open(place), moment) => [Subject::Local(place)].into(),
            Account::Local(_) => Subjects::new(),
            Account::Shared => self.open.subjects().filter(|&open| liveness.is_live(open, moment)).collect(),
        }
    }
}

impl Evaluation {
    pub fn new(body: Body, variables: Variables, latents: Latents, open: Numbering, purpose: Purpose) -> Evaluation {
        Evaluation { body, variables, latents, open, purpose, liveness: OnceCell::new() }
    }

    pub fn liveness(&self) -> &Liveness {
        self.liveness.get_or_init(|| Liveness::new(&self.body, &self.pointers()))
    }

    /// What each value can point into. A function that no caller can add to stands for what it holds.
    fn pointers(&self) -> Vec<(Held, Subject)> {
        let mut pairs = Vec::new();
        for (held, value) in self.body.held.iter_enumerated() {
            value.visit_held(&mut |subject| {
                let subject = self.variables.root_subject(subject);
                match self.latents.holds(subject) {
                    Some(holds) => pairs.extend(holds.iter().map(|&inner| (held, inner))),
                    None => pairs.push((held, subject)),
                }
            });
        }
        pairs.retain(|(_, subject)| *subject != Subject::GLOB);
        pairs
    }

    pub fn at(&self, moment: Moment) -> Boundary<'_> {
        Boundary { moment, values: self }
    }

    fn classify(&self, subject: Subject) -> Subject {
        let root = self.variables.root_subject(subject);
        match root.place() {
            Some(place) if place != GLOB && !self.open.contains(root) => Subject::Local(place),
            Some(_) | None => root,
        }
    }

    pub fn subject(&self, place: Place) -> Subject {
        self.classify(Subject::Open(place))
    }

    pub fn effect(&self) -> Effect {
        self.sequence(&self.body.terms).into_effect()
    }

    pub fn sequence(&self, terms: &[Term]) -> Exits {
        let mut so_far = Exits::from(Effect::nothing());
        for term in terms {
            self.extend(&mut so_far, term);
        }
        so_far
    }

    pub fn extend(&self, so_far: &mut Exits, term: &Term) {
        if !so_far.goes_on() {
            return;
        }
        let next = match &term.kind {
            TermKind::Bind(_) | TermKind::Need(_) => return,
            TermKind::Act(act) if self.add_lone_touch(so_far, act, term) => return,
            TermKind::Act(act) => self.act(act, term).into(),
            TermKind::Stop => Effect::never().into(),
            TermKind::Leave(label) => Exits::leave(*label),
            TermKind::MayLeave(label) => Exits::leave(*label).or(Effect::nothing().into()),
            TermKind::Block(label, body) => self.sequence(body).closed(*label),
            TermKind::Choice(arms) => self.choice(arms),
            TermKind::Loop(repeated) => self.repeat(repeated, term),
        };
        so_far.then(next, self.at(term.moment));
    }

    /// A short cut for the most common act. Gives whether it has been taken.
    fn add_lone_touch(&self, so_far: &mut Exits, act: &Act, term: &Term) -> bool {
        let (Act::Touch(place, action), Some(on)) = (act, &mut so_far.on) else { return false };
        let place = self.subject(*place);
        place == Subject::GLOB || on.then_touch(place, || Trace::new(*action, term.span))
    }

    fn choice(&self, arms: &[Arm]) -> Exits {
        let mut later_arms = Exits::from(Effect::never());
        for arm in arms.iter().rev() {
            later_arms = self.arm(arm, later_arms);
        }
        later_arms
    }

    fn arm(&self, arm: &Arm, later_arms: Exits) -> Exits {
        let body = self.sequence(&arm.body);
        if arm.test.terms.iter().all(Term::is_lifetime_mark) {
            return body.or(later_arms);
        }
        let tested = self.at(arm.tested);
        let mut whole = self.sequence(&arm.test.terms);
        let Some(label) = arm.test.fails else {
            whole.then(body.or(later_arms), tested);
            return whole;
        };
        let failed = whole.take(label);
        whole.then(body, tested);
        let Some(mut failed) = failed.map(Exits::from) else { return whole };
        failed.then(later_arms, tested);
        whole.or(failed)
    }

    /// A loop's body, for any of its trips.
    pub fn trip(&self, repeated: &Loop) -> Exits {
        let outlasts_trip = |unknown: &Unknown| unknown.depth() < repeated.depth;
        self.sequence(&repeated.body).map(|effect| effect.for_any_trip(&outlasts_trip))
    }

    fn repeat(&self, repeated: &Loop, term: &Term) -> Exits {
        let trip = self.trip(repeated);
        match &repeated.trips {
            Trips::Counted(trips) => trip.repeated(trips, term.span, self.at(term.moment)),
            Trips::UntilLeft => trip.repeated_until_left(term.span, self.at(term.moment)),
        }
    }
}
