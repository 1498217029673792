//! A procedure that is passed a known closure gets a copy for that closure, in which its calls are direct.

use super::dead_code::prune;
use super::flow::set_once;
use crate::backend::lir::{Instr, Label, Module, Op, Operand, Proc, ProcId, Var};
use crate::base::{HashMap, HashSet, IndexVec, Span};
use std::rc::Rc;

/// Closures inside closures are followed this deep, so that a recursion that wraps its callback ends.
const DEEPEST: usize = 4;
const LONGEST_COPIED: usize = 600;
/// All copies together may be this much longer than the program.
const SPARE_INSTRS: usize = 20_000;

/// A closure's tag, and those of its captures that are known closures.
#[derive(PartialEq, Eq, Hash)]
struct Known {
    tag: usize,
    captures: Vec<(Var, Rc<Known>)>,
    depth: usize,
}

type Arguments = Vec<Option<Rc<Known>>>;

struct Copier<'m> {
    module: &'m mut Module,
    originals: IndexVec<ProcId, Proc>,
    copies: HashMap<(ProcId, Arguments), ProcId>,
    pending: Vec<(ProcId, Arguments)>,
    budget: usize,
}

/// It comes before tail calls become jumps, so that no parameter is ever set.
pub fn specialise(module: &mut Module) {
    let (originals, budget) =
        (module.procs.clone(), SPARE_INSTRS + module.procs.iter().map(|it| it.body.len()).sum::<usize>());
    let pending = vec![(module.entry, Vec::new())];
    let mut copier = Copier { module, originals, copies: HashMap::default(), pending, budget };
    let mut done = HashSet::default();
    while let Some((id, arguments)) = copier.pending.pop() {
        if done.insert(id) {
            copier.rewrite(id, arguments);
        }
    }
}

fn known(closures: &HashMap<Var, Rc<Known>>, operand: &Operand) -> Option<Rc<Known>> {
    if let Operand::StaticClosure(tag) = *operand {
        return Some(Rc::new(Known { tag, captures: Vec::new(), depth: 1 }));
    }
    closures.get(&operand.var()?).cloned()
}

impl Copier<'_> {
    fn rewrite(&mut self, id: ProcId, arguments: Arguments) {
        let proc = &mut self.module.procs[id];
        let mut closures: HashMap<Var, Rc<Known>> =
            proc.params.iter().zip(arguments).filter_map(|(&var, it)| Some((var, it?))).collect();
        let (is_fixed, mut body, mut tags) = (set_once(proc), std::mem::take(&mut proc.body), HashMap::default());
        for (instr, _) in &mut body {
            let known = |operand: &Operand| known(&closures, operand);
            let learnt = match instr {
                Instr::Set(into, from) => known(from).map(|closure| (*into, closure)),
                Instr::Load(into, location) => known(&location.object).and_then(|closure| {
                    closure
                        .captures
                        .iter()
                        .find(|(field, _)| *field == location.field)
                        .map(|(_, inner)| (*into, inner.clone()))
                }),
                // A closure is only stored to while it is made, and its tag comes first.
                Instr::Store(location, value) if self.module.records[location.record].is_closure => {
                    let closure = match (known(&location.object), known(value), *value) {
                        (None, _, Operand::Int(tag)) => {
                            Some(Known { tag: tag as usize, captures: Vec::new(), depth: 1 })
                        }
                        (Some(outer), Some(inner), _) if inner.depth < DEEPEST => {
                            let depth = outer.depth.max(inner.depth + 1);
                            Some(Known {
                                tag: outer.tag,
                                captures: [&outer.captures[..], &[(location.field, inner)]].concat(),
                                depth,
                            })
                        }
                        _ => None,
                    };
                    location.object.var().zip(closure.map(Rc::new))
                }
                Instr::Compute { into: Some(into), op: Op::Query("spg_tag_of"), args } => {
                    tags.extend(known(&args[0]).map(|closure| (*into, closure.tag)));
                    None
                }
                Instr::Switch(Operand::Var(selector), cases) if tags.contains_key(selector) => {
                    let case = cases.iter().find(|(tag, _)| *tag == tags[selector]).unwrap_or(&cases[cases.len() - 1]);
                    *instr = Instr::Jump(case.1);
                    None
                }
                Instr::Compute { .. }
                | Instr::Store(..)
                | Instr::Allocate { .. }
                | Instr::AllocateOnStack(..)
                | Instr::Address(..)
                | Instr::LocalRegion { .. }
                | Instr::NewRegion { .. }
                | Instr::Call { .. }
                | Instr::Return(_)
                | Instr::Label(_)
                | Instr::Jump(_)
                | Instr::JumpUnless(..)
                | Instr::Switch(..) => None,
            };
            closures.extend(learnt.filter(|(var, _)| is_fixed.contains(var)));
        }
        // The cases of a switch that has been decided are not worth any copy.
        prune(&mut body);
        for (instr, _) in &mut body {
            if let Instr::Call { proc, args, .. } = instr {
                *proc = self.callee(*proc, args.iter().map(|arg| known(&closures, arg)).collect());
            }
        }
        self.module.procs[id].body = body;
    }

    fn callee(&mut self, original: ProcId, arguments: Arguments) -> ProcId {
        let (length, key) = (self.originals[original].body.len(), (original, arguments));
        if let Some(&copy) = self.copies.get(&key) {
            return copy;
        }
        if key.1.iter().all(Option::is_none) || length > LONGEST_COPIED.min(self.budget) {
            self.pending.push((original, Vec::new()));
            return original;
        }
        self.budget -= length;
        let copy = self.copy_of(original);
        self.pending.push((copy, key.1.clone()));
        *self.copies.entry(key).or_insert(copy)
    }

    /// With variables and labels of its own.
    fn copy_of(&mut self, original: ProcId) -> ProcId {
        let (mut proc, module) = (self.originals[original].clone(), &mut *self.module);
        let (mut vars, mut labels): (HashMap<Var, Var>, HashMap<Label, Label>) = Default::default();
        for (instr, _) in &mut proc.body {
            for label in instr.labels() {
                *label = *labels.entry(*label).or_insert_with(|| module.labels.push(module.labels[*label]));
            }
        }
        let in_body = proc.body.iter_mut().flat_map(|(instr, _): &mut (Instr, Span)| instr.vars());
        for var in proc.params.iter_mut().chain(&mut proc.results).chain(in_body) {
            *var = *vars.entry(*var).or_insert_with(|| module.new_var(module.vars[*var].name, module.vars[*var].kind));
        }
        module.procs.push(proc)
    }
}
