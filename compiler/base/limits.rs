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
/// Past these, what the branches of one `if` or `match` tell is forgotten where they meet.
pub const JOINED_BRANCHES: usize = 32;
pub const JOINED_WEIGHT: usize = 200;
/// More paths than this in one cost are replaced by fewer that cover them.
pub const PATHS: usize = 12;
/// The `fits` tests that a path remembers.
pub const REFILLS: usize = 6;
/// A chain of merges gives one `newrgn` exponentially many budgets, and so does a chain of calls. More than this
/// become one that covers them. Past the weight, its capacity becomes a constant.
pub const BUDGETS_PER_SITE: usize = 24;
pub const CAPACITY_WEIGHT: usize = 48;
/// The parts of a type that are added up for the size of a copy.
pub const COPIED_PARTS: usize = 10_000;
/// The numbers that are tried as the guard of a recursion, and how many that each end it count.
pub const GUARDS_TRIED: usize = 24;
pub const GUARDS_KEPT: usize = 3;
/// Rounds of a fixed point after which charges that still grow count as `omega`.
pub const ROUNDS_BEFORE_WIDENING: usize = 4;
/// Further rounds, after which all sizes become constants, which settle for sure.
pub const ROUNDS_WITH_UNKNOWNS: usize = 8;
/// Enough for every pass to recurse `NESTING` levels deep.
pub const COMPILER_STACK_BYTES: usize = 192 << 20;
