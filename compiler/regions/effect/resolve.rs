//! Putting the effects of callbacks in for their calls, once it is known which functions they are (rule R6).

use super::budget::add_budgets;
use super::cost::Cost;
use super::hazard::Hazard;
use super::trace::Trace;
use super::{Account, Callee, Effect, Latent, Subject, Subjects, Touch};
use crate::base::SortedMap;
use std::mem;

/// Gives the resolved callee, or nothing for a latent effect that stays for the caller to resolve.
pub type Known<'a, 'c> = &'a dyn Fn(Latent) -> Option<&'c Callee>;

type Called<'c> = SortedMap<Subject, &'c Effect>;

fn callee<'c>(subject: Subject, known: Known<'_, 'c>) -> Option<&'c Callee> {
    known(subject.latent()?)
}

/// Replaces each known function in a set of values by what it holds.
fn open_up(values: &Subjects, known: Known) -> Subjects {
    let held = |&value: &Subject| callee(value, known).map_or_else(|| [value].into(), |callee| callee.holds.clone());
    values.iter().flat_map(held).collect()
}

impl Callee {
    pub fn resolved(self, known: Known) -> Callee {
        Callee { effect: self.effect.resolved(known), holds: open_up(&self.holds, known) }
    }
}

impl Effect {
    /// For the effect of a whole function, with no local places.
    pub fn resolved(mut self, known: Known) -> Effect {
        for (_, values) in self.live_sets() {
            *values = open_up(values, known);
        }
        let called: Called =
            self.touches.keys().filter_map(|&call| Some((call, &callee(call, known)?.effect))).collect();
        if !called.is_empty() {
            self.put_in(&called, known);
        }
        self.link_inherited_budgets();
        self
    }

    fn put_in(&mut self, called: &Called, known: Known) {
        self.expand_costs(called);
        let mut reborn = self.expand_hazards(known);
        let mut born_in_calls = Subjects::new();
        for &place in called.values().flat_map(|callee| callee.births.keys()) {
            if !born_in_calls.insert(place) {
                reborn.insert(place);
            }
        }
        // The normal form cannot order a callback's birth against one of the function's own.
        for (&place, birth) in &mut self.births {
            if born_in_calls.contains(&place) {
                birth.collide(place);
            }
        }
        let cost = self.shared_cost();
        for (&call, callee) in called {
            self.inline(call, callee, &cost, &reborn);
        }
        self.forget_charges_to_newborn();
    }

    fn expand_costs(&mut self, called: &Called) {
        let each: SortedMap<Subject, Cost> =
            called.iter().map(|(&call, callee)| (call, callee.shared_cost())).collect();
        let renews =
            |call: Subject, place: Subject| called.get(&call).is_some_and(|callee| callee.births.contains_key(&place));
        if let Some(cost) = self.costs.get_mut(&Account::Shared) {
            *cost = cost.with_callbacks(&each, &renews);
        }
        for (key, budget) in self.all_budgets().flatten() {
            budget.cost = budget.cost.with_callbacks(&each, &renews).seen_from(key.sure_name());
        }
    }

    /// Gives the places that a callback gives birth to after they may have been born or freed before.
    fn expand_hazards(&mut self, known: Known) -> Subjects {
        let mut reborn = Subjects::new();
        for ((killer, toucher), Hazard { kill, touch, barrier }) in mem::take(&mut self.hazards) {
            let killed: Vec<(Subject, Trace)> = match callee(killer, known) {
                Some(callee) => callee.effect.kills.iter().map(|(&s, inner)| (s, inner.trace.within(&kill))).collect(),
                None => vec![(killer, kill)],
            };
            let later = callee(toucher, known).map(|callee| &callee.effect);
            let touched: Vec<(Subject, Trace)> = match later {
                Some(effect) => effect.touches.iter().map(|(&s, inner)| (s, inner.first.within(&touch))).collect(),
                None => vec![(toucher, touch)],
            };
            if let Some(called_again) = later.filter(|_| killer == toucher) {
                reborn.extend(called_again.births.keys());
            }
            for (killed, kill) in killed {
                if later.is_some_and(|effect| effect.births.contains_key(&killed)) {
                    reborn.insert(killed);
                    continue;
                }
                for (touched, touch) in &touched {
                    let hazard = Hazard { kill: kill.clone(), touch: touch.clone(), barrier: barrier.clone() };
                    self.add_hazard((killed, *touched), hazard);
                }
            }
        }
        reborn
    }

    /// The normal form does not say when the call happens, so a region that it makes bears the whole of `cost`.
    fn inline(&mut self, call: Subject, effect: &Effect, cost: &Cost, reborn: &Subjects) {
        let Some(Touch { first, survivors, .. }) = self.touches.remove(&call) else { return };
        let mut inner = effect.clone().within(&first);
        for (key, budget) in inner.all_budgets().flatten() {
            if key.origin.source().is_some() {
                budget.cost = budget.cost.beside(&cost.seen_from(key.sure_name()));
            // Nothing else can charge a region that the call both makes and frees.
            } else if !key.names.is_subset(&effect.sure_kills) {
                budget.cost = budget.cost.then(&cost.seen_from(key.sure_name()));
            }
        }
        for (place, birth) in &mut inner.births {
            if reborn.contains(place) {
                birth.add_rivals([]);
            }
        }
        for (_, values) in inner.live_sets() {
            values.extend(&survivors);
        }
        if self.kills.remove(&call).is_some() {
            self.add_kills(inner.kills);
        }
        let is_sure = self.sure_kills.remove(&call);
        if is_sure {
            self.sure_kills.extend(inner.sure_kills);
        }
        for (subject, touch) in inner.touches {
            if let Some(birth) = self.births.get_mut(&subject) {
                birth.leaks &= touch.free.is_none();
            }
            self.add_touch(subject, touch);
        }
        for (place, mut birth) in inner.births {
            birth.leaks &= self.touches.get(&place).is_none_or(|touch| touch.free.is_none());
            birth.conditional |= !is_sure;
            self.add_birth(place, birth);
        }
        self.add_hazards(inner.hazards);
        add_budgets(&mut self.closed, inner.closed);
    }

    /// A budget inherited from a place that turns out to be born in this same effect is that region's budget.
    fn link_inherited_budgets(&mut self) {
        if self.budgets().all(|(key, _)| key.origin.source().is_none()) {
            return;
        }
        let mut births = self.births.clone();
        for (&place, birth) in &mut births {
            let closed = self.closed.iter().filter(|(key, _)| key.is_own(place));
            add_budgets(&mut birth.budgets, closed.map(|(key, budget)| (key.clone(), budget.clone())));
        }
        // The normal form cannot order two merges, so one that inherits from another is refused.
        let mut merged_twice = Subjects::new();
        for budgets in self.all_budgets() {
            for (key, budget) in mem::take(budgets) {
                let Some(source) = key.origin.source().filter(|source| births.contains_key(source)) else {
                    add_budgets(budgets, [(key, budget)]);
                    continue;
                };
                if births[&source].budgets.keys().any(|key| key.origin.source().is_some()) {
                    merged_twice.insert(source);
                }
                add_budgets(budgets, births[&source].continued_as(&key.names, &budget, Cost::beside));
            }
        }
        for (&place, birth) in &mut self.births {
            if merged_twice.contains(&place) {
                birth.collide(place);
            }
        }
    }
}
