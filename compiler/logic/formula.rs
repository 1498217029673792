//! Statements about integers, and the lists of them that hold at a point of a program.

use super::limits::{self, CutOff};
use super::poly::{Atom, Poly, Substitution};
use super::unknown::{Range, Unknown, Unknowns};
use std::cmp::Ordering;
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Formula {
    Known(bool),
    NotNegative(Poly),
    All(Rc<[Formula]>),
    Any(Rc<[Formula]>),
}

impl Formula {
    pub const TRUE: Formula = Formula::Known(true);
    pub const FALSE: Formula = Formula::Known(false);

    pub fn not_negative(poly: Poly) -> Formula {
        match poly.range() {
            Range { least: Some(0..), .. } => Formula::TRUE,
            Range { most: Some(..0), .. } => Formula::FALSE,
            _ => Formula::NotNegative(poly.floor_div(poly.common_factor().max(1))),
        }
    }

    pub fn at_most(small: &Poly, large: &Poly) -> Formula {
        Formula::not_negative(large - small)
    }

    pub fn less(small: &Poly, large: &Poly) -> Formula {
        Formula::not_negative((large - small).plus(-1))
    }

    pub fn equal(a: &Poly, b: &Poly) -> Formula {
        Formula::all([Formula::at_most(a, b), Formula::at_most(b, a)])
    }

    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::joined(parts, true)
    }

    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::joined(parts, false)
    }

    fn joined(parts: impl IntoIterator<Item = Formula>, is_all: bool) -> Formula {
        let mut kept = Vec::new();
        for part in parts {
            match (part, is_all) {
                (Formula::Known(truth), _) if truth == is_all => {}
                (Formula::Known(truth), _) => return Formula::Known(truth),
                (Formula::All(inner), true) | (Formula::Any(inner), false) => kept.extend_from_slice(&inner),
                (part, _) => kept.push(part),
            }
        }
        match (kept.len(), is_all) {
            (0 | 1, _) => kept.pop().unwrap_or(Formula::Known(is_all)),
            (_, true) => Formula::All(kept.into()),
            (_, false) => Formula::Any(kept.into()),
        }
    }

    pub fn negated(&self) -> Formula {
        match self {
            Formula::Known(truth) => Formula::Known(!truth),
            Formula::NotNegative(poly) => Formula::not_negative((-poly).plus(-1)),
            Formula::All(parts) => Formula::any(parts.iter().map(Formula::negated)),
            Formula::Any(parts) => Formula::all(parts.iter().map(Formula::negated)),
        }
    }

    pub fn conjuncts(&self) -> &[Formula] {
        match self {
            Formula::Known(true) => &[],
            Formula::All(parts) => parts,
            Formula::Known(false) | Formula::NotNegative(_) | Formula::Any(_) => std::slice::from_ref(self),
        }
    }

    pub fn any_poly<'a>(&'a self, test: &mut dyn FnMut(&'a Poly) -> bool) -> bool {
        match self {
            Formula::Known(_) => false,
            Formula::NotNegative(poly) => test(poly),
            Formula::All(parts) | Formula::Any(parts) => parts.iter().any(|part| part.any_poly(test)),
        }
    }

    pub fn any_unknown(&self, test: &mut dyn FnMut(&Unknown) -> bool) -> bool {
        self.any_poly(&mut |poly| poly.any_unknown(test))
    }

    pub fn unknowns(&self) -> Unknowns {
        Unknown::gathered(|visit| self.any_unknown(visit))
    }

    /// The limit for which something is forgotten about one of its unknowns.
    pub(super) fn cut_off(&self) -> Option<CutOff> {
        Unknown::cut_off_among(|visit| self.any_unknown(visit))
    }

    /// Notes on each of its unknowns that the formula is given up for a limit.
    pub fn forget(&self, cut_off: CutOff) {
        for unknown in &self.unknowns() {
            unknown.forget(cut_off);
        }
    }

    pub fn weight(&self) -> usize {
        match self {
            Formula::Known(_) => 0,
            Formula::NotNegative(poly) => poly.weight(),
            Formula::All(parts) | Formula::Any(parts) => parts.iter().map(Formula::weight).sum(),
        }
    }

    fn mapped(&self, change: &dyn Fn(&Poly) -> Poly) -> Formula {
        match self {
            Formula::Known(_) => self.clone(),
            Formula::NotNegative(poly) => Formula::not_negative(change(poly)),
            Formula::All(parts) => Formula::all(parts.iter().map(|part| part.mapped(change))),
            Formula::Any(parts) => Formula::any(parts.iter().map(|part| part.mapped(change))),
        }
    }

    pub fn substituted(&self, substitution: &Substitution) -> Formula {
        self.mapped(&|poly| poly.substituted(substitution))
    }

    pub(super) fn replacing(&self, atom: &Atom, by: &Poly) -> Formula {
        self.mapped(&|poly| poly.replacing(atom, by))
    }

    /// False also on overflow.
    pub fn holds(&self, of: &dyn Fn(&Unknown) -> i128) -> bool {
        match self {
            Formula::Known(truth) => *truth,
            Formula::NotNegative(poly) => poly.value(of) >= Some(0),
            Formula::All(parts) => parts.iter().all(|part| part.holds(of)),
            Formula::Any(parts) => parts.iter().any(|part| part.holds(of)),
        }
    }
}

