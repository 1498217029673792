//! A recursion whose result only goes into a new object, as in `Cons(x, f(rest)) at r`, becomes a loop that makes the
//! object first and fills its field in the next trip.
//!
//! That allocates earlier than the program says, which only an unbounded region is sure to have room for. So a bounded
//! one still takes the recursive call. The region is live, as the checker has seen it used after the call returns.

use super::dead_code::reachable;
use super::tail_calls::set_params;
use crate::backend::lir::{Instr, Kind, Label, Location, Module, Op, Operand, Position, ProcId, Record, Var};
use crate::base::Span;
use crate::base::operator::BinaryOp;

/// A call of itself, up to the `Return` of the object that holds its result.
struct Step {
    args: Vec<Operand>,
    region: Operand,
    /// The allocation and the other stores.
    making: Vec<Instr>,
    hole: Location,
    returned: Vec<Operand>,
    /// Which of the results is the object.
    slot: usize,
}

fn step_at(id: ProcId, body: &[(Instr, Span)]) -> Option<Step> {
    let mut instrs = body.iter().map(|(instr, _)| instr);
    let Instr::Call { into, args, position: Position::Inner, .. } =
        instrs.next().filter(|call| call.callee() == Some(id))?
    else {
        return None;
    };
    let slot = into.iter().position(Option::is_some).filter(|slot| into[slot + 1..].iter().all(Option::is_none))?;
    let result = Operand::Var(into[slot]?);
    let allocation = instrs.find(|instr| !matches!(instr, Instr::Compute { op: Op::Count("spg_charge"), .. }))?;
    let Instr::Allocate { into: object, region, length: None, has_room: false, .. } = *allocation else { return None };
    let (object, mut making, mut holes) = (Operand::Var(object), vec![allocation.clone()], Vec::new());
    for instr in instrs {
        if let Instr::Store(location, value) = instr
            && location.object == object
        {
            if *value == result {
                holes.push(*location)
            } else {
                making.push(instr.clone())
            }
            continue;
        }
        let Instr::Return(returned) = instr else { return None };
        if returned[slot] != object || returned.contains(&result) || holes.len() != 1 {
            return None;
        }
        return Some(Step { args: args.clone(), region, making, hole: holes[0], returned: returned.clone(), slot });
    }
    None
}

struct Loop<'m> {
    module: &'m mut Module,
    id: ProcId,
    slot: usize,
    start: Label,
    /// The field that the next result goes into, and the first such.
    hole: Var,
    first_hole: Var,
    depth: Var,
    /// The results of the outermost call, but for the object.
    outermost: Vec<Var>,
}

impl Loop<'_> {
    /// What a level does with its results.
    fn deliver(&mut self, returned: &[Operand]) -> Vec<Instr> {
        let is_outermost = self.module.new_var("is_outermost", Kind::Bool);
        let others = self.outermost.iter().zip(returned).enumerate().filter(|(slot, _)| *slot != self.slot);
        let keep = others.map(|(_, (&var, &value))| {
            Instr::compute(Some(var), Op::Select, &[Operand::Var(is_outermost), value, Operand::Var(var)])
        });
        let test = Instr::compute(
            Some(is_outermost),
            Op::Binary(BinaryOp::Equal, Kind::INT),
            &[Operand::Var(self.depth), Operand::Int(0)],
        );
        let fill = Instr::command("spg_fill", &[Operand::Var(self.hole), returned[self.slot]]);
        (returned.len() > 1).then_some(test).into_iter().chain(keep).chain([fill]).collect()
    }

    fn go_round(&mut self, step: Step) -> Vec<Instr> {
        let (is_unbounded, recurse) = (self.module.new_var("", Kind::Bool), self.module.labels.push("recurse"));
        let test = [
            Instr::compute(Some(is_unbounded), Op::Query("spg_is_unbounded"), &[step.region]),
            Instr::JumpUnless(Operand::Var(is_unbounded), recurse),
        ];
        let descend = [
            Instr::Address(self.hole, step.hole),
            Instr::compute(Some(self.depth), Op::Command("spg_deepen"), &[Operand::Var(self.depth)]),
        ];
        let (delivery, params) = (self.deliver(&step.returned), set_params(self.module, self.id, step.args));
        [&test[..], &step.making, &delivery, &descend, &params, &[Instr::Jump(self.start), Instr::Label(recurse)]]
            .concat()
    }

    fn finish(&mut self, returned: &[Operand]) -> Vec<Instr> {
        let whole =
            Instr::compute(Some(self.outermost[self.slot]), Op::Query("spg_filling"), &[Operand::Var(self.first_hole)]);
        [self.deliver(returned), vec![whole, Instr::Return(self.outermost.iter().copied().map(Operand::Var).collect())]]
            .concat()
    }
}

pub fn make(module: &mut Module) {
    for id in module.procs.indices() {
        let proc = &module.procs[id];
        // Each level would need a frame of its own for a closure on the stack.
        if !proc.returns || proc.body.iter().any(|(instr, _)| instr.uses_frame()) {
            continue;
        }
        let is_pointer = |step: &Step| {
            module.vars[proc.results[step.slot]].kind == Kind::Pointer
                && module.vars[step.hole.field].kind == Kind::Pointer
        };
        // Where a level recurses twice, the loop only slows it down.
        let calls = (0..proc.body.len()).filter(|&index| proc.body[index].0.callee() == Some(id));
        let follows_a_call = reachable(&proc.body, calls.map(|index| index + 1).collect());
        let steps: Vec<Option<Step>> = (0..proc.body.len())
            .map(|index| step_at(id, &proc.body[index..]).filter(|step| is_pointer(step) && !follows_a_call[index]))
            .collect();
        if let Some(slot) = steps.iter().flatten().map(|step| step.slot).next() {
            rewrite(module, id, slot, steps);
        }
    }
}

fn rewrite(module: &mut Module, id: ProcId, slot: usize, steps: Vec<Option<Step>>) {
    let [hole, first_hole, field] = ["hole", "first_hole", "result"].map(|name| module.new_var(name, Kind::Pointer));
    let record = module.records.push(Record {
        name: "hole".to_owned(),
        fields: vec![field],
        charged_bytes: 8,
        is_closure: false,
    });
    let outermost =
        module.procs[id].results.clone().iter().map(|&var| module.new_var("result", module.vars[var].kind)).collect();
    let (start, depth, old) = (
        module.labels.push("next_level"),
        module.new_var("depth", Kind::INT),
        std::mem::take(&mut module.procs[id].body),
    );
    let opening = [
        Instr::AllocateOnStack(first_hole, record),
        Instr::Set(hole, Operand::Var(first_hole)),
        Instr::Set(depth, Operand::Int(0)),
        Instr::Label(start),
    ];
    let mut body: Vec<(Instr, Span)> = opening.map(|instr| (instr, old[0].1)).into();
    let mut levels = Loop { module, id, slot, start, hole, first_hole, depth, outermost };
    for ((instr, span), step) in old.into_iter().zip(steps) {
        let instrs = match (&instr, step.filter(|step| step.slot == slot)) {
            (Instr::Return(returned), _) => levels.finish(returned),
            (_, Some(step)) => [levels.go_round(step), vec![instr]].concat(),
            _ => vec![instr],
        };
        body.extend(instrs.into_iter().map(|instr| (instr, span)));
    }
    module.procs[id].body = body;
}
