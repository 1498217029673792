//! Comparing values with each other, and with patterns.

use super::bytecode::{Binary, Test};
use super::store::Store;
use super::value::{Data, Value};
use super::{Step, arithmetic};
use crate::base::operator::Comparison;

#[inline(always)]
pub fn holds(store: &Store, op: Comparison, operands: &Binary, frame: &[Value]) -> Step<bool> {
    let [left, right] = operands.read(store, frame)?;
    if op.needs_order() {
        return Ok(
            arithmetic::order(operands.heads[0], left, right).is_some_and(|order| arithmetic::satisfies(order, op))
        );
    }
    let is_equal = if let Data::Int(bits) = left.data { bits == right.bits() } else { equal(store, left, right)? };
    Ok(is_equal == (op == Comparison::Equal))
}

/// Puts the pattern's variables in `slots`.
#[inline(always)]
pub fn matches(store: &Store, test: &Test, value: &Value, slots: &mut [Value]) -> Step<bool> {
    match test {
        Test::Any => {}
        Test::Bind(slot) => slots[*slot] = value.clone(),
        Test::Literal(literal) => return equal(store, literal, value),
        Test::Parts(tag, tests) => {
            return Ok(store.read(value)?.tag() == *tag && (tests.is_empty() || all_match(store, tests, value, slots)?));
        }
    }
    Ok(true)
}

fn all_match(store: &Store, tests: &[Test], whole: &Value, slots: &mut [Value]) -> Step<bool> {
    for (test, part) in tests.iter().zip(store.parts(whole)?) {
        if !matches(store, test, part, slots)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Flat values by their parts; cells and mutable records by identity.
fn equal(store: &Store, a: &Value, b: &Value) -> Step<bool> {
    store.touch(a.region)?;
    store.touch(b.region)?;
    Ok(match &a.data {
        Data::Int(bits) => *bits == b.bits(),
        Data::Float(number) => *number == b.float(),
        Data::String(text) => text[..] == *b.text(),
        Data::Cells { start, .. } => a.tag() == b.tag() && a.region == b.region && *start == b.start(),
        Data::Flat(..) | Data::Tag(_) if a.tag() != b.tag() => false,
        Data::Flat(..) | Data::Tag(_) => {
            // Every part is read, also after one that differs.
            let mut is_equal = true;
            for (a, b) in a.flat_parts().iter().zip(b.flat_parts()) {
                is_equal &= equal(store, a, b)?;
            }
            is_equal
        }
    })
}
