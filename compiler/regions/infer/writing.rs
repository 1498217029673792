//! Writing terms, and keeping values while other code runs.

use super::Inference;
use crate::base::Span;
use crate::ir::{Expr, ExprKind};
use crate::regions::effect::trace::Action;
use crate::regions::effect::{Label, Subject};
use crate::regions::placed::Placed;
use crate::regions::term::{Act, Held, Term, TermKind};

impl Inference<'_> {
    pub(super) fn act(&mut self, act: Act, span: Span) {
        self.body.push(TermKind::Act(act), span);
    }

    pub(super) fn touch(&mut self, value: &Placed, action: Action, span: Span) {
        if !self.is_glob(value.place) {
            self.act(Act::Touch(value.place, action), span);
        }
    }

    pub(super) fn stop(&mut self, span: Span) {
        if !self.body.terms.last().is_some_and(|last| matches!(last.kind, TermKind::Stop)) {
            self.body.push(TermKind::Stop, span);
        }
    }

    /// Runs `inside` and gives the terms that it wrote.
    pub(super) fn capture<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (T, Vec<Term>) {
        let outer = std::mem::take(&mut self.body.terms);
        let result = inside(self);
        (result, std::mem::replace(&mut self.body.terms, outer))
    }

    pub(super) fn sequence(&mut self, inside: impl FnOnce(&mut Self)) -> Vec<Term> {
        self.capture(inside).1
    }

    /// Writes a term that has others inside it, whose moments come after its own.
    pub(super) fn compound(&mut self, span: Span, build: impl FnOnce(&mut Self) -> TermKind) {
        let moment = self.body.new_moment();
        let kind = build(self);
        self.body.terms.push(Term { kind, span, moment });
    }

    pub(super) fn labelled_block(&mut self, span: Span, inside: impl FnOnce(&mut Self, Label)) {
        let label = self.body.new_label();
        self.compound(span, |this| TermKind::Block(label, this.sequence(|this| inside(this, label))));
    }

    /// Rules R1 and R3 only see the values that are held. So a value is held from when it exists until after the last
    /// term that uses it, unless no region can be born in between. One that keeps no region need not be.
    pub(super) fn hold(&mut self, value: &Placed, span: Span) -> Option<Held> {
        let mut is_placed = false;
        value.visit_held(&mut |subject| is_placed |= self.variables.root_subject(subject) != Subject::GLOB);
        if !is_placed {
            return None;
        }
        let held = self.body.held.push(value.clone());
        self.body.push(TermKind::Bind(held), span);
        Some(held)
    }

    /// The value of an immutable variable is held already.
    fn hold_operand(&mut self, operand: &Expr, value: &Placed) -> Option<Held> {
        if let ExprKind::Var(var) = operand.kind
            && !self.program.vars[var].mutable
        {
            return self.scope[&var].held;
        }
        self.hold(value, operand.span)
    }

    pub(super) fn need(&mut self, values: impl IntoIterator<Item = Option<Held>>, span: Span) {
        for held in values.into_iter().flatten() {
            self.body.push(TermKind::Need(held), span);
        }
    }

    /// Evaluates operands from left to right, and keeps them until `operation` is done.
    pub(super) fn with_operands<'e, T>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        operation: impl FnOnce(&mut Self, &[Placed]) -> T,
    ) -> T {
        let mut values = Vec::new();
        let mut kept = Vec::new();
        for operand in operands {
            let value = self.expr(operand);
            if let Some(held) = self.hold_operand(operand, &value) {
                kept.push((held, operand.span));
            }
            values.push(value);
        }
        let result = operation(self, &values);
        for (held, span) in kept {
            self.body.push(TermKind::Need(held), span);
        }
        result
    }
}
