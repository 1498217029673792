//! The `where` of an exported function is tested at run time, with exact integers. This says which ones can be.

use super::Limited;
use crate::base::operator::BinaryOp;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Expr, ExprKind, Statement, Types};

/// The runtime keeps this many numbers of this many bits and a sign.
const DEPTH: usize = 8;
const BITS: usize = 255;

fn refusal(span: Span, why: &str) -> Box<Diagnostic> {
    let message = "the `where` of an exported function is tested at run time, and this cannot be";
    Box::new(Diagnostic::new(Code::Unsupported, span, message).here(why))
}

pub fn check(types: &Types, predicate: &Expr) -> Limited<()> {
    plain(types, predicate, 0)
}

/// `depth` numbers are kept meanwhile.
fn plain(types: &Types, expr: &Expr, depth: usize) -> Limited<()> {
    let parts: Vec<&Expr> = match &expr.kind {
        _ if expr.is_arithmetic() => return Err(refusal(expr.span, "write this arithmetic inside its comparison")),
        ExprKind::Chain(first, rest) if types.head(first.ty).int().is_some() => {
            return bits(types, first, depth).and_then(|_| bits(types, &rest[0].2, depth + 1)).map(drop);
        }
        ExprKind::Chain(first, rest) => vec![first, &rest[0].2],
        ExprKind::Field(record, _) => vec![record],
        ExprKind::Make { operands, .. } | ExprKind::Primitive(_, operands) | ExprKind::Logic(_, operands) => {
            operands.iter().collect()
        }
        ExprKind::If(arms, otherwise) => {
            arms.iter().flat_map(|(test, body)| [test, body]).chain([&**otherwise]).collect()
        }
        ExprKind::Match { subject, arms, .. } => {
            arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body])).chain([&**subject]).collect()
        }
        ExprKind::Block(statements, last) => {
            let values = statements.iter().map(|(Statement::Let(_, value) | Statement::Drop(value))| value);
            values.chain([&**last]).collect()
        }
        _ => Vec::new(),
    };
    parts.into_iter().try_for_each(|part| plain(types, part, depth))
}

/// The most that the number's magnitude takes.
fn bits(types: &Types, expr: &Expr, depth: usize) -> Limited<usize> {
    let most = match &expr.kind {
        _ if depth == DEPTH => return Err(refusal(expr.span, "this is nested too deeply")),
        _ if !expr.is_arithmetic() => plain(types, expr, depth).map(|()| 64)?,
        ExprKind::Chain(first, rest) => {
            rest.iter().try_fold(bits(types, first, depth)?, |left, (op, _, operand)| {
                bits(types, operand, depth + 1).map(|right| match op {
                    BinaryOp::Multiply => left + right,
                    _ => left.max(right) + 1,
                })
            })?
        }
        ExprKind::Primitive(_, args) => {
            let each = args.iter().enumerate().map(|(at, arg)| bits(types, arg, depth + at));
            each.collect::<Limited<Vec<usize>>>()?.into_iter().max().unwrap_or(0)
        }
        _ => 0,
    };
    if most > BITS { Err(refusal(expr.span, "this can be too large: it may have three factors")) } else { Ok(most) }
}
