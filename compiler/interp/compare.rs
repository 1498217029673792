//! Comparing values with each other, and with patterns.

use super::bytecode::{Binary, Test};
use super::store::Store;
use super::value::{Data, Value};
use super::{Step, arithmetic};
use crate::base::operator::BinaryOp;

#[inline(always)]
pub fn holds(store: &Store, comparison: &Binary, frame: &[Value]) -> Step<bool> {
    let Binary { op, left, right, heads } = comparison;
    let (left, right) = (store.read(left.get(frame))?, store.read(right.get(frame))?);
    Ok(match (&left.data, &right.data) {
        _ if !op.is_equality() => arithmetic::compare(*op, heads[0], left, right),
        (Data::Int(a), Data::Int(b)) => (a == b) == (*op == BinaryOp::Equal),
        _ => equal(store, left, right)? == (*op == BinaryOp::Equal),
    })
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
