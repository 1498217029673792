//! The limits on what a region may be charged (rule S5).

use super::cost::{Charge, Cost, Path};
use super::trace::Note;
use super::{RegionName, Subject, Subjects};
use crate::base::{SortedMap, Span};
use crate::ir::demand::Gauge;
use crate::logic::{Facts, Keep, Poly, Size, Verdict, least};

/// A chain of merges gives one origin exponentially many sets of names, and a chain of calls as many capacities.
/// More than this become one that covers them.
const BUDGETS_PER_ORIGIN: usize = 24;
/// Past this weight, the least of several capacities becomes a constant.
const HEAVIEST_CAPACITY: usize = 48;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The `newrgn` or `split` that made a bounded region, and the room that the budget starts with.
    Capacity(Span, Poly),
    /// No limit: the charges are only counted.
    Gauge(Gauge),
    /// The room of the region that this place stood for when the effect began.
    Inherited(Subject),
}

/// What a capacity is, for messages.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Room {
    #[default]
    Whole,
    /// What is surely left after charges that only the function which made it can tell.
    Rest,
    Stack,
    Lent,
}

/// A limit on a region's charges. A merged region has one for each region that it may be.
#[derive(Clone, Default, PartialEq)]
pub struct Budget {
    /// All its refills are of this region.
    pub cost: Cost,
    /// What holds if the region exists.
    pub when: Facts,
    pub name: Note<Option<RegionName>>,
    pub room: Note<Room>,
}

/// An origin, and the open places that its region has gone by.
pub type Key = (Origin, Subjects);
pub type Budgets = SortedMap<Key, Budget>;

impl Origin {
    pub fn is_inherited(&self) -> bool {
        matches!(self, Origin::Inherited(_))
    }

    fn is_kin(&self, other: &Origin) -> bool {
        match (self, other) {
            (Origin::Capacity(made, _), Origin::Capacity(other, _)) => made == other,
            _ => self == other,
        }
    }
}

/// Adds budgets to others. Two with one key are the same region on different paths or trips.
pub fn add_budgets(budgets: &mut Budgets, more: impl IntoIterator<Item = (Key, Budget)>) {
    for (mut key, mut budget) in more {
        let kin = || {
            let is_kin = |other: &&Key| other.0.is_kin(&key.0);
            let earlier = budgets.range(..&key).rev().map(|(other, _)| other).take_while(is_kin);
            earlier.chain(budgets.range(&key..).map(|(other, _)| other).take_while(is_kin))
        };
        if kin().count() >= BUDGETS_PER_ORIGIN {
            let keys: Vec<Key> = kin().cloned().collect();
            for ((origin, names), other) in keys.iter().filter_map(|key| budgets.remove_entry(key)) {
                if let (Origin::Capacity(_, units), Origin::Capacity(_, other)) = (&mut key.0, origin) {
                    *units = units.smaller(&other);
                    if units.weight() > HEAVIEST_CAPACITY {
                        *units = units.range().least.unwrap_or(0).max(0).into();
                    }
                }
                key.1.extend(names);
                budget.absorb(&other);
            }
        }
        budgets.merge(key, budget, |known, budget| known.absorb(&budget));
    }
}

/// The one place that surely is the region, if there is one.
pub fn sure_name(names: &Subjects) -> Option<Subject> {
    names.first().copied().filter(|_| names.len() == 1)
}

impl Budget {
    fn absorb(&mut self, other: &Budget) {
        self.cost = self.cost.or(&other.cost);
        self.when = self.when.common(&other.when);
    }

    pub fn with_cost(&self, cost: Cost) -> Budget {
        Budget { cost, when: self.when.clone(), ..*self }
    }

    fn verdict(&self, path: &Path, capacity: &Poly, names: &Subjects) -> Verdict {
        let is_own = |subject: Subject| names.contains(&subject);
        if path.is_refilled(&is_own) {
            Verdict::Proved
        } else {
            path.total.for_region(&is_own).amount.fits(capacity, &self.when)
        }
    }

    /// What the region is charged, if that may be more than it holds.
    pub fn excess(&self, (origin, names): &Key) -> Option<(Charge, Verdict)> {
        let Origin::Capacity(_, capacity) = origin else { return None };
        let failure = |path: &Path| {
            let verdict = Some(self.verdict(path, capacity, names)).filter(|verdict| !verdict.is_proved())?;
            Some((path.total.for_region(&|subject| names.contains(&subject)), verdict))
        };
        self.cost.need.paths().filter_map(failure).reduce(|(mut most, verdict), (charge, other)| {
            most.raise(&charge);
            let verdict = if most == charge { other } else { verdict };
            (most, verdict)
        })
    }

    /// Without the unknowns that go. What is proved by now stays proved, though the sizes get looser.
    pub fn projected(&self, key: &Key, keep: Keep, tidy: &dyn Fn(&Size) -> Size) -> (Key, Budget) {
        let (names, when) = (&key.1, self.when.projected(keep).sorted());
        let loosened = |cost: &Cost| Budget { cost: cost.projected(keep, tidy), when: when.clone(), ..*self };
        let Origin::Capacity(made, capacity) = &key.0 else { return (key.clone(), loosened(&self.cost)) };
        let holding = |units: Poly| (Origin::Capacity(*made, units), names.clone());
        let stays = !capacity.any_unknown(&mut |unknown| !keep(unknown));
        if self.excess(key).is_some() {
            let least = if stays { Some(capacity.clone()) } else { least(&self.when, capacity, keep) };
            return (holding(least.unwrap_or_default().natural()), loosened(&self.cost));
        }
        let (mut cost, is_own) = (self.cost.clone(), |subject: Subject| names.contains(&subject));
        cost.need.retain(|path| !path.total.foreign(&is_own).is_zero());
        let whole = loosened(&cost);
        if stays && whole.cost.for_region(is_own).amount.fits(capacity, &when).is_proved() {
            return (key.clone(), whole);
        }
        let rests = cost.paths().map(|path| path.total.for_region(&is_own).amount.leaves(capacity, &self.when, keep));
        let rest = rests.map(Option::unwrap_or_default).reduce(|a, b| a.smaller(&b)).unwrap_or_default().natural();
        let foreign = cost.map(|path| path.foreign(&is_own));
        let room = if matches!(self.room.0, Room::Stack | Room::Lent) { self.room } else { Note(Room::Rest) };
        (holding(rest), Budget { room, ..loosened(&foreign) })
    }
}
