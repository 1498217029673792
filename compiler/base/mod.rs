//! What every phase uses: names, positions, diagnostics, operators, declared types and limits.

pub mod c_names;
pub mod data;
pub mod diagnostic;
pub mod graph;
pub mod index;
pub mod limits;
pub mod memory;
pub mod operator;
mod shared;
mod sorted;
pub mod source;
pub mod symbol;

pub use diagnostic::{Code, Diagnostic};
pub(crate) use index::define_index;
pub use index::{Index, IndexVec};
pub use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};
pub use shared::Shared;
pub use sorted::{SortedMap, SortedSet};
pub use source::{FileId, Sources, Span};
pub use symbol::Symbol;
