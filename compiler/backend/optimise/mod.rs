//! Passes over the low-level program. Those that tail calls and region sizes need run at every `-O`.

mod constructor_loops;
mod counting;
mod cursors;
mod dead_code;
mod descriptors;
mod flow;
mod index_checks;
mod inlining;
mod known_closures;
mod lending;
mod local_regions;
mod long_bodies;
mod recursion;
mod signs;
mod small_demands;
mod tail_calls;

use super::Options;
use super::lir::Module;
use crate::ir::demand::Demands;
pub use flow::{Cycles, instrs};
pub use lending::written_arrays;

pub fn optimise(module: &mut Module, options: Options, demands: Option<&Demands>) {
    known_closures::specialise(module);
    dead_code::remove_unreachable(module);
    tail_calls::turn_into_jumps(module);
    dead_code::remove_unreachable(module);
    demands.into_iter().for_each(|demands| small_demands::give_sizes(module, demands));
    if !options.checked {
        counting::remove_unseen(module);
    }
    descriptors::resolve(module);
    dead_code::remove_unneeded(module);
    descriptors::scale_regions(module);
    if options.favours_speed {
        if !options.checked {
            local_regions::move_to_frames(module);
        }
        constructor_loops::make(module);
        inlining::choose(module);
        recursion::unroll(module);
        if !options.checked {
            index_checks::hoist(module);
        }
        signs::simplify_sums(module);
    }
    recursion::keep_frames(module);
    long_bodies::cut(module);
    if options.favours_speed && !options.checked {
        cursors::thread(module);
    }
}
