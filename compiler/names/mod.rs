//! Syntax trees of all files to one program in which each name points at its declaration. Knows no types.

mod annotations;
mod assignment;
pub mod builtins;
mod data;
mod expression;
mod globals;
pub mod habits;
pub mod hir;
mod pattern;
mod scope;

use crate::base::operator::Literal;
use crate::base::{Code, Diagnostic, FileId, HashMap, IndexVec, Span, Symbol};
use crate::syntax::ast::{self, DeclKind};
use globals::{Globals, Value};
use scope::Resolver;

/// The source of the predefined types. It is the first module.
pub const PRELUDE: &str = include_str!("prelude.spg");
pub const PRELUDE_FILE: FileId = FileId::from_raw_unchecked(0);

pub struct Module {
    /// Absent for the prelude and the root, whose names need nothing in front.
    pub name: Option<Symbol>,
    pub is_library: bool,
    pub decls: Vec<ast::Decl>,
    pub imports: HashMap<Symbol, FileId>,
}

pub type Modules = IndexVec<FileId, Module>;

/// Gives no program if the declarations themselves are wrong; an error in a body only marks its item broken.
pub fn resolve(modules: &Modules, root: FileId, diagnostics: &mut Vec<Diagnostic>) -> Option<hir::Program> {
    let errors_before = diagnostics.len();
    let globals = Globals::collect(modules, diagnostics);
    let data = data::resolve_all(&globals, diagnostics);
    if diagnostics.len() > errors_before {
        return None;
    }
    let mut resolver = Resolver::new(&globals, &data, diagnostics);
    let items = globals.items.iter().map(|&(file, decl)| resolver.item(file, decl)).collect();
    let (locals, type_vars, expr_count) = (resolver.locals, resolver.type_vars, resolver.expr_count);
    let [main, init] = ["main", "init"].map(|name| match globals.declared_value(root, Symbol::new(name)) {
        Some(Value::Item(item)) => Some(item),
        _ => None,
    });
    let exports = globals.items.iter_enumerated().filter(|(_, (file, decl))| *file == root && decl.exported);
    let exports = exports.map(|(item, _)| item).collect();
    Some(hir::Program { data, items, locals, type_vars, expr_count, main, exports, init })
}

pub fn missing_main(root: FileId) -> Diagnostic {
    Diagnostic::new(Code::Name, Span { file: root, start: 0, end: 0 }, "this file has no `main` function")
        .help("a program starts at `fun main() = ...`")
}

impl Resolver<'_> {
    fn item(&mut self, file: FileId, decl: &ast::Decl) -> hir::Item {
        self.file = file;
        let errors_before = self.diagnostics.len();
        let span = decl.name.span;
        let unit = ast::Pattern { kind: ast::PatternKind::Literal(Literal::Unit), span };
        let (param, result, clauses, body) = match &decl.kind {
            DeclKind::Fun { param, result, clauses, body } => (param, result, &clauses[..], body),
            DeclKind::Const { annotation, value } => (&unit, annotation, &[][..], value),
            DeclKind::Import(_) | DeclKind::Type { .. } => unreachable!("only functions and constants are items"),
        };
        let function = self.lambda(None, &[], param, result.as_ref(), clauses, body).function;
        hir::Item {
            name: self.globals.qualified(file, decl.name.name),
            span,
            file,
            is_const: matches!(decl.kind, DeclKind::Const { .. }),
            function,
            uses: std::mem::take(&mut self.uses),
            broken: self.diagnostics.len() > errors_before || decl.damaged.is_some(),
            is_damaged: decl.damaged.is_some(),
        }
    }
}
