//! Fourier-Motzkin elimination over the integers, with checked arithmetic.

use super::poly::gcd;
use std::collections::{BTreeMap, BTreeSet};

/// How often a search for an integer point may cut the space in two, on one path.
const CUTS: u32 = 10;

pub type Column = usize;
pub type Point = BTreeMap<Column, i128>;

/// `constant + Σ factor * column >= 0`
#[derive(Clone)]
pub struct Row {
    /// Sorted, and without zeros.
    pub terms: Vec<(Column, i128)>,
    pub constant: i128,
}

pub enum Stop {
    /// The rows have no integer solution.
    Contradiction,
    /// The steps have run out, or a number has overflowed.
    Undecided,
}

pub struct Steps(pub usize);

impl Steps {
    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 == 0 { Err(Stop::Undecided) } else { Ok(()) }
    }
}

/// Of the rows with the same terms, only the strongest is kept.
#[derive(Clone, Default)]
pub struct Rows(BTreeMap<Vec<(Column, i128)>, i128>);

impl Row {
    pub fn factor(&self, column: Column) -> i128 {
        self.terms.iter().find(|term| term.0 == column).map_or(0, |term| term.1)
    }

    /// The sum of multiples of a lower and an upper bound of `column` in which it cancels.
    fn combined(&self, upper: &Row, column: Column) -> Option<Row> {
        let (mut terms, mut constant): (BTreeMap<Column, i128>, i128) = Default::default();
        for (row, by) in [(self, upper.factor(column).checked_neg()?), (upper, self.factor(column))] {
            constant = constant.checked_add(row.constant.checked_mul(by)?)?;
            for &(each, factor) in &row.terms {
                let sum = terms.entry(each).or_default();
                *sum = sum.checked_add(factor.checked_mul(by)?).filter(|sum| *sum != i128::MIN)?;
            }
        }
        Some(Row { terms: terms.into_iter().filter(|term| term.1 != 0).collect(), constant })
    }

    /// The value without the term of `column`. A column that has no value yet is free, and gets 0.
    fn rest(&self, column: Column, point: &mut Point) -> Option<i128> {
        let mut others = self.terms.iter().filter(|term| term.0 != column);
        others.try_fold(self.constant, |sum, &(each, factor)| {
            sum.checked_add(factor.checked_mul(*point.entry(each).or_default())?)
        })
    }
}

impl Rows {
    /// Divides by the common factor, which rounds the bound to a whole number.
    pub fn add(&mut self, mut row: Row) -> Result<(), Stop> {
        let common = row.terms.iter().fold(0, |common, term| gcd(common, term.1));
        if common == 0 {
            return if row.constant < 0 { Err(Stop::Contradiction) } else { Ok(()) };
        }
        row.terms.iter_mut().for_each(|term| term.1 /= common);
        let constant = row.constant.div_euclid(common);
        self.0.entry(row.terms).and_modify(|known| *known = constant.min(*known)).or_insert(constant);
        Ok(())
    }

    pub fn into_rows(self) -> impl Iterator<Item = Row> {
        self.0.into_iter().map(|(terms, constant)| Row { terms, constant })
    }

    /// Best is a column whose elimination loses no precision, and then one that makes few new rows.
    fn next_column(&self, goes: &dyn Fn(Column) -> bool) -> Option<Column> {
        // For lower and upper bounds: how many, and whether any has a factor other than 1.
        let mut uses: BTreeMap<Column, [(usize, bool); 2]> = BTreeMap::new();
        for &(column, factor) in self.0.keys().flatten().filter(|term| goes(term.0)) {
            let side = &mut uses.entry(column).or_default()[usize::from(factor < 0)];
            *side = (side.0 + 1, side.1 || factor.abs() != 1);
        }
        let best = uses.into_iter().min_by_key(|(_, [lower, upper])| (lower.1 && upper.1, lower.0 * upper.0));
        best.map(|(column, _)| column)
    }

    /// Leaves consequences of the rows that are free of the columns that go. Gives each column with its last bounds.
    pub fn eliminate(
        &mut self,
        goes: &dyn Fn(Column) -> bool,
        steps: &mut Steps,
    ) -> Result<Vec<(Column, Vec<Row>)>, Stop> {
        let mut trail = Vec::new();
        while let Some(column) = self.next_column(goes) {
            steps.spend(1 + self.0.len() / 4)?;
            let keys: Vec<_> =
                self.0.keys().filter(|terms| terms.iter().any(|term| term.0 == column)).cloned().collect();
            let bounds = keys.iter().filter_map(|terms| self.0.remove_entry(terms));
            let bounds: Vec<Row> = bounds.map(|(terms, constant)| Row { terms, constant }).collect();
            let (lower, upper): (Vec<&Row>, Vec<&Row>) = bounds.iter().partition(|row| row.factor(column) > 0);
            steps.spend(lower.len() * upper.len())?;
            for (lower, upper) in lower.iter().flat_map(|lower| upper.iter().map(move |upper| (lower, upper))) {
                self.add(lower.combined(upper, column).ok_or(Stop::Undecided)?)?;
            }
            trail.push((column, bounds));
        }
        Ok(trail)
    }

    /// An integer solution that is near 0.
    pub fn solve(&self, steps: &mut Steps) -> Result<Point, Stop> {
        self.solve_with(CUTS, steps)
    }

    fn solve_with(&self, cuts: u32, steps: &mut Steps) -> Result<Point, Stop> {
        let mut point = Point::new();
        for (column, bounds) in self.clone().eliminate(&|_| true, steps)?.into_iter().rev() {
            let (mut least, mut most) = (i128::MIN, i128::MAX);
            for row in &bounds {
                let (rest, factor) = (row.rest(column, &mut point).ok_or(Stop::Undecided)?, row.factor(column));
                if factor > 0 {
                    least = least.max(rest.div_euclid(factor).saturating_neg());
                } else {
                    most = most.min(rest.div_euclid(-factor));
                }
            }
            if least > most {
                let others: BTreeSet<Column> = bounds.iter().flat_map(|row| &row.terms).map(|term| term.0).collect();
                let choices = others.iter().map(|&each| (each, point.get(&each).copied().unwrap_or(most)));
                return self.cut(choices.cycle().nth(cuts as usize), cuts, steps);
            }
            point.insert(column, 0.clamp(least, most));
        }
        Ok(point)
    }

    /// Only fractions were left for a column, so this tries it, or one that it depends on, at a value and to each side.
    fn cut(&self, at: Option<(Column, i128)>, cuts: u32, steps: &mut Steps) -> Result<Point, Stop> {
        let ((column, value), cuts) = at.zip(cuts.checked_sub(1)).ok_or(Stop::Undecided)?;
        let value = i64::try_from(value).map(i128::from).map_err(|_| Stop::Undecided)?;
        let mut stop = Stop::Contradiction;
        for bounds in [&[(1, -value), (-1, value)][..], &[(1, -value - 1)], &[(-1, value - 1)]] {
            let mut part = self.clone();
            bounds
                .iter()
                .try_for_each(|&(factor, constant)| part.add(Row { terms: vec![(column, factor)], constant }))?;
            match part.solve_with(cuts, steps) {
                Ok(point) => return Ok(point),
                Err(Stop::Undecided) => stop = Stop::Undecided,
                Err(Stop::Contradiction) => {}
            }
        }
        Err(stop)
    }
}
