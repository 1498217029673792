//! Rule S7: `spends` is proved of the body, and then stands for it. A recursive call sees only what is declared, so
//! the proof is by induction.

use super::effect::cost::{Charge, Part, Reason, Why};
use super::effect::{Effect, Key, Subject};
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
    fn is_merged_into(&self, key: &Key) -> bool {
        key.origin.source() == Some(self.place)
    }

    pub fn check(&self, effect: &Effect, facts: &Facts, variable: &str) -> Option<Diagnostic> {
        let room = self.units?;
        let merged = effect.budgets().filter(|(key, _)| self.is_merged_into(key));
        let own = effect.shared_cost().for_subject(self.place);
        for charge in [own].into_iter().chain(merged.map(|(key, budget)| budget.charged(key))) {
            let verdict = charge.amount.fits(room, facts);
            if !verdict.is_proved() {
                let shortfall = report::Shortfall { room, facts, charge, verdict };
                return Some(report::overspent(variable, self.clause.span, &shortfall));
            }
        }
        None
    }

    pub fn publish(&self, effect: &mut Effect) {
        let declared = Charge::new(Size::of(self.units), Why::Single(Reason::Declared, self.clause.span));
        if effect.touches.contains_key(&self.place) {
            let is_own = |subject: Subject| subject == self.place;
            effect.set_shared_cost(effect.shared_cost().with_declared(Part::Of(self.place), &is_own, &declared));
        }
        for (key, budget) in effect.all_budgets().flatten().filter(|(key, _)| self.is_merged_into(key)) {
            budget.cost = budget.cost.with_declared(Part::Own, &|subject| key.is_own(subject), &declared);
        }
    }
}
