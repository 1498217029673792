//! What the interpreter and the back end take of an analysis.

use super::checked::Checked;
use super::load::ROOT;
use crate::base::Sources;
use crate::ir::demand::Demands;
use crate::ir::{FunctionId, Program, Proofs};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

pub struct Runnable {
    pub sources: Sources,
    /// The files other than the standard library's.
    pub paths: Vec<PathBuf>,
    checked: Checked,
    of_main: Findings,
    of_library: Findings,
}

/// Each is worked out once, however many ways the program is built in.
#[derive(Default)]
struct Findings {
    proofs: OnceCell<Proofs>,
    least_demands: OnceCell<Option<Demands>>,
}

impl Runnable {
    pub(super) fn new(checked: Checked, sources: Sources, paths: Vec<PathBuf>) -> Runnable {
        Runnable { sources, paths, checked, of_main: Findings::default(), of_library: Findings::default() }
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

    /// Like the demands in `proofs`, at more cost and with less slack.
    pub fn least_demands(&self, entry: FunctionId) -> Option<&Demands> {
        self.findings(entry)
            .least_demands
            .get_or_init(|| self.checked.summaries.as_ref()?.least_demands(entry))
            .as_ref()
    }

    fn findings(&self, entry: FunctionId) -> &Findings {
        if Some(entry) == self.program().entry { &self.of_main } else { &self.of_library }
    }

    pub fn proofs(&self, entry: FunctionId) -> &Proofs {
        self.findings(entry).proofs.get_or_init(|| {
            self.checked.summaries.as_ref().map(|summaries| summaries.proofs(entry)).unwrap_or_default()
        })
    }
}
