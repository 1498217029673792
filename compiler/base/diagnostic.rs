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

/// An edit that an editor can offer.
#[derive(Clone, Debug)]
pub enum Fix {
    Replace(Span, String),
    /// The text goes after the expression that has this span, and after any parentheses around that.
    InsertAfter(Span, String),
    /// The size in the `newrgn`, `split` or `at` that has this span becomes the text.
    Resize(Span, String),
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    pub primary: Label,
    pub secondary: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub fix: Option<Fix>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        let primary = Label { span, text: String::new() };
        let secondary = Vec::new();
        let notes = Vec::new();
        Diagnostic { code, message: message.into(), primary, secondary, notes, help: None, fix: None }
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

    pub fn replace(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.fix = Some(Fix::Replace(span, text.into()));
        self
    }

    pub fn insert_after(mut self, expr: Span, text: impl Into<String>) -> Diagnostic {
        self.fix = Some(Fix::InsertAfter(expr, text.into()));
        self
    }

    /// Suggests a name in place of the text at `span`.
    pub fn instead(self, span: Span, name: &str) -> Diagnostic {
        self.help(format!("did you mean `{name}`?")).replace(span, name)
    }

    /// Suggests the candidate nearest to the misspelled name at its position, if one is near.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        let span = self.primary.span;
        match closest(name, candidates) {
            Some(other) => self.instead(span, other),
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
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    let allowed = (length / 3).max(1);
    // One edit turns a very short name into too many others, unless a letter is only missing or too much.
    let is_kin = |other: &str| {
        length > 2 || other.starts_with(name) || name.starts_with(other) || other.eq_ignore_ascii_case(name)
    };
    let near = candidates
        .into_iter()
        .filter(|other| *other != name && other.len().abs_diff(name.len()) <= allowed && is_kin(other));
    let scored = near.map(|other| (strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()), other));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, other)| other)
}
