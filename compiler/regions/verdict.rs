//! The rules that a function's effect must keep. What is found broken is taken out, so that callers do not repeat it.

use super::effect::{Birth, Effect, Origin, Overdraft, RegionName, Subject};
use super::report::{self, Shortfall};
use super::variables::{PlaceFacts, Variables};
use crate::base::Diagnostic;

pub struct Judge<'a> {
    pub variables: &'a Variables,
    /// What it makes outside of loops lasts the run, and is no leak.
    pub is_main: bool,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

/// Overflows stay until a recursion has settled, or it would find and lose them in turn.
pub fn forget_overflows(effect: &mut Effect) {
    for budgets in effect.all_budgets() {
        budgets.retain(|key, budget| budget.overdraft(key).is_none());
    }
}

impl Judge<'_> {
    pub fn judge(&mut self, effect: &mut Effect) {
        self.no_use_after_free(effect);
        self.no_free_of_what_lasts(effect);
        self.one_region_at_a_time(effect);
        self.no_overflow(effect);
    }

    fn facts(&self, place: Subject) -> Option<&PlaceFacts> {
        place.place().map(|place| self.variables.facts(place))
    }

    fn name(&self, place: Subject, birth: Option<&Birth>) -> Option<RegionName> {
        self.facts(place).and_then(|facts| facts.name).or(birth.and_then(|birth| birth.name.0))
    }

    /// Rule R1. A hazard between two open places stays for the callers, who may make them one.
    fn no_use_after_free(&mut self, effect: &mut Effect) {
        effect.hazards.retain(|&(killed, touched), hazard| {
            let is_broken = killed == touched && !killed.is_call() && !hazard.barrier.stops(killed);
            if is_broken {
                let birth = effect.births.get(&killed);
                self.diagnostics.push(report::dangling(self.name(killed, birth), birth, &hazard.kill, &hazard.touch));
            }
            !is_broken
        });
    }

    /// Rule R2. Nothing tracks the uses of `glob`, and a borrowed region is not the program's to free.
    fn no_free_of_what_lasts(&mut self, effect: &mut Effect) {
        if let Some(free) = effect.touches.remove(&Subject::GLOB).and_then(|touch| touch.free) {
            self.diagnostics.push(report::free_global(&free));
        }
        if let Some(birth) = effect.births.remove(&Subject::GLOB) {
            self.diagnostics.push(report::born_as_global(&birth));
        }
        for (place, birth) in effect.births.iter().filter(|(_, birth)| birth.is_borrowed) {
            if let Some(free) = effect.touches.get_mut(place).and_then(|touch| touch.free.take()) {
                self.diagnostics.push(report::free_borrowed(birth, &free));
            }
        }
    }

    /// Rule R3. A birth forgets the kills and the charges of its place, which is only right if no old value is left.
    fn one_region_at_a_time(&mut self, effect: &mut Effect) {
        for (&place, birth) in &mut effect.births {
            if birth.rivals.as_mut().is_some_and(|rivals| rivals.remove(&place)) {
                let shared_at = self.facts(place).and_then(|facts| facts.shared_at);
                self.diagnostics.push(report::several_regions(birth, shared_at));
            } else if place.is_local() && birth.leaks && (!self.is_main || birth.in_loop.0) {
                self.diagnostics.push(report::leak(self.name(place, Some(birth)), birth));
            }
        }
    }

    /// Rule S5. An inherited budget stays for the callers, who know its room.
    fn no_overflow(&mut self, effect: &Effect) {
        for (key, budget) in effect.budgets() {
            if let Origin::Capacity(made, room) = &key.origin
                && let Some(Overdraft { charge, verdict }) = budget.overdraft(key)
            {
                let shortfall = Shortfall { room, facts: &budget.when, charge, verdict };
                self.diagnostics.push(report::overflow(budget, *made, &shortfall));
            }
        }
    }
}
