//! Patterns, types and places.

use super::{Layout, children};
use crate::format::doc::Doc;
use crate::syntax::node::{NodeKind, PatternForm, PlaceForm, TypeForm};
use crate::syntax::{Node, TokenKind as T};

impl Layout<'_> {
    /// The `: type` of a node, or nothing.
    pub fn annotation(&mut self, node: Node) -> Doc {
        match node.nodes().find(|child| matches!(child.kind(), NodeKind::Type(_))) {
            Some(ty) => Doc::row([self.keyword(), self.doc(ty)]),
            None => Doc::row([]),
        }
    }

    pub fn pattern(&mut self, node: Node, form: PatternForm) -> Doc {
        match form {
            PatternForm::Wildcard | PatternForm::Bind => self.word(),
            PatternForm::Literal => self.literal(node),
            PatternForm::Parens => self.items(node.nodes()).doc,
            PatternForm::Constructor if node.has(T::OpenParen) => {
                Doc::row([self.path(node), self.items(node.nodes()).doc])
            }
            PatternForm::Constructor => self.path(node),
            PatternForm::Record => Doc::row([self.path(node), self.space(), self.fields(node).doc]),
            PatternForm::Annotated => {
                let [inner] = children(node);
                Doc::row([self.doc(inner), self.annotation(node)])
            }
            PatternForm::Missing => unreachable!("a file with an error is not formatted"),
        }
    }

    pub fn ty(&mut self, node: Node, form: TypeForm) -> Doc {
        match form {
            TypeForm::Named => {
                let mut parts = vec![self.path(node)];
                for argument in node.nodes() {
                    parts.extend([self.space(), self.doc(argument)]);
                }
                Doc::row(parts)
            }
            TypeForm::Variable => self.word(),
            TypeForm::Parens => self.items(node.nodes()).doc,
            TypeForm::Placed => {
                let [inner, place] = children(node);
                Doc::row([self.doc(inner), self.spaced_word(), self.space(), self.doc(place)])
            }
            TypeForm::Function => self.function_type(node),
            TypeForm::Missing => unreachable!("a file with an error is not formatted"),
        }
    }

    /// The arrows of `a -> b -> c` nest in the tree, and get the same indentation.
    fn function_type(&mut self, node: Node) -> Doc {
        let [param, result] = children(node);
        let mut parts = vec![self.doc(param)];
        let mut rest = result;
        while rest.is(TypeForm::Function) {
            let [param, result] = children(rest);
            parts.push(self.after_arrow(param));
            rest = result;
        }
        parts.push(self.after_arrow(rest));
        Doc::row(parts)
    }

    fn after_arrow(&mut self, ty: Node) -> Doc {
        Doc::continuation([self.line(), self.keyword(), self.doc(ty)])
    }

    pub fn place(&mut self, node: Node, form: PlaceForm) -> Doc {
        match form {
            PlaceForm::Glob | PlaceForm::Named => self.word(),
            PlaceForm::RegionOf => Doc::row([self.word(), self.items(node.nodes()).doc]),
        }
    }
}
