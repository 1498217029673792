//! A small recursive procedure gets one level of itself inlined, which halves its calls. C compilers do that for plain
//! arithmetic, but give up when a sum can trap.

use crate::backend::lir::{Instr, Module, Proc};

const SMALL_INSTRS: usize = 30;

pub fn unroll(module: &mut Module) {
    for id in module.procs.ids() {
        let proc = &module.procs[id];
        let calls_itself = |(instr, _): &(Instr, _)| matches!(instr, Instr::Call { proc, .. } if *proc == id);
        // One that allocates gets slower from this, on top of GCC's own unrolling.
        let allocates = proc.body.iter().any(|(instr, _)| matches!(instr, Instr::Allocate { .. }));
        if allocates || proc.body.len() > SMALL_INSTRS || !proc.body.iter().any(calls_itself) {
            continue;
        }
        let step = module.procs.push(Proc { name: format!("{}_step", proc.name), is_inlined: true, ..proc.clone() });
        for (instr, _) in &mut module.procs[id].body {
            if let Instr::Call { proc, .. } = instr
                && *proc == id
            {
                *proc = step;
            }
        }
    }
}
