//! The rules of the program, which every later phase counts on. They hold for each function that is not broken.

#[cfg(test)]
mod tests;
mod types;

use super::{Annotation, Expr, ExprId, ExprKind, Form, FormKind, Function, FunctionId, Pattern, PatternKind};
use super::{Placement, Program, Statement, VarId, WrittenPlace};
use crate::base::operator::BinaryOp;
use crate::base::{HashSet, IndexVec, Symbol};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// No two expressions have the same id.
    UniqueIds,
    /// A variable is used, captured or named as a place only where it is bound, and is not bound again there.
    Scope,
    /// Only a mutable variable is set, and none is captured.
    Mutability,
    /// Each expression, pattern and form has the type that its parts give it.
    Types,
    /// A function's `mentions` has each function that it names.
    Mentions,
    /// A connective has two operands or more. A chain has no connective, and a comparison is a chain of its own.
    Operators,
    /// A form has each of its operands once.
    Operands,
    /// Only flat values and closures without captures are placed nowhere. Only a closure is placed on the stack, and
    /// only as the value of a `let`, so that its block knows of it.
    Placement,
}

/// The first expression that breaks a rule.
pub struct Breach {
    pub rule: Rule,
    function: Symbol,
    at: ExprId,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expression #{} in `{}` breaks the IR's rule {:?}", self.at.index(), self.function, self.rule)
    }
}

type Verdict = Result<(), Breach>;

pub fn verify(program: &Program) -> Verdict {
    let mut is_taken: IndexVec<ExprId, bool> = (0..program.expression_count.get()).map(|_| false).collect();
    for function in program.functions.iter().filter(|function| !function.broken) {
        let mentions = function.mentions.iter().copied().collect();
        let mut verifier = Verifier {
            program,
            function,
            mentions,
            is_taken: &mut is_taken,
            scope: HashSet::default(),
            bound: Vec::new(),
            places: HashSet::default(),
        };
        verifier.function()?;
    }
    Ok(())
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
    mentions: HashSet<FunctionId>,
    is_taken: &'a mut IndexVec<ExprId, bool>,
    scope: HashSet<VarId>,
    /// The scope in the order of binding.
    bound: Vec<VarId>,
    /// The variables that have no value here, and can only be named as places.
    places: HashSet<VarId>,
}

