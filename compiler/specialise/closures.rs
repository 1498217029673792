//! Lambdas. One that is bound by `let` makes one closure, and gets code for each type that it is used at.

use super::instance::{Instance, Job, annotated};
use super::{Limited, Specialiser};
use crate::base::{HashMap, Span, Symbol};
use crate::ir::{Expr, ExprKind, Form, FormKind, FunctionId, Pattern, PatternKind, Placement, Site, SiteId, Statement};
use crate::ir::{TypeId, VarId};
use crate::names::hir::{self, LocalId};
use crate::types::table::Ty;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone)]
pub enum Binding<'a> {
    Plain(VarId),
    LetLambda(VarId, Rc<Template<'a>>),
    /// A `fix` function inside itself, where it has one type.
    Own {
        var: VarId,
        site: SiteId,
        code: FunctionId,
    },
}

impl Binding<'_> {
    pub fn var(&self) -> VarId {
        match self {
            Binding::Plain(var) | Binding::LetLambda(var, _) | Binding::Own { var, .. } => *var,
        }
    }

    fn site(&self) -> Option<SiteId> {
        match self {
            Binding::Plain(_) => None,
            Binding::LetLambda(_, template) => Some(template.site),
            Binding::Own { site, .. } => Some(*site),
        }
    }
}

pub struct Template<'a> {
    site: SiteId,
    job: Job<'a>,
    generics: &'a [Ty],
    instances: RefCell<HashMap<Vec<TypeId>, FunctionId>>,
}

impl<'a> Template<'a> {
    pub fn is_unused(&self) -> bool {
        self.instances.borrow().is_empty()
    }

    fn instance(
        &self,
        shared: &mut Specialiser<'a>,
        args: Vec<TypeId>,
        needed_at: Option<Span>,
    ) -> Limited<FunctionId> {
        if let Some(&known) = self.instances.borrow().get(&args) {
            return Ok(known);
        }
        let mut job = self.job.clone();
        job.substitution.extend(self.generics.iter().copied().zip(args.iter().copied()));
        job.needed_at = job.needed_at.or(needed_at.filter(|_| !args.is_empty()));
        let code = shared.schedule(job)?;
        self.instances.borrow_mut().insert(args, code);
        Ok(code)
    }

    pub fn default_instance(&self, shared: &mut Specialiser<'a>) -> Limited<FunctionId> {
        let args = shared.opaque_types(self.generics.len(), self.job.span)?;
        self.instance(shared, args, None)
    }
}

