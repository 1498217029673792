//! Passes over the low-level program. All but the last run at every `-O`: tail calls and region sizes need them.

mod dead_code;
mod descriptors;
mod flow;
mod recursion;
mod tail_calls;

use super::lir::Module;

pub fn optimise(module: &mut Module, favours_speed: bool) {
    tail_calls::turn_into_jumps(module);
    dead_code::remove_unreachable(module);
    descriptors::resolve(module);
    dead_code::remove_unneeded(module);
    descriptors::scale_regions(module);
    if favours_speed {
        recursion::unroll(module);
    }
}
