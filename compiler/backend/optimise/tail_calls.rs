//! Procedures that tail-call each other in a cycle become one, and those calls become jumps. Any other tail call
//! can only add a bounded number of frames.

use super::flow::{Cycles, instrs_mut};
use crate::backend::lir::{Instr, Kind, Label, Module, Operand, Position, Proc, ProcId, Var};
use crate::base::{HashMap, Span};

/// How to call a procedure that is now part of another.
struct Entrance {
    merged: ProcId,
    number: usize,
    /// The merged procedure's parameter for each of the old ones.
    slots: Vec<usize>,
}

pub fn turn_into_jumps(module: &mut Module) {
    let cycles = Cycles::of(module, |instr| matches!(instr, Instr::Call { position, .. } if position.is_tail()));
    let mut entrances = HashMap::default();
    for component in cycles.groups.into_iter().filter(|component| component.cyclic) {
        let starts: HashMap<ProcId, Label> =
            component.members.iter().map(|&id| (id, module.labels.push("start"))).collect();
        let was_read =
            needs_read_flag(module, &component.members, &starts).then(|| module.new_var("was_read", Kind::Bool));
        for &id in &component.members {
            jump_to_starts(module, id, &starts, was_read);
        }
        let whole = match component.members[..] {
            [only] => only,
            _ => merge(module, &component.members, &mut entrances),
        };
        if let Some(flag) = was_read {
            let body = &mut module.procs[whole].body;
            body.insert(0, (Instr::Set(flag, Operand::Int(0)), body[0].1));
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

/// The position of a call that becomes a jump.
fn as_jump(instr: &Instr, starts: &HashMap<ProcId, Label>) -> Option<Position> {
    let Instr::Call { proc, position, .. } = instr else { return None };
    (position.is_tail() && starts.contains_key(proc)).then_some(*position)
}

/// A jump for the last operand of `&&` or `||` skips the return that drops the result's region. If the cycle can
/// return a region, it must remember that it has made such a jump.
fn needs_read_flag(module: &Module, members: &[ProcId], starts: &HashMap<ProcId, Label>) -> bool {
    let mut skips_read = false;
    let mut returns_region = false;
    for &id in members {
        let mut is_skipped = false;
        for (instr, _) in &module.procs[id].body {
            if let Instr::Return(values) = instr {
                returns_region |= !is_skipped && values[0] != Operand::Glob;
            }
            let jump = as_jump(instr, starts);
            skips_read |= jump == Some(Position::TailOfLogic);
            is_skipped = jump.is_some();
        }
    }
    skips_read && returns_region
}

fn jump_to_starts(module: &mut Module, id: ProcId, starts: &HashMap<ProcId, Label>, was_read: Option<Var>) {
    let old = std::mem::take(&mut module.procs[id].body);
    let mut body = vec![(Instr::Label(starts[&id]), old[0].1)];
    for (instr, span) in old {
        let mut emit = |instr: Instr| body.push((instr, span));
        if let Some(position) = as_jump(&instr, starts)
            && let Instr::Call { proc, args, .. } = instr
        {
            if let (Position::TailOfLogic, Some(flag)) = (position, was_read) {
                emit(Instr::Set(flag, Operand::Int(1)));
            }
            for set in set_params(module, proc, args) {
                emit(set);
            }
            emit(Instr::Jump(starts[&proc]));
            continue;
        }
        if let (Instr::Return(values), Some(flag)) = (&instr, was_read)
            && values[0] != Operand::Glob
        {
            let unread = module.labels.push("unread");
            emit(Instr::JumpUnless(Operand::Var(flag), unread));
            emit(Instr::Return(vec![Operand::Glob, values[1]]));
            emit(Instr::Label(unread));
        }
        emit(instr);
    }
    module.procs[id].body = body;
}

/// The members share the merged procedure's parameters by kind, and the first parameter says which one is called.
fn merge(module: &mut Module, members: &[ProcId], entrances: &mut HashMap<ProcId, Entrance>) -> ProcId {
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
    merged
}
