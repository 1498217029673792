//! What each allocation costs, and what is surely left after it. Each term is looked at after the effect of all that
//! can come before it, so a loop's body shows its last trip.

use crate::base::{HashMap, Span, Symbol};
use crate::logic::{Facts, Formula, Keep, Poly, Size, Unknown, prove};
use crate::regions::effect::cost::{Cost, Path};
use crate::regions::effect::{Effect, Origin, Subject};
use crate::regions::evaluate::Evaluation;
use crate::regions::infer::Seen;
use crate::regions::term::{Arm, Term, TermKind};

/// A longer formula gives way to a number.
const LONGEST_FORMULA: usize = 32;

pub struct Spending {
    pub span: Span,
    /// `None` if there is no bound.
    pub units: Option<String>,
    pub region: Option<Symbol>,
    pub left: Left,
}

#[derive(PartialEq)]
pub enum Left {
    Exactly(String),
    AtLeast(i128),
    Unbounded,
    /// The region may be too small for what it has been charged by now.
    Overdrawn,
    /// Only the caller knows.
    Unknown,
}

struct Survey<'a> {
    evaluation: &'a Evaluation<'a>,
    facts: HashMap<Span, &'a Facts>,
    found: Vec<Spending>,
}

/// A limit on a region: what it has been charged, what it holds if that is known, and which places it is.
struct Limit<'a> {
    cost: Cost,
    capacity: Option<&'a Poly>,
    is_own: Box<dyn Fn(Subject) -> bool + 'a>,
}

fn is_named(unknown: &Unknown) -> bool {
    unknown.name().is_some()
}

pub fn survey(evaluation: &Evaluation, terms: &[Term], seen: &[Seen]) -> Vec<Spending> {
    let facts = seen.iter().filter_map(|seen| Some((seen.span, &seen.point?.facts))).collect();
    let mut survey = Survey { evaluation, facts, found: Vec::new() };
    survey.sequence(terms, Effect::nothing());
    survey.found
}

impl Survey<'_> {
    fn sequence(&mut self, terms: &[Term], mut so_far: Effect) -> Effect {
        for term in terms {
            match &term.kind {
                TermKind::Choice(arms) => drop(arms.iter().fold(so_far.clone(), |before, arm| self.arm(arm, before))),
                TermKind::Loop { arm, trips, depth } => {
                    let earlier = self.evaluation.repeat(arm, &trips.less_one(), *depth, term);
                    self.arm(arm, self.evaluation.followed(so_far.clone(), earlier, term.time));
                }
                TermKind::Assert(test) => {
                    test.sequences().into_iter().fold(so_far.clone(), |before, terms| self.sequence(terms, before));
                }
                _ => {}
            }
            let effect = self.evaluation.term(term);
            let charges: Vec<(Subject, Size)> = match &term.kind {
                TermKind::Charge(place, amount, _) => vec![(self.evaluation.subject(*place), amount.clone())],
                TermKind::Call { .. } | TermKind::CallLatent(..) => charges_of_call(&effect),
                _ => Vec::new(),
            };
            so_far = self.evaluation.followed(so_far, effect, term.time);
            charges.into_iter().for_each(|(place, amount)| self.record(term.span, place, &amount, &so_far));
        }
        so_far
    }

    /// Gives what has happened if the arm is not taken.
    fn arm(&mut self, arm: &Arm, before: Effect) -> Effect {
        arm.test.sequences().into_iter().fold(before.clone(), |before, terms| self.sequence(terms, before));
        let [passed, failed] = self.evaluation.outcomes(&arm.test);
        self.sequence(&arm.body, self.evaluation.followed(before.clone(), passed, arm.body_time));
        self.evaluation.followed(before, failed, arm.body_time)
    }

    fn record(&mut self, span: Span, place: Subject, amount: &Size, so_far: &Effect) {
        let facts = self.facts.get(&span).map_or_else(Facts::default, |&facts| facts.clone());
        let amount = amount.projected_given(&facts, &is_named).shortest(&facts);
        let name = place.place().and_then(|place| self.evaluation.variables.facts(place).name);
        self.found.push(Spending {
            span,
            units: (!amount.has_omega()).then(|| amount.to_string()),
            region: if place == Subject::GLOB { Some(Symbol::new("glob")) } else { name.map(|name| name.variable) },
            left: left(so_far, place, &facts),
        });
    }
}

