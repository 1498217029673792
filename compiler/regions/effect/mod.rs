//! Effects in normal form. An effect's size depends on the places that it mentions, not on the code that it sums up.
//! Nothing here reports an error: a broken rule stays in the effect as data, for `verdict` to find.

mod budget;
mod compose;
pub mod cost;
mod hazard;
mod resolve;
mod substitute;
pub mod trace;
mod unknowns;

use crate::base::{SortedMap, SortedSet, Span, Symbol, define_index};
use crate::logic::{Poly, Size};
pub use budget::{Budget, Origin, Room};
use budget::{Budgets, add_budgets};
pub use compose::Boundary;
use cost::{Charge, Cost, Reason, Why};
use hazard::{Barrier, Hazard, Kill};
use trace::{Action, Note, Trace};

define_index!(
    /// The paper's ρ. It stands for one region at a time.
    Place,
    /// The paper's ε: the effect of calling any of the functions that meet in one function type.
    Latent,
);

pub const GLOB: Place = Place::from_raw_unchecked(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// A place that no caller can see, so it is distinct from all others.
    Local(Place),
    /// A place in the function's signature. A caller may make it one with other open places.
    Open(Place),
    /// The calls of a function that only a caller knows. In a set of values, all that such a function holds.
    Call(Latent),
}

impl Subject {
    pub const GLOB: Subject = Subject::Open(GLOB);

    pub fn is_local(self) -> bool {
        matches!(self, Subject::Local(_))
    }

    pub fn place(self) -> Option<Place> {
        match self {
            Subject::Local(place) | Subject::Open(place) => Some(place),
            Subject::Call(_) => None,
        }
    }

    /// Each local place has a cost of its own. All other subjects share one formula.
    fn account(self) -> Subject {
        if self.is_local() { self } else { SHARED }
    }
}

/// The account of the open places and the calls. It is also the least subject that is not local.
const SHARED: Subject = Subject::GLOB;

pub type Subjects = SortedSet<Subject>;

#[derive(Clone, PartialEq)]
pub struct Touch {
    pub first: Trace,
    pub free: Option<Trace>,
    /// For a call: the values that outlive it.
    pub survivors: Subjects,
}

/// The user's variable that names a region.
#[derive(Clone, Copy)]
pub struct RegionName {
    pub variable: Symbol,
    pub span: Span,
    pub is_handle: bool,
}

/// A moment in the walk through a function's text.
pub type Time = u32;

/// What part of a function does, before a birth, to the region that an open place stood for until then. A whole
/// function does nothing to it: none of its values may be passed in.
#[derive(Clone, Default)]
pub struct Earlier {
    cost: Cost,
    /// Some path has no birth, so the earlier region can still be charged.
    goes_on: bool,
    /// When the births are.
    pub times: Vec<Time>,
}

/// A place comes to stand for a new region.
#[derive(Clone, PartialEq)]
pub struct Birth {
    pub made: Trace,
    pub name: Note<Option<RegionName>>,
    /// Those of the latest region. An unbounded one has none.
    pub budgets: Budgets,
    /// If the place is born more than once: the values that outlive a rebirth. It must not be among them.
    pub rivals: Option<Subjects>,
    pub earlier: Note<Earlier>,
    pub on_stack: bool,
    /// The region that it was split from, and the units taken.
    pub parent: Note<Option<(Subject, Size)>>,
    /// Only some paths make it, and the checker cannot tell whether those are the ones that free it.
    pub conditional: bool,
    pub leaks: bool,
    pub in_loop: Note<bool>,
}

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
    costs: SortedMap<Subject, Cost>,
    pub births: SortedMap<Subject, Birth>,
    /// The budgets of regions that can be charged no further.
    pub closed: Budgets,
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

