//! The limits on what a region may be charged (rule S5).

use super::cost::{Charge, Cost, Part, Path};
use super::trace::Note;
use super::{RegionName, Subject, Subjects};
use crate::base::{SortedMap, Span, limits};
use crate::ir::demand::Gauge;
use crate::logic::{CutOff, Facts, Keep, Poly, Size, Verdict, least};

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
    pub cut_off: Note<Option<CutOff>>,
}

/// Budgets are sorted by it, so those of one `newrgn` are neighbours.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub origin: Origin,
    /// The open places that its region has gone by.
    pub names: Subjects,
}

pub type Budgets = SortedMap<Key, Budget>;

/// What a region is charged, where that could not be proved to fit.
pub struct Overdraft {
    pub charge: Charge,
    pub verdict: Verdict,
}

impl Origin {
    /// The place that it is inherited from.
    pub fn source(&self) -> Option<Subject> {
        match self {
            Origin::Inherited(source) => Some(*source),
            Origin::Capacity(..) | Origin::Gauge(_) => None,
        }
    }

    pub fn capacity(&self) -> Option<&Poly> {
        match self {
            Origin::Capacity(_, units) => Some(units),
            Origin::Gauge(_) | Origin::Inherited(_) => None,
        }
    }

    /// Whether both come from one place in the source, whatever their capacities.
    fn has_site_of(&self, other: &Origin) -> bool {
        if let (Origin::Capacity(made, _), Origin::Capacity(other, _)) = (self, other) {
            made == other
        } else {
            self == other
        }
    }
}

impl Key {
    pub fn is_own(&self, subject: Subject) -> bool {
        self.names.contains(&subject)
    }

    /// The one place that surely is the region, if there is one.
    pub fn sure_name(&self) -> Part {
        if let [name] = self.names[..] { Part::Of(name) } else { Part::Own }
    }

    /// Takes in one of the same site: all names, and the lesser capacity.
    fn absorb(&mut self, other: Key) {
        if let (Origin::Capacity(_, units), Some(other)) = (&mut self.origin, other.origin.capacity()) {
            *units = units.smaller(other);
            if units.weight() > limits::CAPACITY_WEIGHT {
                *units = units.range().least.unwrap_or(0).max(0).into();
            }
        }
        self.names.extend(other.names);
    }
}

fn keys_of_site<'b>(budgets: &'b Budgets, key: &'b Key) -> impl Iterator<Item = &'b Key> {
    let is_of_site = |other: &&Key| other.origin.has_site_of(&key.origin);
    let earlier = budgets.range(..key).rev().map(|(other, _)| other).take_while(is_of_site);
    earlier.chain(budgets.range(key..).map(|(other, _)| other).take_while(is_of_site))
}

/// Adds budgets to others. Two with one key are the same region on different paths or trips.
pub fn add_budgets(budgets: &mut Budgets, more: impl IntoIterator<Item = (Key, Budget)>) {
    for (mut key, mut budget) in more {
        if keys_of_site(budgets, &key).count() >= limits::BUDGETS_PER_SITE {
            let others: Vec<Key> = keys_of_site(budgets, &key).cloned().collect();
            for (other_key, other) in others.iter().filter_map(|other| budgets.remove_entry(other)) {
                key.absorb(other_key);
                budget.absorb(&other);
            }
            budget.cut_off = Note(Some(CutOff::Budgets));
        }
        budgets.merge(key, budget, |known, budget| known.absorb(&budget));
    }
}

impl Budget {
    fn absorb(&mut self, other: &Budget) {
        self.cost = self.cost.or(&other.cost);
        self.when = self.when.common(&other.when);
        self.cut_off = Note(self.cut_off.0.or(other.cut_off.0));
    }

    pub fn with_cost(&self, cost: Cost) -> Budget {
        Budget { cost, when: self.when.clone(), ..*self }
    }

    /// The most that any path charges the region.
    pub fn charged(&self, key: &Key) -> Charge {
        self.cost.for_region(|subject| key.is_own(subject))
    }

    /// Rule S4.
    fn overdraft_on(&self, path: &Path, key: &Key, capacity: &Poly) -> Option<Overdraft> {
        let is_own = |subject: Subject| key.is_own(subject);
        if path.is_refilled(&is_own) {
            return None;
        }
        let charge = path.total.for_region(&is_own);
        let verdict = charge.amount.fits(capacity, &self.when).weakened_by(path.cut_off.0.or(self.cut_off.0));
        (!verdict.is_proved()).then_some(Overdraft { charge, verdict })
    }

    /// Of the paths that may charge the region more than it holds, the worst.
    pub fn overdraft(&self, key: &Key) -> Option<Overdraft> {
        let capacity = key.origin.capacity()?;
        let mut overdrafts = self.cost.need.paths().filter_map(|path| self.overdraft_on(path, key, capacity));
        let mut worst = overdrafts.next()?;
        for other in overdrafts {
            worst.charge.raise(&other.charge);
            if worst.charge == other.charge {
                worst.verdict = other.verdict;
            }
        }
        Some(worst)
    }

    /// Without the unknowns that go. What is proved by now stays proved, though the sizes get looser.
    pub fn projected(&self, key: &Key, keep: Keep, tidy: &dyn Fn(&Size) -> Size) -> (Key, Budget) {
        let when = self.when.projected(keep).sorted();
        let loosened = |cost: &Cost| Budget { cost: cost.projected(keep, tidy), when: when.clone(), ..*self };
        let Origin::Capacity(made, capacity) = &key.origin else { return (key.clone(), loosened(&self.cost)) };
        let holding = |units: Poly| Key { origin: Origin::Capacity(*made, units), names: key.names.clone() };
        let stays = !capacity.any_unknown(&mut |unknown| !keep(unknown));
        if self.overdraft(key).is_some() {
            let least = if stays { Some(capacity.clone()) } else { least(&self.when, capacity, keep) };
            return (holding(least.unwrap_or_default().natural()), loosened(&self.cost));
        }
        let is_own = |subject: Subject| key.is_own(subject);
        let mut cost = self.cost.clone();
        cost.need.retain(|path| !path.total.foreign(&is_own).is_zero());
        let whole = loosened(&cost);
        if stays && whole.charged(key).amount.fits(capacity, &when).is_proved() {
            return (key.clone(), whole);
        }
        // Each path that loses its own charges must lower the rest.
        let rests =
            cost.paths_and_mixes().map(|path| path.total.for_region(&is_own).amount.leaves(capacity, &self.when, keep));
        let rest = rests.map(Option::unwrap_or_default).reduce(|a, b| a.smaller(&b)).unwrap_or_default().natural();
        let foreign = cost.map(|path| path.foreign(&is_own));
        let room = match self.room.0 {
            Room::Stack | Room::Lent => self.room,
            Room::Whole | Room::Rest => Note(Room::Rest),
        };
        (holding(rest), Budget { room, ..loosened(&foreign) })
    }
}
