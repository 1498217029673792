//! The charges of a procedure as lowering leaves them: each is followed by the allocations that it pays for.

use crate::backend::lir::{Instr, Kind, Module, Op, Operand, ProcId};
use crate::base::Span;

const OMEGA: Operand = Operand::Int(u64::MAX as i128);

/// Its region and its units.
pub fn charge(instr: &Instr) -> Option<[Operand; 2]> {
    if let Instr::Compute { op: Op::Count("spg_charge"), args, .. } = instr { Some([args[0], args[1]]) } else { None }
}

/// The position of the last allocation that the charge at `index` pays for, or else its own.
pub fn last_paid(body: &[(Instr, Span)], index: usize) -> usize {
    let paid = (index + 1..body.len()).take_while(|&at| charge(&body[at].0).is_none());
    paid.filter(|&at| matches!(body[at].0, Instr::Allocate { .. })).last().unwrap_or(index)
}

/// A declared size of `omega` is no number of bytes, so each object is charged its own in place of that.
pub fn replace_omega(module: &mut Module, id: ProcId) {
    let is_count = |instr: &Instr, name: &str| matches!(instr, Instr::Compute { op: Op::Count(it), .. } if *it == name);
    let (mut body, mut is_unpaid): (Vec<(Instr, Span)>, bool) = (Vec::new(), false);
    for (instr, span) in std::mem::take(&mut module.procs[id].body) {
        if let Some([_, units]) = charge(&instr) {
            is_unpaid = units == OMEGA;
            if is_unpaid {
                // A copy has charged its objects already, and would now take that back.
                if body.pop_if(|(last, _)| is_count(last, "spg_set_room")).is_some()
                    && let Some(start) = body.iter().rposition(|(it, _)| is_count(it, "spg_room"))
                {
                    body.remove(start);
                }
                continue;
            }
        }
        if let (&Instr::Allocate { region, record, length, .. }, true) = (&instr, is_unpaid) {
            let bytes = i128::from(module.records[record].charged_bytes);
            let units = length.map_or(Operand::Int(bytes / 8), |length| {
                let (into, args) = (module.new_var("", Kind::WORD), vec![length, Operand::Int(bytes)]);
                body.push((Instr::Compute { into: Some(into), op: Op::Query("spg_array_units"), args }, span));
                Operand::Var(into)
            });
            body.push((Instr::Compute { into: None, op: Op::Count("spg_charge"), args: vec![region, units] }, span));
        }
        body.push((instr, span));
    }
    module.procs[id].body = body;
}
