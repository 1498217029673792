//! One function at one type instance: its types, variables, patterns and annotations.

use super::closures::Binding;
use super::{Limited, Specialiser, type_too_big};
use crate::base::data::Head;
use crate::base::operator::{Literal, Primitive};
use crate::base::{Diagnostic, HashMap, Span, Symbol, limits};
use crate::ir::{
    self, Annotation, Contract, Expr, ExprKind, FunctionId, Pattern, PatternKind, SiteId, TypeId, Types, VarId,
};
use crate::names::hir::{self, ItemId, LocalId};
use crate::types::table::{Node, Ty};

/// A function that has a number and waits for its body.
#[derive(Clone)]
pub struct Job<'a> {
    pub id: FunctionId,
    pub name: Symbol,
    pub span: Span,
    pub function: &'a hir::Function,
    pub ty: Ty,
    pub substitution: HashMap<Ty, TypeId>,
    pub bindings: HashMap<LocalId, Binding<'a>>,
    /// For a lambda: its site, and the name that `fix` gives it.
    pub closure: Option<(SiteId, Option<LocalId>)>,
    /// The use, outside any polymorphic function, that led to this instance.
    pub needed_at: Option<Span>,
    pub is_main: bool,
    pub is_entry: bool,
}

pub struct Instance<'s, 'a> {
    pub shared: &'s mut Specialiser<'a>,
    pub job: Job<'a>,
    pub mentions: Vec<FunctionId>,
    pub broken: bool,
    known_types: HashMap<Ty, TypeId>,
}

impl<'s, 'a> Instance<'s, 'a> {
    pub fn build(shared: &'s mut Specialiser<'a>, job: Job<'a>) -> Limited<ir::Function> {
        let function = job.function;
        let span = job.span;
        let mut this = Instance { shared, job, mentions: Vec::new(), broken: false, known_types: HashMap::default() };
        if let Some((site, Some(own_name))) = this.job.closure {
            let var = this.shared.program.sites[site].own;
            this.job.bindings.insert(own_name, Binding::Own { var, site, code: this.job.id });
        }
        let mut ty = this.ty(this.job.ty, span)?;
        let place_vars = function.place_vars.iter().map(|&local| this.bind(local, TypeId::UNIT)).collect();
        let param = this.pattern(&function.param, this.types().args(ty)[0]);
        let mut result_places = function.result.as_ref().and_then(|result| this.annotation(result));
        let (contract, mut body) = match this.shared.input.hir.main {
            Some(main) if this.job.is_entry && !function.clauses.is_empty() => {
                (Contract::default(), this.call_of_main(main, ty)?)
            }
            _ => (this.contract(&function.clauses, this.types().args(ty)[1])?, this.expr(&function.body)?),
        };
        if this.job.is_entry {
            body = this.consume_result(body, result_places.take());
            ty = this.shared.intern(Head::Function, vec![TypeId::UNIT; 2], span)?;
        }
        let Instance { job: Job { name, closure, is_main, .. }, mentions, broken, .. } = this;
        let site = closure.map(|(site, _)| site);
        Ok(ir::Function {
            name,
            span,
            ty,
            site,
            param,
            result_places,
            place_vars,
            contract,
            body,
            mentions,
            is_main,
            is_gate: false,
            broken,
        })
    }

    /// The clauses of `main` are about its own result, and not the entry's.
    fn call_of_main(&mut self, main: ItemId, ty: TypeId) -> Limited<Expr> {
        let args = vec![TypeId::INT; self.shared.input.typing.items[main].generics.len()];
        let function = self.shared.item_instance(main, args, None)?;
        let span = self.job.span;
        self.mentions.push(function);
        let callee = Box::new(self.shared.program.expr(ExprKind::Function(function), ty, span));
        let unit = Box::new(self.shared.program.unit(span));
        Ok(self.shared.program.expr(ExprKind::Call(callee, unit), self.types().args(ty)[1], span))
    }

    /// The entry prints or drops its result. It must give nothing, as there is no caller to check what it leaves open.
    fn consume_result(&mut self, body: Expr, places: Option<Annotation>) -> Expr {
        let ty = body.ty;
        let span = body.result_span();
        let var = self.new_var(Symbol::new(""), ty);
        let pattern = annotated(Pattern { kind: PatternKind::Bind(var), ty, span }, places);
        let ending = match self.types().head(ty) {
            Head::Scalar(_) | Head::String => ExprKind::Primitive(
                Primitive::Print { newline: true },
                vec![self.shared.program.expr(ExprKind::Var(var), ty, span)],
            ),
            Head::Unit
            | Head::Tuple
            | Head::Ref
            | Head::Array
            | Head::Function
            | Head::Data(_)
            | Head::Environment
            | Head::Opaque(_) => ExprKind::Literal(Literal::Unit),
        };
        let ending = Box::new(self.shared.program.expr(ending, TypeId::UNIT, span));
        self.shared.program.expr(ExprKind::Block(vec![ir::Statement::Let(pattern, body)], ending), TypeId::UNIT, span)
    }

    pub fn types(&self) -> &Types {
        &self.shared.program.types
    }

    pub fn refuse(&mut self, error: Diagnostic) {
        self.broken = true;
        self.shared.diagnostics.push(error);
    }

