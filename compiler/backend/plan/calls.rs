//! Runs the program on all inputs at once. Each call is followed with its own arguments, and so is each level of a
//! recursion for as long as that promises to end.

use super::approach::{Approach, Loop, Reaches, best_findings};
use super::body::{Outline, Walk};
use super::census::{Counts, MOST_STATES, State, States};
use super::needs::Readings;
use super::objects::Objects;
use super::sites::Sites;
use super::value::Value;
use crate::backend::lir::{Kind, Module, ProcId};
use crate::base::{HashMap, HashSet, IndexVec, Span};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// Instructions for following one recursion level by level.
const RECURSION_STEPS: u64 = 2_000_000;
const DEEPEST_RECURSION: usize = 20_000;
const DEEPEST_CALLS: usize = 30_000;
/// After this many rounds, objects are only told apart by their instruction, so that there are no ever new ones.
const ROUNDS_WITH_CALLS: u32 = 5;

/// What has been seen of one site.
#[derive(Clone, Default)]
pub struct Seen {
    /// The live regions just after one of its own is made. None if no run gets there.
    pub births: Vec<Counts>,
    /// The most that a sized one asks for, or `u64::MAX`.
    pub units: u64,
    pub exact_sizes: BTreeSet<u64>,
    /// The sites that it is split from. `None` is `glob`.
    pub parents: BTreeSet<Option<u32>>,
    pub frees: BTreeSet<Span>,
    /// The bytes for a unit, in eights.
    pub scale: u64,
    /// The least that has been split off at an allocation, and when the region or the program ends.
    pub given_at_use: Option<u64>,
    pub given_at_end: Option<u64>,
    /// The loop or the recursive call that keeps adding regions.
    pub multiplied_by: Option<Span>,
}

#[derive(Default)]
pub struct Findings {
    pub sites: Vec<Seen>,
    pub glob_scale: u64,
    /// For each group of procedures: how many of their calls are under way at once.
    pub depths: Vec<Option<u32>>,
    /// The loops that keep adding regions.
    pub growing_loops: HashSet<Loop>,
    pub reaches: Reaches,
}

pub enum Abort {
    /// This group's recursion cannot be followed level by level.
    Recursion(usize),
    OutOfSteps,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    pub proc: ProcId,
    pub base: u32,
    pub input: State,
}

pub struct Returns {
    pub states: States,
    /// The most calls of its group that are under way at once, with this one.
    pub depth: u32,
}

/// A recursion of any depth: all that its procedures are called with, and what they then return.
#[derive(Default)]
struct Table {
    inputs: BTreeMap<ProcId, States>,
    outputs: HashMap<(ProcId, usize), States>,
    has_changed: bool,
}

enum Method {
    /// With the calls that are under way, and the step at which it is given up.
    LevelByLevel(HashSet<Call>, u64),
    Table(Table),
}

pub struct Exploration<'a> {
    pub module: &'a Module,
    pub sites: &'a Sites,
    pub readings: &'a Readings,
    pub pointer_bytes: u64,
    pub objects: Objects,
    pub found: Findings,
    pub approach: &'a Approach,
    outlines: &'a IndexVec<ProcId, Outline>,
    steps: u64,
    nesting: usize,
    known: HashMap<Call, Rc<Returns>>,
    call_numbers: HashMap<Call, u32>,
    /// The recursions that are under way, by group, the outermost first.
    recursions: Vec<(usize, Method)>,
    endless_groups: HashSet<usize>,
}

/// `None` if the program is too much for it.
pub fn explore(module: &Module, sites: &Sites, readings: &Readings, pointer_bytes: u64) -> Option<Findings> {
    let outlines = module.procs.iter().map(Outline::new).collect();
    best_findings(&|approach: &Approach| {
        let (objects, found, known, call_numbers, recursions, endless_groups) = Default::default();
        let mut exploration = Exploration {
            module,
            sites,
            readings,
            pointer_bytes,
            objects,
            found,
            approach,
            outlines: &outlines,
            steps: 0,
            nesting: 0,
            known,
            call_numbers,
            recursions,
            endless_groups,
        };
        exploration.settle().ok().map(|()| exploration.finish())
    })
}

