//! C compilers take more than linear time for a function, so a very long one is cut into parts.

use crate::backend::lir::{Inlining, Instr, Label, Module, Operand, Position, Proc, ProcId, Var};
use crate::base::{HashMap, Span};
use std::collections::BTreeSet;
use std::ops::Range;

const LONG_INSTRS: usize = 2000;
const PART_INSTRS: usize = 200;

pub fn cut(module: &mut Module) {
    module.procs.indices().for_each(|id| {
        if module.procs[id].body.len() > LONG_INSTRS {
            cut_proc(module, id);
        }
    });
}

/// The first and the last position of each thing that `mentions` finds in an instruction.
fn extents<T: Eq + std::hash::Hash>(
    body: &mut [(Instr, Span)],
    mentions: impl Fn(&mut Instr) -> Vec<T>,
) -> HashMap<T, (usize, usize)> {
    let mut extents = HashMap::default();
    for (index, (instr, _)) in body.iter_mut().enumerate() {
        mentions(instr).into_iter().for_each(|each| extents.entry(each).or_insert((index, index)).1 = index);
    }
    extents
}

fn labels(instr: &mut Instr) -> Vec<Label> {
    instr.labels().into_iter().map(|label| *label).collect()
}

fn vars(instr: &mut Instr) -> Vec<Var> {
    instr.vars().into_iter().map(|var| *var).collect()
}

/// Stretches that no jump leaves or enters, and that need nothing of the frame.
fn closed_stretches(body: &mut [(Instr, Span)]) -> Vec<Range<usize>> {
    let extents = extents(body, labels);
    let (mut stretches, mut start, mut reach) = (Vec::new(), 0, 0);
    for (index, (instr, _)) in body.iter_mut().enumerate() {
        let spans: Vec<(usize, usize)> = labels(instr).iter().map(|label| extents[label]).collect();
        reach = spans.iter().fold(reach, |reach, (_, last)| reach.max(*last));
        let is_far = spans.iter().any(|(first, last)| *first < start || last - first > LONG_INSTRS);
        if is_far || instr.is_pause() || instr.uses_frame() || matches!(instr, Instr::Return(_)) {
            (start, reach) = (index + 1, 0);
        } else if reach <= index && index + 1 - start >= PART_INSTRS {
            stretches.push(start..index + 1);
            start = index + 1;
        }
    }
    stretches
}

fn cut_proc(module: &mut Module, id: ProcId) {
    let mut body = std::mem::take(&mut module.procs[id].body);
    let extents = extents(&mut body, vars);
    for stretch in closed_stretches(&mut body).into_iter().rev() {
        let mut part: Vec<(Instr, Span)> = body.drain(stretch.clone()).collect();
        let comes_in = |var: &Var| extents[var].0 < stretch.start || module.procs[id].params.contains(var);
        let params: BTreeSet<Var> = part.iter_mut().flat_map(|(instr, _)| vars(instr)).filter(comes_in).collect();
        let written = part.iter().flat_map(|(instr, _)| instr.written());
        let results: BTreeSet<Var> = written.filter(|var| comes_in(var) || extents[var].1 >= stretch.end).collect();

        let (span, operands) = (part[0].1, |vars: &BTreeSet<Var>| vars.iter().copied().map(Operand::Var).collect());
        part.push((Instr::Return(operands(&results)), span));
        let (args, into) = (operands(&params), results.iter().copied().map(Some).collect());
        let proc = module.procs.push(Proc {
            name: format!("{}_part", module.procs[id].name),
            origin: module.procs[id].origin,
            inlining: Inlining::Never,
            returns: false,
            params: params.into_iter().collect(),
            results: results.into_iter().collect(),
            body: part,
        });
        body.insert(stretch.start, (Instr::Call { into, proc, args, position: Position::Inner }, span));
    }
    module.procs[id].body = body;
}
