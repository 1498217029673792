//! One call of one procedure: its jumps and loops, and what each comparison tells.

mod instructions;

use super::approach::is_wide;
use super::calls::{Abort, Call, Exploration, Returns};
use super::census::{State, States};
use super::value::{Range, Relation, Thing, Value};
use crate::backend::lir::{Instr, Kind, Label, Op, Operand, Proc, ProcId, Var};
use crate::base::{HashMap, Span};
use std::collections::BTreeMap;

/// A loop that adds regions is followed for this many trips.
const MOST_TRIPS: u32 = 20_000;

pub struct Outline {
    /// Where each variable is in a state. The parameters come first.
    slots: HashMap<Var, usize>,
    labels: HashMap<Label, usize>,
    /// For the label that starts a loop, the last jump back to it.
    loop_ends: HashMap<usize, usize>,
}

impl Outline {
    pub fn new(proc: &Proc) -> Outline {
        let (mut slots, mut labels, mut loop_ends): (
            HashMap<Var, usize>,
            HashMap<Label, usize>,
            HashMap<usize, usize>,
        ) = Default::default();
        let written = proc.body.iter().flat_map(|(instr, _)| instr.written());
        for var in proc.params.iter().copied().chain(written) {
            let next = slots.len();
            slots.entry(var).or_insert(next);
        }
        for (index, (instr, _)) in proc.body.iter().enumerate() {
            if let Instr::Label(label) = instr {
                labels.insert(*label, index);
            }
            loop_ends.extend(instr.targets().iter().filter_map(|label| Some((*labels.get(label)?, index))));
        }
        Outline { slots, labels, loop_ends }
    }
}

/// The states that have been at the start of a loop, and the trips that have been followed one by one.
#[derive(Default)]
struct LoopStart {
    states: States,
    trips: u32,
}

struct Comparison<'a> {
    relation: Relation,
    kind: Kind,
    operands: &'a [Operand],
}

pub struct Walk<'w, 'a> {
    all: &'w mut Exploration<'a>,
    proc: ProcId,
    body: &'a [(Instr, Span)],
    outline: &'a Outline,
    base: u32,
    /// Tells this call's objects from those of other calls.
    number: u32,
    /// What is still to be done, in order: (the instruction, the start of a loop to go back to after it).
    pending: BTreeMap<(usize, Option<usize>), States>,
    loops: HashMap<usize, LoopStart>,
    /// For each slot, the loops at whose start it has a wide range.
    widened: HashMap<usize, BTreeMap<usize, Range>>,
    returns: Returns,
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(all: &'w mut Exploration<'a>, call: &Call, outline: &'a Outline, number: u32) -> Self {
        let (body, mut start) = (&all.module.procs[call.proc].body, call.input.clone());
        start.values.resize(outline.slots.len(), Value::Never);
        let (pending, returns) =
            ([((0, None), States::one(start))].into(), Returns { states: States::default(), depth: 1 });
        Walk {
            all,
            proc: call.proc,
            body,
            outline,
            base: call.base,
            number,
            pending,
            loops: HashMap::default(),
            widened: HashMap::default(),
            returns,
        }
    }

    pub fn run(mut self) -> Result<Returns, Abort> {
        while let Some(((index, start), states)) = self.pending.pop_first() {
            let (index, states) = match start {
                Some(start) => (start, self.next_trip(start, states)),
                None => {
                    if self.outline.loop_ends.contains_key(&index) {
                        self.loops.insert(index, LoopStart { states: states.clone(), trips: 0 });
                    }
                    (index, states.list)
                }
            };
            states.into_iter().try_for_each(|state| self.follow(index, state))?;
        }
        Ok(self.returns)
    }

    fn next_trip(&mut self, index: usize, arrivals: States) -> Vec<State> {
        let id = (self.proc, index);
        let span = self.body[index].1;
        let start = self.loops.entry(index).or_default();
        if arrivals.list.iter().all(|state| start.states.covers(state)) {
            return Vec::new();
        }
        if start.trips < MOST_TRIPS && self.all.approach.counted_loops.contains(&id) {
            *start = LoopStart { states: arrivals.clone(), trips: start.trips + 1 };
            return arrivals.list;
        }
        let mut blame = |site: u32| {
            self.all.found.sites[site as usize].multiplied_by.get_or_insert(span);
            self.all.found.growing_loops.insert(id);
        };
        let approach = &self.all.approach;
        let arrivals = arrivals.list.into_iter().map(|state| approach.reaches.stretch(id, state));
        let admitted = arrivals.map(|state| start.states.admit(state, approach.most_states(), &mut blame));
        let changed: Vec<usize> = admitted.filter(|(_, is_news)| *is_news).map(|(at, _)| at).collect();
        let states: Vec<State> = changed.into_iter().map(|at| start.states.list[at].clone()).collect();
        for (slot, value) in states.iter().flat_map(|state| state.values.iter().enumerate()) {
            if let Value::Number(range) = value
                && is_wide(*range)
            {
                self.widened.entry(slot).or_default().insert(index, *range);
            }
        }
        states
    }