impl Effect {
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
        let touch = Touch { first: trace.clone(), free: Some(trace.clone()), survivors: Subjects::new() };
        Effect { touches: [(place, touch)].into(), ..Effect::expire(place, trace) }
    }

    pub fn charge(subject: Subject, amount: Size, reason: Reason, span: Span) -> Effect {
        let action = match reason {
            Reason::Split => Action::Split,
            Reason::Callback => Action::Call,
            _ => Action::Allocate,
        };
        let charge = Charge::new(amount, Why::Single(reason, span));
        let cost = Cost::charge((!subject.is_local()).then_some(subject), charge);
        Effect { costs: [(subject.account(), cost)].into(), ..Effect::touch(subject, Trace::new(action, span)) }
    }

    /// A `fits` has turned out true. Without units it asked for `omega`.
    pub fn refill(place: Subject, units: Option<Poly>) -> Effect {
        let cost = Cost::refill((!place.is_local()).then_some(place), units);
        Effect { costs: [(place.account(), cost)].into(), ..Effect::nothing() }
    }

    pub fn call(latent: Latent, once: Size, span: Span) -> Effect {
        let subject = Subject::Call(latent);
        let Effect { kills, sure_kills, .. } = Effect::expire(subject, Trace::new(Action::Call, span));
        Effect { kills, sure_kills, ..Effect::charge(subject, once, Reason::Callback, span) }
    }

    /// Without a budget the region is unbounded.
    pub fn birth(place: Subject, budget: Option<(Origin, Budget)>, made: Trace) -> Effect {
        let inherited = if let Some((Origin::Inherited(source), _)) = budget { Some(source) } else { None };
        let names: Subjects = inherited.into_iter().chain([place]).filter(|name| !name.is_local()).collect();
        let birth = Birth {
            made: made.clone(),
            name: Note(None),
            budgets: budget.map(|(origin, budget)| ((origin, names), budget)).into_iter().collect(),
            rivals: None,
            earlier: Note::default(),
            on_stack: false,
            parent: Note(None),
            conditional: false,
            leaks: true,
            in_loop: Note(false),
        };
        Effect { births: [(place, birth)].into(), ..Effect::touch(place, made) }
    }

    /// The cost to the open places, and the numbers of calls.
    pub fn shared_cost(&self) -> Cost {
        self.cost_of(SHARED)
    }

    /// The cost that tells about a subject.
    pub fn cost_of(&self, subject: Subject) -> Cost {
        self.costs.get(&subject.account()).cloned().unwrap_or_default()
    }

    pub fn set_shared_cost(&mut self, cost: Cost) {
        self.costs.insert(SHARED, cost);
    }

    pub fn all_budgets(&mut self) -> impl Iterator<Item = &mut Budgets> {
        self.births.values_mut().map(|birth| &mut birth.budgets).chain([&mut self.closed])
    }

    pub fn widen(&mut self, earlier: &Effect) {
        let widen_budgets = |budgets: &mut Budgets, earlier: &Budgets| {
            for (key, budget) in budgets {
                earlier.get(key).into_iter().for_each(|before| budget.cost.widen(&before.cost));
            }
        };
        self.costs.values_mut().for_each(|cost| cost.widen(&earlier.shared_cost()));
        widen_budgets(&mut self.closed, &earlier.closed);
        for (place, birth) in &mut self.births {
            earlier.births.get(place).into_iter().for_each(|before| widen_budgets(&mut birth.budgets, &before.budgets));
        }
    }
}

impl Touch {
    fn first(trace: Trace) -> Touch {
        Touch { first: trace, free: None, survivors: Subjects::new() }
    }
}

impl Earlier {
    fn join(&mut self, cost: &Cost, goes_on: bool) {
        self.cost = self.cost.or(cost);
        self.goes_on |= goes_on;
    }
}

impl Birth {
    /// Takes in the same place's birth on another path, or at another time.
    fn absorb(&mut self, other: Birth) {
        add_budgets(&mut self.budgets, other.budgets);
        if let Some(rivals) = other.rivals {
            self.rivals.get_or_insert_default().extend(rivals);
        }
        let (earlier, other_earlier) = (&mut self.earlier.0, other.earlier.0);
        earlier.join(&other_earlier.cost, other_earlier.goes_on);
        earlier.times.extend(other_earlier.times);
        self.on_stack |= other.on_stack;
        self.conditional |= other.conditional;
        self.leaks |= other.leaks;
        self.in_loop.0 |= other.in_loop.0;
    }

    /// Marks the place as standing for two regions at once.
    fn collide(&mut self, place: Subject) {
        self.rivals.get_or_insert_default().insert(place);
    }
}

impl Effect {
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
