//! The effect of each term that has no control flow of its own.

use super::Evaluation;
use crate::ir::demand::{Gauge, Quantity};
use crate::logic::{Facts, Poly, Size};
use crate::regions::Purpose;
use crate::regions::effect::cost::Reason;
use crate::regions::effect::trace::{Action, Note, Trace};
use crate::regions::effect::{Account, Budget, Effect, Moment, Origin, Place, Room, Split, Subject, Survival};
use crate::regions::summary::Instance;
use crate::regions::term::{Act, Term};
use std::cell::OnceCell;

fn gauge(quantity: Quantity, term: &Term) -> Origin {
    Origin::Gauge(Gauge { site: term.span, quantity, calls: Vec::new() })
}

impl Evaluation {
    /// Regions then get gauges for budgets, `glob` is charged, and a `fits` pays for nothing (rule S9).
    fn measures(&self) -> bool {
        self.purpose == Purpose::Measure
    }

    pub fn act(&self, act: &Act, term: &Term) -> Effect {
        let trace = |action: Action| Trace::new(action, term.span);
        let is_glob = |place: &Place| self.subject(*place) == Subject::GLOB;
        match act {
            Act::Touch(place, action) => Effect::touch(self.subject(*place), trace(*action)),
            Act::Charge(place, ..) if is_glob(place) && !self.measures() => Effect::nothing(),
            Act::Charge(place, amount, reason) => {
                Effect::charge(self.subject(*place), amount.clone(), *reason, term.span)
            }
            Act::Refill(place, _) if is_glob(place) || self.measures() => Effect::nothing(),
            Act::Refill(place, units) => Effect::refill(self.subject(*place), units.clone()),
            Act::Free(place) => self.free(*place, trace(Action::Free)),
            Act::Fresh { place, size, facts, parent } => self.fresh(*place, size.as_ref(), facts, *parent, term),
            Act::Borrow(place, room) => self.borrow(*place, *room, term),
            Act::Expire(place) => Effect::expire(self.subject(*place), trace(Action::Expire)),
            Act::Record(place, quantity, amount) => {
                let birth = self.birth(*place, Some((gauge(*quantity, term), Budget::default())), term);
                let charge = Effect::charge(self.subject(*place), amount.clone(), Reason::Value, term.span);
                birth.followed(charge, self.at(term.moment))
            }
            Act::Merge { from, to } => {
                let budget = (Origin::Inherited(self.subject(*from)), Budget::default());
                let birth = self.birth(*to, Some(budget), term);
                self.free(*from, trace(Action::Merge)).followed(birth, self.at(term.moment))
            }
            Act::Call { instance, is_recursive } => self.call_by_name(instance, *is_recursive, term),
            Act::CallLatent(latent, facts) => {
                let latent = self.variables.root_latent(*latent);
                self.call(Effect::call(latent, Size::units(1).under(facts), term.span), term.moment)
            }
        }
    }

    /// Freeing `glob` is an error of its own, and must not make every later use another.
    fn free(&self, place: Place, trace: Trace) -> Effect {
        let mut effect = Effect::free(self.subject(place), trace);
        effect.kills.remove(&Subject::GLOB);
        effect
    }

    fn fresh(&self, place: Place, size: Option<&Poly>, facts: &Facts, parent: Option<Place>, term: &Term) -> Effect {
        let origin = if self.measures() {
            Some(gauge(Quantity::Content, term))
        } else {
            size.map(|size| Origin::Capacity(term.span, size.clone()))
        };
        let budget = Budget { when: facts.clone(), ..Budget::default() };
        let mut effect = self.birth(place, origin.map(|origin| (origin, budget)), term);
        for birth in effect.births.values_mut() {
            birth.split = Note(parent.map(|parent| Split { parent: self.subject(parent), units: Size::of(size) }));
        }
        effect
    }

    fn borrow(&self, place: Place, room: Room, term: &Term) -> Effect {
        let budget = Budget { room: Note(room), ..Budget::default() };
        let mut effect = self.birth(place, Some((Origin::Capacity(term.span, 0.into()), budget)), term);
        for birth in effect.births.values_mut() {
            birth.is_borrowed = true;
            birth.leaks = false;
            birth.made = Trace::new(if room == Room::Lent { Action::Lend } else { Action::Make }, term.span);
        }
        effect
    }

    fn birth(&self, place: Place, budget: Option<(Origin, Budget)>, term: &Term) -> Effect {
        let mut effect = Effect::birth(self.subject(place), budget, Trace::new(Action::Make, term.span));
        self.introduce_births(&mut effect, term.moment);
        effect
    }

    /// Dates new regions, and names them after this function's variables, where it has one for them.
    fn introduce_births(&self, effect: &mut Effect, moment: Moment) {
        for (place, birth) in &mut effect.births {
            if !place.is_local() {
                birth.earlier.births_at.push(moment);
            }
            if let Some(name) = place.place().and_then(|place| self.variables.facts(place).name) {
                birth.name = Note(Some(name));
                for budget in birth.budgets.values_mut() {
                    budget.name = Note(Some(name));
                }
            }
        }
    }

    fn call_by_name(&self, instance: &Instance, is_recursive: bool, term: &Term) -> Effect {
        let mut effect = instance.effect(&instance.summary.effect, &|subject| self.variables.root_subject(subject));
        if self.measures() && !is_recursive {
            effect.note_call(term.span);
        }
        self.call(effect.within(&Trace::new(Action::Call, term.span)), term.moment)
    }

    /// Rules R5 and R6.
    fn call(&self, mut effect: Effect, moment: Moment) -> Effect {
        effect.counts_glob = self.measures();
        let resolved = effect.resolved(&|latent| self.latents.get(latent));
        let mut effect = resolved.renamed(&|subject| self.classify(subject));
        self.add_callers_values(&mut effect, moment);
        self.introduce_births(&mut effect, moment);
        effect
    }

    /// Each set of live values in an effect has those of all callers too: what outlives a call is live at each point
    /// inside it. Else a caller that makes two places one could not tell that a birth has become a rebirth.
    fn add_callers_values(&self, effect: &mut Effect, moment: Moment) {
        let shared = OnceCell::new();
        for (account, values) in effect.live_sets() {
            match account {
                Account::Local(_) => values.extend(self.survivors(account, moment)),
                Account::Shared => values.extend(shared.get_or_init(|| self.survivors(account, moment))),
            }
        }
    }
}
