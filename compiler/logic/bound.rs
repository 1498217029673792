//! The largest value that a polynomial can have, in terms of only some of its unknowns.

use super::formula::{Facts, Formula};
use super::linear::{Row, Steps, Stop};
use super::poly::{Atom, Poly};
use super::solver::{find_max, prove_within, split_any, split_max, system_of};
use super::system::System;
use super::unknown::{Range, Unknown};
use crate::base::limits;

/// How many times one path of the search splits cases. What is not split is only bounded more loosely.
const SPLITS: u32 = 6;
/// The facts that one bound draws on.
const MOST_FACTS: usize = 32;
/// Of several bounds that all hold, this many are kept.
const MOST_BOUNDS: usize = 3;

/// Picks the unknowns that a bound may mention.
pub type Keep<'a> = &'a dyn Fn(&Unknown) -> bool;

/// Some of the values that the other unknowns can have.
pub(super) struct Case {
    /// What the kept unknowns then satisfy.
    pub when: Vec<Formula>,
    pub most: Option<Poly>,
}

struct Search<'a> {
    keep: Keep<'a>,
    /// Facts about kept unknowns alone.
    context: &'a Facts,
    steps: Steps,
    cases: Vec<Case>,
}

/// The cases cover all values for which the facts hold.
pub(super) fn cases(facts: &Facts, value: &Poly, keep: Keep) -> Vec<Case> {
    let context = facts.filtered(|formula| !formula.any_unknown(&mut |unknown| !keep(unknown)));
    let mut search = Search { keep, context: &context, steps: Steps(limits::SOLVER_STEPS / 4), cases: Vec::new() };
    let mut related = facts.related_to(value.unknowns(), &|unknown| !keep(unknown));
    if related.len() > MOST_FACTS {
        let unknowns = value.unknowns();
        related.sort_by_cached_key(|formula| !formula.any_unknown(&mut |unknown| unknowns.contains(unknown)));
        let direct = related.partition_point(|formula| formula.any_unknown(&mut |unknown| unknowns.contains(unknown)));
        // The oldest may be a `where`, and the newest are the nearest guards.
        related.drain(MOST_FACTS / 2..direct.saturating_sub(MOST_FACTS / 2).max(MOST_FACTS / 2));
        related.truncate(MOST_FACTS);
    }
    // Their signs matter in a product.
    if value.terms.iter().any(|(monomial, _)| monomial.len() > 1) {
        related.extend(context.related_to(value.unknowns(), &|_| true));
    }
    search.explore(related, value, SPLITS);
    search.cases
}

/// What the formulas tell of the kept unknowns, leaving out their disjunctions.
pub(super) fn consequences(formulas: &[Formula], keep: Keep) -> Vec<Formula> {
    let context = Facts::default();
    let mut search = Search { keep, context: &context, steps: Steps(limits::SOLVER_STEPS / 100), cases: Vec::new() };
    search.explore(formulas.to_vec(), &Poly::from(0), 0);
    search.cases.pop().map_or_else(|| vec![Formula::FALSE], |case| case.when)
}

/// A lower bound of the value wherever the facts hold.
pub fn least(facts: &Facts, value: &Poly, keep: Keep) -> Option<Poly> {
    let bounds: Vec<Poly> = cases(facts, &-value, keep).into_iter().map(|case| case.most).collect::<Option<_>>()?;
    let most = bounds.into_iter().reduce(|a, b| a.larger(&b)).unwrap_or_default();
    Some(-&most).filter(|least| !least.any_unknown(&mut |unknown| !keep(unknown)))
}

impl Search<'_> {
    fn goes(&self, atom: &Atom) -> bool {
        atom.any_unknown(&mut |unknown| !(self.keep)(unknown))
    }

    fn explore(&mut self, formulas: Vec<Formula>, value: &Poly, splits: u32) {
        let formulas = Formula::all(formulas).conjuncts().to_vec();
        let literals =
            formulas.iter().filter_map(|each| if let Formula::NotNegative(p) = each { Some(p) } else { None });
        let max = [value].into_iter().chain(literals).find_map(|poly| find_max(poly, &|atom| self.goes(atom)));
        let choice = formulas.iter().position(|formula| matches!(formula, Formula::Any(_)));
        let is_last = splits == 0 || (max.is_none() && choice.is_none());
        match (self.project(&formulas, value), max, choice) {
            (Err(Stop::Contradiction), ..) => {}
            (Err(Stop::Undecided), ..) => self.cases.push(Case { when: Vec::new(), most: None }),
            (Ok(case), ..) if is_last => self.cases.push(case),
            (Ok(_), Some(max), _) => {
                for (larger, case) in split_max(&formulas, &max) {
                    self.explore(case, &value.replacing(&max, &larger), splits - 1);
                }
            }
            (Ok(whole), None, choice) => {
                let first = self.cases.len();
                let alternatives = choice.map_or_else(Vec::new, |index| split_any(&formulas, index));
                alternatives.into_iter().for_each(|case| self.explore(case, value, splits - 1));
                if self.cases[first..].iter().any(|case| case.most.is_none() || case.most == whole.most) {
                    self.cases.truncate(first);
                    self.cases.push(whole);
                }
            }
        }
    }

    fn project(&mut self, formulas: &[Formula], value: &Poly) -> Result<Case, Stop> {
        let below = Unknown::fleeting(Range::ANY);
        let mut system = system_of(formulas, &mut self.steps)?;
        system.require(value - &below.clone().into())?;
        if system.has_products() {
            system.add_products(&|monomial| !monomial.iter().any(|atom| self.goes(atom)))?;
        }
        let System { mut rows, monomials, .. } = system;
        let own = monomials.iter().position(|monomial| monomial[..] == [Atom::Unknown(below.clone())]);
        let goes: Vec<bool> = monomials.iter().map(|monomial| monomial.iter().any(|atom| self.goes(atom))).collect();
        rows.eliminate(&|column| goes[column] && Some(column) != own, &mut self.steps)?;
        rows.clone().eliminate(&|_| true, &mut self.steps)?;

        let (mut when, mut bounds) = (Vec::new(), Vec::new());
        for row in rows.into_rows() {
            match own.map_or(0, |own| row.factor(own)) {
                0 => when.push(Formula::not_negative(System::poly(&monomials, &row))),
                factor => {
                    let terms = row.terms.iter().copied().filter(|term| Some(term.0) != own).collect();
                    bounds.push(System::poly(&monomials, &Row { terms, ..row }).floor_div(factor.abs()));
                }
            }
        }
        let most = self.tightest(bounds, &when);
        Ok(Case { when, most })
    }

    fn tightest(&mut self, mut bounds: Vec<Poly>, when: &[Formula]) -> Option<Poly> {
        bounds.sort_by_key(Poly::weight);
        bounds.truncate(2 * MOST_BOUNDS);
        let mut kept: Vec<Poly> = Vec::new();
        let facts = if bounds.len() > 1 { self.context.and_each(when) } else { Facts::default() };
        let mut at_most =
            |a: &Poly, b: &Poly| prove_within(&facts, &Formula::at_most(a, b), &mut self.steps).is_proved();
        for bound in bounds {
            if !kept.iter().any(|other| at_most(other, &bound)) {
                kept.retain(|other| !at_most(&bound, other));
                kept.push(bound);
            }
        }
        kept.into_iter().take(MOST_BOUNDS).reduce(|a, b| a.smaller(&b))
    }
}