    pub fn ty(&mut self, ty: Ty, span: Span) -> Limited<TypeId> {
        self.ty_within(ty, span, limits::TYPE_SIZE)
    }

    fn ty_within(&mut self, ty: Ty, span: Span, depth: usize) -> Limited<TypeId> {
        let (ty, node) = self.shared.input.typing.table.resolve(ty);
        let Node::Applied(head, args) = node else {
            return Ok(self.job.substitution.get(&ty).copied().unwrap_or(TypeId::INT));
        };
        if let Some(&known) = self.known_types.get(&ty) {
            return Ok(known);
        }
        let depth = depth.checked_sub(1).ok_or_else(|| type_too_big(span))?;
        let args = args.iter().map(|&arg| self.ty_within(arg, span, depth)).collect::<Limited<_>>()?;
        let concrete = self.shared.intern(*head, args, span)?;
        self.known_types.insert(ty, concrete);
        Ok(concrete)
    }

    pub fn type_of(&mut self, expr: &hir::Expr) -> Limited<TypeId> {
        self.shared.expression_count += 1;
        self.ty(self.shared.input.typing.exprs[expr.id], expr.span)
    }

    pub fn new_var(&mut self, name: Symbol, ty: TypeId) -> VarId {
        self.shared.program.vars.push(ir::Var { name, ty, mutable: false })
    }

    pub fn bind(&mut self, local: LocalId, ty: TypeId) -> VarId {
        let hir::Local { name, mutable } = self.shared.input.hir.locals[local];
        let var = self.shared.program.vars.push(ir::Var { name: name.name, ty, mutable });
        self.job.bindings.insert(local, Binding::Plain(var));
        var
    }

    pub fn pattern(&mut self, pattern: &hir::Pattern, ty: TypeId) -> Pattern {
        self.bind_all(pattern, ty);
        self.bound_pattern(pattern, ty)
    }

    /// Comes first, as an annotation may name a variable to its right.
    fn bind_all(&mut self, pattern: &hir::Pattern, ty: TypeId) {
        match &pattern.kind {
            hir::PatternKind::Bind(local) => _ = self.bind(*local, ty),
            hir::PatternKind::Annotated(inner, _) => self.bind_all(inner, ty),
            hir::PatternKind::Tuple(parts) => self.bind_parts(parts, ty, 0),
            hir::PatternKind::Constructor(_, tag, parts) => self.bind_parts(parts, ty, *tag),
            hir::PatternKind::Wildcard | hir::PatternKind::Literal(_) | hir::PatternKind::Error(_) => {}
        }
    }

    fn bind_parts(&mut self, parts: &[hir::Pattern], ty: TypeId, tag: usize) {
        for (index, part) in parts.iter().enumerate() {
            self.bind_all(part, self.types().constructors(ty)[tag][index]);
        }
    }

    pub fn bound_pattern(&self, pattern: &hir::Pattern, ty: TypeId) -> Pattern {
        let taken_apart = |tag: usize, parts: &[hir::Pattern]| {
            let parts = parts.iter().zip(&self.types().constructors(ty)[tag]);
            PatternKind::Parts(tag, parts.map(|(part, &ty)| self.bound_pattern(part, ty)).collect())
        };
        let kind = match &pattern.kind {
            hir::PatternKind::Annotated(inner, written) => {
                return annotated(self.bound_pattern(inner, ty), self.annotation(written));
            }
            hir::PatternKind::Bind(local) => PatternKind::Bind(self.job.bindings[local].var()),
            // `()` has no parts to read, so it matches a handle of a freed region too.
            hir::PatternKind::Wildcard | hir::PatternKind::Literal(Literal::Unit) => PatternKind::Wildcard,
            hir::PatternKind::Literal(literal) => PatternKind::Literal(literal.clone()),
            hir::PatternKind::Tuple(parts) => taken_apart(0, parts),
            hir::PatternKind::Constructor(_, tag, parts) => taken_apart(*tag, parts),
            hir::PatternKind::Error(_) => unreachable!("broken items are not specialised"),
        };
        Pattern { kind, ty, span: pattern.span }
    }

    /// The places in an annotation, if it has any.
    pub fn annotation(&self, ty: &hir::Type) -> Option<Annotation> {
        let place = ty.place.map(|place| match place {
            hir::Place::Glob => ir::WrittenPlace::Glob,
            hir::Place::Of(local) => ir::WrittenPlace::Of(self.job.bindings[&local].var()),
        });
        let args = if let hir::TypeKind::Applied(_, args) = &ty.kind { &args[..] } else { &[] };
        let mut parts: Vec<Option<Annotation>> = args.iter().map(|arg| self.annotation(arg)).collect();
        if parts.iter().all(Option::is_none) {
            parts.clear();
        }
        let silent = || Annotation { place: None, parts: Vec::new(), span: ty.span };
        let parts: Vec<Annotation> = parts.into_iter().map(|part| part.unwrap_or_else(silent)).collect();
        (place.is_some() || !parts.is_empty()).then_some(Annotation { place, parts, span: ty.span })
    }
}

pub fn annotated(pattern: Pattern, places: Option<Annotation>) -> Pattern {
    match places {
        Some(places) => {
            Pattern { ty: pattern.ty, span: pattern.span, kind: PatternKind::Annotated(Box::new(pattern), places) }
        }
        None => pattern,
    }
}
