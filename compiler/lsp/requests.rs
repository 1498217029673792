//! The answer to each request about a document.

use super::revision::Edited;
use super::texts::Document;
use super::wire::{CodeAction, DocumentParams, PositionParams, RangeParams, WorkspaceEdit};
use super::workspace::{Program, Workspace};
use super::{diagnostics, positions};
use crate::analysis::{Goal, ROOT, library_modules};
use crate::base::diagnostic::Fix;
use crate::base::{Code, Diagnostic, Span};
use crate::editor::{Completion, CompletionKind, Edit, Hint, PLACEHOLDER};
use crate::format;
use crate::render::tidy;
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CodeActionKind, CompletionItem, CompletionItemKind, Documentation, Hover, HoverContents, InlayHint, MarkupContent,
    MarkupKind, TextEdit,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub enum Refusal {
    Unsupported,
    Malformed,
    /// With what the compiler said.
    Crash(String),
}

struct Request<'a> {
    workspace: &'a Workspace<'a>,
    uri: &'a str,
    document: &'a Document,
    params: &'a Value,
}

type Answer = Result<Value, Refusal>;

fn parsed<T: DeserializeOwned>(params: &Value) -> Result<T, Refusal> {
    T::deserialize(params).map_err(|_| Refusal::Malformed)
}

/// There is nothing to say about a document that is not open.
pub fn answer(workspace: &Workspace, method: &str, params: &Value) -> Answer {
    let handler = match method {
        request::HoverRequest::METHOD => hover,
        request::GotoDefinition::METHOD => definition,
        request::Completion::METHOD => completion,
        request::Formatting::METHOD => formatting,
        request::InlayHintRequest::METHOD => inlay_hints,
        request::CodeActionRequest::METHOD => code_actions,
        _ => return Err(Refusal::Unsupported),
    };
    let uri = &parsed::<DocumentParams>(params)?.text_document.uri;
    let Some(document) = workspace.texts.documents.get(uri) else { return Ok(Value::Null) };
    handler(&Request { workspace, uri, document, params })
}

impl Request<'_> {
    fn program(&self) -> Result<Program<'_>, Refusal> {
        self.workspace.program(self.uri).map_err(Refusal::Crash)
    }

    fn offset(&self) -> Result<u32, Refusal> {
        Ok(positions::offset(&self.document.file, parsed::<PositionParams>(self.params)?.position))
    }

    fn span(&self) -> Result<Span, Refusal> {
        let offsets = positions::offsets(&self.document.file, parsed::<RangeParams>(self.params)?.range);
        Ok(Span { file: ROOT, start: offsets.start, end: offsets.end })
    }
}

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

fn hover(request: &Request) -> Answer {
    let offset = request.offset()?;
    let program = request.program()?;
    let shown =
        |(span, text)| Hover { range: Some(program.range(span)), contents: HoverContents::Markup(markdown(text)) };
    Ok(json!(program.analysis().hover(offset).map(shown)))
}

fn definition(request: &Request) -> Answer {
    let offset = request.offset()?;
    let program = request.program()?;
    Ok(json!(program.analysis().definition(offset).and_then(|span| program.location(span))))
}

fn completion_item((rank, Completion { label, kind, ty, comment }): (usize, Completion)) -> CompletionItem {
    let kind = match kind {
        CompletionKind::Function => CompletionItemKind::FUNCTION,
        CompletionKind::Field => CompletionItemKind::FIELD,
        CompletionKind::Variable => CompletionItemKind::VARIABLE,
        CompletionKind::Module => CompletionItemKind::MODULE,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Constructor => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Constant => CompletionItemKind::CONSTANT,
        CompletionKind::Type => CompletionItemKind::STRUCT,
    };
    CompletionItem {
        label,
        kind: Some(kind),
        sort_text: Some(format!("{rank:06}")),
        detail: ty,
        documentation: if comment.is_empty() { None } else { Some(Documentation::MarkupContent(markdown(comment))) },
        ..Default::default()
    }
}

fn completion(request: &Request) -> Answer {
    let Request { workspace, document, .. } = request;
    let offset = request.offset()?;
    let (before, after) = document.file.text.split_at(offset as usize);
    let edited = Edited { path: &document.path, text: &[before, PLACEHOLDER, after].concat() };
    let analysis = workspace.analyse_edited(document, edited, Goal::Complete);
    let trigger = parsed::<PositionParams>(request.params)?.context.and_then(|context| context.trigger_character);
    let importable = [workspace.host.modules_beside(&document.path), library_modules()].concat();
    // One letter in, so that it is not taken for the end of the name before.
    let found = analysis.completions(offset + 1, &importable, trigger.as_deref() == Some("."));
    Ok(json!(found.into_iter().enumerate().map(completion_item).collect::<Vec<_>>()))
}

