//! Blocks, branches and loops.

use super::{Compiler, Goal, LATER};
use crate::base::Span;
use crate::base::operator::{Connective, OperatorKind, Primitive};
use crate::interp::bytecode::{Address, Op, Operand, Slot, Tail};
use crate::interp::value::Value;
use crate::ir::{Arm, Expr, ExprKind, Pattern, PatternKind, Statement, VarId};

fn only_names(pattern: &Pattern) -> bool {
    matches!(pattern.unannotated().kind, PatternKind::Bind(_) | PatternKind::Wildcard)
}

impl<'a> Compiler<'a, '_> {
    pub(super) fn block(&mut self, statements: &'a [Statement], last: &'a Expr, goal: Goal) {
        let mut stack_closures = Vec::new();
        for statement in statements {
            if statement.borrows(&self.program.types) {
                stack_closures.push(self.top);
            }
            match statement {
                Statement::Drop(expr) => self.expr(expr, Goal::Discard),
                Statement::Let(pattern, value) => self.define(pattern, value),
            }
        }
        if stack_closures.is_empty() {
            return self.expr(last, goal);
        }
        let result = self.operand(last, &[]);
        for slot in stack_closures {
            self.emit(Op::EndStackClosure(slot), last.span);
        }
        self.deliver(result, goal, last.span);
    }

    /// `let (a, b) = (x, y)` needs no tuple.
    fn define(&mut self, pattern: &Pattern, value: &'a Expr) {
        if let PatternKind::Parts(_, names) = &pattern.unannotated().kind
            && let Some(parts) = value.tuple_parts(&self.program.types)
            && names.iter().all(only_names)
        {
            for (name, part) in names.iter().zip(parts) {
                self.define(name, part);
            }
        } else {
            let slot = self.push(value);
            self.bind(slot, pattern);
        }
    }

    /// Gives the jumps that are taken if the condition is `when`. Its value counts as read at `read_at`.
    fn jump_if(&mut self, condition: &'a Expr, when: bool, read_at: Span) -> Vec<Address> {
        if let ExprKind::Logic(connective, operands) = &condition.kind {
            let decisive = connective.decisive();
            let (early, last) = self.leading_operands(*connective, operands);
            let late = self.jump_if(last, when, last.span);
            if decisive == when {
                return [early, late].concat();
            }
            self.land(early);
            return late;
        }
        if let ExprKind::Primitive(Primitive::Not, args) = &condition.kind {
            return self.jump_if(&args[0], !when, condition.span);
        }
        self.scoped(|this| {
            if let ExprKind::Chain(first, rest) = &condition.kind
                && let [(op, span, second)] = &rest[..]
                && let OperatorKind::Comparison(op) = op.kind()
            {
                let left = this.operand(first, &[second]);
                let operands = this.binary(left, first.ty, second);
                return vec![this.emit(Op::JumpIfCompared { op, operands, when, target: LATER }, *span)];
            }
            let condition = this.operand(condition, &[]);
            vec![this.emit(Op::JumpIf { condition, when, target: LATER }, read_at)]
        })
    }

    /// Tests all operands but the last. Gives the jumps that are taken if one of them decides, and the last.
    fn leading_operands(&mut self, connective: Connective, operands: &'a [Expr]) -> (Vec<Address>, &'a Expr) {
        let (last, leading) = operands.split_last().expect("a connective has operands");
        let mut decided = Vec::new();
        for operand in leading {
            decided.extend(self.jump_if(operand, connective.decisive(), operand.span));
        }
        (decided, last)
    }

    pub(super) fn logic(&mut self, connective: Connective, operands: &'a [Expr], goal: Goal, span: Span) {
        let (decided, last) = self.leading_operands(connective, operands);
        let slot = goal.slot().unwrap_or(self.top);
        let last_goal = match goal {
            Goal::Discard | Goal::Slot(_) => Goal::Slot(slot),
            Goal::Return => Goal::Tail(slot, Tail { is_read: true, is_ensured: false }),
            Goal::Tail(_, tail) => Goal::Tail(slot, Tail { is_read: true, ..tail }),
        };
        self.expr(last, last_goal);
        self.emit(Op::Read(slot), last.span);
        self.deliver(Operand::Slot(slot), goal, span);
        let exit = self.leave_branch(goal, decided, span);
        self.deliver(Operand::Literal(Value::int(connective.decisive().into())), goal, span);
        self.land(exit);
    }

    fn jump_unless(&mut self, condition: &'a Expr) -> Vec<Address> {
        self.jump_if(condition, false, condition.span)
    }

    pub(super) fn while_loop(&mut self, condition: &'a Expr, body: &'a Expr) {
        let start = self.code.ops.len();
        let exits = self.jump_unless(condition);
        self.expr(body, Goal::Discard);
        self.emit(Op::Repeat(start), body.span);
        self.land(exits);
    }

    pub(super) fn for_loop(&mut self, counter: Option<VarId>, [from, to]: [&'a Expr; 2], body: &'a Expr, span: Span) {
        let slot = self.push(from);
        let bound = self.push(to);
        let head = self.program.types.head(from.ty);
        if let Some(counter) = counter {
            self.slots.insert(counter, slot);
        }
        self.emit(Op::Read(bound), to.span);
        self.emit(Op::Read(slot), from.span);
        let first_trip = self.emit(Op::FirstTrip(slot, head, LATER), span);
        self.expr(body, Goal::Discard);
        self.emit(Op::NextTrip(slot, head, first_trip + 1), body.span);
        self.land([first_trip]);
    }

    /// Compiles one branch, and lands the jumps that skip it. Gives its jump to the end, unless it returns.
    fn branch(&mut self, body: &'a Expr, goal: Goal, skips: Vec<Address>) -> Option<Address> {
        self.expr(body, goal);
        self.leave_branch(goal, skips, body.span)
    }

    fn leave_branch(&mut self, goal: Goal, skips: Vec<Address>, span: Span) -> Option<Address> {
        let exit = if goal == Goal::Return { None } else { Some(self.emit(Op::Jump(LATER), span)) };
        self.land(skips);
        exit
    }

    pub(super) fn conditional(&mut self, arms: &'a [(Expr, Expr)], otherwise: &'a Expr, goal: Goal) {
        let mut exits = Vec::new();
        for (condition, body) in arms {
            let skips = self.jump_unless(condition);
            exits.push(self.branch(body, goal, skips));
        }
        self.expr(otherwise, goal);
        self.land(exits.into_iter().flatten());
    }

    pub(super) fn arms(&mut self, subject: &'a Expr, arms: &'a [Arm], tests_first: bool, goal: Goal) {
        let guards: Vec<&Expr> = arms.iter().filter_map(|arm| arm.guard.as_ref()).collect();
        let slot = match self.operand(subject, &guards) {
            Operand::Slot(slot) => slot,
            Operand::Literal(_) => self.push(subject),
        };
        let mut verdicts = Vec::new();
        if tests_first {
            for arm in arms {
                verdicts.push(self.verdict(slot, &arm.pattern));
            }
        }
        let mut exits = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            exits.push(self.scoped(|this| {
                let mut skips = vec![match verdicts.get(index) {
                    Some(&verdict) => {
                        let condition = Operand::Slot(verdict);
                        this.emit(Op::JumpIf { condition, when: false, target: LATER }, arm.pattern.span)
                    }
                    None => this.try_pattern(slot, &arm.pattern),
                }];
                if let Some(guard) = &arm.guard {
                    skips.extend(this.jump_unless(guard));
                }
                this.branch(&arm.body, goal, skips)
            }));
        }
        self.land(exits.into_iter().flatten());
    }

    /// Tries a pattern, and keeps the outcome in a slot.
    fn verdict(&mut self, subject: Slot, pattern: &Pattern) -> Slot {
        let verdict = self.new_slot(None);
        let set = |this: &mut Self, truth: i64| {
            this.deliver(Operand::Literal(Value::int(truth)), Goal::Slot(verdict), pattern.span);
        };
        set(self, 0);
        let unmatched = self.try_pattern(subject, pattern);
        set(self, 1);
        self.land([unmatched]);
        verdict
    }
}
