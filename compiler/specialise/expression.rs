//! Expressions.

use super::Limited;
use super::forms::flat_value;
use super::instance::Instance;
use crate::base::operator::{BinaryOp, Literal, OperatorKind, Primitive};
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Amount, Arm, Expr, ExprKind, Pattern, PatternKind, Size, Statement, TypeId, Types};
use crate::names::hir::{self, ItemId};

type Links = [(BinaryOp, Span, hir::Expr)];

fn reads_mutable_field(types: &Types, pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Literal(_) => false,
        PatternKind::Annotated(inner, _) => reads_mutable_field(types, inner),
        PatternKind::Parts(_, parts) => {
            types.declaration(pattern.ty).is_some_and(|data| data.is_mutable)
                || parts.iter().any(|part| reads_mutable_field(types, part))
        }
    }
}

impl<'a> Instance<'_, 'a> {
    pub fn boxed(&mut self, expr: &'a hir::Expr) -> Limited<Box<Expr>> {
        self.expr(expr).map(Box::new)
    }

    pub fn expr(&mut self, expr: &'a hir::Expr) -> Limited<Expr> {
        use hir::ExprKind as Named;
        let ty = self.type_of(expr)?;
        let span = expr.span;
        let kind = match &expr.kind {
            Named::Error => unreachable!("broken items are not specialised"),
            Named::Literal(literal) => ExprKind::Literal(literal.clone()),
            Named::Local(local) => self.local(*local, expr)?,
            Named::Item(item) => self.item(*item, expr, ty)?,
            Named::Omega => {
                self.refuse(Diagnostic::new(
                    Code::Syntax,
                    span,
                    "`omega` can only stand in a size, between `[` and `]`",
                ));
                ExprKind::Literal(Literal::Unit)
            }
            Named::Tuple(_)
            | Named::Construct(..)
            | Named::Array(_)
            | Named::FilledArray { .. }
            | Named::Ref(_)
            | Named::Lambda(_) => self.unplaced(expr, ty)?,
            Named::At { value, size, target } => self.placed(value, size, target)?,
            Named::Copy { value, target } => self.copy(value, &None, target)?,
            Named::NewRegion { size, parent } => ExprKind::NewRegion {
                size: self.optional_size(size)?.unwrap_or(Size::Fixed(Amount::Omega)),
                parent: parent.as_ref().map(|parent| self.boxed(parent)).transpose()?,
            },
            Named::Fits { size, target } => ExprKind::Fits { size: self.size(size)?, target: self.boxed(target)? },
            Named::Block(statements, last) => ExprKind::Block(self.statements(statements)?, self.boxed(last)?),
            Named::If(arms, otherwise) => self.conditional(arms, otherwise.as_deref(), span)?,
            Named::Match(subject, arms) => self.match_arms(subject, arms)?,
            Named::While(condition, body) => ExprKind::While(Box::new(self.condition(condition)?), self.boxed(body)?),
            Named::For { counter, from, to, body } => {
                let from = self.boxed(from)?;
                let to = self.boxed(to)?;
                let counter = if let hir::PatternKind::Bind(local) = counter.kind {
                    Some(self.bind(local, from.ty))
                } else {
                    None
                };
                ExprKind::For { counter, from, to, body: self.boxed(body)? }
            }
            Named::Chain(first, rest) if rest[0].0.short_circuits() => self.logic(first, rest)?,
            Named::Chain(first, rest) => self.chain(first, rest)?,
            Named::Primitive(Primitive::SetTail, args) => {
                ExprKind::SetField(self.boxed(&args[0])?, 1, self.boxed(&args[1])?)
            }
            Named::Primitive(op @ (Primitive::Not | Primitive::Assert), args) => {
                ExprKind::Primitive(*op, vec![self.condition(&args[0])?])
            }
            Named::Primitive(op, args) => self.primitive(*op, args, ty, span)?,
            Named::Apply(function, argument) => self.call(function, argument, ty, span)?,
            Named::Field(record, name) => {
                let (record, index) = self.field(record, name)?;
                ExprKind::Field(record, index)
            }
            Named::SetField(record, name, value) => {
                let (record, index) = self.field(record, name)?;
                ExprKind::SetField(record, index, self.boxed(value)?)
            }
            Named::SetLocal(local, value) => ExprKind::SetVar(self.job.bindings[local].var(), self.boxed(value)?),
            Named::Instantiate { function, region: None, .. } => return self.expr(function),
            Named::Instantiate { function, region: Some(region), .. } => {
                ExprKind::Pin { function: self.boxed(function)?, region: self.boxed(region)? }
            }
        };
        Ok(self.shared.program.expr(kind, ty, span))
    }

    fn item(&mut self, item: ItemId, expr: &hir::Expr, ty: TypeId) -> Limited<ExprKind> {
        if self.shared.input.hir.items[item].is_const {
            let value = self.shared.constants.get(&item);
            self.broken |= value.is_none();
            return Ok(value.map_or(ExprKind::Literal(Literal::Unit), |value| self.constant_expr(value, ty, expr.span)));
        }
        let args = self.type_arguments(expr, &self.shared.input.typing.items[item].generics)?;
        let function = self.shared.item_instance(item, args, Some(self.job.needed_at.unwrap_or(expr.span)))?;
        self.mentions.push(function);
        Ok(ExprKind::Function(function))
    }

    fn statements(&mut self, written: &'a [hir::Statement]) -> Limited<Vec<Statement>> {
        let mut statements = Vec::new();
        for statement in written {
            match statement {
                hir::Statement::Drop(expr) => statements.push(Statement::Drop(self.expr(expr)?)),
                hir::Statement::Let { pattern, value } => match self.shared.input.hir.let_lambda(pattern, value) {
                    Some(binding) => self.let_lambda(binding, pattern, value, &mut statements)?,
                    None => {
                        let value = self.hoist_stack_lambda(value, &mut statements)?;
                        statements.push(Statement::Let(self.pattern(pattern, value.ty), value));
                    }
                },
            }
        }
        Ok(statements)
    }

    fn conditional(
        &mut self,
        arms: &'a [(hir::Expr, hir::Expr)],
        otherwise: Option<&'a hir::Expr>,
        span: Span,
    ) -> Limited<ExprKind> {
        let arms = arms.iter().map(|(condition, body)| Ok((self.condition(condition)?, self.expr(body)?)));
        let arms = arms.collect::<Limited<_>>()?;
        let otherwise = match otherwise {
            Some(otherwise) => self.expr(otherwise)?,
            None => self.shared.program.unit(span),
        };
        Ok(ExprKind::If(arms, Box::new(otherwise)))
    }

    fn match_arms(&mut self, subject: &'a hir::Expr, written: &'a [hir::Arm]) -> Limited<ExprKind> {
        let subject = self.boxed(subject)?;
        let arms = written.iter().map(|arm| {
            let pattern = self.pattern(&arm.pattern, subject.ty);
            let guard = arm.guard.as_ref().map(|guard| self.condition(guard)).transpose()?;
            Ok(Arm { pattern, guard, body: self.expr(&arm.body)? })
        });
        let arms: Vec<Arm> = arms.collect::<Limited<_>>()?;
        let tests_first = arms.iter().any(|arm| arm.guard.is_some())
            && arms.iter().any(|arm| reads_mutable_field(self.types(), &arm.pattern));
        Ok(ExprKind::Match { subject, arms, tests_first })
    }

    fn chain(&mut self, first: &'a hir::Expr, rest: &'a Links) -> Limited<ExprKind> {
        let first = self.boxed(first)?;
        let (op, span, _) = rest[0];
        match op.kind() {
            OperatorKind::Comparison(comparison) if comparison.needs_order() => self.require_order(first.ty, span),
            OperatorKind::Comparison(_) => self.require_equality(first.ty, span),
            OperatorKind::Logic(_)
            | OperatorKind::Arithmetic(_)
            | OperatorKind::Remainder
            | OperatorKind::Bitwise(_) => {}
        }
        let rest = rest.iter().map(|(op, span, operand)| Ok((*op, *span, self.expr(operand)?)));
        Ok(ExprKind::Chain(first, rest.collect::<Limited<_>>()?))
    }

    fn primitive(&mut self, op: Primitive, args: &'a [hir::Expr], ty: TypeId, span: Span) -> Limited<ExprKind> {
        let args: Vec<Expr> = args.iter().map(|arg| self.expr(arg)).collect::<Limited<_>>()?;
        match op {
            Primitive::Print { .. } => self.require_printable(args[0].ty, args[0].span),
            Primitive::Min | Primitive::Max => self.require_order(args[0].ty, span),
            Primitive::Foreign(_) => self.require_c_types(&args, ty, span),
            // Inference has settled all that these ask of their operands.
            Primitive::Negate
            | Primitive::BitNot
            | Primitive::Not
            | Primitive::Deref
            | Primitive::Assign
            | Primitive::Index
            | Primitive::SetIndex
            | Primitive::Len
            | Primitive::Free
            | Primitive::RegionOf
            | Primitive::PrintFixed
            | Primitive::WriteByte
            | Primitive::ReadInt
            | Primitive::ReadByte
            | Primitive::ArgCount
            | Primitive::Arg
            | Primitive::Exit
            | Primitive::ToInt(_)
            | Primitive::ToFloat
            | Primitive::Wrap(_)
            | Primitive::Sqrt
            | Primitive::Abs
            | Primitive::Assert
            | Primitive::SetTail
            | Primitive::Gate(_) => {}
        }
        Ok(ExprKind::Primitive(op, args))
    }

    /// Making a closure has no effect, so those on the stack can be made before the other operands run.
    fn call(&mut self, function: &'a hir::Expr, argument: &'a hir::Expr, ty: TypeId, span: Span) -> Limited<ExprKind> {
        let function = self.boxed(function)?;
        let mut closures = Vec::new();
        let argument = if let hir::ExprKind::Tuple(parts) = &argument.kind {
            let parts = parts.iter().map(|part| self.hoist_stack_lambda(part, &mut closures));
            let parts = parts.collect::<Limited<_>>()?;
            let ty = self.type_of(argument)?;
            self.shared.program.expr(flat_value(0, parts, ty), ty, argument.span)
        } else {
            self.hoist_stack_lambda(argument, &mut closures)?
        };
        let call = ExprKind::Call(function, Box::new(argument));
        Ok(if closures.is_empty() {
            call
        } else {
            ExprKind::Block(closures, Box::new(self.shared.program.expr(call, ty, span)))
        })
    }

    fn field(&mut self, record: &'a hir::Expr, name: &hir::FieldName) -> Limited<(Box<Expr>, usize)> {
        let record = self.boxed(record)?;
        let index = self.types().declaration(record.ty).and_then(|data| data.field_index(name.ident.name));
        Ok((record, index.expect("type inference found the field")))
    }
}
