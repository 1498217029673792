//! Putting a caller's places into an effect (rule R5), and taking a function's own places out.

use super::birth::Earlier;
use super::budget::{Key, add_budgets};
use super::cost::{Charge, Cost, Part, Why};
use super::hazard::{Barrier, Hazard, Kill};
use super::trace::{Note, Trace};
use super::{Account, Birth, Budgets, Effect, Origin, Split, Subject, Subjects, Touch};
use crate::base::Span;
use std::cell::RefCell;

const MOST_GAUGES: usize = 200;

type Renaming<'a> = &'a dyn Fn(Subject) -> Subject;

/// Charges to local places that are not `is_own`, and to other subjects that it does not keep, are dropped.
fn rename_cost(
    cost: &Cost,
    rename: Renaming,
    is_own: impl Fn(Subject) -> bool,
    keeps: impl Fn(Subject) -> bool,
) -> Cost {
    cost.map_terms(|subject| {
        let subject = rename(subject);
        let is_kept = if subject.is_local() { is_own(subject) } else { keeps(subject) };
        is_kept.then_some(Part::in_its_account(subject))
    })
}

fn rename_budgets(budgets: &Budgets, rename: Renaming) -> Budgets {
    let mut renamed = Budgets::new();
    for (key, budget) in budgets {
        let origin = key.origin.source().map_or_else(|| key.origin.clone(), |source| Origin::Inherited(rename(source)));
        let (local, open): (Subjects, Subjects) =
            key.names.iter().map(|&name| rename(name)).partition(|name| name.is_local());
        let keeps = |subject: Subject| subject != Subject::GLOB && !open.is_empty();
        let cost = rename_cost(&budget.cost, rename, |place| local.contains(&place), keeps);
        add_budgets(&mut renamed, [(Key { origin, names: open }, budget.with_cost(cost))]);
    }
    renamed
}

/// Keeps the values that may yet turn out to be in the region of `owner`.
fn rename_values(values: &Subjects, owner: Subject, rename: Renaming) -> Subjects {
    if values.is_empty() {
        return Subjects::new();
    }
    let may_meet = |other: &Subject| *other == owner || (other.account() == owner.account() && is_mortal(*other));
    let mut renamed: Subjects = values.iter().map(|&subject| rename(subject)).collect();
    renamed.retain(may_meet);
    renamed
}

fn is_mortal(subject: Subject) -> bool {
    subject != Subject::GLOB
}

impl Effect {
    /// Renames an effect that has no local places. It may get some, once no call in it can reach them.
    pub fn renamed(&self, rename: Renaming) -> Effect {
        let mut effect = Effect { returns: self.returns, counts_glob: self.counts_glob, ..Effect::never() };
        effect.add_renamed_uses(self, rename);
        effect.add_renamed_costs(self, rename);
        effect.add_renamed_births(self, rename);
        effect.closed = rename_budgets(&self.closed, rename);
        effect
    }

    fn add_renamed_uses(&mut self, original: &Effect, rename: Renaming) {
        for (&subject, touch) in &original.touches {
            let subject = rename(subject);
            if is_mortal(subject) || touch.free.is_some() {
                let survivors = rename_values(&touch.survivors, subject, rename);
                self.add_touch(subject, Touch { first: touch.first.clone(), free: touch.free.clone(), survivors });
            }
        }
        for (&subject, kill) in &original.kills {
            let subject = rename(subject);
            if is_mortal(subject) {
                // The caller's values may be in the region, so no barrier holds beyond the function.
                self.add_kill(subject, Kill { trace: kill.trace.clone(), barrier: Barrier(None) });
            }
        }
        self.sure_kills = original.sure_kills.iter().map(|&it| rename(it)).filter(|&it| is_mortal(it)).collect();
        for (&(killed, touched), hazard) in &original.hazards {
            let killed = rename(killed);
            let touched = rename(touched);
            if killed.account() == touched.account() && is_mortal(killed) && is_mortal(touched) {
                let barrier = hazard.barrier.map(|survivors| rename_values(survivors, killed, rename));
                let hazard = Hazard { kill: hazard.kill.clone(), touch: hazard.touch.clone(), barrier };
                self.add_hazard((killed, touched), hazard);
            }
        }
    }

