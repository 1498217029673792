//! The loop that runs bytecode. It keeps its own stack, so a program's recursion is none of ours.

use super::bytecode::{Address, Bytecode, Op, Test};
use super::io::Console;
use super::store::{Store, Tracer, make_room, out_of_memory};
use super::value::{Data, GLOB, Value};
use super::{Step, Stop, arithmetic, compile, fault, predicate};
use crate::base::operator::BinaryOp;
use crate::base::{HashMap, Index, Span, memory};
use crate::ir::{FunctionId, Program, TypeId};
use std::rc::Rc;

/// The values that all open calls may hold together.
const STACK_VALUES: usize = 24 << 20;

/// Deeper than this, a tail call takes no stack even if that leaves an `ensures` unchecked.
const AWAITING_CALLS: usize = 100_000;

struct Caller {
    resume: Address,
    base: usize,
}

pub struct Machine<'a> {
    pub program: &'a Program,
    pub store: Store<'a>,
    pub stack: Vec<Value>,
    pub widths: HashMap<TypeId, u64>,
    console: Option<Console<'a>>,
    code: Rc<Bytecode<'a>>,
    entry: FunctionId,
    callers: Vec<Caller>,
    /// The instruction after the one that is running.
    next: Address,
    base: usize,
    steps: u64,
}

fn stack_overflow() -> Box<Stop> {
    Box::new(Stop::Exhausted("stack-overflow"))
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
            widths: HashMap::default(),
            console,
            code: Rc::new(compile::compile(program, entry)),
            entry,
            callers: Vec::new(),
            next: 0,
            base: 0,
            steps: 0,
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
        self.stack.pop().expect("the compiler balances the stack")
    }

    /// Pops a value that the operation reads.
    #[inline]
    pub fn read(&mut self) -> Step<Value> {
        let value = self.pop();
        self.store.touch(value.region)?;
        Ok(value)
    }

    /// Each call and backward jump is a step, so nothing goes on for long without coming here.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Step {
        self.steps = self.steps.checked_sub(steps).ok_or_else(|| Box::new(Stop::OutOfSteps))?;
        match memory::is_exhausted() {
            false => Ok(()),
            true if self.callers.len() > AWAITING_CALLS => Err(stack_overflow()),
            true => Err(out_of_memory(())),
        }
    }

    pub fn run(&mut self, steps: u64) -> Step<Value> {
        let code = self.code.clone();
        self.steps = steps;
        self.call(Some(self.entry), 1, true)?;
        loop {
            self.next += 1;
            match &code.ops[self.next - 1] {
                Op::Push(value) => self.stack.push(value.clone()),
                Op::Load(slot) => self.stack.push(self.stack[self.base + slot].clone()),
                Op::Store(slot) => self.stack[self.base + slot] = self.pop(),
                Op::Drop => drop(self.pop()),
                Op::Jump(to) => {
                    if *to < self.next {
                        self.spend(1)?;
                    }
                    self.next = *to;
                }
                Op::JumpUnless(to) => {
                    if self.read()?.bits() == 0 {
                        self.next = *to;
                    }
                }
                Op::Match(slot, test, to) => {
                    let subject = self.stack[self.base + slot].clone();
                    if !matches(&self.store, test, &subject, &mut self.stack[self.base..])? {
                        self.next = *to;
                    }
                }
                Op::Read => {
                    let value = self.read()?;
                    self.stack.push(Value { region: GLOB, ..value });
                }
                Op::BeginTrip(slot, head, to) => {
                    let (counter, bound) = (&self.stack[self.base + slot], &self.stack[self.base + slot + 1]);
                    if !arithmetic::compare(BinaryOp::Less, *head, counter, bound) {
                        self.next = *to;
                    }
                }
                Op::NextTrip(slot, to) => {
                    self.spend(1)?;
                    self.stack[self.base + slot] = Value::int(self.stack[self.base + slot].bits().wrapping_add(1));
                    self.next = *to;
                }
                Op::Binary(op, left_head, right_head) => {
                    let (right, left) = (self.read()?, self.read()?);
                    self.stack.push(match op {
                        _ if op.is_equality() => {
                            Value::int((equal(&self.store, &left, &right)? == (*op == BinaryOp::Equal)).into())
                        }
                        _ if op.is_ordering() => Value::int(arithmetic::compare(*op, *left_head, &left, &right).into()),
                        _ => arithmetic::binary(*op, (&left, *left_head), (&right, *right_head))?,
                    });
                }
                Op::Call { function, arguments, is_tail, is_awaited } => {
                    self.spend(1)?;
                    let keeps_frame = *is_awaited && self.callers.len() < AWAITING_CALLS;
                    self.call(*function, *arguments, *is_tail && !keeps_frame)?;
                }
                Op::Check(code, predicate, slots) => {
                    let inputs: Vec<_> =
                        slots.iter().map(|&(var, slot)| (var, self.stack[self.base + slot].clone())).collect();
                    if predicate::is_broken(self.program, &self.store, predicate, &inputs) {
                        return fault(*code, "the predicate is false".to_owned());
                    }
                }
                Op::Return => {
                    let result = self.pop();
                    let Some(caller) = self.callers.pop() else { return Ok(result) };
                    self.stack.truncate(self.base);
                    self.stack.push(result);
                    (self.next, self.base) = (caller.resume, caller.base);
                }
                Op::EndStackClosure(slot) => self.store.close(self.stack[self.base + slot].region),
                op => {
                    let result = self.operation(op)?;
                    self.stack.push(result);
                }
            }
        }
    }

    /// The instructions that pop their operands and give one value.
    fn operation(&mut self, op: &Op) -> Step<Value> {
        match op {
            Op::Primitive(op, ty) => self.primitive(*op, *ty),
            Op::Field(index) => {
                let record = self.pop();
                Ok(self.store.parts(&record)?[*index].clone())
            }
            Op::SetField(index) => self.set_cell(*index),
            Op::Instance(code) => Ok(self.pop().with_tag(code.0)),
            Op::Make { form, placement, operands, captures } => self.make(form, placement, *operands, *captures),
            Op::Copy(ty, size) => {
                let declared = size.map(|size| self.wanted_size(size)).transpose()?;
                self.copy(*ty, declared)
            }
            Op::NewRegion { size, is_split } => {
                let (size, parent) = (self.wanted_size(size)?, is_split.then(|| self.pop().region));
                self.store.fresh(size, parent, self.span()).map(Value::handle)
            }
            Op::Fits(size) => {
                let (size, target) = (self.size(size)?, self.read()?);
                Ok(Value::int(self.store.fits(target.region, size).into()))
            }
            _ => unreachable!("`run` takes the other instructions"),
        }
    }

    pub fn set_cell(&mut self, index: usize) -> Step<Value> {
        let (value, object) = (self.pop(), self.pop());
        self.store.cells_mut(&object)?[index] = value;
        Ok(Value::UNIT)
    }

    fn call(&mut self, function: Option<FunctionId>, arguments: usize, is_tail: bool) -> Step {
        let closure = function.is_none().then(|| self.stack.remove(self.stack.len() - arguments - 1));
        closure.iter().try_for_each(|closure| self.store.touch(closure.region))?;
        let code = closure.as_ref().map(Value::tag).or(function.map(FunctionId::position));
        let routine = self.code.routines[code.unwrap_or_default()];
        if arguments > routine.arity {
            let parts = self.stack.split_off(self.stack.len() - arguments);
            self.stack.push(Value::flat(0, parts));
        } else if arguments < routine.arity {
            let tuple = self.read()?;
            self.stack.extend_from_slice(tuple.flat_parts());
        }

        let first_argument = self.stack.len() - routine.arity;
        if is_tail {
            self.stack.drain(self.base..first_argument);
        } else {
            make_room(&mut self.callers, 1).map_err(|_| stack_overflow())?;
            self.callers.push(Caller { resume: self.next, base: self.base });
            self.base = first_argument;
        }
        // The margin is for operands, so that the stack only grows here, where failure can be a trap.
        if self.base > STACK_VALUES || make_room(&mut self.stack, routine.slots + 4096).is_err() {
            return Err(stack_overflow());
        }
        if let (Some(closure), Some(count)) = (closure, routine.captures) {
            self.stack.push(closure.clone());
            self.stack.extend_from_slice(&self.store.parts(&closure)?[..count]);
        }
        self.stack.resize(self.base + routine.slots, Value::UNIT);
        self.next = routine.entry;
        Ok(())
    }
}

