//! What becomes of the arrays that cross between C and Spegion.

use super::flow::{instrs, moves_back, spread};
use crate::backend::lir::{Instr, Kind, Module, Op};
use crate::base::HashSet;
use crate::ir::FunctionId;

/// The arrays from C that may be written to, by gate and number. Those that are handed back to C count.
pub fn written_arrays(module: &Module) -> HashSet<(FunctionId, usize)> {
    let mut backward = moves_back(module);
    let mut written = Vec::new();
    for instr in instrs(module) {
        match instr {
            Instr::Store(location, _)
                if location.index.is_some() && module.vars[location.field].kind != Kind::Region =>
            {
                written.extend(location.object.var())
            }
            Instr::Compute { op: Op::Query("spg_elements"), args, .. } => written.extend(args[0].var()),
            Instr::Compute { into: Some(into), op: Op::Recast(_), args } => {
                backward.extend(args[0].var().map(|from| (*into, from)))
            }
            Instr::Set(..)
            | Instr::Compute { .. }
            | Instr::Load(..)
            | Instr::Store(..)
            | Instr::Allocate { .. }
            | Instr::AllocateOnStack(..)
            | Instr::Address(..)
            | Instr::LocalRegion { .. }
            | Instr::NewRegion { .. }
            | Instr::Call { .. }
            | Instr::Return(_)
            | Instr::Label(_)
            | Instr::Jump(_)
            | Instr::JumpUnless(..)
            | Instr::Switch(..) => {}
        }
    }
    let is_written = spread(module, backward, written.into_iter().map(|var| (var, true)).collect(), |a, b| a || b);
    module.lent.iter().filter(|(.., var)| is_written[*var]).map(|&(gate, slot, _)| (gate, slot)).collect()
}
