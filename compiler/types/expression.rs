//! The types of expressions. A known type is pushed inward, so that an error marks the smallest wrong part.

use super::context::{Inference, Instance};
use super::exhaustive::Coverage;
use super::fields::Access;
use super::table::{Clash, Class, Node, Ty};
use crate::base::data::Head;
use crate::base::diagnostic::counted;
use crate::base::operator::Literal;
use crate::base::{Code, Diagnostic};
use crate::names::hir::{Arm, Expr, ExprKind, Lambda, Pattern, Size, Statement, Type};

impl<'a> Inference<'a> {
    pub fn infer(&mut self, expr: &'a Expr) -> Ty {
        let ty = self.fresh();
        self.check(expr, ty);
        ty
    }

    pub fn check_simple(&mut self, expr: &'a Expr, head: Head) {
        let wanted = self.simple(head);
        self.check(expr, wanted);
    }

    pub fn check(&mut self, expr: &'a Expr, wanted: Ty) {
        self.typing.exprs[expr.id] = wanted;
        if self.is_past_limit() {
            return;
        }
        let found = match &expr.kind {
            ExprKind::Block(statements, last) => {
                for statement in statements {
                    self.statement(statement);
                }
                return self.check(last, wanted);
            }
            ExprKind::If(arms, Some(otherwise)) => {
                for (condition, body) in arms {
                    self.check_simple(condition, Head::BOOL);
                    self.check(body, wanted);
                }
                return self.check(otherwise, wanted);
            }
            ExprKind::Match(subject, arms) => return self.match_arms(subject, arms, wanted),
            ExprKind::At { value, size, target } => {
                self.check(value, wanted);
                self.size(size);
                self.infer(target);
                return;
            }
            ExprKind::Copy { value, target } => {
                self.check(value, wanted);
                self.infer(target);
                return;
            }
            ExprKind::Lambda(lambda) => return self.lambda(lambda, expr, wanted),
            ExprKind::Tuple(parts) => {
                let types: Vec<Ty> = parts.iter().map(|_| self.fresh()).collect();
                let tuple = self.applied(Head::Tuple, &types);
                self.build(tuple, parts.iter().zip(types), wanted)
            }
            ExprKind::Construct(id, tag, fields) => {
                let (args, data) = self.fresh_data(*id);
                let declared = &self.program.data[*id].constructors[*tag].fields;
                let parts: Vec<(&Expr, Ty)> =
                    fields.iter().map(|(at, value)| (value, self.field_type(&declared[*at].ty, &args))).collect();
                self.build(data, parts, wanted)
            }
            ExprKind::Array(elements) => self.container(Head::Array, elements, wanted),
            ExprKind::Ref(content) => self.container(Head::Ref, std::slice::from_ref(content), wanted),
            ExprKind::FilledArray { length, element } => {
                self.check_simple(length, Head::INT);
                self.container(Head::Array, std::slice::from_ref(element), wanted)
            }
            ExprKind::Error => self.error,
            ExprKind::Literal(literal) => self.literal(literal, expr.span),
            ExprKind::Local(_) | ExprKind::Item(_) => self.instance(expr).ty,
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Primitive(op, args) => self.primitive(*op, args, expr.span),
            ExprKind::Apply(function, argument) => self.apply(function, argument),
            ExprKind::Field(record, name) => self.field(record, name, Access::Read),
            ExprKind::Fits { size, target } => {
                self.check_simple(size, Head::INT);
                self.infer(target);
                self.simple(Head::BOOL)
            }
            ExprKind::Omega => self.simple(Head::INT),
            ExprKind::Instantiate { function, ty, region } => self.pinned(function, ty.as_deref(), region.as_deref()),
            ExprKind::If(arms, None) => {
                for (condition, body) in arms {
                    self.one_armed_if(condition, body);
                }
                self.simple(Head::Unit)
            }
            ExprKind::While(condition, body) => {
                self.check_simple(condition, Head::BOOL);
                self.infer(body);
                self.simple(Head::Unit)
            }
            ExprKind::For { counter, from, to, body } => {
                let counter_type = self.fresh_number(Class::Integer);
                self.check(from, counter_type);
                self.check(to, counter_type);
                self.pattern(counter, counter_type);
                self.infer(body);
                self.simple(Head::Unit)
            }
            ExprKind::SetField(record, name, value) => {
                let field = self.field(record, name, Access::Write);
                self.check(value, field);
                self.simple(Head::Unit)
            }
            ExprKind::SetLocal(local, value) => {
                self.check(value, self.typing.locals[*local].ty);
                self.simple(Head::Unit)
            }
            ExprKind::NewRegion { size, parent } => {
                self.size(size);
                if let Some(parent) = parent {
                    self.infer(parent);
                }
                self.simple(Head::Unit)
            }
        };
        self.expect(found, wanted, expr.span);
    }

