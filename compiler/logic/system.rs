//! Polynomial inequalities as linear ones. Each monomial is a column, and what is known of it becomes more rows.

use super::limits::{self, CutOff};
use super::linear::{Column, Row, Rows, Stop};
use super::poly::{Atom, Monomial, Poly, monomial_range};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Default)]
pub struct System {
    pub rows: Rows,
    pub monomials: Vec<Monomial>,
    columns: BTreeMap<Monomial, Column>,
    inequalities: Vec<Poly>,
    /// Set if products that could have been added were not.
    pub cut_off: Option<CutOff>,
}

fn degree(poly: &Poly) -> usize {
    poly.terms.iter().map(|(monomial, _)| monomial.len()).max().unwrap_or(0)
}

/// Polynomials that are never negative, and say what a monomial is.
fn lemmas(monomial: &Monomial) -> Vec<Poly> {
    let own = Poly { terms: vec![(monomial.clone(), 1)], constant: 0 };
    match &monomial[..] {
        [Atom::Quotient(dividend, by)] => {
            let remainder = &**dividend - &own.scaled(*by);
            vec![(-&remainder).plus(by - 1), remainder]
        }
        atoms => {
            let operands = if let [Atom::Max(pair)] = atoms { &pair[..] } else { &[] };
            let range = monomial_range(monomial);
            let ends = [range.least.map(|least| own.plus(-least)), range.most.map(|most| (-&own).plus(most))];
            operands.iter().map(|operand| &own - operand).chain(ends.into_iter().flatten()).collect()
        }
    }
}

impl System {
    fn column(&mut self, monomial: &Monomial) -> Result<Column, Stop> {
        if let Some(&known) = self.columns.get(monomial) {
            return Ok(known);
        }
        let column = self.monomials.len();
        self.monomials.push(monomial.clone());
        self.columns.insert(monomial.clone(), column);
        for atom in monomial.iter() {
            self.column(&(Rc::new([atom.clone()]) as Monomial))?;
        }
        for lemma in lemmas(monomial) {
            self.require(lemma)?;
        }
        Ok(column)
    }

    /// `poly >= 0`
    pub fn require(&mut self, poly: Poly) -> Result<(), Stop> {
        let terms = poly.terms.iter().map(|(monomial, factor)| Ok((self.column(monomial)?, *factor)));
        let mut terms: Vec<(Column, i128)> = terms.collect::<Result<_, _>>()?;
        terms.sort_unstable();
        self.rows.add(Row { terms, constant: poly.constant })?;
        self.inequalities.push(poly);
        Ok(())
    }

    pub fn has_products(&self) -> bool {
        self.monomials.iter().any(|monomial| monomial.len() > 1)
    }

    /// The product of two inequalities is one too. It is added if it brings no new product, other than `welcome` ones.
    pub fn add_products(&mut self, welcome: &dyn Fn(&Monomial) -> bool) -> Result<(), Stop> {
        let products: Vec<Monomial> = self.monomials.iter().filter(|monomial| monomial.len() > 1).cloned().collect();
        let is_factor = |poly: &&Poly| poly.atoms().any(|atom| products.iter().any(|product| product.contains(atom)));
        let is_part = |part: &Monomial| {
            products.iter().any(|whole| whole.len() > part.len() && part.iter().all(|atom| whole.contains(atom)))
        };
        let highest = products.iter().map(|product| product.len()).max().unwrap_or(0);
        if highest > limits::MULTIPLIED_DEGREE {
            self.cut_off = Some(CutOff::MultipliedFacts);
        }
        for wanted in 2..=highest.min(limits::MULTIPLIED_DEGREE) {
            let mut of_degree = |wanted: usize| -> Vec<Poly> {
                let mut factors = self.inequalities.iter().filter(|poly| degree(poly) == wanted).filter(is_factor);
                let taken = factors.by_ref().take(limits::MULTIPLIED_FACTS).cloned().collect();
                if factors.next().is_some() {
                    self.cut_off = Some(CutOff::MultipliedFacts);
                }
                taken
            };
            let firsts = of_degree(1);
            let seconds = of_degree(wanted - 1);
            for product in firsts.iter().flat_map(|first| seconds.iter().map(move |second| first * second)) {
                let is_old = |monomial: &Monomial| monomial.len() == 1 || products.contains(monomial);
                let mut monomials = product.terms.iter().map(|(monomial, _)| monomial);
                if monomials.all(|monomial| is_old(monomial) || is_part(monomial) || welcome(monomial)) {
                    self.require(product)?;
                }
            }
        }
        Ok(())
    }

    pub fn poly(monomials: &[Monomial], row: &Row) -> Poly {
        let terms = row.terms.iter().map(|&(column, factor)| (monomials[column].clone(), Some(factor)));
        Poly::collected(Some(row.constant), terms)
    }
}
