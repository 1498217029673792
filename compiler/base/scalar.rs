//! The types that are one machine value. Each has a class, which is its variant of `Scalar`, and a width.
//!
//! Code that holds for a whole class matches `Scalar::Float(_)`. Code that holds for one width names it, as in
//! `Scalar::Float(FloatType::F64)`, so that a new width does not compile until that code has decided about it.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Bool,
    Int(IntType),
    Float(FloatType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntType {
    pub signed: bool,
    pub bits: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatType {
    F64,
}

impl Scalar {
    /// Every scalar that a program can name.
    pub fn all() -> impl Iterator<Item = Scalar> {
        IntType::all().map(Scalar::Int).chain([Scalar::Bool, Scalar::Float(FloatType::F64)])
    }

    pub fn name(self) -> String {
        match self {
            Scalar::Bool => "Bool".to_owned(),
            Scalar::Int(int) => int.name(),
            Scalar::Float(FloatType::F64) => "Float".to_owned(),
        }
    }

    /// What the language charges for one as an element of an array. A `Bool` is not packed.
    pub fn element_bits(self) -> u8 {
        match self {
            Scalar::Bool | Scalar::Float(FloatType::F64) => 64,
            Scalar::Int(int) => int.bits,
        }
    }

    /// Whether it has arithmetic and an order.
    pub fn is_number(self) -> bool {
        match self {
            Scalar::Bool => false,
            Scalar::Int(_) | Scalar::Float(_) => true,
        }
    }

    pub fn int(self) -> Option<IntType> {
        match self {
            Scalar::Int(int) => Some(int),
            Scalar::Bool | Scalar::Float(_) => None,
        }
    }
}

impl IntType {
    pub const INT: IntType = IntType { signed: true, bits: 64 };
    pub const U8: IntType = IntType { signed: false, bits: 8 };
    pub const U64: IntType = IntType { signed: false, bits: 64 };

    pub fn all() -> impl Iterator<Item = IntType> {
        [true, false].into_iter().flat_map(|signed| [8, 16, 32, 64].map(|bits| IntType { signed, bits }))
    }

    pub fn name(self) -> String {
        match self {
            IntType::INT => "Int".to_owned(),
            _ => format!("{}{}", if self.signed { 'I' } else { 'U' }, self.bits),
        }
    }

    pub fn range(self) -> RangeInclusive<i128> {
        if self.signed { -(1 << (self.bits - 1))..=(1 << (self.bits - 1)) - 1 } else { 0..=(1 << self.bits) - 1 }
    }
}
