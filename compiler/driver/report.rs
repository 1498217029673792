//! Showing diagnostics and messages on standard error.

use super::arguments::ErrorFormat;
use crate::base::diagnostic::counted;
use crate::base::source::SourceFile;
use crate::base::{Code, Diagnostic, Sources, Span};
use crate::render::{as_json, as_text, tidy};
use annotate_snippets::Renderer;
use serde_json::json;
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
            for diagnostic in &diagnostics {
                to_stderr(&as_json(diagnostic, sources).to_string());
            }
            return;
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