impl Poly {
    fn contains(&self, wanted: &Atom) -> bool {
        self.atoms().any(|atom| atom == wanted || atom.operands().iter().any(|operand| operand.contains(wanted)))
    }

    /// With `x` for each `max(x, 0)` where one fact says that they are the same, which spares the solver a case for each.
    pub(super) fn unclamped(&self, facts: &Facts) -> Poly {
        let is_natural = |poly: &Poly| {
            facts.iter().any(|fact| {
                matches!(fact, Formula::NotNegative(known) if known.terms == poly.terms && known.constant <= poly.constant)
            })
        };
        let plain = |atom: &Atom| atom.clamped().filter(|operand| is_natural(operand)).cloned();
        if self.atoms().any(|atom| plain(atom).is_some()) { self.rewritten(&plain) } else { self.clone() }
    }

    pub(super) fn replacing(&self, old: &Atom, new: &Poly) -> Poly {
        if !self.contains(old) {
            return self.clone();
        }
        self.rewritten(&|atom| if atom == old { Some(new.clone()) } else { None })
    }
}

struct Link {
    newest: Formula,
    older: Facts,
    count: usize,
}

/// Formulas that all hold. A list shares its older part with the lists of the points before it.
#[derive(Clone, Default)]
pub struct Facts(Option<Rc<Link>>);

