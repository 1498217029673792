//! Arithmetic by its definition: compute exactly, then see whether the result fits.

use super::value::{Data, Value};
use super::{Step, trap};
use crate::base::data::Head;
use crate::base::operator::{Arithmetic, Bitwise, Comparison, IntType};
use crate::base::scalar::{FloatType, Scalar};
use std::cmp::Ordering;

const OVERFLOW: &str = "overflow: the result does not fit its type";

/// The value of an operand, whatever its width.
#[derive(Clone, Copy)]
pub enum Number {
    Int(i128, IntType),
    Float(f64),
}

impl Number {
    pub fn of(value: &Value, head: Head) -> Number {
        match head.scalar() {
            Some(Scalar::Int(int)) => Number::Int(widen(value.bits(), int), int),
            Some(Scalar::Float(FloatType::F64)) => Number::Float(value.float()),
            Some(Scalar::Bool) | None => unreachable!("typed as a number"),
        }
    }

    fn integer(self) -> (i128, IntType) {
        if let Number::Int(exact, int) = self { (exact, int) } else { unreachable!("typed as an integer") }
    }

    pub fn negate(self) -> Step<Value> {
        match self {
            Number::Int(exact, int) => checked(Some(-exact), int),
            Number::Float(number) => Ok(float(-number)),
        }
    }

    pub fn abs(self) -> Step<Value> {
        match self {
            Number::Int(exact, int) => checked(Some(exact.abs()), int),
            Number::Float(number) => Ok(float(number.abs())),
        }
    }

    pub fn bit_not(self) -> Value {
        let (exact, int) = self.integer();
        wrapped(!exact, int)
    }

    pub fn wrap(self, to: IntType) -> Value {
        wrapped(self.integer().0, to)
    }

    pub fn to_int(self, to: IntType) -> Step<Value> {
        match self {
            Number::Int(exact, _) => checked(Some(exact), to),
            Number::Float(number) => checked(number.is_finite().then_some(number as i128), to),
        }
    }

    pub fn to_float(self) -> f64 {
        match self {
            Number::Int(exact, _) => exact as f64,
            Number::Float(number) => number,
        }
    }
}

pub fn widen(bits: i64, int: IntType) -> i128 {
    if int.signed { i128::from(bits) } else { i128::from(bits as u64) }
}

fn checked(result: Option<i128>, int: IntType) -> Step<Value> {
    match result {
        Some(result) if int.range().contains(&result) => Ok(Value::int(result as i64)),
        _ => trap(OVERFLOW),
    }
}

fn wrapped(result: i128, int: IntType) -> Value {
    let unused = 128 - u32::from(int.bits);
    let low_bits = result << unused;
    Value::int(if int.signed { (low_bits >> unused) as i64 } else { (low_bits as u128 >> unused) as i64 })
}

pub fn float(number: f64) -> Value {
    Value::unplaced(Data::Float(number))
}

/// Of two numbers or two strings. A NaN has none.
#[inline(always)]
pub fn order(head: Head, left: &Value, right: &Value) -> Option<Ordering> {
    match &left.data {
        Data::Int(bits) if head == Head::INT => bits.partial_cmp(&right.bits()),
        Data::Int(bits) => head.int().map(|int| widen(*bits, int).cmp(&widen(right.bits(), int))),
        Data::Float(number) => number.partial_cmp(&right.float()),
        Data::String(text) => text[..].partial_cmp(right.text()),
        Data::Flat(..) | Data::Tag(_) | Data::Cells { .. } => unreachable!("typed as having an order"),
    }
}

#[inline(always)]
pub fn satisfies(order: Ordering, comparison: Comparison) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::LessEqual => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterEqual => order.is_ge(),
    }
}

#[inline(always)]
pub fn compute(op: Arithmetic, left: &Value, right: &Value, head: Head) -> Step<Value> {
    match head.scalar() {
        Some(Scalar::Int(int)) => match within_int(op, left.bits(), right.bits()) {
            Some(result) if int == IntType::INT => Ok(Value::int(result)),
            _ => on_integers(op, widen(left.bits(), int), widen(right.bits(), int), int),
        },
        Some(Scalar::Float(FloatType::F64)) => Ok(float(on_floats(op, left.float(), right.float()))),
        Some(Scalar::Bool) | None => unreachable!("typed as numbers"),
    }
}

#[inline(always)]
fn on_floats(op: Arithmetic, a: f64, b: f64) -> f64 {
    match op {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        Arithmetic::Divide => a / b,
    }
}

/// The common results, which need no wider numbers.
#[inline(always)]
fn within_int(op: Arithmetic, a: i64, b: i64) -> Option<i64> {
    match op {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b),
        Arithmetic::Divide => a.checked_div(b),
    }
}

#[inline(never)]
fn on_integers(op: Arithmetic, a: i128, b: i128, int: IntType) -> Step<Value> {
    match op {
        Arithmetic::Add => checked(Some(a + b), int),
        Arithmetic::Subtract => checked(Some(a - b), int),
        Arithmetic::Multiply => checked(a.checked_mul(b), int),
        Arithmetic::Divide if b == 0 => trap("division-by-zero"),
        Arithmetic::Divide => checked(Some(a / b), int),
    }
}

#[inline]
pub fn remainder(left: &Value, right: &Value, head: Head) -> Step<Value> {
    if head == Head::INT
        && let Some(result) = left.bits().checked_rem(right.bits())
    {
        return Ok(Value::int(result));
    }
    let (a, int) = Number::of(left, head).integer();
    match widen(right.bits(), int) {
        0 => trap("division-by-zero"),
        b => checked(Some(a % b), int),
    }
}

/// The count of a shift has a type of its own.
#[inline(never)]
pub fn bitwise(op: Bitwise, left: &Value, right: &Value, heads: [Head; 2]) -> Step<Value> {
    let (a, int) = Number::of(left, heads[0]).integer();
    let (b, _) = Number::of(right, heads[1]).integer();
    let exact = match op {
        Bitwise::WrappingAdd => a + b,
        Bitwise::WrappingSubtract => a - b,
        Bitwise::WrappingMultiply => a.wrapping_mul(b),
        Bitwise::And => a & b,
        Bitwise::Or => a | b,
        Bitwise::Xor => a ^ b,
        Bitwise::ShiftLeft | Bitwise::ShiftRight if !(0..i128::from(int.bits)).contains(&b) => {
            return trap("overflow: the shift count is out of range");
        }
        Bitwise::ShiftLeft => a << b,
        Bitwise::ShiftRight => a >> b,
    };
    Ok(wrapped(exact, int))
}
