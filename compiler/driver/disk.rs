//! Reading source files.

use super::outcome::{Failure, failure, reason};
use crate::analysis::Files;
use crate::base::limits;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The machine's own files.
pub struct Disk;

impl Files for Disk {
    fn identity(&self, path: &Path) -> PathBuf {
        let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        read(path).map_err(|error| reason(&error))
    }
}

/// Reads enough to tell whether it is too large.
pub fn read_source(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    read_source(std::fs::File::open(path)?)
}

pub fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    failure(format!("cannot read `{}`", path.display()), error)
}
