//! Literals and primitive operations, which keep their form through the pipeline.

use super::Symbol;
pub use super::scalar::IntType;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Int(i128),
    Float(f64),
    String(Rc<[u8]>),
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

    pub fn is_equality(self) -> bool {
        matches!(self, BinaryOp::Equal | BinaryOp::NotEqual)
    }

    pub fn is_ordering(self) -> bool {
        matches!(self, BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual)
    }

    pub fn short_circuits(self) -> bool {
        matches!(self, BinaryOp::And | BinaryOp::Or)
    }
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
