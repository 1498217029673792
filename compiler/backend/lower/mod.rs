//! The specialised program to the low-level one, starting from the entry so that only what it reaches is lowered.

mod calls;
mod conditions;
mod control;
mod copy;
mod foreign;
mod layout;
mod objects;
mod primitives;
mod sizes;

use super::lir::{Instr, Kind, Label, Module, Op, Operand, Origin, Proc, ProcId, TextId, Var};
use crate::base::operator::BinaryOp;
use crate::base::{HashMap, Span};
use crate::ir::ownership::Ownership;
use crate::ir::{FunctionId, Program, Proofs, TypeId, VarId};
use layout::Layouts;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

/// The slots of a value, as its type's layout has them.
type Value = Vec<Operand>;

/// A procedure to generate.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Routine {
    Function(FunctionId),
    /// Calls a closure of this type.
    Apply(TypeId),
    Equal(TypeId),
    /// Copies one object, whose contents stay shared.
    Clone(TypeId),
    /// Gives a value whose parts at home are in the copy's region.
    Relocate(TypeId, Ownership),
    /// Relocates the contents of all the objects that a copy has cloned.
    FinishCopy,
}

struct Lowering<'a> {
    program: &'a Program,
    proofs: &'a Proofs,
    module: Module,
    layouts: Layouts<'a>,
    procs: HashMap<Routine, ProcId>,
    pending: VecDeque<(Routine, ProcId, Span)>,
    texts: HashMap<Rc<[u8]>, TextId>,
    /// For each function type, the functions that become values of it.
    escaping: BTreeMap<TypeId, BTreeSet<FunctionId>>,
    /// The ways in which a deep copy meets objects. A plan's number is its position.
    copy_plans: Vec<(TypeId, Ownership)>,

    /// The rest describes the procedure that is being generated.
    body: Vec<(Instr, Span)>,
    span: Span,
    result_count: usize,
    scope: HashMap<VarId, Value>,
    /// The function, if it is a gate.
    gate: Option<FunctionId>,
    in_predicate: bool,
}

pub fn lower(program: &Program, entry: FunctionId, proofs: &Proofs) -> Module {
    let mut lowering = Lowering {
        program,
        proofs,
        module: Module::default(),
        layouts: Layouts::new(program),
        procs: HashMap::default(),
        pending: VecDeque::new(),
        texts: HashMap::default(),
        escaping: BTreeMap::new(),
        copy_plans: Vec::new(),
        body: Vec::new(),
        span: Span::default(),
        result_count: 0,
        scope: HashMap::default(),
        gate: None,
        in_predicate: false,
    };
    lowering.module.entry = lowering.proc(Routine::Function(entry));
    while let Some((routine, id, span)) = lowering.pending.pop_front() {
        lowering.span = span;
        lowering.generate(&routine, id);
    }
    if cfg!(debug_assertions) {
        super::verify::lowered(&lowering.module).unwrap_or_else(|breach| panic!("after lowering, {breach}"));
    }
    lowering.module
}

