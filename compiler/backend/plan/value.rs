//! What a variable can hold, for any input.

use crate::backend::lir::{Kind, Op};
use crate::base::operator::{BinaryOp, IntType, Primitive};
use std::rc::Rc;

/// A pointer to more objects than this may point anywhere.
const MOST_OBJECTS: usize = 8;
const OMEGA: i128 = u64::MAX as i128;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Thing {
    Glob,
    NoRoom,
    /// One of the regions from the site with this number.
    Region(u32),
    Immediate(usize),
    StaticClosure(usize),
    /// With its length.
    Text(usize),
    Object(u32),
}

/// The least and the most.
pub type Range = (i128, i128);

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub enum Value {
    /// No run gets to use it.
    #[default]
    Never,
    Number(Range),
    /// Sorted. A variable for regions is never `Any`.
    OneOf(Rc<[Thing]>),
    Any,
}

pub fn full(kind: Kind) -> Range {
    if let Kind::Int(int) = kind { (*int.range().start(), *int.range().end()) } else { (0, 1) }
}

fn clipped((least, most): Range, (low, high): Range) -> Value {
    if least.max(low) > most.min(high) { Value::Never } else { Value::Number((least.max(low), most.min(high))) }
}

fn corners(a: Range, b: Range, op: fn(i128, i128) -> i128) -> Range {
    let all = [op(a.0, b.0), op(a.0, b.1), op(a.1, b.0), op(a.1, b.1)];
    all.iter().fold((all[0], all[0]), |(least, most), &each| (least.min(each), most.max(each)))
}

fn truth(may_be_false: bool, may_be_true: bool) -> Value {
    clipped((i128::from(!may_be_false), i128::from(may_be_true)), (0, 1))
}

impl Value {
    pub fn one(thing: Thing) -> Value {
        Value::OneOf(Rc::new([thing]))
    }

    pub fn exactly(number: i128) -> Value {
        Value::Number((number, number))
    }

    pub fn things(&self) -> &[Thing] {
        if let Value::OneOf(things) = self { things } else { &[] }
    }

    pub fn sites(&self) -> impl Iterator<Item = u32> {
        self.things().iter().filter_map(|thing| if let Thing::Region(site) = thing { Some(*site) } else { None })
    }

    pub fn within(&self, range: Range) -> Value {
        match self {
            Value::Never => Value::Never,
            Value::Number(own) => clipped(*own, range),
            Value::OneOf(_) | Value::Any => clipped(range, range),
        }
    }

    /// As an integer or a `Bool`. `None` is `Never`.
    pub fn range(&self, kind: Kind) -> Option<Range> {
        if let Value::Number(range) = self.within(full(kind)) { Some(range) } else { None }
    }

    pub fn join(&self, other: &Value) -> Value {
        match (self, other) {
            _ if self == other => self.clone(),
            (Value::Never, only) | (only, Value::Never) => only.clone(),
            (Value::Number(a), Value::Number(b)) => Value::Number((a.0.min(b.0), a.1.max(b.1))),
            (Value::OneOf(a), Value::OneOf(b)) => {
                let mut all = [&a[..], b].concat();
                all.sort_unstable();
                all.dedup();
                let objects = all.iter().filter(|thing| matches!(thing, Thing::Object(_))).count();
                if objects > MOST_OBJECTS { Value::Any } else { Value::OneOf(all.into()) }
            }
            _ => Value::Any,
        }
    }

    /// A join that can only grow a few times. It stops near 0, where counting down tends to end.
    pub fn widen(&self, other: &Value) -> Value {
        let (Value::Number(old), Value::Number(new)) = (self, other) else { return self.join(other) };
        let least = if new.0 >= old.0 {
            old.0
        } else if new.0 < -1 {
            i64::MIN.into()
        } else {
            new.0.min(1)
        };
        let most = if new.1 <= old.1 {
            old.1
        } else if new.1 > 1 {
            OMEGA
        } else {
            new.1.max(-1)
        };
        Value::Number((least, most))
    }
}

