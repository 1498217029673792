//! Fourier-Motzkin elimination over the integers, with checked arithmetic.

use super::limits::{self, CutOff};
use super::poly::gcd;
use std::collections::{BTreeMap, BTreeSet};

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
    /// Without a limit to blame, the question is about products, which the solver does not decide.
    Undecided(Option<CutOff>),
}

const OVERFLOW: Stop = Stop::Undecided(Some(CutOff::LargeNumber));

/// The first solution among the cases, which together cover all values.
pub fn first_solution<T>(cases: impl IntoIterator<Item = Result<T, Stop>>) -> Result<T, Stop> {
    let mut stop = Stop::Contradiction;
    for case in cases {
        match case {
            Ok(solution) => return Ok(solution),
            Err(Stop::Undecided(cut_off)) => stop = Stop::Undecided(stop.cut_off().or(cut_off)),
            Err(Stop::Contradiction) => {}
        }
    }
    Err(stop)
}

impl Stop {
    fn cut_off(&self) -> Option<CutOff> {
        match self {
            Stop::Contradiction => None,
            Stop::Undecided(cut_off) => *cut_off,
        }
    }
}

/// What is left for one question.
pub struct Steps {
    left: usize,
    /// Exact eliminations have used up the steps once, so now the cheapest go first.
    is_hurried: bool,
}

impl Steps {
    pub fn new(count: usize) -> Steps {
        Steps { left: count, is_hurried: false }
    }

    pub fn are_left(&self) -> bool {
        self.left > 0
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.left = self.left.saturating_sub(steps);
        if self.are_left() { Ok(()) } else { Err(Stop::Undecided(Some(CutOff::SolverSteps))) }
    }
}

/// The lower or the upper bounds of one column.
#[derive(Default)]
struct Side {
    rows: usize,
    /// In one of them its factor is not 1.
    is_scaled: bool,
}

/// What eliminating a column would do.
#[derive(Clone, Copy)]
struct Candidate {
    column: Column,
    /// It may let in solutions that are fractions.
    is_inexact: bool,
    new_rows: usize,
}

/// Where an elimination has first passed over a cheaper column for an exact one.
struct Fork {
    rows: Rows,
    columns_done: usize,
    steps_left: usize,
}

/// Each eliminated column, with its last bounds.
type Trail = Vec<(Column, Vec<Row>)>;

/// Of the rows with the same terms, only the strongest is kept.
#[derive(Clone, Default)]
pub struct Rows(BTreeMap<Vec<(Column, i128)>, i128>);

impl Row {
    pub fn factor(&self, column: Column) -> i128 {
        self.terms.iter().find(|term| term.0 == column).map_or(0, |term| term.1)
    }

    /// The sum of multiples of a lower and an upper bound of `column` in which it cancels.
    fn combined(&self, upper: &Row, column: Column) -> Option<Row> {
        let mut terms: BTreeMap<Column, i128> = BTreeMap::new();
        let mut constant: i128 = 0;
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
        for (_, factor) in &mut row.terms {
            *factor /= common;
        }
        let constant = row.constant.div_euclid(common);
        self.0.entry(row.terms).and_modify(|known| *known = constant.min(*known)).or_insert(constant);
        Ok(())
    }

    pub fn into_rows(self) -> impl Iterator<Item = Row> {
        self.0.into_iter().map(|(terms, constant)| Row { terms, constant })
    }

    fn candidates(&self, goes: &dyn Fn(Column) -> bool) -> Vec<Candidate> {
        let mut uses: BTreeMap<Column, [Side; 2]> = BTreeMap::new();
        for &(column, factor) in self.0.keys().flatten().filter(|term| goes(term.0)) {
            let [lower, upper] = uses.entry(column).or_default();
            let side = if factor < 0 { upper } else { lower };
            side.rows += 1;
            side.is_scaled |= factor.abs() != 1;
        }
        let candidate = |(column, [lower, upper]): (Column, [Side; 2])| Candidate {
            column,
            is_inexact: lower.is_scaled && upper.is_scaled,
            new_rows: lower.rows * upper.rows,
        };
        uses.into_iter().map(candidate).collect()
    }

