//! How many levels a recursion goes down: a guess from the guards of its calls.

use crate::base::limits;
use crate::logic::{CutOff, Facts, Formula, Keep, Poly, Substitution, prove};

/// A call of a function by itself.
pub struct Step<'a> {
    pub facts: &'a Facts,
    pub arguments: Substitution,
}

pub struct Levels {
    pub count: Poly,
    /// It only holds if the recursion starts like this, as `n != 0` ends nothing that starts below 0.
    pub start: Formula,
}

/// The least that any step takes from a number.
fn descent(number: &Poly, steps: &[Step]) -> Option<i128> {
    let each = |step: &Step| {
        let taken = number - &number.substituted(&step.arguments);
        let falls = || prove(step.facts, &Formula::not_negative(taken.plus(-1))).is_proved().then_some(1);
        taken.as_constant().or_else(falls).filter(|taken| *taken > 0)
    };
    steps.iter().map(each).min()?
}

/// The levels for which a number stays natural.
fn guarded_by(number: &Poly, steps: &[Step]) -> Option<Levels> {
    let by = descent(number, steps)?;
    let distance = number.plus(1);
    let lands_on_guard = Formula::all([
        Formula::not_negative(distance.clone()),
        Formula::at_most(&distance, &distance.floor_div(by).scaled(by)),
    ]);
    let is_guard = |start: &Formula| {
        let goal = Formula::all([Formula::not_negative(number.clone()), start.substituted(&steps[0].arguments)]);
        steps.iter().all(|step| prove(&step.facts.and(start), &goal).is_proved())
    };
    let start = [Formula::TRUE, lands_on_guard].into_iter().find(is_guard)?;
    Some(Levels { count: number.plus(by).floor_div(by), start })
}

pub struct Guess {
    pub levels: Option<Levels>,
    /// Set if some guard has not been tried.
    pub cut_off: Option<CutOff>,
}

pub fn guess(steps: &[Step], is_input: Keep) -> Guess {
    let mut numbers: Vec<Poly> = Vec::new();
    // A guard must stand before each call, so a few of the calls show all that there are.
    for step in steps.iter().take(4) {
        for fact in step.facts.projected(is_input).iter() {
            fact.any_poly(&mut |number| {
                numbers.push(number.clone());
                false
            });
        }
    }
    numbers.sort();
    numbers.dedup();
    let mut found: Vec<Levels> =
        numbers.iter().take(limits::GUARDS_TRIED).filter_map(|each| guarded_by(each, steps)).collect();
    if found.iter().any(|levels| levels.start == Formula::TRUE) {
        found.retain(|levels| levels.start == Formula::TRUE);
    } else {
        found.truncate(1);
    }
    let is_cut_off = numbers.len() > limits::GUARDS_TRIED || found.len() > limits::GUARDS_KEPT;
    found.truncate(limits::GUARDS_KEPT);
    let levels = found.into_iter().reduce(|a, b| Levels { count: a.count.smaller(&b.count), start: a.start });
    Guess { levels, cut_off: is_cut_off.then_some(CutOff::Guards) }
}
