//! What a piece of code charges (rules S1 to S4). It stays a formula over places and calls until the caller says
//! which are one region.

mod bound;
mod callbacks;
mod charge;
mod path;
mod tally;
mod widen;

use super::{Subject, Subjects};
use crate::base::Shared;
use crate::logic::{Facts, Keep, Poly, Size, Substitution, Unknowns};
pub use bound::Bound;
use bound::Role;
pub use charge::{Charge, Reason, Why};
pub use path::Path;
use path::Refill;
pub use tally::{Part, Tally};

#[derive(Clone, PartialEq)]
pub struct Cost {
    /// The room that the code needs.
    pub need: Bound,
    /// What a path that returns has charged.
    pub spent: Bound,
    /// Rule S10. Repeated code keeps one path for each way to go through it every time, as the dearest of those is
    /// dearer than any mix. That fails if a callback needs other room than it spends. So these paths have one
    /// way followed by another, and count as needed once one of their calls turns out to be such.
    mixed: Bound,
}

impl Default for Cost {
    fn default() -> Cost {
        Cost::plain(Shared::EMPTY)
    }
}

impl Cost {
    fn plain(paths: Shared<Path>) -> Cost {
        Cost {
            need: Bound { role: Role::Need, paths: paths.clone() },
            spent: Bound { role: Role::Spent, paths },
            mixed: Bound::NO_NEED,
        }
    }

    /// Whether each path needs just what it spends.
    pub fn is_plain(&self) -> bool {
        self.need.paths == self.spent.paths && !self.spent.has_refills()
    }

    pub fn charge(part: Part, charge: Charge) -> Cost {
        Cost::plain(Bound::new(Role::Need, [Tally::single(part, charge).into()]).paths)
    }

    pub fn refill(place: Part, units: Option<Poly>) -> Cost {
        let path = Path { refills: vec![Refill { place, units, since: Tally::ZERO }], ..Path::default() };
        Cost { spent: Bound::new(Role::Spent, [path]), ..Cost::default() }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        self.need.paths().chain(self.spent.paths())
    }

    /// With those that may yet be needed.
    pub fn paths_and_mixes(&self) -> impl Iterator<Item = &Path> {
        self.paths().chain(self.mixed.paths())
    }

    pub fn then(&self, next: &Cost) -> Cost {
        let spent = self.spent.then(&next.spent);
        let mixed =
            if next.mixed.is_empty() { self.mixed.clone() } else { self.spent.then(&next.mixed).or(&self.mixed) };
        if self.is_plain() && next.is_plain() {
            return Cost { mixed, ..Cost::plain(spent.paths) };
        }
        Cost { need: self.spent.then(&next.need).or(&self.need), spent, mixed }
    }

    /// Both, in an unknown order: at any point of one, all of the other may have happened.
    pub fn beside(&self, other: &Cost) -> Cost {
        if self.is_plain() && other.is_plain() && !self.has_calls() && !other.has_calls() {
            return self.then(other);
        }
        let amid = |own: &Bound, other: &Cost| -> Vec<Path> {
            own.paths().flat_map(|path| other.paths().map(|more| path.padded(&more.total))).collect()
        };
        let both = |own: &Path, other: &Path| {
            let mut path = own.padded(&other.total);
            path.refills.extend(other.padded(&own.total).refills);
            if !path.refills.is_empty() {
                path.refills.push(Refill::not_overdrawn());
            }
            path
        };
        let spent = self.spent.paths().flat_map(|own| other.spent.paths().map(|other| both(own, other)));
        Cost {
            need: Bound::new(Role::Need, [amid(&self.need, other), amid(&other.need, self)].concat()),
            mixed: Bound::new(Role::Need, [amid(&self.mixed, other), amid(&other.mixed, self)].concat()),
            spent: Bound::new(Role::Spent, spent),
        }
    }

    pub fn or(&self, other: &Cost) -> Cost {
        let spent = self.spent.or(&other.spent);
        let mixed = self.mixed.or(&other.mixed);
        if self.is_plain() && other.is_plain() {
            Cost { mixed, ..Cost::plain(spent.paths) }
        } else {
            Cost { need: self.need.or(&other.need), spent, mixed }
        }
    }

    /// With a path that does not return.
    pub fn or_ending(&self, other: &Cost) -> Cost {
        Cost { need: self.need.or(&other.need), spent: self.spent.clone(), mixed: self.mixed.or(&other.mixed) }
    }

    fn has_calls(&self) -> bool {
        self.paths().any(|path| path.total.has_calls())
    }

    /// Whether doing it several times can need more than each of its paths does when that is repeated.
    fn can_mix(&self) -> bool {
        let first = self.paths().next();
        !self.mixed.is_empty() || (self.has_calls() && self.paths().any(|path| Some(path) != first))
    }

    pub fn has_refills(&self) -> bool {
        self.spent.has_refills()
    }

    /// Leaves what is needed, for code that does not return.
    pub fn end(&mut self) {
        self.spent.paths = Shared::EMPTY;
    }

    /// What some trips of a loop have spent. The room for them is asked for with the last trip.
    pub fn earlier_trips(&self, times: &dyn Fn(&Charge) -> Charge) -> Cost {
        let repeated = |path: &Path| {
            let mut path = path.repeated(times);
            path.refills = if self.has_refills() { vec![Refill::not_overdrawn()] } else { Vec::new() };
            path
        };
        Cost { spent: self.spent.map(repeated), ..Cost::default() }
    }