    fn assign(&mut self, index: usize, into: Var, value: Value, state: &mut State) {
        let slot = self.outline.slots[&into];
        for (&start, &range) in self.widened.get(&slot).into_iter().flatten() {
            if (start..self.outline.loop_ends[&start]).contains(&index) {
                self.all.found.reaches.note((self.proc, start), slot, range, &value);
            }
        }
        state.values[slot] = value;
    }

    fn go_on(&mut self, index: usize, state: State) {
        self.pending.entry((index, None)).or_default().add(state, self.all.approach.most_states());
    }

    fn jump(&mut self, from: usize, label: Label, state: State) {
        match self.outline.labels[&label] {
            target if target > from => self.go_on(target, state),
            start => self
                .pending
                .entry((self.outline.loop_ends[&start], Some(start)))
                .or_default()
                .add(state, self.all.approach.most_states()),
        }
    }

    /// As far as the next label, jump or call.
    fn follow(&mut self, first: usize, mut state: State) -> Result<(), Abort> {
        self.all.spend(state.values.len() / 8 + state.counts.0.len())?;
        for (index, (instr, _)) in self.body.iter().enumerate().skip(first) {
            self.all.spend(1)?;
            match instr {
                Instr::Label(_) if index == first => continue,
                Instr::Label(_) => self.go_on(index, state),
                Instr::Jump(label) => self.jump(index, *label, state),
                Instr::JumpUnless(test, label) => {
                    self.assuming(index, *test, false, state.clone())
                        .into_iter()
                        .for_each(|no| self.jump(index, *label, no));
                    self.assuming(index, *test, true, state).into_iter().for_each(|yes| self.go_on(index + 1, yes));
                }
                Instr::Switch(selector, cases) => self.switch(index, *selector, cases, &state),
                Instr::Return(values) => {
                    self.returns.states.add(state.with(self.values(values, &state)), self.all.approach.most_states())
                }
                Instr::Call { into, proc, args, .. } => self.call(index, into, *proc, args, state)?,
                Instr::NewRegion { into, size, parent, .. } => self.new_region(index, *into, *size, *parent, &state),
                Instr::Compute { op: Op::Command("spg_free"), args, .. } => self.free(index, args[0], &state),
                Instr::Set(into, from) => {
                    self.assign(index, *into, self.value(*from, &state), &mut state);
                    continue;
                }
                Instr::Compute { into, op, args } => {
                    let Some(value) = self.compute(index, *into, *op, args, &state) else { break };
                    self.set(*into, value, &mut state);
                    continue;
                }
                Instr::Load(into, location) => {
                    let value = self.load(location, &state);
                    self.set(Some(*into), value, &mut state);
                    continue;
                }
                Instr::Store(location, value) => {
                    self.store(location, *value, &state);
                    continue;
                }
                Instr::AllocateOnStack(into, record) => {
                    let object = self.new_object(index, *record, None, &state);
                    self.set(Some(*into), object, &mut state);
                    continue;
                }
                Instr::Allocate { into, region, record, length, .. } => {
                    self.note_use(&self.value(*region, &state), *record, &state);
                    let object = self.new_object(index, *record, *length, &state);
                    self.set(Some(*into), object, &mut state);
                    continue;
                }
                Instr::Address(..) | Instr::LocalRegion { .. } => {
                    unreachable!("only passes for speed make these, and none runs before a plan")
                }
            }
            break;
        }
        Ok(())
    }

