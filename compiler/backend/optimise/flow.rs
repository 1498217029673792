//! Which variables a value can move between, and which procedures call each other, over the whole program.

use crate::backend::lir::{Instr, Label, Module, Operand, Proc, ProcId, Var};
use crate::base::graph::{self, Component};
use crate::base::{HashMap, HashSet, IndexVec, Span};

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
                Instr::Compute { .. }
                | Instr::Allocate { .. }
                | Instr::AllocateOnStack(..)
                | Instr::Address(..)
                | Instr::LocalRegion { .. }
                | Instr::NewRegion { .. }
                | Instr::Label(_)
                | Instr::Jump(_)
                | Instr::JumpUnless(..)
                | Instr::Switch(..) => {}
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

/// The procedures, in groups that call each other. Callees come first.
pub struct Cycles {
    pub groups: Vec<Component<ProcId>>,
    pub group: IndexVec<ProcId, usize>,
}

impl Cycles {
    pub fn of_calls(module: &Module) -> Cycles {
        Cycles::of(module, |_| true)
    }

    /// Only through the calls that count.
    pub fn of(module: &Module, counts: fn(&Instr) -> bool) -> Cycles {
        let edges = module.procs.iter_enumerated().flat_map(|(id, proc)| {
            proc.body
                .iter()
                .filter(move |(instr, _)| counts(instr))
                .filter_map(move |(instr, _)| Some((id, instr.callee()?)))
        });
        let (groups, mut group) =
            (graph::components(module.procs.len(), edges), IndexVec::from_iter(vec![0; module.procs.len()]));
        groups.iter().enumerate().for_each(|(number, it)| it.members.iter().for_each(|&id| group[id] = number));
        Cycles { groups, group }
    }

    pub fn recurs(&self, caller: ProcId, instr: &Instr) -> bool {
        instr.callee().is_some_and(|callee| self.group[callee] == self.group[caller])
    }

    pub fn recursive_calls(&self, module: &Module) -> HashSet<Span> {
        let instrs =
            module.procs.iter_enumerated().flat_map(|(id, proc)| proc.body.iter().map(move |instr| (id, instr)));
        instrs.filter(|(id, (instr, _))| self.recurs(*id, instr)).map(|(_, (_, span))| *span).collect()
    }
}

/// The variables that only one instruction sets.
pub fn set_once(proc: &Proc) -> HashSet<Var> {
    let (mut once, mut seen): (HashSet<Var>, HashSet<Var>) =
        (HashSet::default(), proc.params.iter().copied().collect());
    for var in proc.body.iter().flat_map(|(instr, _)| instr.written()) {
        if seen.insert(var) {
            once.insert(var)
        } else {
            once.remove(&var)
        };
    }
    once
}

/// Each move from a variable, as (to, from).
pub fn moves_back(module: &Module) -> Vec<(Var, Var)> {
    moves(module).into_iter().filter_map(|(from, to)| Some((to, from.var()?))).collect()
}

pub fn label_positions(body: &[(Instr, Span)]) -> HashMap<Label, usize> {
    let label_at = |(index, (instr, _)): (usize, &(Instr, Span))| {
        if let Instr::Label(label) = instr { Some((*label, index)) } else { None }
    };
    body.iter().enumerate().filter_map(label_at).collect()
}
