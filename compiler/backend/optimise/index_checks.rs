//! An innermost `for` loop that indexes arrays at a fixed distance from its counter gets a copy without those checks.
//! One test before the loop picks the copy if no check could fail, and else the loop as it was, which traps in its time.

use super::flow::set_once;
use crate::backend::lir::{Instr, Kind, Label, Module, Op, Operand, Var};
use crate::base::operator::BinaryOp;
use crate::base::{HashMap, HashSet, Span};

const LONGEST_COPIED: usize = 250;

type Body = [(Instr, Span)];

/// The counter plus or minus something that the loop does not change.
#[derive(Clone, Copy, PartialEq)]
struct Index {
    op: BinaryOp,
    distance: Operand,
}

struct Loop<'b> {
    body: &'b Body,
    counter: Var,
    end: Operand,
    written: HashSet<Var>,
}

/// The loop that starts here, up to its jump back.
fn innermost_loop(rest: &Body) -> Option<Loop<'_>> {
    let [(Instr::Label(top), _), (Instr::Compute { op: Op::Binary(BinaryOp::Less, Kind::INT), args, .. }, _), ..] =
        rest
    else {
        return None;
    };
    let (counter, mut labels) = (args[0].var()?, HashSet::default());
    for (index, (instr, _)) in rest.iter().enumerate().take(LONGEST_COPIED).skip(1) {
        if let Instr::Label(label) = instr {
            labels.insert(*label);
        } else if matches!(instr, Instr::Jump(label) if label == top) {
            let body = &rest[..=index];
            let written: Vec<Var> = body.iter().flat_map(|(instr, _)| instr.written()).collect();
            let counts =
                matches!(rest[index - 1].0, Instr::Compute { op: Op::Successor, into, .. } if into == Some(counter));
            let is_plain =
                counts && written.iter().filter(|&&var| var == counter || Some(var) == args[1].var()).count() == 1;
            return is_plain.then(|| Loop { body, counter, end: args[1], written: written.into_iter().collect() });
        } else if instr.uses_frame() || instr.targets().iter().any(|label| labels.contains(label)) {
            return None;
        }
    }
    None
}

impl Loop<'_> {
    fn is_unchanged(&self, operand: Operand) -> bool {
        operand.var().is_none_or(|var| !self.written.contains(&var))
    }

    /// The checks that one test can stand for: their positions, indexes and arrays, and the sums that they need.
    fn checks(&self, is_fixed: &HashSet<Var>) -> Vec<(usize, Index, Operand, Option<usize>)> {
        let counter = Operand::Var(self.counter);
        let mut indexes =
            HashMap::from_iter([(self.counter, (Index { op: BinaryOp::Add, distance: Operand::Int(0) }, None))]);
        let (mut arrays, mut checks) = (HashMap::default(), Vec::new());
        for (at, (instr, _)) in self.body.iter().enumerate() {
            let Instr::Compute { into, op, args } = instr else { continue };
            match (into.filter(|var| is_fixed.contains(var)), *op, &args[..]) {
                (Some(sum), Op::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), Kind::INT), &[a, b]) => {
                    let distance =
                        if a == counter { Some(b) } else { (b == counter && op == BinaryOp::Add).then_some(a) };
                    indexes.extend(
                        distance
                            .filter(|&it| self.is_unchanged(it))
                            .map(|distance| (sum, (Index { op, distance }, Some(at)))),
                    );
                }
                (Some(length), Op::Query("spg_array_length"), &[array]) if self.is_unchanged(array) => {
                    arrays.insert(length, array);
                }
                (_, Op::Trapping("spg_check_index"), &[Operand::Var(index), Operand::Var(length)]) => {
                    checks.extend(
                        indexes
                            .get(&index)
                            .zip(arrays.get(&length))
                            .map(|(&(index, sum), &array)| (at, index, array, sum)),
                    );
                }
                _ => {}
            }
        }
        checks
    }
}

/// The tests, and the copy.
fn unchecked_version(module: &mut Module, found: &Loop, is_fixed: &HashSet<Var>) -> Option<Vec<(Instr, Span)>> {
    let (checks, mut copy) = (found.checks(is_fixed), found.body.to_vec());
    let (&(Instr::Label(checked), span), false) = (&found.body[0], checks.is_empty()) else { return None };
    let (mut tests, mut tested) = (Vec::new(), Vec::new());
    for &(_, index, array, sum) in &checks {
        if let Some((Instr::Compute { op, .. }, _)) = sum.map(|at| &mut copy[at]) {
            *op = Op::Query(if index.op == BinaryOp::Add { "spg_plus" } else { "spg_minus" });
        }
        if !tested.contains(&(index, array)) {
            tested.push((index, array));
            let (holds, is_negated) =
                (module.new_var("", Kind::Bool), Operand::Int((index.op != BinaryOp::Add).into()));
            let args = vec![array, Operand::Var(found.counter), found.end, index.distance, is_negated];
            tests.extend([
                Instr::Compute { into: Some(holds), op: Op::Query("spg_spans"), args },
                Instr::JumpUnless(Operand::Var(holds), checked),
            ]);
        }
    }
    let own = copy.iter().filter_map(|(instr, _)| if let Instr::Label(label) = instr { Some(*label) } else { None });
    let renamed: HashMap<Label, Label> = own.map(|label| (label, module.labels.push(module.labels[label]))).collect();
    copy.iter_mut()
        .flat_map(|(instr, _)| instr.labels())
        .for_each(|label| *label = *renamed.get(label).unwrap_or(label));
    let copy = copy
        .into_iter()
        .enumerate()
        .filter(|(at, _)| checks.iter().all(|check| check.0 != *at))
        .map(|(_, instr)| instr);
    Some(tests.into_iter().map(|instr| (instr, span)).chain(copy).collect())
}

pub fn hoist(module: &mut Module) {
    for id in module.procs.indices() {
        let (is_fixed, old) = (set_once(&module.procs[id]), std::mem::take(&mut module.procs[id].body));
        let mut body = Vec::new();
        for (index, instr) in old.iter().enumerate() {
            body.extend(
                innermost_loop(&old[index..])
                    .and_then(|found| unchecked_version(module, &found, &is_fixed))
                    .into_iter()
                    .flatten(),
            );
            body.push(instr.clone());
        }
        module.procs[id].body = body;
    }
}
