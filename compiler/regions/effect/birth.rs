//! A place comes to stand for a new region (rules R3 and R4).

use super::budget::{Budgets, Key, add_budgets};
use super::cost::{Cost, Part};
use super::trace::{Note, Trace};
use super::{Budget, Moment, Origin, Subject, Subjects};
use crate::base::{Span, Symbol};
use crate::logic::Size;

#[derive(Clone, PartialEq)]
pub struct Birth {
    pub made: Trace,
    pub name: Note<Option<RegionName>>,
    /// Those of the latest region. An unbounded one has none.
    pub budgets: Budgets,
    /// If the place is born more than once: the values that outlive a rebirth. It must not be among them.
    pub rivals: Option<Subjects>,
    pub earlier: Earlier,
    /// It is a closure on the stack or an array from C, and cannot be freed.
    pub is_borrowed: bool,
    pub split: Note<Option<Split>>,
    /// Only some paths make it, and the checker cannot tell whether those are the ones that free it.
    pub conditional: bool,
    pub leaks: bool,
    pub in_loop: Note<bool>,
}

/// The user's variable that names a region.
#[derive(Clone, Copy)]
pub struct RegionName {
    pub variable: Symbol,
    pub span: Span,
    pub is_handle: bool,
}

#[derive(Clone)]
pub struct Split {
    pub parent: Subject,
    pub units: Size,
}

/// What part of a function does, before a birth, to the region that an open place stood for until then. A whole
/// function does nothing to it, as none of its values may be passed in, so in a summary this is empty.
#[derive(Clone, Default, PartialEq)]
pub struct Earlier {
    pub(super) cost: Cost,
    /// Some path has no birth, so the earlier region can still be charged.
    pub(super) goes_on: bool,
    pub births_at: Vec<Moment>,
}

impl Earlier {
    fn join(&mut self, cost: &Cost, goes_on: bool) {
        self.cost = self.cost.or(cost);
        self.goes_on |= goes_on;
    }
}

impl Birth {
    /// Without a budget the region is unbounded.
    pub(super) fn new(place: Subject, budget: Option<(Origin, Budget)>, made: Trace) -> Birth {
        let mut budgets = Budgets::new();
        if let Some((origin, budget)) = budget {
            let names = origin.source().into_iter().chain([place]).filter(|name| !name.is_local()).collect();
            budgets.insert(Key { origin, names }, budget);
        }
        Birth {
            made,
            name: Note(None),
            budgets,
            rivals: None,
            earlier: Earlier::default(),
            is_borrowed: false,
            split: Note(None),
            conditional: false,
            leaks: true,
            in_loop: Note(false),
        }
    }

    /// Takes in the same place's birth on another path, or at another time.
    pub(super) fn absorb(&mut self, other: Birth) {
        add_budgets(&mut self.budgets, other.budgets);
        if let Some(rivals) = other.rivals {
            self.add_rivals(rivals);
        }
        self.earlier.join(&other.earlier.cost, other.earlier.goes_on);
        self.earlier.births_at.extend(other.earlier.births_at);
        self.is_borrowed |= other.is_borrowed;
        self.conditional |= other.conditional;
        self.leaks |= other.leaks;
        self.in_loop.0 |= other.in_loop.0;
    }

    /// Notes that the place is born again while these values are kept.
    pub(super) fn add_rivals(&mut self, values: impl IntoIterator<Item = Subject>) {
        self.rivals.get_or_insert_default().extend(values);
    }

    /// Marks the place as standing for two regions at once.
    pub(super) fn collide(&mut self, place: Subject) {
        self.add_rivals([place]);
    }

    /// Takes in the cost of code that comes after it.
    pub(super) fn charge(&mut self, place: Subject, cost: &Cost) {
        if !self.budgets.is_empty() {
            let cost = cost.seen_from(Part::Of(place));
            for budget in self.budgets.values_mut() {
                budget.cost = budget.cost.then(&cost);
            }
        }
        if self.earlier.goes_on {
            self.earlier.cost = self.earlier.cost.then(cost);
        }
    }

    /// Takes in another path, which has no such birth.
    pub(super) fn bypass(&mut self, place: Subject, cost: &Cost, goes_on: bool) {
        self.conditional |= goes_on;
        if !place.is_local() {
            self.earlier.join(cost, goes_on);
        }
    }

    /// This region's budgets, carried on by the merged region that inherits them.
    pub(super) fn continued_as(
        &self,
        names: &Subjects,
        heir: &Budget,
        combine: fn(&Cost, &Cost) -> Cost,
    ) -> Vec<(Key, Budget)> {
        let carry = |(key, earlier): (&Key, &Budget)| {
            let cost = combine(&earlier.cost, &heir.cost);
            let cut_off = Note(earlier.cut_off.0.or(heir.cut_off.0));
            let budget = Budget { cost, when: earlier.when.and_all(&heir.when), cut_off, ..*earlier };
            (Key { origin: key.origin.clone(), names: &key.names | names }, budget)
        };
        self.budgets.iter().map(carry).collect()
    }
}