    /// All trips of a loop that has no `fits`. `in_pairs` is the same as earlier trips and a last one.
    pub fn all_trips(&self, times: &dyn Fn(&Charge) -> Charge, in_pairs: &Cost) -> Cost {
        let mut mixed = if self.can_mix() { in_pairs.need.or(&in_pairs.mixed) } else { Bound::NO_NEED };
        mixed.retain(|path| path.total.has_calls());
        Cost { mixed, ..self.map(|path| path.repeated(times)) }
    }

    pub fn map(&self, change: impl Fn(&Path) -> Path) -> Cost {
        let spent = self.spent.map(&change);
        let mut mixed = self.mixed.map(&change);
        mixed.retain(|path| path.total.has_calls());
        if self.is_plain() {
            Cost { mixed, ..Cost::plain(spent.paths) }
        } else {
            Cost { need: self.need.map(change), spent, mixed }
        }
    }

    pub fn map_charges(&self, change: impl Fn(&Charge) -> Charge) -> Cost {
        self.map(|path| path.map_parts(&|_, charge| change(charge)))
    }

    /// `fate` gives the part that a subject's term becomes. Without one it is dropped.
    pub fn map_terms(&self, fate: impl Fn(Subject) -> Option<Part>) -> Cost {
        self.map(|path| path.map_terms(&fate))
    }

    fn without_refills(&self, goes: impl Fn(&Refill) -> bool) -> Cost {
        let without = |bound: &Bound| {
            if !bound.has_refills() {
                return bound.clone();
            }
            bound.map(|path| {
                let mut path = path.clone();
                bound.role.forget_refills(&mut path, &goes);
                path
            })
        };
        Cost { need: without(&self.need), spent: without(&self.spent), mixed: without(&self.mixed) }
    }

    /// For a budget. A refill only counts there if it is of the place that surely is the region. The others go first,
    /// since a refill takes every charge to `Own` for its own.
    pub fn seen_from(&self, place: Part) -> Cost {
        self.without_refills(|refill| refill.place != Part::Own && refill.place != place)
            .map_terms(|subject| Some(if Part::Of(subject) == place { Part::Own } else { Part::Of(subject) }))
    }

    /// Each path charges the region `declared`, and no `fits` of it is seen from outside.
    pub fn with_declared(&self, part: Part, is_own: &dyn Fn(Subject) -> bool, declared: &Charge) -> Cost {
        let own = Tally::single(part, declared.clone());
        let cost = self.without_refills(|refill| refill.place == part);
        let replaced = |path: &Path| path.map_tallies(&|tally| tally.foreign(is_own).plus(&own)).in_any_order();
        let need = cost.need.paths().map(replaced).chain([own.clone().into()]);
        Cost {
            need: Bound::new(Role::Need, need),
            spent: Bound::new(Role::Spent, cost.spent.paths().map(replaced)),
            mixed: cost.mixed.map(replaced),
        }
    }

    /// In a caller's unknowns, at a point where the facts hold.
    pub fn substituted(&self, values: &Substitution, facts: &Facts) -> Cost {
        self.map(|path| {
            let mut path = path.map_sizes(&|size| size.substituted(values).under(facts));
            for units in path.refills.iter_mut().filter_map(|refill| refill.units.as_mut()) {
                *units = units.substituted(values).natural();
            }
            path
        })
    }

    pub fn projected(&self, keep: Keep, tidy: &dyn Fn(&Size) -> Size) -> Cost {
        self.map(|path| {
            let refills = path.refills.iter().map(|refill| refill.with_units_in(keep)).collect();
            Path { refills, ..path.clone() }.map_sizes(&|size| tidy(&size.projected(keep)))
        })
    }

    /// The most that any path charges a region, as far as `is_own` tells which places it is.
    pub fn for_region(&self, is_own: impl Fn(Subject) -> bool) -> Charge {
        let mut most = Charge::default();
        for path in self.paths() {
            let Charge { amount, why } = path.total.for_region(&is_own);
            most.raise(&Charge { amount: amount.rounded_by(path.cut_off.0), why });
        }
        most
    }

    /// The most that any path charges one subject under its own name.
    pub fn for_subject(&self, subject: Subject) -> Charge {
        self.for_region(|other| other == subject)
    }

    pub fn subjects(&self) -> Subjects {
        let mut subjects = Subjects::new();
        for path in self.paths_and_mixes() {
            subjects.extend(path.total.terms.keys());
            for refill in &path.refills {
                subjects.extend(refill.since.terms.keys().copied().chain(refill.place.subject()));
            }
        }
        subjects
    }

    pub fn unknowns(&self) -> Unknowns {
        let units = self.paths_and_mixes().flat_map(|path| &path.refills).filter_map(|refill| refill.units.as_ref());
        let charges = self.tallies().flat_map(Tally::parts);
        charges.flat_map(|(_, charge)| charge.amount.unknowns()).chain(units.flat_map(Poly::unknowns)).collect()
    }

    fn tallies(&self) -> impl Iterator<Item = &Tally> {
        self.paths_and_mixes().flat_map(|path| path.refills.iter().map(|refill| &refill.since).chain([&path.total]))
    }
}
