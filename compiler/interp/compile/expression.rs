//! Operations and their operands.

use super::{Compiler, Goal};
use crate::base::Span;
use crate::base::operator::{BinaryOp, OperatorKind, Primitive};
use crate::interp::bytecode::{Binary, Call, Callee, Op, Operand, Operation, Tail};
use crate::interp::value::Value;
use crate::ir::{Expr, ExprKind, Form, FormKind, Placement, Size, TypeId};

/// `false` only if it surely sets no variable. It looks into the commonest forms only.
fn may_assign(expr: &Expr) -> bool {
    if let ExprKind::Field(record, _) = &expr.kind {
        return may_assign(record);
    }
    if let ExprKind::Primitive(_, args) = &expr.kind {
        return args.iter().any(may_assign);
    }
    if let ExprKind::Chain(first, rest) = &expr.kind {
        return may_assign(first) || rest.iter().any(|(.., operand)| may_assign(operand));
    }
    !matches!(expr.kind, ExprKind::Literal(_) | ExprKind::Var(_) | ExprKind::Function(_))
}

impl<'a> Compiler<'a, '_> {
    /// A variable is used where it is, unless it could change while the `later` operands are evaluated.
    pub(super) fn operand(&mut self, expr: &'a Expr, later: &[&Expr]) -> Operand {
        if let ExprKind::Literal(literal) = &expr.kind {
            return Operand::Literal(Value::literal(literal));
        }
        if let ExprKind::Var(var) = expr.kind
            && !(self.program.vars[var].mutable && later.iter().copied().any(may_assign))
        {
            return Operand::Slot(self.slots[&var]);
        }
        Operand::Slot(self.push(expr))
    }

    fn operands<const N: usize>(&mut self, exprs: [&'a Expr; N]) -> [Operand; N] {
        std::array::from_fn(|index| self.operand(exprs[index], &exprs[index + 1..]))
    }

    fn push_all(&mut self, operands: impl IntoIterator<Item = &'a Expr>) {
        for operand in operands {
            self.push(operand);
        }
    }

    fn push_copy(&mut self, from: Operand, span: Span) {
        let to = self.new_slot(None);
        self.emit(Op::Move { from, to }, span);
    }

    pub(super) fn expr(&mut self, expr: &'a Expr, goal: Goal) {
        self.scoped(|this| this.unscoped_expr(expr, goal));
    }

    fn unscoped_expr(&mut self, expr: &'a Expr, goal: Goal) {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Literal(literal) => self.deliver(Operand::Literal(Value::literal(literal)), goal, span),
            ExprKind::Var(var) => self.deliver(Operand::Slot(self.slots[var]), goal, span),
            ExprKind::Function(function) => {
                self.deliver(Operand::Literal(Value::flat(function.index(), Vec::new())), goal, span);
            }
            ExprKind::Pin { function, region } => {
                let function = self.operand(function, &[region]);
                self.expr(region, Goal::Discard);
                self.deliver(function, goal, span);
            }
            ExprKind::Block(statements, last) => self.block(statements, last, goal),
            ExprKind::If(arms, otherwise) => self.conditional(arms, otherwise, goal),
            ExprKind::Logic(connective, operands) => self.logic(*connective, operands, goal, span),
            ExprKind::Match { subject, arms, tests_first } => self.arms(subject, arms, *tests_first, goal),
            ExprKind::Chain(first, rest) => self.chain(first, rest, goal),
            ExprKind::Call(callee, argument) => self.call(callee, argument, goal, span),
            ExprKind::Field(record, index) => self.field(record, *index, goal, span),
            ExprKind::Primitive(Primitive::Deref, args) => self.field(&args[0], 0, goal, span),
            ExprKind::Primitive(Primitive::Index, args) => {
                let [sequence, index] = self.operands([&args[0], &args[1]]);
                self.produce(goal, span, |to| Op::Element { sequence, index, to });
            }
            ExprKind::While(condition, body) => {
                self.while_loop(condition, body);
                self.give_unit(goal, span);
            }
            ExprKind::For { counter, from, to, body } => {
                self.for_loop(*counter, [from, to], body, span);
                self.give_unit(goal, span);
            }
            ExprKind::SetVar(var, value) => {
                self.expr(value, Goal::Slot(self.slots[var]));
                self.give_unit(goal, span);
            }
            ExprKind::SetField(record, index, value) => self.set_field(record, *index, value, goal, span),
            ExprKind::Primitive(Primitive::Assign, args) => self.set_field(&args[0], 0, &args[1], goal, span),
            ExprKind::Primitive(Primitive::SetIndex, args) => {
                let [array, index, value] = self.operands([&args[0], &args[1], &args[2]]);
                self.emit(Op::SetElement { array, index, value }, span);
                self.give_unit(goal, span);
            }
            ExprKind::Primitive(op, args) => {
                self.push_all(args);
                self.apply(Operation::Primitive(*op, args.first().map_or(TypeId::UNIT, |arg| arg.ty)), goal, span);
            }
            ExprKind::Instance { closure, code } => {
                self.push_copy(Operand::Slot(self.slots[closure]), span);
                self.apply(Operation::Instance(*code), goal, span);
            }
            ExprKind::Make { operands, form, placement } => {
                self.push_all(operands);
                let captures = self.push_captures(form, span);
                if let Placement::At { size, target } = placement {
                    self.push(target);
                    self.push_all(size.iter().flat_map(Size::reads));
                }
                self.apply(Operation::Make { form, placement, operands: operands.len(), captures }, goal, span);
            }
            ExprKind::Copy { value, size, target } => {
                self.push_all([&**value, target]);
                self.push_all(size.iter().flat_map(Size::reads));
                self.apply(Operation::Copy(value.ty, size.as_ref()), goal, span);
            }
            ExprKind::Fits { size, target } => {
                self.push(target);
                self.push_all(size.reads());
                self.apply(Operation::Fits(size), goal, span);
            }
            ExprKind::NewRegion { size, parent } => {
                self.push_all(parent.as_deref());
                self.push_all(size.reads());
                self.apply(Operation::NewRegion { size, is_split: parent.is_some() }, goal, span);
            }
        }
    }

    fn give_unit(&mut self, goal: Goal, span: Span) {
        self.deliver(Operand::Literal(Value::UNIT), goal, span);
    }

    /// Its operands have just been pushed.
    fn apply(&mut self, operation: Operation<'a>, goal: Goal, span: Span) {
        let top = self.top;
        self.produce(goal, span, |to| Op::Apply { operation, top, to });
    }

    fn push_captures(&mut self, form: &Form, span: Span) -> usize {
        let FormKind::Closure { site, .. } = form.kind else {
            return form.parts().iter().map(|part| self.push_captures(part, span)).sum();
        };
        let captures = &self.program.sites[site].captures;
        for var in captures {
            self.push_copy(Operand::Slot(self.slots[var]), span);
        }
        captures.len()
    }

    fn field(&mut self, record: &'a Expr, index: usize, goal: Goal, span: Span) {
        let record = self.operand(record, &[]);
        self.produce(goal, span, |to| Op::Field { record, index, to });
    }

    fn set_field(&mut self, record: &'a Expr, index: usize, value: &'a Expr, goal: Goal, span: Span) {
        let [record, value] = self.operands([record, value]);
        self.emit(Op::SetField { record, index, value }, span);
        self.give_unit(goal, span);
    }

    /// Evaluates the right operand. `ty` is the type of the left one.
    pub(super) fn binary(&mut self, left: Operand, ty: TypeId, right: &'a Expr) -> Binary {
        let heads = [ty, right.ty].map(|ty| self.program.types.head(ty));
        Binary { left, right: self.operand(right, &[]), heads }
    }

    fn chain(&mut self, first: &'a Expr, rest: &'a [(BinaryOp, Span, Expr)], goal: Goal) {
        let Some(((_, _, second), _)) = rest.split_first() else { return self.expr(first, goal) };
        let so_far = self.top;
        let mut left = self.operand(first, &[second]);
        for (index, (op, span, right)) in rest.iter().enumerate() {
            let operands = self.binary(left, first.ty, right);
            self.top = so_far;
            let goal = if index + 1 == rest.len() { goal } else { Goal::Slot(self.new_slot(None)) };
            self.produce(goal, *span, |to| match op.kind() {
                OperatorKind::Comparison(op) => Op::Compare { op, operands, to },
                OperatorKind::Arithmetic(op) => Op::Compute { op, operands, to },
                OperatorKind::Remainder => Op::Remainder { operands, to },
                OperatorKind::Bitwise(op) => Op::Bitwise { op, operands, to },
                OperatorKind::Logic(_) => unreachable!("a connective is a node of its own"),
            });
            left = Operand::Slot(so_far);
        }
    }

    fn call(&mut self, callee: &'a Expr, argument: &'a Expr, goal: Goal, span: Span) {
        let callee = if let ExprKind::Function(function) = callee.kind {
            Callee::Function(function)
        } else {
            Callee::Closure(self.operand(callee, &[argument]))
        };
        let first = self.top;
        let arguments = argument.tuple_parts(&self.program.types).unwrap_or(std::slice::from_ref(argument));
        self.push_all(arguments);
        let tail = match goal {
            Goal::Discard | Goal::Slot(_) => None,
            Goal::Return => Some(Tail { is_read: false, is_ensured: false }),
            Goal::Tail(_, tail) => Some(tail),
        };
        self.produce(goal, span, |to| Op::Call(Call { callee, first, arguments: arguments.len(), to, tail }));
    }
}
