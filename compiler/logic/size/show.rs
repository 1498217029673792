//! Sizes in the user's variables.

use super::{Factor, Product, Size};
use crate::logic::Facts;
use crate::logic::poly::{Atom, Poly};
use std::fmt;

fn product(product: &Product, count: i128) -> String {
    let is_alone = count == 1 && product.factors.len() == 1;
    let factor = |factor: &Factor| match factor {
        Factor::Natural(poly) if is_alone && poly.terms.iter().all(|term| term.1 > 0) && poly.constant >= 0 => {
            poly.as_size()
        }
        Factor::Natural(poly) => poly.as_factor(true),
        Factor::Larger(pair) => format!("max({}, {})", pair[0], pair[1]),
        Factor::Omega => "ω".to_owned(),
    };
    let mut words: Vec<String> = product.factors.iter().map(factor).collect();
    if count != 1 || words.is_empty() {
        words.insert(0, count.to_string());
    }
    let text = words.join(" * ");
    if product.when.count() == 0 { text } else { format!("({text} if {})", product.when) }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<&(Product, i128)> = self.parts.iter().collect();
        parts.sort_by_key(|(each, _)| std::cmp::Reverse(each.factors.len()));
        if let [(Product { factors, when }, 1)] = &parts[..]
            && let [Factor::Natural(poly)] = &factors[..]
            && when.count() == 0
        {
            return f.write_str(&poly.as_size());
        }
        let products: Vec<String> = parts.iter().map(|(each, count)| product(each, *count)).collect();
        if products.is_empty() { f.write_str("0") } else { f.write_str(&products.join(" + ")) }
    }
}

/// What a polynomial's text means between `[` and `]`, where each variable and each difference stops at 0.
fn as_written(poly: &Poly) -> Option<Poly> {
    let atom = |atom: &Atom| match atom {
        Atom::Unknown(unknown) => {
            unknown.name().filter(|name| !name.text.contains('.')).map(|_| Poly::from(unknown.clone()).natural())
        }
        Atom::Max(_) => as_written(atom.clamped()?),
        Atom::Quotient(dividend, by) => Some(as_written(dividend)?.floor_div(*by)),
    };
    let sum = poly.terms.iter().try_fold(Poly::from(poly.constant), |sum, (atoms, factor)| {
        Some(&sum + &atoms.iter().try_fold(Poly::from(*factor), |product, each| Some(&product * &atom(each)?))?)
    });
    sum.filter(|_| poly.constant > 0 || poly.terms.iter().any(|term| term.1 > 0)).map(|sum| sum.natural())
}

impl Size {
    /// The value that its text has as a size expression, if it is one.
    pub fn as_written(&self) -> Option<Poly> {
        let is_plain = self.parts.iter().all(|(product, _)| product.when.count() == 0);
        self.poly_with(|factor| if let Factor::Natural(poly) = factor { as_written(poly) } else { None })
            .filter(|_| is_plain)
    }

    /// Without its conditions, and added up if the facts allow that: `(n - 1) + 2` is `n + 1` where `n` is positive.
    pub fn shortest(&self, facts: &Facts) -> Size {
        let plain = self.unconditional();
        let sum = self.poly_with(|factor| if let Factor::Natural(poly) = factor { Some(poly.clone()) } else { None });
        let is_shorter = |sum: &Poly| Size::natural(sum).to_string().len() < plain.to_string().len();
        sum.filter(|sum| is_shorter(sum) && self.try_to_fit(&sum.natural(), facts).is_proved())
            .map_or(plain, |sum| Size::natural(&sum))
    }

    /// With the sum of both sides for each `max`, which a size expression cannot have.
    pub fn without_max(&self) -> Size {
        let factor = |factor: &Factor| match factor {
            Factor::Larger(pair) => &pair[0].without_max() + &pair[1].without_max(),
            Factor::Natural(_) | Factor::Omega => factor.alone(),
        };
        self.map_parts(|product, count| product.mapped(count, &product.when, factor))
    }
}
