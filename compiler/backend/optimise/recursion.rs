//! Recursion that is no tail call.

use crate::backend::lir::{Inlining, Instr, Module, Op, Proc, ProcId};
use crate::base::{HashMap, graph};

const SMALL_INSTRS: usize = 30;

/// A small recursive procedure gets one level of itself inlined, which halves its calls. C compilers do that for plain
/// arithmetic, but give up when a sum can trap.
pub fn unroll(module: &mut Module) {
    for id in module.procs.ids() {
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
    let callee = |instr: &Instr| if let Instr::Call { proc, .. } = instr { Some(*proc) } else { None };
    let edges = module
        .procs
        .entries()
        .flat_map(|(id, proc)| proc.body.iter().filter_map(move |(instr, _)| Some((id, callee(instr)?))));
    let components = graph::components(module.procs.len(), edges).into_iter().enumerate();
    let cycles: HashMap<ProcId, usize> =
        components.flat_map(|(number, it)| it.members.into_iter().map(move |id| (id, number))).collect();
    for id in module.procs.ids() {
        for (instr, span) in std::mem::take(&mut module.procs[id].body) {
            let recurs = matches!(instr, Instr::Call { proc, is_tail: false, .. } if cycles[&proc] == cycles[&id]);
            let keep =
                recurs.then(|| Instr::Compute { into: None, op: Op::Command("spg_keep_frame"), args: Vec::new() });
            module.procs[id].body.extend([instr].into_iter().chain(keep).map(|instr| (instr, span)));
        }
    }
}
