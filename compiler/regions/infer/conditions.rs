//! Conditions and loops. A condition is taken apart where its outcome says whether a `fits` was true.

use super::Inference;
use crate::base::operator::Primitive;
use crate::ir::{Expr, ExprKind};
use crate::logic::Size;
use crate::regions::effect::Place;
use crate::regions::effect::trace::Action;
use crate::regions::term::{Arm, Term, TermKind, Test};

pub fn has_fits(condition: &Expr) -> bool {
    match (&condition.kind, condition.as_short_circuit()) {
        (ExprKind::Fits { .. }, _) => true,
        (ExprKind::Primitive(Primitive::Not, args), _) => has_fits(&args[0]),
        (_, Some((_, tests, last))) => tests.chain([last]).any(has_fits),
        _ => false,
    }
}

fn negated(test: Test) -> Test {
    Test::Not(Box::new(test))
}

impl Inference<'_, '_> {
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
        match (&condition.kind, condition.as_short_circuit()) {
            (ExprKind::Fits { size, target }, _) => {
                let (place, operands) = self.capture(|this| this.fits(size, target, condition));
                Test::Fits { operands, place, units: self.point(condition).size.clone(), time: self.tick() }
            }
            (ExprKind::Primitive(_, args), _) => negated(self.test(args.first())),
            (_, Some((decisive, tests, last))) => {
                let mut parts = Vec::new();
                let mut after_first = None;
                for test in tests {
                    parts.push((self.tick(), negated(self.test(Some(test)))));
                    after_first.get_or_insert(self.returns);
                }
                let (time, last) = (self.tick(), self.test(Some(last)));
                parts.push((time, if decisive { negated(last) } else { last }));
                self.returns = after_first.unwrap_or(self.returns);
                if decisive { negated(Test::All(parts)) } else { Test::All(parts) }
            }
            _ => unreachable!("`has_fits` looks into nothing else"),
        }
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
