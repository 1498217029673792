//! Integer arithmetic over unknowns, and the solver. It knows nothing of programs. Every answer is exact or errs on
//! the safe side: what cannot be decided within `limits.rs` is *not proved*, and has *no bound*.

mod bound;
mod formula;
mod limits;
mod linear;
mod poly;
mod show;
mod size;
mod solver;
mod system;
#[cfg(test)]
mod tests;
mod unknown;

pub use bound::{Keep, least};
pub use formula::{Facts, Formula};
pub use limits::CutOff;
pub use poly::{Poly, Substitution};
pub use size::Size;
pub use solver::{Model, Verdict, prove};
pub use unknown::{Depth, Name, Range, Unknown, Unknowns};
