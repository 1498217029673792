//! The largest value that a polynomial can have, in terms of only some of its unknowns.

use super::formula::{Facts, Formula};
use super::limits::{self, CutOff};
use super::linear::{Row, Steps, Stop};
use super::poly::{Atom, Poly};
use super::solver::{find_max, prove_within, split_any, split_max, system_of, with_larger};
use super::system::System;
use super::unknown::{Range, Unknown};

/// Picks the unknowns that a bound may mention.
pub type Keep<'a> = &'a dyn Fn(&Unknown) -> bool;

/// Some of the values that the other unknowns can have.
pub(super) struct Case {
    /// What the kept unknowns then satisfy.
    pub when: Vec<Formula>,
    pub most: Option<Poly>,
}

/// Cases that cover all values for which the facts hold.
#[derive(Default)]
pub(super) struct Cases {
    pub list: Vec<Case>,
    /// Set if a limit may have made them looser.
    pub cut_off: Option<CutOff>,
}

struct Search<'a> {
    keep: Keep<'a>,
    /// Facts about kept unknowns alone.
    context: &'a Facts,
    steps: Steps,
    found: Cases,
    /// A `max` whose larger operand the facts decide is not split. That saves splits, but a tie is then no case of its
    /// own, which can loosen a bound.
    saves_splits: bool,
}

pub(super) fn cases(facts: &Facts, value: &Poly, keep: Keep) -> Cases {
    let is_bounded = |cases: &Cases| cases.list.iter().all(|case| case.most.is_some());
    let first = search(facts, value, keep, false);
    if first.cut_off.is_none() || is_bounded(&first) {
        return first;
    }
    let second = search(facts, value, keep, true);
    if is_bounded(&second) || second.cut_off.is_none() { second } else { first }
}

fn search(facts: &Facts, value: &Poly, keep: Keep, saves_splits: bool) -> Cases {
    let context = facts.filtered(|formula| !formula.any_unknown(&mut |unknown| !keep(unknown)));
    let mut search = Search {
        keep,
        context: &context,
        steps: Steps::new(limits::BOUND_STEPS),
        found: Cases::default(),
        saves_splits,
    };
    let mut related = facts.related_to(value.unknowns(), &|unknown| !keep(unknown));
    search.found.cut_off = value.cut_off().or_else(|| related.iter().find_map(Formula::cut_off));
    if related.len() > limits::BOUND_FACTS {
        keep_nearest(&mut related, value);
        search.meet(CutOff::BoundFacts);
    }
    // Their signs matter in a product.
    if value.terms.iter().any(|(monomial, _)| monomial.len() > 1) {
        related.extend(context.related_to(value.unknowns(), &|_| true));
    }
    search.explore(related, value, limits::BOUND_SPLITS);
    search.found
}

/// First come the facts that mention the value's own unknowns. Of those, the oldest may be a `where`, and the newest
/// are the nearest guards.
fn keep_nearest(related: &mut Vec<Formula>, value: &Poly) {
    let unknowns = value.unknowns();
    let is_direct = |formula: &Formula| formula.any_unknown(&mut |unknown| unknowns.contains(unknown));
    related.sort_by_cached_key(|formula| !is_direct(formula));
    let direct = related.partition_point(is_direct);
    let half = limits::BOUND_FACTS / 2;
    related.drain(half..direct.saturating_sub(half).max(half));
    related.truncate(limits::BOUND_FACTS);
}

/// What the formulas tell of the kept unknowns, leaving out their disjunctions.
pub(super) fn consequences(formulas: &[Formula], keep: Keep) -> Result<Vec<Formula>, Option<CutOff>> {
    let context = Facts::default();
    let mut search = Search {
        keep,
        context: &context,
        steps: Steps::new(limits::CONSEQUENCE_STEPS),
        found: Cases::default(),
        saves_splits: false,
    };
    match search.project(Formula::all(formulas.iter().cloned()).conjuncts(), &Poly::from(0)) {
        Ok(case) => Ok(case.when),
        Err(Stop::Contradiction) => Ok(vec![Formula::FALSE]),
        Err(Stop::Undecided(cut_off)) => Err(cut_off),
    }
}

/// A lower bound of the value wherever the facts hold.
pub fn least(facts: &Facts, value: &Poly, keep: Keep) -> Option<Poly> {
    let bounds: Vec<Poly> =
        cases(facts, &-value, keep).list.into_iter().map(|case| case.most).collect::<Option<_>>()?;
    let most = bounds.into_iter().reduce(|a, b| a.larger(&b)).unwrap_or_default();
    Some(-&most).filter(|least| !least.any_unknown(&mut |unknown| !keep(unknown)))
}

