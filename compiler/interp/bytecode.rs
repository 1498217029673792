//! Instructions for a stack machine. A call's variables are the slots at the bottom of its part of the stack.

use super::value::Value;
use crate::base::Code;
use crate::base::Span;
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Primitive};
use crate::ir::{Expr, Form, FunctionId, Placement, Size, TypeId, VarId};

pub type Slot = usize;
pub type Address = usize;

pub enum Op<'a> {
    Push(Value),
    Load(Slot),
    Store(Slot),
    Drop,
    Jump(Address),
    /// Reads a `Bool`, and jumps if it is false.
    JumpUnless(Address),
    /// Tries a pattern on the value in a slot, and jumps if it fails.
    Match(Slot, Box<Test>, Address),
    /// Reads the value on top and leaves it without a place.
    Read,
    /// Starts a trip of a `for` loop whose bound is in the slot after the counter, or jumps to its end.
    BeginTrip(Slot, Head, Address),
    NextTrip(Slot, Address),
    /// The head of the left operand's type, and of the right one's.
    Binary(BinaryOp, Head, Head),
    /// With the type of the first operand.
    Primitive(Primitive, TypeId),
    Field(usize),
    SetField(usize),
    /// Gives the closure on top the code of one of its instances.
    Instance(FunctionId),
    /// The stack holds `operands` values, then `captures` values, then the target if there is one.
    /// Here and below, the values that a size reads come last.
    Make {
        form: &'a Form,
        placement: &'a Placement,
        operands: usize,
        captures: usize,
    },
    Copy(TypeId, Option<&'a Size>),
    NewRegion {
        size: &'a Size,
        is_split: bool,
    },
    Fits(&'a Size),
    /// Evaluates a predicate on the variables in these slots.
    Check(Code, &'a Expr, Box<[(VarId, Slot)]>),
    EndStackClosure(Slot),
    /// Without `function`, a closure lies under the arguments. Several arguments stand for their tuple.
    Call {
        function: Option<FunctionId>,
        arguments: usize,
        is_tail: bool,
        /// The caller has yet to check its `ensures`.
        is_awaited: bool,
    },
    Return,
}

pub enum Test {
    Any,
    Bind(Slot),
    Literal(Value),
    Parts(usize, Vec<Test>),
}

#[derive(Clone, Copy, Default)]
pub struct Routine {
    pub entry: Address,
    /// The first slots hold the parts of a tuple parameter, or the parameter.
    pub arity: usize,
    /// For a lambda, the next slot holds the closure and those after it the captures.
    pub captures: Option<usize>,
    pub slots: usize,
}

#[derive(Default)]
pub struct Bytecode<'a> {
    pub ops: Vec<Op<'a>>,
    pub spans: Vec<Span>,
    pub routines: Vec<Routine>,
}
