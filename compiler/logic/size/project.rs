//! Eliminating unknowns from a size: the result is at least the size for every value of them.

use super::{Factor, Product, Size};
use crate::logic::bound::{self, Keep};
use crate::logic::formula::{Facts, Formula};
use crate::logic::poly::Poly;
use crate::logic::unknown::{Unknown, Unknowns};

/// The most products that are bounded together, as `k` and `n - k` must be, and the most ways to add them up.
const LARGEST_GROUP: usize = 6;
const MOST_SUMS: usize = 16;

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
        let consequences = bound::consequences(&self.related_to(links, &|unknown| !keep(unknown)), keep);
        kept.and_each(consequences.iter().filter(|formula| !goes(formula)))
    }
}

fn bounded(value: &Poly, facts: &Facts, keep: Keep) -> Size {
    let size = |case: bound::Case| {
        let goes = &mut |unknown: &Unknown| !keep(unknown);
        let most = Size::of(case.most.as_ref().filter(|most| !most.any_unknown(goes)));
        most.under(&Facts::default().and_each(case.when.iter().filter(|formula| !formula.any_unknown(goes))))
    };
    bound::cases(facts, value, keep).into_iter().map(size).fold(Size::ZERO, |a, b| a.larger(&b))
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
        let mut groups: Vec<(Unknowns, Size)> = Vec::new();
        let mut results = Vec::new();
        for (product, count) in self.parts.iter() {
            if !product.factors.iter().any(|factor| factor.any_unknown(goes)) {
                results.push(Size::product(product.factors.clone(), product.when.projected(keep), *count));
                continue;
            }
            let mut group = (product.times(1).unconditional().unknowns(), product.times(*count));
            let related = given.and_all(&product.when).related_to(group.0.clone(), &|unknown| !keep(unknown));
            group.0.extend(related.iter().flat_map(Formula::unknowns));
            group.0.retain(|unknown| !keep(unknown));
            while let Some(at) = groups.iter().position(|other| !other.0.is_disjoint(&group.0)) {
                let (unknowns, size) = groups.swap_remove(at);
                group = (&group.0 | &unknowns, Size::sum([group.1, size]));
            }
            groups.push(group);
        }
        let apart = |group: &Size| group.map_parts(|product, count| product.projected(count, given, keep));
        results.extend(
            groups.iter().map(|(_, group)| group.projected_together(given, keep).unwrap_or_else(|| apart(group))),
        );
        Size::sum(results).kept_small()
    }

    fn projected_together(&self, given: &Facts, keep: Keep) -> Option<Size> {
        let is_linear = self.parts.iter().all(|(product, _)| product.factors.len() == 1);
        if !is_linear || !(2..=LARGEST_GROUP).contains(&self.parts.len()) {
            return None;
        }
        let bound = |(facts, value): (Facts, Option<Poly>)| {
            Some(bounded(&value?, &given.and_all(&facts), keep).under(&facts.projected(keep)))
        };
        self.sums(MOST_SUMS)?.into_iter().try_fold(Size::ZERO, |most, sum| Some(most.larger(&bound(sum)?)))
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
            _ => factor.alone(),
        })
    }
}
