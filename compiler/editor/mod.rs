//! What an editor asks about a program that may be half written. It knows nothing of the protocol or of files.

mod completion;
mod definition;
mod fixes;
mod hints;
mod hover;
mod nodes;
#[cfg(test)]
mod tests;
mod words;

use crate::analysis::{Analysis, Typed};
use crate::base::{FileId, HashSet, Span};
use crate::names::hir;
use crate::syntax::ast::DeclKind;
use crate::types::table::Ty;
pub use completion::{Completion, CompletionKind, PLACEHOLDER};
pub use fixes::Edit;
pub use hints::Hint;

impl Analysis {
    /// The root file's first `import` that leads to a file.
    pub fn import_of(&self, file: FileId) -> Option<Span> {
        let root = &self.modules[self.root];
        let mut seen = HashSet::default();
        root.tree.imports().find_map(|decl| {
            let DeclKind::Import(path) = decl.kind() else { return None };
            let mut pending = vec![*root.imports.get(&decl.name.name)?];
            while let Some(next) = pending.pop() {
                if seen.insert(next) {
                    pending.extend(self.modules[next].imports.values());
                }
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
