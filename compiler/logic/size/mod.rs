//! Upper bounds on numbers of units. A size is a sum of products of natural numbers, and each product only counts
//! where its facts hold. Anything may be replaced by something larger, which keeps sizes small.

mod fit;
mod loosen;
mod project;
mod show;

use super::formula::Facts;
use super::limits::{self, CutOff};
use super::poly::{Atom, Poly, Substitution, gcd};
use super::unknown::{Unknown, Unknowns};
use crate::base::Shared;
use std::cmp::Ordering;
use std::ops::{Add, Mul};
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    /// A negative value counts as 0.
    Natural(Poly),
    Larger(Rc<[Size; 2]>),
    Omega,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Product {
    /// Sorted. `Omega` stands alone.
    factors: Vec<Factor>,
    when: Facts,
}

/// Sizes compare by their parts alone, so that a cut-off cannot hold up a fixed point.
#[derive(Clone, Default)]
pub struct Size {
    /// Sorted, each with a positive coefficient.
    parts: Shared<(Product, i128)>,
    /// The first limit that has rounded it up, or a size that it was made from.
    cut_off: Option<CutOff>,
}

impl PartialEq for Size {
    fn eq(&self, other: &Size) -> bool {
        self.parts == other.parts
    }
}

impl Eq for Size {}

impl PartialOrd for Size {
    fn partial_cmp(&self, other: &Size) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Size {
    fn cmp(&self, other: &Size) -> Ordering {
        self.parts.cmp(&other.parts)
    }
}

impl Factor {
    fn any_unknown(&self, test: &mut dyn FnMut(&Unknown) -> bool) -> bool {
        match self {
            Factor::Natural(poly) => poly.any_unknown(test),
            Factor::Larger(pair) => pair.iter().any(|size| size.any_unknown(test)),
            Factor::Omega => false,
        }
    }

    fn alone(&self) -> Size {
        Size::product(vec![self.clone()], Facts::default(), 1)
    }
}

impl Product {
    fn is_omega(&self) -> bool {
        self.factors == [Factor::Omega]
    }

    fn times(&self, coefficient: i128) -> Size {
        Size::product(self.factors.clone(), self.when.clone(), coefficient)
    }

    /// The product with each factor changed.
    fn mapped(&self, coefficient: i128, when: &Facts, change: impl Fn(&Factor) -> Size) -> Size {
        self.factors
            .iter()
            .fold(Size::units(coefficient).under(when), |product, factor| product.multiplied(&change(factor)))
    }
}

impl Size {
    pub const ZERO: Size = Size { parts: Shared::EMPTY, cut_off: None };

    pub fn units(count: impl Into<i128>) -> Size {
        Size::product(Vec::new(), Facts::default(), count.into())
    }

    pub fn omega() -> Size {
        Factor::Omega.alone()
    }

    /// `None` is `omega`.
    pub fn of(units: Option<&Poly>) -> Size {
        units.map_or_else(Size::omega, Size::natural)
    }

    pub fn cut_off(&self) -> Option<CutOff> {
        self.cut_off
    }

    /// Notes that a limit has made it larger than it need be. Nothing can have made 0 larger.
    pub fn rounded_by(mut self, cut_off: Option<CutOff>) -> Size {
        if !self.is_zero() {
            self.cut_off = cut_off.or(self.cut_off);
        }
        self
    }

    /// Some of its own parts.
    fn with_parts(&self, parts: Vec<(Product, i128)>) -> Size {
        Size { parts: parts.into(), cut_off: None }.rounded_by(self.cut_off)
    }

    fn product(mut factors: Vec<Factor>, when: Facts, mut coefficient: i128) -> Size {
        if coefficient <= 0 || when.is_false() {
            return Size::ZERO;
        }
        let is_omega = factors.contains(&Factor::Omega);
        let overflows = !is_omega && coefficient >= limits::COEFFICIENT;
        if is_omega || overflows {
            factors = vec![Factor::Omega];
            coefficient = 1;
        }
        factors.sort();
        let cut_off = overflows.then_some(CutOff::LargeNumber);
        Size { parts: Shared::single((Product { factors, when }, coefficient)), cut_off }
    }

    /// A negative value counts as 0.
    pub fn natural(poly: &Poly) -> Size {
        let is_natural = |atom: &Atom| atom.range().is_natural();
        if poly.constant >= 0 && poly.terms.iter().all(|(atoms, factor)| *factor > 0 && atoms.iter().all(is_natural)) {
            let factor = |atom: &Atom| {
                atom.clamped().map_or_else(|| Factor::Natural(atom.clone().into()).alone(), Size::natural)
            };
            let term = |(atoms, by): &(Rc<[Atom]>, i128)| {
                atoms.iter().fold(Size::units(*by), |all, a| all.multiplied(&factor(a)))
            };
            return Size::sum(poly.terms.iter().map(term).chain([Size::units(poly.constant)]));
        }
        if poly.range().most.is_some_and(|most| most <= 0) {
            return Size::ZERO;
        }
        let common = gcd(poly.common_factor(), poly.constant);
        Size::product(vec![Factor::Natural(poly.floor_div(common))], Facts::default(), common)
    }

