//! The phases in order, from a file's text to the checker's verdict.

use super::checked::Checked;
use super::goal::{Depth, Goal, Start};
use super::load::{self, Files, Loaded, NoFiles, ROOT};
use super::runnable::Runnable;
use crate::base::{Code, Diagnostic, FileId, HashMap, Sources, Span, Symbol};
use crate::names::{self, Modules, hir};
use crate::specialise::{Input, specialise};
use crate::types::Typing;
use crate::{interp, types};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

#[cfg(test)]
thread_local! {
    /// How many analyses this thread has made.
    pub static COUNT: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// A file with all that it imports. After an error in one function, each phase goes on with the functions that do not
/// depend on it.
pub struct Analysis {
    pub sources: Sources,
    pub root: FileId,
    /// The files other than the standard library's, as they were named.
    pub paths: HashMap<FileId, PathBuf>,
    pub diagnostics: Vec<Diagnostic>,
    /// Empty unless the goal keeps the trees.
    pub modules: Modules,
    /// Absent if the declarations themselves are wrong, and unless the goal keeps the trees.
    pub typed: Option<Typed>,
    /// Absent if an earlier phase has given nothing to go on with.
    pub checked: Option<Checked>,
    /// The editor fills it at its first look-up.
    pub visible_names: OnceCell<VisibleNames>,
}

/// Where each name that the first file can write is declared, by the module before its `.` and the name itself.
pub type VisibleNames = HashMap<(Option<FileId>, Symbol), Span>;

pub struct Typed {
    pub hir: hir::Program,
    pub typing: Typing,
}

impl Analysis {
    /// As if the file at `path` held these bytes.
    pub fn new(path: &Path, bytes: &[u8], files: &dyn Files, goal: Goal) -> Analysis {
        #[cfg(test)]
        COUNT.set(COUNT.get() + 1);
        let Loaded { sources, modules, diagnostics: unreadable, paths, .. } = load::load(path, bytes, files);
        let mut analysis = Analysis {
            sources,
            root: ROOT,
            paths,
            diagnostics: Vec::new(),
            modules,
            typed: None,
            checked: None,
            visible_names: OnceCell::new(),
        };
        if unreadable.is_empty() || goal.reads_past_syntax_errors() {
            analysis.run_phases(goal);
        }
        analysis.put_first(unreadable);
        analysis
    }

    /// A program that imports only from the standard library.
    pub fn of_text(bytes: &[u8], goal: Goal) -> Analysis {
        Analysis::new(Path::new("prog.spg"), bytes, &NoFiles, goal)
    }

    /// A tree that the goal does not keep goes as soon as the next is made, which lowers the peak of memory.
    fn run_phases(&mut self, goal: Goal) {
        let Some(mut hir) = names::resolve(&self.modules, ROOT, &mut self.diagnostics) else { return };
        let is_module = match goal.start() {
            Start::Main => false,
            Start::MainOrExport => !hir.exports.is_empty(),
            Start::MainOrPublic => self.modules[ROOT].tree.decls().any(|decl| decl.public),
        };
        if hir.main.is_none() && !is_module {
            self.diagnostics.push(names::missing_main(ROOT));
        }
        if !goal.keeps_trees() {
            self.modules = Modules::default();
        }

        let typing = types::infer(&mut hir, &mut self.diagnostics);
        let specialised = match goal.depth() {
            Depth::Types => None,
            Depth::Program | Depth::Verdict => {
                let input = Input {
                    hir: &hir,
                    typing: &typing,
                    sources: &self.sources,
                    evaluate: &interp::evaluate_constant,
                    wants_generic: &|file| goal.shows_generic_functions_of(file),
                };
                specialise(input, &mut self.diagnostics)
            }
        };
        self.typed = goal.keeps_trees().then_some(Typed { hir, typing });
        self.checked = specialised.map(|specialised| Checked::new(specialised, goal, &mut self.diagnostics));
    }

    /// Adds the errors of syntax and imports, and takes out those that only follow from them.
    fn put_first(&mut self, unreadable: Vec<Diagnostic>) {
        if unreadable.is_empty() {
            return;
        }
        let damaged: Vec<Span> =
            self.modules.iter().flat_map(|module| module.tree.decls()).filter_map(|decl| decl.damaged).collect();
        let is_in_damaged = |error: &Diagnostic| damaged.iter().any(|span| span.covers(error.primary.span));
        // A type or a module that could not be read takes names with it.
        let lacks_names = !unreadable.iter().all(is_in_damaged);
        self.diagnostics.retain(|error| !(is_in_damaged(error) || lacks_names && error.code == Code::Name));
        self.diagnostics.splice(..0, unreadable);
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// With `Goal::ListTypes`: a line for each function of the first file.
    pub fn list_types(&self) -> String {
        self.checked.as_ref().and_then(|checked| checked.list(&checked.generic_instances)).unwrap_or_default()
    }

    /// It is there in spite of errors in single functions, so that the fuzzer can run what the checker refuses.
    pub fn into_runnable(self) -> Option<Runnable> {
        Some(Runnable::new(self.checked?, self.sources, self.paths.into_values().collect()))
    }
}