#[derive(Clone, Copy)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    pub fn of(op: BinaryOp) -> Option<Relation> {
        use BinaryOp::*;
        match op {
            Equal => Some(Relation::Equal),
            NotEqual => Some(Relation::Unequal),
            Less => Some(Relation::Less),
            LessEqual => Some(Relation::AtMost),
            Greater => Some(Relation::Greater),
            GreaterEqual => Some(Relation::AtLeast),
            Add | Subtract | Multiply | Divide | Remainder | WrappingAdd | WrappingSubtract | WrappingMultiply
            | ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor | And | Or => None,
        }
    }

    /// What is left of two numbers where the comparison comes out as `holds`.
    pub fn narrow(self, holds: bool, a: Range, b: Range) -> [Value; 2] {
        let apart = |own: Range, other: Range| {
            let is_at = |end: i128| i128::from(other == (end, end));
            clipped((own.0 + is_at(own.0), own.1 - is_at(own.1)), own)
        };
        let below = |a: Range, b: Range, gap: i128| [clipped(a, (a.0, b.1 - gap)), clipped(b, (a.0 + gap, b.1))];
        let above = |gap: i128| {
            let [b, a] = below(b, a, gap);
            [a, b]
        };
        match (self, holds) {
            (Relation::Equal, true) | (Relation::Unequal, false) => [clipped(a, b), clipped(b, a)],
            (Relation::Equal, false) | (Relation::Unequal, true) => [apart(a, b), apart(b, a)],
            (Relation::Less, true) | (Relation::AtLeast, false) => below(a, b, 1),
            (Relation::AtMost, true) | (Relation::Greater, false) => below(a, b, 0),
            (Relation::Greater, true) | (Relation::AtMost, false) => above(1),
            (Relation::AtLeast, true) | (Relation::Less, false) => above(0),
        }
    }
}

/// Where low bits are kept, a result that its type cannot hold may be anything.
fn wrapped(range: Range, kind: Kind) -> Value {
    if clipped(range, full(kind)) == Value::Number(range) { Value::Number(range) } else { Value::Any }
}

fn arithmetic(op: BinaryOp, int: IntType, a: Range, b: Range) -> Value {
    let (kind, magnitude) = (Kind::Int(int), |range: Range| range.0.abs().max(range.1.abs()));
    let (are_constant, are_natural) = (a.0 == a.1 && b.0 == b.1, a.0 >= 0 && b.0 >= 0);
    let count = (b.0.clamp(0, 63), b.1.clamp(0, 63));
    let exact = match op {
        BinaryOp::Add | BinaryOp::WrappingAdd => (a.0 + b.0, a.1 + b.1),
        BinaryOp::Subtract | BinaryOp::WrappingSubtract => (a.0 - b.1, a.1 - b.0),
        BinaryOp::Multiply | BinaryOp::WrappingMultiply => corners(a, b, i128::saturating_mul),
        BinaryOp::Divide if b.0 > 0 || b.1 < 0 => corners(a, b, |a, b| a / b),
        BinaryOp::Divide => (if are_natural { 0 } else { -magnitude(a) }, magnitude(a)),
        BinaryOp::Remainder if are_constant && b.0 != 0 => corners(a, b, |a, b| a % b),
        BinaryOp::Remainder => (a.0.max(1 - magnitude(b)).min(0), a.1.min(magnitude(b) - 1).max(0)),
        BinaryOp::ShiftLeft => corners(a, count, |a, count| a << count),
        BinaryOp::ShiftRight => corners(a, count, |a, count| a >> count),
        BinaryOp::BitAnd if are_constant => corners(a, b, |a, b| a & b),
        BinaryOp::BitAnd if a.0 >= 0 || b.0 >= 0 => {
            (0, [a, b].iter().filter(|it| it.0 >= 0).fold(OMEGA, |most, it| most.min(it.1)))
        }
        BinaryOp::BitOr | BinaryOp::BitXor if are_natural => {
            (0, ((a.1.max(b.1) + 1) as u128).next_power_of_two() as i128 - 1)
        }
        BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor | BinaryOp::And | BinaryOp::Or => return Value::Any,
        BinaryOp::Equal
        | BinaryOp::NotEqual
        | BinaryOp::Less
        | BinaryOp::LessEqual
        | BinaryOp::Greater
        | BinaryOp::GreaterEqual => return Value::Any,
    };
    if Op::Binary(op, kind).is_pure() || op == BinaryOp::ShiftLeft {
        wrapped(exact, kind)
    } else {
        clipped(exact, full(kind))
    }
}

