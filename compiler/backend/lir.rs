//! The low-level program: scalars, jumps and calls. A value of the source is a row of scalars.

use crate::base::operator::{BinaryOp, IntType, Primitive};
use crate::base::scalar::{FloatType, Scalar};
use crate::base::{FileId, HashSet, IndexVec, Span, Symbol, define_index};
use crate::ir::FunctionId;
use std::rc::Rc;

define_index!(
    /// A local variable, a function's result or a record's field. Values flow between them alike.
    Var,
    Label,
    ProcId,
    RecordId,
    TextId,
    ExternId,
);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Bool,
    Int(IntType),
    Float,
    Pointer,
    /// Points at a region's descriptor.
    Region,
}

impl Kind {
    pub const INT: Kind = Kind::Int(IntType::INT);
    pub const TAG: Kind = Kind::Int(IntType { signed: true, bits: 32 });
    /// Holds the bits of any other kind.
    pub const WORD: Kind = Kind::Int(IntType::U64);
}

impl From<Scalar> for Kind {
    fn from(scalar: Scalar) -> Kind {
        match scalar {
            Scalar::Bool => Kind::Bool,
            Scalar::Int(int) => Kind::Int(int),
            Scalar::Float(FloatType::F64) => Kind::Float,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operand {
    Var(Var),
    /// An integer, or a `Bool` as 0 or 1.
    Int(i128),
    Float(f64),
    /// A slot of a constructor other than the value's own. It is never looked at.
    Absent,
    Glob,
    /// The region of any closure on the stack.
    NoRoom,
    /// A boxed constructor without fields: a small number in place of a pointer.
    Immediate(usize),
    Text(TextId),
    /// A closure without captures, which is nothing but its tag.
    StaticClosure(usize),
    SizeOf(RecordId),
    /// The bytes from one element's value to the next.
    Stride(RecordId),
}

#[derive(Default)]
pub struct Module {
    pub vars: IndexVec<Var, VarInfo>,
    pub labels: IndexVec<Label, &'static str>,
    pub procs: IndexVec<ProcId, Proc>,
    pub records: IndexVec<RecordId, Record>,
    pub texts: IndexVec<TextId, Rc<[u8]>>,
    pub externs: IndexVec<ExternId, Extern>,
    /// The elements of the arrays that cross to or from C.
    pub shared_elements: HashSet<RecordId>,
    /// Each array from C: its gate, its number, and the variable that gets it.
    pub lent: Vec<(FunctionId, usize, Var)>,
    pub entry: ProcId,
    /// Ends its global names in C, if it shares a file with other modules.
    pub suffix: String,
}

/// A function in C.
pub struct Extern {
    pub name: Symbol,
    pub params: Vec<Passed>,
    pub result: Option<Kind>,
}

#[derive(Clone, Copy)]
pub enum Passed {
    Scalar(Kind),
    Length,
}

pub struct VarInfo {
    /// A hint for the reader of the C, or empty.
    pub name: &'static str,
    pub kind: Kind,
}

/// An object, or an element of an array.
pub struct Record {
    pub name: String,
    pub fields: Vec<Var>,
    /// What the language charges for one, at 8 bytes a unit.
    pub charged_bytes: u64,
    pub is_closure: bool,
}

/// What the C compiler is told.
#[derive(Clone, Copy, Default)]
pub enum Inlining {
    #[default]
    Free,
    Always,
    Never,
}

#[derive(Clone, Copy, Default)]
pub enum Origin {
    /// A function in this file.
    Source(FileId),
    /// A part of `copy`.
    Copy,
    #[default]
    Generated,
}

#[derive(Clone, Default)]
pub struct Proc {
    pub name: String,
    pub origin: Origin,
    pub inlining: Inlining,
    /// The checker has counted on its calls returning, and so has checked what follows them.
    pub returns: bool,
    pub params: Vec<Var>,
    pub results: Vec<Var>,
    pub body: Vec<(Instr, Span)>,
}

#[derive(Clone, Copy)]
pub struct Location {
    pub object: Operand,
    pub record: RecordId,
    /// In an array.
    pub index: Option<Operand>,
    pub field: Var,
}

#[derive(Clone, Copy)]
pub enum Op {
    /// With the kind of the left operand.
    Binary(BinaryOp, Kind),
    /// With the kind of the operand.
    Unary(Primitive, Kind),
    /// The same bits as another kind, to or from `Kind::WORD`.
    Recast(Kind),
    /// The second operand if the first is true, else the third.
    Select,
    /// Adds 1 to a loop's counter, which is below its bound.
    Successor,
    /// Whether a boxed value is an object, given how many immediates its type has.
    IsObject(usize),
    /// A function of the runtime that only reads.
    Query(&'static str),
    Command(&'static str),
    /// A function of the runtime that keeps count of the units in the region that it takes first.
    Count(&'static str),
    /// A function of the runtime that takes a source position last.
    Trapping(&'static str),
    Foreign(ExternId),
    /// Returns, and goes on from here at the procedure's next call. Its variables last.
    Pause,
}

impl Op {
    /// Whether it can be left out if its result is not needed.
    pub fn is_pure(self) -> bool {
        use BinaryOp::{Add, Divide, Multiply, Remainder, ShiftLeft, ShiftRight, Subtract};
        match self {
            Op::Binary(Add | Subtract | Multiply | Divide | Remainder | ShiftLeft | ShiftRight, kind)
            | Op::Unary(Primitive::Negate | Primitive::Abs, kind) => kind == Kind::Float,
            Op::Unary(Primitive::ToInt(_), _) | Op::Command(_) | Op::Count(_) | Op::Trapping(_) => false,
            Op::Foreign(_) | Op::Pause => false,
            Op::Binary(..)
            | Op::Unary(..)
            | Op::Recast(_)
            | Op::Select
            | Op::Successor
            | Op::IsObject(_)
            | Op::Query(_) => true,
        }
    }
}

/// What a procedure does after a call.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    Inner,
    /// It returns the call's results.
    Tail,
    /// It returns the call's `Bool`, with `glob` for its region.
    TailOfLogic,
}

impl Position {
    pub fn is_tail(self) -> bool {
        match self {
            Position::Inner => false,
            Position::Tail | Position::TailOfLogic => true,
        }
    }
}

#[derive(Clone)]
pub enum Instr {
    Set(Var, Operand),
    Compute {
        into: Option<Var>,
        op: Op,
        args: Vec<Operand>,
    },
    Load(Var, Location),
    Store(Location, Operand),
    /// With a length it makes an array. `has_room` says that only bounded regions get here.
    Allocate {
        into: Var,
        region: Operand,
        record: RecordId,
        length: Option<Operand>,
        has_room: bool,
        /// Holds the region's bump pointer in its stead. The last pass sets it.
        cursor: Option<Var>,
    },
    AllocateOnStack(Var, RecordId),
    /// Of a field that holds a pointer.
    Address(Var, Location),
    /// A region in the frame. With a size it is bounded; without, these bytes are its first room.
    LocalRegion {
        into: Var,
        bytes: u64,
        units: Option<u64>,
    },
    /// Each unit gets `scale` times 8 bytes. Without a size it is unbounded.
    NewRegion {
        into: Option<Var>,
        size: Option<Operand>,
        parent: Option<Operand>,
        scale: u64,
    },
    Call {
        into: Vec<Option<Var>>,
        proc: ProcId,
        args: Vec<Operand>,
        position: Position,
    },
    Return(Vec<Operand>),
    Label(Label),
    Jump(Label),
    JumpUnless(Operand, Label),
    /// The last case also takes all other values.
    Switch(Operand, Vec<(usize, Label)>),
}

impl Location {
    fn operands(&mut self) -> impl Iterator<Item = &mut Operand> {
        [&mut self.object].into_iter().chain(&mut self.index)
    }
}

impl Instr {
    pub fn compute(into: Option<Var>, op: Op, args: &[Operand]) -> Instr {
        Instr::Compute { into, op, args: args.to_vec() }
    }

    /// A call of the runtime that has no result.
    pub fn command(function: &'static str, args: &[Operand]) -> Instr {
        Instr::compute(None, Op::Command(function), args)
    }

    pub fn operands(&mut self) -> Vec<&mut Operand> {
        match self {
            Instr::Set(_, operand) | Instr::JumpUnless(operand, _) | Instr::Switch(operand, _) => vec![operand],
            Instr::Compute { args, .. } | Instr::Call { args, .. } | Instr::Return(args) => args.iter_mut().collect(),
            Instr::Load(_, location) | Instr::Address(_, location) => location.operands().collect(),
            Instr::Store(location, value) => location.operands().chain([value]).collect(),
            Instr::Allocate { region, length, .. } => [region].into_iter().chain(length).collect(),
            Instr::NewRegion { size, parent, .. } => size.iter_mut().chain(parent).collect(),
            Instr::AllocateOnStack(..) | Instr::LocalRegion { .. } | Instr::Label(_) | Instr::Jump(_) => Vec::new(),
        }
    }

    pub fn written(&self) -> Vec<Var> {
        match self {
            Instr::Set(into, _)
            | Instr::Load(into, _)
            | Instr::Address(into, _)
            | Instr::LocalRegion { into, .. }
            | Instr::Allocate { into, .. }
            | Instr::AllocateOnStack(into, _) => vec![*into],
            Instr::Compute { into, .. } | Instr::NewRegion { into, .. } => into.iter().copied().collect(),
            Instr::Call { into, .. } => into.iter().flatten().copied().collect(),
            Instr::Store(..)
            | Instr::Return(_)
            | Instr::Label(_)
            | Instr::Jump(_)
            | Instr::JumpUnless(..)
            | Instr::Switch(..) => Vec::new(),
        }
    }

    /// All that it reads and sets.
    pub fn vars(&mut self) -> Vec<&mut Var> {
        let (written, read): (Vec<&mut Var>, Vec<&mut Operand>) = match self {
            Instr::Set(into, from) => (vec![into], vec![from]),
            Instr::Compute { into, args, .. } => (into.iter_mut().collect(), args.iter_mut().collect()),
            Instr::Load(into, location) | Instr::Address(into, location) => (vec![into], location.operands().collect()),
            Instr::Allocate { into, region, length, .. } => (vec![into], [region].into_iter().chain(length).collect()),
            Instr::AllocateOnStack(into, _) | Instr::LocalRegion { into, .. } => (vec![into], Vec::new()),
            Instr::NewRegion { into, size, parent, .. } => {
                (into.iter_mut().collect(), size.iter_mut().chain(parent).collect())
            }
            Instr::Call { into, args, .. } => (into.iter_mut().flatten().collect(), args.iter_mut().collect()),
            Instr::Store(..)
            | Instr::Return(_)
            | Instr::Label(_)
            | Instr::Jump(_)
            | Instr::JumpUnless(..)
            | Instr::Switch(..) => (Vec::new(), self.operands()),
        };
        written
            .into_iter()
            .chain(read.into_iter().filter_map(|it| if let Operand::Var(var) = it { Some(var) } else { None }))
            .collect()
    }

    /// Its own, or those that it jumps to.
    pub fn labels(&mut self) -> Vec<&mut Label> {
        match self {
            Instr::Label(label) | Instr::Jump(label) | Instr::JumpUnless(_, label) => vec![label],
            Instr::Switch(_, cases) => cases.iter_mut().map(|(_, label)| label).collect(),
            Instr::Set(..)
            | Instr::Compute { .. }
            | Instr::Load(..)
            | Instr::Store(..)
            | Instr::Allocate { .. }
            | Instr::AllocateOnStack(..)
            | Instr::Address(..)
            | Instr::LocalRegion { .. }
            | Instr::NewRegion { .. }
            | Instr::Call { .. }
            | Instr::Return(_) => Vec::new(),
        }
    }

    /// Whether the next instruction can follow it.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Instr::Jump(_) | Instr::Switch(..) | Instr::Return(_))
    }

    pub fn uses_frame(&self) -> bool {
        matches!(self, Instr::AllocateOnStack(..) | Instr::LocalRegion { .. })
    }

    pub fn callee(&self) -> Option<ProcId> {
        if let Instr::Call { proc, .. } = self { Some(*proc) } else { None }
    }

    pub fn is_pause(&self) -> bool {
        matches!(self, Instr::Compute { op: Op::Pause, .. })
    }

    pub fn targets(&self) -> Vec<Label> {
        match self {
            Instr::Jump(label) | Instr::JumpUnless(_, label) => vec![*label],
            Instr::Switch(_, cases) => cases.iter().map(|(_, label)| *label).collect(),
            Instr::Set(..)
            | Instr::Compute { .. }
            | Instr::Load(..)
            | Instr::Store(..)
            | Instr::Allocate { .. }
            | Instr::AllocateOnStack(..)
            | Instr::Address(..)
            | Instr::LocalRegion { .. }
            | Instr::NewRegion { .. }
            | Instr::Call { .. }
            | Instr::Return(_)
            | Instr::Label(_) => Vec::new(),
        }
    }
}

impl Operand {
    pub fn var(self) -> Option<Var> {
        if let Operand::Var(var) = self { Some(var) } else { None }
    }
}

impl Module {
    pub fn new_var(&mut self, name: &'static str, kind: Kind) -> Var {
        self.vars.push(VarInfo { name, kind })
    }

    /// The kind of the values, if arrays of this element keep all the values first, and the regions after them. That
    /// takes no more room than records would.
    pub fn values_apart(&self, element: RecordId) -> Option<Kind> {
        let [value, _region] = self.records[element].fields[..] else { return None };
        self.shared_elements.contains(&element).then_some(self.vars[value].kind)
    }

    /// How many times its units an object can take, if it must hold descriptors.
    pub fn scale(&self, record: RecordId, pointer_bytes: u64) -> u64 {
        let Record { fields, charged_bytes, .. } = &self.records[record];
        let sizes = fields.iter().map(|&field| match self.vars[field].kind {
            Kind::Bool => 1,
            Kind::Int(int) => u64::from(int.bits / 8),
            Kind::Float => 8,
            Kind::Pointer | Kind::Region => pointer_bytes,
        });
        let end = sizes.clone().fold(0, |offset: u64, size| offset.next_multiple_of(size) + size);
        end.next_multiple_of(sizes.max().unwrap_or(1)).div_ceil(*charged_bytes).max(1)
    }
}
