//! Conditions as jumps, so that each comparison is next to the branch that it decides.

use super::Lowering;
use crate::backend::lir::{Instr, Label, Op};
use crate::base::Span;
use crate::base::operator::Primitive;
use crate::ir::{Expr, ExprKind};

impl Lowering<'_> {
    pub(super) fn condition(&mut self, condition: &Expr, otherwise: Label) {
        self.jump_if(condition, false, otherwise);
    }

    fn jump_if(&mut self, condition: &Expr, truth: bool, target: Label) {
        self.span = condition.span;
        let onward = self.label("onward");
        match (&condition.kind, condition.as_short_circuit()) {
            (ExprKind::Primitive(Primitive::Not, args), _) => return self.jump_if(&args[0], !truth, target),
            (_, Some((decisive, tests, last))) => {
                tests.for_each(|test| self.jump_if(test, true, if decisive == truth { target } else { onward }));
                self.jump_if(last, truth, target);
            }
            _ => {
                let value = self.value(condition)[1];
                self.emit(Instr::JumpUnless(value, if truth { onward } else { target }));
                if truth {
                    self.emit(Instr::Jump(target));
                }
            }
        }
        self.emit(Instr::Label(onward));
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
