//! The charges along a stretch of one path, before it is known which places are one region.

use super::charge::Charge;
use crate::base::SortedMap;
use crate::logic::Size;
use crate::regions::effect::Subject;
use crate::regions::effect::trace::Note;

/// Whom a charge or a refill is for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// Whichever region the cost is asked about. The cost of a local place or of a budget is about just one.
    Own,
    Of(Subject),
}

impl Part {
    /// A local place has an account to itself.
    pub fn in_its_account(subject: Subject) -> Part {
        if subject.is_local() { Part::Own } else { Part::Of(subject) }
    }

    pub fn subject(self) -> Option<Subject> {
        match self {
            Part::Own => None,
            Part::Of(subject) => Some(subject),
        }
    }

    pub fn is_call(self) -> bool {
        self.subject().is_some_and(Subject::is_call)
    }
}

/// A region is charged `own`, each place's term if the place is that region, and each callback's charge to it as
/// many times as its term says.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tally {
    pub own: Charge,
    /// Without zeros.
    pub terms: SortedMap<Subject, Charge>,
}

/// The part that a subject's term becomes. Without one it is dropped.
pub type Fate<'a> = &'a dyn Fn(Subject) -> Option<Part>;

/// A weight between two tallies.
#[derive(Clone, Copy)]
struct Fraction {
    above: i128,
    /// It is positive.
    below: i128,
}

impl Fraction {
    fn is_less_than(self, other: Fraction) -> bool {
        self.above * other.below < other.above * self.below
    }
}

impl Tally {
    pub const ZERO: Tally = Tally { own: Charge { amount: Size::ZERO, why: Note(None) }, terms: SortedMap::new() };

    pub fn single(part: Part, charge: Charge) -> Tally {
        let mut tally = Tally::ZERO;
        tally.set(part, charge);
        tally
    }

    fn set(&mut self, part: Part, charge: Charge) {
        match part {
            Part::Own | Part::Of(_) if charge.amount.is_zero() => {}
            Part::Own => self.own = charge,
            Part::Of(subject) => self.terms.insert(subject, charge),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.own.amount.is_zero() && self.terms.is_empty()
    }

    pub fn parts(&self) -> impl Iterator<Item = (Part, &Charge)> {
        let own = (!self.own.amount.is_zero()).then_some((Part::Own, &self.own));
        own.into_iter().chain(self.terms.iter().map(|(subject, charge)| (Part::Of(*subject), charge)))
    }

    /// The parts that are no calls.
    pub fn regions(&self) -> impl Iterator<Item = Part> {
        self.parts().map(|(part, _)| part).filter(|part| !part.is_call())
    }

    pub fn has_calls(&self) -> bool {
        self.terms.range(Subject::CALLS).next().is_some()
    }

    pub fn amount(&self, part: Part) -> Option<&Size> {
        match part {
            Part::Own => Some(&self.own.amount),
            Part::Of(subject) => self.terms.get(&subject).map(|charge| &charge.amount),
        }
    }

    pub fn combine(&mut self, other: &Tally, combine: fn(&mut Charge, &Charge)) {
        combine(&mut self.own, &other.own);
        for (subject, charge) in &other.terms {
            combine(self.terms.get_or_default(*subject), charge);
        }
    }

    pub fn plus(&self, other: &Tally) -> Tally {
        let mut sum = self.clone();
        sum.combine(other, Charge::add);
        sum
    }

    /// The largest of each part.
    pub fn envelope<'a>(tallies: impl IntoIterator<Item = &'a Tally>) -> Tally {
        let mut envelope = Tally::default();
        for tally in tallies {
            envelope.combine(tally, Charge::raise);
        }
        envelope
    }

    pub fn map_parts(&self, change: &dyn Fn(Part, &Charge) -> Charge) -> Tally {
        let mut tally = Tally::default();
        for (part, charge) in self.parts() {
            tally.set(part, change(part, charge));
        }
        tally
    }

    pub fn map_terms(&self, fate: Fate) -> Tally {
        let mut tally = Tally { own: self.own.clone(), ..Tally::default() };
        for (subject, charge) in &self.terms {
            match fate(*subject) {
                None => {}
                Some(Part::Own) => tally.own.add(charge),
                Some(Part::Of(subject)) => tally.terms.get_or_default(subject).add(charge),
            }
        }
        tally
    }

    /// What a region is charged, as far as `is_own` tells which places it is.
    pub fn for_region(&self, is_own: &dyn Fn(Subject) -> bool) -> Charge {
        self.map_terms(&|subject| is_own(subject).then_some(Part::Own)).own
    }

    /// All but that.
    pub fn foreign(&self, is_own: &dyn Fn(Subject) -> bool) -> Tally {
        self.map_parts(&|part, charge| {
            if part.subject().is_none_or(is_own) { Charge::default() } else { charge.clone() }
        })
    }

    pub fn covers(&self, other: &Tally) -> bool {
        other.parts().all(|(part, charge)| self.amount(part).is_some_and(|own| own.covers(&charge.amount)))
    }

    /// Whether some `w` from 0 to 1 makes `w * first + (1 - w) * second` at least this tally in every part.
    /// Calls have no such mean: one callback may leave no room for another.
    pub fn lies_under(&self, first: &Tally, second: &Tally) -> bool {
        let mut least = Fraction { above: 0, below: 1 };
        let mut most = Fraction { above: 1, below: 1 };
        for (part, _) in self.parts() {
            let small =
                |tally: &Tally| tally.amount(part).map_or(Some(0), Size::as_constant).filter(|units| units >> 32 == 0);
            let [Some(own), Some(first), Some(second)] = [self, first, second].map(small) else { return false };
            // `w * slope >= gap` must hold.
            let gap = own - second;
            let slope = first - second;
            if (part.is_call() && own > first.min(second)) || (slope == 0 && gap > 0) {
                return false;
            }
            let limit = Fraction { above: gap * slope.signum(), below: slope.abs() };
            if slope > 0 && least.is_less_than(limit) {
                least = limit;
            } else if slope < 0 && limit.is_less_than(most) {
                most = limit;
            }
        }
        !most.is_less_than(least)
    }
}
