//! Comparing a size with the room for it.

use super::{Factor, Product, Size};
use crate::logic::bound::{self, Keep};
use crate::logic::formula::{Facts, Formula};
use crate::logic::limits::{self, CutOff};
use crate::logic::linear::Steps;
use crate::logic::poly::Poly;
use crate::logic::solver::{Model, Verdict, prove_within};
use crate::logic::unknown::{Unknown, Unknowns};
use std::cell::RefCell;
use std::collections::BTreeMap;

const MOST_REMEMBERED: usize = 4096;

thread_local! {
    static ANSWERS: RefCell<BTreeMap<(Size, Poly), bool>> = const { RefCell::new(BTreeMap::new()) };
}

/// Where the facts hold, a size may be this much.
#[derive(Clone)]
pub(super) struct Sum {
    pub when: Facts,
    /// `None` is `omega`.
    pub value: Option<Poly>,
}

impl Sum {
    fn always(value: Option<Poly>) -> Sum {
        Sum { when: Facts::default(), value }
    }
}

/// The sums of two sizes that both count.
fn combined(firsts: &[Sum], seconds: &[Sum], op: fn(&Poly, &Poly) -> Poly) -> Vec<Sum> {
    let pair = |a: &Sum, b: &Sum| Sum {
        when: a.when.and_all(&b.when),
        value: a.value.as_ref().zip(b.value.as_ref()).map(|(a, b)| op(a, b)),
    };
    firsts.iter().flat_map(|first| seconds.iter().map(move |second| pair(first, second))).collect()
}

impl Product {
    fn sums(&self, count: i128, most: usize) -> Option<Vec<Sum>> {
        self.factors.iter().try_fold(
            vec![Sum { when: self.when.clone(), value: Some(count.into()) }],
            |sums, factor| {
                let choices = match factor {
                    Factor::Natural(poly) => vec![Sum::always(Some(poly.natural()))],
                    Factor::Larger(pair) => [pair[0].sums(most)?, pair[1].sums(most)?].concat(),
                    Factor::Omega => vec![Sum::always(None)],
                };
                Some(combined(&sums, &choices, |a, b| a * b)).filter(|sums| sums.len() <= most)
            },
        )
    }
}

impl Size {
    /// The size is the largest of the sums whose facts hold. `None` if there are more than `most`.
    pub(super) fn sums(&self, most: usize) -> Option<Vec<Sum>> {
        // A product that is left out of a sum must not follow from that sum's facts, so longer lists go first.
        let mut parts: Vec<&(Product, i128)> = self.parts.iter().collect();
        parts.sort_by_key(|(product, _)| std::cmp::Reverse(product.when.count()));
        parts.into_iter().try_fold(vec![Sum::always(Some(Poly::from(0)))], |sums, (product, count)| {
            let own = product.sums(*count, most)?;
            let without = sums.iter().filter(|sum| !sum.when.includes(&product.when)).cloned();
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
        let verdict = self.try_to_fit(room, facts);
        if self.cut_off.is_none() && matches!(verdict, Verdict::Unknown(_)) {
            return self.plain_excess(room, facts).map_or(verdict, Verdict::Refuted);
        }
        verdict.weakened_by(self.cut_off)
    }

    /// As `fits`, for a question that leads to no error, so that it does not matter why it is not proved.
    pub(super) fn try_to_fit(&self, room: &Poly, facts: &Facts) -> Verdict {
        if self.ceiling().is_some_and(|most| room.range().least >= Some(most)) {
            return Verdict::Proved;
        }
        if self.fits_at_once(room, facts) {
            return Verdict::Proved;
        }
        let verdict = self.fits_case_by_case(room, facts);
        if !matches!(verdict, Verdict::Unknown(_)) {
            return verdict;
        }
        // Too many cases, perhaps, but most unknowns may have bounds of their own.
        for kept in [room.unknowns(), Unknowns::new()] {
            let looser = self.projected_given(facts, &|unknown: &Unknown| kept.contains(unknown));
            if looser.fits_at_once(room, facts) || looser.fits_case_by_case(room, facts).is_proved() {
                return Verdict::Proved;
            }
        }
        verdict
    }

    /// As if all of its facts held.
    fn fits_at_once(&self, room: &Poly, facts: &Facts) -> bool {
        let Some(all) = self.to_poly() else { return false };
        let goal = Formula::not_negative((room - &all).unclamped(facts));
        prove_within(facts, &goal, &mut Steps::new(limits::FIRST_TRY_STEPS)).is_proved()
    }

    /// Values for which it is too large, found without going through its cases, so that a plain mistake is not put
    /// down to their number. It takes in one product after another, if that can count beside the others.
    fn plain_excess(&self, room: &Poly, facts: &Facts) -> Option<Model> {
        let mut steps = Steps::new(limits::FIRST_TRY_STEPS);
        let mut counted = Sum { when: facts.clone(), value: Some(Poly::from(0)) };
        let mut is_possible = |sum: &Sum| !prove_within(&sum.when, &Formula::FALSE, &mut steps).is_proved();
        for (product, count) in self.parts.iter() {
            let choices = product.sums(*count, limits::SUMS_TO_FIT).unwrap_or_default();
            let sums = combined(std::slice::from_ref(&counted), &choices, |a, b| a + b);
            if let Some(sum) = sums.into_iter().rev().find(&mut is_possible) {
                counted = sum;
            }
        }
        let goal = counted.value.map_or(Formula::FALSE, |value| Formula::at_most(&value, room));
        match prove_within(&counted.when, &goal, &mut Steps::new(limits::FIRST_TRY_STEPS)) {
            Verdict::Refuted(model) => Some(model),
            Verdict::Proved | Verdict::Unknown(_) => None,
        }
    }

    /// Costs ask the same each time that they are combined, so the answers are remembered.
    pub fn always_fits(&self, room: &Poly) -> bool {
        ANSWERS.with_borrow_mut(|answers| {
            if answers.len() > MOST_REMEMBERED {
                answers.clear();
            }
            *answers
                .entry((self.clone(), room.clone()))
                .or_insert_with(|| self.try_to_fit(room, &Facts::default()).is_proved())
        })
    }

    pub fn is_at_most(&self, other: &Size) -> bool {
        let exact = || other.to_poly().filter(|_| *other == other.unconditional());
        other.covers(self) || exact().is_some_and(|room| self.always_fits(&room))
    }

    fn fits_case_by_case(&self, room: &Poly, facts: &Facts) -> Verdict {
        let Some(sums) = self.sums(limits::SUMS_TO_FIT) else { return Verdict::Unknown(Some(CutOff::Cases)) };
        let mut steps = Steps::new(limits::SOLVER_STEPS);
        let mut verdict = Verdict::Proved;
        for Sum { when, value } in sums {
            let goal = value.map_or(Formula::FALSE, |value| Formula::at_most(&value, room));
            match prove_within(&facts.and_all(&when), &goal, &mut steps) {
                Verdict::Proved => {}
                Verdict::Unknown(cut_off) => verdict = Verdict::Unknown(verdict.cut_off().or(cut_off)),
                refuted @ Verdict::Refuted(_) => return refuted,
            }
        }
        verdict
    }

    /// A lower bound of what it leaves of `room`, wherever the facts hold.
    pub fn leaves(&self, room: &Poly, facts: &Facts, keep: Keep) -> Option<Poly> {
        let sums = self.sums(limits::SUMS_TO_LEAVE).or_else(|| self.unconditional().sums(limits::SUMS_TO_LEAVE))?;
        let mut rests = Vec::new();
        for Sum { when, value } in sums {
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
