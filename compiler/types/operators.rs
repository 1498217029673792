//! The types of operators and predefined functions. Comparing and printing stay generic until an instance is made.

use super::advice;
use super::context::Inference;
use super::table::{Class, Ty};
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, OperatorKind, Primitive};
use crate::base::scalar::Scalar;
use crate::base::{Code, Diagnostic, Span};
use crate::names::hir::Expr;

impl<'a> Inference<'a> {
    pub fn chain(&mut self, first: &'a Expr, rest: &'a [(BinaryOp, Span, Expr)]) -> Ty {
        let mut left = self.infer(first);
        let mut left_span = first.span;
        for (op, _, right) in rest {
            let operand = match op.kind() {
                OperatorKind::Logic(_) => self.simple(Head::BOOL),
                OperatorKind::Comparison(_) => left,
                OperatorKind::Arithmetic(_) => self.fresh_number(Class::Number),
                OperatorKind::Remainder | OperatorKind::Bitwise(_) => self.fresh_number(Class::Integer),
            };
            let right_type = match self.clash(left, operand, left_span) {
                Some(error) => self.refuse(error),
                None if matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) => self.fresh_number(Class::Integer),
                None => operand,
            };
            self.check(right, right_type);
            left = if op.is_comparison() { self.simple(Head::BOOL) } else { operand };
            left_span = left_span.to(right.span);
        }
        left
    }

    pub fn primitive(&mut self, op: Primitive, args: &'a [Expr], span: Span) -> Ty {
        let [unit, boolean, int, float, byte] =
            [Head::Unit, Head::BOOL, Head::INT, Head::FLOAT, Head::U8].map(|head| self.simple(head));
        let any = self.fresh();
        let (params, result) = match op {
            Primitive::Len => {
                self.element(op, &args[0]);
                return int;
            }
            Primitive::Index => {
                let element = self.element(op, &args[0]);
                self.check(&args[1], int);
                return element;
            }
            Primitive::SetIndex => {
                let element = self.element(op, &args[0]);
                self.check(&args[1], int);
                self.check(&args[2], element);
                return unit;
            }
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
        for (arg, param) in args.iter().zip(params) {
            self.check(arg, param);
        }
        result
    }

    fn content(&mut self, cell: &'a Expr, advise: impl Fn(Diagnostic, Option<Head>) -> Diagnostic) -> Ty {
        let found = self.infer(cell);
        let content = self.fresh();
        let wanted = self.applied(Head::Ref, &[content]);
        let head = if self.is_number(found) { Some(Head::INT) } else { self.typing.table.head(found) };
        self.clash(found, wanted, cell.span).map_or(content, |error| self.refuse(advise(error, head)))
    }

    /// The operand is an array, unless it is known to be a string.
    fn element(&mut self, op: Primitive, sequence: &'a Expr) -> Ty {
        let found = self.infer(sequence);
        if self.typing.table.head(found) != Some(Head::String) {
            let element = self.fresh();
            let array = self.applied(Head::Array, &[element]);
            self.expect(found, array, sequence.span);
            return element;
        }
        if op == Primitive::SetIndex {
            let error = Diagnostic::new(Code::Type, sequence.span, "a `String` cannot be changed");
            return self.refuse(error.help("`bytes.from_string` in `std.bytes` copies it into an `Array U8`"));
        }
        self.simple(Head::U8)
    }
}
