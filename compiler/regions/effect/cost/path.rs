//! One path through a piece of code: what it charges, and what its `fits` tests have shown (rule S4).

use super::charge::Charge;
use super::tally::{Fate, Part, Tally};
use crate::base::SortedSet;
use crate::logic::{CutOff, Facts, Keep, Poly, Size};
use crate::regions::effect::Subject;
use crate::regions::effect::trace::Note;

/// A moment at which a region is known to have room, whatever was charged before.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Refill {
    pub place: Part,
    /// Never negative. `None` is `omega`.
    pub units: Option<Poly>,
    /// The charges after it. Those that are surely to its region are known to fit.
    pub since: Tally,
}

/// A region has room for it if its total fits the room at the start, or the charges since a refill fit that refill.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    pub total: Tally,
    /// The oldest first.
    pub refills: Vec<Refill>,
    /// The parts that it may charge after it has called a callback, which may have filled their regions. `Own`
    /// stays among them when its amount has been taken off the capacity.
    pub late: SortedSet<Part>,
    pub cut_off: Note<Option<CutOff>>,
}

impl Refill {
    /// No region is overdrawn, which is true at each point whose past has been checked.
    pub fn not_overdrawn() -> Refill {
        Refill { place: Part::Own, units: Some(0.into()), since: Tally::default() }
    }

    fn own(&self) -> Size {
        self.since.for_region(&|subject| Part::Of(subject) == self.place).amount
    }

    fn with_units_left(&self, units: Option<Poly>) -> Refill {
        Refill { place: self.place, units, since: self.since.foreign(&|subject| Part::Of(subject) == self.place) }
    }

    pub fn admits(&self, charged: &Size) -> bool {
        self.units.as_ref().is_none_or(|units| charged.always_fits(units))
    }

    /// Nothing if it is used up.
    pub fn settled(self) -> Option<Refill> {
        let own = self.own();
        let Some(units) = &self.units else { return Some(self.with_units_left(None)) };
        match own.to_poly().and_then(|own| (units - &own).as_constant()) {
            Some(left @ 0..) => Some(self.with_units_left(Some(left.into()))),
            _ => self.admits(&own).then_some(self),
        }
    }

    pub fn is_as_good_as(&self, other: &Refill) -> bool {
        let has_as_many = match (&self.units, &other.units) {
            (Some(own), Some(other)) => (own - other).range().is_natural(),
            (own, _) => own.is_none(),
        };
        (self.place == Part::Own || self.place == other.place) && has_as_many && other.since.covers(&self.since)
    }

    /// Whether it holds for every region that has been charged since.
    fn covers_all_since(&self) -> bool {
        self.since.terms.keys().all(|subject| Part::Of(*subject) == self.place)
    }

    /// What is left of it is worked out first, while the unknowns that go can still cancel.
    pub fn with_units_in(&self, keep: Keep) -> Refill {
        let own = self.own();
        let goes = &mut |unknown: &_| !keep(unknown);
        match &self.units {
            Some(units) if units.any_unknown(goes) || own.any_unknown(goes) => {
                self.with_units_left(Some(own.leaves(units, &Facts::default(), keep).unwrap_or_default().natural()))
            }
            Some(_) | None => self.clone(),
        }
    }
}

impl From<Tally> for Path {
    fn from(total: Tally) -> Path {
        Path { total, ..Path::default() }.in_any_order()
    }
}

impl Path {
    pub fn in_any_order(mut self) -> Path {
        if self.total.has_calls() {
            self.late.extend(self.total.regions());
        }
        self
    }

    fn followed_by(&self, more: &Tally) -> Path {
        let mut path = self.map_tallies(&|tally| tally.plus(more));
        if self.total.has_calls() {
            path.late.extend(more.regions());
        }
        path
    }

    /// With charges that may come at any point of it.
    pub fn padded(&self, more: &Tally) -> Path {
        self.followed_by(more).in_any_order()
    }

    pub fn then(&self, next: &Path) -> Path {
        let mut path = self.followed_by(&next.total);
        path.refills.extend_from_slice(&next.refills);
        path.late.extend(&next.late);
        path.cut_off = Note(self.cut_off.0.or(next.cut_off.0));
        path
    }

    pub fn map_tallies(&self, change: &dyn Fn(&Tally) -> Tally) -> Path {
        let refill = |refill: &Refill| Refill { since: change(&refill.since), units: refill.units.clone(), ..*refill };
        Path {
            total: change(&self.total),
            refills: self.refills.iter().map(refill).collect(),
            late: self.late.clone(),
            ..*self
        }
    }

    /// Without the charges to its region, for which room has been set aside.
    pub fn foreign(&self, is_own: &dyn Fn(Subject) -> bool) -> Path {
        let late =
            self.late.iter().map(|&part| if part.subject().is_some_and(is_own) { Part::Own } else { part }).collect();
        Path { total: self.total.foreign(is_own), refills: self.refills.clone(), late, ..*self }
    }

    pub fn map_parts(&self, change: &dyn Fn(Part, &Charge) -> Charge) -> Path {
        self.map_tallies(&|tally| tally.map_parts(change))
    }

    /// A charge of one trip comes after the calls of the trip before.
    pub fn repeated(&self, times: &dyn Fn(&Charge) -> Charge) -> Path {
        self.map_parts(&|_, charge| times(charge)).in_any_order()
    }

    pub fn map_sizes(&self, change: &dyn Fn(&Size) -> Size) -> Path {
        self.map_parts(&|_, charge| charge.resized(change(&charge.amount)))
    }

    pub fn map_terms(&self, fate: Fate) -> Path {
        let mut path = self.map_tallies(&|tally| tally.map_terms(fate));
        let renamed = |part: Part| part.subject().map_or(Some(Part::Own), fate);
        path.refills =
            path.refills.into_iter().filter_map(|it| Some(Refill { place: renamed(it.place)?, ..it })).collect();
        path.late = self.late.iter().copied().filter_map(renamed).collect();
        path
    }

    /// Whether it needs no room at the start, whichever places are one region.
    pub fn is_safe_anyway(&self) -> bool {
        self.total.is_zero() || self.refills.iter().any(Refill::covers_all_since)
    }

    /// Whether a refill pays for it, as far as `is_own` tells which places the region is.
    pub fn is_refilled(&self, is_own: &dyn Fn(Subject) -> bool) -> bool {
        self.refills
            .iter()
            .any(|refill| refill.place == Part::Own && refill.admits(&refill.since.for_region(is_own).amount))
    }

    /// Whether `other` leaves every region at least as much room.
    pub fn covers(&self, other: &Path) -> bool {
        self.total.covers(&other.total) && self.knows_no_more_than(other)
    }

    pub fn knows_no_more_than(&self, other: &Path) -> bool {
        self.late.is_superset(&other.late)
            && self.refills.iter().all(|own| other.refills.iter().any(|refill| refill.is_as_good_as(own)))
    }

    /// Comes to cover another path too. Neither has refills.
    pub fn take_in(&mut self, other: &Path) {
        self.total.combine(&other.total, Charge::raise);
        self.late.extend(&other.late);
        self.cut_off = Note(self.cut_off.0.or(other.cut_off.0));
    }

    /// The one part that it has, if it has nothing else.
    pub fn only_part(&self) -> Option<Part> {
        let mut parts = self.total.parts();
        parts.next().filter(|_| parts.next().is_none() && self.refills.is_empty()).map(|(part, _)| part)
    }
}
