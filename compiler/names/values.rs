//! What the name of a value stands for. Calls of constructors and of predefined functions become nodes of their own.

use super::builtins::{self, Builtin};
use super::globals::Value;
use super::habits;
use super::hir::{Expr, ExprKind, Function, Lambda, Local, Pattern, PatternKind};
use super::scope::Resolver;
use crate::base::data::{DataId, Head};
use crate::base::diagnostic::counted;
use crate::base::operator::{Literal, Primitive};
use crate::base::{Code, Diagnostic, Span, Symbol};
use crate::syntax::TokenKind;
use crate::syntax::ast::{self, Ident, Path};

/// Suggestions cost a search of every name, which a file of nothing but errors must not pay each time.
const MOST_ERRORS_WITH_SUGGESTIONS: usize = 100;
/// A word that is no longer, such as `as`, is near to too many names.
const SHORT_WORD: usize = 3;

/// Those that read as a name when they are misspelled.
const NAME_LIKE_KEYWORDS: [TokenKind; 6] = {
    use TokenKind::{Else, Freergn, Glob, Newrgn, RegionOf, Split};
    [Freergn, Newrgn, RegionOf, Split, Glob, Else]
};

enum Named {
    Value(ExprKind),
    Constructor(DataId, usize),
    /// With its number of arguments.
    Builtin(Builtin, usize),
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

/// For a callee that wants so many. One that wants one takes a tuple whole.
fn arguments(argument: ast::Expr<'_>, wanted: usize) -> Vec<ast::Expr<'_>> {
    if wanted == 1 { vec![argument] } else { argument.spread() }
}

impl Resolver<'_> {
    /// `m.x` is a name in a module, unless it could be a field of the value `m`.
    pub fn module_member(&self, base: ast::Expr, name: Ident) -> Option<Path> {
        let module = base.as_name().filter(|path| path.module.is_none())?.name;
        let is_local = self.find_local(module.name).is_some();
        let is_field = !self.globals.records_with_field(self.file, name.name).is_empty();
        let is_module = if self.globals.imports(self.file, module.name) {
            !(is_local && is_field)
        } else {
            !is_local && !is_field && self.globals.declared_value(self.file, module.name).is_none()
        };
        is_module.then_some(Path { module: Some(module), name })
    }

    /// A name that is not called.
    pub fn value(&mut self, path: &Path, span: Span) -> ExprKind {
        let named = self.named(path);
        self.unapplied(named, span)
    }

    fn named(&mut self, path: &Path) -> Named {
        if path.module.is_none()
            && let Some(local) = self.use_local(path.name)
        {
            return Named::Value(ExprKind::Local(local));
        }
        match self.report(self.globals.value(self.file, path)) {
            Some(Some(Value::Item(item))) => {
                self.uses.push(item);
                Named::Value(ExprKind::Item(item))
            }
            Some(Some(Value::Constructor(id, tag))) => Named::Constructor(id, tag),
            Some(None) => self.predefined(path),
            None => Named::Value(ExprKind::Error),
        }
    }

    fn predefined(&mut self, path: &Path) -> Named {
        let name = path.name.name.as_str();
        if let Some(&(builtin, arity)) = builtins::FUNCTIONS.get(name) {
            Named::Builtin(builtin, arity)
        } else if name == "set_tail" && self.globals.is_library(self.file) {
            Named::Builtin(Builtin::Primitive(Primitive::SetTail), 2)
        } else {
            self.unknown_value(path);
            Named::Value(ExprKind::Error)
        }
    }

    pub fn unknown_value(&mut self, path: &Path) {
        let name = path.name.name;
        let searched = if self.diagnostics.len() < MOST_ERRORS_WITH_SUGGESTIONS { usize::MAX } else { 0 };
        let habit = habits::instead_of_value(name.as_str());
        let keywords = NAME_LIKE_KEYWORDS.map(TokenKind::spelling).into_iter().chain(["true", "false"]);
        let predefined = builtins::FUNCTIONS.keys().copied().chain(keywords).filter(|_| habit.is_none());
        let known = self.local_names().chain(self.globals.value_names(self.file)).chain(predefined);
        let error = self.globals.unknown(self.file, "name", path.name, known.take(searched));
        let named_type = self.globals.type_name(self.file, path);
        let help = if named_type.is_ok_and(|ty| matches!(ty.head, Head::Data(id) if self.data[id].is_record)) {
            Some(format!("`{name}` is a record type; write `{name} {{ field = value }}`"))
        } else {
            habit.filter(|_| error.fix.is_none() || name.as_str().len() <= SHORT_WORD).map(str::to_owned)
        };
        self.diagnostics.push(match help {
            Some(help) => Diagnostic { fix: None, ..error.help(help) },
            None => error,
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
        let function = Function::new(Pattern { kind, span }, self.node(span, builtin_call(builtin, args)));
        ExprKind::Lambda(Box::new(Lambda { function, own_name: None, captures: Vec::new(), ghosts: Vec::new() }))
    }

    pub fn apply(&mut self, function: ast::Expr, argument: ast::Expr, span: Span) -> ExprKind {
        let written = function.kind();
        let path = if let ast::ExprKind::Name(path) = written {
            Some(path)
        } else if let ast::ExprKind::Field(base, name) = written {
            self.module_member(base, name)
        } else {
            None
        };
        let callee = match path.map(|path| self.named(&path)) {
            Some(Named::Constructor(id, tag)) => {
                let wanted = self.data[id].constructors[tag].fields.len();
                return self.construct(id, tag, &arguments(argument, wanted.max(1)), span);
            }
            Some(Named::Builtin(builtin, arity)) => {
                let given = arguments(argument, arity);
                if given.len() == arity {
                    return builtin_call(builtin, self.exprs(&given));
                }
                // An allocation form needs its parts written out, as its `at` could not reach into a lambda.
                if given.len() != 1 || !matches!(builtin, Builtin::Primitive(_)) {
                    let wanted = counted(arity, "argument");
                    let message = format!("this function takes {wanted}, but is given {}", given.len());
                    return self.refuse(Diagnostic::new(Code::Type, span, message));
                }
                self.builtin_as_lambda(builtin, arity, function.span())
            }
            Some(Named::Value(kind)) => kind,
            None => self.expr_kind(written, function.span()),
        };
        ExprKind::Apply(Box::new(self.node(function.span(), callee)), self.boxed(argument))
    }

    fn construct(&mut self, id: DataId, tag: usize, fields: &[ast::Expr], span: Span) -> ExprKind {
        let fields = self.exprs(fields);
        if self.has_arity(id, tag, fields.len(), span) {
            ExprKind::Construct(id, tag, fields.into_iter().enumerate().collect())
        } else {
            ExprKind::Error
        }
    }
}
