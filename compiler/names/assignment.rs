//! What `<-` sets: a variable, an element or a field.

use super::hir::{Expr, ExprKind, LocalId};
use super::scope::Resolver;
use crate::base::operator::Primitive;
use crate::base::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Ident};

/// Without a `;` before it, a target is the argument of whatever ends the step before. This gives that end.
fn last_application(expr: &Expr) -> Option<Span> {
    let is_last = |part: &Expr| part.span.end == expr.span.end;
    match &expr.kind {
        ExprKind::Apply(function, argument) => is_last(argument).then_some(function.span),
        ExprKind::Chain(_, rest) => last_application(&rest.last()?.2),
        ExprKind::Primitive(_, args) => last_application(args.last().filter(|last| is_last(last))?),
        ExprKind::At { target, .. } | ExprKind::Copy { target, .. } | ExprKind::Ref(target) => last_application(target),
        ExprKind::Literal(_)
        | ExprKind::Local(_)
        | ExprKind::Item(_)
        | ExprKind::Omega
        | ExprKind::Tuple(_)
        | ExprKind::Construct(..)
        | ExprKind::Array(_)
        | ExprKind::FilledArray { .. }
        | ExprKind::Lambda(_)
        | ExprKind::Block(..)
        | ExprKind::If(..)
        | ExprKind::Match(..)
        | ExprKind::While(..)
        | ExprKind::For { .. }
        | ExprKind::Field(..)
        | ExprKind::SetField(..)
        | ExprKind::SetLocal(..)
        | ExprKind::Instantiate { .. }
        | ExprKind::NewRegion { .. }
        | ExprKind::Fits { .. }
        | ExprKind::Error => None,
    }
}

fn cannot_be_set(target: &Expr) -> Diagnostic {
    let error = Diagnostic::new(Code::Type, target.span, "this cannot be set with `<-`");
    match last_application(target) {
        Some(first) => error.help("if these are two steps, put a `;` between them").insert_after(first, ";"),
        None => error.help("`<-` sets a `let mut` variable, an element `a.[i]` or a `mut` field; `:=` sets a `ref`"),
    }
}

impl Resolver<'_> {
    /// Any target but these three is refused.
    pub fn set(&mut self, target: ast::Expr, value: ast::Expr) -> ExprKind {
        let target = self.expr(target);
        let value = self.boxed(value);
        if let ExprKind::Local(local) = target.kind {
            self.set_local(local, target.span, value)
        } else if let ExprKind::Field(record, name) = target.kind {
            ExprKind::SetField(record, name, value)
        } else if let ExprKind::Primitive(Primitive::Index, mut args) = target.kind {
            args.push(*value);
            ExprKind::Primitive(Primitive::SetIndex, args)
        } else if matches!(target.kind, ExprKind::Error) {
            ExprKind::Error
        } else {
            self.refuse(cannot_be_set(&target))
        }
    }

    fn set_local(&mut self, local: LocalId, target: Span, value: Box<Expr>) -> ExprKind {
        if self.locals[local].mutable {
            return ExprKind::SetLocal(local, value);
        }
        let Ident { name, span } = self.locals[local].name;
        self.refuse(
            Diagnostic::new(Code::Type, target, format!("`{name}` is not mutable"))
                .label(span, "declared here")
                .help(format!("declare it with `let mut {name}`; if it is a `ref`, write `{name} := ...`")),
        )
    }
}
