//! C compilers take each check for real work, and so inline too little. Small procedures are inlined by order.

use super::flow::Cycles;
use crate::backend::lir::{Inlining, Instr, Module, ProcId};
use crate::base::IndexVec;

/// With all that is inlined into it.
const SMALL_INSTRS: usize = 40;

pub fn choose(module: &mut Module) {
    let mut sizes: IndexVec<ProcId, usize> = module.procs.iter().map(|_| 1).collect();
    for group in Cycles::of_calls(module).groups.into_iter().filter(|group| !group.cyclic) {
        let (id, proc) = (group.members[0], &mut module.procs[group.members[0]]);
        let size = |(instr, _): &(Instr, _)| match instr {
            Instr::Set(..) | Instr::Label(_) | Instr::Jump(_) | Instr::Return(_) => 0,
            Instr::Call { proc, .. } => sizes[*proc],
            Instr::Compute { .. }
            | Instr::Load(..)
            | Instr::Store(..)
            | Instr::Allocate { .. }
            | Instr::AllocateOnStack(..)
            | Instr::Address(..)
            | Instr::LocalRegion { .. }
            | Instr::NewRegion { .. }
            | Instr::JumpUnless(..)
            | Instr::Switch(..) => 1,
        };
        let size = proc.body.iter().map(size).sum::<usize>() + proc.body.len() / 8;
        if size <= SMALL_INSTRS && matches!(proc.inlining, Inlining::Free) {
            (proc.inlining, sizes[id]) = (Inlining::Always, size.max(1));
        }
    }
}
