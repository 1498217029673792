//! Operations as C expressions. Integers compute in 64 bits, or in an unsigned 32, so C's promotions never come into play.

use super::spelling::{c_type, integer};
use crate::backend::lir::{Kind, Op};
use crate::base::operator::{BinaryOp, IntType, Primitive};

/// `at` gives the position for a trap, as a C string.
pub fn operation(op: Op, args: &[String], result: Option<Kind>, at: &dyn Fn() -> String) -> String {
    match op {
        Op::Binary(op, Kind::Int(int)) if !op.is_comparison() => arithmetic(op, int, &args[0], &args[1], at),
        Op::Binary(op, _) => format!("{} {} {}", args[0], op.spelling(), args[1]),
        Op::Unary(op, kind) => unary(op, kind, &args[0], at),
        Op::Recast(from) => recast(from, result.unwrap_or(Kind::WORD), &args[0]),
        Op::Select => format!("{} ? {} : {}", args[0], args[1], args[2]),
        Op::Successor => format!("{} + 1", args[0]),
        Op::IsObject(1) => format!("{} != NULL", args[0]),
        Op::IsObject(immediates) => format!("(uintptr_t){} >= {immediates}", args[0]),
        Op::Query(function) | Op::Command(function) | Op::Count(function) => format!("{function}({})", args.join(", ")),
        Op::Trapping(function) => format!("{function}({})", [args, &[at()]].concat().join(", ")),
        Op::Foreign(_) | Op::Pause => unreachable!("the procedure writes these"),
    }
}

fn suffix(int: IntType) -> &'static str {
    if int.signed { "" } else { "_u64" }
}

/// A 64-bit value of the signedness of `from`, as a `to`, or a trap.
fn fitted(value: String, from: IntType, to: IntType, at: &dyn Fn() -> String) -> String {
    let (least, most) = (*to.range().start(), *to.range().end());
    let cast = c_type(Kind::Int(to));
    match from.signed {
        _ if from == to => value,
        _ if least <= *from.range().start() && *from.range().end() <= most => format!("({cast}){value}"),
        true => {
            format!("({cast})spg_fit({value}, {}, {}, {})", integer(least), integer(most.min(i64::MAX.into())), at())
        }
        false => format!("({cast})spg_fit_u64({value}, {}, {})", integer(most), at()),
    }
}

fn widest(int: IntType) -> IntType {
    IntType { bits: 64, ..int }
}

/// The low bits of a `uint64_t`.
fn wrapped(bits: String, to: IntType) -> String {
    match to {
        IntType::INT => format!("spg_signed({bits})"),
        _ if to.signed => format!("({})spg_wrap({bits}, {})", c_type(Kind::Int(to)), to.bits),
        _ => format!("({})({bits})", c_type(Kind::Int(to))),
    }
}

fn arithmetic(op: BinaryOp, int: IntType, a: &str, b: &str, at: &dyn Fn() -> String) -> String {
    let checked = |name: &str| fitted(format!("spg_{name}{}({a}, {b}, {})", suffix(int), at()), widest(int), int, at);
    let count = || format!("spg_shift_count((uint64_t){b}, {}, {})", int.bits, at());
    let cast = c_type(Kind::Int(int));
    let bits = if int.bits <= 32 { "uint32_t" } else { "uint64_t" };
    match op {
        BinaryOp::Add | BinaryOp::Subtract if int.bits <= 32 => {
            fitted(format!("(int64_t){a} {} {b}", op.spelling()), IntType::INT, int, at)
        }
        BinaryOp::Add => checked("add"),
        BinaryOp::Subtract => checked("sub"),
        BinaryOp::Multiply => checked("mul"),
        BinaryOp::Divide => checked("div"),
        BinaryOp::Remainder => checked("rem"),
        BinaryOp::ShiftLeft => wrapped(format!("({bits}){a} << {}", count()), int),
        BinaryOp::ShiftRight if int.signed => format!("({cast})spg_shift_right({a}, {})", count()),
        BinaryOp::ShiftRight => wrapped(format!("({bits}){a} >> {}", count()), int),
        BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => format!("({cast}){a} {} ({cast}){b}", op.spelling()),
        BinaryOp::WrappingAdd | BinaryOp::WrappingSubtract | BinaryOp::WrappingMultiply => {
            wrapped(format!("({bits}){a} {} ({bits}){b}", op.spelling().trim_end_matches('%')), int)
        }
        BinaryOp::Or
        | BinaryOp::And
        | BinaryOp::Equal
        | BinaryOp::NotEqual
        | BinaryOp::Less
        | BinaryOp::LessEqual
        | BinaryOp::Greater
        | BinaryOp::GreaterEqual => unreachable!("it gives a `Bool`"),
    }
}

fn unary(op: Primitive, kind: Kind, a: &str, at: &dyn Fn() -> String) -> String {
    match (op, kind) {
        (Primitive::Not, _) => format!("!{a}"),
        (Primitive::ToFloat, _) => format!("(double){a}"),
        (Primitive::Negate, Kind::Int(int)) => arithmetic(BinaryOp::Subtract, int, "0", a, at),
        (Primitive::Negate, Kind::Float) => format!("spg_float_negate({a})"),
        (Primitive::Abs, Kind::Int(int)) if int.signed => {
            fitted(format!("spg_abs({a}, {})", at()), IntType::INT, int, at)
        }
        (Primitive::Abs, Kind::Int(_)) => a.to_owned(),
        (Primitive::Abs, Kind::Float) => format!("spg_float_abs({a})"),
        (Primitive::BitNot, Kind::Int(int)) => wrapped(format!("~(uint64_t){a}"), int),
        (Primitive::Wrap(to), _) => wrapped(format!("(uint64_t){a}"), to),
        (Primitive::ToInt(to), Kind::Int(from)) => fitted(a.to_owned(), from, to, at),
        (Primitive::ToInt(to), Kind::Float) => {
            fitted(format!("spg_truncate{}({a}, {})", suffix(to), at()), widest(to), to, at)
        }
        (_, Kind::Bool | Kind::Int(_) | Kind::Float | Kind::Pointer | Kind::Region) => {
            unreachable!("lowering makes no other unary operation")
        }
    }
}

pub fn recast(from: Kind, to: Kind, a: &str) -> String {
    match from {
        Kind::Float => format!("spg_float_bits({a})"),
        Kind::Pointer | Kind::Region => format!("(uintptr_t){a}"),
        Kind::Bool | Kind::Int(_) => match to {
            Kind::Float => format!("spg_bits_float({a})"),
            Kind::Pointer | Kind::Region => format!("(void *)(uintptr_t){a}"),
            Kind::Int(int) => wrapped(format!("(uint64_t){a}"), int),
            Kind::Bool => format!("{a} != 0"),
        },
    }
}
