//! Keeping the editor's diagnostics current, in open files and in those that they import.

use super::workspace::{Change, Document, Program, Workspace};
use crate::base::{Code, Diagnostic};
use crate::driver::load::{self, ROOT};
use crate::driver::render::tidy;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The result of checking one open document.
#[derive(Default)]
struct Checked {
    identities: Vec<PathBuf>,
    /// Each with the URI of its file.
    diagnostics: Vec<(String, Value)>,
}

/// Both are by URI.
#[derive(Default)]
pub struct Published {
    checked: BTreeMap<String, Checked>,
    shown: BTreeMap<String, Vec<Value>>,
}

pub fn as_json(program: &Program, diagnostic: &Diagnostic) -> Value {
    let label = Some(diagnostic.primary.text.clone()).filter(|text| !diagnostic.message.contains(text));
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let lines = [diagnostic.message.clone()].into_iter().chain(label).chain(notes);
    let lines: Vec<String> = lines.chain(diagnostic.help.iter().map(|help| format!("help: {help}"))).collect();
    let related = diagnostic.secondary.iter();
    let related =
        related.filter_map(|label| Some(json!({ "location": program.location(label.span)?, "message": label.text })));
    json!({
        "range": program.range(diagnostic.primary.span),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code.name(),
        "source": "spegion",
        "message": lines.join("\n"),
        "relatedInformation": related.collect::<Vec<Value>>(),
    })
}

/// An error in another file would go unseen, so the `import` that leads to it gets one too.
fn errors_at_imports(program: &Program, diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
    let files = &program.analysis.sources.files;
    let mut marks: Vec<Diagnostic> = Vec::new();
    for error in diagnostics.iter().filter(|each| each.is_error() && each.primary.span.file != ROOT) {
        let Some(import) = program.analysis.import_of(error.primary.span.file) else { continue };
        if marks.iter().all(|mark| mark.primary.span != import) {
            let name = Path::new(&files[error.primary.span.file].name).file_name().unwrap_or_default();
            let message = format!("`{}` has an error: {}", name.display(), error.message);
            marks.push(Diagnostic::new(Code::Import, import, message).label(error.primary.span, &error.message));
        }
    }
    marks
}

fn check(workspace: &Workspace, document: &Document) -> Checked {
    if workspace.is_in_library(&document.path) {
        return Checked::default();
    }
    let program = workspace.program(document, None);
    let mut diagnostics = tidy(program.analysis.diagnostics(), &program.analysis.sources);
    diagnostics.extend(errors_at_imports(&program, &diagnostics));
    let placed =
        diagnostics.iter().filter_map(|each| Some((program.uri(each.primary.span.file)?, as_json(&program, each))));
    Checked {
        identities: program.paths.values().map(|path| load::identity(path)).collect(),
        diagnostics: placed.collect(),
    }
}

impl Published {
    /// Gives the parameters of each `publishDiagnostics` that is due.
    pub fn update(&mut self, workspace: &mut Workspace) -> Vec<Value> {
        let changes = std::mem::take(&mut workspace.changes);
        if changes.is_empty() {
            return Vec::new();
        }
        self.checked.retain(|_, checked| {
            changes.iter().all(|change| matches!(change, Change::Text(file) if !checked.identities.contains(file)))
        });
        // A document that was checked again gets an answer even if it is the same.
        let mut due: BTreeSet<String> = BTreeSet::new();
        for (uri, document) in &workspace.documents {
            if !self.checked.contains_key(uri) {
                self.checked.insert(uri.clone(), check(workspace, document));
                due.insert(uri.clone());
            }
        }
        let mut now: BTreeMap<String, Vec<Value>> = BTreeMap::new();
        for (uri, diagnostic) in self.checked.values().flat_map(|checked| &checked.diagnostics) {
            let known = now.entry(uri.clone()).or_default();
            let is_same = |other: &Value| ["range", "code"].iter().all(|key| other[key] == diagnostic[key]);
            known.extend((!known.iter().any(is_same)).then(|| diagnostic.clone()));
        }
        let changed = self.shown.keys().chain(now.keys()).filter(|uri| self.shown.get(*uri) != now.get(*uri));
        due.extend(changed.cloned());
        self.shown = now;
        let params = |uri: String| {
            let mut params = json!({ "uri": uri, "diagnostics": self.shown.get(&uri).map_or(&[][..], Vec::as_slice) });
            if let Some(document) = workspace.documents.get(&uri).filter(|document| document.version.is_number()) {
                params["version"] = document.version.clone();
            }
            params
        };
        due.into_iter().map(params).collect()
    }
}
