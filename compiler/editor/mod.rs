//! What an editor asks about a program that may be half written. It knows nothing of the protocol or of files.

mod completion;
mod definition;
mod fixes;
mod hints;
mod hover;
mod nodes;
mod words;

use crate::base::{Code, Diagnostic, FileId, HashSet, Sources, Span};
use crate::names::{self, Modules, hir};
use crate::regions::{self, Summaries};
use crate::specialise::{Input, specialise};
use crate::syntax::ast::DeclKind;
use crate::types::{self, Typing, table::Ty};
use crate::{interp, ir};
pub use completion::{Completion, CompletionKind, PLACEHOLDER};
pub use fixes::Edit;

/// A file with all that it imports.
pub struct Analysis {
    pub sources: Sources,
    pub root: FileId,
    modules: Modules,
    /// Absent if the declarations themselves are wrong.
    typed: Option<Typed>,
    unreadable: Vec<Diagnostic>,
    type_errors: Vec<Diagnostic>,
}

struct Typed {
    hir: hir::Program,
    typing: Typing,
}

impl Analysis {
    /// Goes as far as types. `unreadable` has the errors of syntax and imports.
    pub fn new(sources: Sources, modules: Modules, root: FileId, unreadable: Vec<Diagnostic>) -> Analysis {
        let mut type_errors = Vec::new();
        let typed = names::resolve(&modules, root, &mut type_errors).map(|mut hir| {
            let is_module = modules[root].decls.iter().any(|decl| decl.public);
            type_errors.extend((hir.main.is_none() && !is_module).then(|| names::missing_main(root)));
            Typed { typing: types::infer(&mut hir, &mut type_errors), hir }
        });
        Analysis { sources, root, modules, typed, unreadable, type_errors }
    }

    /// Runs the remaining phases. With `every_generic`, that file's functions also get an instance at type variables.
    fn check<T>(
        &self,
        every_generic: Option<FileId>,
        diagnostics: &mut Vec<Diagnostic>,
        look: impl FnOnce(&ir::Program, &Summaries) -> T,
    ) -> Option<T> {
        let Typed { hir, typing } = self.typed.as_ref()?;
        let input = Input { hir, typing, sources: &self.sources, evaluate: &interp::evaluate_constant, every_generic };
        let program = std::rc::Rc::new(specialise(input, diagnostics)?.program);
        Some(look(&program, &regions::check(&program, diagnostics)))
    }

    /// All that `spegion check` says, and after a syntax error what it would say of the other declarations.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut found = self.type_errors.clone();
        self.check(None, &mut found, |_, _| ());
        let damaged: Vec<Span> =
            self.modules.iter().flat_map(|module| &module.decls).filter_map(|decl| decl.damaged).collect();
        let is_in_damaged = |error: &Diagnostic| damaged.iter().any(|span| span.covers(error.primary.span));
        // A type or a module that could not be read takes names with it.
        let lacks_names = !self.unreadable.iter().all(is_in_damaged);
        found.retain(|error| !(is_in_damaged(error) || lacks_names && error.code == Code::Name));
        [self.unreadable.clone(), found].concat()
    }

    /// The root file's first `import` that leads to a file.
    pub fn import_of(&self, file: FileId) -> Option<Span> {
        let root = &self.modules[self.root];
        let mut seen = HashSet::default();
        root.decls.iter().find_map(|decl| {
            let DeclKind::Import(path) = &decl.kind else { return None };
            let mut pending = vec![*root.imports.get(&decl.name.name)?];
            while let Some(next) = pending.pop() {
                pending.extend(self.modules[next].imports.values().filter(|_| !seen.contains(&next)));
                seen.insert(next);
            }
            seen.contains(&file).then(|| path[0].span.to(decl.name.span))
        })
    }

    fn text(&self, span: Span) -> &str {
        &self.sources.files[span.file].text[span.range()]
    }

    fn point(&self, offset: u32) -> Span {
        Span { file: self.root, start: offset, end: offset }
    }
}

impl Typed {
    fn show(&self, ty: Ty) -> String {
        let [text] = self.typing.table.show([ty], &self.hir.data);
        text
    }

    fn item_type(&self, id: hir::ItemId) -> String {
        let ty = self.typing.items[id].ty;
        self.show(if self.hir.items[id].is_const { self.typing.table.args(ty)[1] } else { ty })
    }
}