    fn add_renamed_costs(&mut self, original: &Effect, rename: Renaming) {
        let Some(cost) = original.costs.get(&Account::Shared) else { return };
        let counts = |subject: Subject| is_mortal(subject) || original.counts_glob;
        for subject in cost.subjects().into_iter().map(rename).filter(|&subject| counts(subject)) {
            let account = subject.account();
            let is_in_account = |other: Subject| other.account() == account && counts(other);
            self.costs.get_or_insert_with(account, || rename_cost(cost, rename, is_in_account, is_in_account));
        }
    }

    fn add_renamed_births(&mut self, original: &Effect, rename: Renaming) {
        for (&place, birth) in &original.births {
            let place = rename(place);
            let mut birth = Birth {
                budgets: rename_budgets(&birth.budgets, rename),
                rivals: birth.rivals.as_ref().map(|rivals| rename_values(rivals, place, rename)),
                split: Note(birth.split.0.clone().map(|split| Split { parent: rename(split.parent), ..split })),
                made: birth.made.clone(),
                earlier: Earlier::default(),
                ..*birth
            };
            if self.births.contains_key(&place) {
                birth.collide(place);
            }
            self.add_birth(place, birth);
        }
    }

    /// For the effect of a whole function, to which no value of an earlier region is passed.
    pub fn forget_earlier_regions(&mut self) {
        for birth in self.births.values_mut() {
            birth.earlier = Earlier::default();
        }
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
        let kills = self.kills.values_mut().map(|kill| &mut kill.trace);
        for trace in touches.chain(hazards).chain(births).chain(kills) {
            *trace = trace.within(call);
        }

        let via_call =
            |charge: &Charge| Charge::new(charge.amount.clone(), Why::Call(call.last().span, charge.clone()));
        for cost in self.costs.values_mut() {
            *cost = cost.map_charges(via_call);
        }
        for budget in self.all_budgets().flat_map(|budgets| budgets.values_mut()) {
            budget.cost = budget.cost.map_charges(via_call);
        }
        self
    }

    /// Keeps its gauges apart from those of other calls, unless there are too many.
    pub fn note_call(&mut self, call: Span) {
        let has_too_many = self.budgets().count() > MOST_GAUGES;
        self.map_budgets(|key, budget| {
            let mut key = key.clone();
            if let Origin::Gauge(gauge) = &mut key.origin {
                if has_too_many { gauge.calls.clear() } else { gauge.calls.push(call) }
            }
            (key, budget.clone())
        });
    }

    /// Leaves only what a caller needs to know.
    pub fn hide_locals(&mut self) {
        self.births.retain(|place, birth| {
            if place.is_local() {
                add_budgets(&mut self.closed, std::mem::take(&mut birth.budgets));
            }
            !place.is_local()
        });
        let born: Subjects = self.births.keys().copied().collect();
        let matters = |key: &Key| match key.origin {
            Origin::Gauge(_) => true,
            Origin::Capacity(..) => !key.names.is_empty(),
            // No region comes into the function through a local place, or through one that is born in it.
            Origin::Inherited(source) => !key.names.is_empty() && !source.is_local() && !born.contains(&source),
        };
        for budgets in self.all_budgets() {
            budgets.retain(|key, _| matters(key));
        }
        for birth in self.births.values_mut() {
            birth.split.0.take_if(|split| split.parent.is_local());
            birth.in_loop = Note(false);
        }
        self.touches.retain(|subject, _| !subject.is_local());
        self.kills.retain(|subject, _| !subject.is_local());
        self.hazards.retain(|(killed, _), _| !killed.is_local());
        self.sure_kills.retain(|subject| !subject.is_local());
        self.costs.retain(|account, _| *account == Account::Shared);
        self.forget_charges_to_newborn();
    }

    /// No region of a place that a function gives birth to can be passed into it, so its budgets have all its charges.
    pub(super) fn forget_charges_to_newborn(&mut self) {
        if !self.births.is_empty()
            && let Some(cost) = self.costs.get_mut(&Account::Shared)
        {
            *cost = cost.map_terms(|subject| (!self.births.contains_key(&subject)).then_some(Part::Of(subject)));
        }
    }
}
