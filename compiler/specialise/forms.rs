//! Allocation forms, and the `at` that serves all those nested directly in its operand.

use super::Limited;
use super::instance::Instance;
use crate::base::operator::Literal;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Constant, Expr, ExprKind, Form, FormKind, Placement, TypeId};
use crate::names::hir;

/// What the forms inside a form become.
#[derive(Clone, Copy)]
enum Nesting {
    /// One `at` serves them all.
    Parts,
    Operands,
}

fn operand(expr: Expr, operands: &mut Vec<Expr>) -> Form {
    let form = Form { kind: FormKind::Operand(operands.len()), ty: expr.ty };
    operands.push(expr);
    form
}

/// A flat value of the given parts, without a place.
pub fn flat_value(tag: usize, parts: Vec<Expr>, ty: TypeId) -> ExprKind {
    let mut operands = Vec::new();
    let parts = parts.into_iter().map(|part| operand(part, &mut operands)).collect();
    ExprKind::Make { operands, form: Form { kind: FormKind::Parts(tag, parts), ty }, placement: Placement::Free }
}

impl<'a> Instance<'_, 'a> {
    pub fn placement(&mut self, size: &'a hir::Size, target: &'a hir::Expr) -> Limited<Placement> {
        Ok(Placement::At { size: self.optional_size(size)?, target: self.boxed(target)? })
    }

    pub fn placed(&mut self, value: &'a hir::Expr, size: &'a hir::Size, target: &'a hir::Expr) -> Limited<ExprKind> {
        if !value.is_form() {
            return self.copy(value, size, target);
        }
        let mut operands = Vec::new();
        let form = self.form(value, Nesting::Parts, &mut operands)?;
        Ok(ExprKind::Make { operands, form, placement: self.placement(size, target)? })
    }

    pub fn copy(&mut self, value: &'a hir::Expr, size: &'a hir::Size, target: &'a hir::Expr) -> Limited<ExprKind> {
        let value = self.boxed(value)?;
        Ok(ExprKind::Copy { value, size: self.optional_size(size)?, target: self.boxed(target)? })
    }

    pub fn unplaced(&mut self, expr: &'a hir::Expr, ty: TypeId) -> Limited<ExprKind> {
        let is_static = matches!(&expr.kind, hir::ExprKind::Lambda(lambda) if lambda.captures.is_empty());
        let placement = if let hir::ExprKind::Ref(_) = expr.kind {
            Placement::BesideContent
        } else if is_static || !self.types().is_boxed(ty) {
            Placement::Free
        } else {
            self.refuse(self.needs_place(expr, ty));
            // Its parts would be served by the missing `at`, so they are no errors of their own.
            self.form(expr, Nesting::Parts, &mut Vec::new())?;
            return Ok(ExprKind::Literal(Literal::Unit));
        };
        let mut operands = Vec::new();
        let form = self.form(expr, Nesting::Operands, &mut operands)?;
        Ok(ExprKind::Make { operands, form, placement })
    }

    fn needs_place(&self, expr: &hir::Expr, ty: TypeId) -> Diagnostic {
        let error = |what: &str| Diagnostic::new(Code::NeedsPlace, expr.span, format!("this {what} needs a region"));
        if let hir::ExprKind::Lambda(lambda) = &expr.kind {
            return error("closure")
                .here(format!("it captures `{}`", self.shared.input.hir.locals[lambda.captures[0]].name.name))
                .note("only as the argument of a call, or bound by `let`, does a closure live on the stack")
                .help("write `(\\x. ...) at r`, where `r` is any value in the region");
        }
        error("value")
            .here(format!("`{}` is boxed", self.types().show(ty)))
            .help("write `at r` after it, where `r` is any value in the region; `at glob` keeps it for good")
    }

    fn form(&mut self, expr: &'a hir::Expr, nesting: Nesting, operands: &mut Vec<Expr>) -> Limited<Form> {
        let part = |this: &mut Self, part: &'a hir::Expr, operands: &mut Vec<Expr>| match nesting {
            Nesting::Parts => this.form(part, nesting, operands),
            Nesting::Operands => Ok(operand(this.expr(part)?, operands)),
        };
        let kind = match &expr.kind {
            hir::ExprKind::Tuple(parts) => {
                FormKind::Parts(0, parts.iter().map(|each| part(self, each, operands)).collect::<Limited<_>>()?)
            }
            hir::ExprKind::Construct(_, tag, fields) => {
                let written = fields.iter().map(|(position, value)| Ok((*position, part(self, value, operands)?)));
                let mut fields: Vec<(usize, Form)> = written.collect::<Limited<_>>()?;
                fields.sort_by_key(|(position, _)| *position);
                FormKind::Parts(*tag, fields.into_iter().map(|(_, form)| form).collect())
            }
            hir::ExprKind::Array(elements) => {
                FormKind::Array(elements.iter().map(|each| part(self, each, operands)).collect::<Limited<_>>()?)
            }
            hir::ExprKind::FilledArray { length, element } => {
                operands.push(self.expr(length)?);
                FormKind::FilledArray { length: operands.len() - 1, element: Box::new(part(self, element, operands)?) }
            }
            hir::ExprKind::Ref(content) => FormKind::Ref(Box::new(part(self, content, operands)?)),
            hir::ExprKind::Lambda(lambda) => self.closure_form(lambda, expr)?,
            hir::ExprKind::Literal(_)
            | hir::ExprKind::Local(_)
            | hir::ExprKind::Item(_)
            | hir::ExprKind::Omega
            | hir::ExprKind::Block(..)
            | hir::ExprKind::If(..)
            | hir::ExprKind::Match(..)
            | hir::ExprKind::While(..)
            | hir::ExprKind::For { .. }
            | hir::ExprKind::Chain(..)
            | hir::ExprKind::Primitive(..)
            | hir::ExprKind::Apply(..)
            | hir::ExprKind::Field(..)
            | hir::ExprKind::SetField(..)
            | hir::ExprKind::SetLocal(..)
            | hir::ExprKind::Instantiate { .. }
            | hir::ExprKind::At { .. }
            | hir::ExprKind::Copy { .. }
            | hir::ExprKind::NewRegion { .. }
            | hir::ExprKind::Fits { .. }
            | hir::ExprKind::Error => return Ok(operand(self.expr(expr)?, operands)),
        };
        Ok(Form { kind, ty: self.type_of(expr)? })
    }

    pub fn constant_expr(&self, constant: &Constant, ty: TypeId, span: Span) -> ExprKind {
        match constant {
            Constant::Literal(literal) => ExprKind::Literal(literal.clone()),
            Constant::Parts(tag, parts) => {
                let parts = parts.iter().zip(&self.types().constructors(ty)[*tag]);
                flat_value(
                    *tag,
                    parts
                        .map(|(part, &ty)| self.shared.program.expr(self.constant_expr(part, ty, span), ty, span))
                        .collect(),
                    ty,
                )
            }
        }
    }
}
