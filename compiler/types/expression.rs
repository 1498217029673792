//! The types of expressions. A known type is pushed inward, so that an error marks the smallest wrong part.

use super::context::Inference;
use super::exhaustive::Coverage;
use super::table::{Clash, Class, Node, Ty};
use crate::base::data::Head;
use crate::base::diagnostic::counted;
use crate::base::operator::Literal;
use crate::base::{Code, Diagnostic};
use crate::names::hir::{Arm, Expr, ExprKind, Lambda, Pattern, Size, Statement};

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
                statements.iter().for_each(|statement| self.statement(statement));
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
            _ => self.synthesise(expr),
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
        others.into_iter().chain(lambdas).for_each(|(part, ty)| self.check(part, ty));
        ty
    }

    fn container(&mut self, head: Head, contents: &'a [Expr], wanted: Ty) -> Ty {
        let content = self.fresh();
        let ty = self.applied(head, &[content]);
        self.build(ty, contents.iter().map(|part| (part, content)), wanted)
    }

    fn synthesise(&mut self, expr: &'a Expr) -> Ty {
        match &expr.kind {
            ExprKind::Error => return self.error,
            ExprKind::Literal(literal) => return self.literal(literal, expr.span),
            ExprKind::Local(_) | ExprKind::Item(_) => return self.instance(expr).0,
            ExprKind::Chain(first, rest) => return self.chain(first, rest),
            ExprKind::Primitive(op, args) => return self.primitive(*op, args, expr.span),
            ExprKind::Apply(function, argument) => return self.apply(function, argument),
            ExprKind::Field(record, name) => return self.field(record, name, false),
            ExprKind::Fits { size, target } => {
                self.check_simple(size, Head::INT);
                self.infer(target);
                return self.simple(Head::BOOL);
            }
            ExprKind::Omega => return self.simple(Head::INT),
            ExprKind::Instantiate { function, ty, region } => {
                let (instance, first) = self.instance(function);
                if let (Some(first), Some(ty)) = (first, ty) {
                    let written = self.annotation(ty);
                    self.expect(written, first, ty.span);
                }
                let (param, result) = (self.fresh(), self.fresh());
                let any_function = self.applied(Head::Function, &[param, result]);
                self.expect(instance, any_function, function.span);
                region.as_ref().map(|region| self.infer(region));
                return instance;
            }
            ExprKind::If(arms, _) => arms.iter().for_each(|(condition, body)| self.one_armed_if(condition, body)),
            ExprKind::While(condition, body) => {
                self.check_simple(condition, Head::BOOL);
                self.infer(body);
            }
            ExprKind::For { counter, from, to, body } => {
                let counter_type = self.fresh_number(Class::Integer);
                self.check(from, counter_type);
                self.check(to, counter_type);
                self.pattern(counter, counter_type);
                self.infer(body);
            }
            ExprKind::SetField(record, name, value) => {
                let field = self.field(record, name, true);
                self.check(value, field);
            }
            ExprKind::SetLocal(local, value) => self.check(value, self.typing.locals[*local].ty),
            ExprKind::NewRegion { size, parent } => {
                self.size(size);
                parent.as_ref().map(|parent| self.infer(parent));
            }
            _ => unreachable!("`check` takes the other expressions"),
        }
        self.simple(Head::Unit)
    }

    /// The type of a function, and the variable in it that `@ (T)` instantiates.
    fn instance(&mut self, expr: &'a Expr) -> (Ty, Option<Ty>) {
        let instance = match &expr.kind {
            ExprKind::Local(local) => self.instantiate(self.typing.locals[*local].clone(), expr.id, expr.span),
            ExprKind::Item(item) if self.program.items[*item].is_const => {
                (self.typing.table.args(self.typing.items[*item].ty)[1], None)
            }
            ExprKind::Item(item) => self.instantiate(self.typing.items[*item].clone(), expr.id, expr.span),
            _ => (self.infer(expr), expr.as_lambda().and_then(|lambda| self.first_type_variable(&lambda.function))),
        };
        self.typing.exprs[expr.id] = instance.0;
        instance
    }

    fn size(&mut self, size: &'a Size) {
        size.iter().for_each(|size| self.check_simple(size, Head::INT));
    }

    fn one_armed_if(&mut self, condition: &'a Expr, body: &'a Expr) {
        self.check_simple(condition, Head::BOOL);
        let (found, unit) = (self.infer(body), self.simple(Head::Unit));
        let error = self.clash(found, unit, body.span);
        self.diagnostics.extend(error.map(|error| {
            error.help("an `if` without `else` gives `()`: add an `else`, or drop the value with `(...; ())`")
        }));
    }

    fn match_arms(&mut self, subject: &'a Expr, arms: &'a [Arm], wanted: Ty) {
        let subject_type = self.infer(subject);
        arms.iter().for_each(|arm| self.pattern(&arm.pattern, subject_type));
        for arm in arms {
            arm.guard.iter().for_each(|guard| self.check_simple(guard, Head::BOOL));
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
        let (found, param, result) = (self.infer(function), self.fresh(), self.fresh());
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
        let is_recursive = match function.kind {
            ExprKind::Item(item) => self.unfinished.contains(&item),
            _ => false,
        };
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
            return parts.iter().zip(params.iter()).for_each(|(part, &param)| self.recursive_argument(part, param));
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
        let given = match &argument.kind {
            ExprKind::Tuple(parts) => parts.len(),
            ExprKind::Literal(Literal::Unit) => 0,
            ExprKind::Literal(_) | ExprKind::Construct(..) | ExprKind::Chain(..) | ExprKind::Lambda(_) => 1,
            _ => return None,
        };
        let wanted = match self.typing.table.head(param)? {
            Head::Tuple => self.typing.table.args(param).len(),
            Head::Unit => 0,
            _ => 1,
        };
        (given != wanted).then(|| {
            let message = format!("this function takes {}, but is given {given}", counted(wanted, "argument"));
            let error =
                Diagnostic::new(Code::Type, argument.span, message).here(format!("expected `{}`", self.show(param)));
            let is_curried = given == 1 && wanted > 1;
            let error =
                if is_curried { error.help("all arguments go in one pair of parentheses: `f(a, b)`") } else { error };
            match function.kind {
                ExprKind::Item(item) => error.label(self.program.items[item].span, "defined here"),
                _ => error,
            }
        })
    }
}
