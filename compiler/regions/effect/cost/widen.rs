//! Making the costs of a recursion settle.

use super::Cost;
use super::bound::Bound;
use super::charge::{Charge, Why};
use super::path::Path;
use super::tally::{Part, Tally};
use crate::logic::{Facts, Formula, Size, prove};

/// Takes each part that has grown since the last round to `omega`, unless only its conditions have.
fn widened(tally: &Tally, [before, now]: &[Tally; 2]) -> Tally {
    tally.map_parts(&|part: Part, charge: &Charge| {
        let (Some(before), Some(now)) = (before.amount(part), now.amount(part)) else { return charge.clone() };
        if charge.amount.is_omega() || before.is_zero() || (!before.has_omega() && now.is_at_most(before)) {
            charge.clone()
        } else if charge.amount.has_omega() {
            charge.resized(Size::omega())
        } else if !before.has_omega() && now.is_at_most(&before.unconditional()) {
            charge.resized(charge.amount.unconditional())
        } else {
            Charge::new(Size::omega(), Why::Recursion(Size::omega(), charge.clone()))
        }
    })
}

fn is_within(path: &Path, other: &Path) -> bool {
    let has_room =
        |(part, charge): (Part, &Charge)| other.total.amount(part).is_some_and(|most| charge.amount.is_at_most(most));
    other.knows_no_more_than(path) && path.total.parts().all(has_room)
}

impl Bound {
    fn widened(&self, earlier: &Bound, has_same_subjects: bool) -> Bound {
        if has_same_subjects && self.paths().all(|path| earlier.paths().any(|other| is_within(path, other))) {
            // It may have grown up to now under facts that no run meets.
            let is_possible = |when: &Facts| !prove(when, &Formula::FALSE).is_proved();
            return earlier.map(|path| path.map_sizes(&|size| size.only_where(&is_possible)));
        }
        let totals = [earlier, self].map(|bound| Tally::envelope(bound.paths().map(|path| &path.total)));
        let since_refills = [earlier, self]
            .map(|bound| Tally::envelope(bound.paths().flat_map(|path| &path.refills).map(|refill| &refill.since)));
        self.map(|path| Path {
            total: widened(&path.total, &totals),
            ..path.map_tallies(&|since| widened(since, &since_refills))
        })
    }
}

impl Cost {
    pub fn widen(&mut self, earlier: &Cost) {
        let has_same_subjects = self.subjects() == earlier.subjects();
        self.need = self.need.widened(&earlier.need, has_same_subjects);
        self.mixed = self.mixed.widened(&earlier.mixed, has_same_subjects);
        self.spent = self.spent.widened(&earlier.spent, has_same_subjects);
    }
}
