//! Expressions. Calls of constructors and of predefined functions become nodes of their own.

use super::builtins::{self, Builtin};
use super::globals::Value;
use super::habits;
use super::hir::{Arm, Expr, ExprId, ExprKind, FieldName, Function, Lambda, Local, Pattern, PatternKind, Statement};
use super::scope::Resolver;
use crate::base::data::{DataId, Head};
use crate::base::diagnostic::counted;
use crate::base::operator::{Literal, Primitive};
use crate::base::{Code, Diagnostic, Span, Symbol};
use crate::syntax::ast::{self, Ident, Path};

/// What a name stands for.
enum Named {
    Value(ExprKind),
    Constructor(DataId, usize),
    Builtin(Builtin, usize),
}

/// The arguments of a call, as written.
fn spread(argument: &ast::Expr) -> &[ast::Expr] {
    match &argument.kind {
        ast::ExprKind::Tuple(parts) => parts,
        ast::ExprKind::Literal(Literal::Unit) => &[],
        _ => std::slice::from_ref(argument),
    }
}

fn builtin_call(builtin: Builtin, args: Vec<Expr>) -> ExprKind {
    match builtin {
        Builtin::Primitive(op) => ExprKind::Primitive(op, args),
        Builtin::EmptyArray => ExprKind::Array(Vec::new()),
        Builtin::Array => match <[Expr; 2]>::try_from(args).map(|args| args.map(Box::new)) {
            Ok([length, element]) => ExprKind::FilledArray { length, element },
            Err(_) => unreachable!("`array` has two arguments"),
        },
    }
}