fn unary(op: Primitive, kind: Kind, (least, most): Range, result: Kind) -> Value {
    use Primitive::*;
    match op {
        Not => Value::Number((1 - most, 1 - least)),
        Negate => clipped((-most, -least), full(kind)),
        Abs => clipped((least.max(-most).max(0), most.max(-least)), full(kind)),
        ToInt(_) => clipped((least, most), full(result)),
        Wrap(_) => wrapped((least, most), result),
        BitNot
        | Deref
        | Assign
        | Index
        | SetIndex
        | Len
        | Free
        | RegionOf
        | Print { .. }
        | PrintFixed
        | WriteByte
        | ReadInt
        | ReadByte
        | ArgCount
        | Arg
        | Exit
        | ToFloat
        | Sqrt
        | Min
        | Max
        | Assert
        | SetTail
        | Foreign(_)
        | Gate(_) => Value::Any,
    }
}

fn size(function: &str, a: Range, b: Range) -> Value {
    let exact = match function {
        _ if a.1.max(b.1) > i64::MAX.into() => return Value::Any,
        "spg_size_add" => (a.0 + b.0, a.1 + b.1),
        "spg_size_sub" => ((a.0 - b.1).max(0), (a.1 - b.0).max(0)),
        "spg_size_mul" => (a.0 * b.0, a.1 * b.1),
        "spg_size_div" => (a.0 / b.1.max(1), a.1 / b.0.max(1)),
        _ => return Value::Any,
    };
    wrapped(exact, Kind::INT)
}

/// Of an operation that looks at nothing but its operands. `None` is `Never`.
pub fn compute(op: Op, args: &[Value], result: Kind) -> Option<Value> {
    let is_small = |thing: &Thing, immediates: usize| matches!(thing, Thing::Immediate(number) if *number < immediates);
    Some(match (op, args) {
        (Op::Binary(op, kind @ (Kind::Int(_) | Kind::Bool)), [a, b]) if result == Kind::Bool => {
            let (a, b) = (a.range(kind)?, b.range(kind)?);
            let may_be = |holds| Relation::of(op).is_none_or(|it| !it.narrow(holds, a, b).contains(&Value::Never));
            let [no, yes] = [false, true].map(may_be);
            truth(no, yes)
        }
        (Op::Binary(op, kind @ Kind::Int(int)), [a, b]) => {
            let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
            arithmetic(op, int, a.range(kind)?, b.range(if is_shift { Kind::WORD } else { kind })?)
        }
        (Op::Binary(BinaryOp::Equal, Kind::Pointer), [Value::OneOf(a), Value::OneOf(b)])
            if matches!(b[..], [Thing::Immediate(_)]) =>
        {
            truth(a != b, a.contains(&b[0]))
        }
        (Op::IsObject(immediates), [Value::OneOf(things)]) => {
            truth(things.iter().any(|it| is_small(it, immediates)), things.iter().any(|it| !is_small(it, immediates)))
        }
        (Op::Unary(op, kind @ (Kind::Int(_) | Kind::Bool)), [a]) => unary(op, kind, a.range(kind)?, result),
        // A word that holds the bits of several kinds is read back as the kind that it was written as.
        (Op::Recast(Kind::Pointer), [pointer]) => pointer.clone(),
        (Op::Recast(_), [pointer @ Value::OneOf(_)]) if result == Kind::Pointer => pointer.clone(),
        (Op::Recast(from @ (Kind::Int(_) | Kind::Bool)), [a]) if matches!(result, Kind::Int(_) | Kind::Bool) => {
            wrapped(a.range(from)?, result)
        }
        (Op::Successor, [a]) => a.range(result).map(|(least, most)| clipped((least + 1, most + 1), full(result)))?,
        (Op::Query("spg_size_of"), [a]) => {
            a.range(Kind::INT).map(|(least, most)| Value::Number((least.max(0), most.max(0))))?
        }
        (Op::Query(function @ ("spg_size_add" | "spg_size_sub" | "spg_size_mul" | "spg_size_div")), [a, b]) => {
            size(function, a.range(Kind::WORD)?, b.range(Kind::WORD)?)
        }
        (Op::Command("spg_read_byte"), _) => Value::Number((-1, 255)),
        _ if args.contains(&Value::Never) => return None,
        _ => Value::Any,
    })
}
