//! The answer to each request about a document.

use super::workspace::{Document, Program, Workspace};
use super::{diagnostics, positions};
use crate::base::diagnostic::Fix;
use crate::base::{Code, Diagnostic, Span};
use crate::driver::load::{self, ROOT};
use crate::driver::render::tidy;
use crate::editor::{Completion, CompletionKind, Edit, PLACEHOLDER};
use crate::format;
use serde_json::{Value, json};

/// Gives nothing if the parameters are malformed.
pub type Handler = fn(&Workspace, &Document, &Value) -> Option<Value>;

pub fn handler(method: &str) -> Option<Handler> {
    Some(match method.strip_prefix("textDocument/")? {
        "hover" => hover,
        "definition" => definition,
        "completion" => completion,
        "formatting" => formatting,
        "inlayHint" => inlay_hints,
        "codeAction" => code_actions,
        _ => return None,
    })
}

/// There is nothing to say about a document that is not open.
pub fn answer(handler: Handler, workspace: &Workspace, params: &Value) -> Option<Value> {
    let document = workspace.documents.get(params["textDocument"]["uri"].as_str()?);
    document.map_or(Some(Value::Null), |document| handler(workspace, document, params))
}

fn hover(workspace: &Workspace, document: &Document, params: &Value) -> Option<Value> {
    let (offset, program) =
        (positions::offset(&document.file, &params["position"])?, workspace.program(document, None));
    let shown = |(span, text): (Span, String)| json!({ "range": program.range(span), "contents": { "kind": "markdown", "value": text } });
    Some(program.analysis.hover(offset).map_or(Value::Null, shown))
}

fn definition(workspace: &Workspace, document: &Document, params: &Value) -> Option<Value> {
    let (offset, program) =
        (positions::offset(&document.file, &params["position"])?, workspace.program(document, None));
    Some(program.analysis.definition(offset).and_then(|span| program.location(span)).unwrap_or_default())
}

fn completion(workspace: &Workspace, document: &Document, params: &Value) -> Option<Value> {
    let offset = positions::offset(&document.file, &params["position"])?;
    let (before, after) = document.file.text.split_at(offset as usize);
    let program = workspace.program(document, Some((&document.path, &[before, PLACEHOLDER, after].concat())));
    let item = |(rank, Completion { label, kind, ty, comment }): (usize, Completion)| {
        let kind = match kind {
            CompletionKind::Function => 3,
            CompletionKind::Field => 5,
            CompletionKind::Variable => 6,
            CompletionKind::Module => 9,
            CompletionKind::Keyword => 14,
            CompletionKind::Constructor => 20,
            CompletionKind::Constant => 21,
            CompletionKind::Type => 22,
        };
        let mut item = json!({ "label": label, "kind": kind, "sortText": format!("{rank:06}") });
        ty.into_iter().for_each(|ty| item["detail"] = ty.into());
        if !comment.is_empty() {
            item["documentation"] = json!({ "kind": "markdown", "value": comment });
        }
        item
    };
    let is_after_dot = params["context"]["triggerCharacter"] == ".";
    // One letter in, so that it is not taken for the end of the name before.
    let found = program.analysis.completions(offset + 1, &load::importable(&document.path), is_after_dot);
    Some(found.into_iter().enumerate().map(item).collect())
}

/// One edit from the first line that differs to the last, so that the cursor mostly stays where it is.
fn formatting(_: &Workspace, document: &Document, _: &Value) -> Option<Value> {
    let Ok(new) = format::format(ROOT, &document.file) else { return Some(Value::Null) };
    let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let old = document.file.text.as_str();
    let start: usize = old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(same).sum();
    let (old, new) = (&old[start..], &new[start..]);
    let kept: usize = old.split_inclusive('\n').rev().zip(new.split_inclusive('\n').rev()).map_while(same).sum();
    let span = Span { file: ROOT, start: start as u32, end: (start + old.len() - kept) as u32 };
    let text = new[..new.len() - kept].replace('\n', document.line_end);
    let edit = json!({ "range": positions::range(&document.file, span), "newText": text });
    Some(if old == new { json!([]) } else { json!([edit]) })
}

fn inlay_hints(workspace: &Workspace, document: &Document, params: &Value) -> Option<Value> {
    let (start, end) = positions::offsets(&document.file, &params["range"])?;
    let hint = |(offset, label): (u32, String)| json!({ "position": positions::position(&document.file, offset), "label": label, "paddingLeft": true });
    Some(workspace.program(document, None).analysis.hints(start, end).into_iter().map(hint).collect())
}

fn code_actions(workspace: &Workspace, document: &Document, params: &Value) -> Option<Value> {
    let (start, end) = positions::offsets(&document.file, &params["range"])?;
    let only = params["context"]["only"].as_array();
    if only.is_some_and(|kinds| kinds.iter().all(|kind| kind != "quickfix")) {
        return Some(json!([]));
    }
    let program = workspace.program(document, None);
    let all = tidy(program.analysis.diagnostics(), &program.analysis.sources);
    let line = |offset: u32| document.file.line(offset);
    let is_near = |span: Span| span.file == ROOT && line(span.start) <= line(end) && line(span.end) >= line(start);
    let action = |diagnostic: &Diagnostic| {
        let edit =
            program.analysis.fix(diagnostic).filter(|edit| is_near(edit.span) || is_near(diagnostic.primary.span))?;
        made(diagnostic)
            .is_none_or(|region| mends(workspace, document, &program, (region, &edit), &all))
            .then_some(())?;
        Some(json!({
            "title": edit.title, "kind": "quickfix", "isPreferred": true,
            "diagnostics": [diagnostics::as_json(&program, diagnostic)],
            "edit": { "changes": { program.uri(edit.span.file)?: [{ "range": program.range(edit.span), "newText": edit.text }] } },
        }))
    };
    Some(all.iter().filter_map(action).collect())
}

/// A size is written in variables that may be out of scope or hidden where it goes, so the result is checked.
fn mends(
    workspace: &Workspace,
    document: &Document,
    program: &Program,
    (region, edit): (Span, &Edit),
    before: &[Diagnostic],
) -> bool {
    let mut text = program.analysis.sources.files[edit.span.file].text.clone();
    text.replace_range(edit.span.range(), &edit.text);
    let after = workspace.program(document, Some((&program.paths[&edit.span.file], &text))).analysis;
    let after = tidy(after.diagnostics(), &after.sources);
    let others = |all: &[Diagnostic]| {
        all.iter()
            .filter(|each| each.is_error() && !matches!(each.code, Code::RegionOverflow | Code::ValueTooBig))
            .count()
    };
    // A larger split or value may overflow the region that pays for it, which then has a fix of its own.
    let is_left =
        |each: &Diagnostic| made(each).is_some_and(|own| (own.file, own.start) == (region.file, region.start));
    others(&after) <= others(before) && !after.iter().any(is_left)
}

/// The `newrgn`, `split` or `at` whose size is too small.
fn made(diagnostic: &Diagnostic) -> Option<Span> {
    if let Some(Fix::Resize(made, _)) = diagnostic.fix { Some(made) } else { None }
}
