//! Size expressions.

use super::Step;
use super::machine::Machine;
use super::store::out_of_memory;
use super::value::Value;
use crate::base::operator::Arithmetic;
use crate::ir::{Amount, Size};
use std::slice::Iter;

/// `None` if a step of the computation does not fit in an `Int`.
fn compute(size: &Size, reads: &mut Iter<Value>) -> Option<i64> {
    match size {
        Size::Fixed(Amount::Units(units)) => i64::try_from(*units).ok(),
        Size::Fixed(Amount::Omega) => None,
        Size::Read(_) => reads.next().map(|value| value.bits().max(0)),
        Size::Chain(first, rest) => rest.iter().try_fold(compute(first, reads)?, |left, (op, right)| {
            let right = compute(right, reads)?;
            match op.arithmetic().expect("a size has no other operators") {
                Arithmetic::Add => left.checked_add(right),
                Arithmetic::Multiply => left.checked_mul(right),
                Arithmetic::Subtract => Some((left - right).max(0)),
                Arithmetic::Divide => Some(left / right),
            }
        }),
    }
}

impl Machine<'_> {
    /// Pops the values that the size reads.
    pub fn size(&mut self, size: &Size) -> Step<Amount> {
        if let Size::Fixed(amount) = size {
            return Ok(*amount);
        }
        let first = self.top - size.reads().len();
        for value in &self.stack[first..self.top] {
            self.store.touch(value.region)?;
        }
        let units = compute(size, &mut self.stack[first..self.top].iter());
        self.top = first;
        Ok(units.map_or(Amount::OVERFLOWED, |units| Amount::Units(units as u64)))
    }

    /// A size that is to be charged.
    pub fn wanted_size(&mut self, size: &Size) -> Step<Amount> {
        let amount = self.size(size)?;
        if amount == Amount::OVERFLOWED && !matches!(size, Size::Fixed(_)) {
            return Err(out_of_memory(()));
        }
        Ok(amount)
    }
}
