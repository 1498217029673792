//! Rule S7: `spends` is proved of the body, and then stands for it. A recursive call sees only what is declared, so
//! the proof is by induction.

use super::effect::cost::{Charge, Cost, Reason, Why};
use super::effect::{Effect, Origin, Subject, Subjects};
use super::report;
use crate::base::Diagnostic;
use crate::ir::Spends;
use crate::logic::{Facts, Poly, Size};

pub struct Declared<'a> {
    pub clause: &'a Spends,
    pub place: Subject,
    /// `None` is `omega`.
    pub units: Option<&'a Poly>,
}

impl Declared<'_> {
    /// The region is also charged under the names that merges give it.
    fn heirs<'e>(&self, effect: &'e mut Effect) -> impl Iterator<Item = (&'e Subjects, &'e mut Cost)> {
        let origin = Origin::Inherited(self.place);
        let budgets = effect.all_budgets().flatten().filter(move |(key, _)| key.0 == origin);
        budgets.map(|(key, budget)| (&key.1, &mut budget.cost))
    }

    pub fn check(&self, effect: &mut Effect, facts: &Facts, variable: &str) -> Option<Diagnostic> {
        let (units, own) = (self.units?, effect.shared_cost().for_region(|subject| subject == self.place));
        let merged = self.heirs(effect).map(|(names, cost)| cost.for_region(|subject| names.contains(&subject)));
        [own].into_iter().chain(merged).find_map(|charge| {
            let verdict = Some(charge.amount.fits(units, facts)).filter(|verdict| !verdict.is_proved())?;
            Some(report::overspent(
                variable,
                self.clause.span,
                &report::Shortfall { room: units, facts, charge, verdict },
            ))
        })
    }

    pub fn publish(&self, effect: &mut Effect) {
        let declared = Charge::new(Size::of(self.units), Why::Single(Reason::Declared, self.clause.span));
        if effect.touches.contains_key(&self.place) {
            let is_own = |subject: Subject| subject == self.place;
            effect.set_shared_cost(effect.shared_cost().with_declared(Some(self.place), &is_own, &declared));
        }
        for (names, cost) in self.heirs(effect) {
            *cost = cost.with_declared(None, &|subject| names.contains(&subject), &declared);
        }
    }
}
