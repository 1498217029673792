//! Sequence (the paper's ×), choice (its ⊔) and repetition.
//!
//! For `freergn a; !b`, the first effect kills `a` and the second touches `b`. `then` pairs the two as the hazard
//! `(a, b)`, and keeps the kill for what follows. The hazard is an error once `a` and `b` are known to be one place.

use super::budget::{Key, add_budgets};
use super::cost::{Charge, Cost, Part, Why};
use super::hazard::Hazard;
use super::trace::Trace;
use super::{Account, Birth, Boundary, Budget, Budgets, Effect, Moment, Subject, Subjects, Touch};
use crate::base::{SortedMap, Span};
use crate::logic::Size;
use std::mem;

impl Effect {
    pub fn followed(mut self, next: Effect, boundary: Boundary) -> Effect {
        self.then(next, boundary);
        self
    }

    /// Takes time for the size of `next` only, so that a long sequence stays linear.
    pub fn then(&mut self, mut next: Effect, boundary: Boundary) {
        if !self.returns {
            return;
        }
        for budgets in next.all_budgets() {
            *budgets = self.trace_back(mem::take(budgets));
        }
        for (&place, birth) in &mut next.births {
            self.end_generation(place, birth, boundary);
        }
        self.pair_kills_with_touches(&next, boundary);
        self.settle_leaks(&next);
        for (&account, cost) in &next.costs {
            for (&place, birth) in self.births.range_mut(account.subjects()) {
                birth.charge(place, cost);
            }
            let total = self.costs.get_or_default(account);
            *total = total.then(cost);
        }
        self.add_kills(next.kills);
        self.sure_kills.extend(next.sure_kills);
        self.add_touches(next.touches);
        self.add_hazards(next.hazards);
        self.births.extend(next.births);
        add_budgets(&mut self.closed, next.closed);
        if !next.returns {
            self.stop();
        }
    }

    /// A short cut for `then` with a lone touch of a place, which is `false` if a kill stands in its way.
    pub fn then_touch(&mut self, place: Subject, trace: impl FnOnce() -> Trace) -> bool {
        let is_clear = self.returns && self.kills.is_empty();
        if is_clear {
            self.touches.get_or_insert_with(place, || Touch::first(trace()));
        }
        is_clear
    }

    fn add_touches(&mut self, touches: SortedMap<Subject, Touch>) {
        for (subject, touch) in touches {
            self.add_touch(subject, touch);
        }
    }

    /// Restates a later effect's inherited budgets as seen from the start of this one.
    fn trace_back(&self, later: Budgets) -> Budgets {
        let mut budgets = Budgets::new();
        for (key, budget) in later {
            match key.origin.source() {
                Some(source) => add_budgets(&mut budgets, self.inherited(source, key, &budget)),
                None => add_budgets(&mut budgets, [(key, budget)]),
            }
        }
        budgets
    }

    /// The budgets of a region that takes over what `source` stands for at the end of this effect.
    fn inherited(&self, source: Subject, key: Key, heir: &Budget) -> Vec<(Key, Budget)> {
        let from_before = |cost: &Cost| heir.with_cost(cost.seen_from(Part::Of(source)).then(&heir.cost));
        let Some(birth) = self.births.get(&source) else {
            return vec![(key, from_before(&self.cost(source.account())))];
        };
        let mut budgets = birth.continued_as(&key.names, heir, Cost::then);
        // On the paths without a birth, it is still the region from before this effect.
        if birth.earlier.goes_on {
            budgets.push((key, from_before(&birth.earlier.cost)));
        }
        budgets
    }

    /// Rule R3: a place may stand for a new region once no value of the old one is left. Its kill is then forgotten,
    /// and its budgets are closed.
    fn end_generation(&mut self, place: Subject, birth: &mut Birth, boundary: Boundary) {
        let survivors_at = |moment: Moment| boundary.values.survivors(place.account(), moment);
        self.sure_kills.remove(&place);
        let was_freed = self.kills.remove(&place).is_some();
        let Some(mut old) = self.births.remove(&place) else {
            if !place.is_local() {
                birth.earlier.cost = self.shared_cost().then(&birth.earlier.cost);
            }
            if was_freed {
                birth.add_rivals(survivors_at(boundary.moment));
            }
            return;
        };
        let until_birth = mem::take(&mut birth.earlier);
        let mut rivals: Subjects = survivors_at(boundary.moment);
        // The old region may still be in use here, if it no longer is at the births themselves.
        let is_still_used = !was_freed && !place.is_local() && rivals.contains(&place);
        if is_still_used {
            rivals = until_birth.births_at.iter().flat_map(|&moment| survivors_at(moment)).collect();
            old.charge(place, &until_birth.cost);
            old.leaks = false;
        }
        if !(is_still_used && until_birth.goes_on) {
            add_budgets(&mut self.closed, mem::take(&mut old.budgets));
            old.earlier.goes_on = false;
        }
        // Paths on which the old one is not born reach these births with a still earlier region.
        if old.conditional {
            old.earlier.births_at.extend(until_birth.births_at);
        }
        birth.absorb(Birth { conditional: false, ..old });
        birth.add_rivals(rivals);
    }