    /// Leaves consequences of the rows that are free of the columns that go.
    ///
    /// Exact eliminations go first. But those can make the rows multiply, as when a number goes before its several
    /// quotients. If that uses up the steps, it gets them back once, and takes the cheapest from where it first differed.
    pub fn eliminate(&mut self, goes: &dyn Fn(Column) -> bool, steps: &mut Steps) -> Result<Trail, Stop> {
        let mut trail = Trail::new();
        let mut fork: Option<Fork> = None;
        loop {
            let candidates = self.candidates(goes);
            let best =
                candidates.iter().min_by_key(|it| (!steps.is_hurried && it.is_inexact, it.new_rows, it.is_inexact));
            let Some(best) = best else { return Ok(trail) };
            if fork.is_none() && candidates.iter().any(|other| other.new_rows < best.new_rows) {
                fork = Some(Fork { rows: self.clone(), columns_done: trail.len(), steps_left: steps.left });
            }
            match self.eliminate_column(best.column, steps) {
                Ok(bounds) => trail.push((best.column, bounds)),
                Err(stop) => {
                    let Some(fork) = fork.take().filter(|_| !steps.are_left()) else { return Err(stop) };
                    *self = fork.rows;
                    trail.truncate(fork.columns_done);
                    *steps = Steps { left: fork.steps_left, is_hurried: true };
                }
            }
        }
    }

    /// Gives the rows that it has taken out.
    fn eliminate_column(&mut self, column: Column, steps: &mut Steps) -> Result<Vec<Row>, Stop> {
        steps.spend(1 + self.0.len() / 4)?;
        let keys: Vec<_> = self.0.keys().filter(|terms| terms.iter().any(|term| term.0 == column)).cloned().collect();
        let bounds = keys.iter().filter_map(|terms| self.0.remove_entry(terms));
        let bounds: Vec<Row> = bounds.map(|(terms, constant)| Row { terms, constant }).collect();
        let (lower, upper): (Vec<&Row>, Vec<&Row>) = bounds.iter().partition(|row| row.factor(column) > 0);
        steps.spend(lower.len() * upper.len())?;
        for low in &lower {
            for high in &upper {
                self.add(low.combined(high, column).ok_or(OVERFLOW)?)?;
            }
        }
        Ok(bounds)
    }

    /// An integer solution that is near 0.
    pub fn solve(&self, steps: &mut Steps) -> Result<Point, Stop> {
        self.solve_with(limits::INTEGER_CUTS, steps)
    }

    fn solve_with(&self, cuts: u32, steps: &mut Steps) -> Result<Point, Stop> {
        let mut point = Point::new();
        for (column, bounds) in self.clone().eliminate(&|_| true, steps)?.into_iter().rev() {
            let mut least = i128::MIN;
            let mut most = i128::MAX;
            for row in &bounds {
                let rest = row.rest(column, &mut point).ok_or(OVERFLOW)?;
                let factor = row.factor(column);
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
        let Some((column, value)) = at.filter(|_| cuts > 0) else {
            return Err(Stop::Undecided(Some(CutOff::IntegerCuts)));
        };
        let value = i64::try_from(value).map(i128::from).map_err(|_| OVERFLOW)?;
        let solve_within = |bounds: &[(i128, i128)]| {
            let mut part = self.clone();
            for &(factor, constant) in bounds {
                part.add(Row { terms: vec![(column, factor)], constant })?;
            }
            part.solve_with(cuts - 1, steps)
        };
        let parts = [&[(1, -value), (-1, value)][..], &[(1, -value - 1)], &[(-1, value - 1)]];
        first_solution(parts.into_iter().map(solve_within))
    }
}
