//! Instructions for a register machine. A call's variables and intermediate values are the slots of its frame.

use super::Step;
use super::store::Store;
use super::value::Value;
use crate::base::Code;
use crate::base::Span;
use crate::base::data::Head;
use crate::base::operator::{Arithmetic, Bitwise, Comparison, Primitive};
use crate::ir::{Expr, Form, FunctionId, Placement, Size, TypeId, VarId};

pub type Slot = usize;
pub type Address = usize;

pub enum Operand {
    Slot(Slot),
    Literal(Value),
}

pub struct Binary {
    pub left: Operand,
    pub right: Operand,
    /// Those of the two operands' types.
    pub heads: [Head; 2],
}

/// Each reads all its operands before it writes `to`.
#[repr(u8)]
pub enum Op<'a> {
    Move {
        from: Operand,
        to: Slot,
    },
    Jump(Address),
    /// Goes back to the start of a `while` loop.
    Repeat(Address),
    /// Reads a `Bool`, and jumps if it is `when`.
    JumpIf {
        condition: Operand,
        when: bool,
        target: Address,
    },
    JumpIfCompared {
        op: Comparison,
        operands: Binary,
        when: bool,
        target: Address,
    },
    /// Tries a pattern on the value in a slot, and jumps if it fails.
    Match(Slot, Test, Address),
    /// Reads the value in a slot and leaves it without a place.
    Read(Slot),
    /// Jumps past a `for` loop that has no trips. Its bound is in the slot after the counter.
    FirstTrip(Slot, Head, Address),
    /// Counts up, and jumps back to the body if there is another trip.
    NextTrip(Slot, Head, Address),
    Compare {
        op: Comparison,
        operands: Binary,
        to: Slot,
    },
    Compute {
        op: Arithmetic,
        operands: Binary,
        to: Slot,
    },
    Remainder {
        operands: Binary,
        to: Slot,
    },
    Bitwise {
        op: Bitwise,
        operands: Binary,
        to: Slot,
    },
    Field {
        record: Operand,
        index: usize,
        to: Slot,
    },
    SetField {
        record: Operand,
        index: usize,
        value: Operand,
    },
    Element {
        sequence: Operand,
        index: Operand,
        to: Slot,
    },
    SetElement {
        array: Operand,
        index: Operand,
        value: Operand,
    },
    /// Its operands are in the slots just under `top`.
    Apply {
        operation: Operation<'a>,
        top: Slot,
        to: Slot,
    },
    /// Evaluates a predicate on the variables in these slots.
    Check(Code, &'a Expr, Box<[(VarId, Slot)]>),
    EndStackClosure(Slot),
    Call(Call),
    Return(Operand),
}

/// These pop their operands, of which the values that a size reads come last.
pub enum Operation<'a> {
    /// With the type of the first operand.
    Primitive(Primitive, TypeId),
    /// Gives a closure the code of one of its instances.
    Instance(FunctionId),
    /// Takes `operands` values, then `captures` values, then the target if there is one.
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
}

pub enum Callee {
    Function(FunctionId),
    Closure(Operand),
}

pub struct Call {
    pub callee: Callee,
    /// The first argument, where the callee's frame starts.
    pub first: Slot,
    /// Several stand for their tuple.
    pub arguments: usize,
    pub to: Slot,
    pub tail: Option<Tail>,
}

/// What the instructions after a tail call do before they return its result. They are skipped if the callee takes
/// over the frame.
#[derive(Clone, Copy, PartialEq)]
pub struct Tail {
    /// It is the last operand of `&&` or `||`.
    pub is_read: bool,
    /// The caller's `ensures` is checked on it.
    pub is_ensured: bool,
}

pub enum Test {
    Any,
    /// So many slots after the subject's next one.
    Bind(usize),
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

impl Op<'_> {
    /// Where a forward jump leads.
    pub fn target(&mut self) -> Option<&mut Address> {
        match self {
            Op::Jump(target)
            | Op::JumpIf { target, .. }
            | Op::JumpIfCompared { target, .. }
            | Op::Match(_, _, target)
            | Op::FirstTrip(_, _, target) => Some(target),
            Op::Move { .. }
            | Op::Repeat(_)
            | Op::Read(_)
            | Op::NextTrip(..)
            | Op::Compare { .. }
            | Op::Compute { .. }
            | Op::Remainder { .. }
            | Op::Bitwise { .. }
            | Op::Field { .. }
            | Op::SetField { .. }
            | Op::Element { .. }
            | Op::SetElement { .. }
            | Op::Apply { .. }
            | Op::Check(..)
            | Op::EndStackClosure(_)
            | Op::Call(_)
            | Op::Return(_) => None,
        }
    }
}

impl Binary {
    #[inline(always)]
    pub fn read<'v>(&'v self, store: &Store, frame: &'v [Value]) -> Step<[&'v Value; 2]> {
        Ok([store.read(self.left.get(frame))?, store.read(self.right.get(frame))?])
    }
}

impl Operand {
    #[inline]
    pub fn get<'v>(&'v self, frame: &'v [Value]) -> &'v Value {
        match self {
            Operand::Slot(slot) => &frame[*slot],
            Operand::Literal(value) => value,
        }
    }
}
