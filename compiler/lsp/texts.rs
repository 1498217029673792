//! The texts that the editor has open, which count in place of their files.

use super::host::Host;
use super::positions;
use super::wire::{Change, DocumentParams};
use crate::base::source::SourceFile;
use serde_json::Number;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub struct Document {
    pub path: PathBuf,
    /// The same for all names of one file.
    pub identity: PathBuf,
    pub file: SourceFile,
    /// The editor's own. In `file` each is `\n`.
    pub line_end: &'static str,
    pub version: Option<Number>,
    /// No other text of any document has had this number. The editor's `version` does not promise that.
    pub serial: u64,
}

#[derive(Default)]
pub struct Texts {
    /// By URI.
    pub documents: BTreeMap<String, Document>,
    last_serial: u64,
}

/// Decoding drops a byte order mark, but the editor's positions count one that is in its text.
pub fn encoded(text: &str) -> Vec<u8> {
    [if text.starts_with('\u{feff}') { "\u{feff}" } else { "" }, text].concat().into_bytes()
}

fn decoded(text: &str) -> SourceFile {
    SourceFile::decode(String::new(), &encoded(text), false)
}

fn line_end(text: &str) -> Option<&'static str> {
    text.split_once('\n').map(|(line, _)| if line.ends_with('\r') { "\r\n" } else { "\n" })
}

impl Texts {
    pub fn open(&mut self, params: DocumentParams, host: &dyn Host) {
        let Some(text) = &params.text_document.text else { return };
        let path = positions::path(&params.text_document.uri);
        self.last_serial += 1;
        let document = Document {
            identity: host.identity(&path),
            path,
            file: decoded(text),
            line_end: line_end(text).unwrap_or("\n"),
            version: params.text_document.version,
            serial: self.last_serial,
        };
        self.documents.insert(params.text_document.uri, document);
    }

    pub fn change(&mut self, params: DocumentParams) {
        let Some(document) = self.documents.get_mut(&params.text_document.uri) else { return };
        self.last_serial += 1;
        document.serial = self.last_serial;
        document.version = params.text_document.version;
        for change in params.content_changes.unwrap_or_default() {
            document.edit(&change);
        }
    }

    /// Of several documents for one file, the same one counts each time.
    pub fn of_file(&self, identity: &Path) -> Option<&Document> {
        self.documents.values().rfind(|document| document.identity == identity)
    }
}

impl Document {
    fn edit(&mut self, change: &Change) {
        let old = &self.file.text;
        let replaced = change.range.map_or(0..old.len() as u32, |range| positions::offsets(&self.file, range));
        self.line_end = line_end(&change.text).unwrap_or(self.line_end);
        self.file = decoded(&[&old[..replaced.start as usize], &change.text, &old[replaced.end as usize..]].concat());
    }
}