impl Lowering<'_> {
    /// Gives the procedure its signature now, and its body later.
    fn proc(&mut self, routine: Routine) -> ProcId {
        if let Some(&known) = self.procs.get(&routine) {
            return known;
        }
        let types = &self.program.types;
        let (name, params, result) = match &routine {
            Routine::Function(id) => {
                let function = &self.program.functions[*id];
                let closure = function.site.map(|_| TypeId::ENVIRONMENT);
                (function.name.as_str(), closure.into_iter().chain([function.param.ty]).collect(), function.body.ty)
            }
            Routine::Apply(ty) => ("apply", vec![*ty, types.args(*ty)[0]], types.args(*ty)[1]),
            Routine::Equal(ty) => ("equal", vec![*ty, *ty], TypeId::BOOL),
            Routine::Clone(ty) => ("clone", vec![*ty, TypeId::UNIT], *ty),
            Routine::Relocate(ty, _) => ("relocate", vec![*ty, TypeId::UNIT], *ty),
            Routine::FinishCopy => ("finish_copy", vec![TypeId::UNIT], TypeId::UNIT),
        };
        let params = params.into_iter().flat_map(|ty| self.new_vars(ty)).collect();
        let returns = matches!(routine, Routine::Function(id) if self.proofs.returning.contains(&id));
        let origin = match routine {
            Routine::Function(id) => Origin::Source(self.program.functions[id].span.file),
            Routine::Apply(_) | Routine::Equal(_) => Origin::Generated,
            Routine::Clone(_) | Routine::Relocate(..) | Routine::FinishCopy => Origin::Copy,
        };
        let results = self.new_vars(result);
        let proc = Proc { name: name.to_owned(), origin, returns, params, results, ..Proc::default() };
        let id = self.module.procs.push(proc);
        self.procs.insert(routine.clone(), id);
        // Functions go first: the other routines need to know every closure that the functions make.
        match routine {
            Routine::Function(_) => self.pending.push_front((routine, id, self.span)),
            Routine::Apply(_) | Routine::Equal(_) | Routine::Clone(_) | Routine::Relocate(..) | Routine::FinishCopy => {
                self.pending.push_back((routine, id, self.span))
            }
        }
        id
    }

    fn generate(&mut self, routine: &Routine, id: ProcId) {
        let params: Value = self.module.procs[id].params.iter().map(|&var| Operand::Var(var)).collect();
        self.result_count = self.module.procs[id].results.len();
        match routine {
            Routine::Function(function) => {
                self.gate = self.program.functions[*function].is_gate.then_some(*function);
                self.function(&self.program.functions[*function], &params);
            }
            Routine::Apply(ty) => self.apply_routine(*ty, &params),
            Routine::Equal(ty) => self.equal_routine(*ty, &params),
            Routine::Clone(ty) => self.clone_routine(*ty, &params),
            Routine::Relocate(ty, ownership) => self.relocate_routine(*ty, ownership, &params),
            Routine::FinishCopy => self.finish_copy_routine(params[0]),
        }
        self.scope.clear();
        self.module.procs[id].body = std::mem::take(&mut self.body);
    }

    fn emit(&mut self, instr: Instr) {
        self.body.push((instr, self.span));
    }

    /// Ends a path that no run gets to the end of.
    fn unreachable(&mut self) {
        self.emit(Instr::Return(vec![Operand::Absent; self.result_count]));
    }

    fn temporary(&mut self, kind: Kind) -> Var {
        self.module.new_var("", kind)
    }

    fn new_vars(&mut self, ty: TypeId) -> Vec<Var> {
        self.layouts.of(ty).kinds.iter().map(|&kind| self.temporary(kind)).collect()
    }

    /// The kind of a scalar, or of a pointer.
    fn kind(&mut self, ty: TypeId) -> Kind {
        self.layouts.of(ty).kinds[1]
    }

    fn label(&mut self, name: &'static str) -> Label {
        self.module.labels.push(name)
    }

    fn set_all(&mut self, vars: &[Var], value: &[Operand]) {
        vars.iter().zip(value).for_each(|(&var, &operand)| self.emit(Instr::Set(var, operand)));
    }

    /// The value in new variables.
    fn snapshot(&mut self, ty: TypeId, value: &[Operand]) -> Value {
        let vars = self.new_vars(ty);
        self.set_all(&vars, value);
        vars.into_iter().map(Operand::Var).collect()
    }

    fn compute(&mut self, kind: Kind, op: Op, args: &[Operand]) -> Operand {
        let into = self.temporary(kind);
        self.emit(Instr::Compute { into: Some(into), op, args: args.to_vec() });
        Operand::Var(into)
    }

    fn perform(&mut self, op: Op, args: &[Operand]) {
        self.emit(Instr::Compute { into: None, op, args: args.to_vec() });
    }

    /// Runs `arm` for the one of `cases` that `selector` is.
    fn switch(&mut self, selector: Operand, cases: &[usize], mut arm: impl FnMut(&mut Self, usize)) {
        let (labels, end): (Vec<(usize, Label)>, Label) =
            (cases.iter().map(|&case| (case, self.label("case"))).collect(), self.label("end"));
        if labels.len() > 1 {
            self.emit(Instr::Switch(selector, labels.clone()));
        }
        for (index, (_, label)) in labels.into_iter().enumerate() {
            self.emit(Instr::Label(label));
            arm(self, index);
            self.emit(Instr::Jump(end));
        }
        self.emit(Instr::Label(end));
    }

    /// Runs `body` for each number from `from` up to, and without, `to`.
    fn count(&mut self, kind: Kind, from: Operand, to: Operand, body: impl FnOnce(&mut Self, Operand)) {
        let (counter, top, done, span) = (self.temporary(kind), self.label("loop"), self.label("done"), self.span);
        self.emit(Instr::Set(counter, from));
        self.emit(Instr::Label(top));
        let more = self.compute(Kind::Bool, Op::Binary(BinaryOp::Less, kind), &[Operand::Var(counter), to]);
        self.emit(Instr::JumpUnless(more, done));
        body(self, Operand::Var(counter));
        self.span = span;
        self.emit(Instr::Compute { into: Some(counter), op: Op::Successor, args: vec![Operand::Var(counter)] });
        self.emit(Instr::Jump(top));
        self.emit(Instr::Label(done));
    }
}
