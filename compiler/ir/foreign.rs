//! What a program offers to C.

use super::{FunctionId, TypeId, Types};
use crate::base::Symbol;
use crate::base::data::Head;

/// The exported functions, and a program that calls them in whatever order C asks for. Whatever is proved of that
/// program holds for every caller.
pub struct Library {
    /// Without state it serves one request. With state it runs `init`, and then pauses before each request.
    pub entry: FunctionId,
    pub has_state: bool,
    /// A request's number is its position here.
    pub exports: Vec<Export>,
}

pub struct Export {
    pub name: Symbol,
    /// Receives the arguments, tests the `where`, calls the function and replies.
    pub gate: FunctionId,
    /// Without the state.
    pub params: Vec<(Symbol, TypeId)>,
    /// One for each part of a tuple or record.
    pub results: Vec<(Symbol, TypeId)>,
}

pub fn is_scalar(types: &Types, ty: TypeId) -> bool {
    types.head(ty).scalar().is_some()
}

/// Whether it can be an argument between C and Spegion.
pub fn crosses(types: &Types, ty: TypeId) -> bool {
    match types.head(ty) {
        Head::Array => is_scalar(types, types.args(ty)[0]),
        Head::Scalar(_) | Head::String => true,
        Head::Unit | Head::Tuple | Head::Ref | Head::Function | Head::Data(_) | Head::Environment | Head::Opaque(_) => {
            false
        }
    }
}