impl Search<'_> {
    fn meet(&mut self, cut_off: CutOff) {
        self.found.cut_off.get_or_insert(cut_off);
    }

    fn goes(&self, atom: &Atom) -> bool {
        atom.any_unknown(&mut |unknown| !(self.keep)(unknown))
    }

    fn explore(&mut self, formulas: Vec<Formula>, value: &Poly, splits: u32) {
        let formulas = Formula::all(formulas).conjuncts().to_vec();
        let literals =
            formulas.iter().filter_map(|each| if let Formula::NotNegative(p) = each { Some(p) } else { None });
        let max = [value].into_iter().chain(literals).find_map(|poly| find_max(poly, &|atom| self.goes(atom)));
        if let Some(max) = max.as_ref().filter(|_| self.saves_splits && splits > 0 && self.steps.are_left()) {
            return self.explore_max(&formulas, value, max, splits);
        }
        let whole = match self.project(&formulas, value) {
            Ok(case) => case,
            Err(Stop::Contradiction) => return,
            Err(Stop::Undecided(cut_off)) => {
                self.found.cut_off = self.found.cut_off.or(cut_off);
                return self.found.list.push(Case { when: Vec::new(), most: None });
            }
        };
        if let Some(max) = max.as_ref().filter(|_| splits > 0) {
            return self.split(&formulas, value, max, splits);
        }
        let choice = formulas.iter().position(|formula| matches!(formula, Formula::Any(_)));
        if let Some(choice) = choice.filter(|_| splits > 0) {
            let first = self.found.list.len();
            for case in split_any(&formulas, choice) {
                self.explore(case, value, splits - 1);
            }
            // The alternatives are only worth keeping apart if each of them does better.
            if self.found.list[first..].iter().all(|case| case.most.is_some() && case.most != whole.most) {
                return;
            }
            self.found.list.truncate(first);
        } else if max.is_some() || choice.is_some() {
            self.meet(CutOff::Cases);
        }
        self.found.list.push(whole);
    }

    /// A `max` has no upper bound until it is split, so no steps are spent on one before. Where the facts decide which
    /// operand is the larger, that does not count as a split.
    fn explore_max(&mut self, formulas: &[Formula], value: &Poly, max: &Atom, splits: u32) {
        let first = &max.operands()[0];
        let second = &max.operands()[1];
        for (larger, smaller) in [(first, second), (second, first)] {
            if !self.is_possible(&with_larger(formulas, max, smaller, Formula::less(larger, smaller))) {
                let case = with_larger(formulas, max, larger, Formula::at_most(smaller, larger));
                return self.explore(case, &value.replacing(max, larger), splits);
            }
        }
        self.split(formulas, value, max, splits);
    }

    fn split(&mut self, formulas: &[Formula], value: &Poly, max: &Atom, splits: u32) {
        for (larger, case) in split_max(formulas, max) {
            self.explore(case, &value.replacing(max, &larger), splits - 1);
        }
    }

    fn is_possible(&mut self, formulas: &[Formula]) -> bool {
        let outcome = system_of(formulas, &mut self.steps)
            .and_then(|mut system| system.rows.eliminate(&|_| true, &mut self.steps));
        !matches!(outcome, Err(Stop::Contradiction))
    }

    fn project(&mut self, formulas: &[Formula], value: &Poly) -> Result<Case, Stop> {
        let below = Unknown::fleeting(Range::ANY);
        let mut system = system_of(formulas, &mut self.steps)?;
        system.require(value - &below.clone().into())?;
        if system.has_products() {
            system.add_products(&|monomial| !monomial.iter().any(|atom| self.goes(atom)))?;
        }
        self.found.cut_off = self.found.cut_off.or(system.cut_off);
        let System { mut rows, monomials, .. } = system;
        let own = monomials.iter().position(|monomial| monomial[..] == [Atom::Unknown(below.clone())]);
        let goes: Vec<bool> = monomials.iter().map(|monomial| monomial.iter().any(|atom| self.goes(atom))).collect();
        rows.eliminate(&|column| goes[column] && Some(column) != own, &mut self.steps)?;
        rows.clone().eliminate(&|_| true, &mut self.steps)?;

        let mut when = Vec::new();
        let mut bounds = Vec::new();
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
        if bounds.len() > 2 * limits::BOUNDS_KEPT {
            self.meet(CutOff::Bounds);
            bounds.truncate(2 * limits::BOUNDS_KEPT);
        }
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
        if kept.len() > limits::BOUNDS_KEPT {
            self.meet(CutOff::Bounds);
        }
        kept.into_iter().take(limits::BOUNDS_KEPT).reduce(|a, b| a.smaller(&b))
    }
}