impl Facts {
    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.count)
    }

    fn links(&self) -> impl Iterator<Item = &Rc<Link>> {
        std::iter::successors(self.0.as_ref(), |link| link.older.0.as_ref())
    }

    /// The newest first.
    pub fn iter(&self) -> impl Iterator<Item = &Formula> {
        self.links().map(|link| &link.newest)
    }

    pub fn oldest_first(&self) -> Vec<&Formula> {
        let mut all: Vec<&Formula> = self.iter().collect();
        all.reverse();
        all
    }

    pub fn is_false(&self) -> bool {
        self.0.as_ref().is_some_and(|link| link.newest == Formula::FALSE)
    }

    fn oldest(&self, count: usize) -> Facts {
        Facts(self.links().find(|link| link.count <= count).cloned())
    }

    /// The oldest may be a `where`, and the newest are the nearest guards.
    fn without_middle(&self) -> Facts {
        let quarter = limits::FACTS / 4;
        let all = self.oldest_first();
        for formula in &all[quarter..3 * quarter] {
            formula.forget(CutOff::Facts);
        }
        self.oldest(quarter).and_each(all[3 * quarter..].iter().copied())
    }

    fn pushed(self, newest: &Formula) -> Facts {
        if self.is_false() || self.iter().take(16).any(|known| known == newest) {
            return self;
        }
        let older = if self.count() >= limits::FACTS { self.without_middle() } else { self };
        Facts(Some(Rc::new(Link { newest: newest.clone(), count: older.count() + 1, older })))
    }

    pub fn and(&self, formula: &Formula) -> Facts {
        formula.conjuncts().iter().fold(self.clone(), Facts::pushed)
    }

    pub fn and_each<'a>(&self, formulas: impl IntoIterator<Item = &'a Formula>) -> Facts {
        formulas.into_iter().fold(self.clone(), |facts, formula| facts.and(formula))
    }

    pub fn and_all(&self, other: &Facts) -> Facts {
        if self.0.is_none() { other.clone() } else { self.and_each(other.since(self)) }
    }

    /// The older part that both share.
    pub fn common(&self, other: &Facts) -> Facts {
        let count = self.count().min(other.count());
        let own = self.oldest(count);
        let other = other.oldest(count);
        let mut shared = count;
        for (a, b) in own.links().zip(other.links()).take_while(|(a, b)| !Rc::ptr_eq(a, b)) {
            if a.newest != b.newest {
                shared = a.count - 1;
            }
        }
        own.oldest(shared)
    }

    /// What it does not share with `earlier`, the oldest first.
    pub fn since(&self, earlier: &Facts) -> Vec<&Formula> {
        let mut newer: Vec<&Formula> = self.iter().take(self.count() - self.common(earlier).count()).collect();
        newer.reverse();
        newer
    }

    /// Whether it has every formula of `other`.
    pub fn includes(&self, other: &Facts) -> bool {
        let missing = other.count() - self.common(other).count();
        missing <= limits::COMPARED_FACTS
            && other.iter().take(missing).all(|wanted| self.iter().any(|known| known == wanted))
    }

    /// In an order that only the formulas decide.
    pub fn sorted(&self) -> Facts {
        let mut all = self.oldest_first();
        all.sort();
        all.dedup();
        Facts::default().and_each(all)
    }

    pub fn filtered(&self, keep: impl Fn(&Formula) -> bool) -> Facts {
        let Some(first_gone) = self.links().filter(|link| !keep(&link.newest)).last() else { return self.clone() };
        first_gone.older.and_each(self.since(&first_gone.older).into_iter().filter(|formula| keep(formula)))
    }

    pub fn any_unknown(&self, test: &mut dyn FnMut(&Unknown) -> bool) -> bool {
        self.iter().any(|formula| formula.any_unknown(test))
    }

    pub fn substituted(&self, substitution: &Substitution) -> Facts {
        if !self.any_unknown(&mut |unknown| substitution.contains_key(unknown)) {
            return self.clone();
        }
        let add = |facts: Facts, formula: &Formula| facts.and(&formula.substituted(substitution));
        self.oldest_first().into_iter().fold(Facts::default(), add)
    }

    /// Those that a chain of shared unknowns ties to `about`. Only unknowns that pass `ties` can be links.
    pub fn related_to(&self, mut about: Unknowns, ties: &dyn Fn(&Unknown) -> bool) -> Vec<Formula> {
        about.retain(ties);
        let mut related = Vec::new();
        let mut rest: Vec<&Formula> = self.iter().collect();
        loop {
            let before = about.len();
            rest.retain(|&formula| {
                let is_related = *formula == Formula::FALSE || formula.any_unknown(&mut |each| about.contains(each));
                if is_related {
                    about.extend(formula.unknowns().into_iter().filter(ties));
                    related.push(formula.clone());
                }
                !is_related
            });
            if about.len() == before {
                return related;
            }
        }
    }
}

impl PartialEq for Facts {
    fn eq(&self, other: &Facts) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Facts {}

impl PartialOrd for Facts {
    fn partial_cmp(&self, other: &Facts) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Facts {
    fn cmp(&self, other: &Facts) -> Ordering {
        self.count().cmp(&other.count()).then_with(|| {
            let unshared = self.links().zip(other.links()).take_while(|(a, b)| !Rc::ptr_eq(a, b));
            unshared.map(|(a, b)| a.newest.cmp(&b.newest)).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        })
    }
}
