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

use super::lir::Module;
use super::{Options, verify};
use crate::ir::demand::Demands;
pub use flow::{Cycles, instrs};
pub use lending::written_arrays;

pub struct Pass {
    pub name: &'static str,
    runs: When,
    run: fn(&mut Module, Option<&Demands>),
}

#[derive(Clone, Copy)]
enum When {
    Always,
    /// It would hide something from the runtime's checks.
    Unchecked,
    ForSpeed,
    ForSpeedUnchecked,
}

/// In the order in which they run.
const PASSES: &[Pass] = &[
    Pass { name: "known_closures", runs: When::Always, run: |module, _| known_closures::specialise(module) },
    Pass { name: "unreachable", runs: When::Always, run: |module, _| dead_code::remove_unreachable(module) },
    Pass { name: "tail_calls", runs: When::Always, run: |module, _| tail_calls::turn_into_jumps(module) },
    Pass { name: "unreachable", runs: When::Always, run: |module, _| dead_code::remove_unreachable(module) },
    Pass { name: "small_demands", runs: When::Always, run: small_demands::give_sizes },
    Pass { name: "counting", runs: When::Unchecked, run: |module, _| counting::remove_unseen(module) },
    Pass { name: "descriptors", runs: When::Always, run: |module, _| descriptors::resolve(module) },
    Pass { name: "unneeded", runs: When::Always, run: |module, _| dead_code::remove_unneeded(module) },
    Pass { name: "scales", runs: When::Always, run: |module, _| descriptors::scale_regions(module) },
    Pass {
        name: "local_regions",
        runs: When::ForSpeedUnchecked,
        run: |module, _| local_regions::move_to_frames(module),
    },
    Pass { name: "constructor_loops", runs: When::ForSpeed, run: |module, _| constructor_loops::make(module) },
    Pass { name: "inlining", runs: When::ForSpeed, run: |module, _| inlining::choose(module) },
    Pass { name: "recursion", runs: When::ForSpeed, run: |module, _| recursion::unroll(module) },
    Pass { name: "index_checks", runs: When::ForSpeedUnchecked, run: |module, _| index_checks::hoist(module) },
    Pass { name: "signs", runs: When::ForSpeed, run: |module, _| signs::simplify_sums(module) },
    Pass { name: "frames", runs: When::Always, run: |module, _| recursion::keep_frames(module) },
    Pass { name: "long_bodies", runs: When::Always, run: |module, _| long_bodies::cut(module) },
    Pass { name: "cursors", runs: When::ForSpeedUnchecked, run: |module, _| cursors::thread(module) },
];

pub fn passes(options: Options) -> impl Iterator<Item = &'static Pass> {
    PASSES.iter().filter(move |pass| match pass.runs {
        When::Always => true,
        When::Unchecked => !options.checked,
        When::ForSpeed => options.favours_speed,
        When::ForSpeedUnchecked => options.favours_speed && !options.checked,
    })
}

impl Pass {
    pub fn apply(&self, module: &mut Module, demands: Option<&Demands>) {
        (self.run)(module, demands);
        if cfg!(debug_assertions) {
            verify::module(module).unwrap_or_else(|breach| panic!("after `{}`, {breach}", self.name));
        }
    }
}

pub fn optimise(module: &mut Module, options: Options, demands: Option<&Demands>) {
    for pass in passes(options) {
        pass.apply(module, demands);
    }
}
