//! An effect for each way out of a piece of code (rule F3). A path that has left takes what it has freed and charged
//! to the end of its block, and is nothing to the code in between.

use super::{Boundary, Effect};
use crate::base::{SortedMap, Span, define_index};
use crate::logic::Size;

define_index!(
    /// It names a block that can be left early.
    Label,
);

/// Each path through the code is in the effect of its way out. One that stops is in at least one of them.
#[derive(Clone)]
pub struct Exits {
    /// `None` if every path leaves.
    pub on: Option<Effect>,
    leaving: SortedMap<Label, Effect>,
}

impl From<Effect> for Exits {
    fn from(effect: Effect) -> Exits {
        Exits { on: Some(effect), leaving: SortedMap::new() }
    }
}

fn either(first: Option<Effect>, second: Option<Effect>) -> Option<Effect> {
    match (first, second) {
        (Some(first), Some(second)) => Some(first.or(second)),
        (first, second) => first.or(second),
    }
}

impl Exits {
    pub fn leave(label: Label) -> Exits {
        Exits { on: None, leaving: [(label, Effect::nothing())].into() }
    }

    /// Whether a run can get to the code that follows.
    pub fn goes_on(&self) -> bool {
        self.on.as_ref().is_some_and(|on| on.returns)
    }

    pub fn then(&mut self, next: Exits, boundary: Boundary) {
        let Some(on) = self.on.as_mut().filter(|on| on.returns) else { return };
        for (label, effect) in next.leaving {
            add_way(&mut self.leaving, label, on.clone().followed(effect, boundary));
        }
        match next.on {
            Some(effect) => on.then(effect, boundary),
            None => self.on = None,
        }
    }

    pub fn or(mut self, other: Exits) -> Exits {
        self.on = either(self.on, other.on);
        for (label, effect) in other.leaving {
            add_way(&mut self.leaving, label, effect);
        }
        self
    }

    /// Takes out the paths that leave by a label.
    pub fn take(&mut self, label: Label) -> Option<Effect> {
        self.leaving.remove(&label)
    }

    /// The end of a block, where the paths that have left it go on.
    pub fn closed(mut self, label: Label) -> Exits {
        let left = self.take(label);
        Exits { on: either(self.on, left), ..self }
    }

    pub fn map(self, change: impl Fn(Effect) -> Effect) -> Exits {
        let leaving = self.leaving.into_iter().map(|(label, effect)| (label, change(effect))).collect();
        Exits { on: self.on.map(change), leaving }
    }

    /// For the body of a loop: the trips that can come before the last one.
    pub fn earlier_trips(&self, trips: &Size, span: Span, start: Boundary) -> Effect {
        let Some(trip) = &self.on else { return Effect::nothing() };
        let earlier = trips.less_one();
        let most = trip.clone().repeated(&earlier, span, start);
        if earlier.as_constant().is_some() { most.or(Effect::nothing()) } else { most }
    }

    /// A loop with this body, which ends after `trips` trips unless it is left.
    pub fn repeated(self, trips: &Size, span: Span, start: Boundary) -> Exits {
        if trips.is_zero() {
            return Effect::nothing().into();
        }
        let leaving = self.left_in_any_trip(trips, span, start);
        let on = match self.on {
            Some(trip) => Some(trip.repeated(trips, span, start)),
            None => trips.as_constant().is_none().then(Effect::nothing),
        };
        Exits { on, leaving }
    }

    /// A loop with this body, which only ends by being left.
    pub fn repeated_until_left(self, span: Span, start: Boundary) -> Exits {
        if self.leaving.is_empty() {
            return self.earlier_trips(&Size::omega(), span, start).followed(Effect::never(), start).into();
        }
        Exits { on: None, leaving: self.left_in_any_trip(&Size::omega(), span, start) }
    }

    fn left_in_any_trip(&self, trips: &Size, span: Span, start: Boundary) -> SortedMap<Label, Effect> {
        let whole = |last: &Effect| self.earlier_trips(trips, span, start).followed(last.clone(), start);
        self.leaving.iter().map(|(&label, last)| (label, whole(last))).collect()
    }

    /// The effect of code that cannot be left early, such as a whole function.
    pub fn into_effect(self) -> Effect {
        assert!(self.leaving.is_empty(), "a `Leave` is inside of its block");
        self.on.expect("each path has a way out")
    }
}

fn add_way(leaving: &mut SortedMap<Label, Effect>, label: Label, effect: Effect) {
    let joined = match leaving.remove(&label) {
        Some(known) => known.or(effect),
        None => effect,
    };
    leaving.insert(label, joined);
}
