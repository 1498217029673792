//! `where`, `ensures` and `spends`.

use super::Limited;
use super::instance::Instance;
use crate::base::data::Head;
use crate::base::operator::{Arithmetic, BinaryOp, Literal, OperatorKind, Primitive};
use crate::base::scalar::Scalar;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Contract, Expr, ExprKind, Pattern, PatternKind, Placement, Program, Spends, Statement, TypeId};
use crate::names::hir::{self, Clause};

/// The first part of a predicate that it may not have.
struct Impurity {
    span: Span,
    why: &'static str,
}

type Pure = Result<(), Impurity>;

const IMPURE: &str = "this cannot be part of a predicate";
const MUTABLE: &str = "a predicate cannot read a `mut` field";

/// The operands of a type variable count as integers: such an instance is checked, but never runs.
fn is_whole(program: &Program, ty: TypeId) -> bool {
    let head = program.types.head(ty);
    match head.scalar() {
        Some(Scalar::Int(_) | Scalar::Bool) => true,
        Some(Scalar::Float(_)) => false,
        None => matches!(head, Head::Opaque(_)),
    }
}

fn is_mutable(program: &Program, ty: TypeId, index: usize) -> bool {
    program.types.declaration(ty).is_some_and(|data| data.is_mutable && data.constructors[0].fields[index].mutable)
}

fn impure(span: Span, why: &'static str) -> Pure {
    Err(Impurity { span, why })
}

fn pure_pattern(program: &Program, pattern: &Pattern) -> Pure {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Literal(Literal::Int(_) | Literal::Bool(_)) => Ok(()),
        PatternKind::Bind(var) if !program.vars[*var].mutable => Ok(()),
        PatternKind::Parts(_, parts) => {
            for (index, part) in parts.iter().enumerate() {
                if !matches!(part.kind, PatternKind::Wildcard) && is_mutable(program, pattern.ty, index) {
                    return impure(part.span, MUTABLE);
                }
                pure_pattern(program, part)?;
            }
            Ok(())
        }
        PatternKind::Bind(_)
        | PatternKind::Literal(Literal::Unit | Literal::Float(_) | Literal::String(_))
        | PatternKind::Annotated(..) => impure(pattern.span, IMPURE),
    }
}

fn pure_link(op: BinaryOp, span: Span, operand: &Expr) -> Pure {
    let is_positive = matches!(operand.kind, ExprKind::Literal(Literal::Int(1..)));
    match op.kind() {
        OperatorKind::Arithmetic(Arithmetic::Divide) | OperatorKind::Remainder if !is_positive => {
            impure(operand.span, "a predicate can only divide by a positive constant")
        }
        OperatorKind::Arithmetic(_) | OperatorKind::Remainder | OperatorKind::Comparison(_) => Ok(()),
        OperatorKind::Logic(_) | OperatorKind::Bitwise(_) => impure(span, IMPURE),
    }
}

fn pure_operand(program: &Program, operand: &Expr) -> Pure {
    if !is_whole(program, operand.ty) {
        return impure(operand.span, "a predicate computes with integers and `Bool` only");
    }
    pure(program, operand)
}

fn pure(program: &Program, expr: &Expr) -> Pure {
    let pure_children = || expr.children().into_iter().try_for_each(|child| pure(program, child));
    match &expr.kind {
        ExprKind::Field(record, index) if is_mutable(program, record.ty, *index) => impure(expr.span, MUTABLE),
        ExprKind::Literal(_) | ExprKind::Var(_) | ExprKind::Field(..) | ExprKind::Logic(..) | ExprKind::If(..) => {
            pure_children()
        }
        ExprKind::Make { placement: Placement::Free, .. } if program.types.is_flat_compound(expr.ty) => pure_children(),
        ExprKind::Chain(first, rest) => {
            pure_operand(program, first)?;
            for (op, span, operand) in rest {
                pure_link(*op, *span, operand)?;
                pure_operand(program, operand)?;
            }
            Ok(())
        }
        ExprKind::Primitive(Primitive::Len, _) => pure_children(),
        ExprKind::Primitive(op, args) if op.in_predicate().is_some() => {
            args.iter().try_for_each(|arg| pure_operand(program, arg))
        }
        ExprKind::Match { arms, .. } => {
            for arm in arms {
                pure_pattern(program, &arm.pattern)?;
            }
            pure_children()
        }
        ExprKind::Block(statements, last) => {
            for statement in statements {
                match statement {
                    Statement::Let(pattern, _) => pure_pattern(program, pattern)?,
                    Statement::Drop(dropped) => return impure(dropped.span, IMPURE),
                }
                pure(program, statement.value())?;
            }
            pure(program, last)
        }
        ExprKind::Function(_)
        | ExprKind::Instance { .. }
        | ExprKind::Pin { .. }
        | ExprKind::Make { .. }
        | ExprKind::Copy { .. }
        | ExprKind::NewRegion { .. }
        | ExprKind::Fits { .. }
        | ExprKind::While(..)
        | ExprKind::For { .. }
        | ExprKind::Primitive(..)
        | ExprKind::Call(..)
        | ExprKind::SetField(..)
        | ExprKind::SetVar(..) => impure(expr.span, IMPURE),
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
        if let Err(Impurity { span, why }) = pure(&self.shared.program, &predicate) {
            let note = "a predicate is pure: it speaks of integers, `Bool`, `len`, immutable fields and constructors";
            self.refuse_for_instance(Diagnostic::new(Code::Type, span, why).note(note));
        }
        Ok(predicate)
    }
}
