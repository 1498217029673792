//! Operators and predefined functions.

use super::layout::Shape;
use super::{Lowering, Routine, Value};
use crate::backend::lir::{Instr, Kind, Op, Operand, Position};
use crate::base::Span;
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, IntType, Primitive};
use crate::base::scalar::Scalar;
use crate::ir::{Expr, TypeId};

impl Lowering<'_> {
    pub(super) fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Span, Expr)]) -> Value {
        if self.in_predicate && (first.is_arithmetic() || rest[0].2.is_arithmetic()) {
            return self.compare_exactly(rest[0].0, first, &rest[0].2);
        }
        let mut left = self.value(first);
        for (op, span, operand) in rest {
            let right = self.value(operand);
            self.span = *span;
            let result = if first.ty == TypeId::UNIT || self.program.types.is_flat_compound(first.ty) {
                let same = self.equal(first.ty, &left, &right);
                if *op == BinaryOp::Equal {
                    same
                } else {
                    self.compute(Kind::Bool, Op::Unary(Primitive::Not, Kind::Bool), &[same])
                }
            } else {
                self.binary(*op, first.ty, left[1], right[1])
            };
            left = vec![Operand::Glob, result];
        }
        left
    }

    /// An operator on scalars or pointers.
    fn binary(&mut self, op: BinaryOp, ty: TypeId, left: Operand, right: Operand) -> Operand {
        if self.program.types.head(ty) == Head::String {
            let order = self.compute(Kind::INT, Op::Query("spg_string_order"), &[left, right]);
            return self.binary(op, TypeId::INT, order, Operand::Int(0));
        }
        let kind = self.kind(ty);
        self.compute(if op.is_comparison() { Kind::Bool } else { kind }, Op::Binary(op, kind), &[left, right])
    }

    pub(super) fn equal(&mut self, ty: TypeId, left: &[Operand], right: &[Operand]) -> Operand {
        match self.program.types.constructors(ty) {
            _ if ty == TypeId::UNIT => Operand::Int(1),
            _ if !self.program.types.is_flat_compound(ty) => self.binary(BinaryOp::Equal, ty, left[1], right[1]),
            constructors if constructors.len() > 1 && constructors.iter().all(Vec::is_empty) => {
                self.binary(BinaryOp::Equal, ty, left[1], right[1])
            }
            _ => self.invoke(Routine::Equal(ty), [left, right].concat(), Position::Inner)[1],
        }
    }

    /// Runs `arm` for the constructor of a flat value.
    pub(super) fn switch_on_flat(&mut self, ty: TypeId, value: &[Operand], arm: impl FnMut(&mut Self, usize)) {
        let tags: Vec<usize> = (0..self.program.types.constructors(ty).len()).collect();
        self.switch(value.get(1).copied().unwrap_or(Operand::Absent), &tags, arm);
    }

    pub(super) fn equal_routine(&mut self, ty: TypeId, params: &[Operand]) {
        let ((left, right), differ) = (params.split_at(params.len() / 2), self.label("differ"));
        let constructors = self.program.types.constructors(ty);
        if constructors.len() > 1 {
            self.require_equal(Kind::TAG, [left[1], right[1]], differ);
        }
        self.switch_on_flat(ty, left, |this, tag| {
            for (index, &field) in constructors[tag].iter().enumerate() {
                let [left, right] = [left, right].map(|value| this.field(ty, value, tag, index));
                let same = this.equal(field, &left, &right);
                this.emit(Instr::JumpUnless(same, differ));
            }
        });
        self.emit(Instr::Return(vec![Operand::Glob, Operand::Int(1)]));
        self.emit(Instr::Label(differ));
        self.emit(Instr::Return(vec![Operand::Glob, Operand::Int(0)]));
    }

    pub(super) fn length(&mut self, ty: TypeId, sequence: Operand) -> Operand {
        let query = if self.program.types.head(ty) == Head::String { "spg_string_length" } else { "spg_array_length" };
        self.compute(Kind::INT, Op::Query(query), &[sequence])
    }

    pub(super) fn primitive(&mut self, op: Primitive, args: &[Expr], result: TypeId) -> Value {
        let values = self.operands(args);
        let scalars: Vec<Operand> = values.iter().filter_map(|value| value.get(1).copied()).collect();
        let ty = args.first().map_or(TypeId::UNIT, |arg| arg.ty);
        if matches!(op, Primitive::Index | Primitive::SetIndex) {
            let length = self.length(ty, scalars[0]);
            self.perform(Op::Trapping("spg_check_index"), &[scalars[1], length]);
        }
        let scalar = match op {
            Primitive::RegionOf => return vec![values[0][0]],
            Primitive::Deref => return self.load(Shape::Content(ty), &values[0], None, 0),
            Primitive::Index if self.program.types.head(ty) == Head::Array => {
                return self.load(Shape::Content(ty), &values[0], Some(scalars[1]), 0);
            }
            Primitive::Exit => {
                self.perform(Op::Command("spg_exit"), &scalars);
                self.unreachable();
                return self.absent(result);
            }
            Primitive::Foreign(name) => return self.foreign(name, args, &scalars, result),
            Primitive::Gate(gate) => return self.gate(gate, args, &values, result),
            Primitive::Len => self.length(ty, scalars[0]),
            Primitive::Min | Primitive::Max => {
                let beats = if op == Primitive::Min { BinaryOp::Less } else { BinaryOp::Greater };
                let (takes_second, kind) = (self.binary(beats, ty, scalars[1], scalars[0]), self.kind(ty));
                self.compute(kind, Op::Select, &[takes_second, scalars[1], scalars[0]])
            }
            Primitive::Index => self.compute(Kind::Int(IntType::U8), Op::Query("spg_string_byte"), &scalars),
            Primitive::ReadInt => self.compute(Kind::INT, Op::Trapping("spg_read_int"), &scalars),
            Primitive::ReadByte => self.compute(Kind::INT, Op::Command("spg_read_byte"), &scalars),
            Primitive::ArgCount => self.compute(Kind::INT, Op::Query("spg_arg_count"), &scalars),
            Primitive::Arg => self.compute(Kind::Pointer, Op::Trapping("spg_arg"), &scalars),
            Primitive::Sqrt => self.compute(Kind::Float, Op::Query("spg_sqrt"), &scalars),
            Primitive::Negate
            | Primitive::BitNot
            | Primitive::Not
            | Primitive::ToInt(_)
            | Primitive::ToFloat
            | Primitive::Wrap(_)
            | Primitive::Abs => {
                let op = Op::Unary(op, self.kind(ty));
                let kind = self.kind(result);
                self.compute(kind, op, &scalars)
            }
            Primitive::Assign => {
                self.store(Shape::Content(ty), scalars[0], None, 0, &values[1]);
                return vec![Operand::Glob];
            }
            Primitive::SetIndex => {
                self.store(Shape::Content(ty), scalars[0], Some(scalars[1]), 0, &values[2]);
                return vec![Operand::Glob];
            }
            Primitive::Free => return self.command("spg_free", &values[0][..1]),
            Primitive::PrintFixed => return self.command("spg_print_fixed", &scalars),
            Primitive::WriteByte => return self.command("spg_write_byte", &scalars),
            Primitive::Print { newline } => {
                self.print(ty, &values[0]);
                return if newline {
                    self.command("spg_write_byte", &[Operand::Int(b'\n'.into())])
                } else {
                    vec![Operand::Glob]
                };
            }
            Primitive::Assert => unreachable!("its operand is lowered as a condition"),
            Primitive::SetTail => unreachable!("it has become the setting of a field"),
        };
        vec![Operand::Glob, scalar]
    }

    /// Calls the runtime, and gives `()`.
    fn command(&mut self, function: &'static str, args: &[Operand]) -> Value {
        self.perform(Op::Command(function), args);
        vec![Operand::Glob]
    }

    fn print(&mut self, ty: TypeId, value: &[Operand]) {
        let (function, detail) = match self.program.types.head(ty) {
            Head::Scalar(Scalar::Int(int)) => (if int.signed { "spg_print_int" } else { "spg_print_u64" }, None),
            Head::BOOL => ("spg_print_bool", None),
            Head::String => ("spg_print_string", None),
            Head::FLOAT => ("spg_print_fixed", Some(Operand::Int(6))),
            Head::Array => (
                "spg_print_bytes",
                Some(Operand::Stride(self.layouts.object(&mut self.module, Shape::Content(ty)).record)),
            ),
            Head::Ref | Head::Function | Head::Data(_) | Head::Environment | Head::Opaque(_) => {
                unreachable!("it cannot be printed")
            }
            Head::Unit | Head::Tuple => {
                for (index, &part) in self.program.types.args(ty).iter().enumerate() {
                    let field = self.field(ty, value, 0, index);
                    self.print(part, &field);
                }
                return;
            }
        };
        self.perform(Op::Command(function), &[value[1]].into_iter().chain(detail).collect::<Vec<_>>());
    }
}
