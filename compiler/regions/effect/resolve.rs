//! Putting the effects of callbacks in for their calls, once it is known which functions they are.

use super::budget::{Key, sure_name};
use super::cost::Cost;
use super::hazard::Hazard;
use super::trace::Trace;
use super::{Callee, Effect, Latent, Origin, SHARED, Subject, Subjects, Touch, add_budgets};
use crate::base::SortedMap;
use std::mem;

/// Gives the resolved callee, or nothing for a latent effect that stays for the caller to resolve.
pub type Known<'a, 'c> = &'a dyn Fn(Latent) -> Option<&'c Callee>;

fn callee<'c>(subject: Subject, known: Known<'_, 'c>) -> Option<&'c Callee> {
    if let Subject::Call(latent) = subject { known(latent) } else { None }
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
        self.touches.values_mut().for_each(|touch| touch.survivors = open_up(&touch.survivors, known));
        self.births
            .values_mut()
            .flat_map(|birth| &mut birth.rivals)
            .for_each(|rivals| *rivals = open_up(rivals, known));
        self.hazards
            .values_mut()
            .for_each(|hazard| hazard.barrier = hazard.barrier.map(|values| open_up(values, known)));

        let called: Vec<(Subject, &Callee)> =
            self.touches.keys().filter_map(|&s| Some((s, callee(s, known)?))).collect();
        if !called.is_empty() {
            self.expand_costs(&called);
            let mut repeats = self.expand_hazards(known);
            let (own_births, mut seen): (Subjects, Subjects) = (self.births.keys().copied().collect(), Subjects::new());
            let born_in_calls = called.iter().flat_map(|(_, callee)| callee.effect.births.keys());
            repeats.extend(born_in_calls.filter(|&&place| !seen.insert(place)));
            let cost = self.shared_cost();
            called.into_iter().for_each(|(call, callee)| self.inline(call, &callee.effect, &cost, &repeats));
            // The normal form cannot order a callback's birth against one of the function's own.
            for place in &own_births & &seen {
                self.births.get_mut(&place).into_iter().for_each(|birth| birth.collide(place));
            }
            self.forget_charges_to_newborn();
        }
        self.link_inherited_budgets();
        self
    }

    fn expand_costs(&mut self, called: &[(Subject, &Callee)]) {
        let each: SortedMap<Subject, Cost> =
            called.iter().map(|(call, callee)| (*call, callee.effect.shared_cost())).collect();
        let renews = |call: Subject, place: Subject| {
            called.iter().any(|(other, callee)| *other == call && callee.effect.births.contains_key(&place))
        };
        self.costs.get_mut(&SHARED).into_iter().for_each(|cost| *cost = cost.with_callbacks(&each, &renews));
        for ((_, names), budget) in self.all_budgets().flatten() {
            budget.cost = budget.cost.with_callbacks(&each, &renews).seen_from(sure_name(names));
        }
    }

    /// Gives the places that a callback gives birth to after they may have been born or freed before.
    fn expand_hazards(&mut self, known: Known) -> Subjects {
        let mut repeats = Subjects::new();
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
            repeats.extend(later.filter(|_| killer == toucher).into_iter().flat_map(|effect| effect.births.keys()));
            for (killed, kill) in killed {
                if later.is_some_and(|effect| effect.births.contains_key(&killed)) {
                    repeats.insert(killed);
                    continue;
                }
                for (touched, touch) in &touched {
                    self.add_hazard(
                        (killed, *touched),
                        Hazard { kill: kill.clone(), touch: touch.clone(), barrier: barrier.clone() },
                    );
                }
            }
        }
        repeats
    }

    /// The normal form does not say when the call happens, so a region that it makes bears the whole of `cost`.
    fn inline(&mut self, call: Subject, effect: &Effect, cost: &Cost, repeats: &Subjects) {
        let Some(Touch { first, survivors, .. }) = self.touches.remove(&call) else { return };
        let mut inner = effect.clone().within(&first);
        // Nothing else can charge one that the call also frees.
        let ends_inside = |(origin, names): &Key| !origin.is_inherited() && names.is_subset(&effect.sure_kills);
        for ((origin, names), budget) in inner.all_budgets().flatten().filter(|(key, _)| !ends_inside(key)) {
            let cost = cost.seen_from(sure_name(names));
            budget.cost = if origin.is_inherited() { budget.cost.beside(&cost) } else { budget.cost.then(&cost) };
        }
        if self.kills.remove(&call).is_some() {
            inner.kills.into_iter().for_each(|(subject, kill)| self.add_kill(subject, kill));
        }
        let is_sure = self.sure_kills.remove(&call);
        for (subject, mut touch) in inner.touches {
            touch.survivors.extend(survivors.iter().filter(|_| subject.place().is_none()));
            self.births.get_mut(&subject).into_iter().for_each(|birth| birth.leaks &= touch.free.is_none());
            self.add_touch(subject, touch);
        }
        for (place, mut birth) in inner.births {
            if repeats.contains(&place) || birth.rivals.is_some() {
                birth.rivals.get_or_insert_default().extend(&survivors);
            }
            birth.leaks &= self.touches.get(&place).is_none_or(|touch| touch.free.is_none());
            birth.conditional |= !is_sure;
            self.add_birth(place, birth);
        }
        self.sure_kills.extend(inner.sure_kills.into_iter().filter(|_| is_sure));
        inner.hazards.into_iter().for_each(|(pair, hazard)| self.add_hazard(pair, hazard));
        add_budgets(&mut self.closed, inner.closed);
    }

    /// A budget inherited from a place that turns out to be born in this same effect is that region's budget.
    fn link_inherited_budgets(&mut self) {
        if !self.all_budgets().any(|budgets| budgets.keys().any(|(origin, _)| origin.is_inherited())) {
            return;
        }
        let mut births = self.births.clone();
        for (place, birth) in &mut births {
            let closed = self.closed.iter().filter(|((_, names), _)| names.contains(place));
            add_budgets(&mut birth.budgets, closed.map(|(key, budget)| (key.clone(), budget.clone())));
        }
        let mut tangled = Subjects::new();
        for budgets in self.all_budgets() {
            for ((origin, names), budget) in mem::take(budgets) {
                match origin {
                    Origin::Inherited(source) if births.contains_key(&source) => {
                        tangled.extend(
                            births[&source].budgets.keys().any(|(origin, _)| origin.is_inherited()).then_some(source),
                        );
                        add_budgets(budgets, births[&source].continued_as(&names, &budget, Cost::beside));
                    }
                    _ => add_budgets(budgets, [((origin, names), budget)]),
                }
            }
        }
        self.births
            .iter_mut()
            .filter(|(place, _)| tangled.contains(place))
            .for_each(|(place, birth)| birth.collide(*place));
    }
}
