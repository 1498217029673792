//! `if` and `match`. Each branch knows its condition, and afterwards it is known that one of them was taken.

use super::value::{Truth, Value, has_number, has_parts};
use super::walk::{Use, Walk};
use crate::base::limits;
use crate::base::operator::{Connective, Literal};
use crate::ir::{Arm, Expr, TypeId};
use crate::logic::{CutOff, Facts, Formula, Poly, Range};

/// A branch that some run may get to the end of.
struct Outcome {
    facts: Facts,
    value: Value,
}

#[derive(Default)]
struct Outcomes {
    reached: Vec<Outcome>,
    /// Some branch has learned more than its condition, perhaps that it never ends.
    is_telling: bool,
}

fn small(formula: Formula) -> Formula {
    if formula.weight() <= limits::JOINED_WEIGHT {
        return formula;
    }
    formula.forget(CutOff::Branches);
    Formula::TRUE
}

impl Truth {
    pub fn kept_small(self) -> Truth {
        Truth { yes: small(self.yes), no: small(self.no) }
    }
}

impl Walk<'_> {
    /// Walks the body if `taken.yes`, and goes on with the facts for the later branches.
    fn branch(
        &mut self,
        taken: &Truth,
        otherwise: &Facts,
        outcomes: &mut Outcomes,
        body: impl FnOnce(&mut Self) -> Value,
    ) {
        self.assume(&taken.yes);
        let at_start = self.facts.clone();
        let value = body(self);
        outcomes.is_telling |= self.facts != at_start;
        let facts = std::mem::replace(&mut self.facts, otherwise.and(&taken.no));
        if !facts.is_false() {
            outcomes.reached.push(Outcome { facts, value });
        }
    }

    fn last_branch(&mut self, outcomes: &mut Outcomes, body: impl FnOnce(&mut Self) -> Value) {
        self.branch(&Truth::UNKNOWN, &Facts::default(), outcomes, body);
    }

    pub fn conditional(&mut self, arms: &[(Expr, Expr)], otherwise: &Expr, used: Use) -> Value {
        let mut outcomes = Outcomes::default();
        for (condition, body) in arms {
            let taken = self.condition(condition);
            self.branch(&taken, &self.facts.clone(), &mut outcomes, |this| this.evaluate(body, used));
        }
        self.last_branch(&mut outcomes, |this| this.evaluate(otherwise, used));
        self.join(outcomes, otherwise.ty, used)
    }

    /// Each operand is the test of a branch. A call at the end is a branch itself, so that what it ensures is kept.
    pub fn logic(&mut self, connective: Connective, operands: &[Expr], used: Use) -> Value {
        let decisive = connective.decisive();
        let give = |this: &mut Self, truth: bool, operand: &Expr| {
            this.give(Value::literal(&Literal::Bool(truth)), used, operand.span)
        };
        let last = &operands[operands.len() - 1];
        let ends_in_call = last.ends_in_call();
        let mut outcomes = Outcomes::default();
        for operand in &operands[..operands.len() - usize::from(ends_in_call)] {
            let truth = self.condition(operand);
            let decides = if decisive { truth } else { truth.negated() };
            self.branch(&decides, &self.facts.clone(), &mut outcomes, |this| give(this, decisive, operand));
        }
        self.last_branch(&mut outcomes, |this| {
            if ends_in_call { this.evaluate(last, used) } else { give(this, !decisive, last) }
        });
        self.join(outcomes, TypeId::BOOL, used)
    }

    pub fn arms(&mut self, subject: &Expr, arms: &[Arm], ty: TypeId, used: Use) -> Value {
        let value = self.expr(subject);
        let value = self.settled(value, subject.ty);
        let mut outcomes = Outcomes::default();
        for arm in arms {
            let mut taken = self.pattern(&arm.pattern, value.clone());
            let otherwise = self.facts.clone();
            if let Some(guard) = &arm.guard {
                self.assume(&taken.yes);
                taken = taken.and(self.condition(guard));
            }
            self.branch(&taken, &otherwise, &mut outcomes, |this| this.evaluate(&arm.body, used));
        }
        self.join(outcomes, ty, used)
    }

    fn join(&mut self, Outcomes { mut reached, is_telling }: Outcomes, ty: TypeId, used: Use) -> Value {
        let shared = reached.iter().map(|outcome| outcome.facts.clone()).reduce(|a, b| a.common(&b));
        self.facts = shared.unwrap_or_else(|| Facts::default().and(&Formula::FALSE));
        if reached.len() <= 1 {
            return reached.pop().map_or(Value::Anything, |only| only.value);
        }
        if used == Use::Returned {
            return Value::Anything;
        }
        if reached.len() > limits::JOINED_BRANCHES {
            return self.give_up_on(&reached, is_telling, ty);
        }
        let mut cases: Vec<Vec<Formula>> =
            reached.iter().map(|outcome| outcome.facts.since(&self.facts).into_iter().cloned().collect()).collect();
        let values: Vec<Value> = reached.into_iter().map(|outcome| outcome.value).collect();
        let before: usize = cases.iter().map(Vec::len).sum();
        let value = if used == Use::Needed { self.joined(&values, ty, &mut cases) } else { Value::Anything };
        if is_telling || cases.iter().map(Vec::len).sum::<usize>() > before {
            self.assume(&small(Formula::any(cases.into_iter().map(Formula::all))));
        }
        value
    }

    /// Forgets what the branches tell, and marks the numbers that this concerns.
    fn give_up_on(&self, reached: &[Outcome], is_telling: bool, ty: TypeId) -> Value {
        if is_telling {
            for fact in reached.iter().flat_map(|outcome| outcome.facts.since(&self.facts)) {
                fact.forget(CutOff::Branches);
            }
        }
        if !has_number(&self.program.types, ty) {
            return Value::Anything;
        }
        let number = self.number(&Value::Anything, ty);
        for unknown in number.unknowns() {
            unknown.forget(CutOff::Branches);
        }
        Value::Number(number)
    }

    /// Adds to each case what the joined value is in it.
    fn joined(&self, values: &[Value], ty: TypeId, cases: &mut [Vec<Formula>]) -> Value {
        let types = &self.program.types;
        if ty == TypeId::BOOL {
            let side = |pick: fn(Truth) -> Formula| {
                let each = values.iter().zip(&*cases);
                Formula::any(
                    each.map(|(value, case)| Formula::all(case.iter().cloned().chain([pick(self.truth(value))]))),
                )
            };
            return Value::Truth(Truth { yes: side(|truth| truth.yes), no: side(|truth| truth.no) }.kept_small());
        }
        if values.iter().any(|value| matches!(value, Value::Anything)) {
            return Value::Anything;
        }
        if has_number(types, ty) {
            let numbers: Vec<Poly> = values.iter().map(|value| self.number(value, ty)).collect();
            if numbers.iter().all(|number| *number == numbers[0]) {
                return Value::Number(numbers[0].clone());
            }
            let range = numbers.iter().map(Poly::range).reduce(Range::hull).unwrap_or_default();
            let of_type = self.site().range(types, ty);
            // If each branch overflows, no run gets here. But a range holds on all other paths too.
            let own = self.unknown(Some(range.within(of_type)).filter(|both| !both.is_empty()).unwrap_or(of_type));
            for (case, number) in cases.iter_mut().zip(&numbers) {
                case.push(Formula::equal(&own, number));
            }
            return Value::Number(own);
        }
        match types.constructors(ty) {
            [fields] if has_parts(types, ty) && !types.declaration(ty).is_some_and(|data| data.is_recursive) => {
                let part = |(index, &field): (usize, &TypeId)| {
                    let parts: Vec<Value> = values.iter().map(|value| value.part(types, 0, index)).collect();
                    self.joined(&parts, field, cases)
                };
                Value::built(types, ty, 0, fields.iter().enumerate().map(part).collect())
            }
            _ => Value::Anything,
        }
    }
}
