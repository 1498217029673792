//! Size expressions, and what a function declares to its callers.

use super::{Amount, Expr, VarId};
use crate::base::Span;
use crate::base::operator::BinaryOp;

/// It is computed after all other operands of its operation.
pub enum Size {
    Fixed(Amount),
    /// An immutable variable, or the `len` of one.
    Read(Box<Expr>),
    /// It has no `omega`, and each divisor is a positive constant.
    Chain(Box<Size>, Vec<(BinaryOp, Size)>),
}

impl Size {
    /// From left to right.
    pub fn reads(&self) -> Vec<&Expr> {
        match self {
            Size::Fixed(_) => Vec::new(),
            Size::Read(read) => vec![read],
            Size::Chain(first, rest) => {
                first.reads().into_iter().chain(rest.iter().flat_map(|(_, size)| size.reads())).collect()
            }
        }
    }
}

/// Its predicates are pure, and use no region.
#[derive(Default)]
pub struct Contract {
    pub requires: Vec<Expr>,
    /// Each with its variable for the result.
    pub ensures: Vec<(VarId, Expr)>,
    pub spends: Vec<Spends>,
}

pub struct Spends {
    pub size: Size,
    pub param: VarId,
    pub span: Span,
}
