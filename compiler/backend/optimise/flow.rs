//! Which variables a value can move between, over the whole program.

use crate::backend::lir::{Instr, Module, Operand, Var};
use crate::base::IndexVec;

/// Each move as (from, to).
pub fn moves(module: &Module) -> Vec<(Operand, Var)> {
    let mut moves = Vec::new();
    for proc in module.procs.iter() {
        for (instr, _) in &proc.body {
            match instr {
                Instr::Set(to, from) => moves.push((*from, *to)),
                Instr::Load(to, location) => moves.push((Operand::Var(location.field), *to)),
                Instr::Store(location, from) => moves.push((*from, location.field)),
                Instr::Return(values) => moves.extend(values.iter().copied().zip(proc.results.iter().copied())),
                Instr::Call { into, proc, args, .. } => {
                    let callee = &module.procs[*proc];
                    moves.extend(args.iter().copied().zip(callee.params.iter().copied()));
                    moves.extend(
                        callee.results.iter().zip(into).filter_map(|(&from, &to)| Some((Operand::Var(from), to?))),
                    );
                }
                _ => {}
            }
        }
    }
    moves
}

/// For each variable, the join of the seeds that reach it along the edges.
pub fn spread<T: Copy + Default + PartialEq>(
    module: &Module,
    edges: impl IntoIterator<Item = (Var, Var)>,
    mut seeds: Vec<(Var, T)>,
    join: fn(T, T) -> T,
) -> IndexVec<Var, T> {
    let mut edges: Vec<(Var, Var)> = edges.into_iter().collect();
    edges.sort_unstable();
    let mut facts: IndexVec<Var, T> = module.vars.iter().map(|_| T::default()).collect();
    while let Some((var, fact)) = seeds.pop() {
        let joined = join(facts[var], fact);
        if std::mem::replace(&mut facts[var], joined) != joined {
            let leaving = edges[edges.partition_point(|edge| edge.0 < var)..].iter().take_while(|edge| edge.0 == var);
            seeds.extend(leaving.map(|edge| (edge.1, joined)));
        }
    }
    facts
}

pub fn instrs(module: &Module) -> impl Iterator<Item = &Instr> {
    module.procs.iter().flat_map(|proc| &proc.body).map(|(instr, _)| instr)
}

pub fn instrs_mut(module: &mut Module) -> impl Iterator<Item = &mut Instr> {
    module.procs.iter_mut().flat_map(|proc| &mut proc.body).map(|(instr, _)| instr)
}
