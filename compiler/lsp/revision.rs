//! The analysis of one document, with all that it was made from. It is kept until any of that changes.

use super::host::{Host, Stamp};
use super::texts::{Document, Texts, encoded};
use crate::analysis::{Analysis, Files, Goal, panic_message};
use crate::base::{Diagnostic, HashMap, Span};
use crate::render::tidy;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

pub struct Revision {
    /// Or else what the compiler said as it crashed.
    pub analysed: Result<Analysed, String>,
    /// That of the document.
    serial: u64,
    inputs: Vec<Input>,
}

pub struct Analysed {
    pub analysis: Analysis,
    /// As they are shown.
    pub diagnostics: Vec<Diagnostic>,
    /// For each new size that has been tried, by where it goes and its text, whether it mends its error.
    pub tried_sizes: RefCell<HashMap<(Span, String), bool>>,
}

/// A question that an analysis has asked about an import, and the answer that it got.
enum Input {
    Identity { path: PathBuf, identity: PathBuf },
    Open { identity: PathBuf, serial: u64 },
    OnDisk { path: PathBuf, identity: PathBuf, stamp: Option<Stamp>, content: Result<Vec<u8>, String> },
}

/// A file with another text than it has now.
#[derive(Clone, Copy)]
pub struct Edited<'a> {
    pub path: &'a Path,
    pub text: &'a str,
}

/// The files as the editor sees them.
pub struct Reader<'a> {
    texts: &'a Texts,
    host: &'a dyn Host,
    edited: Option<Edited<'a>>,
    inputs: RefCell<Vec<Input>>,
}

impl<'a> Reader<'a> {
    pub fn new(texts: &'a Texts, host: &'a dyn Host, edited: Option<Edited<'a>>) -> Reader<'a> {
        Reader { texts, host, edited, inputs: RefCell::default() }
    }

    pub fn analyse(&self, document: &Document, goal: Goal) -> Analysis {
        let text = self.edited_text(&document.path).unwrap_or(&document.file.text);
        Analysis::new(&document.path, &encoded(text), self, goal)
    }

    fn edited_text(&self, path: &Path) -> Option<&'a str> {
        let edited = self.edited?;
        (self.host.identity(edited.path) == self.host.identity(path)).then_some(edited.text)
    }
}

impl Files for Reader<'_> {
    fn identity(&self, path: &Path) -> PathBuf {
        let identity = self.host.identity(path);
        self.inputs.borrow_mut().push(Input::Identity { path: path.to_owned(), identity: identity.clone() });
        identity
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        if let Some(text) = self.edited_text(path) {
            return Ok(encoded(text));
        }
        let identity = self.host.identity(path);
        if let Some(document) = self.texts.of_file(&identity) {
            self.inputs.borrow_mut().push(Input::Open { identity, serial: document.serial });
            return Ok(encoded(&document.file.text));
        }
        // The stamp comes first, so that a write during the read shows as a change.
        let stamp = self.host.stamp(path);
        let content = self.host.read(path);
        self.inputs.borrow_mut().push(Input::OnDisk {
            path: path.to_owned(),
            identity,
            stamp,
            content: content.clone(),
        });
        content
    }
}

impl Input {
    /// It takes the new stamp of a file that has been written with the same content.
    fn still_holds(&mut self, texts: &Texts, host: &dyn Host) -> bool {
        match self {
            Input::Identity { path, identity } => host.identity(path) == *identity,
            Input::Open { identity, serial } => texts.of_file(identity).is_some_and(|open| open.serial == *serial),
            Input::OnDisk { identity, .. } if texts.of_file(identity).is_some() => false,
            Input::OnDisk { path, stamp, content, .. } => {
                let now = host.stamp(path);
                let is_untouched = now.is_some() && now == *stamp;
                *stamp = now;
                is_untouched || host.read(path) == *content
            }
        }
    }
}

/// A bug in the compiler must not cost the editor its server.
pub fn without_crash<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| panic_message(&*panic))
}

impl Revision {
    pub fn new(document: &Document, texts: &Texts, host: &dyn Host) -> Revision {
        let reader = Reader::new(texts, host, None);
        let analysed = without_crash(|| {
            let analysis = reader.analyse(document, Goal::Edit);
            let diagnostics = tidy(analysis.diagnostics.clone(), &analysis.sources);
            Analysed { analysis, diagnostics, tried_sizes: RefCell::default() }
        });
        Revision { analysed, serial: document.serial, inputs: reader.inputs.into_inner() }
    }

    /// An editor need not tell of a change on disk, so the files are asked.
    pub fn is_current(&mut self, document: &Document, texts: &Texts, host: &dyn Host) -> bool {
        self.serial == document.serial && self.inputs.iter_mut().all(|input| input.still_holds(texts, host))
    }
}
