//! The places and effects of expressions.

use super::conditions::has_fits;
use super::merge::Branch;
use super::unify::Context;
use super::{Freed, Inference};
use crate::base::Span;
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Gate, Primitive};
use crate::ir::{Expr, ExprKind, Statement, TypeId};
use crate::regions::effect::trace::Action;
use crate::regions::effect::{GLOB, Room};
use crate::regions::placed::{Known, Placed, Shape};
use crate::regions::term::TermKind;
use std::rc::Rc;

impl Inference<'_> {
    pub(super) fn place_of(&mut self, expr: &Expr) -> Placed {
        let (ty, span, types) = (expr.ty, expr.span, &self.program.types);
        match &expr.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Var(var) => return self.variable(*var),
            ExprKind::Function(code) => return self.known(*code, ty, GLOB, span),
            ExprKind::Instance { closure, code } => {
                let place = self.variable(*closure).place;
                return self.known(*code, ty, place, span);
            }
            ExprKind::Pin { function, region } => {
                return self.with_operands([&**function, region], |_, values| pin(values));
            }
            ExprKind::Make { operands, form, placement } => return self.make(operands, form, placement, expr),
            ExprKind::Copy { value, size, target } => return self.copy(value, size.as_ref(), target, expr),
            ExprKind::NewRegion { size, parent } => return self.new_region(size, parent.as_deref(), expr),
            ExprKind::Fits { size, target } => drop(self.fits(size, target, expr)),
            ExprKind::Block(statements, last) => return self.block(statements, last),
            ExprKind::If(arms, otherwise) => {
                let arms = arms.iter().map(|(condition, body)| Branch {
                    pattern: None,
                    condition: Some(condition),
                    is_negated: false,
                    body,
                });
                return self.choice(
                    arms.chain([Branch { pattern: None, condition: None, is_negated: false, body: otherwise }])
                        .collect(),
                    self.clock,
                    expr,
                );
            }
            ExprKind::Match { subject, arms, tests_first } => {
                let start = self.clock;
                let subject = self.expr(subject);
                arms.iter().filter(|_| *tests_first).for_each(|arm| self.pattern(&arm.pattern, subject.clone()));
                let arms = arms.iter().map(|arm| Branch {
                    pattern: Some((&arm.pattern, &subject)),
                    condition: arm.guard.as_ref(),
                    is_negated: false,
                    body: &arm.body,
                });
                return self.choice(arms.collect(), start, expr);
            }
            ExprKind::Logic(connective, operands) => self.logic(*connective, operands, expr),
            ExprKind::While(condition, body) => self.repeat(Some(condition), body, expr),
            ExprKind::For { counter, from, to, body } => {
                self.read_all([&**from, to]);
                counter.iter().for_each(|&var| self.keep(var, Placed::unplaced(from.ty)));
                self.repeat(None, body, expr);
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
                return record.field(types, 0, *index);
            }
            ExprKind::SetField(record, index, value) => self.with_operands([&**record, value], |this, values| {
                this.touch(&values[0], Action::Write, span);
                this.unify(
                    &values[1],
                    &values[0].field(types, types.settable_tag(record.ty), *index),
                    Context::Store,
                    value.span,
                );
            }),
            ExprKind::SetVar(var, value) => {
                let (found, wanted) = (self.expr(value), self.variable(*var));
                self.unify(&found, &wanted, Context::Variable, value.span);
            }
        }
        Placed::unplaced(ty)
    }

    fn block(&mut self, statements: &[Statement], last: &Expr) -> Placed {
        let mut borrowed = Vec::new();
        for statement in statements {
            match statement {
                Statement::Drop(expr) => drop(self.expr(expr)),
                Statement::Let(pattern, value) => {
                    let value = self.expr(value);
                    borrowed.extend(statement.borrows(&self.program.types).then_some(value.place));
                    self.pattern(pattern, value);
                }
            }
        }
        let result = self.expr(last);
        borrowed.into_iter().for_each(|place| self.emit(TermKind::Expire(place), last.span));
        result
    }

    pub(super) fn read_all<'e>(&mut self, operands: impl IntoIterator<Item = &'e Expr> + Clone) {
        self.with_operands(operands.clone(), |this, values| {
            values.iter().zip(operands).for_each(|(value, operand)| this.read_flat(value, operand.span));
        });
    }

    /// Reads a value, and every part of it that is not behind a pointer.
    fn read_flat(&mut self, value: &Placed, span: Span) {
        self.touch(value, Action::Read, span);
        // Only printing gets here with an array, and it reads the elements.
        if self.program.types.is_flat_compound(value.ty) || self.program.types.head(value.ty) == Head::Array {
            value.parts().iter().for_each(|part| self.read_flat(part, span));
        }
    }

    fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Span, Expr)]) {
        self.read_all([first, &rest[0].2]);
        rest[1..].iter().for_each(|(_, _, operand)| self.read_all([operand]));
    }

    fn primitive(&mut self, op: Primitive, args: &[Expr], values: &[Placed], expr: &Expr) -> Placed {
        let (unplaced, span) = (Placed::unplaced(expr.ty), expr.span);
        match op {
            Primitive::RegionOf => return Placed::leaf(TypeId::UNIT, values[0].place),
            Primitive::Free => {
                self.emit(TermKind::Free(values[0].place), span);
                self.freed.push(Freed::Place(values[0].place));
            }
            Primitive::Gate(Gate::Receive(_)) if self.program.types.is_boxed(expr.ty) => {
                let element = Placed::unplaced(self.program.types.args(expr.ty)[0]);
                return Placed::with_parts(expr.ty, self.borrow(Room::Lent, span), vec![element]);
            }
            Primitive::Len => self.touch(&values[0], Action::Read, span),
            Primitive::Deref | Primitive::Index => {
                values.iter().for_each(|value| self.touch(value, Action::Read, span));
                return values[0].parts().first().cloned().unwrap_or(unplaced);
            }
            Primitive::Assign | Primitive::SetIndex => {
                let stored = values.len() - 1;
                self.touch(&values[0], Action::Write, span);
                values[1..stored].iter().for_each(|index| self.touch(index, Action::Read, span));
                self.unify(&values[stored], &values[0].parts()[0], Context::Store, args[stored].span);
            }
            _ => values.iter().zip(args).for_each(|(value, arg)| self.read_flat(value, arg.span)),
        }
        if op == Primitive::Exit { self.diverge(expr.ty, span) } else { unplaced }
    }
}

/// Instantiates a function's region by hand. One that is no longer polymorphic has none left.
fn pin(values: &[Placed]) -> Placed {
    let Shape::Known(known) = &values[0].shape else { return values[0].clone() };
    let known = Known { pinned: Some(values[1].place), ..Known::clone(known) };
    Placed { shape: Shape::Known(Rc::new(known)), ..values[0] }
}
