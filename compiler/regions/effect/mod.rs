//! Effects in normal form. An effect's size depends on the places that it mentions, not on the code that it sums up.
//! Nothing here reports an error: a broken rule stays in the effect as data, for `verdict` to find.
//! `docs/checker.md` works through an example, and has a glossary.

mod birth;
mod budget;
mod compose;
pub mod cost;
mod exits;
mod hazard;
mod resolve;
mod subject;
mod substitute;
pub mod trace;
mod unknowns;

use crate::base::{SortedMap, Span, define_index};
use crate::logic::{Poly, Size};
pub use birth::{Birth, RegionName, Split};
use budget::Budgets;
pub use budget::{Budget, Key, Origin, Overdraft, Room};
use cost::{Charge, Cost, Part, Reason, Why};
pub use exits::{Exits, Label};
use hazard::{Barrier, Hazard, Kill};
pub use resolve::Known;
pub use subject::{Account, GLOB, Latent, Place, Subject, Subjects};
use trace::{Action, Trace};

define_index!(
    /// A point in a function's term.
    Moment,
);

/// Tells the algebra which values are live.
pub trait Survival {
    /// The account's subjects that have a value which exists at the moment and is needed later.
    fn survivors(&self, account: Account, moment: Moment) -> Subjects;
}

/// The point between two effects.
#[derive(Clone, Copy)]
pub struct Boundary<'a> {
    pub moment: Moment,
    pub values: &'a dyn Survival,
}

#[derive(Clone, PartialEq)]
pub struct Touch {
    pub first: Trace,
    pub free: Option<Trace>,
    /// For a call: the values that outlive it.
    pub survivors: Subjects,
}

/// What the paths to one way out do, and what those that stop on the way have done.
#[derive(Clone, PartialEq)]
pub struct Effect {
    /// The places used, and the unknown functions called.
    pub touches: SortedMap<Subject, Touch>,
    /// The places that may be freed at the end, and the calls, which may have freed anything.
    pub kills: SortedMap<Subject, Kill>,
    /// The kills that happen on every path.
    pub sure_kills: Subjects,
    /// (killed, touched later): the two must be distinct regions.
    pub hazards: SortedMap<(Subject, Subject), Hazard>,
    costs: SortedMap<Account, Cost>,
    pub births: SortedMap<Subject, Birth>,
    /// The budgets of regions that can be charged no further.
    pub closed: Budgets,
    /// Some path has no `Stop`.
    pub returns: bool,
    /// Charges to `glob` are kept.
    pub counts_glob: bool,
}

/// All that is known of the functions in a `Latent`.
#[derive(Clone, PartialEq)]
pub struct Callee {
    pub effect: Effect,
    /// The places of what they capture.
    pub holds: Subjects,
}

impl Callee {
    /// Of a function type that no function has flowed into.
    pub fn none() -> Callee {
        Callee { effect: Effect::never(), holds: Subjects::new() }
    }
}

impl Touch {
    pub fn first(trace: Trace) -> Touch {
        Touch { first: trace, free: None, survivors: Subjects::new() }
    }
}

impl Effect {
    /// The unit of `then`.
    pub fn nothing() -> Effect {
        Effect { returns: true, ..Effect::never() }
    }

    /// Code that does not return. It is the unit of `or`, and where each fixed point starts.
    pub fn never() -> Effect {
        Effect {
            touches: SortedMap::new(),
            kills: SortedMap::new(),
            sure_kills: Subjects::new(),
            hazards: SortedMap::new(),
            costs: SortedMap::new(),
            births: SortedMap::new(),
            closed: Budgets::new(),
            returns: false,
            counts_glob: false,
        }
    }

    pub fn touch(place: Subject, trace: Trace) -> Effect {
        Effect { touches: [(place, Touch::first(trace))].into(), ..Effect::nothing() }
    }

    pub fn expire(place: Subject, trace: Trace) -> Effect {
        Effect {
            kills: [(place, Kill { trace, barrier: Barrier(None) })].into(),
            sure_kills: [place].into(),
            ..Effect::nothing()
        }
    }

