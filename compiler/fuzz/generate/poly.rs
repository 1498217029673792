//! Amounts in terms of the two numbers that every program reads first, `n` and `m`. A negative one counts as 0.

use std::collections::BTreeMap;

pub const INPUTS: [&str; 2] = ["n", "m"];

/// How an amount stands to the one that the checker sees.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    #[default]
    Exact,
    /// It is a bound on something that varies.
    Bound,
    /// It takes more than linear arithmetic to see that it is a bound.
    Unprovable,
}

type Terms = BTreeMap<[u32; 2], u64>;

#[derive(Clone, Default)]
pub struct Poly {
    /// For the powers of `n` and `m`, their factor, which is never 0.
    terms: Terms,
    pub precision: Precision,
}

impl From<u64> for Poly {
    fn from(units: u64) -> Poly {
        Poly { terms: (units > 0).then_some(([0, 0], units)).into_iter().collect(), precision: Precision::Exact }
    }
}

fn collected(all: impl Iterator<Item = ([u32; 2], u64)>, combine: fn(u64, u64) -> u64) -> Terms {
    let mut terms = Terms::new();
    for (powers, factor) in all.filter(|(_, factor)| *factor > 0) {
        terms.entry(powers).and_modify(|known| *known = combine(*known, factor)).or_insert(factor);
    }
    terms
}

impl Poly {
    pub fn input(index: usize) -> Poly {
        Poly { terms: [([1 - index as u32, index as u32], 1)].into(), precision: Precision::Exact }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn degree(&self) -> u32 {
        self.terms.keys().map(|[n, m]| n + m).max().unwrap_or(0)
    }

    pub fn loosened(self) -> Poly {
        Poly { precision: self.precision.max(Precision::Bound), ..self }
    }

    /// For a result that is only exact if it is a constant.
    fn rounded(self) -> Poly {
        if self.degree() > 0 { self.loosened() } else { self }
    }

    fn combined(&self, other: &Poly, combine: fn(u64, u64) -> u64) -> Poly {
        let terms = collected(self.terms.clone().into_iter().chain(other.terms.clone()), combine);
        Poly { terms, precision: self.precision.max(other.precision) }
    }

    pub fn plus(&self, other: &Poly) -> Poly {
        self.combined(other, u64::saturating_add)
    }

    /// At least as large as each.
    pub fn covering(&self, other: &Poly) -> Poly {
        let larger = self.combined(other, u64::max);
        if self.is_zero() || other.is_zero() { larger } else { larger.rounded() }
    }

    pub fn times(&self, other: &Poly) -> Poly {
        let products = self.terms.iter().flat_map(|([n, m], own)| {
            other.terms.iter().map(move |([other_n, other_m], factor)| ([n + other_n, m + other_m], own * factor))
        });
        let both_vary = [self, other].iter().all(|each| each.degree() > 0 || each.precision > Precision::Exact);
        let precision = match self.precision.max(other.precision) {
            Precision::Bound if both_vary => Precision::Unprovable,
            precision @ (Precision::Exact | Precision::Bound | Precision::Unprovable) => precision,
        };
        Poly { terms: collected(products, u64::saturating_add), precision }
    }

    fn mapped(&self, change: impl Fn(usize, u64) -> u64) -> Poly {
        let terms = self.terms.iter().enumerate().map(|(index, (powers, factor))| (*powers, change(index, *factor)));
        Poly { terms: collected(terms, u64::max), ..*self }
    }

    /// At least as large as the quotient rounded up.
    pub fn divided(&self, by: u64) -> Poly {
        if by == 1 { self.clone() } else { self.mapped(|_, factor| factor.div_ceil(by)).rounded() }
    }

    /// With one of its factors lowered by 1.
    pub fn short(&self, which: usize) -> Poly {
        self.mapped(|index, factor| factor - u64::from(index == which % self.terms.len()))
    }

    pub fn value_at(&self, input: u64) -> u64 {
        self.terms.iter().map(|([n, m], factor)| factor * input.pow(n + m)).sum()
    }

    pub fn written(&self, inputs: [&str; 2]) -> String {
        let term = |(powers, factor): (&[u32; 2], &u64)| {
            let names = inputs.iter().zip(powers).flat_map(|(name, &power)| (0..power).map(|_| name.to_string()));
            let factor = (*factor != 1 || *powers == [0, 0]).then(|| factor.to_string());
            factor.into_iter().chain(names).collect::<Vec<_>>().join(" * ")
        };
        if self.is_zero() { "0".to_owned() } else { self.terms.iter().rev().map(term).collect::<Vec<_>>().join(" + ") }
    }
}
