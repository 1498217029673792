//! The places and terms of expressions.

use super::Inference;
use super::conditions::has_fits;
use super::unify::Context;
use crate::base::Span;
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Gate, Primitive};
use crate::ir::{Expr, ExprKind, Statement, TypeId, VarId};
use crate::regions::effect::trace::Action;
use crate::regions::effect::{GLOB, Room};
use crate::regions::placed::{Known, Placed, Shape};
use crate::regions::term::Act;
use std::rc::Rc;

impl Inference<'_> {
    pub(super) fn place_of(&mut self, expr: &Expr) -> Placed {
        let Expr { ty, span, .. } = *expr;
        match &expr.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Var(var) => return self.variable(*var, span),
            ExprKind::Function(code) => return self.known(*code, ty, GLOB, span),
            ExprKind::Instance { closure, code } => {
                let place = self.variable(*closure, span).place;
                return self.known(*code, ty, place, span);
            }
            ExprKind::Pin { function, region } => {
                return self.with_operands([&**function, region], |_, values| pin(&values[0], &values[1]));
            }
            ExprKind::Make { operands, form, placement } => return self.make(operands, form, placement, expr),
            ExprKind::Copy { value, size, target } => return self.copy(value, size.as_ref(), target, expr),
            ExprKind::NewRegion { size, parent } => return self.new_region(size, parent.as_deref(), expr),
            ExprKind::Fits { size, target } => {
                self.fits(size, target, expr);
            }
            ExprKind::Block(statements, last) => return self.block(statements, last),
            ExprKind::If(arms, otherwise) => return self.conditional(arms, otherwise, expr),
            ExprKind::Match { subject, arms, tests_first } => return self.arms(subject, arms, *tests_first, expr),
            ExprKind::Logic(connective, operands) => self.logic(*connective, operands, span),
            ExprKind::While(condition, body) => self.while_loop(condition, body, expr),
            ExprKind::For { counter, from, to, body } => {
                self.read_all([&**from, to]);
                if let Some(var) = counter {
                    self.keep(*var, Placed::unplaced(from.ty), span);
                }
                self.for_loop(body, expr);
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Primitive(Primitive::Assert, args) if has_fits(&args[0]) => self.assert(&args[0]),
            ExprKind::Primitive(op, args) => {
                return self.with_operands(args, |this, values| this.primitive(*op, args, values, expr));
            }
            ExprKind::Call(callee, argument) => return self.call(callee, argument, expr),
            ExprKind::Field(record, index) => {
                let record = self.expr(record);
                self.touch(&record, Action::Read, span);
                return record.field(&self.program.types, 0, *index);
            }
            ExprKind::SetField(record, index, value) => self.set_field(record, *index, value, span),
            ExprKind::SetVar(var, value) => self.set_variable(*var, value, span),
        }
        Placed::unplaced(ty)
    }

    fn block(&mut self, statements: &[Statement], last: &Expr) -> Placed {
        let mut borrowed = Vec::new();
        for statement in statements {
            match statement {
                Statement::Drop(expr) => {
                    self.expr(expr);
                }
                Statement::Let(pattern, value) => {
                    let value = self.expr(value);
                    if statement.borrows(&self.program.types) {
                        borrowed.push(value.place);
                    }
                    self.pattern(pattern, value);
                }
            }
        }
        let result = self.expr(last);
        for place in borrowed {
            self.act(Act::Expire(place), last.span);
        }
        result
    }

    fn set_field(&mut self, record: &Expr, index: usize, value: &Expr, span: Span) {
        let types = &self.program.types;
        self.with_operands([record, value], |this, values| {
            this.touch(&values[0], Action::Write, span);
            let field = values[0].field(types, types.settable_tag(record.ty), index);
            this.unify(&values[1], &field, Context::Store, value.span);
        });
    }

    fn set_variable(&mut self, var: VarId, value: &Expr, span: Span) {
        let found = self.expr(value);
        let wanted = self.variable(var, span);
        self.unify(&found, &wanted, Context::Variable, value.span);
    }

    pub(super) fn read_all<const COUNT: usize>(&mut self, operands: [&Expr; COUNT]) {
        self.with_operands(operands, |this, values| {
            for (value, operand) in values.iter().zip(operands) {
                this.read_flat(value, operand.span);
            }
        });
    }

    /// Reads a value, and every part of it that is not behind a pointer.
    fn read_flat(&mut self, value: &Placed, span: Span) {
        self.touch(value, Action::Read, span);
        // Only printing and C get here with an array, and they read the elements.
        if self.program.types.is_flat_compound(value.ty) || self.program.types.head(value.ty) == Head::Array {
            for part in value.parts() {
                self.read_flat(part, span);
            }
        }
    }

    fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Span, Expr)]) {
        self.read_all([first, &rest[0].2]);
        for (_, _, operand) in &rest[1..] {
            self.read_all([operand]);
        }
    }

    fn primitive(&mut self, op: Primitive, args: &[Expr], values: &[Placed], expr: &Expr) -> Placed {
        let Expr { ty, span, .. } = *expr;
        match op {
            Primitive::RegionOf => return Placed::leaf(TypeId::UNIT, values[0].place),
            Primitive::Free => self.act(Act::Free(values[0].place), span),
            Primitive::Gate(Gate::Receive(_)) if self.program.types.is_boxed(ty) => {
                let element = Placed::unplaced(self.program.types.args(ty)[0]);
                return Placed::with_parts(ty, self.borrow(Room::Lent, span), vec![element]);
            }
            Primitive::Len => self.touch(&values[0], Action::Read, span),
            Primitive::Deref | Primitive::Index => {
                for value in values {
                    self.touch(value, Action::Read, span);
                }
                // A string has no parts.
                if let Some(content) = values[0].parts().first() {
                    return content.clone();
                }
            }
            Primitive::Assign | Primitive::SetIndex => {
                let stored = values.len() - 1;
                self.touch(&values[0], Action::Write, span);
                for index in &values[1..stored] {
                    self.touch(index, Action::Read, span);
                }
                self.unify(&values[stored], &values[0].parts()[0], Context::Store, args[stored].span);
            }
            // It gives no value, which agrees with any.
            Primitive::Exit => {
                self.read_flat(&values[0], args[0].span);
                return self.fresh(ty);
            }
            Primitive::Negate
            | Primitive::BitNot
            | Primitive::Not
            | Primitive::Print { .. }
            | Primitive::PrintFixed
            | Primitive::WriteByte
            | Primitive::ReadInt
            | Primitive::ReadByte
            | Primitive::ArgCount
            | Primitive::Arg
            | Primitive::ToInt(_)
            | Primitive::ToFloat
            | Primitive::Wrap(_)
            | Primitive::Sqrt
            | Primitive::Abs
            | Primitive::Min
            | Primitive::Max
            | Primitive::Assert
            | Primitive::SetTail
            | Primitive::Foreign(_)
            | Primitive::Gate(_) => {
                for (value, arg) in values.iter().zip(args) {
                    self.read_flat(value, arg.span);
                }
            }
        }
        Placed::unplaced(ty)
    }
}

/// Instantiates a function's region by hand. One that is no longer polymorphic has none left.
fn pin(function: &Placed, region: &Placed) -> Placed {
    let Some(known) = function.known() else { return function.clone() };
    let known = Known { pinned: Some(region.place), ..known.clone() };
    Placed { shape: Shape::Known(Rc::new(known)), ..*function }
}
