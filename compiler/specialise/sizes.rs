//! Size expressions. Sizes are natural numbers or `omega`.

use super::instance::Instance;
use crate::base::operator::{BinaryOp, Literal, Primitive};
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Amount, Constant};
use crate::names::hir::{self, ExprKind};

/// A size whose computation overflowed. It stays too large whatever is taken from it.
const OVERFLOWED: Amount = Amount::Units(u64::MAX);

fn natural(value: i128) -> Amount {
    Amount::Units(value.max(0) as u64)
}

impl Instance<'_, '_> {
    pub fn size(&mut self, size: &hir::Size) -> Option<Amount> {
        size.as_ref().map(|size| self.amount(size))
    }

    fn amount(&mut self, size: &hir::Expr) -> Amount {
        match &size.kind {
            ExprKind::Omega => Amount::Omega,
            ExprKind::Literal(Literal::Int(value)) => natural(*value),
            ExprKind::Item(item) => match self.shared.constants.get(item).map(|constant| &**constant) {
                Some(Constant::Literal(Literal::Int(value))) => natural(*value),
                _ => {
                    self.broken = true;
                    Amount::Omega
                }
            },
            ExprKind::Chain(first, rest) => {
                rest.iter().fold(self.amount(first), |left, (op, span, right)| self.combine(left, *op, *span, right))
            }
            ExprKind::Local(_) | ExprKind::Primitive(Primitive::Len, _) => self.bad_size(
                Diagnostic::new(
                    Code::Unsupported,
                    size.span,
                    "this compiler does not support sizes with variables yet",
                )
                .help("use a `const` for an upper bound, or leave the size out for an unbounded region"),
            ),
            _ => self.not_a_size(size.span),
        }
    }

    fn combine(&mut self, left: Amount, op: BinaryOp, span: Span, operand: &hir::Expr) -> Amount {
        let right = self.amount(operand);
        let result = match (op, left, right) {
            (BinaryOp::Add, ..) => left + right,
            (BinaryOp::Multiply, ..) => left * right,
            (BinaryOp::Subtract, ..) => left.monus(right),
            (BinaryOp::Divide, Amount::Units(units), Amount::Units(by @ 1..)) => Amount::Units(units / by),
            (BinaryOp::Divide, Amount::Omega, Amount::Units(1..)) => Amount::Omega,
            (BinaryOp::Divide, ..) => self.bad_size(Diagnostic::new(
                Code::Type,
                operand.span,
                "a size can only be divided by a positive number",
            )),
            _ => self.not_a_size(span),
        };
        let overflowed = left == OVERFLOWED || right == OVERFLOWED || result > Amount::Units(i64::MAX as u64);
        if overflowed && result != Amount::Omega { OVERFLOWED } else { result }
    }

    fn not_a_size(&mut self, span: Span) -> Amount {
        let note = "a size is made of literals, constants, `omega`, `+`, `-`, `*` and `/`";
        self.bad_size(Diagnostic::new(Code::Type, span, "this cannot be part of a size").note(note))
    }

    fn bad_size(&mut self, error: Diagnostic) -> Amount {
        self.refuse(error);
        Amount::Omega
    }
}
