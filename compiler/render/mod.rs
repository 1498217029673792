//! Diagnostics as text with source excerpts, or as JSON.

use crate::base::diagnostic::Label;
use crate::base::{Diagnostic, FileId, HashSet, Sources, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};

/// Each once, the errors first, and in the order of the source.
pub fn tidy(mut diagnostics: Vec<Diagnostic>, sources: &Sources) -> Vec<Diagnostic> {
    for diagnostic in &mut diagnostics {
        point_at_user_code(diagnostic, sources);
    }
    // Each instance of a polymorphic function has the errors of the others.
    let mut seen = HashSet::default();
    diagnostics.retain(|diagnostic| {
        seen.insert((diagnostic.code, labels(diagnostic).map(|label| label.span).collect::<Vec<_>>()))
    });
    diagnostics.sort_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.primary.span));
    diagnostics
}

fn labels(diagnostic: &Diagnostic) -> impl Iterator<Item = &Label> {
    [&diagnostic.primary].into_iter().chain(&diagnostic.secondary)
}

/// An error that shows in the standard library is the fault of the call that led there, which is labelled last.
fn point_at_user_code(diagnostic: &mut Diagnostic, sources: &Sources) {
    let in_library = |label: &Label| sources.files[label.span.file].is_library;
    if in_library(&diagnostic.primary)
        && let Some(label) = diagnostic.secondary.iter_mut().rfind(|label| !in_library(label))
    {
        std::mem::swap(&mut diagnostic.primary, label);
    }
}

/// As part of a report.
pub fn plain_text(mut diagnostic: Diagnostic, sources: &Sources) -> String {
    point_at_user_code(&mut diagnostic, sources);
    as_text(&diagnostic, sources, Renderer::plain())
}

pub fn as_text(diagnostic: &Diagnostic, sources: &Sources, renderer: Renderer) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.name()));
    let mut seen = HashSet::default();
    let files: Vec<FileId> =
        labels(diagnostic).map(|label| label.span.file).filter(|&file| seen.insert(file)).collect();
    for id in files {
        let annotations =
            labels(diagnostic).enumerate().filter(|(_, label)| label.span.file == id).map(|(index, label)| {
                let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(first_line(label.span, sources)).label((!label.text.is_empty()).then_some(&label.text[..]))
            });
        let file = &sources.files[id];
        group = group.element(Snippet::source(&file.text).path(&file.name).annotations(annotations));
    }
    group = group.elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(note)));
    renderer.render(&[group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)))])
}

/// A loop or a lambda is told by its first line, and brackets around many lines would bury the other labels.
fn first_line(span: Span, sources: &Sources) -> std::ops::Range<usize> {
    let text = &sources.files[span.file].text[span.range()];
    span.start as usize..span.start as usize + text.find('\n').unwrap_or(text.len())
}

pub fn as_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let label = |(index, label): (usize, &Label)| {
        let file = &sources.files[label.span.file];
        let [(line, column), (end_line, end_column)] =
            [label.span.start, label.span.end].map(|at| file.line_and_column(at));
        json!({
            "primary": index == 0, "message": label.text, "file": file.name,
            "line": line, "column": column, "end_line": end_line, "end_column": end_column,
        })
    };
    let labels: Vec<Value> = labels(diagnostic).enumerate().map(label).collect();
    json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code.name(),
        "message": diagnostic.message,
        "file": labels[0]["file"], "line": labels[0]["line"], "column": labels[0]["column"],
        "labels": labels,
        "notes": diagnostic.notes,
        "help": diagnostic.help,
        "rendered": as_text(diagnostic, sources, Renderer::plain()),
    })
}
