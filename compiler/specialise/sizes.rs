//! Size expressions. Sizes are natural numbers or `omega`, and what is known of one at compile time is computed here.

use super::Limited;
use super::instance::Instance;
use crate::base::operator::{Arithmetic, BinaryOp, Literal, Primitive};
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Amount, Constant, Size};
use crate::names::hir::{self, ExprKind};

fn natural(value: i128) -> Size {
    Size::Fixed(Amount::Units(value.max(0) as u64))
}

fn fold(left: Amount, op: Arithmetic, right: Amount) -> Amount {
    let result = match (op, left, right) {
        (Arithmetic::Add, ..) => left + right,
        (Arithmetic::Multiply, ..) => left * right,
        (Arithmetic::Subtract, ..) => left.monus(right),
        (Arithmetic::Divide, Amount::Units(units), Amount::Units(by)) => Amount::Units(units / by),
        (Arithmetic::Divide, ..) => Amount::Omega,
    };
    let overflowed = [left, right].contains(&Amount::OVERFLOWED) || result > Amount::Units(i64::MAX as u64);
    if overflowed && result != Amount::Omega { Amount::OVERFLOWED } else { result }
}

/// `omega` never stays inside a chain, so it is known at compile time whether a region is bounded.
fn combine(left: Size, op: BinaryOp, arithmetic: Arithmetic, right: Size) -> Size {
    match (left, right) {
        (Size::Fixed(left), Size::Fixed(right)) => Size::Fixed(fold(left, arithmetic, right)),
        (_, Size::Fixed(Amount::Omega)) if op == BinaryOp::Subtract => Size::Fixed(Amount::ZERO),
        (Size::Fixed(Amount::Omega), _) | (_, Size::Fixed(Amount::Omega)) => Size::Fixed(Amount::Omega),
        (Size::Chain(first, mut rest), right) => {
            rest.push((op, right));
            Size::Chain(first, rest)
        }
        (left, right) => Size::Chain(Box::new(left), vec![(op, right)]),
    }
}

impl<'a> Instance<'_, 'a> {
    pub fn optional_size(&mut self, size: &'a hir::Size) -> Limited<Option<Size>> {
        size.as_ref().map(|size| self.size(size)).transpose()
    }

    pub fn size(&mut self, size: &'a hir::Expr) -> Limited<Size> {
        Ok(match &size.kind {
            ExprKind::Omega => Size::Fixed(Amount::Omega),
            ExprKind::Literal(Literal::Int(value)) => natural(*value),
            ExprKind::Item(item) => match self.shared.constants.get(item).map(|constant| &**constant) {
                Some(Constant::Literal(Literal::Int(value))) => natural(*value),
                _ => {
                    self.broken = true;
                    Size::Fixed(Amount::Omega)
                }
            },
            ExprKind::Chain(first, rest) => {
                let first = self.size(first)?;
                rest.iter().try_fold(first, |left, (op, span, right)| self.link(left, *op, *span, right))?
            }
            ExprKind::Local(_) => self.read(size, size)?,
            ExprKind::Primitive(Primitive::Len, args) => self.read(size, &args[0])?,
            ExprKind::Literal(_)
            | ExprKind::Tuple(_)
            | ExprKind::Construct(..)
            | ExprKind::Array(_)
            | ExprKind::FilledArray { .. }
            | ExprKind::Ref(_)
            | ExprKind::Lambda(_)
            | ExprKind::Block(..)
            | ExprKind::If(..)
            | ExprKind::Match(..)
            | ExprKind::While(..)
            | ExprKind::For { .. }
            | ExprKind::Primitive(..)
            | ExprKind::Apply(..)
            | ExprKind::Field(..)
            | ExprKind::SetField(..)
            | ExprKind::SetLocal(..)
            | ExprKind::Instantiate { .. }
            | ExprKind::At { .. }
            | ExprKind::Copy { .. }
            | ExprKind::NewRegion { .. }
            | ExprKind::Fits { .. }
            | ExprKind::Error => self.not_a_size(size.span),
        })
    }

    fn read(&mut self, size: &'a hir::Expr, variable: &hir::Expr) -> Limited<Size> {
        let ExprKind::Local(local) = variable.kind else { return Ok(self.not_a_size(variable.span)) };
        let hir::Local { name, mutable } = self.shared.input.hir.locals[local];
        if !mutable {
            return self.boxed(size).map(Size::Read);
        }
        let message = format!("a size cannot use the mutable variable `{}`", name.name);
        let error = Diagnostic::new(Code::Type, variable.span, message).label(name.span, "declared with `let mut`");
        Ok(self.bad_size(error.help("bind its present value with `let` first")))
    }

    fn link(&mut self, left: Size, op: BinaryOp, span: Span, operand: &'a hir::Expr) -> Limited<Size> {
        let right = self.size(operand)?;
        Ok(match op.arithmetic() {
            Some(Arithmetic::Divide) if !matches!(right, Size::Fixed(Amount::Units(1..))) => self.bad_size(
                Diagnostic::new(Code::Type, operand.span, "a size can only be divided by a positive constant"),
            ),
            Some(arithmetic) => combine(left, op, arithmetic, right),
            None => self.not_a_size(span),
        })
    }

    fn not_a_size(&mut self, span: Span) -> Size {
        let note = "a size is made of literals, constants, `omega`, variables, their `len`, `+`, `-`, `*` and `/`";
        let error = Diagnostic::new(Code::Type, span, "this cannot be part of a size").note(note);
        self.bad_size(error.help("bind its value with `let` first"))
    }

    fn bad_size(&mut self, error: Diagnostic) -> Size {
        self.refuse(error);
        Size::Fixed(Amount::Omega)
    }
}