impl Resolver<'_> {
    fn node(&mut self, span: Span, kind: ExprKind) -> Expr {
        self.expr_count += 1;
        Expr { id: ExprId::new(self.expr_count - 1), kind, span }
    }

    pub fn refuse(&mut self, error: Diagnostic) -> ExprKind {
        self.diagnostics.push(error);
        ExprKind::Error
    }

    pub fn boxed(&mut self, expr: &ast::Expr) -> Box<Expr> {
        Box::new(self.expr(expr))
    }

    fn optional(&mut self, expr: &Option<Box<ast::Expr>>) -> Option<Box<Expr>> {
        expr.as_ref().map(|expr| self.boxed(expr))
    }

    fn exprs(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    pub fn expr(&mut self, expr: &ast::Expr) -> Expr {
        let kind = match self.named(expr) {
            Some(named) => self.unapplied(named, expr.span),
            None => self.compound(expr),
        };
        self.node(expr.span, kind)
    }

    fn compound(&mut self, expr: &ast::Expr) -> ExprKind {
        use ast::ExprKind as Written;
        match &expr.kind {
            Written::Name(_) => unreachable!("`named` takes every name"),
            Written::Literal(literal) => ExprKind::Literal(literal.clone()),
            Written::Omega => ExprKind::Omega,
            Written::Missing => ExprKind::Error,
            Written::Tuple(parts) => ExprKind::Tuple(self.exprs(parts)),
            Written::Array(elements) => ExprKind::Array(self.exprs(elements)),
            Written::Record(path, fields) => self.record(path, fields),
            Written::Ref(content) => ExprKind::Ref(self.boxed(content)),
            Written::Lambda { generics, param, body } => {
                ExprKind::Lambda(Box::new(self.lambda(None, generics, param, None, &[], body)))
            }
            Written::Fix(name, function) => self.fix(*name, function),
            Written::Block(statements, last) => self.scoped(|this| {
                ExprKind::Block(
                    statements.iter().map(|statement| this.statement(statement)).collect(),
                    this.boxed(last),
                )
            }),
            Written::If(arms, otherwise) => {
                let arms = arms.iter().map(|(condition, body)| (self.expr(condition), self.expr(body))).collect();
                ExprKind::If(arms, self.optional(otherwise))
            }
            Written::Match(subject, arms) => {
                ExprKind::Match(self.boxed(subject), arms.iter().map(|arm| self.scoped(|this| this.arm(arm))).collect())
            }
            Written::While(condition, body) => ExprKind::While(self.boxed(condition), self.boxed(body)),
            Written::For { counter, from, to, body } => self.scoped(|this| {
                let (from, to) = (this.boxed(from), this.boxed(to));
                ExprKind::For { counter: Box::new(this.pattern(counter, false)), from, to, body: this.boxed(body) }
            }),
            Written::Chain(first, rest) => ExprKind::Chain(
                self.boxed(first),
                rest.iter().map(|(op, span, operand)| (*op, *span, self.expr(operand))).collect(),
            ),
            Written::Primitive(op, args) => ExprKind::Primitive(*op, self.exprs(args)),
            Written::Apply(function, argument) => self.apply(function, argument, expr.span),
            Written::Field(record, name) => ExprKind::Field(self.boxed(record), self.field_name(*name)),
            Written::Set(target, value) => self.set(target, value),
            Written::Instantiate { function, ty, region } => ExprKind::Instantiate {
                function: self.boxed(function),
                ty: ty.as_ref().map(|ty| Box::new(self.annotation(ty))),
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

    fn statement(&mut self, statement: &ast::Statement) -> Statement {
        match statement {
            ast::Statement::Drop(expr) => Statement::Drop(self.expr(expr)),
            ast::Statement::Let { pattern, mutable, value } => {
                Statement::Let { value: self.expr(value), pattern: self.pattern(pattern, *mutable) }
            }
        }
    }

    fn arm(&mut self, arm: &ast::Arm) -> Arm {
        let pattern = self.pattern(&arm.pattern, false);
        Arm { pattern, guard: arm.guard.as_ref().map(|guard| self.expr(guard)), body: self.expr(&arm.body) }
    }

    /// `m.x` is a name in a module, unless it could be a field of the value `m`.
    fn as_path(&self, expr: &ast::Expr) -> Option<Path> {
        match &expr.kind {
            ast::ExprKind::Name(path) => Some(*path),
            ast::ExprKind::Field(base, name) => {
                let ast::ExprKind::Name(Path { module: None, name: module }) = base.kind else { return None };
                let is_local = self.find_local(module.name).is_some();
                let is_field = !self.globals.records_with_field(self.file, name.name).is_empty();
                let is_module = match self.globals.imports(self.file, module.name) {
                    true => !(is_local && is_field),
                    false => !is_local && !is_field && self.globals.declared_value(self.file, module.name).is_none(),
                };
                is_module.then_some(Path { module: Some(module), name: *name })
            }
            _ => None,
        }
    }

    fn named(&mut self, expr: &ast::Expr) -> Option<Named> {
        let path = self.as_path(expr)?;
        if path.module.is_none()
            && let Some(local) = self.use_local(path.name)
        {
            return Some(Named::Value(ExprKind::Local(local)));
        }
        Some(match self.report(self.globals.value(self.file, &path)) {
            Some(Some(Value::Item(item))) => {
                self.uses.push(item);
                Named::Value(ExprKind::Item(item))
            }
            Some(Some(Value::Constructor(id, tag))) => Named::Constructor(id, tag),
            Some(None) => match builtins::FUNCTIONS.get(path.name.name.as_str()) {
                Some(&(builtin, arity)) => Named::Builtin(builtin, arity),
                None if path.name.name.as_str() == "set_tail" && self.globals.is_library(self.file) => {
                    Named::Builtin(Builtin::Primitive(Primitive::SetTail), 2)
                }
                None => {
                    self.unknown_value(&path);
                    Named::Value(ExprKind::Error)
                }
            },
            None => Named::Value(ExprKind::Error),
        })
    }

    pub fn unknown_value(&mut self, path: &Path) {
        let name = path.name.name;
        // Suggestions cost a search of every name, which a file of nothing but errors must not pay each time.
        let searched = if self.diagnostics.len() < 100 { usize::MAX } else { 0 };
        let habit = habits::instead_of_value(name.as_str());
        let keywords = ["freergn", "newrgn", "regionOf", "split", "glob", "true", "false", "else"];
        let predefined = builtins::FUNCTIONS.keys().copied().chain(keywords).filter(|_| habit.is_none());
        let known = self.local_names().chain(self.globals.value_names(self.file)).chain(predefined);
        let error = self.globals.unknown(self.file, "name", path.name, known.take(searched));
        self.diagnostics.push(match (self.globals.type_name(self.file, path), habit) {
            (Ok((Head::Data(id), _)), _) if self.data[id].is_record => {
                let help = format!("`{name}` is a record type; write `{name} {{ field = value }}`");
                Diagnostic { fix: None, ..error.help(help) }
            }
            // A word as short as `as` is near to too many names.
            (_, Some(help)) if error.help.is_none() || name.as_str().len() <= 3 => {
                Diagnostic { fix: None, ..error.help(help) }
            }
            _ => error,
        });
    }

    fn unapplied(&mut self, named: Named, span: Span) -> ExprKind {
        match named {
            Named::Value(kind) => kind,
            Named::Constructor(id, tag) => self.construct(id, tag, &[], span),
            Named::Builtin(builtin, arity) => self.builtin_as_lambda(builtin, arity, span),
        }
    }

    /// A predefined function that is used as a value stands for a lambda that calls it.
    fn builtin_as_lambda(&mut self, builtin: Builtin, arity: usize, span: Span) -> ExprKind {
        let name = Ident { name: Symbol::new("argument"), span };
        let locals: Vec<_> = (0..arity).map(|_| self.locals.push(Local { name, mutable: false })).collect();
        let args = locals.iter().map(|&local| self.node(span, ExprKind::Local(local))).collect();
        let kind = match locals[..] {
            [] => PatternKind::Literal(Literal::Unit),
            [only] => PatternKind::Bind(only),
            _ => PatternKind::Tuple(
                locals.iter().map(|&local| Pattern { kind: PatternKind::Bind(local), span }).collect(),
            ),
        };
        let (param, body) = (Pattern { kind, span }, self.node(span, builtin_call(builtin, args)));
        let function =
            Function { param, result: None, clauses: Vec::new(), body, type_vars: Vec::new(), place_vars: Vec::new() };
        ExprKind::Lambda(Box::new(Lambda { function, own_name: None, captures: Vec::new(), ghosts: Vec::new() }))
    }

    fn apply(&mut self, function: &ast::Expr, argument: &ast::Expr, span: Span) -> ExprKind {
        let arguments = |wanted: usize| if wanted == 1 { std::slice::from_ref(argument) } else { spread(argument) };
        let callee = match self.named(function) {
            Some(Named::Constructor(id, tag)) => {
                let wanted = self.data[id].constructors[tag].fields.len();
                return self.construct(id, tag, arguments(wanted.max(1)), span);
            }
            Some(Named::Builtin(builtin, arity)) if arguments(arity).len() == arity => {
                return builtin_call(builtin, self.exprs(arguments(arity)));
            }
            // An allocation form needs its parts written out, as its `at` could not reach into a lambda.
            Some(Named::Builtin(builtin, arity))
                if spread(argument).len() != 1 || !matches!(builtin, Builtin::Primitive(_)) =>
            {
                let (wanted, given) = (counted(arity, "argument"), spread(argument).len());
                let message = format!("this function takes {wanted}, but is given {given}");
                return self.refuse(Diagnostic::new(Code::Type, span, message));
            }
            Some(named) => self.unapplied(named, function.span),
            None => self.compound(function),
        };
        ExprKind::Apply(Box::new(self.node(function.span, callee)), self.boxed(argument))
    }

    fn construct(&mut self, id: DataId, tag: usize, fields: &[ast::Expr], span: Span) -> ExprKind {
        let fields = self.exprs(fields);
        match self.has_arity(id, tag, fields.len(), span) {
            true => ExprKind::Construct(id, tag, fields.into_iter().enumerate().collect()),
            false => ExprKind::Error,
        }
    }

    fn record(&mut self, path: &Path, fields: &[(Ident, ast::Expr)]) -> ExprKind {
        let values: Vec<Expr> = fields.iter().map(|(_, value)| self.expr(value)).collect();
        let Some((id, positions)) = self.record_fields(path, fields.iter().map(|(name, _)| *name)) else {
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

    fn fix(&mut self, name: Ident, function: &ast::Expr) -> ExprKind {
        match &function.kind {
            ast::ExprKind::Lambda { generics, param, body } => {
                ExprKind::Lambda(Box::new(self.lambda(Some(name), generics, param, None, &[], body)))
            }
            ast::ExprKind::At { value, size, target } => {
                let lambda = self.fix(name, value);
                let value = Box::new(self.node(value.span, lambda));
                ExprKind::At { value, size: self.optional(size), target: self.boxed(target) }
            }
            _ => self.refuse(Diagnostic::new(Code::Type, function.span, "`fix` takes a lambda").here("not a lambda")),
        }
    }
}
