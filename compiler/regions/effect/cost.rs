//! What a piece of code charges. It stays a formula over places and calls until the caller says which are one region.

use super::trace::Note;
use super::{Subject, Subjects};
use crate::base::Span;
use crate::ir::Amount;
use std::collections::BTreeMap;
use std::rc::Rc;

/// More alternatives than this are replaced by one that covers them all.
const ALTERNATIVES: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    Handle,
    Value,
    /// A value whose size is not known at compile time.
    Unknown,
    Split,
    Callback,
}

/// How a charge came about.
pub enum Why {
    Single(Reason, Span),
    Both(Charge, Charge),
    Call(Span, Charge),
    Loop(Span, Amount, Charge),
    /// Calls of a callback, and what each charges.
    Calls(Charge, Charge),
    Recursion(Charge),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Charge {
    pub amount: Amount,
    pub why: Note<Option<Rc<Why>>>,
}

impl Default for Charge {
    fn default() -> Charge {
        Charge { amount: Amount::ZERO, why: Note(None) }
    }
}

impl Charge {
    pub fn new(amount: Amount, why: Why) -> Charge {
        if amount == Amount::ZERO { Charge::default() } else { Charge { amount, why: Note(Some(Rc::new(why))) } }
    }

    fn add(&mut self, other: &Charge) {
        if self.amount == Amount::ZERO {
            *self = other.clone();
        } else if other.amount != Amount::ZERO {
            *self = Charge::new(self.amount + other.amount, Why::Both(self.clone(), other.clone()));
        }
    }

    fn raise(&mut self, other: &Charge) {
        if other.amount > self.amount {
            *self = other.clone();
        }
    }
}

/// What one path charges a region: `fixed`, each place's term if the place is that region, and each callback's
/// charge to it as many times as its term says.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Sum {
    fixed: Charge,
    terms: BTreeMap<Subject, Charge>,
}

impl Sum {
    fn combine(&mut self, other: &Sum, combine: fn(&mut Charge, &Charge)) {
        combine(&mut self.fixed, &other.fixed);
        other.terms.iter().for_each(|(subject, charge)| combine(self.terms.entry(*subject).or_default(), charge));
    }

    fn amount(&self, subject: &Subject) -> Amount {
        self.terms.get(subject).map_or(Amount::ZERO, |charge| charge.amount)
    }

