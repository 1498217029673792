//! Proving a formula from facts, by finding that no integers satisfy the facts and not the formula. It solves the
//! linear part, and only splits cases on what that solution breaks.

use super::formula::{Facts, Formula};
use super::linear::{Steps, Stop};
use super::poly::{Atom, Poly};
use super::system::System;
use super::unknown::Unknown;
use crate::base::limits;
use std::collections::BTreeMap;

/// A value for each unknown.
#[derive(Clone, Default)]
pub struct Model(BTreeMap<Unknown, i128>);

pub enum Verdict {
    Proved,
    /// The facts hold and the formula does not, for these values.
    Refuted(Model),
    Unknown,
}

impl Model {
    pub fn of(&self, unknown: &Unknown) -> i128 {
        self.0.get(unknown).copied().unwrap_or_else(|| unknown.range().nearest_to_zero())
    }

    pub fn satisfies(&self, formula: &Formula) -> bool {
        formula.holds(&|unknown| self.of(unknown))
    }

    /// The solver does not multiply, so where products matter this tries some values around its solution.
    fn nearby(&self, formulas: &[Formula]) -> Option<Model> {
        const OFFSETS: [i128; 6] = [0, 1, 2, -1, 3, 12];
        let varied: Vec<&Unknown> = self.0.keys().take(4).collect();
        let candidate = |mut number: usize| {
            let mut model = self.clone();
            for &unknown in &varied {
                let value = self.of(unknown).saturating_add(OFFSETS[number % OFFSETS.len()]);
                let range = unknown.range();
                model.0.insert(
                    unknown.clone(),
                    value.clamp(range.least.unwrap_or(i128::MIN), range.most.unwrap_or(i128::MAX)),
                );
                number /= OFFSETS.len();
            }
            model
        };
        let mut candidates = (0..OFFSETS.len().pow(varied.len() as u32)).map(candidate);
        candidates.find(|model| formulas.iter().all(|formula| model.satisfies(formula)))
    }
}

impl Verdict {
    pub fn is_proved(&self) -> bool {
        matches!(self, Verdict::Proved)
    }
}

pub fn prove(facts: &Facts, goal: &Formula) -> Verdict {
    prove_within(facts, goal, &mut Steps(limits::SOLVER_STEPS))
}

pub(super) fn prove_within(facts: &Facts, goal: &Formula, steps: &mut Steps) -> Verdict {
    if *goal == Formula::TRUE || facts.is_false() {
        return Verdict::Proved;
    }
    let (denial, related) = (goal.negated(), facts.related_to(goal.unknowns(), &|_| true));
    let are_all_related = related.len() == facts.count();
    let mut outcome = satisfy([denial.clone()].into_iter().chain(related).collect(), steps);
    // The other facts only matter if they contradict each other.
    if outcome.is_ok() && !are_all_related {
        outcome = satisfy([denial].into_iter().chain(facts.iter().cloned()).collect(), steps);
    }
    match outcome {
        Ok(model) => Verdict::Refuted(model),
        Err(Stop::Contradiction) => Verdict::Proved,
        Err(Stop::Undecided) => Verdict::Unknown,
    }
}

/// The inequalities that stand outside all disjunctions.
pub(super) fn system_of(formulas: &[Formula], steps: &mut Steps) -> Result<System, Stop> {
    steps.spend(4 + 2 * formulas.len())?;
    let mut system = System::default();
    for formula in formulas.iter().flat_map(Formula::conjuncts) {
        match formula {
            Formula::Known(false) => return Err(Stop::Contradiction),
            Formula::NotNegative(poly) => system.require(poly.clone())?,
            _ => {}
        }
    }
    Ok(system)
}

fn solution(system: &System, steps: &mut Steps) -> Result<Model, Stop> {
    let point = system.rows.solve(steps)?;
    let value = |(column, value): (usize, i128)| match &system.monomials[column][..] {
        [Atom::Unknown(unknown)] => Some((unknown.clone(), value)),
        _ => None,
    };
    Ok(Model(point.into_iter().filter_map(value).collect()))
}

/// An innermost `max` among the atoms that pass the test.
pub(super) fn find_max(poly: &Poly, test: &dyn Fn(&Atom) -> bool) -> Option<Atom> {
    poly.atoms().filter(|atom| test(atom)).find_map(|atom| {
        let inner = atom.operands().iter().find_map(|operand| find_max(operand, test));
        inner.or_else(|| matches!(atom, Atom::Max(_)).then(|| atom.clone()))
    })
}

/// For each operand of a `max`: that operand, and the formulas for the case that it is the larger.
pub(super) fn split_max(formulas: &[Formula], max: &Atom) -> [(Poly, Vec<Formula>); 2] {
    let (first, second) = (&max.operands()[0], &max.operands()[1]);
    [(first, Formula::at_most(second, first)), (second, Formula::less(first, second))].map(|(larger, case)| {
        (larger.clone(), formulas.iter().map(|formula| formula.replacing(max, larger)).chain([case]).collect())
    })
}

/// The formulas for each alternative of the one at `index`.
pub(super) fn split_any(formulas: &[Formula], index: usize) -> Vec<Vec<Formula>> {
    let Formula::Any(alternatives) = &formulas[index] else { return Vec::new() };
    let case = |chosen: &Formula| [&formulas[..index], chosen.conjuncts(), &formulas[index + 1..]].concat();
    alternatives.iter().map(case).collect()
}

fn satisfy(formulas: Vec<Formula>, steps: &mut Steps) -> Result<Model, Stop> {
    let formulas = Formula::all(formulas).conjuncts().to_vec();
    let mut system = system_of(&formulas, steps)?;
    let mut model = solution(&system, steps);
    if system.has_products() && !matches!(model, Err(Stop::Contradiction)) {
        system.add_products(&|_| false)?;
        model = solution(&system, steps);
    }
    // Without a solution to go by, any case may be worth splitting.
    let broken: Vec<usize> = match &model {
        Ok(model) => (0..formulas.len()).filter(|&index| !model.satisfies(&formulas[index])).collect(),
        Err(Stop::Undecided) if steps.0 > 0 => (0..formulas.len()).collect(),
        Err(_) => return model,
    };
    if broken.is_empty() {
        return model;
    }
    let cases_of = |index: usize| match &formulas[index] {
        Formula::NotNegative(poly) => {
            Some(split_max(&formulas, &find_max(poly, &|_| true)?).into_iter().map(|(_, case)| case).collect())
        }
        _ => Some(split_any(&formulas, index)),
    };
    let Some(cases) = broken.into_iter().chain(0..formulas.len()).find_map(cases_of) else {
        steps.spend(200)?;
        return model?.nearby(&formulas).ok_or(Stop::Undecided);
    };
    let mut stop = Stop::Contradiction;
    for case in cases {
        match satisfy(case, steps) {
            Ok(model) => return Ok(model),
            Err(Stop::Undecided) => stop = Stop::Undecided,
            Err(Stop::Contradiction) => {}
        }
    }
    Err(stop)
}
