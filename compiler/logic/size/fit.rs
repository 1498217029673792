//! Comparing a size with the room for it.

use super::{Factor, Product, Size};
use crate::base::limits;
use crate::logic::bound::{self, Keep};
use crate::logic::formula::{Facts, Formula};
use crate::logic::linear::Steps;
use crate::logic::poly::Poly;
use crate::logic::solver::{Verdict, prove_within};
use crate::logic::unknown::{Unknown, Unknowns};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The most ways to add up a size that are tried one by one.
const MOST_SUMS: usize = 200;
const MOST_REMEMBERED: usize = 4096;

thread_local! {
    static ANSWERS: RefCell<BTreeMap<(Size, Poly), bool>> = const { RefCell::new(BTreeMap::new()) };
}

/// Where the facts hold, the size may be this much. `None` is `omega`.
type Sum = (Facts, Option<Poly>);

/// The sums of two sizes that both count.
fn combined(firsts: &[Sum], seconds: &[Sum], op: fn(&Poly, &Poly) -> Poly) -> Vec<Sum> {
    let pair = |a: &Sum, b: &Sum| (a.0.and_all(&b.0), a.1.as_ref().zip(b.1.as_ref()).map(|(a, b)| op(a, b)));
    firsts.iter().flat_map(|first| seconds.iter().map(move |second| pair(first, second))).collect()
}

impl Product {
    fn sums(&self, count: i128, most: usize) -> Option<Vec<Sum>> {
        self.factors.iter().try_fold(vec![(self.when.clone(), Some(count.into()))], |sums, factor| {
            let choices = match factor {
                Factor::Natural(poly) => vec![(Facts::default(), Some(poly.natural()))],
                Factor::Larger(pair) => [pair[0].sums(most)?, pair[1].sums(most)?].concat(),
                Factor::Omega => vec![(Facts::default(), None)],
            };
            Some(combined(&sums, &choices, |a, b| a * b)).filter(|sums| sums.len() <= most)
        })
    }
}

impl Size {
    /// The size is the largest of the sums whose facts hold. `None` if there are more than `most`.
    pub(super) fn sums(&self, most: usize) -> Option<Vec<Sum>> {
        // A product that is left out of a sum must not follow from that sum's facts, so longer lists go first.
        let mut parts: Vec<&(Product, i128)> = self.parts.iter().collect();
        parts.sort_by_key(|(product, _)| std::cmp::Reverse(product.when.count()));
        parts.into_iter().try_fold(vec![(Facts::default(), Some(Poly::from(0)))], |sums, (product, count)| {
            let own = product.sums(*count, most)?;
            let without = sums.iter().filter(|(facts, _)| !facts.includes(&product.when)).cloned();
            let sums: Vec<Sum> = without.chain(combined(&sums, &own, |a, b| a + b)).collect();
            (sums.len() <= most).then_some(sums)
        })
    }

    /// What it is if all of its facts hold. `None` is `omega`.
    pub fn to_poly(&self) -> Option<Poly> {
        self.poly_with(|factor| match factor {
            Factor::Natural(poly) => Some(poly.natural()),
            Factor::Larger(pair) => Some(pair[0].to_poly()?.larger(&pair[1].to_poly()?)),
            Factor::Omega => None,
        })
    }

    /// Whether it is at most `room` wherever the facts hold.
    pub fn fits(&self, room: &Poly, facts: &Facts) -> Verdict {
        if self.ceiling().is_some_and(|most| room.range().least >= Some(most)) {
            return Verdict::Proved;
        }
        let steps = || Steps(limits::SOLVER_STEPS);
        let at_once = |size: &Size| {
            size.to_poly().is_some_and(|all| {
                prove_within(facts, &Formula::at_most(&all, room), &mut Steps(limits::SOLVER_STEPS / 10)).is_proved()
            })
        };
        if at_once(self) {
            return Verdict::Proved;
        }
        let verdict = self.fits_case_by_case(room, facts, &mut steps());
        // Too many cases, perhaps, but most unknowns may have bounds of their own.
        let looser = |kept: Unknowns| self.projected_given(facts, &|unknown: &Unknown| kept.contains(unknown));
        let fits_loosely = |kept: Unknowns| {
            let looser = looser(kept);
            at_once(&looser) || looser.fits_case_by_case(room, facts, &mut steps()).is_proved()
        };
        if matches!(verdict, Verdict::Unknown) && [room.unknowns(), Unknowns::new()].into_iter().any(fits_loosely) {
            return Verdict::Proved;
        }
        verdict
    }

    /// Costs ask the same each time that they are combined, so the answers are remembered.
    pub fn always_fits(&self, room: &Poly) -> bool {
        ANSWERS.with_borrow_mut(|answers| {
            if answers.len() > MOST_REMEMBERED {
                answers.clear();
            }
            *answers
                .entry((self.clone(), room.clone()))
                .or_insert_with(|| self.fits(room, &Facts::default()).is_proved())
        })
    }

    pub fn is_at_most(&self, other: &Size) -> bool {
        let exact = || other.to_poly().filter(|_| *other == other.unconditional());
        other.covers(self) || exact().is_some_and(|room| self.always_fits(&room))
    }

    fn fits_case_by_case(&self, room: &Poly, facts: &Facts, steps: &mut Steps) -> Verdict {
        let Some(sums) = self.sums(MOST_SUMS) else { return Verdict::Unknown };
        let mut verdict = Verdict::Proved;
        for (when, value) in sums {
            let goal = value.map_or(Formula::FALSE, |value| Formula::at_most(&value, room));
            match prove_within(&facts.and_all(&when), &goal, steps) {
                Verdict::Proved => {}
                Verdict::Unknown => verdict = Verdict::Unknown,
                refuted => return refuted,
            }
        }
        verdict
    }

    /// A lower bound of what it leaves of `room`, wherever the facts hold.
    pub fn leaves(&self, room: &Poly, facts: &Facts, keep: Keep) -> Option<Poly> {
        let sums = self.sums(MOST_SUMS / 10).or_else(|| self.unconditional().sums(MOST_SUMS / 10))?;
        let mut rests = Vec::new();
        for (when, value) in sums {
            rests.push(bound::least(&facts.and_all(&when), &(room - &value?), keep)?);
        }
        rests.into_iter().reduce(|a, b| a.smaller(&b)).filter(|rest| !rest.any_unknown(&mut |unknown| !keep(unknown)))
    }

    /// `None` is `omega`.
    pub fn value(&self, of: &dyn Fn(&Unknown) -> i128) -> Option<i128> {
        let factor = |factor: &Factor| match factor {
            Factor::Natural(poly) => Some(poly.value(of)?.max(0)),
            Factor::Larger(pair) => Some(pair[0].value(of)?.max(pair[1].value(of)?)),
            Factor::Omega => None,
        };
        let mut counted = self.parts.iter().filter(|(product, _)| product.when.iter().all(|formula| formula.holds(of)));
        counted.try_fold(0, |sum: i128, (product, count)| {
            let factors: Vec<Option<i128>> = product.factors.iter().map(factor).collect();
            let product = factors.iter().try_fold(*count, |all, each| all.checked_mul((*each)?));
            sum.checked_add(if factors.contains(&Some(0)) { 0 } else { product? })
        })
    }
}
