//! What each allocation costs, and what is surely left after it. Each term is looked at after the effect of all that
//! can come before it, so a loop's body shows its last trip.

use crate::base::{HashMap, Span, Symbol};
use crate::logic::{Facts, Formula, Keep, Poly, Size, Unknown, prove};
use crate::regions::effect::cost::{Cost, Part, Path};
use crate::regions::effect::{Effect, Exits, Subject};
use crate::regions::evaluate::Evaluation;
use crate::regions::term::{Act, Arm, Loop, Term, TermKind, Trips};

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
    evaluation: &'a Evaluation,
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

/// `facts` are those at each allocation and call.
pub fn survey(evaluation: &Evaluation, facts: HashMap<Span, &Facts>) -> Vec<Spending> {
    let mut survey = Survey { evaluation, facts, found: Vec::new() };
    survey.sequence(&evaluation.body.terms, Effect::nothing());
    survey.found
}

impl Survey<'_> {
    fn sequence(&mut self, terms: &[Term], before: Effect) -> Exits {
        let mut so_far = Exits::from(before);
        for term in terms {
            let Some(before) = &so_far.on else { break };
            match &term.kind {
                TermKind::Block(_, body) => {
                    self.sequence(body, before.clone());
                }
                TermKind::Choice(arms) => self.choice(arms, before.clone()),
                TermKind::Loop(repeated) => self.last_trip(repeated, term, before.clone()),
                TermKind::Bind(_)
                | TermKind::Need(_)
                | TermKind::Act(_)
                | TermKind::Stop
                | TermKind::Leave(_)
                | TermKind::MayLeave(_) => {}
            }
            self.evaluation.extend(&mut so_far, term);
            if let (TermKind::Act(act), Some(after)) = (&term.kind, &so_far.on) {
                for (place, amount) in self.charges(act, term) {
                    self.record(term.span, place, &amount, after);
                }
            }
        }
        so_far
    }

    fn choice(&mut self, arms: &[Arm], mut before: Effect) {
        for arm in arms {
            let mut tested = self.sequence(&arm.test.terms, before);
            let failed = match arm.test.fails {
                Some(label) => tested.take(label),
                None => tested.on.clone(),
            };
            self.sequence(&arm.body, tested.on.unwrap_or_else(Effect::never));
            before = failed.unwrap_or_else(Effect::never);
        }
    }

    fn last_trip(&mut self, repeated: &Loop, term: &Term, before: Effect) {
        let start = self.evaluation.at(term.moment);
        let trips = match &repeated.trips {
            Trips::Counted(trips) => trips.clone(),
            Trips::UntilLeft => Size::omega(),
        };
        let earlier = self.evaluation.trip(repeated).earlier_trips(&trips, term.span, start);
        self.sequence(&repeated.body, before.followed(earlier, start));
    }

    fn charges(&self, act: &Act, term: &Term) -> Vec<(Subject, Size)> {
        match act {
            Act::Charge(place, amount, _) => vec![(self.evaluation.subject(*place), amount.clone())],
            Act::Call { .. } | Act::CallLatent(..) => charges_of_call(&self.evaluation.act(act, term)),
            Act::Touch(..)
            | Act::Refill(..)
            | Act::Free(_)
            | Act::Fresh { .. }
            | Act::Borrow(..)
            | Act::Expire(_)
            | Act::Record(..)
            | Act::Merge { .. } => Vec::new(),
        }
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
    let places = effect.touches.keys().copied().filter(|place| !place.is_call() && *place != Subject::GLOB);
    let older = places.filter(|place| !effect.births.contains_key(place));
    let charges = older.map(|place| (place, effect.cost(place.account()).for_subject(place).amount));
    charges.filter(|(_, amount)| !amount.is_zero()).collect()
}

fn left(so_far: &Effect, place: Subject, facts: &Facts) -> Left {
    let limits: Vec<Limit> = match so_far.births.get(&place) {
        _ if place == Subject::GLOB => return Left::Unbounded,
        _ if !so_far.returns => return Left::Unknown,
        Some(birth) if birth.budgets.is_empty() => return Left::Unbounded,
        Some(birth) if birth.budgets.iter().any(|(key, budget)| budget.overdraft(key).is_some()) => {
            return Left::Overdrawn;
        }
        Some(birth) => (birth.budgets.iter())
            .map(|(key, budget)| Limit {
                cost: budget.cost.clone(),
                capacity: key.origin.capacity(),
                is_own: Box::new(|other| key.is_own(other)),
            })
            .collect(),
        // Any of the caller's other places may be the same region.
        None => vec![Limit {
            cost: so_far.cost(place.account()).seen_from(Part::Of(place)),
            capacity: None,
            is_own: Box::new(|_| true),
        }],
    };
    let least = |keep: Keep| smallest(limits.iter().map(|limit| limit.left(facts, keep)));
    let Some(formula) = least(&is_named) else { return Left::Unknown };
    let number = least(&|_| false).and_then(|least| least.as_constant()).unwrap_or(0).max(0);
    let text = Size::natural(&formula).shortest(facts).to_string();
    let is_at_most = |less: &Poly, more: &Poly| prove(facts, &Formula::at_most(less, more)).is_proved();
    let is_readable = text.len() <= LONGEST_FORMULA && !text.contains("max(") && !text.contains("- (");
    if is_at_most(&formula, &number.into()) {
        Left::Exactly(number.to_string())
    } else if is_readable && is_at_most(&number.into(), &formula) {
        Left::Exactly(text)
    } else {
        Left::AtLeast(number)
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
            let refills = path.refills.iter().filter(|refill| refill.place == Part::Own);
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