    pub fn is_zero(&self) -> bool {
        self.parts.is_empty()
    }

    pub fn is_omega(&self) -> bool {
        matches!(&self.parts[..], [(only, _)] if only.is_omega() && only.when.count() == 0)
    }

    /// Whether it is `omega` for some values.
    pub fn has_omega(&self) -> bool {
        self.parts.iter().flat_map(|(product, _)| &product.factors).any(|factor| match factor {
            Factor::Larger(pair) => pair.iter().any(Size::has_omega),
            Factor::Natural(_) => false,
            Factor::Omega => true,
        })
    }

    pub fn as_constant(&self) -> Option<i128> {
        match &self.parts[..] {
            [] => Some(0),
            [(only, count)] if only.factors.is_empty() && only.when.count() == 0 => Some(*count),
            _ => None,
        }
    }

    pub fn any_unknown(&self, test: &mut dyn FnMut(&Unknown) -> bool) -> bool {
        self.parts.iter().any(|(product, _)| {
            product.factors.iter().any(|factor| factor.any_unknown(test)) || product.when.any_unknown(test)
        })
    }

    pub fn unknowns(&self) -> Unknowns {
        Unknown::gathered(|visit| self.any_unknown(visit))
    }

    fn sum(sizes: impl IntoIterator<Item = Size>) -> Size {
        let mut sizes = sizes.into_iter().filter(|size| !size.is_zero());
        let first = sizes.next().unwrap_or_default();
        let Some(second) = sizes.next() else { return first };
        let mut parts = Vec::with_capacity(first.parts.len() + second.parts.len());
        let mut cut_off = None;
        for size in [first, second].into_iter().chain(sizes) {
            // It has no bound whatever limit the others have met.
            if size.is_omega() && size.cut_off.is_none() {
                return size;
            }
            parts.extend_from_slice(&size.parts);
            cut_off = cut_off.or(size.cut_off);
        }
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        parts.dedup_by(|later, kept| {
            let is_like = later.0 == kept.0;
            if is_like && !kept.0.is_omega() {
                kept.1 = kept.1.saturating_add(later.1);
            }
            is_like
        });
        if parts.iter().any(|(product, _)| product.is_omega() && product.when.count() == 0) {
            Size::omega().rounded_by(cut_off)
        } else if parts.iter().any(|(_, count)| *count >= limits::COEFFICIENT) {
            Size::omega().rounded_by(cut_off.or(Some(CutOff::LargeNumber)))
        } else {
            Size { parts: parts.into(), cut_off }
        }
    }

    fn map_parts(&self, change: impl Fn(&Product, i128) -> Size) -> Size {
        Size::sum(self.parts.iter().map(|(product, count)| change(product, *count))).rounded_by(self.cut_off)
    }

    /// The sum of its products, whatever their facts, if each factor has a polynomial.
    fn poly_with(&self, factor: impl Fn(&Factor) -> Option<Poly>) -> Option<Poly> {
        self.parts.iter().try_fold(Poly::from(0), |sum, (product, count)| {
            Some(&sum + &product.factors.iter().try_fold(Poly::from(*count), |all, each| Some(&all * &factor(each)?))?)
        })
    }

    fn multiplied(&self, other: &Size) -> Size {
        if self.parts.len() * other.parts.len() > limits::SIZE_PRODUCTS {
            return Size::omega().rounded_by(Some(CutOff::IntricateSize));
        }
        let times = |product: &Product, count: i128| {
            other.map_parts(|each, by| {
                let factors = [&product.factors[..], &each.factors].concat();
                Size::product(factors, product.when.and_all(&each.when), count.saturating_mul(by))
            })
        };
        self.map_parts(times)
    }

    /// This size where the facts hold, and 0 elsewhere.
    pub fn under(&self, facts: &Facts) -> Size {
        if facts.count() == 0 {
            return self.clone();
        }
        self.map_parts(|product, count| Size::product(product.factors.clone(), facts.and_all(&product.when), count))
    }

    pub fn substituted(&self, substitution: &Substitution) -> Size {
        if self.as_constant().is_some() {
            return self.clone();
        }
        let factor = |factor: &Factor| match factor {
            Factor::Natural(poly) => Size::natural(&poly.substituted(substitution)).rounded_by(poly.cut_off()),
            Factor::Larger(pair) => pair[0].substituted(substitution).larger(&pair[1].substituted(substitution)),
            Factor::Omega => Size::omega(),
        };
        self.map_parts(|product, count| product.mapped(count, &product.when.substituted(substitution), factor))
            .kept_small()
    }

