//! Sizes, and the count of units that `fits` sees. The count is apart from the bytes, since a charge may take none.

use super::{Lowering, Value};
use crate::backend::lir::{Kind, Op, Operand};
use crate::base::operator::Arithmetic;
use crate::ir::{Amount, Form, Size, TypeId, units};

fn fixed(amount: Amount) -> Operand {
    Operand::Int(if let Amount::Units(units) = amount { units } else { u64::MAX }.into())
}

impl Lowering<'_> {
    /// As a `Kind::WORD`. All bits are set for `omega`, and for a size whose computation overflows.
    pub(super) fn size(&mut self, size: &Size) -> Operand {
        match size {
            Size::Fixed(amount) => fixed(*amount),
            Size::Read(read) => {
                let number = self.value(read)[1];
                self.compute(Kind::WORD, Op::Query("spg_size_of"), &[number])
            }
            Size::Chain(first, rest) => rest.iter().fold(self.size(first), |left, (op, right)| {
                let function = match op.arithmetic().expect("a size has no other operators") {
                    Arithmetic::Add => "spg_size_add",
                    Arithmetic::Subtract => "spg_size_sub",
                    Arithmetic::Multiply => "spg_size_mul",
                    Arithmetic::Divide => "spg_size_div",
                };
                let right = self.size(right);
                self.compute(Kind::WORD, Op::Query(function), &[left, right])
            }),
        }
    }

    /// A size that is to be charged.
    pub(super) fn wanted_size(&mut self, size: &Size) -> Operand {
        let units = self.size(size);
        if let Size::Chain(..) = size {
            self.perform(Op::Command("spg_check_size"), &[units]);
        }
        units
    }

    pub(super) fn charge(&mut self, region: Operand, units: Operand) {
        if units != Operand::Int(0) {
            self.perform(Op::Count("spg_charge"), &[region, units]);
        }
    }

    pub(super) fn array_units(&mut self, array: TypeId, length: Operand) -> Operand {
        let types = &self.program.types;
        let element = Operand::Int(units::element_bytes(types, types.args(array)[0]).into());
        self.compute(Kind::WORD, Op::Query("spg_array_units"), &[length, element])
    }

    pub(super) fn form_units(&mut self, form: &Form, operands: &[Value]) -> Operand {
        let known = Amount::Units(units::fixed_part(self.program, form));
        form.filled_arrays().into_iter().fold(fixed(known), |sum, (array, length)| {
            let units = self.array_units(array, operands[length][1]);
            self.compute(Kind::WORD, Op::Query("spg_size_add"), &[sum, units])
        })
    }
}
