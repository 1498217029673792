//! Putting a caller's places into an effect (rule R5), and taking a function's own places out.

use super::budget::Key;
use super::cost::{Charge, Cost, Fate, Why};
use super::hazard::{Barrier, Hazard, Kill};
use super::trace::{Note, Trace};
use super::{Birth, Budgets, Effect, Origin, SHARED, Subject, Subjects, Touch, add_budgets};
use crate::base::Span;
use std::cell::RefCell;

const MOST_GAUGES: usize = 200;

type Renaming<'a> = &'a dyn Fn(Subject) -> Subject;

fn rename_cost(
    cost: &Cost,
    rename: Renaming,
    is_own: impl Fn(Subject) -> bool,
    keeps: impl Fn(Subject) -> bool,
) -> Cost {
    cost.map_terms(|subject| match rename(subject) {
        local @ Subject::Local(_) if is_own(local) => Fate::Fixed,
        other if other.is_local() || !keeps(other) => Fate::Dropped,
        other => Fate::Term(other),
    })
}

fn rename_budgets(budgets: &Budgets, rename: Renaming) -> Budgets {
    let mut renamed = Budgets::new();
    for ((origin, names), budget) in budgets {
        let origin =
            if let Origin::Inherited(source) = origin { Origin::Inherited(rename(*source)) } else { origin.clone() };
        let (local, open): (Subjects, Subjects) =
            names.iter().map(|&name| rename(name)).partition(|name| name.is_local());
        let keeps = |subject: Subject| subject != Subject::GLOB && !open.is_empty();
        let cost = rename_cost(&budget.cost, rename, |place| local.contains(&place), keeps);
        add_budgets(&mut renamed, [((origin, open), budget.with_cost(cost))]);
    }
    renamed
}

impl Effect {
    /// Renames an effect that has no local places. It may get some, once no call in it can reach them.
    pub fn renamed(&self, rename: Renaming) -> Effect {
        let mut effect = Effect { returns: self.returns, counts_glob: self.counts_glob, ..Effect::never() };
        // A local place can only be the rival of itself.
        let rename_set = |set: &Subjects, owner: Subject| -> Subjects {
            let relevant =
                |other: &Subject| *other == owner || !(other.is_local() || owner.is_local() || *other == Subject::GLOB);
            set.iter().map(|&subject| rename(subject)).filter(relevant).collect()
        };
        for (&subject, touch) in &self.touches {
            let subject = rename(subject);
            if subject != Subject::GLOB || touch.free.is_some() {
                effect.add_touch(subject, Touch { survivors: rename_set(&touch.survivors, subject), ..touch.clone() });
            }
        }
        let mortal = |subject: &Subject| *subject != Subject::GLOB;
        for (subject, kill) in self.kills.iter().map(|(&s, kill)| (rename(s), kill)).filter(|(s, _)| mortal(s)) {
            // The caller's values may be in the region, so no barrier holds beyond the function.
            effect.add_kill(subject, Kill { trace: kill.trace.clone(), barrier: Barrier(None) });
        }
        effect.sure_kills = self.sure_kills.iter().map(|&subject| rename(subject)).filter(mortal).collect();
        for (&(killed, touched), hazard) in &self.hazards {
            let (killed, touched) = (rename(killed), rename(touched));
            let may_meet = killed == touched || !(killed.is_local() || touched.is_local());
            if may_meet && mortal(&killed) && mortal(&touched) {
                let barrier = hazard.barrier.map(|survivors| rename_set(survivors, killed));
                effect.add_hazard((killed, touched), Hazard { barrier, ..hazard.clone() });
            }
        }
        if let Some(cost) = self.costs.get(&SHARED) {
            let counts = |subject: &Subject| mortal(subject) || self.counts_glob;
            let accounts: Subjects =
                cost.subjects().into_iter().map(rename).filter(counts).map(Subject::account).collect();
            let part = |account: Subject| {
                (account, rename_cost(cost, rename, |place| place == account, |it| account == SHARED && counts(&it)))
            };
            effect.costs = accounts.into_iter().map(part).collect();
        }
        for (&place, birth) in &self.births {
            let place = rename(place);
            let mut birth = Birth {
                budgets: rename_budgets(&birth.budgets, rename),
                rivals: birth.rivals.as_ref().map(|rivals| rename_set(rivals, place)),
                parent: Note(birth.parent.0.clone().map(|(parent, units)| (rename(parent), units))),
                made: birth.made.clone(),
                earlier: Note::default(),
                ..*birth
            };
            if effect.births.contains_key(&place) {
                birth.collide(place);
            }
            effect.add_birth(place, birth);
        }
        effect.closed = rename_budgets(&self.closed, rename);
        effect
    }

