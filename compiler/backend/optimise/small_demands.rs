//! A region without a size that the checker has found to stay small gets that size. It then takes no more than it
//! needs, and its allocations no test.

use super::counting::tested_region;
use super::flow::{instrs, moves_back, spread};
use crate::backend::lir::{Instr, Module, Operand};
use crate::base::{HashMap, Span};
use crate::ir::demand::{Demands, Quantity};

/// The bound is that of the greediest caller, so a larger one could waste much for the others.
const MOST_UNITS: u64 = 32;

pub fn give_sizes(module: &mut Module, demands: Option<&Demands>) {
    let Some(demands) = demands else { return };
    let mut bounds: HashMap<Span, u64> = HashMap::default();
    for (gauge, reading) in demands.gauges.iter().filter(|(gauge, _)| gauge.quantity == Quantity::Content) {
        let most = bounds.entry(gauge.site).or_insert(1);
        *most = reading.unwrap_or(u64::MAX).max(*most);
    }
    // These could tell that it has a size.
    let observed = instrs(module).filter_map(|instr| {
        if let Instr::NewRegion { parent, .. } = instr { parent.and_then(Operand::var) } else { tested_region(instr) }
    });
    let backward = moves_back(module);
    let is_observed = spread(module, backward, observed.map(|var| (var, true)).collect(), |a, b| a || b);
    for (instr, span) in module.procs.iter_mut().flat_map(|proc| &mut proc.body) {
        if let Instr::NewRegion { into: Some(region), size: size @ None, parent: None, .. } = instr {
            *size = bounds
                .get(span)
                .filter(|&&units| units <= MOST_UNITS && !is_observed[*region])
                .map(|&units| Operand::Int(units.into()));
        }
    }
}
