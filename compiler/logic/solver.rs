//! Proving a formula from facts, by finding that no integers satisfy the facts and not the formula. It solves the
//! linear part, and only splits cases on what that solution breaks.

use super::formula::{Facts, Formula};
use super::limits::{self, CutOff};
use super::linear::{Steps, Stop, first_solution};
use super::poly::{Atom, Poly};
use super::system::System;
use super::unknown::Unknown;
use std::collections::BTreeMap;

/// A value for each unknown.
#[derive(Clone, Default)]
pub struct Model {
    values: BTreeMap<Unknown, i128>,
    /// Set if a limit has weakened the question, so that no run may have these values.
    cut_off: Option<CutOff>,
}

pub enum Verdict {
    Proved,
    /// The facts hold and the formula does not, for these values.
    Refuted(Model),
    /// Without a limit to blame, the question is about products, which the solver does not decide.
    Unknown(Option<CutOff>),
}

impl Model {
    pub fn of(&self, unknown: &Unknown) -> i128 {
        self.values.get(unknown).copied().unwrap_or_else(|| unknown.range().nearest_to_zero())
    }

    pub fn satisfies(&self, formula: &Formula) -> bool {
        formula.holds(&|unknown| self.of(unknown))
    }

    /// The solver does not multiply, so where products matter this tries some values around its solution.
    fn nearby(&self, formulas: &[Formula]) -> Option<Model> {
        const OFFSETS: [i128; 6] = [0, 1, 2, -1, 3, 12];
        let varied: Vec<&Unknown> = self.values.keys().take(4).collect();
        let candidate = |mut number: usize| {
            let mut model = self.clone();
            for &unknown in &varied {
                let value = self.of(unknown).saturating_add(OFFSETS[number % OFFSETS.len()]);
                let range = unknown.range();
                model.values.insert(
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

    /// The limit without which it might have been proved.
    pub fn cut_off(&self) -> Option<CutOff> {
        match self {
            Verdict::Proved => None,
            Verdict::Refuted(Model { cut_off, .. }) | Verdict::Unknown(cut_off) => *cut_off,
        }
    }

    /// For a question that a limit has weakened before it was asked. That limit is the one to blame.
    pub fn weakened_by(self, earlier: Option<CutOff>) -> Verdict {
        let cut_off = earlier.or(self.cut_off());
        match self {
            Verdict::Proved => Verdict::Proved,
            Verdict::Refuted(model) => Verdict::Refuted(Model { cut_off, ..model }),
            Verdict::Unknown(_) => Verdict::Unknown(cut_off),
        }
    }
}

pub fn prove(facts: &Facts, goal: &Formula) -> Verdict {
    prove_within(facts, goal, &mut Steps::new(limits::SOLVER_STEPS))
}

pub(super) fn prove_within(facts: &Facts, goal: &Formula, steps: &mut Steps) -> Verdict {
    if *goal == Formula::TRUE || facts.is_false() {
        return Verdict::Proved;
    }
    let denial = goal.negated();
    let related = facts.related_to(goal.unknowns(), &|_| true);
    let mut outcome = satisfy([&denial].into_iter().chain(&related).cloned(), steps);
    // The other facts only matter if they contradict each other.
    if outcome.is_ok() && related.len() < facts.count() {
        outcome = satisfy([&denial].into_iter().chain(facts.iter()).cloned(), steps);
    }
    let verdict = match outcome {
        Ok(model) => Verdict::Refuted(model),
        Err(Stop::Contradiction) => return Verdict::Proved,
        Err(Stop::Undecided(cut_off)) => Verdict::Unknown(cut_off),
    };
    verdict.weakened_by([goal].into_iter().chain(&related).find_map(Formula::cut_off))
}

/// The inequalities that stand outside all disjunctions.
pub(super) fn system_of(formulas: &[Formula], steps: &mut Steps) -> Result<System, Stop> {
    steps.spend(4 + 2 * formulas.len())?;
    let mut system = System::default();
    for formula in formulas.iter().flat_map(Formula::conjuncts) {
        match formula {
            Formula::Known(false) => return Err(Stop::Contradiction),
            Formula::NotNegative(poly) => system.require(poly.clone())?,
            Formula::Known(true) | Formula::All(_) | Formula::Any(_) => {}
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
    Ok(Model { values: point.into_iter().filter_map(value).collect(), cut_off: None })
}

/// An innermost `max` among the atoms that pass the test.
pub(super) fn find_max(poly: &Poly, test: &dyn Fn(&Atom) -> bool) -> Option<Atom> {
    poly.atoms().filter(|atom| test(atom)).find_map(|atom| {
        let inner = atom.operands().iter().find_map(|operand| find_max(operand, test));
        match atom {
            Atom::Max(_) => inner.or_else(|| Some(atom.clone())),
            Atom::Unknown(_) | Atom::Quotient(..) => inner,
        }
    })
}

/// For each operand of a `max`: that operand, and the formulas for the case that it is the larger.
pub(super) fn split_max(formulas: &[Formula], max: &Atom) -> [(Poly, Vec<Formula>); 2] {
    let first = &max.operands()[0];
    let second = &max.operands()[1];
    let cases = [(first, Formula::at_most(second, first)), (second, Formula::less(first, second))];
    cases.map(|(larger, case)| (larger.clone(), with_larger(formulas, max, larger, case)))
}

/// The formulas in a case in which `max` is its operand `larger`.
pub(super) fn with_larger(formulas: &[Formula], max: &Atom, larger: &Poly, case: Formula) -> Vec<Formula> {
    formulas.iter().map(|formula| formula.replacing(max, larger)).chain([case]).collect()
}

/// The formulas for each alternative of the one at `index`.
pub(super) fn split_any(formulas: &[Formula], index: usize) -> Vec<Vec<Formula>> {
    let Formula::Any(alternatives) = &formulas[index] else { return Vec::new() };
    let case = |chosen: &Formula| [&formulas[..index], chosen.conjuncts(), &formulas[index + 1..]].concat();
    alternatives.iter().map(case).collect()
}

fn satisfy(formulas: impl IntoIterator<Item = Formula>, steps: &mut Steps) -> Result<Model, Stop> {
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
        Err(Stop::Undecided(_)) if steps.are_left() => (0..formulas.len()).collect(),
        Err(_) => return model,
    };
    if broken.is_empty() {
        return model;
    }
    let cases_of = |index: usize| match &formulas[index] {
        Formula::NotNegative(poly) => {
            Some(split_max(&formulas, &find_max(poly, &|_| true)?).into_iter().map(|(_, case)| case).collect())
        }
        Formula::Any(_) => Some(split_any(&formulas, index)),
        Formula::Known(_) | Formula::All(_) => None,
    };
    let Some(cases) = broken.into_iter().chain(0..formulas.len()).find_map(cases_of) else {
        steps.spend(200)?;
        return model?.nearby(&formulas).ok_or(Stop::Undecided(system.cut_off));
    };
    first_solution(cases.into_iter().map(|case| satisfy(case, steps)))
}
