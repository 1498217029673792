//! The edits that diagnostics offer.

use super::Analysis;
use crate::base::diagnostic::Fix;
use crate::base::{Diagnostic, Span};
use crate::syntax::Node;

pub struct Edit {
    pub title: String,
    pub span: Span,
    pub text: String,
}

impl Analysis {
    pub fn fix(&self, diagnostic: &Diagnostic) -> Option<Edit> {
        let edit = match diagnostic.fix.clone()? {
            Fix::Replace(span, text) => self.replacement(span, text),
            Fix::InsertAfter(expr, text) => {
                let whole = self.written(expr).next().map_or(expr, Node::span);
                self.replacement(Span { start: whole.end, ..whole }, text)
            }
            Fix::Resize(made, text) => {
                let span = self.written(made).find_map(Node::size)?.span();
                Edit { title: format!("Change the size to `[{text}]`"), span, text }
            }
        };
        (!self.sources.files[edit.span.file].is_library).then_some(edit)
    }

    fn replacement(&self, span: Span, text: String) -> Edit {
        let title = match (self.text(span).trim(), text.trim()) {
            ("", new) => format!("Insert `{new}`"),
            (old, "") => format!("Remove `{old}`"),
            (old, new) => format!("Change `{old}` to `{new}`"),
        };
        Edit { title, span, text }
    }

    /// The nodes that are the expression with a span, from the outermost parentheses around it inward.
    fn written(&self, expr: Span) -> impl Iterator<Item = Node<'_>> {
        self.modules[expr.file].tree.root().around(expr).filter(move |node| node.unwrapped().span() == expr)
    }
}
