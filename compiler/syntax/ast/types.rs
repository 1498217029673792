//! Views of types and places.

use super::{Ident, Path, required};
use crate::base::Span;
use crate::syntax::Node;
use crate::syntax::node::{NodeKind, Part, PlaceForm, TypeForm};

#[derive(Clone, Copy)]
pub struct Type<'a> {
    node: Node<'a>,
    form: TypeForm,
}

pub enum TypeKind<'a> {
    Named(Path, Vec<Type<'a>>),
    Variable(Ident),
    Tuple(Vec<Type<'a>>),
    Function([Type<'a>; 2]),
}

#[derive(Clone, Copy)]
pub enum Place {
    Glob,
    Named(Ident),
    RegionOf(Ident),
}

impl<'a> Node<'a> {
    pub(super) fn types(self) -> impl Iterator<Item = Type<'a>> {
        self.nodes().filter_map(Type::cast)
    }

    pub(super) fn ty(self) -> Type<'a> {
        required(self.types().next())
    }
}

impl<'a> Type<'a> {
    fn cast(node: Node<'a>) -> Option<Type<'a>> {
        let node = node.unwrapped();
        if let NodeKind::Type(form) = node.kind() { Some(Type { node, form }) } else { None }
    }

    /// With its place.
    pub fn span(self) -> Span {
        self.node.span()
    }

    /// Apart from its place.
    pub fn kind(self) -> TypeKind<'a> {
        let node = self.node;
        let mut types = node.types();
        match self.form {
            TypeForm::Named => TypeKind::Named(node.path(), types.collect()),
            TypeForm::Variable => TypeKind::Variable(node.name()),
            TypeForm::Parens | TypeForm::Missing => TypeKind::Tuple(types.collect()),
            TypeForm::Placed => node.ty().kind(),
            TypeForm::Function => TypeKind::Function([required(types.next()), required(types.next())]),
        }
    }

    /// What its own `@` says.
    pub fn place(self) -> Option<Place> {
        self.node.nodes().find_map(place)
    }
}

fn place(node: Node) -> Option<Place> {
    let NodeKind::Place(form) = node.kind() else { return None };
    Some(match form {
        PlaceForm::Glob => Place::Glob,
        PlaceForm::Named => Place::Named(node.name()),
        PlaceForm::RegionOf => Place::RegionOf(required(node.part(Part::Name)).name()),
    })
}
