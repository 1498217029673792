//! The texts that the editor has open, which count in place of their files.

use super::positions;
use crate::base::source::SourceFile;
use crate::base::{FileId, HashMap, Span};
use crate::driver::load::{self, Loaded, ROOT, Unsaved};
use crate::editor::Analysis;
use serde_json::{Value, json};
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

pub struct Document {
    pub path: PathBuf,
    /// The same for all names of one file.
    pub identity: PathBuf,
    pub file: SourceFile,
    /// The editor's own. In `file` each is `\n`.
    pub line_end: &'static str,
    pub version: Value,
}

#[derive(Default)]
pub struct Workspace {
    /// By URI.
    pub documents: BTreeMap<String, Document>,
    /// What has happened since the diagnostics were published.
    pub changes: Vec<Change>,
    /// The standard library as files, for the editor to jump to. They last as long as the server.
    library: OnceCell<Option<TempDir>>,
}

pub enum Change {
    /// With the document's identity.
    Text(PathBuf),
    /// Any file may be different.
    Disk,
}

/// A document with its imports.
pub struct Program<'a> {
    pub analysis: Analysis,
    pub paths: HashMap<FileId, PathBuf>,
    workspace: &'a Workspace,
}

/// Decoding drops a byte order mark, but the editor's positions count one that is in its text.
fn encoded(text: &str) -> Vec<u8> {
    [if text.starts_with('\u{feff}') { "\u{feff}" } else { "" }, text].concat().into_bytes()
}

fn decoded(text: &str) -> SourceFile {
    SourceFile::decode(String::new(), &encoded(text), false)
}

fn line_end(text: &str) -> Option<&'static str> {
    text.split_once('\n').map(|(line, _)| if line.ends_with('\r') { "\r\n" } else { "\n" })
}

impl Workspace {
    /// A notification that is malformed or unknown is dropped, as it can have no answer.
    pub fn take_note(&mut self, method: &str, params: &Value) -> Option<()> {
        let document = &params["textDocument"];
        let (uri, version) = (document["uri"].as_str(), document["version"].clone());
        match method {
            "textDocument/didOpen" => {
                let (path, text) = (positions::path(uri?), document["text"].as_str()?);
                let (identity, line_end) = (load::identity(&path), line_end(text).unwrap_or("\n"));
                self.documents
                    .insert(uri?.to_owned(), Document { path, identity, file: decoded(text), line_end, version });
            }
            "textDocument/didClose" => drop(self.documents.remove(uri?)),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            "textDocument/didChange" => {
                let document = self.documents.get_mut(uri?)?;
                self.changes.push(Change::Text(document.identity.clone()));
                document.version = version;
                return params["contentChanges"].as_array()?.iter().try_for_each(|change| document.edit(change));
            }
            _ => return None,
        }
        self.changes.push(Change::Disk);
        Some(())
    }

    /// `edited` is a file with another text than it has now.
    pub fn program(&self, document: &Document, edited: Option<(&Path, &str)>) -> Program<'_> {
        let open =
            self.documents.values().chain([document]).map(|each| (each.identity.clone(), encoded(&each.file.text)));
        let unsaved: Unsaved = open.chain(edited.map(|(path, text)| (load::identity(path), encoded(text)))).collect();
        let Loaded { sources, modules, diagnostics, paths, .. } =
            load::load_bytes(&document.path, &unsaved[&document.identity], &unsaved);
        Program { analysis: Analysis::new(sources, modules, ROOT, diagnostics), paths, workspace: self }
    }

    pub fn is_in_library(&self, path: &Path) -> bool {
        self.library.get().into_iter().flatten().any(|folder| path.starts_with(folder))
    }

    fn library_path(&self, file: &SourceFile) -> Option<PathBuf> {
        let folder = self.library.get_or_init(|| tempfile::Builder::new().prefix("spegion-").tempdir().ok());
        let path = folder.as_ref()?.path().join(&file.name);
        if !path.exists() {
            std::fs::create_dir_all(path.parent()?).and_then(|()| std::fs::write(&path, &file.text)).ok()?;
            let mut permissions = path.metadata().ok()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions).ok()?;
        }
        Some(path)
    }
}

impl Document {
    fn edit(&mut self, change: &Value) -> Option<()> {
        let whole = (0, self.file.text.len() as u32);
        let (start, end) =
            if change["range"].is_null() { whole } else { positions::offsets(&self.file, &change["range"])? };
        let (old, new) = (&self.file.text, change["text"].as_str()?);
        self.line_end = line_end(new).unwrap_or(self.line_end);
        self.file = decoded(&[&old[..start as usize], new, &old[end as usize..]].concat());
        Some(())
    }
}

impl Program<'_> {
    /// An open file keeps the spelling that the editor gave it.
    pub fn uri(&self, file: FileId) -> Option<String> {
        let Some(path) = self.paths.get(&file) else {
            return self.workspace.library_path(&self.analysis.sources.files[file]).map(|path| positions::uri(&path));
        };
        let identity = load::identity(path);
        let same = self.workspace.documents.iter().filter(|(_, document)| document.identity == identity);
        let open = same.max_by_key(|(_, document)| document.path == *path);
        Some(open.map_or_else(|| positions::uri(path), |(uri, _)| uri.clone()))
    }

    pub fn range(&self, span: Span) -> Value {
        positions::range(&self.analysis.sources.files[span.file], span)
    }

    pub fn location(&self, span: Span) -> Option<Value> {
        Some(json!({ "uri": self.uri(span.file)?, "range": self.range(span) }))
    }
}