impl Exploration<'_> {
    /// Starts again until no load has missed a store.
    fn settle(&mut self) -> Result<(), Abort> {
        loop {
            (self.objects.round, self.objects.is_stale) = (self.objects.round + 1, false);
            self.known.clear();
            let (sites, depths) =
                (vec![Seen::default(); self.sites.list.len()], vec![Some(0); self.sites.cycles.groups.len()]);
            self.found = Findings { sites, depths, ..Findings::default() };
            let entry = self.module.entry;
            // Its `()` is in `glob`, so nothing is left of it.
            let input = State { values: vec![Value::Any; self.module.procs[entry].params.len()], ..State::default() };
            let returns = self
                .call(Call { proc: entry, base: self.sites.fixed_base(entry).unwrap_or(0), input }, Span::default())?;
            returns.states.list.iter().for_each(|state| self.note_end(state));
            if !self.objects.is_stale {
                return Ok(());
            }
        }
    }

    /// No split is larger than its parent.
    fn finish(mut self) -> Findings {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for site in 0..self.found.sites.len() {
                let sized =
                    |parent: &Option<u32>| parent.map(|it| it as usize).filter(|&it| self.sites.list[it].is_sized);
                let rooms = self.found.sites[site]
                    .parents
                    .iter()
                    .map(|it| sized(it).map_or(u64::MAX, |it| self.found.sites[it].units));
                if let Some(room) = rooms.max().filter(|&room| room < self.found.sites[site].units) {
                    (self.found.sites[site].units, has_changed) = (room, true);
                }
            }
        }
        self.found
    }

    pub fn note_end(&mut self, state: &State) {
        state
            .counts
            .0
            .keys()
            .for_each(|&site| lower(&mut self.found.sites[site as usize].given_at_end, state.given(site)));
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Abort> {
        self.steps += steps as u64;
        match self.recursions.iter().find(|(_, method)| matches!(method, Method::LevelByLevel(..))) {
            _ if self.steps > self.approach.steps() || self.nesting > DEEPEST_CALLS => Err(Abort::OutOfSteps),
            Some((group, Method::LevelByLevel(_, last_step))) if self.steps > *last_step => {
                Err(Abort::Recursion(*group))
            }
            _ => Ok(()),
        }
    }

    pub fn tells_objects_apart_by_counts(&self) -> bool {
        self.approach.is_thorough && self.objects.round <= ROUNDS_WITH_CALLS
    }

    fn walk(&mut self, call: &Call) -> Result<Returns, Abort> {
        let tells_calls_apart = !self.approach.is_coarse && self.objects.round <= ROUNDS_WITH_CALLS;
        let values = if tells_calls_apart { call.input.values.clone() } else { Vec::new() };
        let key = Call { input: State { values, ..State::default() }, ..*call };
        let next_number = self.call_numbers.len() as u32;
        let (number, outline) = (*self.call_numbers.entry(key).or_insert(next_number), &self.outlines[call.proc]);
        self.nesting += 1;
        let returns = Walk::new(self, call, outline, number).run();
        self.nesting -= 1;
        returns
    }

    pub fn call(&mut self, mut call: Call, span: Span) -> Result<Rc<Returns>, Abort> {
        let group = self.sites.cycles.group[call.proc];
        self.spend(1 + call.input.values.len() + call.input.counts.0.len())?;
        for (value, &param) in call.input.values.iter_mut().zip(&self.module.procs[call.proc].params) {
            if self.approach.is_coarse && self.module.vars[param].kind != Kind::Region {
                *value = Value::Any;
            }
        }
        let returns = match self.recursions.last_mut().filter(|(current, _)| *current == group) {
            Some((_, Method::Table(table))) => return Ok(Rc::new(table.look_up(call, span, &mut self.found))),
            _ if self.known.contains_key(&call) => self.known[&call].clone(),
            Some((_, Method::LevelByLevel(..))) => Rc::new(self.level(&call, group)?),
            None if self.sites.cycles.groups[group].cyclic => Rc::new(self.recursion(&call, group)?),
            None => Rc::new(self.walk(&call)?),
        };
        self.found.depths[group] = self.found.depths[group].map(|deepest| deepest.max(returns.depth));
        self.known.insert(call, returns.clone());
        Ok(returns)
    }

    fn under_way(&mut self) -> &mut HashSet<Call> {
        match self.recursions.last_mut() {
            Some((_, Method::LevelByLevel(calls, _))) => calls,
            Some((_, Method::Table(_))) | None => unreachable!("a level is only followed in its own recursion"),
        }
    }

    fn level(&mut self, call: &Call, group: usize) -> Result<Returns, Abort> {
        if !self.under_way().insert(call.clone())
            || self.under_way().len() > DEEPEST_RECURSION
            || self.nesting + 100 > DEEPEST_CALLS
        {
            return Err(Abort::Recursion(group));
        }
        let returns = self.walk(call)?;
        self.under_way().remove(call);
        Ok(returns)
    }

    fn within(
        &mut self,
        group: usize,
        method: Method,
        work: impl FnOnce(&mut Self) -> Result<Returns, Abort>,
    ) -> Result<Returns, Abort> {
        self.recursions.push((group, method));
        let returns = work(self);
        self.recursions.pop();
        returns
    }

    fn recursion(&mut self, call: &Call, group: usize) -> Result<Returns, Abort> {
        if !self.approach.is_coarse && !self.endless_groups.contains(&group) {
            let method = Method::LevelByLevel(HashSet::default(), self.steps + RECURSION_STEPS);
            match self.within(group, method, |this| this.level(call, group)) {
                Err(Abort::Recursion(failed)) if failed == group => drop(self.endless_groups.insert(group)),
                returns => return returns,
            }
        }
        self.found.depths[group] = None;
        self.within(group, Method::Table(Table::default()), |this| this.tabulate(call))
    }

    fn table(&mut self) -> (&mut Table, &mut Findings) {
        match self.recursions.last_mut() {
            Some((_, Method::Table(table))) => (table, &mut self.found),
            Some((_, Method::LevelByLevel(..))) | None => unreachable!("a table is only filled in its own recursion"),
        }
    }

    fn tabulate(&mut self, first: &Call) -> Result<Returns, Abort> {
        let span = self.module.procs[first.proc].body[0].1;
        loop {
            let (table, found) = self.table();
            let returns = table.look_up(first.clone(), span, found);
            if !std::mem::take(&mut table.has_changed) {
                return Ok(returns);
            }
            for (proc, inputs) in table.inputs.clone() {
                for (at, input) in inputs.list.into_iter().enumerate() {
                    let states = self.walk(&Call { proc, base: first.base, input })?.states;
                    let (table, found) = self.table();
                    for state in states.list {
                        let blame = |site: u32| _ = found.sites[site as usize].multiplied_by.get_or_insert(span);
                        table.has_changed |=
                            table.outputs.entry((proc, at)).or_default().admit(state, MOST_STATES, blame).1;
                    }
                }
            }
        }
    }
}

impl Table {
    fn look_up(&mut self, call: Call, span: Span, found: &mut Findings) -> Returns {
        let blame = |site: u32| _ = found.sites[site as usize].multiplied_by.get_or_insert(span);
        let (at, is_news) = self.inputs.entry(call.proc).or_default().admit(call.input, MOST_STATES, blame);
        self.has_changed |= is_news;
        Returns { states: self.outputs.get(&(call.proc, at)).cloned().unwrap_or_default(), depth: 0 }
    }
}

pub fn lower(least: &mut Option<u64>, units: u64) {
    *least = Some(least.map_or(units, |least| least.min(units)));
}