    /// Whether it is plain, without the solver, that this is never less than `other`.
    pub fn covers(&self, other: &Size) -> bool {
        if self == other {
            return true;
        }
        let mut left: Vec<i128> = self.parts.iter().map(|(_, count)| *count).collect();
        let first_omega = self.parts.iter().position(|(product, _)| product.is_omega()).unwrap_or(self.parts.len());
        let mut is_covered = |(wanted, count): &(Product, i128)| {
            let applies = |product: &Product| wanted.when.includes(&product.when);
            let mut missing = *count;
            let first = self.parts.partition_point(|(product, _)| product.factors < wanted.factors);
            let alike =
                (self.parts.iter().zip(&mut left).skip(first)).take_while(|(part, _)| part.0.factors == wanted.factors);
            for (_, left) in alike.filter(|(part, _)| applies(&part.0)) {
                let taken = missing.min(*left);
                missing -= taken;
                *left -= taken;
            }
            missing == 0 || self.parts[first_omega..].iter().any(|(product, _)| product.is_omega() && applies(product))
        };
        other.parts.iter().all(&mut is_covered)
            || self.as_constant().is_some_and(|units| other.ceiling().is_some_and(|most| most <= units))
            || matches!(&self.parts[..], [(only, _)] if only.when.count() == 0
                && matches!(&only.factors[..], [Factor::Larger(pair)] if pair.iter().any(|each| each.covers(other))))
    }

    /// Less the products that `other` has too.
    pub fn without(&self, other: &Size) -> Size {
        let count_in_other = |product: &Product| {
            other.parts.binary_search_by(|part| part.0.cmp(product)).map_or(0, |at| other.parts[at].1)
        };
        self.map_parts(|product, count| product.times(count - count_in_other(product)))
    }

    pub fn larger(&self, other: &Size) -> Size {
        self.exactly_larger(other).kept_small()
    }

    /// It loosens nothing, so that loosening can use it.
    fn exactly_larger(&self, other: &Size) -> Size {
        if self.covers(other) {
            return self.clone();
        }
        if other.covers(self) {
            return other.clone();
        }
        // What both have stays outside, so that a long sequence does not nest.
        let shared = self.without(&self.without(other));
        let mut pair = [self, other].map(|size| size.without(&shared));
        pair.sort();
        Size::sum([shared, Factor::Larger(Rc::new(pair)).alone()]).rounded_by(self.cut_off.or(other.cut_off))
    }

    /// At least this size less 1, where it is positive.
    pub fn less_one(&self) -> Size {
        let whole = self.parts.iter().position(|(product, _)| {
            product.factors.is_empty() && self.parts.iter().all(|(other, _)| other.when.includes(&product.when))
        });
        let less = match (whole, &self.parts[..]) {
            (Some(at), _) => self.map_parts(|each, count| each.times(count - i128::from(*each == self.parts[at].0))),
            (_, [(Product { factors, when }, 1)]) => match &factors[..] {
                [Factor::Natural(poly)] => Size::natural(&poly.plus(-1)).under(when),
                [Factor::Larger(pair)] => pair[0].less_one().larger(&pair[1].less_one()).under(when),
                _ => self.clone(),
            },
            _ => self.clone(),
        };
        less.rounded_by(self.cut_off)
    }

    /// For a size that is linear in `marker`: the most that comes on top of it, on the branches that have it.
    pub fn beside(&self, marker: &Unknown) -> Option<Size> {
        let zero: Substitution = [(marker.clone(), Poly::from(0))].into();
        let choice = |(at, (product, count)): (usize, &(Product, i128))| {
            let own = match &product.factors[..] {
                [Factor::Larger(pair)] => {
                    pair.iter().filter_map(|each| each.beside(marker)).reduce(|a, b| a.larger(&b))?
                }
                factors if factors.iter().any(|factor| factor.any_unknown(&mut |each| each == marker)) => Size::ZERO,
                _ => return None,
            };
            let others = self.with_parts([&self.parts[..at], &self.parts[at + 1..]].concat()).substituted(&zero);
            Some((&others + &(&own * &Size::units(*count))).under(&product.when).rounded_by(self.cut_off))
        };
        self.parts.iter().enumerate().filter_map(choice).reduce(|a, b| a.larger(&b))
    }
}

impl Add for &Size {
    type Output = Size;

    fn add(self, other: &Size) -> Size {
        Size::sum([self.clone(), other.clone()]).kept_small()
    }
}

impl Mul for &Size {
    type Output = Size;

    fn mul(self, other: &Size) -> Size {
        self.multiplied(other).kept_small()
    }
}
