//! Functions to bytecode. Slots are taken and given back like a stack.

mod control;
mod expression;

use super::bytecode::{Address, Bytecode, Op, Operand, Routine, Slot, Tail, Test};
use super::value::Value;
use crate::base::data::Head;
use crate::base::{Code, HashMap, HashSet, Span};
use crate::ir::{Expr, Function, FunctionId, Pattern, PatternKind, Program, VarId};

/// Compiles all that `root` can reach.
pub fn compile(program: &Program, root: FunctionId) -> Bytecode<'_> {
    let mut code = Bytecode { routines: vec![Routine::default(); program.functions.len()], ..Bytecode::default() };
    let mut pending = vec![root];
    let mut seen = HashSet::from_iter([root]);
    while let Some(id) = pending.pop() {
        let function = &program.functions[id];
        let compiler = Compiler { program, function, code: &mut code, slots: HashMap::default(), top: 0, highest: 0 };
        code.routines[id.index()] = compiler.routine();
        pending.extend(function.mentions.iter().filter(|&&id| seen.insert(id)));
    }
    code
}

struct Compiler<'a, 'c> {
    program: &'a Program,
    function: &'a Function,
    code: &'c mut Bytecode<'a>,
    slots: HashMap<VarId, Slot>,
    /// The first free slot.
    top: Slot,
    /// The most that `top` has been.
    highest: Slot,
}

/// Where the value of an expression goes. Writing it is the last thing that the expression does, so the slot may be
/// a free one, or that of a variable which the expression reads.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Discard,
    Slot(Slot),
    Return,
    /// In tail position, but something is done with the value before it is returned.
    Tail(Slot, Tail),
}

impl Goal {
    fn slot(self) -> Option<Slot> {
        match self {
            Goal::Slot(slot) | Goal::Tail(slot, _) => Some(slot),
            Goal::Discard | Goal::Return => None,
        }
    }
}

/// The target of a jump that `land` has yet to fill in.
const LATER: Address = Address::MAX;

impl<'a> Compiler<'a, '_> {
    fn emit(&mut self, op: Op<'a>, span: Span) -> Address {
        self.code.ops.push(op);
        self.code.spans.push(span);
        self.code.ops.len() - 1
    }

    /// Makes the jumps lead here.
    fn land(&mut self, jumps: impl IntoIterator<Item = Address>) {
        let here = self.code.ops.len();
        for jump in jumps {
            *self.code.ops[jump].target().expect("only jumps land") = here;
        }
    }

    fn new_slot(&mut self, var: Option<VarId>) -> Slot {
        let slot = self.top;
        if let Some(var) = var {
            self.slots.insert(var, slot);
        }
        self.top += 1;
        self.highest = self.highest.max(self.top);
        slot
    }

    /// Gives back the slots that `inside` takes.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let top = self.top;
        let result = inside(self);
        self.top = top;
        result
    }

    /// Evaluates into a new slot.
    fn push(&mut self, expr: &'a Expr) -> Slot {
        self.expr(expr, Goal::Slot(self.top));
        self.new_slot(None)
    }

    fn deliver(&mut self, from: Operand, goal: Goal, span: Span) {
        match goal {
            Goal::Discard => {}
            Goal::Slot(to) | Goal::Tail(to, _) if matches!(from, Operand::Slot(slot) if slot == to) => {}
            Goal::Slot(to) | Goal::Tail(to, _) => _ = self.emit(Op::Move { from, to }, span),
            Goal::Return => _ = self.emit(Op::Return(from), self.function.span),
        }
    }

    /// Emits an instruction that writes a slot.
    fn produce(&mut self, goal: Goal, span: Span, op: impl FnOnce(Slot) -> Op<'a>) {
        let to = goal.slot().unwrap_or(self.top);
        self.emit(op(to), span);
        self.deliver(Operand::Slot(to), goal, span);
    }

    /// Matches a pattern that cannot fail. A plain variable names the slot itself.
    fn bind(&mut self, slot: Slot, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Annotated(inner, _) => self.bind(slot, inner),
            PatternKind::Bind(var) => _ = self.slots.insert(*var, slot),
            PatternKind::Wildcard => {}
            PatternKind::Literal(_) | PatternKind::Parts(..) => _ = self.try_pattern(slot, pattern),
        }
    }

    fn try_pattern(&mut self, subject: Slot, pattern: &Pattern) -> Address {
        let test = self.test(subject, pattern);
        self.emit(Op::Match(subject, test, LATER), pattern.span)
    }

    fn test(&mut self, subject: Slot, pattern: &Pattern) -> Test {
        match &pattern.kind {
            PatternKind::Wildcard => Test::Any,
            PatternKind::Bind(var) => Test::Bind(self.new_slot(Some(*var)) - (subject + 1)),
            PatternKind::Literal(literal) => Test::Literal(Value::literal(literal)),
            PatternKind::Parts(tag, parts) => {
                Test::Parts(*tag, parts.iter().map(|part| self.test(subject, part)).collect())
            }
            PatternKind::Annotated(inner, _) => self.test(subject, inner),
        }
    }

    fn routine(mut self) -> Routine {
        let function = self.function;
        let entry = self.code.ops.len();
        let params = if let PatternKind::Parts(_, parts) = &function.param.unannotated().kind
            && self.program.types.head(function.param.ty) == Head::Tuple
        {
            &parts[..]
        } else {
            std::slice::from_ref(&function.param)
        };
        for _ in params {
            self.new_slot(None);
        }
        let site = function.site.map(|site| &self.program.sites[site]);
        if let Some(site) = site {
            for &var in [&site.own].into_iter().chain(&site.captures) {
                self.new_slot(Some(var));
            }
        }
        for (slot, param) in params.iter().enumerate() {
            self.bind(slot, param);
        }
        for predicate in &function.contract.requires {
            self.check(Code::Precondition, predicate, function.param.variables());
        }
        if function.contract.ensures.is_empty() {
            self.expr(&function.body, Goal::Return);
        } else {
            self.ensured_body();
        }
        // A value that is only passed on goes in the first free slot.
        let slots = self.highest + 1;
        Routine { entry, arity: params.len(), captures: site.map(|site| site.captures.len()), slots }
    }

    fn ensured_body(&mut self) {
        let function = self.function;
        let slot = self.top;
        self.expr(&function.body, Goal::Tail(slot, Tail { is_read: false, is_ensured: true }));
        for (result, predicate) in &function.contract.ensures {
            self.slots.insert(*result, slot);
            self.check(Code::Postcondition, predicate, [function.param.variables(), vec![*result]].concat());
        }
        self.deliver(Operand::Slot(slot), Goal::Return, function.span);
    }

    fn check(&mut self, code: Code, predicate: &'a Expr, inputs: Vec<VarId>) {
        let slots = inputs.into_iter().map(|var| (var, self.slots[&var])).collect();
        self.emit(Op::Check(code, predicate, slots), predicate.span);
    }
}
