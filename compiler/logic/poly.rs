//! Polynomials with integer coefficients, in a normal form, so that a product of unknowns equals itself.

use super::limits::{self, CutOff};
use super::unknown::{Range, Unknown, Unknowns};
use crate::base::SortedMap;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Atom {
    Unknown(Unknown),
    Max(Rc<[Poly; 2]>),
    /// Rounded down. The divisor is at least 2.
    Quotient(Rc<Poly>, i128),
}

/// A sorted product of one or more atoms.
pub(super) type Monomial = Rc<[Atom]>;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Poly {
    /// Sorted, and without zeros.
    pub(super) terms: Vec<(Monomial, i128)>,
    pub(super) constant: i128,
}

pub type Substitution = SortedMap<Unknown, Poly>;

pub(super) fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Atom {
    pub(super) fn operands(&self) -> &[Poly] {
        match self {
            Atom::Unknown(_) => &[],
            Atom::Max(pair) => &pair[..],
            Atom::Quotient(dividend, _) => std::slice::from_ref(dividend),
        }
    }

    /// The `x` of `max(x, 0)`.
    pub(super) fn clamped(&self) -> Option<&Poly> {
        match self {
            Atom::Max(pair) if pair[1].as_constant() == Some(0) => Some(&pair[0]),
            Atom::Max(_) | Atom::Unknown(_) | Atom::Quotient(..) => None,
        }
    }

    pub(super) fn range(&self) -> Range {
        match self {
            Atom::Unknown(unknown) => unknown.range(),
            Atom::Max(pair) => pair[0].range().larger(pair[1].range()),
            Atom::Quotient(dividend, by) => {
                let Range { least, most } = dividend.range();
                Range { least: least.map(|end| end.div_euclid(*by)), most: most.map(|end| end.div_euclid(*by)) }
            }
        }
    }

    pub(super) fn any_unknown(&self, test: &mut dyn FnMut(&Unknown) -> bool) -> bool {
        match self {
            Atom::Unknown(unknown) => test(unknown),
            Atom::Max(_) | Atom::Quotient(..) => self.operands().iter().any(|operand| operand.any_unknown(test)),
        }
    }

    fn rewritten(&self, replace: &dyn Fn(&Atom) -> Option<Poly>) -> Poly {
        replace(self).unwrap_or_else(|| match self {
            Atom::Unknown(_) => self.clone().into(),
            Atom::Max(pair) => pair[0].rewritten(replace).larger(&pair[1].rewritten(replace)),
            Atom::Quotient(dividend, by) => dividend.rewritten(replace).floor_div(*by),
        })
    }
}

pub(super) fn monomial_range(monomial: &[Atom]) -> Range {
    match monomial {
        [first, second] if first == second && !first.range().is_natural() => Range::NATURAL,
        _ => monomial.iter().map(Atom::range).reduce(Range::times).unwrap_or_default(),
    }
}

impl From<i128> for Poly {
    fn from(constant: i128) -> Poly {
        Poly { terms: Vec::new(), constant }
    }
}

impl From<Atom> for Poly {
    fn from(atom: Atom) -> Poly {
        Poly { terms: vec![(Rc::new([atom]), 1)], constant: 0 }
    }
}

impl From<Unknown> for Poly {
    fn from(unknown: Unknown) -> Poly {
        Atom::Unknown(unknown).into()
    }
}

impl Poly {
    /// Adds up like terms. A coefficient of `None` has overflowed.
    pub(super) fn collected(constant: Option<i128>, terms: impl IntoIterator<Item = (Monomial, Option<i128>)>) -> Poly {
        let fits =
            |number: Option<i128>| number.filter(|number| (-limits::COEFFICIENT..limits::COEFFICIENT).contains(number));
        let collect = || {
            let terms = terms.into_iter().map(|(monomial, factor)| Some((monomial, fits(factor)?)));
            let mut terms: Vec<(Monomial, i128)> = terms.collect::<Option<_>>()?;
            terms.sort_by(|a, b| a.0.cmp(&b.0));
            let mut poly = Poly::from(fits(constant)?);
            for (monomial, factor) in terms {
                match poly.terms.last_mut().filter(|last| last.0 == monomial) {
                    Some(last) => last.1 = fits(last.1.checked_add(factor))?,
                    None => poly.terms.push((monomial, factor)),
                }
            }
            poly.terms.retain(|(_, factor)| *factor != 0);
            Some(poly)
        };
        match collect() {
            Some(poly) if poly.weight() <= limits::POLY_WEIGHT => poly,
            Some(_) => Poly::given_up(CutOff::LongExpression),
            None => Poly::given_up(CutOff::LargeNumber),
        }
    }

    /// An unknown in place of a value. That forgets, but never errs.
    fn given_up(cut_off: CutOff) -> Poly {
        let unknown = Unknown::fleeting(Range::ANY);
        unknown.forget(cut_off);
        unknown.into()
    }

