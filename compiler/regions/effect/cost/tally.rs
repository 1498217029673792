//! The charges along a stretch of one path, before it is known which places are one region.

use super::charge::Charge;
use crate::base::SortedMap;
use crate::logic::Size;
use crate::regions::effect::Subject;
use crate::regions::effect::trace::Note;

/// A region is charged `fixed`, each place's term if the place is that region, and each callback's charge to it as
/// many times as its term says.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tally {
    pub fixed: Charge,
    /// Without zeros.
    pub terms: SortedMap<Subject, Charge>,
}

/// What becomes of a term.
pub enum Fate {
    Dropped,
    Fixed,
    Term(Subject),
}

pub fn is_call(part: Option<Subject>) -> bool {
    matches!(part, Some(Subject::Call(_)))
}

impl Tally {
    pub const ZERO: Tally = Tally { fixed: Charge { amount: Size::ZERO, why: Note(None) }, terms: SortedMap::new() };

    pub fn single(subject: Option<Subject>, charge: Charge) -> Tally {
        match subject {
            Some(subject) if !charge.amount.is_zero() => {
                Tally { terms: [(subject, charge)].into(), ..Tally::default() }
            }
            _ => Tally { fixed: charge, ..Tally::default() },
        }
    }

    pub fn is_zero(&self) -> bool {
        self.fixed.amount.is_zero() && self.terms.is_empty()
    }

    /// `None` is `fixed`.
    pub fn parts(&self) -> impl Iterator<Item = (Option<Subject>, &Charge)> {
        let fixed = (!self.fixed.amount.is_zero()).then_some((None, &self.fixed));
        fixed.into_iter().chain(self.terms.iter().map(|(subject, charge)| (Some(*subject), charge)))
    }

    /// Those that are no calls.
    pub fn own_parts(&self) -> impl Iterator<Item = Option<Subject>> {
        self.parts().map(|(part, _)| part).filter(|part| !is_call(*part))
    }

    pub fn has_calls(&self) -> bool {
        is_call(self.terms.last_key_value().map(|(subject, _)| *subject))
    }

    pub fn amount(&self, part: Option<Subject>) -> Option<&Size> {
        part.map_or(Some(&self.fixed), |subject| self.terms.get(&subject)).map(|charge| &charge.amount)
    }

    pub fn combine(&mut self, other: &Tally, combine: fn(&mut Charge, &Charge)) {
        combine(&mut self.fixed, &other.fixed);
        other.terms.iter().for_each(|(subject, charge)| combine(self.terms.get_or_default(*subject), charge));
    }

    pub fn plus(&self, other: &Tally) -> Tally {
        let mut sum = self.clone();
        sum.combine(other, Charge::add);
        sum
    }

    pub fn envelope<'a>(tallies: impl IntoIterator<Item = &'a Tally>) -> Tally {
        let mut envelope = Tally::default();
        tallies.into_iter().for_each(|tally| envelope.combine(tally, Charge::raise));
        envelope
    }

    pub fn map_parts(&self, change: &dyn Fn(Option<Subject>, &Charge) -> Charge) -> Tally {
        let mut tally = Tally::default();
        for (part, charge) in self.parts().map(|(part, charge)| (part, change(part, charge))) {
            match part {
                _ if charge.amount.is_zero() => {}
                Some(subject) => tally.terms.insert(subject, charge),
                None => tally.fixed = charge,
            }
        }
        tally
    }

    pub fn map_terms(&self, fate: &dyn Fn(Subject) -> Fate) -> Tally {
        let mut tally = Tally { fixed: self.fixed.clone(), ..Tally::default() };
        for (subject, charge) in &self.terms {
            match fate(*subject) {
                Fate::Dropped => {}
                Fate::Fixed => tally.fixed.add(charge),
                Fate::Term(subject) => tally.terms.get_or_default(subject).add(charge),
            }
        }
        tally
    }

    /// What a region is charged, as far as `is_own` tells which places it is.
    pub fn for_region(&self, is_own: &dyn Fn(Subject) -> bool) -> Charge {
        self.map_terms(&|subject| if is_own(subject) { Fate::Fixed } else { Fate::Dropped }).fixed
    }

    /// All but that.
    pub fn foreign(&self, is_own: &dyn Fn(Subject) -> bool) -> Tally {
        self.map_parts(&|part, charge| if part.is_none_or(is_own) { Charge::default() } else { charge.clone() })
    }

    pub fn covers(&self, other: &Tally) -> bool {
        other.parts().all(|(part, charge)| self.amount(part).is_some_and(|own| own.covers(&charge.amount)))
    }

    /// Whether some `w` from 0 to 1 makes `w * first + (1 - w) * second` at least this tally in every part.
    /// Calls do not blend: one callback may leave no room for another.
    pub fn lies_under(&self, first: &Tally, second: &Tally) -> bool {
        // The range that is left for `w`, as fractions.
        let (mut low, mut high): ((i128, i128), (i128, i128)) = ((0, 1), (1, 1));
        for (part, _) in self.parts() {
            let small =
                |tally: &Tally| tally.amount(part).map_or(Some(0), Size::as_constant).filter(|units| units >> 32 == 0);
            let [Some(own), Some(first), Some(second)] = [self, first, second].map(small) else { return false };
            if is_call(part) && own > first.min(second) {
                return false;
            }
            // w * slope >= gap
            match (own - second, first - second) {
                (1.., 0) => return false,
                (gap, slope @ 1..) if gap * low.1 > low.0 * slope => low = (gap, slope),
                (gap, slope @ ..=-1) if -gap * high.1 < high.0 * -slope => high = (-gap, -slope),
                _ => {}
            }
        }
        low.0 * high.1 <= high.0 * low.1
    }
}
