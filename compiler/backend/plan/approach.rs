//! The ways to explore a program. Each is sound by itself, so the dearer ones are only tried where the cheap one has
//! given something up.

use super::calls::{Findings, Seen};
use super::census::{COUNTLESS, MOST_STATES, State};
use super::value::{Range, Value};
use crate::backend::lir::ProcId;
use crate::base::{HashMap, HashSet};
use std::collections::BTreeMap;

/// Instructions for one try at the whole program. A thorough try has more states to compare at each.
const STEPS: u64 = 20_000_000;
const THOROUGH_STEPS: u64 = 4_000_000;
/// Enough for each combination of eight regions that may or may not be live.
const THOROUGH_STATES: usize = 256;
/// A loop's limit may be what the loop before it has counted. Each try gets one loop further.
const TRIES_WITH_REACHES: usize = 4;
/// A number beyond this, to either side, may just have been widened to the end of its type.
const WIDE: i128 = i16::MAX as i128;

/// Its procedure and first instruction.
pub type Loop = (ProcId, usize);

#[derive(Clone, Default)]
pub struct Approach {
    /// It forgets all arguments but regions.
    pub is_coarse: bool,
    /// It keeps more states apart, and also the objects that are made in them.
    pub is_thorough: bool,
    /// The loops that are followed trip by trip.
    pub counted_loops: HashSet<Loop>,
    pub reaches: Reaches,
}

impl Approach {
    pub fn steps(&self) -> u64 {
        if self.is_thorough { THOROUGH_STEPS } else { STEPS }
    }

    pub fn most_states(&self) -> usize {
        if self.is_thorough { THOROUGH_STATES } else { MOST_STATES }
    }
}

/// How far the variables of loops really get, by their slots. A counter that grows is widened to any number, but under
/// the test `n < 64` it is only set to at most 64. A later try starts it with that range, which then needs no widening.
/// It is only a guess: a range that is too small is widened as any other.
#[derive(Clone, Default, PartialEq)]
pub struct Reaches(HashMap<Loop, BTreeMap<usize, Value>>);

pub fn is_wide((least, most): Range) -> bool {
    least < -WIDE || most > WIDE
}

impl Reaches {
    fn add(&mut self, id: Loop, slot: usize, value: &Value) {
        let reach = self.0.entry(id).or_default().entry(slot).or_default();
        *reach = reach.join(value);
    }

    /// For a variable that has the range `at_start` when a trip starts, and is then set to `value`.
    pub fn note(&mut self, id: Loop, slot: usize, at_start: Range, value: &Value) {
        let Value::Number((least, most)) = *value else { return };
        if (at_start.1 > WIDE && most < at_start.1 / 4) || (at_start.0 < -WIDE && least > at_start.0 / 4) {
            self.add(id, slot, value);
        }
    }

    pub fn stretch(&self, id: Loop, mut state: State) -> State {
        for (&slot, reach) in self.0.get(&id).into_iter().flatten() {
            state.values[slot] = state.values[slot].join(reach);
        }
        state
    }

    fn joined(&self, other: &Reaches) -> Reaches {
        let mut all = self.clone();
        for (&id, slots) in &other.0 {
            for (&slot, value) in slots {
                all.add(id, slot, value);
            }
        }
        all
    }
}

impl Findings {
    fn most_live(&self) -> impl Iterator<Item = u32> {
        let most = |(site, seen): (u32, &Seen)| seen.births.iter().map(|counts| counts.of(site)).max().unwrap_or(0);
        (0..).zip(&self.sites).map(most)
    }

    fn has_countless_site(&self) -> bool {
        self.most_live().any(|count| count == COUNTLESS)
    }

    fn has_wide_size(&self) -> bool {
        self.sites.iter().any(|seen| i128::from(seen.units) > WIDE && !seen.exact_sizes.contains(&seen.units))
    }

    /// Each size, count and depth, where less is better.
    fn figures(&self) -> Vec<u64> {
        let depths = self.depths.iter().map(|depth| depth.map_or(u64::MAX, u64::from));
        self.sites.iter().map(|seen| seen.units).chain(self.most_live().map(u64::from)).chain(depths).collect()
    }

    fn is_better_than(&self, other: &Findings) -> bool {
        let [own, others] = [self, other].map(Findings::figures);
        own != others && own.iter().zip(&others).all(|(own, other)| own <= other)
    }
}

/// One try. `None` if it runs out of steps.
type Attempt<'a> = &'a dyn Fn(&Approach) -> Option<Findings>;

pub fn best_findings(attempt: Attempt) -> Option<Findings> {
    let Some(first) = attempt(&Approach::default()) else {
        return attempt(&Approach { is_coarse: true, ..Approach::default() });
    };
    let (approach, best) = with_counts_bounded(attempt, first);
    Some(if best.has_countless_site() { best } else { with_sizes_bounded(attempt, approach, best) })
}

/// Regions may only seem to pile up because states were joined, and a loop that does add them may have few trips.
fn with_counts_bounded(attempt: Attempt, first: Findings) -> (Approach, Findings) {
    if first.has_countless_site() {
        let thorough = Approach { is_thorough: true, ..Approach::default() };
        let is_enough = |found: &Findings| !found.has_countless_site() && !found.has_wide_size();
        if let Some(found) = attempt(&thorough).filter(is_enough) {
            return (thorough, found);
        }
    }
    if !first.growing_loops.is_empty() {
        let counted = Approach { counted_loops: first.growing_loops.clone(), ..Approach::default() };
        if let Some(found) = attempt(&counted) {
            return (counted, found);
        }
    }
    (Approach::default(), first)
}

fn with_sizes_bounded(attempt: Attempt, mut approach: Approach, mut best: Findings) -> Findings {
    let mut reaches = best.reaches.clone();
    for _ in 0..TRIES_WITH_REACHES {
        if !best.has_wide_size() || reaches == approach.reaches {
            break;
        }
        approach.reaches = reaches;
        let Some(found) = attempt(&approach) else { break };
        reaches = approach.reaches.joined(&found.reaches);
        if found.is_better_than(&best) {
            best = found;
        }
    }
    best
}
