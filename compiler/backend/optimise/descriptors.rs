//! What can be known of the region that each descriptor variable points at.

use super::flow::{instrs, instrs_mut, moves, moves_back, spread};
use crate::backend::lir::{Instr, Kind, Module, Operand, Var};
use crate::base::IndexVec;

const BOUNDED: u8 = 1;
const UNBOUNDED: u8 = 2;
const GLOBAL: u8 = 4;

/// Names `glob` where nothing else can arrive, and drops the test of an allocation that only bounded regions reach.
pub fn resolve(module: &mut Module) {
    let moves = moves(module);
    let made = instrs(module).filter_map(|instr| {
        let Instr::NewRegion { into, size, .. } = instr else { return None };
        Some(((*into)?, if size.is_none() { UNBOUNDED } else { BOUNDED }))
    });
    let constant = moves.iter().filter_map(|(from, to)| match from {
        Operand::Glob => Some((*to, GLOBAL)),
        Operand::NoRoom => Some((*to, BOUNDED)),
        Operand::Var(_)
        | Operand::Int(_)
        | Operand::Float(_)
        | Operand::Absent
        | Operand::Immediate(_)
        | Operand::Text(_)
        | Operand::StaticClosure(_)
        | Operand::SizeOf(_)
        | Operand::Stride(_) => None,
    });
    let seeds = constant.chain(made).collect();
    let arrivals = spread(module, moves.iter().filter_map(|(from, to)| Some((from.var()?, *to))), seeds, |a, b| a | b);
    let is_glob: IndexVec<Var, bool> = module
        .vars
        .iter_enumerated()
        .map(|(var, info)| info.kind == Kind::Region && arrivals[var] & !GLOBAL == 0)
        .collect();

    for instr in instrs_mut(module) {
        for operand in instr.operands().into_iter().filter(|operand| operand.var().is_some_and(|var| is_glob[var])) {
            *operand = Operand::Glob;
        }
        if let Instr::Allocate { region: Operand::Var(region), has_room, .. } = instr {
            *has_room = arrivals[*region] == BOUNDED;
        }
    }
}

/// An object that must hold descriptors can be larger than its units. Each bounded region that may get such an
/// object reserves that many times more.
pub fn scale_regions(module: &mut Module) {
    let mut backward = moves_back(module);
    let mut seeds = Vec::new();
    for instr in instrs(module) {
        if let Instr::Allocate { region: Operand::Var(region), record, .. } = instr {
            seeds.push((*region, module.scale(*record, 8)));
        }
        if let Instr::NewRegion { into: Some(child), parent: Some(Operand::Var(parent)), .. } = instr {
            backward.push((*child, *parent));
        }
    }
    let scales = spread(module, backward, seeds, u64::max);
    for instr in instrs_mut(module) {
        if let Instr::NewRegion { into: Some(region), scale, .. } = instr {
            *scale = scales[*region].max(1);
        }
    }
}