/// One edit from the first line that differs to the last, so that the cursor mostly stays where it is.
fn formatting(Request { document, .. }: &Request) -> Answer {
    let Ok(new) = format::format(ROOT, &document.file) else { return Ok(Value::Null) };
    let old = document.file.text.as_str();
    if old == new {
        return Ok(json!([]));
    }
    let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let start: usize = old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(same).sum();
    let old = &old[start..];
    let new = &new[start..];
    let kept: usize = old.split_inclusive('\n').rev().zip(new.split_inclusive('\n').rev()).map_while(same).sum();
    let span = Span { file: ROOT, start: start as u32, end: (start + old.len() - kept) as u32 };
    let text = new[..new.len() - kept].replace('\n', document.line_end);
    Ok(json!([TextEdit::new(positions::range(&document.file, span), text)]))
}

fn inlay_hints(request: &Request) -> Answer {
    let span = request.span()?;
    let shown = |Hint { offset, label }| InlayHint {
        position: positions::position(&request.document.file, offset),
        label: label.into(),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    };
    Ok(json!(request.program()?.analysis().hints(span).into_iter().map(shown).collect::<Vec<_>>()))
}

fn code_actions(request: &Request) -> Answer {
    let selected = request.span()?;
    let only = parsed::<RangeParams>(request.params)?.context.and_then(|context| context.only);
    if only.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
        return Ok(json!([]));
    }
    let program = request.program()?;
    let line = |offset: u32| request.document.file.line(offset);
    let is_near = |span: Span| {
        span.file == ROOT && line(span.start) <= line(selected.end) && line(span.end) >= line(selected.start)
    };
    let mut actions = Vec::new();
    for diagnostic in &program.analysed.diagnostics {
        let Some(edit) = program.analysis().fix(diagnostic) else { continue };
        let is_wanted = is_near(edit.span) || is_near(diagnostic.primary.span);
        if is_wanted
            && too_small(diagnostic).is_none_or(|region| mends(&program, region, &edit))
            && let Some(uri) = program.uri(edit.span.file)
        {
            actions.push(CodeAction {
                title: edit.title,
                kind: CodeActionKind::QUICKFIX,
                is_preferred: true,
                diagnostics: vec![diagnostics::for_editor(&program, diagnostic)],
                edit: WorkspaceEdit {
                    changes: [(uri, vec![TextEdit::new(program.range(edit.span), edit.text)])].into(),
                },
            });
        }
    }
    Ok(json!(actions))
}

/// A size is written in variables that may be out of scope or hidden where it goes, so the result is checked. Editors
/// ask at each move of the cursor, so the verdict is kept.
fn mends(program: &Program, region: Span, edit: &Edit) -> bool {
    let mut tried = program.analysed.tried_sizes.borrow_mut();
    *tried.entry((edit.span, edit.text.clone())).or_insert_with(|| try_size(program, region, edit))
}

fn try_size(program: &Program, region: Span, edit: &Edit) -> bool {
    let mut text = program.analysis().sources.files[edit.span.file].text.clone();
    text.replace_range(edit.span.range(), &edit.text);
    let edited = Edited { path: &program.analysis().paths[&edit.span.file], text: &text };
    let after = program.workspace.analyse_edited(program.document, edited, Goal::Edit);
    let after = tidy(after.diagnostics, &after.sources);
    // A larger split or value may overflow the region that pays for it, which then has a fix of its own.
    let is_other =
        |each: &&Diagnostic| each.is_error() && !matches!(each.code, Code::RegionOverflow | Code::ValueTooBig);
    let others = |all: &[Diagnostic]| all.iter().filter(is_other).count();
    let is_left =
        |each: &Diagnostic| too_small(each).is_some_and(|own| own.file == region.file && own.start == region.start);
    others(&after) <= others(&program.analysed.diagnostics) && !after.iter().any(is_left)
}

/// The `newrgn`, `split` or `at` whose size is too small.
fn too_small(diagnostic: &Diagnostic) -> Option<Span> {
    if let Some(Fix::Resize(made, _)) = diagnostic.fix { Some(made) } else { None }
}