    fn call(
        &mut self,
        index: usize,
        into: &[Option<Var>],
        proc: ProcId,
        args: &[Operand],
        mut state: State,
    ) -> Result<(), Abort> {
        let sites = self.all.sites;
        let base = sites.fixed_base(proc).unwrap_or(self.base + sites.offset(self.proc, index));
        let returns =
            self.all.call(Call { proc, base, input: state.with(self.values(args, &state)) }, self.body[index].1)?;
        if sites.cycles.group[proc] == sites.cycles.group[self.proc] {
            self.returns.depth = self.returns.depth.max(returns.depth + 1);
        }
        for returned in &returns.states.list {
            into.iter().zip(&returned.values).for_each(|(&var, value)| self.set(var, value.clone(), &mut state));
            self.go_on(index + 1, returned.with(state.values.clone()));
        }
        Ok(())
    }

    fn switch(&mut self, index: usize, selector: Operand, cases: &[(usize, Label)], state: &State) {
        let Some((least, most)) = self.value(selector, state).range(Kind::TAG) else { return };
        let is_possible = |case: &&(usize, Label)| (least..=most).contains(&(case.0 as i128));
        let Some((last, others)) = cases.split_last() else { return };
        let others: Vec<&(usize, Label)> = others.iter().filter(is_possible).collect();
        let last = (others.len() as i128 <= most - least).then_some(last);
        others.into_iter().chain(last).for_each(|(_, label)| self.jump(index, *label, state.clone()));
    }

    fn value(&self, operand: Operand, state: &State) -> Value {
        match operand {
            Operand::Var(var) => self.outline.slots.get(&var).map_or(Value::Never, |&slot| state.values[slot].clone()),
            Operand::Int(number) => Value::exactly(number),
            Operand::Float(_) | Operand::SizeOf(_) | Operand::Stride(_) => Value::Any,
            Operand::Absent => Value::Never,
            Operand::Glob => Value::one(Thing::Glob),
            Operand::NoRoom => Value::one(Thing::NoRoom),
            Operand::Immediate(number) => Value::one(Thing::Immediate(number)),
            Operand::Text(id) => Value::one(Thing::Text(self.all.module.texts[id].len())),
            Operand::StaticClosure(tag) => Value::one(Thing::StaticClosure(tag)),
        }
    }

    fn values(&self, operands: &[Operand], state: &State) -> Vec<Value> {
        operands.iter().map(|&operand| self.value(operand, state)).collect()
    }

    fn set(&self, var: Option<Var>, value: Value, state: &mut State) {
        if let Some(slot) = var.and_then(|var| self.outline.slots.get(&var)) {
            state.values[*slot] = value;
        }
    }

    /// The comparison that has just set the variable `test`, so that its operands still hold what it compared. A test
    /// tells of nothing else: a constant has no comparison, whatever comes before it.
    fn comparison(&self, index: usize, test: Operand) -> Option<Comparison<'a>> {
        let (previous, _) = &self.body[index.checked_sub(1)?];
        let Instr::Compute { into: Some(into), op: Op::Binary(op, kind @ Kind::Int(_)), args } = previous else {
            return None;
        };
        if Operand::Var(*into) != test {
            return None;
        }
        Some(Comparison { relation: Relation::of(*op)?, kind: *kind, operands: args })
    }

    /// `None` if the test cannot come out so.
    fn assuming(&self, index: usize, test: Operand, holds: bool, mut state: State) -> Option<State> {
        let known = self.value(test, &state).within((holds.into(), holds.into()));
        known.range(Kind::Bool)?;
        self.set(test.var(), known, &mut state);
        if let Some(Comparison { relation, kind, operands }) = self.comparison(index, test) {
            let [a, b] = [0, 1].map(|side| self.value(operands[side], &state).range(kind));
            for (operand, narrowed) in operands.iter().zip(relation.narrow(holds, a?, b?)) {
                narrowed.range(kind)?;
                self.set(operand.var().and_then(|copy| self.source_of(index - 1, copy)), narrowed.clone(), &mut state);
                self.set(operand.var(), narrowed, &mut state);
            }
        }
        Some(state)
    }

    /// A `let mut` variable is copied before it is compared.
    fn source_of(&self, index: usize, copy: Var) -> Option<Var> {
        let mut written = Vec::new();
        for (instr, _) in self.body[..index].iter().rev().take(4) {
            if let Instr::Set(into, from) = instr
                && *into == copy
            {
                return from.var().filter(|var| !written.contains(var));
            }
            written.extend(instr.written());
            if matches!(instr, Instr::Label(_)) || written.contains(&copy) {
                return None;
            }
        }
        None
    }
}
