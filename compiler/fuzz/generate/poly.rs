//! Amounts in terms of the two numbers that every program reads first, `n` and `m`. A negative one counts as 0.

use std::collections::BTreeMap;

/// For the powers of `n` and `m`, their factor, which is never 0.
#[derive(Clone, Default, PartialEq)]
pub struct Poly(BTreeMap<[u32; 2], u64>);

pub const INPUTS: [&str; 2] = ["n", "m"];

impl From<u64> for Poly {
    fn from(units: u64) -> Poly {
        Poly((units > 0).then_some(([0, 0], units)).into_iter().collect())
    }
}

impl Poly {
    pub fn input(index: usize) -> Poly {
        Poly([([1 - index as u32, index as u32], 1)].into())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> u32 {
        self.0.keys().map(|[n, m]| n + m).max().unwrap_or(0)
    }

    fn combined(&self, terms: impl IntoIterator<Item = ([u32; 2], u64)>, combine: fn(u64, u64) -> u64) -> Poly {
        let mut result = self.0.clone();
        for (powers, factor) in terms {
            result.entry(powers).and_modify(|known| *known = combine(*known, factor)).or_insert(factor);
        }
        Poly(result)
    }

    pub fn plus(&self, other: &Poly) -> Poly {
        self.combined(other.0.clone(), u64::saturating_add)
    }

    /// At least as large as each.
    pub fn covering(&self, other: &Poly) -> Poly {
        self.combined(other.0.clone(), u64::max)
    }

    pub fn times(&self, other: &Poly) -> Poly {
        let terms = self.0.iter().flat_map(|([n, m], own)| {
            other.0.iter().map(move |([other_n, other_m], factor)| ([n + other_n, m + other_m], own * factor))
        });
        Poly::default().combined(terms, u64::saturating_add)
    }

    /// At least as large as the quotient rounded up.
    pub fn divided(&self, by: u64) -> Poly {
        Poly(self.0.iter().map(|(powers, factor)| (*powers, factor.div_ceil(by))).collect())
    }

    pub fn value_at(&self, input: u64) -> u64 {
        self.0.iter().map(|([n, m], factor)| factor * input.pow(n + m)).sum()
    }

    /// With one of its factors lowered by 1.
    pub fn short(&self, which: usize) -> Poly {
        let mut terms = self.0.clone();
        terms.values_mut().nth(which % self.0.len().max(1)).into_iter().for_each(|factor| *factor -= 1);
        terms.retain(|_, factor| *factor > 0);
        Poly(terms)
    }

    pub fn written(&self, inputs: [&str; 2]) -> String {
        let term = |(powers, factor): (&[u32; 2], &u64)| {
            let names = inputs.iter().zip(powers).flat_map(|(name, &power)| (0..power).map(|_| name.to_string()));
            let factor = (*factor != 1 || *powers == [0, 0]).then(|| factor.to_string());
            factor.into_iter().chain(names).collect::<Vec<_>>().join(" * ")
        };
        if self.is_zero() { "0".to_owned() } else { self.0.iter().rev().map(term).collect::<Vec<_>>().join(" + ") }
    }
}
