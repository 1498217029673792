//! Operators and predefined functions. Those that trap on overflow are exact wherever the run goes on.

use super::value::{Truth, Value, is_integer};
use super::walk::Walk;
use crate::base::Span;
use crate::base::operator::{BinaryOp, Primitive};
use crate::ir::{Expr, TypeId};
use crate::logic::{Formula, Poly, Range, Unknown};

impl Walk<'_> {
    pub fn truth(&self, value: &Value) -> Truth {
        if value.is_unmentioned() && !self.in_predicate { Truth::UNKNOWN } else { value.truth(&self.program.types) }
    }

    pub fn condition(&mut self, condition: &Expr) -> Truth {
        let value = self.expr(condition);
        self.truth(&value)
    }

    pub fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Span, Expr)]) -> Value {
        rest.iter().fold(self.expr(first), |left, (op, _, right)| {
            let right = self.expr(right);
            if op.is_equality() || op.is_ordering() {
                return Value::Truth(self.compare(*op, first.ty, &left, &right));
            }
            let is_exact = is_integer(&self.program.types, first.ty);
            is_exact.then(|| self.binary(*op, first.ty, &left, &right)).flatten().map_or(Value::Anything, Value::Number)
        })
    }

    fn numbers(&self, left: &Value, right: &Value) -> Option<(Poly, Poly)> {
        let is_known = [left, right].iter().all(|value| !matches!(value, Value::Anything));
        is_known.then(|| left.number(&self.program.types).zip(right.number(&self.program.types)))?
    }

    pub fn compare(&self, op: BinaryOp, ty: TypeId, left: &Value, right: &Value) -> Truth {
        if ty == TypeId::BOOL && op.is_equality() {
            let (a, b) = (self.truth(left), self.truth(right));
            let differ = a.clone().and(b.clone().negated()).negated().and(a.negated().and(b).negated()).negated();
            return if op == BinaryOp::Equal { differ.negated() } else { differ }.kept_small();
        }
        let Some((a, b)) = is_integer(&self.program.types, ty).then(|| self.numbers(left, right)).flatten() else {
            return Truth::UNKNOWN;
        };
        Truth::exactly(match op {
            BinaryOp::Equal => Formula::equal(&a, &b),
            BinaryOp::NotEqual => Formula::equal(&a, &b).negated(),
            BinaryOp::Less => Formula::less(&a, &b),
            BinaryOp::LessEqual => Formula::at_most(&a, &b),
            BinaryOp::Greater => Formula::less(&b, &a),
            _ => Formula::at_most(&b, &a),
        })
    }

    pub fn unknown(&self, range: Range) -> Poly {
        Unknown::new(self.depth, range).into()
    }

    fn binary(&mut self, op: BinaryOp, ty: TypeId, left: &Value, right: &Value) -> Option<Poly> {
        match op {
            BinaryOp::Add => self.numbers(left, right).map(|(a, b)| &a + &b),
            BinaryOp::Subtract => self.numbers(left, right).map(|(a, b)| &a - &b),
            BinaryOp::Multiply => self.numbers(left, right).map(|(a, b)| &a * &b),
            BinaryOp::Divide | BinaryOp::Remainder => {
                Some(self.divide(op, &self.number(left, ty), &self.number(right, ty)))
            }
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                let count = right.number(&self.program.types)?.as_constant().filter(|count| (0..64).contains(count))?;
                let number = self.number(left, ty);
                if op == BinaryOp::ShiftRight {
                    Some(number.floor_div(1 << count))
                } else {
                    self.wrapped(&number.scaled(1 << count), ty)
                }
            }
            BinaryOp::BitAnd => {
                let masks =
                    [left, right].map(|value| if let Value::Number(mask) = value { mask.as_constant() } else { None });
                masks.into_iter().flatten().find(|mask| *mask >= 0).map(|mask| self.unknown(Range::between(0, mask)))
            }
            _ => None,
        }
    }

    /// Bits are only dropped from a number that its type cannot hold.
    fn wrapped(&mut self, exact: &Poly, ty: TypeId) -> Option<Poly> {
        let int = self.program.types.head(ty).int()?;
        let ([least, most], result) = ([*int.range().start(), *int.range().end()], self.number(&Value::Anything, ty));
        let is_outside = [Formula::less(exact, &least.into()), Formula::less(&most.into(), exact)];
        self.assume(&Formula::any(is_outside.into_iter().chain([Formula::equal(&result, exact)])));
        Some(result)
    }

    fn divide(&mut self, op: BinaryOp, dividend: &Poly, divisor: &Poly) -> Poly {
        if let Some(by) = divisor.as_constant().filter(|by| *by != 0) {
            let quotient = dividend.truncating_div(by);
            return if op == BinaryOp::Divide { quotient } else { dividend - &quotient.scaled(by) };
        }
        let (result, zero) = (self.unknown(Range::ANY), Poly::from(0));
        let is_between = Formula::all([Formula::at_most(&zero, &result), Formula::at_most(&result, dividend)]);
        let has_positive_divisor = Formula::less(&zero, divisor);
        self.assume(&Formula::any([Formula::less(dividend, &zero), has_positive_divisor.negated(), is_between]));
        if op == BinaryOp::Remainder {
            self.assume(&Formula::any([has_positive_divisor.negated(), Formula::less(&result, divisor)]));
        }
        result
    }

    pub fn primitive(&mut self, op: Primitive, args: &[Expr], result: TypeId) -> Value {
        let (values, types): (Vec<Value>, _) = (args.iter().map(|arg| self.expr(arg)).collect(), &self.program.types);
        let operand = |this: &Self, index: usize| this.number(&values[index], args[index].ty);
        Value::Number(match op {
            Primitive::Not => return Value::Truth(self.truth(&values[0]).negated()),
            Primitive::Assert | Primitive::Exit => {
                self.assume(&if op == Primitive::Exit { Formula::FALSE } else { self.truth(&values[0]).yes });
                return Value::Anything;
            }
            Primitive::Len => operand(self, 0),
            Primitive::ReadByte => self.unknown(Range::between(-1, 255)),
            Primitive::ArgCount => self.unknown(Range::NATURAL),
            _ if !args.first().is_some_and(|arg| is_integer(types, arg.ty)) => return Value::Anything,
            Primitive::Negate => -&operand(self, 0),
            Primitive::Abs => {
                let number = operand(self, 0);
                number.larger(&-&number)
            }
            Primitive::Min => operand(self, 0).smaller(&operand(self, 1)),
            Primitive::Max => operand(self, 0).larger(&operand(self, 1)),
            Primitive::ToInt(_) => {
                let number = operand(self, 0);
                for ty in [args[0].ty, result].into_iter().filter(|&ty| types.head(ty).int().is_some()) {
                    let Range { least, most } = self.site().range(types, ty);
                    let ends = [least.map(|least| number.plus(-least)), most.map(|most| (-&number).plus(most))];
                    self.assume(&Formula::all(ends.into_iter().flatten().map(Formula::not_negative)));
                }
                number
            }
            _ => return Value::Anything,
        })
    }
}