impl Verifier<'_> {
    fn require(&self, holds: bool, rule: Rule, at: &Expr) -> Verdict {
        if holds { Ok(()) } else { Err(Breach { rule, function: self.function.name, at: at.id }) }
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self) -> Verdict) -> Verdict {
        let outside = self.bound.len();
        inside(self)?;
        for var in self.bound.drain(outside..) {
            self.scope.remove(&var);
        }
        Ok(())
    }

    fn bind(&mut self, var: VarId, at: &Expr) -> Verdict {
        self.bound.push(var);
        let is_new = self.scope.insert(var);
        self.require(is_new, Rule::Scope, at)
    }

    fn function(&mut self) -> Verdict {
        let function = self.function;
        let body = &function.body;
        self.places.extend(&function.place_vars);
        if let Some(site) = function.site {
            let site = &self.program.sites[site];
            self.places.extend(&site.scope);
            for &var in site.captures.iter().chain([&site.own]) {
                self.bind(var, body)?;
            }
        }
        self.require(
            types::is_function(&self.program.types, function.ty, function.param.ty, body.ty),
            Rule::Types,
            body,
        )?;
        self.pattern(&function.param, body)?;
        if let Some(places) = &function.result_places {
            self.annotation(places, body)?;
        }
        for predicate in &function.contract.requires {
            self.expr(predicate)?;
        }
        for (result, predicate) in &function.contract.ensures {
            self.scoped(|this| this.bind(*result, predicate).and_then(|()| this.expr(predicate)))?;
        }
        for spends in &function.contract.spends {
            self.require(self.can_name(spends.param), Rule::Scope, body)?;
            for read in spends.size.reads() {
                self.expr(read)?;
            }
        }
        self.expr(body)
    }

    fn can_name(&self, var: VarId) -> bool {
        self.scope.contains(&var) || self.places.contains(&var)
    }

    /// An annotation may name a variable to its right, so all are bound first.
    fn pattern(&mut self, pattern: &Pattern, at: &Expr) -> Verdict {
        for var in pattern.variables() {
            self.bind(var, at)?;
        }
        self.pattern_parts(pattern, at)
    }

    fn pattern_parts(&self, pattern: &Pattern, at: &Expr) -> Verdict {
        self.require(types::of_pattern(self.program, pattern), Rule::Types, at)?;
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Literal(_) => Ok(()),
            PatternKind::Parts(_, parts) => parts.iter().try_for_each(|part| self.pattern_parts(part, at)),
            PatternKind::Annotated(inner, places) => {
                self.annotation(places, at)?;
                self.pattern_parts(inner, at)
            }
        }
    }

    fn annotation(&self, annotation: &Annotation, at: &Expr) -> Verdict {
        if let Some(WrittenPlace::Of(var)) = annotation.place {
            self.require(self.can_name(var), Rule::Scope, at)?;
        }
        annotation.parts.iter().try_for_each(|part| self.annotation(part, at))
    }

    fn expr(&mut self, expr: &Expr) -> Verdict {
        let is_on_stack = matches!(expr.kind, ExprKind::Make { placement: Placement::Stack, .. });
        self.require(!is_on_stack, Rule::Placement, expr)?;
        self.bound_value(expr)
    }

    fn bound_value(&mut self, expr: &Expr) -> Verdict {
        let was_taken = std::mem::replace(&mut self.is_taken[expr.id], true);
        self.require(!was_taken, Rule::UniqueIds, expr)?;
        self.parts(expr)?;
        self.require(types::of_expr(self.program, expr), Rule::Types, expr)
    }

    fn parts(&mut self, expr: &Expr) -> Verdict {
        match &expr.kind {
            ExprKind::Block(statements, last) => return self.scoped(|this| this.block(statements, last)),
            ExprKind::Match { subject, arms, .. } => {
                self.expr(subject)?;
                for arm in arms {
                    self.scoped(|this| {
                        this.pattern(&arm.pattern, expr)?;
                        arm.guard.iter().chain([&arm.body]).try_for_each(|part| this.expr(part))
                    })?;
                }
                return Ok(());
            }
            ExprKind::For { counter: Some(counter), from, to, body } => {
                self.expr(from)?;
                self.expr(to)?;
                return self.scoped(|this| this.bind(*counter, expr).and_then(|()| this.expr(body)));
            }
            ExprKind::Var(var) => self.require(self.scope.contains(var), Rule::Scope, expr)?,
            ExprKind::SetVar(var, _) => {
                self.require(self.scope.contains(var), Rule::Scope, expr)?;
                self.require(self.program.vars[*var].mutable, Rule::Mutability, expr)?;
            }
            ExprKind::Function(function) => self.require(self.mentions.contains(function), Rule::Mentions, expr)?,
            ExprKind::Instance { closure, code } => {
                self.require(self.scope.contains(closure), Rule::Scope, expr)?;
                self.require(self.mentions.contains(code), Rule::Mentions, expr)?;
            }
            ExprKind::Logic(_, operands) => self.require(operands.len() >= 2, Rule::Operators, expr)?,
            ExprKind::Chain(_, rest) => {
                let fits =
                    |(op, ..): &(BinaryOp, _, _)| !op.short_circuits() && (rest.len() == 1 || !op.is_comparison());
                self.require(!rest.is_empty() && rest.iter().all(fits), Rule::Operators, expr)?;
            }
            ExprKind::Make { operands, form, placement } => {
                let mut used = Vec::new();
                self.form(form, &mut used, expr)?;
                used.sort_unstable();
                self.require(used.into_iter().eq(0..operands.len()), Rule::Operands, expr)?;
                self.require(self.suits(placement, form), Rule::Placement, expr)?;
            }
            ExprKind::Literal(_)
            | ExprKind::Pin { .. }
            | ExprKind::Copy { .. }
            | ExprKind::NewRegion { .. }
            | ExprKind::Fits { .. }
            | ExprKind::If(..)
            | ExprKind::While(..)
            | ExprKind::For { counter: None, .. }
            | ExprKind::Primitive(..)
            | ExprKind::Call(..)
            | ExprKind::Field(..)
            | ExprKind::SetField(..) => {}
        }
        expr.children().into_iter().try_for_each(|child| self.expr(child))
    }

    fn block(&mut self, statements: &[Statement], last: &Expr) -> Verdict {
        for statement in statements {
            match statement {
                Statement::Drop(dropped) => self.expr(dropped)?,
                Statement::Let(pattern, value) => {
                    self.bound_value(value)?;
                    self.pattern(pattern, value)?;
                }
            }
        }
        self.expr(last)
    }

    /// Adds the numbers of its operands to `used`.
    fn form(&self, form: &Form, used: &mut Vec<usize>, at: &Expr) -> Verdict {
        match form.kind {
            FormKind::Operand(index) | FormKind::FilledArray { length: index, .. } => used.push(index),
            FormKind::Parts(..) | FormKind::Ref(_) | FormKind::Array(_) => {}
            FormKind::Closure { site, code } => {
                self.require(code.is_none_or(|code| self.mentions.contains(&code)), Rule::Mentions, at)?;
                for var in &self.program.sites[site].captures {
                    self.require(self.scope.contains(var), Rule::Scope, at)?;
                    self.require(!self.program.vars[*var].mutable, Rule::Mutability, at)?;
                }
            }
        }
        form.parts().iter().try_for_each(|part| self.form(part, used, at))
    }

    fn suits(&self, placement: &Placement, form: &Form) -> bool {
        let site = if let FormKind::Closure { site, .. } = form.kind { Some(&self.program.sites[site]) } else { None };
        match placement {
            Placement::At { .. } => true,
            Placement::Free => site.map_or(!self.program.types.is_boxed(form.ty), |site| site.captures.is_empty()),
            Placement::BesideContent => matches!(form.kind, FormKind::Ref(_)),
            Placement::Stack => site.is_some(),
        }
    }
}
