//! What the interpreter and the back end take of an analysis.

use super::checked::Checked;
use super::load::ROOT;
use crate::base::Sources;
use crate::ir::{FunctionId, Program, Proofs};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

pub struct Runnable {
    pub sources: Sources,
    /// The files other than the standard library's.
    pub paths: Vec<PathBuf>,
    checked: Checked,
    proofs_of_main: OnceCell<Proofs>,
    proofs_of_library: OnceCell<Proofs>,
}

impl Runnable {
    pub(super) fn new(checked: Checked, sources: Sources, paths: Vec<PathBuf>) -> Runnable {
        Runnable { sources, paths, checked, proofs_of_main: OnceCell::new(), proofs_of_library: OnceCell::new() }
    }

    pub fn program(&self) -> &Program {
        &self.checked.program
    }

    /// What it takes to run or compile it.
    pub fn parts(&self, entry: FunctionId) -> (&Program, FunctionId, &Sources) {
        (self.program(), entry, &self.sources)
    }

    /// The name of its first file, without `.spg`.
    pub fn stem(&self) -> String {
        Path::new(&self.sources.files[ROOT].name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// They are worked out once, however many ways the program is built in.
    pub fn proofs(&self, entry: FunctionId) -> &Proofs {
        let kept = if Some(entry) == self.program().entry { &self.proofs_of_main } else { &self.proofs_of_library };
        kept.get_or_init(|| {
            self.checked.summaries.as_ref().map(|summaries| summaries.proofs(entry)).unwrap_or_default()
        })
    }
}
