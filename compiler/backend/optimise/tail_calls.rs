//! Procedures that tail-call each other in a cycle become one, and those calls become jumps. Any other tail call
//! can only add a bounded number of frames.

use super::flow::{Cycles, instrs_mut};
use crate::backend::lir::{Instr, Kind, Label, Module, Operand, Proc, ProcId, Var};
use crate::base::{HashMap, Span};

/// How to call a procedure that is now part of another.
struct Entrance {
    merged: ProcId,
    number: usize,
    /// The merged procedure's parameter for each of the old ones.
    slots: Vec<usize>,
}

pub fn turn_into_jumps(module: &mut Module) {
    let cycles = Cycles::of(module, |instr| matches!(instr, Instr::Call { is_tail: true, .. }));
    let mut entrances = HashMap::default();
    for component in cycles.groups.into_iter().filter(|component| component.cyclic) {
        let starts: HashMap<ProcId, Label> =
            component.members.iter().map(|&id| (id, module.labels.push("start"))).collect();
        component.members.iter().for_each(|&id| jump_to_starts(module, id, &starts));
        if component.members.len() > 1 {
            merge(module, &component.members, &mut entrances);
        }
    }
    let widths: HashMap<ProcId, usize> =
        entrances.values().map(|entrance| (entrance.merged, module.procs[entrance.merged].params.len())).collect();
    for instr in instrs_mut(module) {
        if let Instr::Call { proc, args, .. } = instr
            && let Some(entrance) = entrances.get(proc)
        {
            let mut all = vec![Operand::Absent; widths[&entrance.merged]];
            all[0] = Operand::Int(entrance.number as i128);
            entrance.slots.iter().zip(&*args).for_each(|(&slot, &arg)| all[slot] = arg);
            (*proc, *args) = (entrance.merged, all);
        }
    }
}

/// An argument may be a parameter that is set before it, so all are read first.
pub fn set_params(module: &mut Module, proc: ProcId, args: Vec<Operand>) -> Vec<Instr> {
    let (params, mut reads, mut sets) = (module.procs[proc].params.clone(), Vec::new(), Vec::new());
    for (param, arg) in params.iter().zip(args).filter(|(param, arg)| *arg != Operand::Var(**param)) {
        let saved = arg.var().filter(|var| params.contains(var)).map(|_| module.new_var("", module.vars[*param].kind));
        reads.extend(saved.map(|saved| Instr::Set(saved, arg)));
        sets.push(Instr::Set(*param, saved.map_or(arg, Operand::Var)));
    }
    [reads, sets].concat()
}

fn jump_to_starts(module: &mut Module, id: ProcId, starts: &HashMap<ProcId, Label>) {
    let old = std::mem::take(&mut module.procs[id].body);
    let mut body = vec![(Instr::Label(starts[&id]), old[0].1)];
    for (instr, span) in old {
        match instr {
            Instr::Call { proc, args, is_tail: true, .. } if starts.contains_key(&proc) => {
                body.extend(set_params(module, proc, args).into_iter().map(|instr| (instr, span)));
                body.push((Instr::Jump(starts[&proc]), span));
            }
            _ => body.push((instr, span)),
        }
    }
    module.procs[id].body = body;
}

/// The members share the merged procedure's parameters by kind, and the first parameter says which one is called.
fn merge(module: &mut Module, members: &[ProcId], entrances: &mut HashMap<ProcId, Entrance>) {
    let name = members.iter().take(3).map(|&id| module.procs[id].name.as_str()).collect::<Vec<_>>().join("_or_");
    let (merged, results) = (module.procs.push(Proc::default()), module.procs[members[0]].results.clone());
    let mut params: Vec<Var> = vec![module.new_var("entrance", Kind::TAG)];
    let mut pools: HashMap<Kind, Vec<usize>> = HashMap::default();
    let (mut cases, mut body, mut first_span) = (Vec::new(), Vec::new(), Span::default());
    for (number, &id) in members.iter().enumerate().rev() {
        let (member, enter) = (std::mem::take(&mut module.procs[id]), module.labels.push("enter"));
        first_span = member.body[0].1;
        cases.push((number, enter));
        body.push((Instr::Label(enter), first_span));
        let (mut taken, mut slots): (HashMap<Kind, usize>, Vec<usize>) = Default::default();
        for param in member.params {
            let kind = module.vars[param].kind;
            let (pool, next) = (pools.entry(kind).or_default(), taken.entry(kind).or_default());
            if *next == pool.len() {
                pool.push(params.len());
                params.push(module.new_var("argument", kind));
            }
            slots.push(pool[*next]);
            body.push((Instr::Set(param, Operand::Var(params[pool[*next]])), first_span));
            *next += 1;
        }
        body.extend(member.body);
        entrances.insert(id, Entrance { merged, number, slots });
    }
    body.insert(0, (Instr::Switch(Operand::Var(params[0]), cases), first_span));
    module.procs[merged] = Proc { name, params, results, body, ..Proc::default() };
}