fn matches(store: &Store, test: &Test, value: &Value, slots: &mut [Value]) -> Step<bool> {
    match test {
        Test::Any => {}
        Test::Bind(slot) => slots[*slot] = value.clone(),
        Test::Literal(literal) => return equal(store, literal, value),
        Test::Parts(tag, tests) => {
            let parts = store.parts(value)?;
            if value.tag() != *tag {
                return Ok(false);
            }
            for (test, part) in tests.iter().zip(parts) {
                if !matches(store, test, part, slots)? {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}

/// Flat values by their parts; cells and mutable records by identity.
fn equal(store: &Store, a: &Value, b: &Value) -> Step<bool> {
    store.touch(a.region)?;
    store.touch(b.region)?;
    Ok(match (&a.data, &b.data) {
        (Data::Int(a), Data::Int(b)) => a == b,
        (Data::Float(a), Data::Float(b)) => a == b,
        (Data::String(a), Data::String(b)) => a == b,
        (Data::Cells { .. }, Data::Cells { .. }) => a.region == b.region && a.start() == b.start(),
        _ if a.tag() != b.tag() => false,
        _ => (a.flat_parts().iter().zip(b.flat_parts()))
            .try_fold(true, |same, (a, b)| Step::Ok(equal(store, a, b)? && same))?,
    })
}
