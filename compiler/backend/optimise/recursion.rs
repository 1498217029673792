//! Recursion that is no tail call.

use super::flow::Cycles;
use crate::backend::lir::{Inlining, Instr, Module, Position, Proc};

const SMALL_INSTRS: usize = 30;

/// A small recursive procedure gets one level of itself inlined, which halves its calls. C compilers do that for plain
/// arithmetic, but give up when a sum can trap.
pub fn unroll(module: &mut Module) {
    for id in module.procs.indices() {
        let proc = &module.procs[id];
        let calls_itself = |(instr, _): &(Instr, _)| matches!(instr, Instr::Call { proc, .. } if *proc == id);
        // One that allocates gets slower from this, on top of GCC's own unrolling.
        let allocates = proc.body.iter().any(|(instr, _)| matches!(instr, Instr::Allocate { .. }));
        if allocates || proc.body.len() > SMALL_INSTRS || !proc.body.iter().any(calls_itself) {
            continue;
        }
        let step =
            module.procs.push(Proc { name: format!("{}_step", proc.name), inlining: Inlining::Always, ..proc.clone() });
        for (instr, _) in &mut module.procs[id].body {
            if let Instr::Call { proc, .. } = instr
                && *proc == id
            {
                *proc = step;
            }
        }
    }
}

/// A C compiler could make a loop of `f(); ()` or `1 +% f()`, and an endless recursion would then miss its trap.
pub fn keep_frames(module: &mut Module) {
    let cycles = Cycles::of_calls(module);
    for id in module.procs.indices() {
        for (instr, span) in std::mem::take(&mut module.procs[id].body) {
            let recurs = matches!(instr, Instr::Call { position: Position::Inner, .. }) && cycles.recurs(id, &instr);
            let keep = recurs.then(|| Instr::command("spg_keep_frame", &[]));
            module.procs[id].body.extend([instr].into_iter().chain(keep).map(|instr| (instr, span)));
        }
    }
}
