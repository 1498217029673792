//! Literals and primitive operations, which keep their form through the pipeline.

use super::Symbol;
pub use super::scalar::IntType;
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Int(i128),
    Float(f64),
    String(Rc<[u8]>),
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Unit => write!(f, "()"),
            Literal::Bool(truth) => write!(f, "{truth}"),
            Literal::Int(number) => write!(f, "{number}"),
            Literal::Float(number) => write!(f, "{number:?}"),
            Literal::String(text) => write!(f, "\"{}\"", text.escape_ascii()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    WrappingAdd,
    WrappingSubtract,
    Multiply,
    Divide,
    Remainder,
    WrappingMultiply,
}

impl BinaryOp {
    /// Each operator with its spelling, in groups from the loosest to the tightest.
    pub const LEVELS: [&[(BinaryOp, &str)]; 9] = {
        use BinaryOp::*;
        [
            &[(Or, "||")],
            &[(And, "&&")],
            &[(Equal, "=="), (NotEqual, "!="), (Less, "<"), (LessEqual, "<="), (Greater, ">"), (GreaterEqual, ">=")],
            &[(BitOr, "|")],
            &[(BitXor, "^")],
            &[(BitAnd, "&")],
            &[(ShiftLeft, "<<"), (ShiftRight, ">>")],
            &[(Add, "+"), (Subtract, "-"), (WrappingAdd, "+%"), (WrappingSubtract, "-%")],
            &[(Multiply, "*"), (Divide, "/"), (Remainder, "%"), (WrappingMultiply, "*%")],
        ]
    };

    pub fn spelling(self) -> &'static str {
        Self::LEVELS.iter().copied().flatten().find(|(op, _)| *op == self).map_or("", |(_, text)| text)
    }

    #[inline]
    pub fn kind(self) -> OperatorKind {
        use OperatorKind as Kind;
        match self {
            BinaryOp::Or => Kind::Logic(Connective::Or),
            BinaryOp::And => Kind::Logic(Connective::And),
            BinaryOp::Equal => Kind::Comparison(Comparison::Equal),
            BinaryOp::NotEqual => Kind::Comparison(Comparison::NotEqual),
            BinaryOp::Less => Kind::Comparison(Comparison::Less),
            BinaryOp::LessEqual => Kind::Comparison(Comparison::LessEqual),
            BinaryOp::Greater => Kind::Comparison(Comparison::Greater),
            BinaryOp::GreaterEqual => Kind::Comparison(Comparison::GreaterEqual),
            BinaryOp::Add => Kind::Arithmetic(Arithmetic::Add),
            BinaryOp::Subtract => Kind::Arithmetic(Arithmetic::Subtract),
            BinaryOp::Multiply => Kind::Arithmetic(Arithmetic::Multiply),
            BinaryOp::Divide => Kind::Arithmetic(Arithmetic::Divide),
            BinaryOp::Remainder => Kind::Remainder,
            BinaryOp::BitOr => Kind::Bitwise(Bitwise::Or),
            BinaryOp::BitXor => Kind::Bitwise(Bitwise::Xor),
            BinaryOp::BitAnd => Kind::Bitwise(Bitwise::And),
            BinaryOp::ShiftLeft => Kind::Bitwise(Bitwise::ShiftLeft),
            BinaryOp::ShiftRight => Kind::Bitwise(Bitwise::ShiftRight),
            BinaryOp::WrappingAdd => Kind::Bitwise(Bitwise::WrappingAdd),
            BinaryOp::WrappingSubtract => Kind::Bitwise(Bitwise::WrappingSubtract),
            BinaryOp::WrappingMultiply => Kind::Bitwise(Bitwise::WrappingMultiply),
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self.kind(), OperatorKind::Comparison(comparison) if !comparison.needs_order())
    }

    pub fn is_ordering(self) -> bool {
        matches!(self.kind(), OperatorKind::Comparison(comparison) if comparison.needs_order())
    }

    pub fn is_comparison(self) -> bool {
        matches!(self.kind(), OperatorKind::Comparison(_))
    }

    pub fn short_circuits(self) -> bool {
        matches!(self.kind(), OperatorKind::Logic(_))
    }

    pub fn arithmetic(self) -> Option<Arithmetic> {
        if let OperatorKind::Arithmetic(arithmetic) = self.kind() { Some(arithmetic) } else { None }
    }
}

