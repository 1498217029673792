//! What `<-` sets: a variable, an element or a field.

use super::hir::{Expr, ExprKind};
use super::scope::Resolver;
use crate::base::operator::Primitive;
use crate::base::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Ident};

/// Without a `;` before it, a target is the argument of whatever ends the step before. This gives that end.
fn last_application(expr: &Expr) -> Option<Span> {
    match &expr.kind {
        ExprKind::Apply(function, argument) if argument.span.end == expr.span.end => Some(function.span),
        ExprKind::Chain(_, rest) => last_application(&rest.last()?.2),
        ExprKind::Primitive(_, args) => last_application(args.last().filter(|last| last.span.end == expr.span.end)?),
        ExprKind::At { target, .. } | ExprKind::Copy { target, .. } | ExprKind::Ref(target) => last_application(target),
        _ => None,
    }
}

impl Resolver<'_> {
    pub fn set(&mut self, target: &ast::Expr, value: &ast::Expr) -> ExprKind {
        let (target, value) = (self.expr(target), self.boxed(value));
        let error = |message: String| Diagnostic::new(Code::Type, target.span, message);
        match target.kind {
            ExprKind::Error => ExprKind::Error,
            ExprKind::Field(record, name) => ExprKind::SetField(record, name, value),
            ExprKind::Primitive(Primitive::Index, mut args) => {
                args.push(*value);
                ExprKind::Primitive(Primitive::SetIndex, args)
            }
            ExprKind::Local(local) if self.locals[local].mutable => ExprKind::SetLocal(local, value),
            ExprKind::Local(local) => {
                let Ident { name, span } = self.locals[local].name;
                self.refuse(
                    error(format!("`{name}` is not mutable"))
                        .label(span, "declared here")
                        .help(format!("declare it with `let mut {name}`; if it is a `ref`, write `{name} := ...`")),
                )
            }
            _ => {
                let error = error("this cannot be set with `<-`".to_owned());
                self.refuse(match last_application(&target) {
                    Some(first) => error
                        .help("if these are two steps, put a `;` between them")
                        .replace(Span { start: first.end, ..first }, ";"),
                    None => error
                        .help("`<-` sets a `let mut` variable, an element `a.[i]` or a `mut` field; `:=` sets a `ref`"),
                })
            }
        }
    }
}
