//! Sequence (the paper's ×), choice (its ⊔) and repetition.

use super::cost::{Charge, Cost, Why};
use super::hazard::Hazard;
use super::trace::Trace;
use super::{Birth, Budget, Budgets, Effect, Origin, SHARED, Subject, Subjects, Time, Touch, add_budgets};
use crate::base::Span;
use crate::logic::Size;
use std::mem;

/// The point between two effects.
#[derive(Clone, Copy)]
pub struct Boundary<'a> {
    pub time: Time,
    /// The subjects of the values that exist at a time and are needed later. For a local place, only that place.
    pub survivors: &'a dyn Fn(Subject, Time) -> Subjects,
    /// It leads back to the start of a loop, so what comes before a birth in the text also comes after it.
    pub is_back_edge: bool,
}

impl Effect {
    /// Takes time for the size of `next` only, so that a long sequence stays linear.
    pub fn then(&mut self, mut next: Effect, boundary: Boundary) {
        if !self.returns {
            return;
        }
        for budgets in next.all_budgets() {
            *budgets = self.trace_back(mem::take(budgets));
        }
        next.births.iter_mut().for_each(|(&place, birth)| self.end_generation(place, birth, boundary));
        self.add_hazards(&next, boundary);
        self.settle_leaks(&next);
        for (account, cost) in &next.costs {
            let holders = if account.is_local() {
                self.births.range_mut(account..=account)
            } else {
                self.births.range_mut(SHARED..)
            };
            holders.for_each(|(&place, birth)| birth.charge(place, cost));
            let total = self.costs.get_or_default(*account);
            *total = total.then(cost);
        }
        next.kills.into_iter().for_each(|(subject, kill)| self.add_kill(subject, kill));
        self.sure_kills.extend(next.sure_kills);
        next.touches.into_iter().for_each(|(subject, touch)| self.add_touch(subject, touch));
        next.hazards.into_iter().for_each(|(pair, hazard)| self.add_hazard(pair, hazard));
        self.births.extend(next.births);
        add_budgets(&mut self.closed, next.closed);
        if !next.returns {
            self.diverge();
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

    /// Restates a later effect's inherited budgets as seen from the start of this one.
    fn trace_back(&self, later: Budgets) -> Budgets {
        let mut budgets = Budgets::new();
        for ((origin, names), budget) in later {
            let Origin::Inherited(source) = origin else {
                add_budgets(&mut budgets, [((origin, names), budget)]);
                continue;
            };
            let birth = self.births.get(&source);
            add_budgets(
                &mut budgets,
                birth.into_iter().flat_map(|birth| birth.continued_as(&names, &budget, Cost::then)),
            );
            // On the paths without a birth, it is still the region from before this effect.
            let so_far = match birth.map(|birth| &birth.earlier.0) {
                Some(earlier) => earlier.goes_on.then(|| earlier.cost.clone()),
                None => Some(self.cost_of(source)),
            };
            add_budgets(
                &mut budgets,
                so_far.map(|cost| ((origin, names), budget.with_cost(cost.seen_from(Some(source)).then(&budget.cost)))),
            );
        }
        budgets
    }

    /// A place may stand for a new region once no value of the old one is left. The old one's state is then moot.
    fn end_generation(&mut self, place: Subject, birth: &mut Birth, boundary: Boundary) {
        self.sure_kills.remove(&place);
        let (was_freed, old) = (self.kills.remove(&place).is_some(), self.births.remove(&place));
        let mut survivors = (was_freed || old.is_some()).then(|| (boundary.survivors)(place, boundary.time));
        match old {
            None if place.is_local() => {}
            None => birth.earlier.0.cost = self.shared_cost().then(&birth.earlier.0.cost),
            Some(mut old) => {
                let until_birth = mem::take(&mut birth.earlier.0);
                // The old region may still be in use here, if it no longer is at the births themselves.
                let lingers = !(was_freed || place.is_local() || boundary.is_back_edge)
                    && survivors.as_ref().is_some_and(|survivors| survivors.contains(&place));
                if lingers {
                    survivors =
                        Some(until_birth.times.iter().flat_map(|&time| (boundary.survivors)(place, time)).collect());
                    old.charge(place, &until_birth.cost);
                    old.leaks = false;
                }
                if !(lingers && until_birth.goes_on) {
                    add_budgets(&mut self.closed, mem::take(&mut old.budgets));
                    old.earlier.0.goes_on = false;
                }
                // Paths on which the old one is not born reach these births with a still earlier region.
                if old.conditional {
                    old.earlier.0.times.extend(until_birth.times);
                }
                birth.absorb(Birth { conditional: false, ..old });
            }
        }
        if let Some(survivors) = survivors {
            birth.rivals.get_or_insert_default().extend(survivors);
        }
    }

    fn add_hazards(&mut self, next: &Effect, boundary: Boundary) {
        // Only a birth, or a call that may have one, can put a newer region in a freed one's place.
        let may_renew = next.births.range(SHARED..).next().is_some()
            || next.touches.last_key_value().is_some_and(|(last, _)| last.place().is_none());
        let mut survivors = None;
        for (&killed, kill) in self.kills.range_mut(SHARED..) {
            // A barrier inside a loop's body has not counted the values that the next trip uses.
            kill.barrier.0.take_if(|_| boundary.is_back_edge);
            if may_renew {
                kill.barrier.pass(killed, survivors.get_or_insert_with(|| (boundary.survivors)(SHARED, boundary.time)));
            }
        }
        let mut hazards = Vec::new();
        for (&touched, touch) in &next.touches {
            let killers =
                if touched.is_local() { self.kills.range(touched..=touched) } else { self.kills.range(SHARED..) };
            hazards.extend(killers.map(|(&killed, kill)| {
                (
                    (killed, touched),
                    Hazard { kill: kill.trace.clone(), touch: touch.first.clone(), barrier: kill.barrier.clone() },
                )
            }));
        }
        hazards.into_iter().for_each(|(pair, hazard)| self.add_hazard(pair, hazard));
    }

    fn settle_leaks(&mut self, next: &Effect) {
        for killed in next.kills.keys() {
            if let Some(birth) = self.births.get_mut(killed) {
                birth.leaks &= !birth.conditional && !next.sure_kills.contains(killed);
            }
        }
    }

    /// What a path that never returns has freed or spent is nothing to the code after it.
    fn diverge(&mut self) {
        self.returns = false;
        self.kills.clear();
        self.sure_kills.clear();
        self.costs.values_mut().for_each(Cost::end);
        for birth in self.births.values_mut() {
            birth.leaks &= birth.in_loop.0;
            add_budgets(&mut self.closed, mem::take(&mut birth.budgets));
        }
    }

    pub fn or(mut self, mut other: Effect) -> Effect {
        // The smaller goes into the larger, so that a long chain of branches stays cheap.
        let size = |effect: &Effect| {
            effect.touches.len() + effect.births.values().take(8).map(|birth| birth.budgets.len()).sum::<usize>()
        };
        if size(&other) > size(&self) + 32 {
            mem::swap(&mut self, &mut other);
        }
        match (self.returns, other.returns) {
            (true, true) => self.sure_kills.retain(|subject| other.sure_kills.contains(subject)),
            (false, _) => self.sure_kills.clone_from(&other.sure_kills),
            (true, false) => {}
        }
        let free = Cost::default();
        let [own_cost, other_cost] = [&self.costs, &other.costs].map(|costs| costs.get(&SHARED).unwrap_or(&free));
        for (&place, birth) in self.births.iter_mut().filter(|(place, _)| !other.births.contains_key(place)) {
            birth.bypass(place, other_cost, other.returns);
        }
        for (place, mut birth) in other.births {
            match self.births.get_mut(&place) {
                Some(known) => known.absorb(birth),
                None => {
                    birth.bypass(place, own_cost, self.returns);
                    self.births.insert(place, birth);
                }
            }
        }
        // What a `fits` has shown on one path only is not known afterwards.
        let one_sided =
            |(account, cost): &(&Subject, &mut Cost)| cost.has_refills() && !other.costs.contains_key(account);
        self.costs
            .iter_mut()
            .filter(|each| other.returns && one_sided(each))
            .for_each(|(_, cost)| *cost = cost.or(&free));
        for (account, cost) in other.costs {
            let known = self.costs.get_or_default(account);
            *known = match (self.returns, other.returns) {
                (true, true) => known.or(&cost),
                (_, false) => known.or_ending(&cost),
                (false, true) => cost.or_ending(known),
            };
        }
        other.kills.into_iter().for_each(|(subject, kill)| self.add_kill(subject, kill));
        other.touches.into_iter().for_each(|(subject, touch)| self.add_touch(subject, touch));
        other.hazards.into_iter().for_each(|(pair, hazard)| self.add_hazard(pair, hazard));
        add_budgets(&mut self.closed, other.closed);
        self.returns |= other.returns;
        self.counts_glob |= other.counts_glob;
        self
    }

    /// At most `trips` times in a row. Two trips show every hazard, so all but the last count as one.
    pub fn repeated(mut self, trips: &Size, span: Span, start: Boundary) -> Effect {
        if trips.is_zero() {
            return Effect::nothing();
        }
        self.births.values_mut().for_each(|birth| birth.in_loop.0 = true);
        let mut all = self.clone();
        if trips.as_constant() != Some(1) && self.returns {
            let times = |count: Size| {
                move |each: &Charge| Charge::new(&count * &each.amount, Why::Loop(span, count.clone(), each.clone()))
            };
            let earlier_trips = times(trips.less_one());
            all.costs.values_mut().for_each(|cost| *cost = cost.earlier_trips(&earlier_trips));
            all.then(self.clone(), Boundary { is_back_edge: true, ..start });
            // The same totals, as one product that reads better in an error.
            for (account, cost) in self.costs.iter().filter(|(_, cost)| cost.is_plain()) {
                all.costs.insert(*account, cost.all_trips(&times(trips.clone())));
            }
        }
        if trips.as_constant().is_some() { all } else { all.or(Effect::nothing()) }
    }
}

impl Birth {
    fn charge(&mut self, place: Subject, cost: &Cost) {
        if !self.budgets.is_empty() {
            let cost = cost.seen_from(Some(place));
            self.budgets.values_mut().for_each(|budget| budget.cost = budget.cost.then(&cost));
        }
        if self.earlier.0.goes_on {
            self.earlier.0.cost = self.earlier.0.cost.then(cost);
        }
    }

    /// Takes in another path, which has no such birth.
    fn bypass(&mut self, place: Subject, cost: &Cost, returns: bool) {
        self.conditional |= returns;
        if !place.is_local() {
            self.earlier.0.join(cost, returns);
        }
    }

    /// This region's budgets, carried on by the merged region that inherits them.
    pub(super) fn continued_as(
        &self,
        names: &Subjects,
        heir: &Budget,
        combine: fn(&Cost, &Cost) -> Cost,
    ) -> Vec<((Origin, Subjects), Budget)> {
        let carry = |((origin, earlier_names), earlier): (&(Origin, Subjects), &Budget)| {
            let budget =
                Budget { cost: combine(&earlier.cost, &heir.cost), when: earlier.when.and_all(&heir.when), ..*earlier };
            ((origin.clone(), earlier_names | names), budget)
        };
        self.budgets.iter().map(carry).collect()
    }
}
