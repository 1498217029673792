//! Takes out what cannot run, and every variable, parameter, result and descriptor field that nothing needs.

use super::flow::{instrs_mut, label_positions, moves_back, spread};
use crate::backend::lir::{Instr, Kind, Label, Module, Op, Operand, Proc, ProcId, Var};
use crate::base::{HashSet, IndexVec, Span};

/// A procedure that nothing calls is left without a body.
pub fn remove_unreachable(module: &mut Module) {
    let (mut pending, mut called) = (vec![module.entry], HashSet::from_iter([module.entry]));
    while let Some(proc) = pending.pop().map(|id| &mut module.procs[id]) {
        prune(&mut proc.body);
        let callees = proc.body.iter().filter_map(|(instr, _)| instr.callee());
        pending.extend(callees.filter(|&callee| called.insert(callee)));
    }
    module.procs.indices().filter(|id| !called.contains(id)).for_each(|id| module.procs[id] = Proc::default());
}

/// For each instruction, whether a run can get to it from one of `pending`.
pub fn reachable(body: &[(Instr, Span)], mut pending: Vec<usize>) -> Vec<bool> {
    let labels = label_positions(body);
    let mut reached = vec![false; body.len()];
    while let Some(index) = pending.pop() {
        if index < reached.len() && !std::mem::replace(&mut reached[index], true) {
            let instr = &body[index].0;
            pending.extend(instr.targets().iter().map(|label| labels[label]));
            pending.extend(instr.falls_through().then_some(index + 1));
        }
    }
    reached
}

pub fn prune(body: &mut Vec<(Instr, Span)>) {
    retain_where(body, reachable(body, vec![0]).into_iter());

    let falls_through = |index: usize| {
        let Instr::Jump(target) = body[index].0 else { return false };
        let mut next = body[index + 1..]
            .iter()
            .map_while(|(instr, _)| if let Instr::Label(label) = instr { Some(*label) } else { None });
        next.any(|label| label == target)
    };
    let needed: Vec<bool> = (0..body.len()).map(|index| !falls_through(index)).collect();
    retain_where(body, needed.into_iter());
    let targets: HashSet<Label> = body.iter().flat_map(|(instr, _)| instr.targets()).collect();
    body.retain(|(instr, _)| !matches!(instr, Instr::Label(label) if !targets.contains(label)));
}

fn retain_where<T>(items: &mut Vec<T>, mut keep: impl Iterator<Item = bool>) {
    items.retain(|_| keep.next().unwrap_or(true));
}

fn needed_vars(module: &mut Module) -> IndexVec<Var, bool> {
    let mut backward = moves_back(module);
    // The runtime reads tags and bytes, so every field that is data stays.
    let fields = module.records.iter().flat_map(|record| &record.fields);
    let mut seeds: Vec<(Var, bool)> =
        fields.filter(|&&field| module.vars[field].kind != Kind::Region).map(|&field| (field, true)).collect();
    for instr in instrs_mut(module) {
        // The variable for whose sake the operands are read, if the instruction has no effect of its own.
        let purpose = match instr {
            Instr::Set(..) | Instr::Call { .. } | Instr::Return(_) => continue,
            Instr::Compute { into, op, .. } if op.is_pure() => *into,
            Instr::Load(into, _) | Instr::Allocate { into, length: None, .. } => Some(*into),
            Instr::Store(location, _) => Some(location.field),
            Instr::Allocate { into, .. } => {
                seeds.push((*into, true));
                None
            }
            Instr::Compute { .. }
            | Instr::AllocateOnStack(..)
            | Instr::Address(..)
            | Instr::LocalRegion { .. }
            | Instr::NewRegion { .. }
            | Instr::Label(_)
            | Instr::Jump(_)
            | Instr::JumpUnless(..)
            | Instr::Switch(..) => None,
        };
        for var in instr.operands().into_iter().filter_map(|operand| operand.var()) {
            match purpose {
                Some(purpose) => backward.push((purpose, var)),
                None => seeds.push((var, true)),
            }
        }
    }
    spread(module, backward, seeds, |a, b| a || b)
}

pub fn remove_unneeded(module: &mut Module) {
    let needed = needed_vars(module);
    let flags = |vars: &[Var]| -> Vec<bool> { vars.iter().map(|&var| needed[var]).collect() };
    let signatures: IndexVec<ProcId, [Vec<bool>; 2]> =
        module.procs.iter().map(|proc| [flags(&proc.params), flags(&proc.results)]).collect();
    for (proc, [_, own_results]) in module.procs.iter_mut().zip(signatures.iter()) {
        proc.params.retain(|&var| needed[var]);
        proc.results.retain(|&var| needed[var]);
        let forget = |into: &mut Option<Var>| *into = into.filter(|&var| needed[var]);
        proc.body.retain_mut(|(instr, _)| {
            match instr {
                Instr::Set(into, from) => return needed[*into] && *from != Operand::Var(*into),
                Instr::Load(into, _) | Instr::Allocate { into, .. } | Instr::AllocateOnStack(into, _) => {
                    return needed[*into];
                }
                Instr::Store(location, _) => return needed[location.field],
                Instr::Compute { into, op, .. } => {
                    forget(into);
                    return into.is_some() || !Op::is_pure(*op);
                }
                Instr::NewRegion { into, .. } => forget(into),
                Instr::Return(values) => retain_where(values, own_results.iter().copied()),
                Instr::Call { into, proc, args, .. } => {
                    let [params, results] = &signatures[*proc];
                    retain_where(args, params.iter().copied());
                    retain_where(into, results.iter().copied());
                    into.iter_mut().for_each(forget);
                }
                Instr::Address(..)
                | Instr::LocalRegion { .. }
                | Instr::Label(_)
                | Instr::Jump(_)
                | Instr::JumpUnless(..)
                | Instr::Switch(..) => {}
            }
            true
        });
    }
    module.records.iter_mut().for_each(|record| record.fields.retain(|&field| needed[field]));
}
