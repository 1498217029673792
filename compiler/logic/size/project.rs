//! Eliminating unknowns from a size: the result is at least the size for every value of them.

use super::fit::Sum;
use super::{Factor, Product, Size};
use crate::logic::bound::{self, Keep};
use crate::logic::formula::{Facts, Formula};
use crate::logic::limits::{self, CutOff};
use crate::logic::poly::Poly;
use crate::logic::unknown::{Unknown, Unknowns};

impl Facts {
    /// What they tell of the kept unknowns.
    pub fn projected(&self, keep: Keep) -> Facts {
        let goes = |formula: &Formula| formula.any_unknown(&mut |unknown| !keep(unknown));
        let mixed = self.iter().filter(|formula| goes(formula) && formula.any_unknown(&mut |unknown| keep(unknown)));
        let links: Unknowns = mixed.flat_map(Formula::unknowns).collect();
        let kept = self.filtered(|formula| !goes(formula));
        if links.is_empty() {
            return kept;
        }
        match bound::consequences(&self.related_to(links.clone(), &|unknown| !keep(unknown)), keep) {
            Ok(consequences) => kept.and_each(consequences.iter().filter(|formula| !goes(formula))),
            Err(None) => kept,
            Err(Some(cut_off)) => {
                for unknown in &links {
                    unknown.forget(cut_off);
                }
                kept
            }
        }
    }
}

/// Gathers the items that have unknowns in common, directly or through others.
fn grouped<T>(items: impl IntoIterator<Item = (Unknowns, T)>, join: impl Fn(T, T) -> T) -> Vec<T> {
    let mut groups: Vec<(Unknowns, T)> = Vec::new();
    for (mut unknowns, mut item) in items {
        while let Some(at) = groups.iter().position(|(others, _)| !others.is_disjoint(&unknowns)) {
            let (others, other) = groups.swap_remove(at);
            unknowns = &unknowns | &others;
            item = join(item, other);
        }
        groups.push((unknowns, item));
    }
    groups.into_iter().map(|(_, item)| item).collect()
}

/// Those of the unknowns that go, and all others that go and that the facts tie to them.
fn tied_to(mut unknowns: Unknowns, facts: &Facts, keep: Keep) -> Unknowns {
    let related = facts.related_to(unknowns.clone(), &|unknown| !keep(unknown));
    unknowns.extend(related.iter().flat_map(Formula::unknowns));
    unknowns.retain(|unknown| !keep(unknown));
    unknowns
}

/// Bounding several numbers together is only there to do better, so where it runs into a limit they are bounded apart.
fn together_or_apart(together: Size, apart: impl FnOnce() -> Size) -> Size {
    if together.has_omega() && together.cut_off.is_some() { apart().rounded_by(together.cut_off) } else { together }
}

fn bounded_together(value: &Poly, facts: &Facts, keep: Keep) -> Size {
    let size = |case: bound::Case| {
        let goes = &mut |unknown: &Unknown| !keep(unknown);
        let most = Size::of(case.most.as_ref().filter(|most| !most.any_unknown(goes)));
        most.under(&Facts::default().and_each(case.when.iter().filter(|formula| !formula.any_unknown(goes))))
    };
    let cases = bound::cases(facts, value, keep);
    cases.list.into_iter().map(size).fold(Size::ZERO, |a, b| a.larger(&b)).rounded_by(cases.cut_off)
}

/// The cases of terms without an unknown in common multiply, and there may be too many.
fn bounded(value: &Poly, facts: &Facts, keep: Keep) -> Size {
    let together = bounded_together(value, facts, keep);
    together_or_apart(together.clone(), || {
        let terms = value.terms.iter().map(|term| Poly { terms: vec![term.clone()], constant: 0 });
        let summands = grouped(terms.map(|term| (term.unknowns(), term)), |a, b| &a + &b);
        if summands.len() < 2 {
            return together;
        }
        let bounds = summands.iter().map(|summand| bounded_together(summand, facts, keep));
        Size::sum(bounds.chain([Size::units(value.constant)]))
    })
}

impl Size {
    pub fn projected(&self, keep: Keep) -> Size {
        self.projected_given(&Facts::default(), keep)
    }

    /// The result only holds where `given` does.
    pub fn projected_given(&self, given: &Facts, keep: Keep) -> Size {
        let goes = &mut |unknown: &Unknown| !keep(unknown);
        if !self.any_unknown(goes) {
            return self.clone();
        }
        let mut results = Vec::new();
        let mut to_bound = Vec::new();
        for (product, count) in self.parts.iter() {
            if product.factors.iter().any(|factor| factor.any_unknown(goes)) {
                let part = product.times(*count);
                to_bound.push((tied_to(part.factor_unknowns(), &given.and_all(&product.when), keep), part));
            } else {
                results.push(Size::product(product.factors.clone(), product.when.projected(keep), *count));
            }
        }
        for group in grouped(to_bound, |a, b| Size::sum([a, b])) {
            let apart = || group.map_parts(|product, count| product.projected(count, given, keep));
            let is_linear = group.parts.iter().all(|(product, _)| product.factors.len() == 1);
            results.push(if is_linear && group.parts.len() > 1 {
                together_or_apart(group.projected_together(given, keep), apart)
            } else {
                apart()
            });
        }
        Size::sum(results).rounded_by(self.cut_off).kept_small()
    }

    fn projected_together(&self, given: &Facts, keep: Keep) -> Size {
        let sums = if self.parts.len() <= limits::PRODUCTS_TOGETHER { self.sums(limits::SUMS_TO_BOUND) } else { None };
        let Some(sums) = sums else { return Size::omega().rounded_by(Some(CutOff::Cases)) };
        let mut most = Size::ZERO;
        for Sum { when, value } in sums {
            let bound = value.map_or_else(Size::omega, |value| bounded_together(&value, &given.and_all(&when), keep));
            most = most.larger(&bound.under(&when.projected(keep)));
        }
        most
    }
}

impl Product {
    /// Each factor on its own: they are natural numbers, so the product of their bounds is a bound.
    fn projected(&self, count: i128, given: &Facts, keep: Keep) -> Size {
        let facts = given.and_all(&self.when);
        self.mapped(count, &self.when.projected(keep), |factor| match factor {
            Factor::Natural(poly) if poly.any_unknown(&mut |unknown| !keep(unknown)) => bounded(poly, &facts, keep),
            Factor::Larger(pair) => {
                pair[0].projected_given(&facts, keep).larger(&pair[1].projected_given(&facts, keep))
            }
            Factor::Natural(_) | Factor::Omega => factor.alone(),
        })
    }
}
