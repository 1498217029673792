//! Sequence (the paper's ×), choice (its ⊔) and repetition.

use super::cost::{Charge, Cost, Why};
use super::{Birth, Budget, Budgets, Effect, Origin, SHARED, Subject, Subjects, add_budgets, add_missing};
use crate::base::Span;
use crate::ir::Amount;
use std::mem;

/// Gives the subjects of the values that exist between two effects and are needed later: those that are not local,
/// and the given place if it is among them.
pub type Survivors<'a> = &'a dyn Fn(Subject) -> Subjects;

impl Effect {
    /// Takes time for the size of `next` only, so that a long sequence stays linear.
    pub fn then(&mut self, mut next: Effect, survivors: Survivors) {
        if !self.returns {
            return;
        }
        for budgets in next.all_budgets() {
            *budgets = self.trace_back(mem::take(budgets));
        }
        next.births.iter_mut().for_each(|(&place, birth)| self.end_generation(place, birth, survivors));
        self.add_hazards(&next);
        self.settle_leaks(&next);
        for (account, cost) in &next.costs {
            let holders = if account.is_local() {
                self.births.range_mut(account..=account)
            } else {
                self.births.range_mut(SHARED..)
            };
            for budget in holders.flat_map(|(_, birth)| birth.budgets.values_mut()) {
                budget.cost = budget.cost.then(cost);
            }
            let total = self.costs.entry(*account).or_default();
            *total = total.then(cost);
        }
        add_missing(&mut self.kills, next.kills);
        self.sure_kills.extend(next.sure_kills);
        next.touches.into_iter().for_each(|(subject, touch)| self.add_touch(subject, touch));
        add_missing(&mut self.hazards, next.hazards);
        self.births.extend(next.births);
        add_budgets(&mut self.closed, next.closed);
        if !next.returns {
            self.diverge();
        }
    }

    /// Restates a later effect's inherited budgets as seen from the start of this one.
    fn trace_back(&self, later: Budgets) -> Budgets {
        let mut budgets = Budgets::new();
        for ((origin, names), budget) in later {
            let Origin::Inherited(source) = origin else {
                add_budgets(&mut budgets, [((origin, names), budget)]);
                continue;
            };
            match self.births.get(&source) {
                Some(birth) => add_budgets(&mut budgets, birth.continued_as(&names, &budget)),
                None => {
                    let cost = self.costs.get(&source.account()).cloned().unwrap_or_default().then(&budget.cost);
                    add_budgets(&mut budgets, [((origin, names), Budget { cost, ..budget })]);
                }
            }
        }
        budgets
    }

    /// A place may stand for a new region once no value of the old one is left. The old one's state is then moot.
    fn end_generation(&mut self, place: Subject, birth: &mut Birth, survivors: Survivors) {
        self.sure_kills.remove(&place);
        let (was_freed, earlier) = (self.kills.remove(&place).is_some(), self.births.remove(&place));
        if was_freed || earlier.is_some() {
            birth.rivals.get_or_insert_default().extend(survivors(place));
        }
        if let Some(mut earlier) = earlier {
            add_budgets(&mut self.closed, mem::take(&mut earlier.budgets));
            birth.absorb(Birth { conditional: false, ..earlier });
        }
    }

    fn add_hazards(&mut self, next: &Effect) {
        for (&touched, touch) in &next.touches {
            let killers =
                if touched.is_local() { self.kills.range(touched..=touched) } else { self.kills.range(SHARED..) };
            for (&killed, kill) in killers {
                self.hazards.entry((killed, touched)).or_insert_with(|| (kill.clone(), touch.first.clone()));
            }
        }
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
        self.costs.values_mut().for_each(|cost| *cost = Cost { need: mem::take(&mut cost.need), ..Cost::default() });
        for birth in self.births.values_mut() {
            birth.leaks &= birth.in_loop.0;
            add_budgets(&mut self.closed, mem::take(&mut birth.budgets));
        }
    }

    pub fn or(mut self, other: Effect) -> Effect {
        match (self.returns, other.returns) {
            (true, true) => {
                self.sure_kills.retain(|subject| other.sure_kills.contains(subject));
                self.births
                    .iter_mut()
                    .for_each(|(place, birth)| birth.conditional |= !other.births.contains_key(place));
            }
            (false, _) => self.sure_kills = other.sure_kills,
            (true, false) => {}
        }
        for (place, birth) in other.births {
            match self.births.get_mut(&place) {
                Some(known) => known.absorb(birth),
                None => {
                    drop(self.births.insert(place, Birth { conditional: birth.conditional || self.returns, ..birth }))
                }
            }
        }
        for (account, cost) in other.costs {
            let known = self.costs.entry(account).or_default();
            *known = known.or(&cost);
        }
        add_missing(&mut self.kills, other.kills);
        other.touches.into_iter().for_each(|(subject, touch)| self.add_touch(subject, touch));
        add_missing(&mut self.hazards, other.hazards);
        add_budgets(&mut self.closed, other.closed);
        self.returns |= other.returns;
        self
    }

    /// At most `trips` times in a row. Two trips show every hazard, so all but the last count as one.
    pub fn repeated(mut self, trips: Amount, span: Span, survivors: Survivors) -> Effect {
        if trips == Amount::ZERO {
            return Effect::nothing();
        }
        self.births.values_mut().for_each(|birth| birth.in_loop.0 = true);
        let mut all = self.clone();
        if trips != Amount::ONE && self.returns {
            let times = |count: Amount| {
                move |each: &Charge| Charge::new(count * each.amount, Why::Loop(span, count, each.clone()))
            };
            let earlier_trips = times(trips.monus(Amount::ONE));
            all.costs.values_mut().for_each(|cost| *cost = Cost::of(cost.spent.map_charges(earlier_trips)));
            all.then(self.clone(), survivors);
            // The same totals, as one product that reads better in an error.
            for (account, cost) in self.costs.iter().filter(|(_, cost)| cost.need == cost.spent) {
                all.costs.insert(*account, cost.map(|bound| bound.map_charges(times(trips))));
            }
        }
        if trips == Amount::Omega { all.or(Effect::nothing()) } else { all }
    }
}

impl Birth {
    /// This region's budgets, carried on by the merged region that inherits them.
    pub(super) fn continued_as(&self, names: &Subjects, heir: &Budget) -> Vec<((Origin, Subjects), Budget)> {
        let carry = |((origin, earlier_names), earlier): (&(Origin, Subjects), &Budget)| {
            let budget = Budget { cost: earlier.cost.then(&heir.cost), name: earlier.name };
            ((*origin, earlier_names | names), budget)
        };
        self.budgets.iter().map(carry).collect()
    }
}
