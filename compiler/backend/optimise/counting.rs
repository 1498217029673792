//! Units are only counted in the regions that some `fits` can see.

use super::flow::{instrs, moves, spread};
use crate::backend::lir::{Instr, Module, Op, Var};

/// The region of a `fits`.
pub fn tested_region(instr: &Instr) -> Option<Var> {
    if let Instr::Compute { op: Op::Query("spg_fits"), args, .. } = instr { args[0].var() } else { None }
}

pub fn remove_unseen(module: &mut Module) {
    let tested = instrs(module).filter_map(|instr| Some((tested_region(instr)?, true)));
    let forward: Vec<(Var, Var)> = moves(module).into_iter().filter_map(|(from, to)| Some((from.var()?, to))).collect();
    let leads_to_test = spread(module, forward.iter().map(|&(from, to)| (to, from)), tested.collect(), |a, b| a || b);
    let seen = instrs(module).filter_map(|instr| {
        let Instr::NewRegion { into: Some(region), size: Some(_), .. } = instr else { return None };
        Some((*region, leads_to_test[*region]))
    });
    let is_counted = spread(module, forward, seen.collect(), |a, b| a || b);
    for proc in module.procs.iter_mut() {
        proc.body.retain(|(instr, _)| {
            let Instr::Compute { op: Op::Count(_), args, .. } = instr else { return true };
            args[0].var().is_some_and(|region| is_counted[region])
        });
    }
}
