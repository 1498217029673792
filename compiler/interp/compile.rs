//! Functions to bytecode.

use super::bytecode::{Address, Bytecode, Op, Routine, Slot, Test};
use super::value::Value;
use crate::base::data::Head;
use crate::base::{Code, HashMap, HashSet, Index, Span};
use crate::ir::{Arm, Expr, ExprKind, Form, FormKind, Function, FunctionId, Pattern, PatternKind, Placement};
use crate::ir::{Program, Size, Statement, TypeId, VarId};

/// Compiles all that `root` can reach.
pub fn compile(program: &Program, root: FunctionId) -> Bytecode<'_> {
    let mut code = Bytecode { routines: vec![Routine::default(); program.functions.len()], ..Bytecode::default() };
    let (mut pending, mut seen) = (vec![root], HashSet::from_iter([root]));
    while let Some(id) = pending.pop() {
        let function = &program.functions[id];
        let mut compiler =
            Compiler { program, code: &mut code, slots: HashMap::default(), slot_count: 0, has_ensures: false };
        code.routines[id.position()] = compiler.function(function);
        pending.extend(function.mentions.iter().filter(|&&id| seen.insert(id)));
    }
    code
}

struct Compiler<'a, 'c> {
    program: &'a Program,
    code: &'c mut Bytecode<'a>,
    slots: HashMap<VarId, Slot>,
    slot_count: usize,
    has_ensures: bool,
}

/// The target of a jump that `land` has yet to fill in.
const LATER: Address = Address::MAX;

