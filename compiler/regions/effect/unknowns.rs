//! Putting a caller's values into an effect, and taking out the unknowns that have ended (rule S6).

use super::budget::{Key, add_budgets};
use super::cost::Cost;
use super::{Budget, Effect, Origin};
use crate::logic::{Facts, Keep, Size, Substitution, Unknowns};

impl Effect {
    fn map_costs(&mut self, change: impl Fn(&Cost) -> Cost) {
        let earlier = self.births.values_mut().map(|birth| &mut birth.earlier.cost);
        for cost in self.costs.values_mut().chain(earlier) {
            *cost = change(cost);
        }
    }

    fn map_splits(&mut self, change: impl Fn(&Size) -> Size) {
        for split in self.births.values_mut().filter_map(|birth| birth.split.0.as_mut()) {
            split.units = change(&split.units);
        }
    }

    pub(super) fn map_budgets(&mut self, change: impl Fn(&Key, &Budget) -> (Key, Budget)) {
        for budgets in self.all_budgets() {
            let old = std::mem::take(budgets);
            add_budgets(budgets, old.iter().map(|(key, budget)| change(key, budget)));
        }
    }

    /// In a caller's unknowns, at a point where the facts hold.
    pub fn substituted(mut self, values: &Substitution, facts: &Facts) -> Effect {
        if values.is_empty() && facts.count() == 0 {
            return self;
        }
        self.map_costs(|cost| cost.substituted(values, facts));
        self.map_budgets(|key, budget| {
            let origin = match &key.origin {
                Origin::Capacity(made, units) => Origin::Capacity(*made, units.substituted(values)),
                Origin::Gauge(_) | Origin::Inherited(_) => key.origin.clone(),
            };
            let cost = budget.cost.substituted(values, facts);
            let when = facts.and_all(&budget.when.substituted(values));
            (Key { origin, names: key.names.clone() }, Budget { cost, when, ..*budget })
        });
        self.map_splits(|units| units.substituted(values));
        self
    }

    /// What holds for every value of the unknowns that go.
    pub fn projected(mut self, keep: Keep, tidy: &dyn Fn(&Size) -> Size) -> Effect {
        self.map_costs(|cost| cost.projected(keep, tidy));
        self.map_budgets(|key, budget| budget.projected(key, keep, tidy));
        self.map_splits(|units| units.projected(keep));
        self
    }

    /// Any trip of a loop. A region that is made in a trip is only charged in that one, so its budget stays exact.
    pub fn for_any_trip(mut self, keep: Keep) -> Effect {
        self.map_costs(|cost| cost.projected(keep, &Size::clone));
        self.map_budgets(|key, budget| match key.origin {
            Origin::Capacity(..) | Origin::Gauge(_) => (key.clone(), budget.clone()),
            Origin::Inherited(_) => budget.projected(key, keep, &Size::clone),
        });
        self
    }

    pub fn unknowns(&self) -> Unknowns {
        let mut unknowns: Unknowns = self.costs.values().flat_map(Cost::unknowns).collect();
        for (key, budget) in self.budgets() {
            unknowns.extend(budget.cost.unknowns());
            unknowns.extend(budget.when.iter().flat_map(|fact| fact.unknowns()));
            if let Some(units) = key.origin.capacity() {
                unknowns.extend(units.unknowns());
            }
        }
        unknowns
    }
}
