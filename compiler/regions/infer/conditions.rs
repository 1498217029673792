//! Conditions and loops. A condition is written as jumps where its outcome says whether a `fits` was true.

use super::Inference;
use crate::base::Span;
use crate::base::operator::{Connective, Primitive};
use crate::ir::{self, Expr, ExprKind};
use crate::logic::Size;
use crate::regions::effect::trace::Action;
use crate::regions::effect::{Label, Place};
use crate::regions::term::{Act, Arm, Loop, Term, TermKind, Test, Trips};

/// What the checker learns from. Any other condition may go either way, and tells it nothing.
enum Condition<'e> {
    Fits(&'e ir::Size, &'e Expr),
    Not(&'e Expr),
    Logic(Connective, &'e [Expr]),
    Other,
}

fn classify(condition: &Expr) -> Condition<'_> {
    if let ExprKind::Fits { size, target } = &condition.kind {
        Condition::Fits(size, target)
    } else if let ExprKind::Primitive(Primitive::Not, args) = &condition.kind {
        Condition::Not(&args[0])
    } else if let ExprKind::Logic(connective, operands) = &condition.kind {
        Condition::Logic(*connective, operands)
    } else {
        Condition::Other
    }
}

pub fn has_fits(condition: &Expr) -> bool {
    match classify(condition) {
        Condition::Fits(..) => true,
        Condition::Not(inner) => has_fits(inner),
        Condition::Logic(_, operands) => operands.iter().any(has_fits),
        Condition::Other => false,
    }
}

impl Inference<'_> {
    pub(super) fn fits(&mut self, size: &ir::Size, target: &Expr, expr: &Expr) -> Place {
        self.with_operands([target], |this, values| {
            this.read_size(size);
            this.touch(&values[0], Action::Read, expr.span);
            values[0].place
        })
    }

    /// Leaves by the label if the condition has this outcome, and goes on if it has the other.
    pub(super) fn leave_if(&mut self, condition: &Expr, outcome: bool, label: Label) {
        let span = condition.span;
        match if has_fits(condition) { classify(condition) } else { Condition::Other } {
            Condition::Other => {
                self.read_all([condition]);
                self.body.push(TermKind::MayLeave(label), span);
            }
            Condition::Not(inner) => self.leave_if(inner, !outcome, label),
            Condition::Fits(size, target) if !outcome => {
                let place = self.fits(size, target, condition);
                self.body.push(TermKind::MayLeave(label), span);
                self.act(Act::Refill(place, self.point(condition).size.clone()), span);
            }
            Condition::Logic(connective, operands) if connective.decisive() == outcome => {
                for operand in operands {
                    self.leave_if(operand, outcome, label);
                }
            }
            Condition::Fits(..) | Condition::Logic(..) => self.labelled_block(span, |this, otherwise| {
                this.leave_if(condition, !outcome, otherwise);
                this.body.push(TermKind::Leave(label), span);
            }),
        }
    }

    /// The test of an arm that is taken if the condition has this outcome.
    pub(super) fn test(&mut self, condition: &Expr, outcome: bool) -> Test {
        if !has_fits(condition) {
            return Test { terms: self.sequence(|this| this.read_all([condition])), fails: None };
        }
        let fails = self.body.new_label();
        Test { terms: self.sequence(|this| this.leave_if(condition, !outcome, fails)), fails: Some(fails) }
    }

    fn arm_without_body(&mut self, test: Test) -> Arm {
        Arm { test, tested: self.body.new_moment(), body: Vec::new() }
    }

    /// Each operand runs if none before it has decided.
    pub(super) fn logic(&mut self, connective: Connective, operands: &[Expr], span: Span) {
        self.compound(span, |this| {
            let mut arms = Vec::new();
            for operand in operands {
                let test = this.test(operand, connective.decisive());
                arms.push(this.arm_without_body(test));
            }
            arms.push(this.arm_without_body(Test::default()));
            TermKind::Choice(arms)
        });
    }

    pub(super) fn assert(&mut self, condition: &Expr) {
        self.compound(condition.span, |this| {
            let test = this.test(condition, true);
            TermKind::Choice(vec![this.arm_without_body(test)])
        });
    }

    pub(super) fn while_loop(&mut self, condition: &Expr, body: &Expr, expr: &Expr) {
        self.labelled_block(expr.span, |this, done| {
            this.repeat(Trips::UntilLeft, expr, |this| {
                this.leave_if(condition, false, done);
                this.expr(body);
            });
        });
    }

    pub(super) fn for_loop(&mut self, body: &Expr, expr: &Expr) {
        let point = self.point(expr);
        let mut trips = Size::of(point.size.as_ref());
        // An outer loop needs these facts to bound the trips, and the body's branches may not hand them up.
        if trips.as_constant().is_none() && !trips.is_omega() {
            trips = trips.under(&point.facts);
        }
        self.repeat(Trips::Counted(trips), expr, |this| {
            this.expr(body);
        });
    }

    fn repeat(&mut self, trips: Trips, expr: &Expr, trip: impl FnOnce(&mut Self)) {
        let depth = self.point(expr).depth;
        self.compound(expr.span, |this| {
            let outside = std::mem::replace(&mut this.variables.depth, depth);
            let body: Vec<Term> = this.sequence(trip);
            this.variables.depth = outside;
            TermKind::Loop(Loop { body, trips, depth })
        });
    }
}
