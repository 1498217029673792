//! Syntax trees of all files to one program in which each name points at its declaration. Knows no types.

mod annotations;
mod assignment;
pub mod builtins;
mod data;
mod dump;
mod expression;
mod functions;
mod globals;
pub mod habits;
pub mod hir;
mod pattern;
mod scope;
#[cfg(test)]
mod tests;
mod values;

use crate::base::{Code, Diagnostic, FileId, HashMap, IndexVec, Span, Symbol};
use crate::syntax::Tree;
pub use dump::dump;
use globals::{Globals, Value};
use scope::Resolver;

/// The source of the predefined types. It is the first module.
pub const PRELUDE: &str = include_str!("prelude.spg");
pub const PRELUDE_FILE: FileId = FileId::from_raw_unchecked(0);

pub struct Module {
    /// Absent for the prelude and the root, whose names need nothing in front.
    pub name: Option<Symbol>,
    pub is_library: bool,
    pub tree: Tree,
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
    let items = globals.items.iter().map(|&decl| resolver.item(decl)).collect();
    let Resolver { locals, type_vars, expr_count, .. } = resolver;
    let [main, init] = ["main", "init"].map(|name| match globals.declared_value(root, Symbol::new(name))? {
        Value::Item(item) => Some(item),
        Value::Constructor(..) => None,
    });
    let exports = globals.items.iter_enumerated().filter(|(_, decl)| decl.name.span.file == root && decl.exported);
    let exports = exports.map(|(item, _)| item).collect();
    Some(hir::Program { data, items, locals, type_vars, expr_count, main, exports, init })
}

pub fn missing_main(root: FileId) -> Diagnostic {
    Diagnostic::new(Code::Name, Span { file: root, start: 0, end: 0 }, "this file has no `main` function")
        .help("a program starts at `fun main() = ...`")
}