fn charges_of_call(effect: &Effect) -> Vec<(Subject, Size)> {
    let places = effect.touches.keys().copied().filter(|place| place.place().is_some() && *place != Subject::GLOB);
    let older = places.filter(|place| !effect.births.contains_key(place));
    let charges = older.map(|place| (place, effect.cost_of(place).for_region(|other| other == place).amount));
    charges.filter(|(_, amount)| !amount.is_zero()).collect()
}

fn left(so_far: &Effect, place: Subject, facts: &Facts) -> Left {
    let limits: Vec<Limit> = match so_far.births.get(&place) {
        _ if place == Subject::GLOB => return Left::Unbounded,
        _ if !so_far.returns => return Left::Unknown,
        Some(birth) if birth.budgets.is_empty() => return Left::Unbounded,
        Some(birth) if birth.budgets.iter().any(|(key, budget)| budget.excess(key).is_some()) => {
            return Left::Overdrawn;
        }
        Some(birth) => (birth.budgets.iter())
            .map(|((origin, names), budget)| Limit {
                cost: budget.cost.clone(),
                capacity: if let Origin::Capacity(_, units) = origin { Some(units) } else { None },
                is_own: Box::new(|other| names.contains(&other)),
            })
            .collect(),
        // Any of the caller's other places may be the same region.
        None => vec![Limit {
            cost: so_far.cost_of(place).seen_from(Some(place)),
            capacity: None,
            is_own: Box::new(|_| true),
        }],
    };
    let least = |keep: Keep| smallest(limits.iter().map(|limit| limit.left(facts, keep)));
    let (formula, number) = (least(&is_named), least(&|_| false).and_then(|least| least.as_constant()));
    let (Some(formula), number) = (formula, number.unwrap_or(0).max(0)) else { return Left::Unknown };
    let text = Size::natural(&formula).shortest(facts).to_string();
    let is_at_most = |less: &Poly, more: &Poly| prove(facts, &Formula::at_most(less, more)).is_proved();
    let is_readable = text.len() <= LONGEST_FORMULA && !text.contains("max(") && !text.contains("- (");
    match is_at_most(&formula, &number.into()) {
        true => Left::Exactly(number.to_string()),
        false if is_readable && is_at_most(&number.into(), &formula) => Left::Exactly(text),
        false => Left::AtLeast(number),
    }
}

/// Without the conditions of the charges where that loses nothing, since it reads better.
fn rest(room: &Poly, charged: &Size, facts: &Facts, keep: Keep) -> Option<Poly> {
    let careful = charged.leaves(room, facts, keep)?;
    let plain = charged.projected_given(facts, &is_named).shortest(facts).leaves(room, facts, keep);
    Some(plain.filter(|plain| prove(facts, &Formula::at_most(&careful, plain)).is_proved()).unwrap_or(careful))
}

fn smallest(bounds: impl Iterator<Item = Option<Poly>>) -> Option<Poly> {
    bounds.reduce(|a, b| Some(a?.smaller(&b?))).flatten()
}

impl Limit<'_> {
    /// Rule S4: on each path the room at the start counts, or that at a `fits`, whichever leaves more.
    fn left(&self, facts: &Facts, keep: Keep) -> Option<Poly> {
        let on_path = |path: &Path| {
            let refills = path.refills.iter().filter(|refill| refill.place.is_none());
            let rooms =
                refills.map(|refill| (refill.units.as_ref(), &refill.since)).chain([(self.capacity, &path.total)]);
            let known = rooms.filter(|(_, charges)| !charges.has_calls());
            let rests =
                known.filter_map(|(room, charges)| rest(room?, &charges.for_region(&self.is_own).amount, facts, keep));
            rests.reduce(|a, b| a.larger(&b))
        };
        smallest(self.cost.spent.paths().map(on_path))
    }
}
