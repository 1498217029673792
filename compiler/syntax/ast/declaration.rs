//! Views of declarations.

use super::{Expr, Ident, Pattern, Type, required};
use crate::base::{Span, Symbol};
use crate::syntax::node::{ClauseForm, DeclForm, NodeKind, Part};
use crate::syntax::{Node, TokenKind, Tree};

#[derive(Clone, Copy)]
pub struct Decl<'a> {
    pub public: bool,
    pub exported: bool,
    pub name: Ident,
    /// All its text, if that has a syntax error. Its views then show what comes before the error.
    pub damaged: Option<Span>,
    node: Node<'a>,
    form: DeclForm,
}

pub enum DeclKind<'a> {
    /// The whole path; the declaration's name is its last part.
    Import(Vec<Ident>),
    Type(TypeDefinition<'a>),
    Const {
        annotation: Option<Type<'a>>,
        value: Expr<'a>,
    },
    Fun {
        param: Pattern<'a>,
        result: Option<Type<'a>>,
        clauses: Vec<Clause<'a>>,
        body: Expr<'a>,
    },
    Extern {
        param: Pattern<'a>,
        result: Option<Type<'a>>,
    },
    /// A file that is one expression. Its name is `main`.
    Script(Expr<'a>),
}

pub enum Clause<'a> {
    Where(Expr<'a>),
    Ensures(Expr<'a>),
    Spends { size: Expr<'a>, param: Ident, span: Span },
}

/// A record has one constructor, with the name of the type.
pub struct TypeDefinition<'a> {
    pub params: Vec<Ident>,
    pub constructors: Vec<Constructor<'a>>,
    pub is_record: bool,
}

pub struct Constructor<'a> {
    pub name: Ident,
    pub fields: Vec<Field<'a>>,
}

pub struct Field<'a> {
    pub name: Option<Ident>,
    pub mutable: bool,
    pub ty: Type<'a>,
}

impl Tree {
    pub fn decls(&self) -> impl Iterator<Item = Decl<'_>> {
        self.root().nodes().filter_map(Decl::cast)
    }

    pub fn imports(&self) -> impl Iterator<Item = Decl<'_>> {
        self.root().nodes().filter(|node| node.is(DeclForm::Import)).filter_map(Decl::cast)
    }

    /// The declaration that a span is in.
    pub fn decl_at(&self, span: Span) -> Option<Decl<'_>> {
        self.top_nodes_at(span).find_map(Decl::cast)
    }
}

impl<'a> Decl<'a> {
    /// A damaged function or constant counts if it has a name, which keeps errors from those that use it. A damaged
    /// type or import does not: half of one would mislead.
    fn cast(node: Node<'a>) -> Option<Decl<'a>> {
        let NodeKind::Decl(form) = node.kind() else { return None };
        let damaged = node.part(Part::Error).map(|_| node.span());
        let name = match form {
            DeclForm::Unknown => return None,
            DeclForm::Import | DeclForm::Variant | DeclForm::Record if damaged.is_some() => return None,
            DeclForm::Import => node.names().last()?,
            DeclForm::Script => Ident { name: Symbol::new("main"), span: node.leaves().next()?.1.span },
            DeclForm::Variant | DeclForm::Record | DeclForm::Const | DeclForm::Fun | DeclForm::Extern => {
                node.names().next()?
            }
        };
        let first = node.tokens().next().map(|token| token.kind);
        let exported = first == Some(TokenKind::Export);
        Some(Decl { public: exported || first == Some(TokenKind::Pub), exported, name, damaged, node, form })
    }

    pub fn span(self) -> Span {
        self.node.span()
    }

    /// Whether it is a function or a constant. This reads none of its parts.
    pub fn is_value(self) -> bool {
        match self.form {
            DeclForm::Const | DeclForm::Fun | DeclForm::Extern | DeclForm::Script => true,
            DeclForm::Import | DeclForm::Variant | DeclForm::Record | DeclForm::Unknown => false,
        }
    }

    pub fn kind(self) -> DeclKind<'a> {
        let node = self.node;
        match self.form {
            DeclForm::Import => DeclKind::Import(node.names().collect()),
            DeclForm::Variant => self.type_definition(node.parts(Part::Constructor).map(constructor).collect()),
            DeclForm::Record => {
                let fields = node.parts(Part::Field).map(record_field).collect();
                self.type_definition(vec![Constructor { name: self.name, fields }])
            }
            DeclForm::Const => DeclKind::Const { annotation: node.types().next(), value: node.expr() },
            DeclForm::Fun => DeclKind::Fun {
                param: node.pattern(),
                result: node.types().next(),
                clauses: node.nodes().filter_map(clause).collect(),
                body: node.expr(),
            },
            DeclForm::Extern => DeclKind::Extern { param: node.pattern(), result: node.types().next() },
            DeclForm::Script | DeclForm::Unknown => DeclKind::Script(node.expr()),
        }
    }

    fn type_definition(self, constructors: Vec<Constructor<'a>>) -> DeclKind<'a> {
        let params = self.node.names().skip(1).collect();
        DeclKind::Type(TypeDefinition { params, constructors, is_record: self.form == DeclForm::Record })
    }
}

impl<'a> TypeDefinition<'a> {
    /// Those of all constructors.
    pub fn fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.constructors.iter().flat_map(|constructor| &constructor.fields)
    }
}

fn constructor(node: Node<'_>) -> Constructor<'_> {
    Constructor { name: node.name(), fields: node.types().map(|ty| Field { name: None, mutable: false, ty }).collect() }
}

fn record_field(node: Node<'_>) -> Field<'_> {
    Field { name: Some(node.name()), mutable: node.has(TokenKind::Mut), ty: node.ty() }
}

fn clause(node: Node<'_>) -> Option<Clause<'_>> {
    let NodeKind::Clause(form) = node.kind() else { return None };
    Some(match form {
        ClauseForm::Where => Clause::Where(node.expr()),
        ClauseForm::Ensures => Clause::Ensures(node.expr()),
        ClauseForm::Spends => Clause::Spends { size: required(node.size()), param: node.name(), span: node.span() },
    })
}
