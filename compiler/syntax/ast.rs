//! The program as written. Statements, operator chains and `else if`s are lists, so no pass recurses on their length.

use crate::base::operator::{BinaryOp, Literal, Primitive};
use crate::base::{Span, Symbol};

#[derive(Clone, Copy, Debug)]
pub struct Ident {
    pub name: Symbol,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub module: Option<Ident>,
    pub name: Ident,
}

impl Path {
    pub fn span(&self) -> Span {
        self.module.unwrap_or(self.name).span.to(self.name.span)
    }
}

pub struct Decl {
    pub public: bool,
    pub exported: bool,
    pub name: Ident,
    pub kind: DeclKind,
    /// All its text, if that has a syntax error. The tree then holds what comes before the error.
    pub damaged: Option<Span>,
}

pub enum DeclKind {
    /// The whole path; the declaration's name is its last part.
    Import(Vec<Ident>),
    Type {
        params: Vec<Ident>,
        constructors: Vec<Constructor>,
        is_record: bool,
    },
    Const {
        annotation: Option<Type>,
        value: Expr,
    },
    Fun {
        param: Pattern,
        result: Option<Type>,
        clauses: Vec<Clause>,
        body: Expr,
    },
}

pub enum Clause {
    Where(Expr),
    Ensures(Expr),
    Spends { size: Box<Expr>, param: Ident, span: Span },
}

pub struct Constructor {
    pub name: Ident,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub name: Option<Ident>,
    pub mutable: bool,
    pub ty: Type,
}

pub struct Type {
    pub kind: TypeKind,
    pub place: Option<Place>,
    pub span: Span,
}

pub enum TypeKind {
    Named(Path, Vec<Type>),
    Variable(Ident),
    Tuple(Vec<Type>),
    Function(Box<[Type; 2]>),
}

#[derive(Clone, Copy)]
pub enum Place {
    Glob,
    Named(Ident),
    RegionOf(Ident),
}

pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub enum PatternKind {
    Wildcard,
    Bind(Ident),
    Literal(Literal),
    Tuple(Vec<Pattern>),
    Constructor(Path, Vec<Pattern>),
    Record(Path, Vec<(Ident, Pattern)>),
    Annotated(Box<Pattern>, Type),
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// The expression between `[` and `]`.
pub type Size = Option<Box<Expr>>;

pub enum ExprKind {
    Literal(Literal),
    Name(Path),
    Omega,
    /// What a damaged declaration lacks.
    Missing,
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    Record(Path, Vec<(Ident, Expr)>),
    Ref(Box<Expr>),
    Lambda {
        generics: Vec<Ident>,
        param: Box<Pattern>,
        body: Box<Expr>,
    },
    Fix(Ident, Box<Expr>),
    Block(Vec<Statement>, Box<Expr>),
    If(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>),
    While(Box<Expr>, Box<Expr>),
    For {
        counter: Box<Pattern>,
        from: Box<Expr>,
        to: Box<Expr>,
        body: Box<Expr>,
    },
    Chain(Box<Expr>, Vec<(BinaryOp, Span, Expr)>),
    Primitive(Primitive, Vec<Expr>),
    Apply(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, Ident),
    /// `target <- value`
    Set(Box<Expr>, Box<Expr>),
    Instantiate {
        function: Box<Expr>,
        ty: Option<Box<Type>>,
        region: Option<Box<Expr>>,
    },
    At {
        value: Box<Expr>,
        size: Size,
        target: Box<Expr>,
    },
    Copy {
        value: Box<Expr>,
        target: Box<Expr>,
    },
    NewRegion {
        size: Size,
        parent: Option<Box<Expr>>,
    },
    Fits {
        size: Box<Expr>,
        target: Box<Expr>,
    },
}

pub enum Statement {
    Let { pattern: Pattern, mutable: bool, value: Expr },
    Drop(Expr),
}

pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}
