//! The loop that runs bytecode.

use super::bytecode::{Address, Bytecode, Op, Operation, Slot};
use super::calls::Caller;
use super::homes::Homes;
use super::io::Console;
use super::store::Store;
use super::trace::Tracer;
use super::value::{GLOB, Value};
use super::{Step, Stop, arithmetic, compare, compile, fault, predicate, sequences};
use crate::base::data::Head;
use crate::base::{HashMap, Span};
use crate::ir::{FunctionId, Program, TypeId};
use std::cmp::Ordering;
use std::rc::Rc;

pub struct Machine<'a> {
    pub program: &'a Program,
    pub store: Store<'a>,
    pub stack: Vec<Value>,
    /// Where the running call's frame starts.
    pub base: usize,
    /// Where the operands end that an `Operation` has yet to pop.
    pub top: usize,
    pub callers: Vec<Caller>,
    /// The instruction after the one that is running.
    pub next: Address,
    pub steps: u64,
    pub widths: HashMap<TypeId, u64>,
    pub homes: Homes,
    /// The parts of the objects that are being built.
    pub parts: Vec<Value>,
    console: Option<Console<'a>>,
    code: Rc<Bytecode<'a>>,
    entry: FunctionId,
}

#[inline(always)]
fn has_trip(head: Head, frame: &[Value], counter: Slot) -> bool {
    arithmetic::order(head, &frame[counter], &frame[counter + 1]) == Some(Ordering::Less)
}

impl<'a> Machine<'a> {
    pub fn new(
        program: &'a Program,
        entry: FunctionId,
        console: Option<Console<'a>>,
        tracer: Option<Tracer<'a>>,
    ) -> Self {
        Machine {
            program,
            store: Store::new(tracer),
            stack: vec![Value::UNIT],
            base: 0,
            top: 0,
            callers: Vec::new(),
            next: 0,
            steps: 0,
            widths: HashMap::default(),
            homes: Homes::default(),
            parts: Vec::new(),
            console,
            code: Rc::new(compile::compile(program, entry)),
            entry,
        }
    }

