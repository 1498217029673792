//! What every phase uses: names, positions, diagnostics, operators, declared types and limits.

pub mod c_names;
pub mod data;
pub mod diagnostic;
pub mod encoding;
pub mod graph;
pub mod limits;
pub mod memory;
pub mod operator;
pub mod scalar;
mod shared;
mod sorted;
pub mod source;
pub mod symbol;

pub use diagnostic::{Code, Diagnostic};
pub use index_vec::{Idx, IndexVec};
pub use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};
pub use shared::Shared;
pub use sorted::{SortedMap, SortedSet};
pub use source::{FileId, Sources, Span};
pub use symbol::Symbol;

/// Defines kinds of numbers, each of which indexes only its own `IndexVec`s.
macro_rules! define_index {
    ($($(#[$doc:meta])* $name:ident),+ $(,)?) => {$(
        index_vec::define_index_type! {
            $(#[$doc])*
            #[derive(Default)]
            pub struct $name = u32;
        }
    )+};
}
pub(crate) use define_index;