    /// Every subject that it mentions, in the order of their numbers.
    pub fn subjects(&self) -> Subjects {
        let seen = RefCell::new(Subjects::new());
        self.renamed(&|subject| {
            seen.borrow_mut().insert(subject);
            subject
        });
        seen.into_inner()
    }

    /// The effect as seen from a call of its function.
    pub fn within(mut self, call: &Trace) -> Effect {
        let touches =
            self.touches.values_mut().flat_map(|touch| [Some(&mut touch.first), touch.free.as_mut()]).flatten();
        let hazards = self.hazards.values_mut().flat_map(|hazard| [&mut hazard.kill, &mut hazard.touch]);
        let births = self.births.values_mut().map(|birth| &mut birth.made);
        touches
            .chain(hazards)
            .chain(births)
            .chain(self.kills.values_mut().map(|kill| &mut kill.trace))
            .for_each(|trace| *trace = trace.within(call));

        let via_call = |charge: &Charge| Charge::new(charge.amount.clone(), Why::Call(call.last().1, charge.clone()));
        let explain = |cost: &mut Cost| *cost = cost.map_charges(via_call);
        self.costs.values_mut().for_each(explain);
        self.all_budgets().flat_map(|budgets| budgets.values_mut()).for_each(|budget| explain(&mut budget.cost));
        self
    }

    /// Keeps its gauges apart from those of other calls, unless there are too many.
    pub fn note_call(&mut self, call: Span) {
        let has_too_many = self.all_budgets().map(|budgets| budgets.len()).sum::<usize>() > MOST_GAUGES;
        self.map_budgets(|key, budget| {
            let mut key = key.clone();
            if let Origin::Gauge(gauge) = &mut key.0 {
                if has_too_many { gauge.calls.clear() } else { gauge.calls.push(call) }
            }
            (key, budget.clone())
        });
    }

    /// Leaves only what a caller needs to know.
    pub fn hide_locals(&mut self) {
        let open_births = self.births.split_off(&SHARED);
        for birth in std::mem::replace(&mut self.births, open_births).into_values() {
            add_budgets(&mut self.closed, birth.budgets);
        }
        // No region comes into the function through a local place, or through one that is born in it.
        let born: Subjects = self.births.keys().copied().collect();
        let is_moot =
            |origin: &Origin| matches!(origin, Origin::Inherited(source) if source.is_local() || born.contains(source));
        let matters =
            |(origin, names): &Key| matches!(origin, Origin::Gauge(_)) || !(names.is_empty() || is_moot(origin));
        self.all_budgets().for_each(|budgets| budgets.retain(|key, _| matters(key)));
        for birth in self.births.values_mut() {
            birth.parent.0.take_if(|(parent, _)| parent.is_local());
            birth.in_loop.0 = false;
        }
        self.touches.retain(|subject, _| !subject.is_local());
        self.kills.retain(|subject, _| !subject.is_local());
        self.hazards.retain(|(killed, _), _| !killed.is_local());
        self.sure_kills.retain(|subject| !subject.is_local());
        self.costs.retain(|account, _| !account.is_local());
        self.forget_charges_to_newborn();
    }

    /// No region of a place that a function gives birth to can be passed into it, so its budgets have all its charges.
    pub(super) fn forget_charges_to_newborn(&mut self) {
        if let (Some(cost), false) = (self.costs.get_mut(&SHARED), self.births.is_empty()) {
            *cost =
                cost.map_terms(
                    |subject| if self.births.contains_key(&subject) { Fate::Dropped } else { Fate::Term(subject) },
                );
        }
    }
}
