//! Writing results without putting any of the user's files at risk.

use super::outcome::{Failure, Outcome, failure};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub fn refuse_to_overwrite_source(output: &Path, sources: &[PathBuf]) -> Outcome<()> {
    let is_source = sources.iter().any(|source| same_file::is_same_file(source, output).unwrap_or(false));
    if is_source || (output.exists() && output.extension().is_some_and(|extension| extension == "spg")) {
        return Err(Failure::Message(format!(
            "the output would overwrite the source file `{}`; name another with `-o`",
            output.display()
        )));
    }
    Ok(())
}

pub fn write(path: &Path, bytes: &[u8], is_executable: bool) -> Outcome<()> {
    if path == Path::new("-") {
        return to_stdout(bytes);
    }
    replace(path, bytes, is_executable).map_err(|error| cannot_write(path, &error))
}

/// Gives a source file, or the one that it links to, new content.
pub fn rewrite(path: &Path, bytes: &[u8]) -> Outcome<()> {
    replace_source(path, bytes).map_err(|error| cannot_write(path, &error))
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    failure(format!("cannot write `{}`", path.display()), error)
}

/// Beside its library: `NAME.h` for `libNAME.a` or `NAME.c`. The user has not named it, so it only replaces its like.
pub fn write_header(library: &Path, header: &str) -> Outcome<()> {
    if library == Path::new("-") || library.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Ok(());
    }
    let stem = library.file_stem().unwrap_or_default().to_string_lossy();
    let is_archive = library.extension().is_some_and(|it| it == "a");
    let stem = stem.strip_prefix("lib").filter(|rest| is_archive && !rest.is_empty()).unwrap_or(&stem);
    let path = library.with_file_name(format!("{stem}.h"));
    let is_foreign = path.exists() && !std::fs::read(&path).is_ok_and(|old| old.starts_with(b"/* Made by spegion"));
    if is_foreign || path == library {
        return Err(Failure::Message(format!(
            "the header would overwrite `{}`; name another output with `-o`",
            path.display()
        )));
    }
    write(&path, header.as_bytes(), false)
}

pub fn to_stdout(bytes: &[u8]) -> Outcome<()> {
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(failure("cannot write to standard output".to_owned(), &error))
        }
        _ => Ok(()),
    }
}

/// The old file stays whole until the new one is.
fn replace(path: &Path, bytes: &[u8], is_executable: bool) -> io::Result<()> {
    // Renaming over a device such as `/dev/null` would destroy it.
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return std::fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    draft(&path, bytes, if is_executable { 0o777 } else { 0o666 })?.persist(path)?;
    Ok(())
}

/// Like `replace`, for a file that cannot be made again: it keeps its permissions, and is on the disk before the old
/// one goes.
fn replace_source(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let old = path.metadata()?;
    // A rename asks only for the folder's permission.
    if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    std::fs::File::options().write(true).open(&path)?;
    let new = draft(&path, bytes, 0o600)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root can give a file away, but any member can keep its group.
        fchown(&new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(&new, None, Some(old.gid()))).ok();
    }
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(path)?;
    Ok(())
}

/// A temporary file beside `path`.
fn draft(path: &Path, bytes: &[u8], mode: u32) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
    let mut file = builder.prefix(".spegion").tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
    file.as_file_mut().write_all(bytes)?;
    Ok(file)
}
