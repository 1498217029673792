//! `spegion fmt`: source files in the standard style.

mod encoding;

use super::arguments::FmtOptions;
use super::disk::{cannot_read, read, read_source};
use super::outcome::{EXIT_REFUSED, Failure, Outcome, failure};
use super::report::Reporter;
use super::{memory, output};
use crate::base::source::SourceFile;
use crate::base::{HashSet, Sources, limits};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

struct Run {
    only_checks: bool,
    reporter: Reporter,
    /// So that a file that is named twice is reported once.
    seen: HashSet<PathBuf>,
    has_failed: bool,
}

pub fn fmt(options: &FmtOptions, reporter: Reporter) -> Outcome<u8> {
    memory::stay_within_machine();
    let mut run = Run { only_checks: options.check, reporter, seen: HashSet::default(), has_failed: false };
    for path in &options.files {
        run.visit(path);
    }
    Ok(if run.has_failed { EXIT_REFUSED } else { 0 })
}

impl Run {
    fn visit(&mut self, path: &Path) {
        let is_stdin = path.as_os_str() == "-";
        let identity = path.canonicalize().ok().filter(|_| !is_stdin).unwrap_or_else(|| path.to_owned());
        let outcome = match self.seen.insert(identity) {
            false => Ok(()),
            true if is_stdin => self.standard_input(),
            true if path.is_dir() => self.folder(path),
            true => self.file(path),
        };
        if let Err(Failure::Message(message)) = &outcome {
            self.reporter.message(message);
        }
        self.has_failed |= outcome.is_err();
    }

    /// Hidden entries belong to other tools, and a link to a folder may lead anywhere, so both are passed over.
    fn folder(&mut self, folder: &Path) -> Outcome<()> {
        let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let mut entries = entries.map_err(|error| cannot_read(folder, &error))?;
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let path = entry.path();
            let is_source = path.extension().is_some_and(|extension| extension == "spg") && path.is_file();
            if is_source || entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.visit(&path);
            }
        }
        Ok(())
    }

    fn file(&self, path: &Path) -> Outcome<()> {
        if !self.only_checks && path.metadata().is_ok_and(|it| !it.is_file()) {
            let message = format!("`{}` is not a regular file; `spegion fmt -` reads standard input", path.display());
            return Err(Failure::Message(message));
        }
        let old = read(path).map_err(|error| cannot_read(path, &error))?;
        let name = path.display().to_string();
        match self.formatted(&name, &old)? {
            new if new == old => Ok(()),
            _ if self.only_checks => list_as_unformatted(&name),
            new => output::rewrite(path, &new),
        }
    }

    fn standard_input(&self) -> Outcome<()> {
        let old = read_source(io::stdin()).map_err(|error| failure("cannot read standard input".to_owned(), &error))?;
        match self.formatted("<stdin>", &old)? {
            new if !self.only_checks => output::to_stdout(&new),
            new if new == old => Ok(()),
            _ => list_as_unformatted("<stdin>"),
        }
    }

    fn formatted(&self, name: &str, bytes: &[u8]) -> Outcome<Vec<u8>> {
        let refusal = |why: &str| Failure::Message(format!("cannot format `{name}`: {why}"));
        let too_large = |verb: &str| refusal(&format!("it {verb} larger than {} MiB", limits::FILE_BYTES >> 20));
        if bytes.len() > limits::FILE_BYTES {
            return Err(too_large("is"));
        }
        let mut sources = Sources::default();
        let id = sources.files.push(SourceFile::decode(name.to_owned(), bytes, false));
        let text = crate::format::format(id, &sources.files[id]).map_err(|diagnostics| {
            self.reporter.diagnostics(diagnostics, &sources);
            Failure::Refused
        })?;
        match encoding::encode_like(bytes, &text) {
            None => Err(refusal("its encoding is damaged; save it as UTF-8")),
            Some(new) if new.len() > limits::FILE_BYTES => Err(too_large("would become")),
            Some(new) => Ok(new),
        }
    }
}

fn list_as_unformatted(name: &str) -> Outcome<()> {
    output::to_stdout(format!("{name}\n").as_bytes()).and(Err(Failure::Refused))
}
