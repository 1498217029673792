//! The predefined types and functions.

use crate::base::data::Head;
use crate::base::operator::{IntType, Primitive};
use crate::base::scalar::Scalar;
use crate::base::{HashMap, Symbol};
use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub enum Builtin {
    Primitive(Primitive),
    Array,
    EmptyArray,
}

fn lasting(name: String) -> &'static str {
    Symbol::new(&name).as_str()
}

/// What the name of a type stands for.
#[derive(Clone, Copy)]
pub struct NamedType {
    pub head: Head,
    pub param_count: usize,
    /// It is `Region`: a `Unit` that is there for its place, so that a field of this type has one.
    pub is_region: bool,
}

impl NamedType {
    pub fn new(head: Head, param_count: usize) -> NamedType {
        NamedType { head, param_count, is_region: false }
    }
}

pub static TYPES: LazyLock<HashMap<&str, NamedType>> = LazyLock::new(|| {
    let unit = NamedType::new(Head::Unit, 0);
    let plain = [
        ("Unit", unit),
        ("Region", NamedType { is_region: true, ..unit }),
        ("String", NamedType::new(Head::String, 0)),
        ("Ref", NamedType::new(Head::Ref, 1)),
        ("Array", NamedType::new(Head::Array, 1)),
    ];
    Scalar::all().map(|scalar| (lasting(scalar.name()), NamedType::new(Head::Scalar(scalar), 0))).chain(plain).collect()
});

/// Each function with its number of arguments.
pub static FUNCTIONS: LazyLock<HashMap<&str, (Builtin, usize)>> = LazyLock::new(|| {
    let plain = [
        ("print", Primitive::Print { newline: false }, 1),
        ("println", Primitive::Print { newline: true }, 1),
        ("print_fixed", Primitive::PrintFixed, 2),
        ("write_byte", Primitive::WriteByte, 1),
        ("read_int", Primitive::ReadInt, 0),
        ("read_byte", Primitive::ReadByte, 0),
        ("arg_count", Primitive::ArgCount, 0),
        ("arg", Primitive::Arg, 1),
        ("exit", Primitive::Exit, 1),
        ("len", Primitive::Len, 1),
        ("float", Primitive::ToFloat, 1),
        ("sqrt", Primitive::Sqrt, 1),
        ("abs", Primitive::Abs, 1),
        ("min", Primitive::Min, 2),
        ("max", Primitive::Max, 2),
        ("assert", Primitive::Assert, 1),
    ];
    let conversions = IntType::all().flat_map(|int| {
        let name = int.name().to_lowercase();
        [(lasting(format!("wrap_{name}")), Primitive::Wrap(int), 1), (lasting(name), Primitive::ToInt(int), 1)]
    });
    let primitives = conversions.chain(plain).map(|(name, op, arity)| (name, (Builtin::Primitive(op), arity)));
    primitives.chain([("array", (Builtin::Array, 2)), ("empty_array", (Builtin::EmptyArray, 0))]).collect()
});