impl<'a> Compiler<'a, '_> {
    fn emit(&mut self, op: Op<'a>, span: Span) -> Address {
        self.code.ops.push(op);
        self.code.spans.push(span);
        self.code.ops.len() - 1
    }

    /// Makes the jump at `from` lead here.
    fn land(&mut self, from: Address) {
        let here = self.code.ops.len();
        match &mut self.code.ops[from] {
            Op::Jump(to) | Op::JumpUnless(to) | Op::Match(_, _, to) | Op::BeginTrip(_, _, to) => *to = here,
            _ => unreachable!("only jumps land"),
        }
    }

    fn new_slot(&mut self, var: Option<VarId>) -> Slot {
        self.slots.extend(var.map(|var| (var, self.slot_count)));
        self.slot_count += 1;
        self.slot_count - 1
    }

    /// The slot for a value that `pattern` will match. A plain variable needs no test.
    fn slot_for(&mut self, pattern: &Pattern) -> Slot {
        self.new_slot(if let PatternKind::Bind(var) = pattern.unannotated().kind { Some(var) } else { None })
    }

    fn take_apart(&mut self, slot: Slot, pattern: &Pattern) {
        if matches!(pattern.unannotated().kind, PatternKind::Parts(..) | PatternKind::Literal(_)) {
            self.try_pattern(slot, pattern);
        }
    }

    fn try_pattern(&mut self, slot: Slot, pattern: &Pattern) -> Address {
        let test = Box::new(self.test(pattern));
        self.emit(Op::Match(slot, test, LATER), pattern.span)
    }

    fn test(&mut self, pattern: &Pattern) -> Test {
        match &pattern.kind {
            PatternKind::Wildcard => Test::Any,
            PatternKind::Bind(var) => Test::Bind(self.new_slot(Some(*var))),
            PatternKind::Literal(literal) => Test::Literal(Value::literal(literal)),
            PatternKind::Parts(tag, parts) => Test::Parts(*tag, parts.iter().map(|part| self.test(part)).collect()),
            PatternKind::Annotated(inner, _) => self.test(inner),
        }
    }

    fn function(&mut self, function: &'a Function) -> Routine {
        let entry = self.code.ops.len();
        let params = match &function.param.unannotated().kind {
            PatternKind::Parts(_, parts) if self.program.types.head(function.param.ty) == Head::Tuple => &parts[..],
            _ => std::slice::from_ref(&function.param),
        };
        params.iter().for_each(|param| _ = self.slot_for(param));
        let site = function.site.map(|site| &self.program.sites[site]);
        for &var in site.iter().flat_map(|site| [&site.own].into_iter().chain(&site.captures)) {
            self.new_slot(Some(var));
        }
        params.iter().enumerate().for_each(|(slot, param)| self.take_apart(slot, param));
        self.has_ensures = !function.contract.ensures.is_empty();
        for predicate in &function.contract.requires {
            self.check(Code::Precondition, predicate, function.param.variables());
        }
        self.expr(&function.body, true);
        for (result, predicate) in &function.contract.ensures {
            let slot = self.new_slot(Some(*result));
            self.emit(Op::Store(slot), predicate.span);
            self.check(Code::Postcondition, predicate, [function.param.variables(), vec![*result]].concat());
            self.emit(Op::Load(slot), predicate.span);
        }
        self.emit(Op::Return, function.span);
        Routine { entry, arity: params.len(), captures: site.map(|site| site.captures.len()), slots: self.slot_count }
    }

    fn check(&mut self, code: Code, predicate: &'a Expr, inputs: Vec<VarId>) {
        let slots = inputs.into_iter().map(|var| (var, self.slots[&var])).collect();
        self.emit(Op::Check(code, predicate, slots), predicate.span);
    }

    fn operands(&mut self, operands: impl IntoIterator<Item = &'a Expr>) {
        operands.into_iter().for_each(|operand| self.expr(operand, false));
    }

    fn expr(&mut self, expr: &'a Expr, is_tail: bool) {
        let span = expr.span;
        let op = match &expr.kind {
            ExprKind::Literal(literal) => Op::Push(Value::literal(literal)),
            ExprKind::Var(var) => Op::Load(self.slots[var]),
            ExprKind::Function(function) => Op::Push(Value::flat(function.position(), Vec::new())),
            ExprKind::Instance { closure, code } => {
                self.emit(Op::Load(self.slots[closure]), span);
                Op::Instance(*code)
            }
            ExprKind::Pin { function, region } => {
                self.operands([&**function, region]);
                Op::Drop
            }
            ExprKind::Make { operands, form, placement } => {
                self.operands(operands);
                let captures = self.load_captures(form, span);
                if let Placement::At { size, target } = placement {
                    self.expr(target, false);
                    self.operands(size.iter().flat_map(Size::reads));
                }
                Op::Make { form, placement, operands: operands.len(), captures }
            }
            ExprKind::Copy { value, size, target } => {
                self.operands([&**value, target]);
                self.operands(size.iter().flat_map(Size::reads));
                Op::Copy(value.ty, size.as_ref())
            }
            ExprKind::Fits { size, target } => {
                self.operands([&**target].into_iter().chain(size.reads()));
                Op::Fits(size)
            }
            ExprKind::NewRegion { size, parent } => {
                self.operands(parent.as_deref().into_iter().chain(size.reads()));
                Op::NewRegion { size, is_split: parent.is_some() }
            }
            ExprKind::Block(statements, last) => return self.block(statements, last, is_tail),
            ExprKind::If(arms, otherwise) => return self.conditional(arms, otherwise, is_tail),
            ExprKind::Match { subject, arms, tests_first } => return self.arms(subject, arms, *tests_first, is_tail),
            ExprKind::While(condition, body) => {
                let top = self.code.ops.len();
                let exit = self.condition(condition);
                self.repeat(body, Op::Jump(top), exit)
            }
            ExprKind::For { counter, from, to, body } => {
                let slot = self.new_slot(*counter);
                self.new_slot(None);
                self.operands([&**from, to]);
                for (slot, bound) in [(slot + 1, to), (slot, from)] {
                    self.emit(Op::Read, bound.span);
                    self.emit(Op::Store(slot), span);
                }
                let top = self.emit(Op::BeginTrip(slot, self.program.types.head(from.ty), LATER), span);
                self.repeat(body, Op::NextTrip(slot, top), top)
            }
            ExprKind::Chain(first, rest) => {
                self.expr(first, false);
                for (op, span, operand) in rest {
                    self.expr(operand, false);
                    let [left, right] = [first.ty, operand.ty].map(|ty| self.program.types.head(ty));
                    self.emit(Op::Binary(*op, left, right), *span);
                }
                return;
            }
            ExprKind::Primitive(op, args) => {
                self.operands(args);
                Op::Primitive(*op, args.first().map_or(TypeId::UNIT, |arg| arg.ty))
            }
            ExprKind::Call(callee, argument) => self.call(callee, argument, is_tail),
            ExprKind::Field(record, index) => {
                self.expr(record, false);
                Op::Field(*index)
            }
            ExprKind::SetField(record, index, value) => {
                self.operands([&**record, value]);
                Op::SetField(*index)
            }
            ExprKind::SetVar(var, value) => {
                self.expr(value, false);
                self.emit(Op::Store(self.slots[var]), span);
                Op::Push(Value::UNIT)
            }
        };
        self.emit(op, span);
    }

    fn load_captures(&mut self, form: &Form, span: Span) -> usize {
        let FormKind::Closure { site, .. } = form.kind else {
            return form.parts().iter().map(|part| self.load_captures(part, span)).sum();
        };
        let captures = &self.program.sites[site].captures;
        captures.iter().for_each(|var| _ = self.emit(Op::Load(self.slots[var]), span));
        captures.len()
    }

    fn call(&mut self, callee: &'a Expr, argument: &'a Expr, is_tail: bool) -> Op<'a> {
        let function = if let ExprKind::Function(function) = callee.kind { Some(function) } else { None };
        self.operands(function.is_none().then_some(callee));
        let arguments = argument.tuple_parts(&self.program.types).unwrap_or(std::slice::from_ref(argument));
        self.operands(arguments);
        Op::Call { function, arguments: arguments.len(), is_tail, is_awaited: self.has_ensures }
    }

    fn block(&mut self, statements: &'a [Statement], last: &'a Expr, is_tail: bool) {
        let mut stack_closures = Vec::new();
        for statement in statements {
            match statement {
                Statement::Drop(expr) => {
                    self.expr(expr, false);
                    self.emit(Op::Drop, expr.span);
                }
                Statement::Let(pattern, value) => {
                    self.expr(value, false);
                    let slot = self.slot_for(pattern);
                    self.emit(Op::Store(slot), pattern.span);
                    self.take_apart(slot, pattern);
                    stack_closures.extend(statement.borrows(&self.program.types).then_some(slot));
                }
            }
        }
        self.expr(last, is_tail && stack_closures.is_empty());
        stack_closures.into_iter().for_each(|slot| _ = self.emit(Op::EndStackClosure(slot), last.span));
    }

    fn condition(&mut self, condition: &'a Expr) -> Address {
        self.expr(condition, false);
        self.emit(Op::JumpUnless(LATER), condition.span)
    }

    fn repeat(&mut self, body: &'a Expr, again: Op<'a>, exit: Address) -> Op<'a> {
        self.expr(body, false);
        self.emit(Op::Drop, body.span);
        self.emit(again, body.span);
        self.land(exit);
        Op::Push(Value::UNIT)
    }

    /// Compiles one branch, and lands the jumps that skip it. Gives its jump to the end.
    fn branch(&mut self, body: &'a Expr, is_tail: bool, skips: impl IntoIterator<Item = Address>) -> Address {
        self.expr(body, is_tail);
        let exit = self.emit(Op::Jump(LATER), body.span);
        skips.into_iter().for_each(|skip| self.land(skip));
        exit
    }

    fn conditional(&mut self, arms: &'a [(Expr, Expr)], otherwise: &'a Expr, is_tail: bool) {
        let mut exits = Vec::new();
        for (condition, body) in arms {
            let skip = self.condition(condition);
            exits.push(self.branch(body, is_tail, [skip]));
        }
        self.expr(otherwise, is_tail);
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    fn arms(&mut self, subject: &'a Expr, arms: &'a [Arm], tests_first: bool, is_tail: bool) {
        self.expr(subject, false);
        let slot = self.new_slot(None);
        self.emit(Op::Store(slot), subject.span);
        let verdicts: Vec<Option<Slot>> =
            arms.iter().map(|arm| tests_first.then(|| self.verdict(slot, &arm.pattern))).collect();
        let mut exits = Vec::new();
        for (arm, verdict) in arms.iter().zip(verdicts) {
            let unmatched = match verdict {
                Some(verdict) => {
                    self.emit(Op::Load(verdict), arm.pattern.span);
                    self.emit(Op::JumpUnless(LATER), arm.pattern.span)
                }
                None => self.try_pattern(slot, &arm.pattern),
            };
            let refused = arm.guard.as_ref().map(|guard| self.condition(guard));
            exits.push(self.branch(&arm.body, is_tail, refused.into_iter().chain([unmatched])));
        }
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    /// Tries a pattern, and keeps the outcome in a slot.
    fn verdict(&mut self, subject: Slot, pattern: &Pattern) -> Slot {
        let verdict = self.new_slot(None);
        let set = |this: &mut Self, truth: i64| {
            this.emit(Op::Push(Value::int(truth)), pattern.span);
            this.emit(Op::Store(verdict), pattern.span);
        };
        set(self, 0);
        let unmatched = self.try_pattern(subject, pattern);
        set(self, 1);
        self.land(unmatched);
        verdict
    }
}