    /// Whether some `w` from 0 to 1 makes `w * first + (1 - w) * second` at least this sum in every part.
    fn lies_under(&self, first: &Sum, second: &Sum) -> bool {
        let terms = self.terms.keys().map(|subject| [self, first, second].map(|sum| sum.amount(subject)));
        // The range that is left for `w`, as fractions.
        let (mut low, mut high): ((i128, i128), (i128, i128)) = ((0, 1), (1, 1));
        for amounts in terms.chain([[self, first, second].map(|sum| sum.fixed.amount)]) {
            let small = |amount: Amount| {
                if let Amount::Units(units @ ..0xFFFF_FFFF) = amount { Some(i128::from(units)) } else { None }
            };
            let [Some(own), Some(first), Some(second)] = amounts.map(small) else { return false };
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

    fn covers(&self, other: &Sum) -> bool {
        self.fixed.amount >= other.fixed.amount && other.terms.iter().all(|(s, charge)| self.amount(s) >= charge.amount)
    }
}

/// Drops each sum that a weighted mean of two others covers, as it can never be the only largest. A row of branches
/// between two regions then keeps just its two extremes.
fn drop_blends(sums: &mut Vec<Sum>) {
    let subjects: Subjects = sums.iter().flat_map(|sum| sum.terms.keys().copied()).collect();
    let largest_in = |subject: &Subject| sums.iter().max_by_key(|sum| sum.amount(subject)).cloned();
    let extremes: Vec<Sum> = subjects.iter().take(4).filter_map(largest_in).collect();
    let is_blend = |sum: &Sum| extremes.iter().any(|first| extremes.iter().any(|second| sum.lies_under(first, second)));
    sums.retain(|sum| extremes.contains(sum) || !is_blend(sum));
}

/// What becomes of a term.
pub enum Fate {
    Dropped,
    Fixed,
    Term(Subject),
}

/// The largest of some sums; 0 if there are none.
#[derive(Clone, Default, PartialEq)]
pub struct Bound(Vec<Sum>);

impl Bound {
    pub fn single(subject: Option<Subject>, charge: Charge) -> Bound {
        Bound::largest([match subject {
            Some(subject) => Sum { fixed: Charge::default(), terms: [(subject, charge)].into() },
            None => Sum { fixed: charge, terms: BTreeMap::new() },
        }])
    }

    fn largest(sums: impl IntoIterator<Item = Sum>) -> Bound {
        let mut kept: Vec<Sum> = Vec::new();
        for mut sum in sums {
            sum.terms.retain(|_, charge| charge.amount != Amount::ZERO);
            if sum != Sum::default() && !kept.iter().any(|other| other.covers(&sum)) {
                kept.retain(|other| !sum.covers(other));
                kept.push(sum);
            }
        }
        kept.sort();
        if kept.len() > ALTERNATIVES {
            drop_blends(&mut kept);
        }
        let bound = Bound(kept);
        if bound.0.len() > ALTERNATIVES { Bound(vec![bound.envelope()]) } else { bound }
    }

    fn envelope(&self) -> Sum {
        let mut envelope = Sum::default();
        self.0.iter().for_each(|sum| envelope.combine(sum, Charge::raise));
        envelope
    }

    pub fn max(&self, other: &Bound) -> Bound {
        Bound::largest(self.0.iter().chain(&other.0).cloned())
    }

    pub fn plus(&self, other: &Bound) -> Bound {
        if self.0.is_empty() || other.0.is_empty() {
            return self.max(other);
        }
        Bound::largest(self.0.iter().flat_map(|first| {
            other.0.iter().map(|second| {
                let mut sum = first.clone();
                sum.combine(second, Charge::add);
                sum
            })
        }))
    }

    pub fn map_charges(&self, change: impl Fn(&Charge) -> Charge) -> Bound {
        Bound::largest(self.0.iter().map(|sum| Sum {
            fixed: change(&sum.fixed),
            terms: sum.terms.iter().map(|(subject, charge)| (*subject, change(charge))).collect(),
        }))
    }

    pub fn map_terms(&self, fate: impl Fn(Subject) -> Fate) -> Bound {
        Bound::largest(self.0.iter().map(|old| {
            let mut sum = Sum { fixed: old.fixed.clone(), terms: BTreeMap::new() };
            for (subject, charge) in &old.terms {
                match fate(*subject) {
                    Fate::Dropped => {}
                    Fate::Fixed => sum.fixed.add(charge),
                    Fate::Term(subject) => sum.terms.entry(subject).or_default().add(charge),
                }
            }
            sum
        }))
    }

    /// Puts in what one call charges, for each callback that `known` knows.
    pub fn expand<'a>(&self, known: impl Fn(Subject) -> Option<&'a Bound>) -> Bound {
        let expand = |old: &Sum| {
            let mut rest = old.clone();
            rest.terms.retain(|subject, _| known(*subject).is_none());
            let calls = old.terms.iter().filter_map(|(subject, calls)| Some((calls, known(*subject)?)));
            calls.fold(Bound::largest([rest]), |total, (calls, each)| {
                let repeated =
                    |one: &Charge| Charge::new(calls.amount * one.amount, Why::Calls(calls.clone(), one.clone()));
                total.plus(&each.map_charges(repeated))
            })
        };
        Bound::largest(self.0.iter().flat_map(|sum| expand(sum).0))
    }

    /// The most that a region is charged, as far as `names` tells which places it is.
    pub fn for_region(&self, names: impl Fn(Subject) -> bool) -> Charge {
        self.map_terms(|subject| if names(subject) { Fate::Fixed } else { Fate::Dropped }).envelope().fixed
    }

    pub fn subjects(&self) -> impl Iterator<Item = Subject> {
        self.0.iter().flat_map(|sum| sum.terms.keys().copied())
    }

    /// Takes each part that has grown since the last round of a recursion to `omega`.
    pub fn widen(&mut self, earlier: &Bound) {
        let (before, now) = (earlier.envelope(), self.envelope());
        let widen = |charge: &mut Charge, before: Amount, now: Amount| {
            let grew = before == Amount::Omega || (before != Amount::ZERO && now > before);
            if grew && charge.amount != Amount::Omega && charge.amount != Amount::ZERO {
                *charge = Charge::new(Amount::Omega, Why::Recursion(charge.clone()));
            }
        };
        for sum in &mut self.0 {
            widen(&mut sum.fixed, before.fixed.amount, now.fixed.amount);
            sum.terms
                .iter_mut()
                .for_each(|(subject, charge)| widen(charge, before.amount(subject), now.amount(subject)));
        }
        *self = Bound::largest(std::mem::take(&mut self.0));
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Cost {
    /// The room that the code needs: the most that any path charges.
    pub need: Bound,
    /// The most that a path which returns has charged.
    pub spent: Bound,
}

impl Cost {
    pub fn of(bound: Bound) -> Cost {
        Cost { need: bound.clone(), spent: bound }
    }

    pub fn then(&self, next: &Cost) -> Cost {
        if self.need == self.spent && next.need == next.spent {
            return Cost::of(self.spent.plus(&next.spent));
        }
        Cost { need: self.spent.plus(&next.need).max(&self.need), spent: self.spent.plus(&next.spent) }
    }

    /// Both, in an unknown order: a path that does not return in one may have been through all of the other.
    pub fn beside(&self, other: &Cost) -> Cost {
        Cost { need: self.need.plus(&other.need), spent: self.spent.plus(&other.spent) }
    }

    pub fn or(&self, other: &Cost) -> Cost {
        Cost { need: self.need.max(&other.need), spent: self.spent.max(&other.spent) }
    }

    pub fn map(&self, change: impl Fn(&Bound) -> Bound) -> Cost {
        if self.need == self.spent {
            Cost::of(change(&self.need))
        } else {
            Cost { need: change(&self.need), spent: change(&self.spent) }
        }
    }

    pub fn map_terms(&self, fate: impl Fn(Subject) -> Fate) -> Cost {
        self.map(|bound| bound.map_terms(&fate))
    }

    pub fn widen(&mut self, earlier: &Cost) {
        self.need.widen(&earlier.need);
        self.spent.widen(&earlier.spent);
    }
}
