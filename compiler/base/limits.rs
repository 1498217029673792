//! The compiler's limits. `docs/language.md` lists them.

pub const FILE_BYTES: usize = 64 << 20;
pub const NESTING: u32 = 2_000;
/// Parts of a type when written out, and units in the width of a flat value.
pub const TYPE_SIZE: usize = 4_000;
pub const TYPES: usize = 200_000;
/// Copies of polymorphic functions beyond the first of each.
pub const INSTANCES: usize = 50_000;
/// The expressions in those copies.
pub const INSTANCE_EXPRESSIONS: usize = 2_000_000;
pub const MATCH_STEPS: usize = 20_000_000;
/// Calls and loop trips in the computation of one constant.
pub const CONSTANT_STEPS: u64 = 10_000_000;
/// Regions that a function hands on only through the closures in its result.
pub const HIDDEN_REGIONS: usize = 200;
/// Enough for every pass to recurse `NESTING` levels deep.
pub const COMPILER_STACK_BYTES: usize = 192 << 20;