impl<'a> Instance<'_, 'a> {
    fn template(&mut self, lambda: &'a hir::Lambda, expr: &hir::Expr, name: Option<LocalId>) -> Template<'a> {
        let outer = || lambda.captures.iter().chain(&lambda.ghosts);
        let bindings: HashMap<LocalId, Binding> =
            outer().map(|local| (*local, self.job.bindings[local].clone())).collect();
        let captures = lambda.captures.iter().map(|local| bindings[local].var()).collect();
        let inherited = lambda.captures.iter().filter_map(|local| bindings[local].site());
        let inherited = inherited.flat_map(|site| self.shared.program.sites[site].scope.iter().copied());
        let mut scope: Vec<VarId> = outer().map(|local| bindings[local].var()).chain(inherited).collect();
        scope.sort();
        scope.dedup();

        let input = &self.shared.input;
        let generics = name.map_or(&[][..], |local| &input.typing.locals[local].generics);
        let ty = input.typing.exprs[expr.id];
        let name = name.or(lambda.own_name).map_or(Symbol::new("lambda"), |local| input.hir.locals[local].name.name);
        let own = self.new_var(name, TypeId::ENVIRONMENT);
        let site = self.shared.program.sites.push(Site { own, is_fix: lambda.own_name.is_some(), captures, scope });
        let job = Job {
            id: FunctionId::default(),
            name,
            span: expr.span,
            function: &lambda.function,
            ty,
            substitution: self.job.substitution.clone(),
            bindings,
            closure: Some((site, lambda.own_name)),
            needed_at: self.job.needed_at,
            is_main: false,
            is_entry: false,
        };
        Template { site, job, generics, instances: RefCell::default() }
    }

    /// A lambda with one type.
    pub fn closure_form(&mut self, lambda: &'a hir::Lambda, expr: &hir::Expr) -> Limited<FormKind> {
        let template = self.template(lambda, expr, None);
        let code = self.shared.schedule(template.job)?;
        self.mentions.push(code);
        Ok(FormKind::Closure { site: template.site, code: Some(code) })
    }

    pub fn let_lambda(
        &mut self,
        (local, lambda): (LocalId, &'a hir::Lambda),
        pattern: &hir::Pattern,
        value: &'a hir::Expr,
        statements: &mut Vec<Statement>,
    ) -> Limited<()> {
        let template = Rc::new(self.template(lambda, value, Some(local)));
        let placement = if let hir::ExprKind::At { size, target, .. } = &value.kind {
            self.placement(size, target)?
        } else if lambda.captures.is_empty() {
            Placement::Free
        } else {
            Placement::Stack
        };
        let ty = TypeId::ENVIRONMENT;
        let span = pattern.span;
        let form = Form { kind: FormKind::Closure { site: template.site, code: None }, ty };
        let closure =
            self.shared.program.expr(ExprKind::Make { operands: Vec::new(), form, placement }, ty, value.span);
        let var = self.bind(local, ty);
        statements.push(Statement::Let(Pattern { kind: PatternKind::Bind(var), ty, span }, closure));

        // The places in an annotation are checked on an instance, as the closure alone has no parameter or result.
        if let hir::PatternKind::Annotated(_, written) = &pattern.kind
            && let Some(places) = self.annotation(written)
        {
            let code = template.instance(self.shared, vec![TypeId::INT; template.generics.len()], None)?;
            let ty = self.type_of(value)?;
            self.mentions.push(code);
            let checked = annotated(Pattern { kind: PatternKind::Wildcard, ty, span }, Some(places));
            statements.push(Statement::Let(
                checked,
                self.shared.program.expr(ExprKind::Instance { closure: var, code }, ty, span),
            ));
        }
        self.shared.templates.push(template.clone());
        self.job.bindings.insert(local, Binding::LetLambda(var, template));
        Ok(())
    }

    /// Binds a capturing lambda that has no `at` to a new variable, which keeps it on the stack to the block's end.
    pub fn hoist_stack_lambda(&mut self, expr: &'a hir::Expr, statements: &mut Vec<Statement>) -> Limited<Expr> {
        let hir::ExprKind::Lambda(lambda) = &expr.kind else { return self.expr(expr) };
        if lambda.captures.is_empty() {
            return self.expr(expr);
        }
        let ty = self.type_of(expr)?;
        let span = expr.span;
        let form = Form { kind: self.closure_form(lambda, expr)?, ty };
        let closure = ExprKind::Make { operands: Vec::new(), form, placement: Placement::Stack };
        let var = self.new_var(Symbol::new(""), ty);
        statements.push(Statement::Let(
            Pattern { kind: PatternKind::Bind(var), ty, span },
            self.shared.program.expr(closure, ty, span),
        ));
        Ok(self.shared.program.expr(ExprKind::Var(var), ty, span))
    }

    pub fn local(&mut self, local: LocalId, expr: &hir::Expr) -> Limited<ExprKind> {
        let (closure, code) = match self.job.bindings[&local].clone() {
            Binding::Plain(var) => return Ok(ExprKind::Var(var)),
            Binding::Own { var, code, .. } => (var, code),
            Binding::LetLambda(var, template) => {
                let args = self.type_arguments(expr, template.generics)?;
                (var, template.instance(self.shared, args, Some(self.job.needed_at.unwrap_or(expr.span)))?)
            }
        };
        self.mentions.push(code);
        Ok(ExprKind::Instance { closure, code })
    }

    /// A recursive use has no arguments of its own, and passes on those of the current instance.
    pub fn type_arguments(&mut self, expr: &hir::Expr, generics: &[Ty]) -> Limited<Vec<TypeId>> {
        let args = self.shared.input.typing.instances.get(&expr.id).map_or(generics, Vec::as_slice);
        args.iter().map(|&arg| self.ty(arg, expr.span)).collect()
    }
}
