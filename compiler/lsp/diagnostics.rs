//! Keeping the editor's diagnostics current, in open files and in those that they import.

use super::revision::without_crash;
use super::wire::{self, PublishDiagnosticsParams, Related};
use super::workspace::{Program, Workspace};
use crate::analysis::ROOT;
use crate::base::{Code, Diagnostic, HashSet};
use lsp_types::{DiagnosticSeverity, NumberOrString};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const SOURCE: &str = "spegion";

/// What the editor shows, by URI.
#[derive(Default)]
pub struct Published(BTreeMap<String, Vec<wire::Diagnostic>>);

struct Placed {
    uri: String,
    diagnostic: wire::Diagnostic,
}

pub fn for_editor(program: &Program, diagnostic: &Diagnostic) -> wire::Diagnostic {
    let mut lines = vec![diagnostic.message.clone()];
    if !diagnostic.message.contains(&diagnostic.primary.text) {
        lines.push(diagnostic.primary.text.clone());
    }
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    if let Some(help) = &diagnostic.help {
        lines.push(format!("help: {help}"));
    }
    let own = lsp_types::Diagnostic {
        range: program.range(diagnostic.primary.span),
        severity: Some(if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
        code: Some(NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some(SOURCE.to_owned()),
        message: lines.join("\n"),
        ..Default::default()
    };
    let related = (diagnostic.secondary.iter())
        .filter_map(|label| Some(Related { location: program.location(label.span)?, message: label.text.clone() }));
    wire::Diagnostic { own, related_information: related.collect() }
}

pub fn crash_message(said: &str) -> String {
    format!("this is a bug in the compiler: it has crashed with `{said}`")
}

/// It stands at the start of the file, in place of all others.
fn crash(said: &str) -> wire::Diagnostic {
    let own = lsp_types::Diagnostic {
        severity: Some(DiagnosticSeverity::ERROR),
        source: Some(SOURCE.to_owned()),
        message: format!("{}\nnote: this text has not been checked", crash_message(said)),
        ..Default::default()
    };
    wire::Diagnostic { own, related_information: Vec::new() }
}

/// An error in another file would go unseen, so the `import` that leads to it gets one too.
fn errors_at_imports(program: &Program) -> Vec<Diagnostic> {
    let files = &program.analysis().sources.files;
    let mut marks: Vec<Diagnostic> = Vec::new();
    for error in program.analysed.diagnostics.iter().filter(|each| each.is_error() && each.primary.span.file != ROOT) {
        let Some(import) = program.analysis().import_of(error.primary.span.file) else { continue };
        if marks.iter().all(|mark| mark.primary.span != import) {
            let name = Path::new(&files[error.primary.span.file].name).file_name().unwrap_or_default();
            let message = format!("`{}` has an error: {}", name.display(), error.message);
            marks.push(Diagnostic::new(Code::Import, import, message).label(error.primary.span, &error.message));
        }
    }
    marks
}

/// All that the analysis of one open document has found, in whichever file.
fn found_from(workspace: &Workspace, uri: &str) -> Vec<Placed> {
    let place_all = |program: Program| {
        let place = |each: &Diagnostic| {
            Some(Placed { uri: program.uri(each.primary.span.file)?, diagnostic: for_editor(&program, each) })
        };
        program.analysed.diagnostics.iter().chain(&errors_at_imports(&program)).filter_map(place).collect()
    };
    let placed = workspace.program(uri).and_then(|program| without_crash(|| place_all(program)));
    placed.unwrap_or_else(|said| vec![Placed { uri: uri.to_owned(), diagnostic: crash(&said) }])
}

impl Published {
    /// Gives a message for each file whose diagnostics have changed, and for those that are `due` in any case.
    pub fn update(&mut self, workspace: &Workspace, mut due: BTreeSet<String>) -> Vec<PublishDiagnosticsParams> {
        let documents = &workspace.texts.documents;
        let mut now: BTreeMap<String, Vec<wire::Diagnostic>> = BTreeMap::new();
        // Several documents may import one file.
        let mut seen = HashSet::default();
        for (root, _) in documents.iter().filter(|(_, document)| !workspace.host.is_library_copy(&document.path)) {
            for Placed { uri, diagnostic } in found_from(workspace, root) {
                if seen.insert((uri.clone(), diagnostic.own.range, diagnostic.own.code.clone())) {
                    now.entry(uri).or_default().push(diagnostic);
                }
            }
        }
        due.extend(self.0.keys().chain(now.keys()).filter(|uri| self.0.get(*uri) != now.get(*uri)).cloned());
        self.0 = now;
        let params = |uri: String| PublishDiagnosticsParams {
            diagnostics: self.0.get(&uri).cloned().unwrap_or_default(),
            version: documents.get(&uri).and_then(|document| document.version.clone()),
            uri,
        };
        due.into_iter().map(params).collect()
    }
}
