//! The rules that a function's effect must keep. What is found broken is taken out, so that callers do not repeat it.

use super::effect::{Birth, Effect, Origin, RegionName, Subject};
use super::report;
use super::variables::Variables;
use crate::base::Diagnostic;
use crate::ir::Function;

/// Overflows stay until a recursion has settled, or it would find and lose them in turn.
pub fn forget_overflows(effect: &mut Effect) {
    effect.all_budgets().for_each(|budgets| budgets.retain(|key, budget| budget.excess(key).is_none()));
}

pub fn judge(effect: &mut Effect, function: &Function, variables: &Variables, diagnostics: &mut Vec<Diagnostic>) {
    let name = |place: Subject, birth: Option<&Birth>| -> Option<RegionName> {
        place.place().and_then(|place| variables.facts(place).name).or(birth.and_then(|birth| birth.name.0))
    };

    // R1: no region is touched after it may have been freed.
    effect.hazards.retain(|&(killed, touched), hazard| {
        let is_broken = killed == touched && killed.place().is_some() && !hazard.barrier.stops(killed);
        let birth = effect.births.get(&killed);
        diagnostics
            .extend(is_broken.then(|| report::dangling(name(killed, birth), birth, &hazard.kill, &hazard.touch)));
        !is_broken
    });

    // R2: the global region is never freed, and is never a new one.
    diagnostics.extend(
        effect.touches.remove(&Subject::GLOB).and_then(|touch| touch.free).map(|free| report::free_global(&free)),
    );
    diagnostics.extend(effect.births.remove(&Subject::GLOB).map(|birth| report::born_as_global(&birth)));

    for (&place, birth) in &mut effect.births {
        // Nor is a closure on the stack freed.
        if let Some(free) =
            effect.touches.get_mut(&place).filter(|_| birth.on_stack).and_then(|touch| touch.free.take())
        {
            diagnostics.push(report::free_stack(birth, &free));
        }
        // R3: a place stands for one region at a time.
        if birth.rivals.as_mut().is_some_and(|rivals| rivals.remove(&place)) {
            let shared_at = place.place().and_then(|place| variables.facts(place).shared_at);
            diagnostics.push(report::several_regions(birth, shared_at));
        } else if place.is_local() && birth.leaks && (!function.is_main || birth.in_loop.0) {
            diagnostics.push(report::leak(name(place, Some(birth)), birth));
        }
    }

    // S5: no region is charged more than it holds.
    for (key, budget) in effect.all_budgets().flatten() {
        if let (Origin::Capacity(made, room), Some((charge, verdict))) = (&key.0, budget.excess(key)) {
            diagnostics.push(report::overflow(
                budget,
                *made,
                &report::Shortfall { room, facts: &budget.when, charge, verdict },
            ));
        }
    }
}
