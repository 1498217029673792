//! The `where` of an exported function is tested at run time, with exact integers. This says which ones can be.

use super::Limited;
use crate::base::operator::BinaryOp;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Expr, ExprKind, Types};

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
    if expr.is_arithmetic() {
        return Err(refusal(expr.span, "write this arithmetic inside its comparison"));
    }
    if let ExprKind::Chain(first, rest) = &expr.kind
        && types.head(first.ty).int().is_some()
    {
        bits(types, first, depth)?;
        bits(types, &rest[0].2, depth + 1)?;
        return Ok(());
    }
    expr.children().into_iter().try_for_each(|child| plain(types, child, depth))
}

/// The most that the number's magnitude takes.
fn bits(types: &Types, expr: &Expr, depth: usize) -> Limited<usize> {
    if depth == DEPTH {
        return Err(refusal(expr.span, "this is nested too deeply"));
    }
    if !expr.is_arithmetic() {
        plain(types, expr, depth)?;
        return Ok(64);
    }
    let mut most = 0;
    if let ExprKind::Chain(first, rest) = &expr.kind {
        most = bits(types, first, depth)?;
        for (op, _, operand) in rest {
            let right = bits(types, operand, depth + 1)?;
            most = if *op == BinaryOp::Multiply { most + right } else { most.max(right) + 1 };
        }
    } else {
        // The other operations give one of their operands, or its opposite.
        for (kept, operand) in expr.children().into_iter().enumerate() {
            most = most.max(bits(types, operand, depth + kept)?);
        }
    }
    if most > BITS { Err(refusal(expr.span, "this can be too large: it may have three factors")) } else { Ok(most) }
}
