//! Making a size simpler, and perhaps larger.

use super::{Factor, Product, Size};
use crate::logic::formula::{Facts, Formula};
use crate::logic::limits::{self, CutOff};
use crate::logic::poly::Poly;
use crate::logic::unknown::Unknowns;
use std::cell::Cell;
use std::collections::BTreeMap;

impl Size {
    fn weight(&self) -> usize {
        let factor = |factor: &Factor| match factor {
            Factor::Natural(poly) => poly.weight(),
            Factor::Larger(pair) => pair[0].weight() + pair[1].weight(),
            Factor::Omega => 0,
        };
        self.parts.iter().map(|(product, _)| 1 + product.factors.iter().map(factor).sum::<usize>()).sum()
    }

    /// A constant that it never exceeds, as far as the ranges of its unknowns tell.
    pub fn ceiling(&self) -> Option<i128> {
        let factor = |factor: &Factor| match factor {
            Factor::Natural(poly) => Some(poly.range().most?.max(0)),
            Factor::Larger(pair) => Some(pair[0].ceiling()?.max(pair[1].ceiling()?)),
            Factor::Omega => None,
        };
        self.parts.iter().try_fold(0, |sum: i128, (product, count)| {
            sum.checked_add(product.factors.iter().try_fold(*count, |all, each| all.checked_mul(factor(each)?))?)
        })
    }

    /// Each product keeps only the facts that `change` gives it.
    fn with_facts(&self, change: &dyn Fn(&Product) -> Facts) -> Size {
        let factor = |factor: &Factor| match factor {
            Factor::Larger(pair) => pair[0].with_facts(change).exactly_larger(&pair[1].with_facts(change)),
            Factor::Natural(_) | Factor::Omega => factor.alone(),
        };
        self.map_parts(|product, count| product.mapped(count, &change(product), factor))
    }

    /// What it is if all of its facts hold.
    pub fn unconditional(&self) -> Size {
        self.with_facts(&|_| Facts::default())
    }

    /// Only the products with an unknown size keep their facts.
    pub fn constants_unconditional(&self) -> Size {
        self.with_facts(&|product| if product.factors.is_empty() { Facts::default() } else { product.when.clone() })
    }

    /// The products without `omega`, and those with it.
    pub fn finite_and_endless(&self) -> (Size, Size) {
        let (endless, finite): (Vec<_>, Vec<_>) =
            self.parts.iter().cloned().partition(|(product, _)| product.times(1).has_omega());
        (self.with_parts(finite), self.with_parts(endless))
    }

    /// Without the products whose facts fail the test.
    pub fn only_where(&self, may_hold: &dyn Fn(&Facts) -> bool) -> Size {
        self.with_facts(&|product| {
            if may_hold(&product.when) { product.when.clone() } else { product.when.and(&Formula::FALSE) }
        })
    }

    /// At least 1 wherever it is positive, and no more than 1.
    pub fn at_most_one(&self) -> Size {
        let positive = match &self.parts[..] {
            [(Product { factors, .. }, _)] => &factors[..],
            _ => &[],
        };
        let facts = positive.iter().fold(self.common_facts(), |facts, factor| match factor {
            Factor::Natural(poly) => facts.and(&Formula::not_negative(poly.plus(-1))),
            Factor::Larger(_) | Factor::Omega => facts,
        });
        Size::units(1).under(&facts).rounded_by(self.cut_off)
    }

    /// For a summary: without the facts that every caller knows anyway, and those that a factor of 0 says too.
    /// What a lambda knows from its surroundings stays, if it may bound a factor.
    pub fn tidied(&self, given: &Facts, is_lambda: bool) -> Size {
        let cut_off = Cell::new(None);
        let tidied = self.with_facts(&|product| {
            let follows = |formula: &Formula, factor: &Factor| match (formula, factor) {
                (Formula::NotNegative(known), Factor::Natural(poly)) => (known - poly).as_constant() >= Some(-1),
                _ => false,
            };
            let keeps_given = is_lambda && !product.factors.is_empty();
            let mut kept = product.when.oldest_first();
            kept.retain(|formula| keeps_given || !given.iter().any(|known| known == *formula));
            kept.retain(|formula| !product.factors.iter().any(|factor| follows(formula, factor)));
            let mut kept = strongest(kept);
            // Those that bound a factor matter most, and then the newest.
            let own = product.times(1).unconditional().unknowns();
            kept.sort_by_key(|formula| formula.any_unknown(&mut |unknown| own.contains(unknown)));
            if kept.len() > limits::SUMMARY_FACTS {
                cut_off.set(Some(CutOff::SummaryFacts));
                kept.drain(..kept.len() - limits::SUMMARY_FACTS);
            }
            kept.sort();
            Facts::default().and_each(kept)
        });
        tidied.rounded_by(self.cut_off.or(cut_off.get()))
    }

