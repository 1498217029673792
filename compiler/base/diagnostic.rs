//! Errors and warnings as data. Only the driver renders them.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    Syntax,
    Name,
    Import,
    Type,
    NonExhaustive,
    NeedsPlace,
    Constant,
    RegionMismatch,
    UseAfterFree,
    DoubleFree,
    FreeGlobal,
    RegionOverflow,
    ValueTooBig,
    Precondition,
    Postcondition,
    Limit,
    Unsupported,
    OutOfMemory,
    /// `Unbounded`, where the user has asked for a bound.
    BoundRequired,
    Unbounded,
    Leak,
}

impl Code {
    pub fn name(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::Name => "name",
            Code::Import => "import",
            Code::Type => "type",
            Code::NonExhaustive => "non-exhaustive",
            Code::NeedsPlace => "needs-place",
            Code::Constant => "constant",
            Code::RegionMismatch => "region-mismatch",
            Code::UseAfterFree => "use-after-free",
            Code::DoubleFree => "double-free",
            Code::FreeGlobal => "free-global",
            Code::RegionOverflow => "region-overflow",
            Code::ValueTooBig => "value-too-big",
            Code::Precondition => "precondition",
            Code::Postcondition => "postcondition",
            Code::Limit => "limit",
            Code::Unsupported => "unsupported",
            Code::OutOfMemory => "out-of-memory",
            Code::BoundRequired | Code::Unbounded => "unbounded",
            Code::Leak => "leak",
        }
    }

    /// Whether it comes from the checks that `interp --unchecked` skips.
    pub fn is_about_regions(self) -> bool {
        use Code::*;
        matches!(
            self,
            RegionMismatch
                | UseAfterFree
                | DoubleFree
                | FreeGlobal
                | RegionOverflow
                | ValueTooBig
                | Precondition
                | Postcondition
        )
    }
}

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    pub primary: Label,
    pub secondary: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        let primary = Label { span, text: String::new() };
        Diagnostic { code, message: message.into(), primary, secondary: Vec::new(), notes: Vec::new(), help: None }
    }

    /// Sets the text under the primary span.
    pub fn here(mut self, text: impl Into<String>) -> Diagnostic {
        self.primary.text = text.into();
        self
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.secondary.push(Label { span, text: text.into() });
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.help = Some(text.into());
        self
    }

    /// Suggests the candidate nearest to a misspelled name, if one is near.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        match closest(name, candidates) {
            Some(other) => self.help(format!("did you mean `{other}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        !matches!(self.code, Code::Leak | Code::Unbounded)
    }
}

/// "1 unit", "2 units"
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The candidate that `name` is most likely a misspelling of.
fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = name.chars().count() / 3;
    let near = candidates.into_iter().filter(|other| *other != name && other.len().abs_diff(name.len()) <= allowed);
    let scored = near.map(|other| (strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()), other));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, other)| other)
}
