//! Top-level functions and constants, and lambdas.

use super::hir::{Clause, Expr, ExprKind, Function, Item, Lambda, Pattern, PatternKind, Type, TypeKind};
use super::scope::Resolver;
use crate::base::data::Head;
use crate::base::operator::{Literal, Primitive};
use crate::base::{Span, Symbol};
use crate::syntax::ast::{self, DeclKind, Ident};

impl Resolver<'_> {
    pub fn item(&mut self, decl: ast::Decl) -> Item {
        let Ident { name, span } = decl.name;
        self.file = span.file;
        let errors_before = self.diagnostics.len();
        let kind = decl.kind();
        let is_const = matches!(kind, DeclKind::Const { .. });
        let resolved = self.in_function(None, &[], |this| match kind {
            DeclKind::Fun { param, result, clauses, body } => this.function(param, result, clauses, body),
            DeclKind::Extern { param, result } => this.foreign_function(decl.name, param, result),
            DeclKind::Const { annotation, value } => this.function_of_unit(span, annotation, value),
            DeclKind::Script(body) => this.function_of_unit(span, None, body),
            DeclKind::Import(_) | DeclKind::Type(_) => unreachable!("only functions and constants are items"),
        });
        Item {
            name: self.globals.qualified(self.file, name),
            span,
            file: self.file,
            is_const,
            function: resolved.function,
            uses: std::mem::take(&mut self.uses),
            broken: self.diagnostics.len() > errors_before || decl.damaged.is_some(),
            is_damaged: decl.damaged.is_some(),
        }
    }

    /// `own_name` is the one that `fix` gives it.
    pub fn lambda(&mut self, own_name: Option<Ident>, lambda: &ast::Lambda) -> Box<Lambda> {
        let function = |this: &mut Self| this.function(lambda.param, None, Vec::new(), lambda.body);
        Box::new(self.in_function(own_name, &lambda.generics, function))
    }

    fn function(
        &mut self,
        param: ast::Pattern,
        result: Option<ast::Type>,
        clauses: Vec<ast::Clause>,
        body: ast::Expr,
    ) -> Function {
        let param = self.pattern(param);
        let result = result.map(|ty| self.annotation(ty));
        let clauses = clauses.into_iter().filter_map(|clause| self.clause(clause)).collect();
        Function { result, clauses, ..Function::new(param, self.expr(body)) }
    }

    fn function_of_unit(&mut self, span: Span, result: Option<ast::Type>, body: ast::Expr) -> Function {
        let param = Pattern { kind: PatternKind::Literal(Literal::Unit), span };
        let result = result.map(|ty| self.annotation(ty));
        Function { result, ..Function::new(param, self.expr(body)) }
    }

    /// Its body hands its parameters to C.
    fn foreign_function(&mut self, name: Ident, written: ast::Pattern, result: Option<ast::Type>) -> Function {
        let param = self.pattern(written);
        let result = match result {
            Some(ty) => self.annotation(ty),
            None => Type { kind: TypeKind::Applied(Head::Unit, Vec::new()), place: None, span: name.span },
        };
        let args = written.spread().into_iter().map(|param| self.handed_on(param)).collect();
        let body = self.node(name.span, ExprKind::Primitive(Primitive::Foreign(name.name), args));
        Function { result: Some(result), ..Function::new(param, body) }
    }

    /// The parser has refused a parameter that is not `name: Type`.
    fn handed_on(&mut self, param: ast::Pattern) -> Expr {
        let local = param.as_typed_name().and_then(|name| self.use_local(name));
        self.node(param.span(), local.map_or(ExprKind::Error, ExprKind::Local))
    }

    fn clause(&mut self, clause: ast::Clause) -> Option<Clause> {
        Some(match clause {
            ast::Clause::Where(predicate) => Clause::Where(self.expr(predicate)),
            ast::Clause::Ensures(predicate) => self.scoped(|this| {
                let result = this.bind(Ident { name: Symbol::new("result"), span: predicate.span() });
                Clause::Ensures(result, this.expr(predicate))
            }),
            ast::Clause::Spends { size, param, span } => {
                let param = self.known_local("parameter", param)?.local;
                Clause::Spends { size: self.expr(size), param, span }
            }
        })
    }
}
