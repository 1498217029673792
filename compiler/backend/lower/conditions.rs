//! Conditions as jumps, so that each comparison is next to the branch that it decides.

use super::Lowering;
use crate::backend::lir::{Instr, Label, Op};
use crate::base::Span;
use crate::base::operator::{Connective, Primitive};
use crate::ir::{Expr, ExprKind};

impl Lowering<'_> {
    pub(super) fn condition(&mut self, condition: &Expr, otherwise: Label) {
        self.jump_if(condition, false, otherwise);
    }

    pub(super) fn jump_if(&mut self, condition: &Expr, truth: bool, target: Label) {
        self.span = condition.span;
        if let ExprKind::Primitive(Primitive::Not, args) = &condition.kind {
            return self.jump_if(&args[0], !truth, target);
        }
        let onward = self.label("onward");
        if let ExprKind::Logic(connective, operands) = &condition.kind {
            let decided = if connective.decisive() == truth { target } else { onward };
            let last = self.leading_operands(*connective, operands, decided);
            self.jump_if(last, truth, target);
        } else {
            let value = self.value(condition)[1];
            self.emit(Instr::JumpUnless(value, if truth { onward } else { target }));
            if truth {
                self.emit(Instr::Jump(target));
            }
        }
        self.emit(Instr::Label(onward));
    }

    /// Tests all operands but the last, which it gives.
    pub(super) fn leading_operands<'e>(
        &mut self,
        connective: Connective,
        operands: &'e [Expr],
        decided: Label,
    ) -> &'e Expr {
        let (last, leading) = operands.split_last().expect("a connective has operands");
        for operand in leading {
            self.jump_if(operand, connective.decisive(), decided);
        }
        last
    }

    /// Calls a function of the runtime that traps, unless the condition is true.
    pub(super) fn require(&mut self, condition: &Expr, span: Span, trap: &'static str) {
        let holds = self.label("holds");
        self.jump_if(condition, true, holds);
        self.span = span;
        self.perform(Op::Trapping(trap), &[]);
        self.emit(Instr::Label(holds));
    }
}
