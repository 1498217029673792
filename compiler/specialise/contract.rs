//! `where`, `ensures` and `spends`.

use super::Limited;
use super::instance::Instance;
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Literal, Primitive};
use crate::base::scalar::Scalar;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Contract, Expr, ExprKind, Pattern, PatternKind, Placement, Program, Spends, Statement, TypeId};
use crate::names::hir::{self, Clause};

/// The first part of a predicate that it may not have, and why.
type Pure = Result<(), (Span, &'static str)>;

const IMPURE: &str = "this cannot be part of a predicate";
const MUTABLE: &str = "a predicate cannot read a `mut` field";

/// The operands of a type variable count as integers: such an instance is checked, but never runs.
fn is_whole(program: &Program, ty: TypeId) -> bool {
    matches!(program.types.head(ty), Head::Scalar(Scalar::Int(_)) | Head::BOOL | Head::Opaque(_))
}

fn is_mutable(program: &Program, ty: TypeId, index: usize) -> bool {
    program.types.declaration(ty).is_some_and(|data| data.is_mutable && data.constructors[0].fields[index].mutable)
}

fn pure_pattern(program: &Program, pattern: &Pattern) -> Pure {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Literal(Literal::Int(_) | Literal::Bool(_)) => Ok(()),
        PatternKind::Bind(var) if !program.vars[*var].mutable => Ok(()),
        PatternKind::Parts(_, parts) => parts.iter().enumerate().try_for_each(|(index, part)| {
            let is_read = !matches!(part.kind, PatternKind::Wildcard);
            if is_read && is_mutable(program, pattern.ty, index) {
                Err((part.span, MUTABLE))
            } else {
                pure_pattern(program, part)
            }
        }),
        _ => Err((pattern.span, IMPURE)),
    }
}

fn pure_link(op: BinaryOp, span: Span, operand: &Expr) -> Pure {
    match op {
        BinaryOp::Divide | BinaryOp::Remainder if !matches!(operand.kind, ExprKind::Literal(Literal::Int(1..))) => {
            Err((operand.span, "a predicate can only divide by a positive constant"))
        }
        BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder => Ok(()),
        _ if op.is_equality() || op.is_ordering() => Ok(()),
        _ => Err((span, IMPURE)),
    }
}

fn pure(program: &Program, expr: &Expr) -> Pure {
    let each = |part: &Expr| pure(program, part);
    let whole = |part: &Expr| match is_whole(program, part.ty) {
        true => each(part),
        false => Err((part.span, "a predicate computes with integers and `Bool` only")),
    };
    match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Var(_) => Ok(()),
        ExprKind::Field(record, index) if is_mutable(program, record.ty, *index) => Err((expr.span, MUTABLE)),
        ExprKind::Field(record, _) => each(record),
        ExprKind::Make { operands, placement: Placement::Free, .. } if program.types.is_flat_compound(expr.ty) => {
            operands.iter().try_for_each(each)
        }
        ExprKind::Chain(first, rest) => whole(first).and_then(|()| {
            rest.iter().try_for_each(|(op, span, operand)| pure_link(*op, *span, operand).and_then(|()| whole(operand)))
        }),
        ExprKind::Primitive(Primitive::Len, args) => each(&args[0]),
        ExprKind::Primitive(
            Primitive::Not | Primitive::Negate | Primitive::Abs | Primitive::Min | Primitive::Max | Primitive::ToInt(_),
            args,
        ) => args.iter().try_for_each(whole),
        ExprKind::Logic(_, operands) => operands.iter().try_for_each(each),
        ExprKind::If(arms, otherwise) => {
            arms.iter().flat_map(|(condition, body)| [condition, body]).chain([&**otherwise]).try_for_each(each)
        }
        ExprKind::Match { subject, arms, .. } => {
            arms.iter().try_for_each(|arm| pure_pattern(program, &arm.pattern))?;
            arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body])).chain([&**subject]).try_for_each(each)
        }
        ExprKind::Block(statements, last) => {
            statements.iter().try_for_each(|statement| match statement {
                Statement::Let(pattern, value) => pure_pattern(program, pattern).and_then(|()| each(value)),
                Statement::Drop(dropped) => Err((dropped.span, IMPURE)),
            })?;
            each(last)
        }
        _ => Err((expr.span, IMPURE)),
    }
}

impl<'a> Instance<'_, 'a> {
    pub fn contract(&mut self, clauses: &'a [Clause], result: TypeId) -> Limited<Contract> {
        let mut contract = Contract::default();
        for clause in clauses {
            match clause {
                Clause::Where(predicate) => contract.requires.push(self.predicate(predicate)?),
                Clause::Ensures(local, predicate) => {
                    contract.ensures.push((self.bind(*local, result), self.predicate(predicate)?));
                }
                Clause::Spends { size, param, span } => contract.spends.push(Spends {
                    size: self.size(size)?,
                    param: self.job.bindings[param].var(),
                    span: *span,
                }),
            }
        }
        Ok(contract)
    }

    fn predicate(&mut self, written: &'a hir::Expr) -> Limited<Expr> {
        let predicate = self.condition(written)?;
        if let Err((span, message)) = pure(&self.shared.program, &predicate) {
            let note = "a predicate is pure: it speaks of integers, `Bool`, `len`, immutable fields and constructors";
            self.refuse_for_instance(Diagnostic::new(Code::Type, span, message).note(note));
        }
        Ok(predicate)
    }
}
