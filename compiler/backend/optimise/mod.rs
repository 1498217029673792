//! Passes over the low-level program. All of them run at every `-O`, as tail calls and region sizes depend on them.

mod dead_code;
mod descriptors;
mod flow;
mod tail_calls;

use super::lir::Module;

pub fn optimise(module: &mut Module) {
    tail_calls::turn_into_jumps(module);
    dead_code::remove_unreachable(module);
    descriptors::resolve(module);
    dead_code::remove_unneeded(module);
    descriptors::scale_regions(module);
}