/// The operators in the groups that most phases treat alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorKind {
    Logic(Connective),
    Comparison(Comparison),
    Arithmetic(Arithmetic),
    /// Only of integers.
    Remainder,
    Bitwise(Bitwise),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Comparison {
    #[inline]
    pub fn needs_order(self) -> bool {
        match self {
            Comparison::Equal | Comparison::NotEqual => false,
            Comparison::Less | Comparison::LessEqual | Comparison::Greater | Comparison::GreaterEqual => true,
        }
    }
}

/// The operators of all numbers, and of sizes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// The operators on integers that keep the low bits of their result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bitwise {
    Or,
    Xor,
    And,
    ShiftLeft,
    ShiftRight,
    WrappingAdd,
    WrappingSubtract,
    WrappingMultiply,
}

/// `&&` or `||`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
}

impl Connective {
    /// An operand with this value is the last to be evaluated, and gives the result.
    pub fn decisive(self) -> bool {
        match self {
            Connective::And => false,
            Connective::Or => true,
        }
    }
}

/// An operation that evaluates all its operands in order, and allocates nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Negate,
    BitNot,
    Not,
    Deref,
    Assign,
    Index,
    SetIndex,
    Len,
    Free,
    RegionOf,
    Print {
        newline: bool,
    },
    PrintFixed,
    WriteByte,
    ReadInt,
    ReadByte,
    ArgCount,
    Arg,
    Exit,
    ToInt(IntType),
    ToFloat,
    Wrap(IntType),
    Sqrt,
    Abs,
    Min,
    Max,
    Assert,
    /// Only the standard library can write it, on a `Cons` that nothing else has seen yet.
    SetTail,
    /// Calls the C function of this name.
    Foreign(Symbol),
    Gate(Gate),
}

/// The operations that a predicate may use. Their integers have no bounds there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exact {
    Len,
    Not,
    Negate,
    Abs,
    Min,
    Max,
    ToInt,
}

impl Primitive {
    /// For dumps.
    pub fn name(self) -> String {
        if let Primitive::ToInt(int) = self {
            format!("To{}", int.name())
        } else if let Primitive::Wrap(int) = self {
            format!("Wrap{}", int.name())
        } else if let Primitive::Foreign(name) = self {
            format!("Foreign({name})")
        } else {
            format!("{self:?}")
        }
    }

    pub fn in_predicate(self) -> Option<Exact> {
        match self {
            Primitive::Len => Some(Exact::Len),
            Primitive::Not => Some(Exact::Not),
            Primitive::Negate => Some(Exact::Negate),
            Primitive::Abs => Some(Exact::Abs),
            Primitive::Min => Some(Exact::Min),
            Primitive::Max => Some(Exact::Max),
            Primitive::ToInt(_) => Some(Exact::ToInt),
            Primitive::BitNot
            | Primitive::Deref
            | Primitive::Assign
            | Primitive::Index
            | Primitive::SetIndex
            | Primitive::Free
            | Primitive::RegionOf
            | Primitive::Print { .. }
            | Primitive::PrintFixed
            | Primitive::WriteByte
            | Primitive::ReadInt
            | Primitive::ReadByte
            | Primitive::ArgCount
            | Primitive::Arg
            | Primitive::Exit
            | Primitive::ToFloat
            | Primitive::Wrap(_)
            | Primitive::Sqrt
            | Primitive::Assert
            | Primitive::SetTail
            | Primitive::Foreign(_)
            | Primitive::Gate(_) => None,
        }
    }
}

/// How a library talks to its caller in C. No program can write these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    /// Returns to C, and goes on from here at the next call.
    Pause,
    /// The number of the function that C has called.
    Request,
    /// The argument with this number.
    Receive(usize),
    Reply,
}
