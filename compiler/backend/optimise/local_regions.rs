//! A region that its procedure always frees itself lives in the frame: all of a small one, and the start of an
//! unbounded one. Recursive procedures are left alone, as their frames must stay small.

use super::flow::{Cycles, instrs, label_positions, moves_back, set_once, spread};
use crate::backend::lir::{Inlining, Instr, Label, Module, Op, Operand, ProcId, Var};
use crate::base::{HashMap, HashSet, IndexVec, Span};

const LARGEST_BYTES: u64 = 2048;
const FIRST_ROOM_BYTES: u64 = 1024;
const MOST_PER_FRAME: usize = 8;

fn freed(instr: &Instr) -> Option<Var> {
    if let Instr::Compute { op: Op::Command("spg_free"), args, .. } = instr { args[0].var() } else { None }
}

/// Whether each path from the instruction frees the region before it returns or makes it again.
fn is_always_freed(body: &[(Instr, Span)], labels: &HashMap<Label, usize>, made_at: usize, region: Var) -> bool {
    let (mut pending, mut seen) = (vec![made_at + 1], HashSet::default());
    while let Some(index) = pending.pop() {
        let instr = &body[index].0;
        if index == made_at || matches!(instr, Instr::Return(_)) {
            return false;
        }
        if freed(instr) == Some(region) || matches!(instr, Instr::Compute { op: Op::Command("spg_exit"), .. }) {
            continue;
        }
        let next =
            instr.targets().into_iter().map(|label| labels[&label]).chain(instr.falls_through().then_some(index + 1));
        pending.extend(next.filter(|&next| seen.insert(next)));
    }
    true
}

/// The variables whose region can be split, or freed under another name.
fn given_away(module: &Module) -> IndexVec<Var, bool> {
    let backward = moves_back(module);
    let is_freed: HashSet<Var> = instrs(module).filter_map(freed).collect();
    let parents = instrs(module).filter_map(|instr| {
        if let Instr::NewRegion { parent, .. } = instr { parent.and_then(Operand::var) } else { None }
    });
    let seeds = backward.iter().filter(|(to, _)| is_freed.contains(to)).map(|(_, from)| *from).chain(parents);
    spread(module, backward.iter().copied(), seeds.map(|var| (var, true)).collect(), |a, b| a || b)
}

pub fn move_to_frames(module: &mut Module) {
    let (cycles, is_given_away) = (Cycles::of_calls(module), given_away(module));
    let ids: Vec<ProcId> = module.procs.indices().filter(|&id| !cycles.groups[cycles.group[id]].cyclic).collect();
    for id in ids {
        let proc = &mut module.procs[id];
        if !proc.body.iter().any(|(instr, _)| freed(instr).is_some()) {
            continue;
        }
        let (labels, is_fixed) = (label_positions(&proc.body), set_once(proc));
        let local = |(index, (instr, _)): (usize, &(Instr, Span))| {
            let Instr::NewRegion { into: Some(into), size, parent: None, scale } = *instr else { return None };
            let (bytes, units) = match size {
                None => (FIRST_ROOM_BYTES, None),
                Some(Operand::Int(units @ 1..0x1_0000)) => ((units as u64 - 1) * 8 * scale, Some(units as u64)),
                Some(_) => return None,
            };
            let qualifies = bytes <= LARGEST_BYTES && is_fixed.contains(&into) && !is_given_away[into];
            (qualifies && is_always_freed(&proc.body, &labels, index, into)).then_some((into, (bytes, units)))
        };
        let locals: HashMap<Var, (u64, Option<u64>)> =
            proc.body.iter().enumerate().filter_map(local).take(MOST_PER_FRAME).collect();
        proc.body.retain_mut(|(instr, _)| {
            match (freed(instr).and_then(|region| locals.get(&region)), &mut *instr) {
                (Some((_, Some(_))), _) => return false,
                (Some(_), Instr::Compute { op, .. }) => *op = Op::Command("spg_free_chunks"),
                (_, &mut Instr::NewRegion { into: Some(into), .. }) if locals.contains_key(&into) => {
                    *instr = Instr::LocalRegion { into, bytes: locals[&into].0, units: locals[&into].1 };
                }
                _ => {}
            }
            true
        });
        // Its frame must not become part of a recursive caller's.
        if !locals.is_empty() {
            proc.inlining = Inlining::Never;
        }
    }
}
