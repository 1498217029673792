//! Conditions and loops. A condition is taken apart where its outcome says whether a `fits` was true.

use super::Inference;
use super::merge::Branch;
use crate::base::operator::{Connective, Primitive};
use crate::ir::{Expr, ExprKind};
use crate::logic::Size;
use crate::regions::effect::Place;
use crate::regions::effect::trace::Action;
use crate::regions::term::{Arm, Term, TermKind, Test};

pub fn has_fits(condition: &Expr) -> bool {
    match &condition.kind {
        ExprKind::Fits { .. } => true,
        ExprKind::Primitive(Primitive::Not, args) => has_fits(&args[0]),
        ExprKind::Logic(_, operands) => operands.iter().any(has_fits),
        _ => false,
    }
}

fn negated(test: Test) -> Test {
    Test::Not(Box::new(test))
}

impl Inference<'_> {
    pub(super) fn fits(&mut self, size: &crate::ir::Size, target: &Expr, expr: &Expr) -> Place {
        self.with_operands([target], |this, values| {
            this.read_size(Some(size));
            this.touch(&values[0], Action::Read, expr.span);
            values[0].place
        })
    }

    pub(super) fn test(&mut self, condition: Option<&Expr>) -> Test {
        let Some(condition) = condition.filter(|condition| has_fits(condition)) else {
            return Test::Plain(self.capture(|this| this.read_all(condition)).1);
        };
        match &condition.kind {
            ExprKind::Fits { size, target } => {
                let (place, operands) = self.capture(|this| this.fits(size, target, condition));
                Test::Fits { operands, place, units: self.point(condition).size.clone(), time: self.tick() }
            }
            ExprKind::Primitive(_, args) => negated(self.test(args.first())),
            ExprKind::Logic(connective, operands) => {
                let decisive = connective.decisive();
                let mut parts = Vec::new();
                let mut after_first = None;
                for operand in operands {
                    let time = self.tick();
                    let test = self.test(Some(operand));
                    parts.push((time, if decisive { negated(test) } else { test }));
                    after_first.get_or_insert(self.returns);
                }
                self.returns = after_first.unwrap_or(self.returns);
                if decisive { negated(Test::All(parts)) } else { Test::All(parts) }
            }
            _ => unreachable!("`has_fits` looks into nothing else"),
        }
    }

    /// The opposite of `test`.
    pub(super) fn test_unless(&mut self, condition: Option<&Expr>) -> Test {
        let test = self.test(condition);
        if matches!(test, Test::Plain(_)) { test } else { negated(test) }
    }

    /// Each operand is the test of a branch that gives a literal.
    pub(super) fn logic(&mut self, connective: Connective, operands: &[Expr], expr: &Expr) {
        let body = &expr.literal_in_place(connective.decisive());
        let conditions = operands.iter().map(Some).chain([None]);
        let is_negated = connective == Connective::And;
        let branches = conditions.map(|condition| Branch { pattern: None, condition, is_negated, body });
        self.choice(branches.collect(), self.clock, expr);
    }

    pub(super) fn assert(&mut self, condition: &Expr) {
        let (time, test) = (self.tick(), self.test(Some(condition)));
        self.terms.push(Term { kind: TermKind::Assert(test), span: condition.span, time });
    }

    pub(super) fn repeat(&mut self, condition: Option<&Expr>, body: &Expr, expr: &Expr) {
        let (time, point) = (self.tick(), self.point(expr));
        let outside = std::mem::replace(&mut self.variables.depth, point.depth);
        let test = self.test(condition);
        let (body_time, returns) = (self.tick(), self.returns);
        let (_, body) = self.capture(|this| this.expr(body));
        (self.returns, self.variables.depth) = (returns, outside);
        let (arm, mut trips) = (Arm { test, body, body_time }, Size::of(point.size.as_ref()));
        // An outer loop needs these facts to bound the trips, and the body's branches may not hand them up.
        if trips.as_constant().is_none() && !trips.is_omega() {
            trips = trips.under(&point.facts);
        }
        self.terms.push(Term { kind: TermKind::Loop { arm, trips, depth: point.depth }, span: expr.span, time });
    }
}
