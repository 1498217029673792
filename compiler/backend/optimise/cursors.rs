//! A procedure that allocates in one region, and does nothing else to any, keeps that region's bump pointer in a
//! variable. It takes the pointer as an argument and gives it back as a result, so a recursion never stores it.

use super::flow::{Cycles, moves, spread};
use crate::backend::lir::{Instr, Kind, Module, Op, Operand, Proc, ProcId, Var};
use crate::base::{HashMap, IndexVec};

/// A recursion that takes longer to settle is left as it is.
const MOST_ROUNDS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Nothing,
    /// It only allocates, in the parameter at this position.
    Builds(usize),
    Anything,
}

/// For each variable that only ever holds one of the parameters, the position of that.
fn aliases(proc: &Proc) -> HashMap<Var, usize> {
    let mut origins: HashMap<Var, Option<usize>> =
        proc.params.iter().enumerate().map(|(at, &var)| (var, Some(at))).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (instr, _) in &proc.body {
            let origin =
                if let Instr::Set(_, Operand::Var(from)) = instr { origins.get(from).copied() } else { Some(None) };
            for (var, origin) in instr.written().into_iter().filter_map(|var| Some((var, origin?))) {
                let old = origins.get(&var).copied();
                let new = origin.filter(|_| old.is_none_or(|old| old == origin));
                has_changed |= origins.insert(var, new) != Some(new);
            }
        }
    }
    origins.into_iter().filter_map(|(var, origin)| Some((var, origin?))).collect()
}

fn use_of(
    proc: &Proc,
    aliases: &HashMap<Var, usize>,
    uses: &IndexVec<ProcId, Use>,
    may_be_absent: &IndexVec<Var, bool>,
) -> Use {
    let building = |region: &Operand| {
        let position = region.var().and_then(|var| aliases.get(&var)).filter(|&&at| !may_be_absent[proc.params[at]]);
        // C returns at most two words in registers.
        position.filter(|_| proc.results.len() < 2).map_or(Use::Anything, |&at| Use::Builds(at))
    };
    let each = proc.body.iter().map(|(instr, _)| match instr {
        Instr::Allocate { region, .. } => building(region),
        Instr::Call { proc, args, .. } => {
            if let Use::Builds(at) = uses[*proc] {
                building(&args[at])
            } else {
                uses[*proc]
            }
        }
        Instr::NewRegion { .. } | Instr::LocalRegion { .. } => Use::Anything,
        Instr::Compute { op: Op::Command("spg_free" | "spg_free_chunks"), .. } => Use::Anything,
        Instr::Set(..)
        | Instr::Compute { .. }
        | Instr::Load(..)
        | Instr::Store(..)
        | Instr::AllocateOnStack(..)
        | Instr::Address(..)
        | Instr::Return(_)
        | Instr::Label(_)
        | Instr::Jump(_)
        | Instr::JumpUnless(..)
        | Instr::Switch(..) => Use::Nothing,
    });
    each.filter(|each| *each != Use::Nothing)
        .reduce(|a, b| if a == b { a } else { Use::Anything })
        .unwrap_or(Use::Nothing)
}

fn uses(module: &Module) -> IndexVec<ProcId, Use> {
    let moves = moves(module);
    let absent = moves.iter().filter(|(from, _)| *from == Operand::Absent).map(|(_, to)| (*to, true)).collect();
    let may_be_absent =
        spread(module, moves.iter().filter_map(|(from, to)| Some((from.var()?, *to))), absent, |a, b| a || b);
    let mut uses: IndexVec<ProcId, Use> = module.procs.iter().map(|_| Use::Nothing).collect();
    for group in Cycles::of_calls(module).groups {
        let members: Vec<(ProcId, HashMap<Var, usize>)> =
            group.members.iter().map(|&id| (id, aliases(&module.procs[id]))).collect();
        for round in 0.. {
            let mut has_changed = false;
            for (id, aliases) in &members {
                let new = if round < MOST_ROUNDS {
                    use_of(&module.procs[*id], aliases, &uses, &may_be_absent)
                } else {
                    Use::Anything
                };
                has_changed |= std::mem::replace(&mut uses[*id], new) != new;
            }
            if !has_changed || !group.cyclic {
                break;
            }
        }
    }
    uses
}

pub fn thread(module: &mut Module) {
    let uses = uses(module);
    for id in module.procs.indices() {
        let own = matches!(uses[id], Use::Builds(_)).then(|| module.new_var("next", Kind::Pointer));
        let mut body = Vec::new();
        for (mut instr, span) in std::mem::take(&mut module.procs[id].body) {
            let (mut before, mut after) = (None, None);
            match &mut instr {
                Instr::Allocate { cursor, .. } => *cursor = own,
                Instr::Return(values) => values.extend(own.map(Operand::Var)),
                Instr::Call { into, proc, args, .. } => {
                    if let Use::Builds(at) = uses[*proc] {
                        let [old, new] = [(); 2].map(|()| own.unwrap_or_else(|| module.new_var("next", Kind::Pointer)));
                        let (read, write) = (vec![args[at]], vec![args[at], Operand::Var(old), Operand::Var(new)]);
                        before = own.is_none().then_some(Instr::Compute {
                            into: Some(old),
                            op: Op::Query("spg_cursor"),
                            args: read,
                        });
                        after = own.is_none().then_some(Instr::Compute {
                            into: None,
                            op: Op::Command("spg_set_cursor"),
                            args: write,
                        });
                        args.push(Operand::Var(old));
                        into.push(Some(new));
                    }
                }
                Instr::Set(..)
                | Instr::Compute { .. }
                | Instr::Load(..)
                | Instr::Store(..)
                | Instr::AllocateOnStack(..)
                | Instr::Address(..)
                | Instr::LocalRegion { .. }
                | Instr::NewRegion { .. }
                | Instr::Label(_)
                | Instr::Jump(_)
                | Instr::JumpUnless(..)
                | Instr::Switch(..) => {}
            }
            body.extend(before.into_iter().chain([instr]).chain(after).map(|instr| (instr, span)));
        }
        let proc = &mut module.procs[id];
        proc.params.extend(own);
        proc.results.extend(own);
        proc.body = body;
    }
}