    pub fn free(place: Subject, trace: Trace) -> Effect {
        let touch = Touch { free: Some(trace.clone()), ..Touch::first(trace.clone()) };
        Effect { touches: [(place, touch)].into(), ..Effect::expire(place, trace) }
    }

    pub fn charge(subject: Subject, amount: Size, reason: Reason, span: Span) -> Effect {
        let action = match reason {
            Reason::Split => Action::Split,
            Reason::Callback => Action::Call,
            Reason::Handle | Reason::Value | Reason::Declared => Action::Allocate,
        };
        let cost = Cost::charge(Part::in_its_account(subject), Charge::new(amount, Why::Single(reason, span)));
        Effect { costs: [(subject.account(), cost)].into(), ..Effect::touch(subject, Trace::new(action, span)) }
    }

    /// A `fits` has turned out true. Without units it asked for `omega`.
    pub fn refill(place: Subject, units: Option<Poly>) -> Effect {
        let cost = Cost::refill(Part::in_its_account(place), units);
        Effect { costs: [(place.account(), cost)].into(), ..Effect::nothing() }
    }

    pub fn call(latent: Latent, once: Size, span: Span) -> Effect {
        let subject = Subject::Call(latent);
        let Effect { kills, sure_kills, .. } = Effect::expire(subject, Trace::new(Action::Call, span));
        Effect { kills, sure_kills, ..Effect::charge(subject, once, Reason::Callback, span) }
    }

    /// Without a budget the region is unbounded.
    pub fn birth(place: Subject, budget: Option<(Origin, Budget)>, made: Trace) -> Effect {
        Effect { births: [(place, Birth::new(place, budget, made.clone()))].into(), ..Effect::touch(place, made) }
    }

    pub fn cost(&self, account: Account) -> Cost {
        self.costs.get(&account).cloned().unwrap_or_default()
    }

    /// The cost to the open places, and the numbers of calls.
    pub fn shared_cost(&self) -> Cost {
        self.cost(Account::Shared)
    }

    pub fn set_shared_cost(&mut self, cost: Cost) {
        self.costs.insert(Account::Shared, cost);
    }

    /// Those of the regions that can still be charged, and the closed ones.
    pub fn budgets(&self) -> impl Iterator<Item = (&Key, &Budget)> {
        self.births.values().flat_map(|birth| &birth.budgets).chain(&self.closed)
    }

    pub fn all_budgets(&mut self) -> impl Iterator<Item = &mut Budgets> {
        self.births.values_mut().map(|birth| &mut birth.budgets).chain([&mut self.closed])
    }

    /// Its sets of live values, each with the account that it is asked about: rivals, barriers, and the survivors of calls.
    pub fn live_sets(&mut self) -> impl Iterator<Item = (Account, &mut Subjects)> {
        let rivals =
            self.births.iter_mut().filter_map(|(place, birth)| Some((place.account(), birth.rivals.as_mut()?)));
        let barriers = self
            .hazards
            .iter_mut()
            .filter_map(|((killed, _), hazard)| Some((killed.account(), hazard.barrier.0.as_mut()?)));
        let calls = self.touches.range_mut(Subject::CALLS).map(|(_, call)| (Account::Shared, &mut call.survivors));
        rivals.chain(barriers).chain(calls)
    }

    pub fn widen(&mut self, earlier: &Effect) {
        for cost in self.costs.values_mut() {
            cost.widen(&earlier.shared_cost());
        }
        widen_budgets(&mut self.closed, &earlier.closed);
        for (place, birth) in &mut self.births {
            if let Some(before) = earlier.births.get(place) {
                widen_budgets(&mut birth.budgets, &before.budgets);
            }
        }
    }

    fn add_touch(&mut self, subject: Subject, touch: Touch) {
        self.touches.merge(subject, touch, |known, touch| {
            known.free = known.free.take().or(touch.free);
            known.survivors.extend(touch.survivors);
        });
    }

    fn add_birth(&mut self, place: Subject, birth: Birth) {
        self.births.merge(place, birth, Birth::absorb);
    }
}

fn widen_budgets(budgets: &mut Budgets, earlier: &Budgets) {
    for (key, budget) in budgets {
        if let Some(before) = earlier.get(key) {
            budget.cost.widen(&before.cost);
        }
    }
}