    pub fn console(&mut self) -> Step<&mut Console<'a>> {
        self.console.as_mut().ok_or_else(|| Box::new(Stop::NoConsole))
    }

    pub fn span(&self) -> Span {
        self.code.spans[self.next.saturating_sub(1)]
    }

    #[inline]
    pub fn pop(&mut self) -> Value {
        self.top -= 1;
        self.stack[self.top].clone()
    }

    /// Pops a value that the operation reads.
    #[inline]
    pub fn read(&mut self) -> Step<Value> {
        let value = self.pop();
        self.store.touch(value.region)?;
        Ok(value)
    }

    pub fn run(&mut self, steps: u64) -> Step<Value> {
        let code = self.code.clone();
        let ops = &code.ops[..];
        let routines = &code.routines[..];
        self.steps = steps;
        self.reach(routines[self.entry.index()].slots)?;
        let mut next = routines[self.entry.index()].entry;
        let mut frame = &mut self.stack[..];
        loop {
            let op = &ops[next];
            let store = &mut self.store;
            next += 1;
            self.next = next;
            match op {
                Op::Move { from, to } => frame[*to] = from.get(frame).clone(),
                Op::Jump(target) => next = *target,
                Op::Repeat(start) => {
                    self.spend(1)?;
                    next = *start;
                    frame = &mut self.stack[self.base..];
                }
                Op::JumpIf { condition, when, target } => {
                    if (store.read(condition.get(frame))?.bits() != 0) == *when {
                        next = *target;
                    }
                }
                Op::JumpIfCompared { op, operands, when, target } => {
                    if compare::holds(store, *op, operands, frame)? == *when {
                        next = *target;
                    }
                }
                Op::Match(subject, test, target) => {
                    let (earlier, later) = frame.split_at_mut(subject + 1);
                    if !compare::matches(store, test, &earlier[*subject], later)? {
                        next = *target;
                    }
                }
                Op::Read(slot) => store.touch(std::mem::replace(&mut frame[*slot].region, GLOB))?,
                Op::FirstTrip(counter, head, end) => {
                    if !has_trip(*head, frame, *counter) {
                        next = *end;
                    }
                }
                Op::NextTrip(counter, head, body) => {
                    self.spend(1)?;
                    frame = &mut self.stack[self.base..];
                    frame[*counter] = Value::int(frame[*counter].bits().wrapping_add(1));
                    if has_trip(*head, frame, *counter) {
                        next = *body;
                    }
                }
                Op::Compare { op, operands, to } => {
                    frame[*to] = Value::int(compare::holds(store, *op, operands, frame)?.into());
                }
                Op::Compute { op, operands, to } => {
                    let [left, right] = operands.read(store, frame)?;
                    frame[*to] = arithmetic::compute(*op, left, right, operands.heads[0])?;
                }
                Op::Remainder { operands, to } => {
                    let [left, right] = operands.read(store, frame)?;
                    frame[*to] = arithmetic::remainder(left, right, operands.heads[0])?;
                }
                Op::Bitwise { op, operands, to } => {
                    let [left, right] = operands.read(store, frame)?;
                    frame[*to] = arithmetic::bitwise(*op, left, right, operands.heads)?;
                }
                Op::Field { record, index, to } => frame[*to] = store.parts(record.get(frame))?[*index].clone(),
                Op::SetField { record, index, value } => {
                    store.cells_mut(record.get(frame))?[*index] = value.get(frame).clone();
                }
                Op::Element { sequence, index, to } => {
                    frame[*to] = sequences::element(store, sequence.get(frame), index.get(frame))?;
                }
                Op::SetElement { array, index, value } => {
                    *sequences::element_mut(store, array.get(frame), index.get(frame))? = value.get(frame).clone();
                }
                Op::Apply { operation, top, to } => {
                    self.top = self.base + top;
                    let result = self.apply(operation)?;
                    frame = &mut self.stack[self.base..];
                    frame[*to] = result;
                }
                Op::Check(code, predicate, slots) => {
                    let inputs: Vec<_> = slots.iter().map(|&(var, slot)| (var, frame[slot].clone())).collect();
                    if predicate::is_broken(self.program, store, predicate, &inputs) {
                        return fault(*code, "the predicate is false".to_owned());
                    }
                }
                Op::EndStackClosure(slot) => store.close(frame[*slot].region),
                Op::Call(call) => {
                    next = self.call(call, routines)?;
                    frame = &mut self.stack[self.base..];
                }
                Op::Return(result) => {
                    let mut result = result.get(frame).clone();
                    let Some(caller) = self.callers.pop() else { return Ok(result) };
                    if let Some(read_at) = caller.read_at {
                        self.next = read_at.get() as Address;
                        store.touch(std::mem::replace(&mut result.region, GLOB))?;
                    }
                    self.stack[caller.result as usize] = result;
                    self.base = caller.base as usize;
                    next = caller.resume as Address;
                    frame = &mut self.stack[self.base..];
                }
            }
        }
    }

    #[inline(never)]
    fn apply(&mut self, operation: &Operation) -> Step<Value> {
        match operation {
            Operation::Primitive(op, ty) => self.primitive(*op, *ty),
            Operation::Instance(code) => Ok(self.pop().with_tag(code.raw())),
            Operation::Make { form, placement, operands, captures } => self.make(form, placement, *operands, *captures),
            Operation::Copy(ty, size) => {
                let declared = size.map(|size| self.wanted_size(size)).transpose()?;
                self.copy(*ty, declared)
            }
            Operation::NewRegion { size, is_split } => {
                let size = self.wanted_size(size)?;
                let parent = if *is_split { Some(self.pop().region) } else { None };
                self.store.fresh(size, parent, self.span()).map(Value::handle)
            }
            Operation::Fits(size) => {
                let size = self.size(size)?;
                let target = self.read()?;
                Ok(Value::int(self.store.fits(target.region, size).into()))
            }
        }
    }
}
