//! Arithmetic by its definition: compute exactly, then see whether the result fits.

use super::value::{Data, Value};
use super::{Step, trap};
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, IntType, Primitive};
use crate::base::scalar::Scalar;

const OVERFLOW: &str = "overflow: the result does not fit its type";

pub fn widen(bits: i64, int: IntType) -> i128 {
    if int.signed { i128::from(bits) } else { i128::from(bits as u64) }
}

fn exact(value: &Value, head: Head) -> i128 {
    widen(value.bits(), head.int().unwrap_or(IntType::INT))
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

fn float(number: f64) -> Value {
    Value::unplaced(Data::Float(number))
}

#[inline(always)]
pub fn compare(op: BinaryOp, head: Head, left: &Value, right: &Value) -> bool {
    let order = match (&left.data, &right.data) {
        (Data::Int(a), Data::Int(b)) if head == Head::INT => a.partial_cmp(b),
        (Data::Float(a), Data::Float(b)) => a.partial_cmp(b),
        (Data::String(a), Data::String(b)) => a.partial_cmp(b),
        _ => exact(left, head).partial_cmp(&exact(right, head)),
    };
    order.is_some_and(|order| match op {
        BinaryOp::Less => order.is_lt(),
        BinaryOp::LessEqual => order.is_le(),
        BinaryOp::Greater => order.is_gt(),
        _ => order.is_ge(),
    })
}

#[inline(always)]
pub fn binary(op: BinaryOp, left: &Value, right: &Value, heads: &[Head; 2]) -> Step<Value> {
    match (&left.data, &right.data, heads[0]) {
        (&Data::Int(a), &Data::Int(b), Head::Scalar(Scalar::Int(int))) => Ok(Value::int(match within_int(op, a, b) {
            Some(result) if int == IntType::INT => result,
            _ => on_integers(op, widen(a, int), exact(right, heads[1]), int)?.bits(),
        })),
        (Data::Float(a), Data::Float(b), _) => Ok(float(match op {
            BinaryOp::Add => a + b,
            BinaryOp::Subtract => a - b,
            BinaryOp::Multiply => a * b,
            _ => a / b,
        })),
        _ => unreachable!("typed as numbers"),
    }
}

/// The common results, which need no wider numbers.
#[inline(always)]
fn within_int(op: BinaryOp, a: i64, b: i64) -> Option<i64> {
    match op {
        BinaryOp::Add => a.checked_add(b),
        BinaryOp::Subtract => a.checked_sub(b),
        BinaryOp::Multiply => a.checked_mul(b),
        BinaryOp::Divide => a.checked_div(b),
        BinaryOp::Remainder => a.checked_rem(b),
        _ => None,
    }
}

#[inline(never)]
fn on_integers(op: BinaryOp, a: i128, b: i128, int: IntType) -> Step<Value> {
    match op {
        BinaryOp::Add => checked(Some(a + b), int),
        BinaryOp::Subtract => checked(Some(a - b), int),
        BinaryOp::Multiply => checked(a.checked_mul(b), int),
        BinaryOp::Divide | BinaryOp::Remainder if b == 0 => trap("division-by-zero"),
        BinaryOp::Divide => checked(Some(a / b), int),
        BinaryOp::Remainder => checked(Some(a % b), int),
        BinaryOp::WrappingAdd => Ok(wrapped(a + b, int)),
        BinaryOp::WrappingSubtract => Ok(wrapped(a - b, int)),
        BinaryOp::WrappingMultiply => Ok(wrapped(a.wrapping_mul(b), int)),
        BinaryOp::BitAnd => Ok(wrapped(a & b, int)),
        BinaryOp::BitOr => Ok(wrapped(a | b, int)),
        BinaryOp::BitXor => Ok(wrapped(a ^ b, int)),
        _ if !(0..i128::from(int.bits)).contains(&b) => trap("overflow: the shift count is out of range"),
        BinaryOp::ShiftLeft => Ok(wrapped(a << b, int)),
        _ => Ok(wrapped(a >> b, int)),
    }
}

pub fn unary(op: Primitive, operand: &Value, head: Head) -> Step<Value> {
    match (op, &operand.data, head) {
        (Primitive::Negate, Data::Float(x), _) => Ok(float(-x)),
        (Primitive::Abs, Data::Float(x), _) => Ok(float(x.abs())),
        (Primitive::Sqrt, Data::Float(x), _) => Ok(float(x.sqrt())),
        (Primitive::ToFloat, Data::Float(x), _) => Ok(float(*x)),
        (Primitive::ToInt(to), Data::Float(x), _) => checked(x.is_finite().then_some(*x as i128), to),
        (Primitive::ToInt(to), ..) => checked(Some(exact(operand, head)), to),
        (Primitive::Wrap(to), ..) => Ok(wrapped(exact(operand, head), to)),
        (Primitive::ToFloat, ..) => Ok(float(exact(operand, head) as f64)),
        (Primitive::Negate, _, Head::Scalar(Scalar::Int(int))) => checked(Some(-exact(operand, head)), int),
        (Primitive::Abs, _, Head::Scalar(Scalar::Int(int))) => checked(Some(exact(operand, head).abs()), int),
        (Primitive::BitNot, _, Head::Scalar(Scalar::Int(int))) => Ok(wrapped(!exact(operand, head), int)),
        _ => unreachable!("typed as a number"),
    }
}
