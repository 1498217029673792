//! What the server needs of the machine that it runs on.

use crate::analysis::Files;
use crate::base::source::SourceFile;
use std::path::{Path, PathBuf};

/// It changes whenever the content of its file does.
#[derive(Clone, Copy, PartialEq)]
pub struct Stamp(pub u64);

pub trait Host: Files {
    /// `None` if only reading the file can tell whether it has changed.
    fn stamp(&self, path: &Path) -> Option<Stamp>;

    /// The names of the other modules in a file's folder, sorted.
    fn modules_beside(&self, path: &Path) -> Vec<String>;

    /// A copy of a module of the standard library, for the editor to jump to.
    fn library_copy(&self, file: &SourceFile) -> Option<PathBuf>;

    fn is_library_copy(&self, path: &Path) -> bool;
}
