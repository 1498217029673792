//! `if` and `match`.

use super::Inference;
use super::merge::Outcome;
use crate::ir::{self, Expr};
use crate::regions::effect::Moment;
use crate::regions::placed::Placed;
use crate::regions::term::{Arm, Held, Term, TermKind, Test};

/// A choice that is being written.
struct Branches {
    /// A region counts as new in a branch if it is made from here on.
    start: Moment,
    moment: Moment,
    arms: Vec<Arm>,
    outcomes: Vec<Outcome>,
}

impl Inference<'_> {
    pub(super) fn conditional(&mut self, arms: &[(Expr, Expr)], otherwise: &Expr, expr: &Expr) -> Placed {
        let mut branches = self.start_choice(self.body.next_moment);
        for (condition, body) in arms {
            let test = self.test(condition, true);
            self.add_branch(&mut branches, test, body);
        }
        self.add_branch(&mut branches, Test::default(), otherwise);
        self.end_choice(branches, expr)
    }

    pub(super) fn arms(&mut self, subject: &Expr, arms: &[ir::Arm], tests_first: bool, expr: &Expr) -> Placed {
        let start = self.body.next_moment;
        let value = self.expr(subject);
        let held = self.hold(&value, subject.span);
        if tests_first {
            for arm in arms {
                self.pattern(&arm.pattern, value.clone());
            }
        }
        let mut branches = self.start_choice(start);
        for arm in arms {
            let test = self.pattern_test(arm, &value, held);
            self.add_branch(&mut branches, test, &arm.body);
        }
        self.end_choice(branches, expr)
    }

    /// A guard only runs if its pattern matches.
    fn pattern_test(&mut self, arm: &ir::Arm, subject: &Placed, held: Option<Held>) -> Test {
        let guard = arm.guard.as_ref().map(|guard| (guard, self.body.new_label()));
        let terms = self.sequence(|this| {
            this.need([held], arm.pattern.span);
            this.pattern(&arm.pattern, subject.clone());
            if let Some((guard, fails)) = guard {
                this.body.push(TermKind::MayLeave(fails), arm.pattern.span);
                this.leave_if(guard, false, fails);
            }
        });
        Test { terms, fails: guard.map(|(_, fails)| fails) }
    }

    fn start_choice(&mut self, start: Moment) -> Branches {
        Branches { start, moment: self.body.new_moment(), arms: Vec::new(), outcomes: Vec::new() }
    }

    fn add_branch(&mut self, branches: &mut Branches, test: Test, body: &Expr) {
        let tested = self.body.new_moment();
        let (value, terms) = self.capture(|this| this.expr(body));
        if self.reach.gets_past(body) {
            branches.outcomes.push(Outcome::new(branches.arms.len(), value, body.result_span()));
        }
        branches.arms.push(Arm { test, tested, body: terms });
    }

    fn end_choice(&mut self, Branches { start, moment, mut arms, outcomes }: Branches, expr: &Expr) -> Placed {
        let result = match &outcomes[..] {
            [] => self.fresh(expr.ty),
            [only] => only.value.clone(),
            _ => self.join(outcomes, &mut arms, start, expr.span),
        };
        self.body.terms.push(Term { kind: TermKind::Choice(arms), span: expr.span, moment });
        result
    }
}
