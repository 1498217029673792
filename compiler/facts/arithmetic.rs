//! Operators and predefined functions. Those that trap on overflow are exact wherever the run goes on.

use super::value::{Truth, Value, is_integer};
use super::walk::Walk;
use crate::base::Span;
use crate::base::operator::{BinaryOp, Primitive};
use crate::ir::{Expr, TypeId};
use crate::logic::{Formula, Poly, Range, Unknown};

impl Walk<'_> {
    pub fn truth(&self, value: &Value) -> Truth {
        if self.learns_from_test_of(value) { value.truth(&self.program.types) } else { Truth::UNKNOWN }
    }

    pub fn condition(&mut self, condition: &Expr) -> Truth {
        let value = self.expr(condition);
        self.truth(&value)
    }

    pub fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Span, Expr)]) -> Value {
        let mut left = self.expr(first);
        for (op, _, right) in rest {
            let right = self.expr(right);
            left = if op.is_equality() || op.is_ordering() {
                Value::Truth(self.compare(*op, first.ty, &left, &right))
            } else if is_integer(&self.program.types, first.ty) {
                self.binary(*op, first.ty, &left, &right).map_or(Value::Anything, Value::Number)
            } else {
                Value::Anything
            };
        }
        left
    }

    /// No unknown is made for one operand if nothing is known of the other.
    fn numbers(&self, left: &Value, right: &Value) -> Option<(Poly, Poly)> {
        if matches!(left, Value::Anything) || matches!(right, Value::Anything) {
            return None;
        }
        left.number(&self.program.types).zip(right.number(&self.program.types))
    }

    pub fn compare(&self, op: BinaryOp, ty: TypeId, left: &Value, right: &Value) -> Truth {
        if ty == TypeId::BOOL && op.is_equality() {
            let a = self.truth(left);
            let b = self.truth(right);
            let only_left = a.clone().and(b.clone().negated());
            let differ = only_left.or(a.negated().and(b));
            return if op == BinaryOp::Equal { differ.negated() } else { differ }.kept_small();
        }
        if !is_integer(&self.program.types, ty) {
            return Truth::UNKNOWN;
        }
        let Some((a, b)) = self.numbers(left, right) else { return Truth::UNKNOWN };
        Truth::exactly(match op {
            BinaryOp::Equal => Formula::equal(&a, &b),
            BinaryOp::NotEqual => Formula::equal(&a, &b).negated(),
            BinaryOp::Less => Formula::less(&a, &b),
            BinaryOp::LessEqual => Formula::at_most(&a, &b),
            BinaryOp::Greater => Formula::less(&b, &a),
            BinaryOp::GreaterEqual => Formula::at_most(&b, &a),
            BinaryOp::Or
            | BinaryOp::And
            | BinaryOp::BitOr
            | BinaryOp::BitXor
            | BinaryOp::BitAnd
            | BinaryOp::ShiftLeft
            | BinaryOp::ShiftRight
            | BinaryOp::Add
            | BinaryOp::Subtract
            | BinaryOp::WrappingAdd
            | BinaryOp::WrappingSubtract
            | BinaryOp::Multiply
            | BinaryOp::Divide
            | BinaryOp::Remainder
            | BinaryOp::WrappingMultiply => unreachable!("it is no comparison"),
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
            BinaryOp::BitOr
            | BinaryOp::BitXor
            | BinaryOp::WrappingAdd
            | BinaryOp::WrappingSubtract
            | BinaryOp::WrappingMultiply => None,
            BinaryOp::Or
            | BinaryOp::And
            | BinaryOp::Equal
            | BinaryOp::NotEqual
            | BinaryOp::Less
            | BinaryOp::LessEqual
            | BinaryOp::Greater
            | BinaryOp::GreaterEqual => unreachable!("it gives no integer"),
        }
    }

    /// Bits are only dropped from a number that its type cannot hold.
    fn wrapped(&mut self, exact: &Poly, ty: TypeId) -> Option<Poly> {
        let int = self.program.types.head(ty).int()?;
        let (least, most) = int.range().into_inner();
        let result = self.number(&Value::Anything, ty);
        let is_outside = [Formula::less(exact, &least.into()), Formula::less(&most.into(), exact)];
        self.assume(&Formula::any(is_outside.into_iter().chain([Formula::equal(&result, exact)])));
        Some(result)
    }

    fn divide(&mut self, op: BinaryOp, dividend: &Poly, divisor: &Poly) -> Poly {
        if let Some(by) = divisor.as_constant().filter(|by| *by != 0) {
            let quotient = dividend.truncating_div(by);
            return if op == BinaryOp::Divide { quotient } else { dividend - &quotient.scaled(by) };
        }
        let result = self.unknown(Range::ANY);
        let zero = Poly::from(0);
        let is_between = Formula::all([Formula::at_most(&zero, &result), Formula::at_most(&result, dividend)]);
        let has_positive_divisor = Formula::less(&zero, divisor);
        self.assume(&Formula::any([Formula::less(dividend, &zero), has_positive_divisor.negated(), is_between]));
        if op == BinaryOp::Remainder {
            self.assume(&Formula::any([has_positive_divisor.negated(), Formula::less(&result, divisor)]));
        }
        result
    }

    pub fn primitive(&mut self, op: Primitive, args: &[Expr], result: TypeId) -> Value {
        let values: Vec<Value> = args.iter().map(|arg| self.expr(arg)).collect();
        let takes_integers = args.first().is_some_and(|arg| is_integer(&self.program.types, arg.ty));
        let operand = |index: usize| self.number(&values[index], args[index].ty);
        Value::Number(match op {
            Primitive::Not => return Value::Truth(self.truth(&values[0]).negated()),
            Primitive::Assert => {
                self.assume(&self.truth(&values[0]).yes);
                return Value::Anything;
            }
            Primitive::Len => operand(0),
            Primitive::ReadByte => self.unknown(Range::between(-1, 255)),
            Primitive::ArgCount => self.unknown(Range::NATURAL),
            Primitive::Negate if takes_integers => -&operand(0),
            Primitive::Abs if takes_integers => {
                let number = operand(0);
                number.larger(&-&number)
            }
            Primitive::Min if takes_integers => operand(0).smaller(&operand(1)),
            Primitive::Max if takes_integers => operand(0).larger(&operand(1)),
            // A number that the new type cannot hold traps.
            Primitive::ToInt(_) if takes_integers => {
                let number = operand(0);
                self.assume_in_range(&number, args[0].ty);
                self.assume_in_range(&number, result);
                number
            }
            Primitive::Negate
            | Primitive::Abs
            | Primitive::Min
            | Primitive::Max
            | Primitive::ToInt(_)
            | Primitive::BitNot
            | Primitive::Deref
            | Primitive::Assign
            | Primitive::Index
            | Primitive::SetIndex
            | Primitive::Free
            | Primitive::RegionOf
            | Primitive::Print { .. }
            | Primitive::PrintFixed
            | Primitive::WriteByte
            | Primitive::ReadInt
            | Primitive::Arg
            | Primitive::Exit
            | Primitive::ToFloat
            | Primitive::Wrap(_)
            | Primitive::Sqrt
            | Primitive::SetTail
            | Primitive::Foreign(_)
            | Primitive::Gate(_) => return Value::Anything,
        })
    }

    fn assume_in_range(&mut self, number: &Poly, ty: TypeId) {
        let Range { least, most } = self.site().range(&self.program.types, ty);
        let ends = [least.map(|least| number.plus(-least)), most.map(|most| (-number).plus(most))];
        self.assume(&Formula::all(ends.into_iter().flatten().map(Formula::not_negative)));
    }
}

/// In a size, where nothing is negative or overflows.
pub fn size_operation(op: BinaryOp, left: &Poly, right: &Poly) -> Option<Poly> {
    if op == BinaryOp::Add {
        Some(left + right)
    } else if op == BinaryOp::Subtract {
        Some((left - right).natural())
    } else if op == BinaryOp::Multiply {
        Some(left * right)
    } else {
        assert_eq!(op, BinaryOp::Divide, "a size has four operators");
        Some(left.floor_div(right.as_constant()?))
    }
}
