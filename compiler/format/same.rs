//! Whether two syntax trees are equal apart from their positions.

use crate::base::operator::{BinaryOp, Literal, Primitive};
use crate::base::{Span, Symbol};
use crate::syntax::ast::{Arm, Clause, Constructor, Decl, DeclKind, Expr, ExprKind, Field, Ident, Path, Pattern};
use crate::syntax::ast::{PatternKind, Place, Statement, Type, TypeKind};

pub trait Same {
    fn same(&self, other: &Self) -> bool;
}

/// Each field must be named, so one that is added to the tree cannot be left out here.
macro_rules! same_fields {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Same for $name {
            fn same(&self, other: &Self) -> bool {
                let $name { $($field),* } = self;
                $($field.same(&other.$field))&&*
            }
        }
    )*};
}

/// Likewise for variants. Each field is given with a name for its value on either side.
macro_rules! same_variants {
    ($name:ident: $($variant:ident { $($field:tt: $left:ident $right:ident),* })*) => {
        impl Same for $name {
            fn same(&self, other: &Self) -> bool {
                match self {$(
                    $name::$variant { $($field: $left),* } => {
                        matches!(other, $name::$variant { $($field: $right),* } if true $(&& $left.same($right))*)
                    }
                )*}
            }
        }
    };
}

macro_rules! same_if_equal {
    ($($name:ty),*) => {$(
        impl Same for $name {
            fn same(&self, other: &Self) -> bool {
                self == other
            }
        }
    )*};
}

same_if_equal!(bool, Symbol, BinaryOp, Primitive);

same_fields! {
    Ident { name, span }
    Path { module, name }
    Decl { public, exported, name, kind, damaged }
    Constructor { name, fields }
    Field { name, mutable, ty }
    Type { kind, place, span }
    Pattern { kind, span }
    Expr { kind, span }
    Arm { pattern, guard, body }
}

same_variants! { DeclKind:
    Import { 0: a b }
    Type { params: a b, constructors: c d, is_record: e f }
    Const { annotation: a b, value: c d }
    Fun { param: a b, result: c d, clauses: e f, body: g h }
}

same_variants! { Clause:
    Where { 0: a b }
    Ensures { 0: a b }
    Spends { size: a b, param: c d, span: e f }
}

same_variants! { TypeKind:
    Named { 0: a b, 1: c d }
    Variable { 0: a b }
    Tuple { 0: a b }
    Function { 0: a b }
}

same_variants! { Place:
    Glob {}
    Named { 0: a b }
    RegionOf { 0: a b }
}

same_variants! { PatternKind:
    Wildcard {}
    Bind { 0: a b }
    Literal { 0: a b }
    Tuple { 0: a b }
    Constructor { 0: a b, 1: c d }
    Record { 0: a b, 1: c d }
    Annotated { 0: a b, 1: c d }
}

same_variants! { Statement:
    Let { pattern: a b, mutable: c d, value: e f }
    Drop { 0: a b }
}

same_variants! { ExprKind:
    Literal { 0: a b }
    Name { 0: a b }
    Omega {}
    Missing {}
    Tuple { 0: a b }
    Array { 0: a b }
    Record { 0: a b, 1: c d }
    Ref { 0: a b }
    Lambda { generics: a b, param: c d, body: e f }
    Fix { 0: a b, 1: c d }
    Block { 0: a b, 1: c d }
    If { 0: a b, 1: c d }
    Match { 0: a b, 1: c d }
    While { 0: a b, 1: c d }
    For { counter: a b, from: c d, to: e f, body: g h }
    Chain { 0: a b, 1: c d }
    Primitive { 0: a b, 1: c d }
    Apply { 0: a b, 1: c d }
    Field { 0: a b, 1: c d }
    Set { 0: a b, 1: c d }
    Instantiate { function: a b, ty: c d, region: e f }
    At { value: a b, size: c d, target: e f }
    Copy { value: a b, target: c d }
    NewRegion { size: a b, parent: c d }
    Fits { size: a b, target: c d }
}

impl Same for Span {
    fn same(&self, _: &Span) -> bool {
        true
    }
}

impl Same for Literal {
    fn same(&self, other: &Literal) -> bool {
        match (self, other) {
            // `0.0` and `-0.0` are equal, and print differently.
            (Literal::Float(a), Literal::Float(b)) => a.to_bits() == b.to_bits(),
            _ => self == other,
        }
    }
}

impl<T: Same> Same for [T] {
    fn same(&self, other: &[T]) -> bool {
        self.len() == other.len() && self.iter().zip(other).all(|(a, b)| a.same(b))
    }
}

impl<T: Same> Same for Option<T> {
    fn same(&self, other: &Self) -> bool {
        self.as_slice().same(other.as_slice())
    }
}

impl<T: Same> Same for Box<T> {
    fn same(&self, other: &Self) -> bool {
        T::same(self, other)
    }
}

impl<A: Same, B: Same> Same for (A, B) {
    fn same(&self, other: &Self) -> bool {
        self.0.same(&other.0) && self.1.same(&other.1)
    }
}

impl<A: Same, B: Same, C: Same> Same for (A, B, C) {
    fn same(&self, other: &Self) -> bool {
        self.0.same(&other.0) && self.1.same(&other.1) && self.2.same(&other.2)
    }
}

impl<T: Same> Same for [T; 2] {
    fn same(&self, other: &Self) -> bool {
        self[..].same(other)
    }
}
