//! `&&`, `||` and conditions.

use super::Limited;
use super::instance::Instance;
use crate::base::Span;
use crate::base::operator::{BinaryOp, Connective, Literal, Primitive};
use crate::ir::{Expr, ExprKind, TypeId};
use crate::names::hir;

/// The `true` or `false` that all the arms give, if they do.
fn shared_truth(arms: &[(Expr, Expr)]) -> Option<bool> {
    let truth = |body: &Expr| if let ExprKind::Literal(Literal::Bool(truth)) = body.kind { Some(truth) } else { None };
    let first = truth(&arms.first()?.1)?;
    arms.iter().all(|(_, body)| truth(body) == Some(first)).then_some(first)
}

impl<'a> Instance<'_, 'a> {
    pub fn logic(&mut self, first: &'a hir::Expr, rest: &'a [(BinaryOp, Span, hir::Expr)]) -> Limited<ExprKind> {
        let connective = if rest[0].0 == BinaryOp::Or { Connective::Or } else { Connective::And };
        let mut operands = vec![self.condition(first)?];
        for (_, _, operand) in rest {
            operands.push(self.condition(operand)?);
        }
        Ok(ExprKind::Logic(connective, operands))
    }

    /// A `Bool` that is read at once, so that its region makes no difference.
    pub fn condition(&mut self, written: &'a hir::Expr) -> Limited<Expr> {
        let condition = self.expr(written)?;
        Ok(self.with_connectives(condition))
    }

    /// Turns `if a then true else b` into `a || b`, and `if a then false else b` into `not a && b`. Later phases learn
    /// from the parts of a connective, such as a `fits`, and do not look into an `if`.
    fn with_connectives(&mut self, condition: Expr) -> Expr {
        if let ExprKind::If(arms, _) = &condition.kind
            && let Some(decisive) = shared_truth(arms)
            && let ExprKind::If(arms, otherwise) = condition.kind
        {
            let connective = if decisive { Connective::Or } else { Connective::And };
            let mut operands = Vec::new();
            for (test, _) in arms {
                operands.push(if decisive { test } else { self.negated(test) });
            }
            operands.push(self.with_connectives(*otherwise));
            return Expr { kind: ExprKind::Logic(connective, operands), ..condition };
        }
        condition
    }

    fn negated(&mut self, mut test: Expr) -> Expr {
        if let ExprKind::Primitive(Primitive::Not, operands) = &mut test.kind {
            return operands.remove(0);
        }
        let span = test.span;
        self.shared.program.expr(ExprKind::Primitive(Primitive::Not, vec![test]), TypeId::BOOL, span)
    }
}
