//! The types of operators and predefined functions. Comparing and printing stay generic until an instance is made.

use super::advice;
use super::context::Inference;
use super::table::{Class, Ty};
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Primitive};
use crate::base::scalar::Scalar;
use crate::base::{Code, Diagnostic, Span};
use crate::names::hir::Expr;

impl<'a> Inference<'a> {
    pub fn chain(&mut self, first: &'a Expr, rest: &'a [(BinaryOp, Span, Expr)]) -> Ty {
        let (mut left, mut left_span) = (self.infer(first), first.span);
        for (op, _, right) in rest {
            let operand = match op {
                BinaryOp::And | BinaryOp::Or => self.simple(Head::BOOL),
                _ if op.is_equality() || op.is_ordering() => left,
                BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide => {
                    self.fresh_number(Class::Number)
                }
                _ => self.fresh_number(Class::Integer),
            };
            let error = self.clash(left, operand, left_span);
            let right_type = match op {
                _ if error.is_some() => self.error,
                BinaryOp::ShiftLeft | BinaryOp::ShiftRight => self.fresh_number(Class::Integer),
                _ => operand,
            };
            self.diagnostics.extend(error);
            self.check(right, right_type);
            left = if op.is_equality() || op.is_ordering() { self.simple(Head::BOOL) } else { operand };
            left_span = left_span.to(right.span);
        }
        left
    }

    pub fn primitive(&mut self, op: Primitive, args: &'a [Expr], span: Span) -> Ty {
        let [unit, boolean, int, float, byte] =
            [Head::Unit, Head::BOOL, Head::INT, Head::FLOAT, Head::U8].map(|head| self.simple(head));
        let any = self.fresh();
        let (params, result) = match op {
            Primitive::Len | Primitive::Index | Primitive::SetIndex => return self.sequence_operation(op, args),
            Primitive::Negate | Primitive::Abs | Primitive::BitNot => {
                let number = self.fresh_number(if op == Primitive::BitNot { Class::Integer } else { Class::Number });
                (vec![number], number)
            }
            Primitive::Not => (vec![boolean], boolean),
            Primitive::Deref => {
                return self.content(&args[0], |error, head| advice::instead_of_bang(error, head, span));
            }
            Primitive::Assign => {
                let content = self.content(&args[0], |error, _| {
                    error.help("`:=` sets a `ref`; variables, elements and fields are set with `<-`")
                });
                self.check(&args[1], content);
                return unit;
            }
            Primitive::Free | Primitive::RegionOf | Primitive::Print { .. } => (vec![any], unit),
            Primitive::PrintFixed => (vec![float, int], unit),
            Primitive::WriteByte => (vec![byte], unit),
            Primitive::ReadInt | Primitive::ReadByte | Primitive::ArgCount => (Vec::new(), int),
            Primitive::Arg => (vec![int], self.simple(Head::String)),
            Primitive::Exit => (vec![int], any),
            Primitive::ToInt(to) => {
                (vec![self.fresh_number(Class::Number)], self.simple(Head::Scalar(Scalar::Int(to))))
            }
            Primitive::ToFloat => (vec![self.fresh_number(Class::Number)], float),
            Primitive::Wrap(to) => {
                (vec![self.fresh_number(Class::Integer)], self.simple(Head::Scalar(Scalar::Int(to))))
            }
            Primitive::Sqrt => (vec![float], float),
            Primitive::SetTail => (vec![any, any], unit),
            Primitive::Min | Primitive::Max => (vec![any, any], any),
            Primitive::Assert => (vec![boolean], unit),
            // The annotations of the `extern fun` around it give the types.
            Primitive::Foreign(_) | Primitive::Gate(_) => (args.iter().map(|_| self.fresh()).collect(), any),
        };
        args.iter().zip(params).for_each(|(arg, param)| self.check(arg, param));
        result
    }

    fn content(&mut self, cell: &'a Expr, advise: impl Fn(Diagnostic, Option<Head>) -> Diagnostic) -> Ty {
        let (found, content) = (self.infer(cell), self.fresh());
        let wanted = self.applied(Head::Ref, &[content]);
        let head = if self.is_number(found) { Some(Head::INT) } else { self.typing.table.head(found) };
        self.clash(found, wanted, cell.span).map_or(content, |error| self.refuse(advise(error, head)))
    }

    /// These take an array, unless the operand is known to be a string.
    fn sequence_operation(&mut self, op: Primitive, args: &'a [Expr]) -> Ty {
        let (sequence, int) = (self.infer(&args[0]), self.simple(Head::INT));
        let element = match self.typing.table.head(sequence) {
            Some(Head::String) if op == Primitive::SetIndex => self.refuse(
                Diagnostic::new(Code::Type, args[0].span, "a `String` cannot be changed")
                    .help("`bytes.from_string` in `std.bytes` copies it into an `Array U8`"),
            ),
            Some(Head::String) => self.simple(Head::U8),
            _ => {
                let element = self.fresh();
                let array = self.applied(Head::Array, &[element]);
                self.expect(sequence, array, args[0].span);
                element
            }
        };
        args[1..].iter().zip([int, element]).for_each(|(arg, param)| self.check(arg, param));
        match op {
            Primitive::Len => int,
            Primitive::Index => element,
            _ => self.simple(Head::Unit),
        }
    }
}
