//! Expressions.

use super::hir::{Arm, Expr, ExprId, ExprKind, FieldName, Statement};
use super::scope::Resolver;
use crate::base::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, ExprKind as Written, Ident, Path};

impl Resolver<'_> {
    pub fn node(&mut self, span: Span, kind: ExprKind) -> Expr {
        self.expr_count += 1;
        Expr { id: ExprId::new(self.expr_count - 1), kind, span }
    }

    pub fn refuse(&mut self, error: Diagnostic) -> ExprKind {
        self.diagnostics.push(error);
        ExprKind::Error
    }

    pub fn expr(&mut self, expr: ast::Expr) -> Expr {
        let kind = self.expr_kind(expr.kind(), expr.span());
        self.node(expr.span(), kind)
    }

    pub fn boxed(&mut self, expr: ast::Expr) -> Box<Expr> {
        Box::new(self.expr(expr))
    }

    fn optional(&mut self, expr: Option<ast::Expr>) -> Option<Box<Expr>> {
        expr.map(|expr| self.boxed(expr))
    }

    pub fn exprs(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|&expr| self.expr(expr)).collect()
    }

    pub fn expr_kind(&mut self, written: Written, span: Span) -> ExprKind {
        match written {
            Written::Name(path) => self.value(&path, span),
            Written::Field(base, name) => match self.module_member(base, name) {
                Some(path) => self.value(&path, span),
                None => ExprKind::Field(self.boxed(base), self.field_name(name)),
            },
            Written::Literal(literal) => ExprKind::Literal(literal),
            Written::Omega => ExprKind::Omega,
            Written::Missing => ExprKind::Error,
            Written::Tuple(parts) => ExprKind::Tuple(self.exprs(&parts)),
            Written::Array(elements) => ExprKind::Array(self.exprs(&elements)),
            Written::Record(path, fields) => self.record(&path, &fields),
            Written::Ref(content) => ExprKind::Ref(self.boxed(content)),
            Written::Lambda(lambda) => ExprKind::Lambda(self.lambda(None, &lambda)),
            Written::Fix(name, function) => self.fix(name, function),
            Written::Block(statements, last) => self.scoped(|this| {
                let statements = statements.into_iter().map(|statement| this.statement(statement)).collect();
                ExprKind::Block(statements, this.boxed(last))
            }),
            Written::If(arms, otherwise) => {
                let arms = arms.into_iter().map(|(condition, body)| (self.expr(condition), self.expr(body))).collect();
                ExprKind::If(arms, self.optional(otherwise))
            }
            Written::Match(subject, arms) => {
                ExprKind::Match(self.boxed(subject), arms.into_iter().map(|arm| self.arm(arm)).collect())
            }
            Written::While(condition, body) => ExprKind::While(self.boxed(condition), self.boxed(body)),
            Written::For { counter, from, to, body } => self.scoped(|this| {
                // The bounds come first, as they do not see the counter.
                let from = this.boxed(from);
                let to = this.boxed(to);
                ExprKind::For { counter: Box::new(this.pattern(counter)), from, to, body: this.boxed(body) }
            }),
            Written::Chain(first, rest) => ExprKind::Chain(
                self.boxed(first),
                rest.into_iter().map(|link| (link.op, link.op_span, self.expr(link.operand))).collect(),
            ),
            Written::Primitive(op, args) => ExprKind::Primitive(op, self.exprs(&args)),
            Written::Apply(function, argument) => self.apply(function, argument, span),
            Written::Set(target, value) => self.set(target, value),
            Written::Instantiate { function, ty, region } => ExprKind::Instantiate {
                function: self.boxed(function),
                ty: ty.map(|ty| Box::new(self.annotation(ty))),
                region: self.optional(region),
            },
            Written::At { value, size, target } => {
                ExprKind::At { value: self.boxed(value), size: self.optional(size), target: self.boxed(target) }
            }
            Written::Copy { value, target } => ExprKind::Copy { value: self.boxed(value), target: self.boxed(target) },
            Written::Fits { size, target } => ExprKind::Fits { size: self.boxed(size), target: self.boxed(target) },
            Written::NewRegion { size, parent } => {
                ExprKind::NewRegion { size: self.optional(size), parent: self.optional(parent) }
            }
        }
    }

    fn statement(&mut self, statement: ast::Statement) -> Statement {
        match statement {
            ast::Statement::Drop(expr) => Statement::Drop(self.expr(expr)),
            ast::Statement::Let { pattern, mutable, value } => {
                let value = self.expr(value);
                let pattern = if mutable { self.mutable_pattern(pattern) } else { self.pattern(pattern) };
                Statement::Let { pattern, value }
            }
        }
    }

    fn arm(&mut self, arm: ast::Arm) -> Arm {
        self.scoped(|this| {
            let pattern = this.pattern(arm.pattern);
            Arm { pattern, guard: arm.guard.map(|guard| this.expr(guard)), body: this.expr(arm.body) }
        })
    }

    fn record(&mut self, path: &Path, fields: &[(Ident, ast::Expr)]) -> ExprKind {
        let values: Vec<Expr> = fields.iter().map(|&(_, value)| self.expr(value)).collect();
        let Some((id, positions)) = self.record_fields(path, fields.iter().map(|&(name, _)| name)) else {
            return ExprKind::Error;
        };
        let declared = self.data[id].constructors[0].fields.iter().enumerate();
        let missing =
            declared.filter(|(position, _)| !positions.contains(position)).filter_map(|(_, field)| field.name);
        let missing: Vec<String> = missing.map(|name| format!("`{name}`")).collect();
        if missing.is_empty() {
            return ExprKind::Construct(id, 0, positions.into_iter().zip(values).collect());
        }
        let message = format!("this `{}` has no value for {}", path.name.name, missing.join(", "));
        self.refuse(Diagnostic::new(Code::Type, path.span(), message))
    }

    fn field_name(&self, ident: Ident) -> FieldName {
        FieldName { ident, candidates: self.globals.records_with_field(self.file, ident.name) }
    }

    /// It takes a lambda, with or without `at`.
    fn fix(&mut self, name: Ident, function: ast::Expr) -> ExprKind {
        let written = function.kind();
        if let Written::Lambda(lambda) = &written {
            ExprKind::Lambda(self.lambda(Some(name), lambda))
        } else if let Written::At { value, size, target } = written {
            let lambda = self.fix(name, value);
            let value = Box::new(self.node(value.span(), lambda));
            ExprKind::At { value, size: self.optional(size), target: self.boxed(target) }
        } else {
            self.refuse(Diagnostic::new(Code::Type, function.span(), "`fix` takes a lambda").here("not a lambda"))
        }
    }
}