    /// Rule R1.
    fn pair_kills_with_touches(&mut self, next: &Effect, boundary: Boundary) {
        let shared = Account::Shared.subjects();
        // Only a birth, or a call that may have one, can put a newer region in a freed one's place.
        let may_renew =
            next.births.range(shared.clone()).next().is_some() || next.touches.range(Subject::CALLS).next().is_some();
        if may_renew && self.kills.range(shared.clone()).next().is_some() {
            let survivors = boundary.values.survivors(Account::Shared, boundary.moment);
            for (&killed, kill) in self.kills.range_mut(shared) {
                kill.barrier.pass(killed, &survivors);
            }
        }
        let mut hazards = Vec::new();
        for (&touched, touch) in &next.touches {
            for (&killed, kill) in self.kills.range(touched.account().subjects()) {
                let hazard =
                    Hazard { kill: kill.trace.clone(), touch: touch.first.clone(), barrier: kill.barrier.clone() };
                hazards.push(((killed, touched), hazard));
            }
        }
        self.add_hazards(hazards);
    }

    fn settle_leaks(&mut self, next: &Effect) {
        for killed in next.kills.keys() {
            if let Some(birth) = self.births.get_mut(killed) {
                birth.leaks &= !birth.conditional && !next.sure_kills.contains(killed);
            }
        }
    }

    /// No code runs after a stop, so only what had to hold up to it is kept.
    fn stop(&mut self) {
        self.returns = false;
        self.kills.clear();
        self.sure_kills.clear();
        for cost in self.costs.values_mut() {
            cost.end();
        }
        for birth in self.births.values_mut() {
            birth.leaks &= birth.in_loop.0;
            add_budgets(&mut self.closed, mem::take(&mut birth.budgets));
        }
    }

    pub fn or(mut self, mut other: Effect) -> Effect {
        // The smaller goes into the larger, so that a long chain of branches stays cheap.
        if other.rough_size() > self.rough_size() + 32 {
            mem::swap(&mut self, &mut other);
        }
        match (self.returns, other.returns) {
            (true, true) => self.sure_kills.retain(|subject| other.sure_kills.contains(subject)),
            (false, _) => self.sure_kills.clone_from(&other.sure_kills),
            (true, false) => {}
        }
        self.join_births(&mut other);
        self.join_costs(other.costs, other.returns);
        self.add_kills(other.kills);
        self.add_touches(other.touches);
        self.add_hazards(other.hazards);
        add_budgets(&mut self.closed, other.closed);
        self.returns |= other.returns;
        self.counts_glob |= other.counts_glob;
        self
    }

    fn rough_size(&self) -> usize {
        self.touches.len() + self.births.values().take(8).map(|birth| birth.budgets.len()).sum::<usize>()
    }

    fn join_births(&mut self, other: &mut Effect) {
        let free = Cost::default();
        let own_cost = self.costs.get(&Account::Shared).unwrap_or(&free);
        let other_cost = other.costs.get(&Account::Shared).unwrap_or(&free);
        for (&place, birth) in &mut self.births {
            if !other.births.contains_key(&place) {
                birth.bypass(place, other_cost, other.returns);
            }
        }
        for (place, mut birth) in mem::take(&mut other.births) {
            match self.births.get_mut(&place) {
                Some(known) => known.absorb(birth),
                None => {
                    birth.bypass(place, own_cost, self.returns);
                    self.births.insert(place, birth);
                }
            }
        }
    }

    fn join_costs(&mut self, other: SortedMap<Account, Cost>, other_returns: bool) {
        // What a `fits` has shown on one path only is not known afterwards.
        for (account, cost) in &mut self.costs {
            if other_returns && cost.has_refills() && !other.contains_key(account) {
                *cost = cost.or(&Cost::default());
            }
        }
        for (account, cost) in other {
            let known = self.costs.get_or_default(account);
            *known = match (self.returns, other_returns) {
                (true, true) => known.or(&cost),
                (_, false) => known.or_ending(&cost),
                (false, true) => cost.or_ending(known),
            };
        }
    }

    /// Rules R7 and S3: `trips` times in a row. Two trips show every hazard, so all but the last count as one.
    pub fn repeated(mut self, trips: &Size, span: Span, start: Boundary) -> Effect {
        if trips.is_zero() {
            return Effect::nothing();
        }
        for birth in self.births.values_mut() {
            birth.in_loop.0 = true;
        }
        let mut all = self.clone();
        if trips.as_constant() != Some(1) && self.returns {
            let times = |count: Size| {
                move |each: &Charge| Charge::new(&count * &each.amount, Why::Loop(span, count.clone(), each.clone()))
            };
            let earlier_trips = times(trips.less_one());
            for cost in all.costs.values_mut() {
                *cost = cost.earlier_trips(&earlier_trips);
            }
            all.then(self.clone(), start);
            // What an earlier region is charged before a birth is not repeated, so no value of it may enter the loop.
            for (_, birth) in all.births.range_mut(Account::Shared.subjects()) {
                birth.add_rivals(start.values.survivors(Account::Shared, start.moment));
            }
            // The same totals, as one product that reads better in an error.
            for (account, cost) in self.costs.iter().filter(|(_, cost)| cost.is_plain()) {
                let in_pairs = all.costs.get_or_default(*account);
                *in_pairs = cost.all_trips(&times(trips.clone()), in_pairs);
            }
        }
        if trips.as_constant().is_some() { all } else { all.or(Effect::nothing()) }
    }
}
