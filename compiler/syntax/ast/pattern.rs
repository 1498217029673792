//! Views of patterns.

use super::{Ident, Path, Type, required};
use crate::base::Span;
use crate::base::operator::Literal;
use crate::syntax::Node;
use crate::syntax::node::{NodeKind, Part, PatternForm};

#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    node: Node<'a>,
    form: PatternForm,
}

pub enum PatternKind<'a> {
    Wildcard,
    Bind(Ident),
    Literal(Literal),
    Tuple(Vec<Pattern<'a>>),
    Constructor(Path, Vec<Pattern<'a>>),
    Record(Path, Vec<(Ident, Pattern<'a>)>),
    Annotated(Pattern<'a>, Type<'a>),
}

impl<'a> Node<'a> {
    fn patterns(self) -> impl Iterator<Item = Pattern<'a>> {
        self.nodes().filter_map(Pattern::cast)
    }

    pub(super) fn pattern(self) -> Pattern<'a> {
        required(self.patterns().next())
    }
}

impl<'a> Pattern<'a> {
    pub fn cast(node: Node<'a>) -> Option<Pattern<'a>> {
        let node = node.unwrapped();
        if let NodeKind::Pattern(form) = node.kind() { Some(Pattern { node, form }) } else { None }
    }

    pub fn span(self) -> Span {
        self.node.span()
    }

    pub fn kind(self) -> PatternKind<'a> {
        let node = self.node;
        match self.form {
            PatternForm::Wildcard | PatternForm::Missing => PatternKind::Wildcard,
            PatternForm::Bind => PatternKind::Bind(node.name()),
            PatternForm::Literal => PatternKind::Literal(node.literal()),
            PatternForm::Parens => {
                let parts = self.spread();
                if parts.is_empty() { PatternKind::Literal(Literal::Unit) } else { PatternKind::Tuple(parts) }
            }
            PatternForm::Constructor => PatternKind::Constructor(node.path(), node.patterns().collect()),
            PatternForm::Record => {
                PatternKind::Record(node.path(), node.parts(Part::FieldPattern).map(field).collect())
            }
            PatternForm::Annotated => PatternKind::Annotated(node.pattern(), node.ty()),
        }
    }

    /// The parameters of a function, as written.
    pub fn spread(self) -> Vec<Pattern<'a>> {
        if self.form == PatternForm::Parens { self.node.patterns().collect() } else { vec![self] }
    }

    /// The name in `name: Type`.
    pub fn as_typed_name(self) -> Option<Ident> {
        let PatternKind::Annotated(inner, _) = self.kind() else { return None };
        if let PatternKind::Bind(name) = inner.kind() { Some(name) } else { None }
    }
}

/// A field without a pattern binds its own name.
fn field(node: Node<'_>) -> (Ident, Pattern<'_>) {
    (node.name(), node.patterns().next().unwrap_or(Pattern { node, form: PatternForm::Bind }))
}
