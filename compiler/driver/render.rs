//! Diagnostics as text with source excerpts, or as JSON.

use super::arguments::ErrorFormat;
use crate::base::diagnostic::{Label, counted};
use crate::base::source::SourceFile;
use crate::base::{Code, Diagnostic, FileId, HashSet, Sources, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};
use std::io::{IsTerminal, Write};
use std::path::Path;

/// More than this are only counted. JSON has them all.
const MOST_SHOWN: usize = 50;

#[derive(Clone, Copy)]
pub struct Reporter {
    format: ErrorFormat,
    colour: bool,
}

/// Nothing can be done if standard error is closed.
pub fn to_stderr(line: &str) {
    std::io::stderr().write_all(format!("{line}\n").as_bytes()).ok();
}

impl Reporter {
    pub fn new(format: ErrorFormat) -> Reporter {
        let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        Reporter { format, colour: std::io::stderr().is_terminal() && !is_refused }
    }

    fn renderer(self) -> Renderer {
        if self.colour { Renderer::styled() } else { Renderer::plain() }
    }

    /// An error that has no place in the source.
    pub fn message(self, message: &str) {
        to_stderr(&match self.format {
            ErrorFormat::Human => format!("error: {message}"),
            ErrorFormat::Json => json!({
                "severity": "error", "code": null, "message": message, "file": null, "line": null, "column": null,
                "labels": [], "notes": [], "help": null, "rendered": format!("error: {message}"),
            })
            .to_string(),
        });
    }

    /// It is written beforehand, as there will be no memory to do that.
    pub fn out_of_memory(self, file: &Path) -> String {
        let sources =
            Sources { files: [SourceFile::decode(file.display().to_string(), b"", false)].into_iter().collect() };
        let error =
            Diagnostic::new(Code::Limit, Span::default(), "the compiler has run out of memory for this program");
        match self.format {
            ErrorFormat::Human => {
                format!("error[limit]: {}\n --> {}\n", error.message, sources.position(Span::default()))
            }
            ErrorFormat::Json => format!("{}\n", as_json(&error, &sources)),
        }
    }

    pub fn diagnostics(self, diagnostics: Vec<Diagnostic>, sources: &Sources) {
        let diagnostics = tidy(diagnostics, sources);
        if self.format == ErrorFormat::Json {
            return diagnostics.iter().for_each(|diagnostic| to_stderr(&as_json(diagnostic, sources).to_string()));
        }
        for diagnostic in diagnostics.iter().take(MOST_SHOWN) {
            to_stderr(&(as_text(diagnostic, sources, self.renderer()) + "\n"));
        }
        if diagnostics.len() > MOST_SHOWN {
            to_stderr(&format!("{} not shown", counted(diagnostics.len() - MOST_SHOWN, "more diagnostic")));
        }
        if let Some(first) = diagnostics.first().filter(|first| first.is_error()) {
            to_stderr(&format!("For more, run `spegion explain {}`.", first.code.name()));
        }
    }
}

/// Each once, the errors first, and in the order of the source.
pub fn tidy(mut diagnostics: Vec<Diagnostic>, sources: &Sources) -> Vec<Diagnostic> {
    diagnostics.iter_mut().for_each(|diagnostic| point_at_user_code(diagnostic, sources));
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

fn as_text(diagnostic: &Diagnostic, sources: &Sources, renderer: Renderer) -> String {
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
