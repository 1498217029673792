//! The states that a run can be in at one point: what its variables hold, and which regions are live.

use super::value::Value;
use std::collections::BTreeMap;

/// No bound.
pub const COUNTLESS: u32 = u32::MAX;
/// States with different counts are kept apart up to this number, so that an `Err` is known to have left no region.
pub const MOST_STATES: usize = 32;

/// For each site, the most regions of it that are live. It has no zeros.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Counts(pub BTreeMap<u32, u32>);

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct State {
    /// The variables, the arguments or the results.
    pub values: Vec<Value>,
    pub counts: Counts,
    /// For a site with one live region: the least that has been split off it, in units.
    pub given: BTreeMap<u32, u64>,
}

impl Counts {
    pub fn of(&self, site: u32) -> u32 {
        self.0.get(&site).copied().unwrap_or(0)
    }

    /// How many regions `other` has beyond these.
    fn shortfall(&self, other: &Counts) -> u64 {
        other.0.iter().map(|(&site, &count)| u64::from(count.saturating_sub(self.of(site)))).sum()
    }

    fn raise(&mut self, other: &Counts) {
        other.0.iter().for_each(|(&site, &count)| _ = self.0.insert(site, count.max(self.of(site))));
    }

    /// Adds itself to a list in which no counts cover others.
    pub fn add_to(&self, worst: &mut Vec<Counts>) {
        if worst.iter().all(|other| other.shortfall(self) > 0) {
            worst.retain(|other| self.shortfall(other) > 0);
            match worst.iter().enumerate().min_by_key(|(_, other)| other.shortfall(self)) {
                Some((nearest, _)) if worst.len() >= MOST_STATES => worst[nearest].raise(self),
                _ => worst.push(self.clone()),
            }
        }
    }
}

impl State {
    pub fn with(&self, values: Vec<Value>) -> State {
        State { values, counts: self.counts.clone(), given: self.given.clone() }
    }

    pub fn given(&self, site: u32) -> u64 {
        self.given.get(&site).copied().unwrap_or(0)
    }

    pub fn make(&mut self, site: u32) {
        self.counts.0.insert(site, self.counts.of(site).saturating_add(1));
        self.given.remove(&site);
    }

    /// No region is freed twice, so a free always takes one off. `None` if the site has none.
    pub fn freed(&self, site: u32) -> Option<State> {
        let mut state = self.clone();
        match self.counts.of(site).checked_sub(1)? {
            0 => drop((state.counts.0.remove(&site), state.given.remove(&site))),
            left if left + 1 < COUNTLESS => drop(state.counts.0.insert(site, left)),
            _ => {}
        }
        Some(state)
    }

    /// Gives whether that has changed it.
    fn absorb(&mut self, other: &State, join: fn(&Value, &Value) -> Value) -> bool {
        let mut has_changed = self.counts.shortfall(&other.counts) > 0;
        self.counts.raise(&other.counts);
        for (own, other) in self.values.iter_mut().zip(&other.values).filter(|(own, other)| own != other) {
            let joined = join(own, other);
            has_changed |= std::mem::replace(own, joined) != *own;
        }
        for (&site, units) in self.given.iter_mut().filter(|(site, units)| other.given(**site) < **units) {
            (*units, has_changed) = (other.given(site), true);
        }
        has_changed
    }
}

#[derive(Clone, Default)]
pub struct States {
    pub list: Vec<State>,
    /// How often each has grown.
    growths: Vec<u32>,
}

impl States {
    pub fn one(state: State) -> States {
        States { list: vec![state], growths: vec![0] }
    }

    /// The one that should take in a state, if that is not to be a new one.
    fn host_of(&self, state: &State, most: usize) -> Option<usize> {
        let same = self.list.iter().position(|own| own.counts == state.counts);
        let distance = |at: &usize| {
            (self.list[*at].counts.shortfall(&state.counts), state.counts.shortfall(&self.list[*at].counts))
        };
        same.or_else(|| (self.list.len() >= most).then(|| (0..self.list.len()).min_by_key(distance))?)
    }

    fn push(&mut self, state: State) -> usize {
        self.list.push(state);
        self.growths.push(0);
        self.list.len() - 1
    }

    pub fn add(&mut self, state: State, most: usize) {
        match self.host_of(&state, most) {
            Some(at) => drop(self.list[at].absorb(&state, Value::join)),
            None => drop(self.push(state)),
        }
    }

    pub fn covers(&self, state: &State) -> bool {
        self.list.iter().any(|own| own.counts == state.counts && !own.clone().absorb(state, Value::join))
    }

    /// Adds a state that has come round again, in a way that must end. Gives where it is, and whether that is news.
    /// `grows` is told of each site that keeps adding regions.
    pub fn admit(&mut self, mut state: State, most: usize, mut grows: impl FnMut(u32)) -> (usize, bool) {
        let mut host = self.host_of(&state, most);
        let covered = (0..self.list.len())
            .filter(|&at| host == Some(at) || (host.is_none() && state.counts.shortfall(&self.list[at].counts) == 0));
        for earlier in covered.collect::<Vec<usize>>().into_iter().map(|at| &self.list[at].counts) {
            for (&site, count) in &mut state.counts.0 {
                if (2..*count).contains(&earlier.of(site)) && std::mem::replace(count, COUNTLESS) != COUNTLESS {
                    grows(site);
                }
            }
        }
        host = host.or_else(|| self.host_of(&state, most));
        let Some(at) = host else { return (self.push(state), true) };
        let has_changed = self.list[at].absorb(&state, if self.growths[at] == 0 { Value::join } else { Value::widen });
        self.growths[at] += u32::from(has_changed);
        (at, has_changed)
    }
}