    /// The limit for which something is forgotten about one of its unknowns.
    pub(super) fn cut_off(&self) -> Option<CutOff> {
        Unknown::cut_off_among(|visit| self.any_unknown(visit))
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(super) fn as_atom(&self) -> Option<&Atom> {
        match &self.terms[..] {
            [(monomial, 1)] if self.constant == 0 && monomial.len() == 1 => Some(&monomial[0]),
            _ => None,
        }
    }

    pub fn as_unknown(&self) -> Option<&Unknown> {
        if let Atom::Unknown(unknown) = self.as_atom()? { Some(unknown) } else { None }
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.terms.iter().flat_map(|(monomial, _)| monomial.iter())
    }

    pub fn weight(&self) -> usize {
        self.atoms().map(|atom| 1 + atom.operands().iter().map(Poly::weight).sum::<usize>()).sum()
    }

    /// As far as the ranges of its unknowns tell.
    pub fn range(&self) -> Range {
        let terms = self.terms.iter().map(|(monomial, factor)| monomial_range(monomial).scaled(*factor));
        terms.fold(Range::between(self.constant, self.constant), Range::plus)
    }

    pub fn any_unknown(&self, test: &mut dyn FnMut(&Unknown) -> bool) -> bool {
        self.atoms().any(|atom| atom.any_unknown(test))
    }

    pub fn unknowns(&self) -> Unknowns {
        Unknown::gathered(|visit| self.any_unknown(visit))
    }

    pub(super) fn common_factor(&self) -> i128 {
        self.terms.iter().fold(0, |common, (_, factor)| gcd(common, *factor))
    }

    pub fn plus(&self, number: i128) -> Poly {
        self + &Poly::from(number)
    }

    pub fn scaled(&self, by: i128) -> Poly {
        let terms = self.terms.iter().map(|(monomial, factor)| (monomial.clone(), factor.checked_mul(by)));
        Poly::collected(self.constant.checked_mul(by), terms)
    }

    pub fn larger(&self, other: &Poly) -> Poly {
        match (self - other).range() {
            Range { least: Some(0..), .. } => self.clone(),
            Range { most: Some(..=0), .. } => other.clone(),
            _ => {
                let pair = if self > other { [self, other] } else { [other, self] };
                Poly::from(Atom::Max(Rc::new(pair.map(Poly::clone)))).scaled(1)
            }
        }
    }

    pub fn smaller(&self, other: &Poly) -> Poly {
        -&(-self).larger(&-other)
    }

    /// A negative number counts as 0.
    pub fn natural(&self) -> Poly {
        self.larger(&Poly::from(0))
    }

    /// `by` is positive. What it divides exactly comes out of the quotient, so that `(n + 2) / 2` is `n / 2 + 1`.
    pub fn floor_div(&self, by: i128) -> Poly {
        let (exact, rest): (Vec<_>, Vec<_>) = self.terms.iter().cloned().partition(|(_, factor)| factor % by == 0);
        let exact = exact.into_iter().map(|(monomial, factor)| (monomial, factor / by)).collect();
        let whole = Poly { terms: exact, constant: self.constant.div_euclid(by) };
        if rest.is_empty() {
            return whole;
        }
        let rest = Poly { terms: rest, constant: self.constant.rem_euclid(by) };
        let quotient = match gcd(rest.common_factor(), by) {
            1 => Atom::Quotient(Rc::new(rest), by).into(),
            common => rest.floor_div(common).floor_div(by / common),
        };
        &whole + &quotient
    }

    /// Cut toward 0, as in the language. `by` is not 0.
    pub fn truncating_div(&self, by: i128) -> Poly {
        (&self.natural().floor_div(by.abs()) - &(-self).natural().floor_div(by.abs())).scaled(by.signum())
    }

    pub(super) fn rewritten(&self, replace: &dyn Fn(&Atom) -> Option<Poly>) -> Poly {
        let product = |(monomial, factor): &(Monomial, i128)| {
            monomial.iter().fold(Poly::from(*factor), |product, atom| &product * &atom.rewritten(replace))
        };
        self.terms.iter().fold(Poly::from(self.constant), |sum, term| &sum + &product(term))
    }

    pub fn substituted(&self, substitution: &Substitution) -> Poly {
        if !self.any_unknown(&mut |unknown| substitution.contains_key(unknown)) {
            return self.clone();
        }
        self.rewritten(&|atom| {
            if let Atom::Unknown(unknown) = atom { substitution.get(unknown).cloned() } else { None }
        })
    }

    /// `None` on overflow.
    pub fn value(&self, of: &dyn Fn(&Unknown) -> i128) -> Option<i128> {
        let atom = |atom: &Atom| match atom {
            Atom::Unknown(unknown) => Some(of(unknown)),
            Atom::Max(pair) => Some(pair[0].value(of)?.max(pair[1].value(of)?)),
            Atom::Quotient(dividend, by) => Some(dividend.value(of)?.div_euclid(*by)),
        };
        self.terms.iter().try_fold(self.constant, |sum, (monomial, factor)| {
            sum.checked_add(monomial.iter().try_fold(*factor, |product, each| product.checked_mul(atom(each)?))?)
        })
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: &Poly) -> Poly {
        let terms = self.terms.iter().chain(&other.terms).map(|(monomial, factor)| (monomial.clone(), Some(*factor)));
        Poly::collected(self.constant.checked_add(other.constant), terms)
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.scaled(-1)
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: &Poly) -> Poly {
        self + &-other
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        if let Some(factor) = self.as_constant() {
            return other.scaled(factor);
        }
        if let Some(factor) = other.as_constant() {
            return self.scaled(factor);
        }
        if self.terms.len() * other.terms.len() > limits::POLY_WEIGHT {
            return Poly::given_up(CutOff::LongExpression);
        }
        let mut terms = Vec::new();
        for (monomial, factor) in &self.terms {
            terms.push((monomial.clone(), factor.checked_mul(other.constant)));
            for (other_monomial, other_factor) in &other.terms {
                let mut atoms = [&monomial[..], other_monomial].concat();
                atoms.sort();
                terms.push((atoms.into(), factor.checked_mul(*other_factor)));
            }
        }
        for (monomial, factor) in &other.terms {
            terms.push((monomial.clone(), factor.checked_mul(self.constant)));
        }
        Poly::collected(self.constant.checked_mul(other.constant), terms)
    }
}
