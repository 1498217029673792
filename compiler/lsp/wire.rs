//! The messages for which those of `lsp-types` are too strict. Editors spell URIs in ways that its `Uri` refuses, and
//! expect their own spelling back. They also leave out fields that the server has no use for.

use lsp_types::{CodeActionKind, Range, TextEdit};
use serde::{Deserialize, Serialize};
use serde_json::Number;
use std::collections::BTreeMap;

/// It may be far past the end of its line or file.
#[derive(Clone, Copy, Deserialize)]
pub struct Cursor {
    pub line: u64,
    pub character: u64,
}

#[derive(Clone, Copy, Deserialize)]
pub struct Selection {
    pub start: Cursor,
    pub end: Cursor,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentParams {
    pub text_document: TextDocument,
    pub content_changes: Option<Vec<Change>>,
}

#[derive(Deserialize)]
pub struct TextDocument {
    pub uri: String,
    pub version: Option<Number>,
    pub text: Option<String>,
}

#[derive(Deserialize)]
pub struct Change {
    /// `None` is the whole text.
    pub range: Option<Selection>,
    pub text: String,
}

#[derive(Deserialize)]
pub struct PositionParams {
    pub position: Cursor,
    pub context: Option<Context>,
}

#[derive(Deserialize)]
pub struct RangeParams {
    pub range: Selection,
    pub context: Option<Context>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Context {
    pub trigger_character: Option<String>,
    pub only: Option<Vec<CodeActionKind>>,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct Location {
    pub uri: String,
    pub range: Range,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct Related {
    pub location: Location,
    pub message: String,
}

#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Diagnostic {
    #[serde(flatten)]
    pub own: lsp_types::Diagnostic,
    pub related_information: Vec<Related>,
}

#[derive(Serialize)]
pub struct PublishDiagnosticsParams {
    pub uri: String,
    pub diagnostics: Vec<Diagnostic>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<Number>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CodeAction {
    pub title: String,
    pub kind: CodeActionKind,
    pub is_preferred: bool,
    pub diagnostics: Vec<Diagnostic>,
    pub edit: WorkspaceEdit,
}

#[derive(Serialize)]
pub struct WorkspaceEdit {
    /// By URI.
    pub changes: BTreeMap<String, Vec<TextEdit>>,
}
