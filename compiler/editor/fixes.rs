//! The edits that diagnostics offer.

use super::Analysis;
use super::nodes::Node;
use crate::base::diagnostic::Fix;
use crate::base::{Diagnostic, Span};
use crate::names::hir::ExprKind;

pub struct Edit {
    pub title: String,
    pub span: Span,
    pub text: String,
}

impl Analysis {
    pub fn fix(&self, diagnostic: &Diagnostic) -> Option<Edit> {
        let (title, span, text) = match diagnostic.fix.clone()? {
            Fix::Resize(made, size) => (format!("Change the size to `[{size}]`"), self.size_in(made)?, size),
            Fix::Replace(mut span, text) => {
                // The span of an expression leaves out the parentheses around it.
                if span.start == span.end && matches!(text.as_str(), ";" | " at") {
                    let after = &self.sources.files[span.file].text[span.end as usize..];
                    let closing = after.trim_start_matches(|c: char| c == ')' || c.is_whitespace());
                    span.end += after[..after.len() - closing.len()].trim_end().len() as u32;
                    span.start = span.end;
                }
                let title = match (self.text(span).trim(), text.trim()) {
                    ("", new) => format!("Insert `{new}`"),
                    (old, "") => format!("Remove `{old}`"),
                    (old, new) => format!("Change `{old}` to `{new}`"),
                };
                (title, span, text)
            }
        };
        (!self.sources.files[span.file].is_library).then_some(Edit { title, span, text })
    }

    fn size_in(&self, made: Span) -> Option<Span> {
        self.typed.as_ref()?.descend(made).nodes.into_iter().rev().find_map(|node| match node {
            Node::Expr(expr) if expr.span == made => match &expr.kind {
                ExprKind::NewRegion { size, .. } | ExprKind::At { size, .. } => Some(size.as_ref()?.span),
                _ => None,
            },
            _ => None,
        })
    }
}
