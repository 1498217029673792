//! Frees, and the touches that come after them.

use super::trace::Trace;
use super::{Effect, Subject, Subjects};

/// The values that survive some point after a free, if that point has been noted. If none of them is in the freed
/// region, then whatever is touched from there on is in a newer region of the same place.
#[derive(Clone, Default, PartialEq)]
pub struct Barrier(pub Option<Subjects>);

impl Barrier {
    /// As far as is known: a caller may yet make the place one with a survivor.
    pub fn stops(&self, freed: Subject) -> bool {
        self.0.as_ref().is_some_and(|survivors| !survivors.contains(&freed))
    }

    /// Any one point will do, so it keeps the one that stops more.
    pub(super) fn pass(&mut self, freed: Subject, survivors: &Subjects) {
        let is_useless = |earlier: &Subjects| !freed.is_call() && earlier.contains(&freed);
        if self.0.as_ref().is_none_or(|earlier| is_useless(earlier) || survivors.is_subset(earlier)) {
            self.0 = Some(survivors.clone());
        }
    }

    pub(super) fn map(&self, change: impl FnOnce(&Subjects) -> Subjects) -> Barrier {
        Barrier(self.0.as_ref().map(change))
    }

    fn join(&mut self, other: &Barrier) {
        self.0 = self.0.as_ref().zip(other.0.as_ref()).map(|(own, other)| own | other);
    }
}

#[derive(Clone, PartialEq)]
pub struct Kill {
    pub trace: Trace,
    pub barrier: Barrier,
}

#[derive(Clone, PartialEq)]
pub struct Hazard {
    pub kill: Trace,
    pub touch: Trace,
    pub barrier: Barrier,
}

/// One trace is enough for an error, and the earliest that is an error reads best.
impl Effect {
    pub(super) fn add_kills(&mut self, kills: impl IntoIterator<Item = (Subject, Kill)>) {
        for (subject, kill) in kills {
            self.add_kill(subject, kill);
        }
    }

    pub(super) fn add_hazards(&mut self, hazards: impl IntoIterator<Item = ((Subject, Subject), Hazard)>) {
        for (pair, hazard) in hazards {
            self.add_hazard(pair, hazard);
        }
    }

    pub(super) fn add_kill(&mut self, subject: Subject, kill: Kill) {
        self.kills.merge(subject, kill, |known, kill| {
            if known.barrier.stops(subject) {
                known.trace = kill.trace;
            }
            known.barrier.join(&kill.barrier);
        });
    }

    pub(super) fn add_hazard(&mut self, pair: (Subject, Subject), hazard: Hazard) {
        self.hazards.merge(pair, hazard, |known, hazard| {
            if known.barrier.stops(pair.0) {
                known.kill = hazard.kill;
                known.touch = hazard.touch;
            }
            known.barrier.join(&hazard.barrier);
        });
    }
}