    fn is_too_intricate(&self) -> bool {
        let weight = self.weight();
        if weight <= limits::EXACT_WEIGHT {
            return false;
        }
        weight > limits::SIZE_WEIGHT || weight > limits::WEIGHT_PER_UNKNOWN * self.factor_unknowns().len()
    }

    /// Its unknowns, but for those that are only in its facts.
    pub(super) fn factor_unknowns(&self) -> Unknowns {
        let mut all = Unknowns::new();
        for factor in self.parts.iter().flat_map(|(product, _)| &product.factors) {
            match factor {
                Factor::Natural(poly) => all.extend(poly.unknowns()),
                Factor::Larger(pair) => all.extend(pair.iter().flat_map(Size::factor_unknowns)),
                Factor::Omega => {}
            }
        }
        all
    }

    /// Loosens it, in steps that each lose more, until it is simple enough.
    pub(super) fn kept_small(mut self) -> Size {
        let rounded = self.cut_off.or(Some(CutOff::IntricateSize));
        for step in [Size::merged, Size::bounded_by_constants, Size::unconditional, Size::split_up] {
            if !self.is_too_intricate() {
                return self;
            }
            let looser = step(&self);
            if looser != self {
                self = looser.rounded_by(rounded);
            }
        }
        if self.weight() > limits::SIZE_WEIGHT { Size::omega().rounded_by(rounded) } else { self }
    }

    /// The facts that hold wherever it is not 0.
    fn common_facts(&self) -> Facts {
        let own = |(product, _): &(Product, i128)| match &product.factors[..] {
            [Factor::Larger(pair)] => product.when.and_all(&pair[0].common_facts().common(&pair[1].common_facts())),
            _ => product.when.clone(),
        };
        self.parts.iter().map(own).reduce(|a, b| a.common(&b)).unwrap_or_default()
    }

    /// Products that differ only in their facts become one, with the facts that they share.
    fn merged(&self) -> Size {
        let mut groups: BTreeMap<Vec<Factor>, Vec<Size>> = BTreeMap::new();
        for (product, count) in self.parts.iter() {
            let part = product.times(*count);
            let kind = if part.unconditional().as_constant().is_some() { Vec::new() } else { product.factors.clone() };
            groups.entry(kind).or_default().push(part);
        }
        Size::sum(groups.into_values().map(|group| {
            let is_alone = group.len() == 1;
            let sum = Size::sum(group);
            if is_alone && sum.ceiling().is_none() { sum } else { sum.unconditional().under(&sum.common_facts()) }
        }))
    }

    fn bounded_by_constants(&self) -> Size {
        let bounded = self.map_parts(|product, count| {
            let part = product.times(count);
            part.projected(&|_| false)
                .as_constant()
                .map_or(part.clone(), |most| Size::units(most).under(&part.common_facts()))
        });
        bounded.merged()
    }

    /// A sum counts each of its terms, so that `n + 1` and `n + 2` have `n` in common.
    fn split_up(&self) -> Size {
        let factor = |factor: &Factor| match factor {
            Factor::Natural(poly) => {
                let terms = poly.terms.iter().map(|term| Poly { terms: vec![term.clone()], constant: 0 });
                Size::sum(terms.chain([poly.constant.into()]).map(|term| Size::natural(&term)))
            }
            Factor::Larger(pair) => {
                let [first, second] = pair.each_ref().map(Size::split_up);
                Size::sum([second.without(&first), first])
            }
            Factor::Omega => Size::omega(),
        };
        self.map_parts(|product, count| match &product.factors[..] {
            [only] => factor(only).map_parts(|part, by| part.times(by.saturating_mul(count))).under(&product.when),
            _ => product.times(count),
        })
    }
}

/// Without each inequality that another one implies by its constant.
fn strongest(formulas: Vec<&Formula>) -> Vec<&Formula> {
    let is_weaker = |formula: &Formula, other: &Formula| match (formula, other) {
        (Formula::NotNegative(own), Formula::NotNegative(other)) => {
            own.terms == other.terms && own.constant > other.constant
        }
        _ => false,
    };
    formulas.iter().copied().filter(|formula| !formulas.iter().any(|other| is_weaker(formula, other))).collect()
}