    /// Checks the parts of a value, with what `wanted` says of them if it has the right shape.
    fn build(&mut self, ty: Ty, parts: impl IntoIterator<Item = (&'a Expr, Ty)>, wanted: Ty) -> Ty {
        if self.typing.table.head(wanted).is_some() {
            self.typing.table.unify(ty, wanted).ok();
        }
        // Lambdas go last, so that in `map(\s. len(s), names)` it is known what `s` is.
        let (lambdas, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(|(part, _)| part.as_lambda().is_some());
        for (part, ty) in others.into_iter().chain(lambdas) {
            self.check(part, ty);
        }
        ty
    }

    fn container(&mut self, head: Head, contents: &'a [Expr], wanted: Ty) -> Ty {
        let content = self.fresh();
        let ty = self.applied(head, &[content]);
        self.build(ty, contents.iter().map(|part| (part, content)), wanted)
    }

    /// `function @ (T, region)`
    fn pinned(&mut self, function: &'a Expr, ty: Option<&Type>, region: Option<&'a Expr>) -> Ty {
        let instance = self.instance(function);
        if let (Some(first), Some(ty)) = (instance.first, ty) {
            let written = self.annotation(ty);
            self.expect(written, first, ty.span);
        }
        let param_and_result = [self.fresh(), self.fresh()];
        let any_function = self.applied(Head::Function, &param_and_result);
        self.expect(instance.ty, any_function, function.span);
        if let Some(region) = region {
            self.infer(region);
        }
        instance.ty
    }

    fn instance(&mut self, expr: &'a Expr) -> Instance {
        let instance = if let ExprKind::Local(local) = expr.kind {
            self.instantiate(self.typing.locals[local].clone(), expr.id, expr.span)
        } else if let ExprKind::Item(item) = expr.kind {
            match self.program.items[item].is_const {
                true => Instance { ty: self.typing.table.args(self.typing.items[item].ty)[1], first: None },
                false => self.instantiate(self.typing.items[item].clone(), expr.id, expr.span),
            }
        } else {
            let ty = self.infer(expr);
            Instance { ty, first: expr.as_lambda().and_then(|lambda| self.first_type_variable(&lambda.function)) }
        };
        self.typing.exprs[expr.id] = instance.ty;
        instance
    }

    fn size(&mut self, size: &'a Size) {
        if let Some(size) = size {
            self.check_simple(size, Head::INT);
        }
    }

    fn one_armed_if(&mut self, condition: &'a Expr, body: &'a Expr) {
        self.check_simple(condition, Head::BOOL);
        let found = self.infer(body);
        let unit = self.simple(Head::Unit);
        if let Some(error) = self.clash(found, unit, body.span) {
            self.refuse(
                error.help("an `if` without `else` gives `()`: add an `else`, or drop the value with `(...; ())`"),
            );
        }
    }

    fn match_arms(&mut self, subject: &'a Expr, arms: &'a [Arm], wanted: Ty) {
        let subject_type = self.infer(subject);
        for arm in arms {
            self.pattern(&arm.pattern, subject_type);
        }
        for arm in arms {
            if let Some(guard) = &arm.guard {
                self.check_simple(guard, Head::BOOL);
            }
            self.check(&arm.body, wanted);
        }
        let patterns = arms.iter().filter(|arm| arm.guard.is_none()).map(|arm| &arm.pattern).collect();
        self.coverage.push(Coverage { patterns, span: subject.span, is_match: true });
    }

    fn lambda(&mut self, lambda: &'a Lambda, expr: &Expr, wanted: Ty) {
        let signature = self.signature(&lambda.function);
        if let Some(own_name) = lambda.own_name {
            self.typing.locals[own_name].ty = signature;
        }
        self.expect(signature, wanted, expr.span);
        self.body(&lambda.function, signature);
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Drop(expr) => drop(self.infer(expr)),
            Statement::Let { pattern, value } => match self.program.let_lambda(pattern, value) {
                Some((local, lambda)) => {
                    self.level += 1;
                    let ty = self.binding(pattern, value);
                    self.level -= 1;
                    self.check_type_variables(&lambda.function);
                    self.typing.locals[local] = self.generalise(ty, &lambda.function, pattern.span);
                }
                None => drop(self.binding(pattern, value)),
            },
        }
    }

    fn binding(&mut self, pattern: &'a Pattern, value: &'a Expr) -> Ty {
        let ty = self.fresh();
        self.irrefutable(pattern, ty);
        self.check(value, ty);
        ty
    }

    fn apply(&mut self, function: &'a Expr, argument: &'a Expr) -> Ty {
        let found = self.infer(function);
        let param = self.fresh();
        let result = self.fresh();
        let wanted = self.applied(Head::Function, &[param, result]);
        if matches!(self.typing.table.resolve(found).1, Node::Error) {
            self.check(argument, self.error);
            return self.error;
        }
        if self.typing.table.unify(found, wanted).is_err() {
            self.infer(argument);
            // An unknown word between two values, such as `and`, has its error already.
            let is_reported = matches!(argument.kind, ExprKind::Error);
            return if is_reported { self.error } else { self.refuse(self.not_a_function(function, found, argument)) };
        }
        if let Some(error) = self.wrong_arity(function, argument, param) {
            self.infer(argument);
            return self.refuse(error);
        }
        let is_recursive = matches!(function.kind, ExprKind::Item(item) if self.unfinished.contains(&item));
        if is_recursive {
            self.recursive_argument(argument, param);
        } else {
            self.check(argument, param);
        }
        result
    }

    /// An argument whose type contains the parameter's would need a new copy of the function at each level.
    fn recursive_argument(&mut self, argument: &'a Expr, param: Ty) {
        let params = self.typing.table.args(param);
        if let (ExprKind::Tuple(parts), Some(Head::Tuple)) = (&argument.kind, self.typing.table.head(param))
            && parts.len() == params.len()
        {
            self.typing.exprs[argument.id] = param;
            for (part, &param) in parts.iter().zip(params.iter()) {
                self.recursive_argument(part, param);
            }
            return;
        }
        if self.typing.table.variables(param).is_ok_and(|variables| variables.iter().all(|v| self.is_number(*v))) {
            return self.check(argument, param);
        }
        let found = self.infer(argument);
        if let Err(clash) = self.typing.table.unify(found, param) {
            let error = self.describe(clash, found, param, argument.span);
            let message = "this recursion needs ever new type instances".to_owned();
            self.diagnostics.push(if clash == Clash::Infinite {
                Diagnostic { code: Code::Limit, message, ..error }
            } else {
                error
            });
        }
    }

    fn wrong_arity(&self, function: &Expr, argument: &Expr, param: Ty) -> Option<Diagnostic> {
        let given = evident_arity(argument)?;
        let head = self.typing.table.head(param)?;
        let wanted = if matches!(head, Head::Tuple | Head::Unit) { self.typing.table.args(param).len() } else { 1 };
        if given == wanted {
            return None;
        }
        let message = format!("this function takes {}, but is given {given}", counted(wanted, "argument"));
        let mut error =
            Diagnostic::new(Code::Type, argument.span, message).here(format!("expected `{}`", self.show(param)));
        if given == 1 && wanted > 1 {
            error = error.help("all arguments go in one pair of parentheses: `f(a, b)`");
        }
        if let ExprKind::Item(item) = function.kind {
            error = error.label(self.program.items[item].span, "defined here");
        }
        Some(error)
    }
}

/// How many arguments it stands for, if its form alone tells. Only the wording of an error depends on it.
fn evident_arity(argument: &Expr) -> Option<usize> {
    if let ExprKind::Tuple(parts) = &argument.kind {
        return Some(parts.len());
    }
    if let ExprKind::Literal(literal) = &argument.kind {
        return Some(usize::from(*literal != Literal::Unit));
    }
    matches!(argument.kind, ExprKind::Construct(..) | ExprKind::Chain(..) | ExprKind::Lambda(_)).then_some(1)
}
