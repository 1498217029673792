//! Calls and returns. The machine keeps its own stack, so a program's recursion is none of ours.

use super::bytecode::{Address, Call, Callee, Routine, Tail};
use super::machine::Machine;
use super::store::{make_room, out_of_memory};
use super::value::Value;
use super::{Step, Stop};
use crate::base::memory;
use std::num::NonZeroU32;

/// The values that all open calls may hold together.
const STACK_VALUES: usize = 24 << 20;

/// Deeper than this, a tail call takes no stack even if that leaves an `ensures` unchecked.
const AWAITING_CALLS: usize = 100_000;

pub struct Caller {
    pub resume: u32,
    pub base: u32,
    /// Where on the stack the result goes.
    pub result: u32,
    /// The address after the last tail call that left its result to be read on return.
    pub read_at: Option<NonZeroU32>,
}

fn stack_overflow<T>(_: T) -> Box<Stop> {
    Box::new(Stop::Exhausted("stack-overflow"))
}

impl Machine<'_> {
    /// Each call and backward jump is a step, so nothing goes on for long without coming here.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Step {
        self.steps = self.steps.checked_sub(steps).ok_or_else(|| Box::new(Stop::OutOfSteps))?;
        match memory::is_exhausted() {
            false => Ok(()),
            true if self.callers.len() > AWAITING_CALLS => Err(stack_overflow(())),
            true => Err(out_of_memory(())),
        }
    }

    /// Gives the address to go on from.
    #[inline(always)]
    pub fn call(&mut self, call: &Call, routines: &[Routine]) -> Step<Address> {
        self.spend(1)?;
        match &call.callee {
            Callee::Function(function) => self.enter(call, &routines[function.index()]),
            Callee::Closure(closure) => {
                let closure = self.store.read(closure.get(&self.stack[self.base..]))?.clone();
                self.enter_closure(call, &routines[closure.tag()], closure)
            }
        }
    }

    fn enter_closure(&mut self, call: &Call, routine: &Routine, closure: Value) -> Step<Address> {
        let entry = self.enter(call, routine)?;
        if let Some(count) = routine.captures {
            let own = self.base + routine.arity;
            self.stack[own + 1..][..count].clone_from_slice(&self.store.parts(&closure)?[..count]);
            self.stack[own] = closure;
        }
        Ok(entry)
    }

    #[inline(always)]
    fn enter(&mut self, call: &Call, routine: &Routine) -> Step<Address> {
        let first = self.base + call.first;
        if call.arguments != routine.arity {
            self.regroup_arguments(first, call.arguments, routine.arity)?;
        }
        if call.tail.is_some_and(|tail| self.leave_frame(tail)) {
            let frame = &mut self.stack[self.base..];
            for slot in 0..routine.arity {
                frame[slot] = frame[call.first + slot].clone();
            }
        } else {
            make_room(&mut self.callers, 1).map_err(stack_overflow)?;
            let caller = Caller {
                resume: self.next as u32,
                base: self.base as u32,
                result: (self.base + call.to) as u32,
                read_at: None,
            };
            self.callers.push(caller);
            self.base = first;
        }
        if self.base > STACK_VALUES {
            return Err(stack_overflow(()));
        }
        self.reach(self.base + routine.slots)?;
        Ok(routine.entry)
    }

    /// Whether a tail call can take over the frame. If so, the return is left to read the result.
    #[inline(always)]
    fn leave_frame(&mut self, tail: Tail) -> bool {
        if tail.is_ensured && self.callers.len() < AWAITING_CALLS {
            return false;
        }
        if tail.is_read {
            let Some(caller) = self.callers.last_mut() else { return false };
            caller.read_at = NonZeroU32::new(self.next as u32);
        }
        true
    }

    /// Several arguments become a tuple, or a tuple several parameters.
    fn regroup_arguments(&mut self, first: usize, arguments: usize, arity: usize) -> Step {
        if arguments > arity {
            self.stack[first] = Value::flat(0, self.stack[first..][..arguments].to_vec());
        } else {
            let tuple = self.store.read(&self.stack[first])?.clone();
            self.reach(first + arity)?;
            self.stack[first..][..arity].clone_from_slice(tuple.flat_parts());
        }
        Ok(())
    }

    /// The stack never shrinks, and only grows here, where failure can be a trap.
    #[inline]
    pub fn reach(&mut self, length: usize) -> Step {
        if length > self.stack.len() { self.grow_stack(length) } else { Ok(()) }
    }

    #[cold]
    fn grow_stack(&mut self, length: usize) -> Step {
        let more = length - self.stack.len();
        make_room(&mut self.stack, more).map_err(stack_overflow)?;
        self.stack.resize(length, Value::UNIT);
        Ok(())
    }
}
