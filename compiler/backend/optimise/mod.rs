//! Passes over the low-level program. All but unrolling run at every `-O`: tail calls and region sizes need them.

mod counting;
mod dead_code;
mod descriptors;
mod flow;
mod lending;
mod long_bodies;
mod recursion;
mod tail_calls;

use super::Options;
use super::lir::Module;
use crate::base::Diagnostic;
pub use flow::{Cycles, instrs};
pub use lending::written_arrays;

pub fn optimise(module: &mut Module, options: Options) -> Result<(), Box<Diagnostic>> {
    tail_calls::turn_into_jumps(module);
    dead_code::remove_unreachable(module);
    if !options.checked {
        counting::remove_unseen(module);
    }
    descriptors::resolve(module);
    dead_code::remove_unneeded(module);
    descriptors::scale_regions(module);
    if options.favours_speed {
        recursion::unroll(module);
    }
    recursion::keep_frames(module);
    long_bodies::cut(module);
    lending::check_elements(module)
}
