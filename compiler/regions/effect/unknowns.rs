//! Putting a caller's values into an effect, and taking out the unknowns that have ended (rule S6).

use super::budget::Key;
use super::cost::Cost;
use super::{Budget, Budgets, Effect, Origin, add_budgets};
use crate::logic::{Facts, Keep, Size, Substitution, Unknowns};

impl Effect {
    fn map_costs(&mut self, change: impl Fn(&Cost) -> Cost) {
        let earlier = self.births.values_mut().map(|birth| &mut birth.earlier.0.cost);
        self.costs.values_mut().chain(earlier).for_each(|cost| *cost = change(cost));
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
        self.map_budgets(|(origin, names), budget| {
            let origin = match origin {
                Origin::Capacity(made, units) => Origin::Capacity(*made, units.substituted(values)),
                _ => origin.clone(),
            };
            let (cost, when) =
                (budget.cost.substituted(values, facts), facts.and_all(&budget.when.substituted(values)));
            ((origin, names.clone()), Budget { cost, when, ..*budget })
        });
        let splits = self.births.values_mut().filter_map(|birth| birth.parent.0.as_mut());
        splits.for_each(|(_, units)| *units = units.substituted(values));
        self
    }

    /// What holds for every value of the unknowns that go.
    pub fn projected(mut self, keep: Keep, tidy: &dyn Fn(&Size) -> Size) -> Effect {
        self.map_costs(|cost| cost.projected(keep, tidy));
        self.map_budgets(|key, budget| budget.projected(key, keep, tidy));
        let splits = self.births.values_mut().filter_map(|birth| birth.parent.0.as_mut());
        splits.for_each(|(_, units)| *units = units.projected(keep));
        self
    }

    /// Any trip of a loop. A region that is made in a trip is only charged in that one, so its budget stays exact.
    pub fn for_any_trip(mut self, keep: Keep) -> Effect {
        self.map_costs(|cost| cost.projected(keep, &Size::clone));
        self.map_budgets(|key, budget| match key.0 {
            Origin::Capacity(..) | Origin::Gauge(_) => (key.clone(), budget.clone()),
            Origin::Inherited(_) => budget.projected(key, keep, &Size::clone),
        });
        self
    }

    pub fn unknowns(&self) -> Unknowns {
        let mut unknowns: Unknowns = self.costs.values().flat_map(Cost::unknowns).collect();
        for ((origin, _), budget) in
            self.births.values().map(|birth| &birth.budgets).chain([&self.closed]).flat_map(Budgets::iter)
        {
            unknowns.extend(budget.cost.unknowns());
            unknowns.extend(budget.when.iter().flat_map(|fact| fact.unknowns()));
            if let Origin::Capacity(_, units) = origin {
                unknowns.extend(units.unknowns());
            }
        }
        unknowns
    }
}
