//! The whole program with every name resolved, and each lambda's captures known.

use crate::base::data::{DataId, DataTypes, Head};
use crate::base::operator::{BinaryOp, Literal, Primitive};
use crate::base::{FileId, IndexVec, Span, Symbol, define_index};
use crate::syntax::ast::Ident;
use std::rc::Rc;

define_index!(ItemId, LocalId, TypeVarId, ExprId);

pub struct Program {
    pub data: DataTypes,
    pub items: IndexVec<ItemId, Item>,
    pub locals: IndexVec<LocalId, Local>,
    pub type_vars: IndexVec<TypeVarId, Ident>,
    pub expr_count: usize,
    pub main: Option<ItemId>,
    /// Those of the root file.
    pub exports: Vec<ItemId>,
    /// It may make the state of the exports.
    pub init: Option<ItemId>,
}

/// A top-level function, or a constant, which is a function of `()`.
pub struct Item {
    /// With its module in front, unless that is the root.
    pub name: Symbol,
    pub span: Span,
    pub file: FileId,
    pub is_const: bool,
    pub function: Function,
    pub uses: Vec<ItemId>,
    /// It has an error, so it is not taken past type checking.
    pub broken: bool,
    /// A syntax error has cut it short, so its type says nothing about its uses.
    pub is_damaged: bool,
}

pub struct Local {
    pub name: Ident,
    pub mutable: bool,
}

pub struct Function {
    pub param: Pattern,
    pub result: Option<Type>,
    pub clauses: Vec<Clause>,
    pub body: Expr,
    /// The variables that its annotations introduce. The first of each kind is the one that `@ (..)` instantiates.
    pub type_vars: Vec<TypeVarId>,
    pub place_vars: Vec<LocalId>,
}

pub enum Clause {
    Where(Expr),
    /// With the variable `result`.
    Ensures(LocalId, Expr),
    Spends {
        size: Expr,
        param: LocalId,
        span: Span,
    },
}

pub struct Lambda {
    pub function: Function,
    /// The name that `fix` gives it.
    pub own_name: Option<LocalId>,
    pub captures: Vec<LocalId>,
    /// Outer variables that only its annotations mention. They take no room.
    pub ghosts: Vec<LocalId>,
}

pub struct Type {
    pub kind: TypeKind,
    pub place: Option<Place>,
    pub span: Span,
}

pub enum TypeKind {
    Applied(Head, Vec<Type>),
    Variable(TypeVarId),
    Error,
}

#[derive(Clone, Copy)]
pub enum Place {
    Glob,
    Of(LocalId),
}

pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub enum PatternKind {
    Wildcard,
    Bind(LocalId),
    Literal(Literal),
    Tuple(Vec<Pattern>),
    /// One pattern for each field, in declared order.
    Constructor(DataId, usize, Vec<Pattern>),
    Annotated(Box<Pattern>, Type),
    /// The patterns inside still bind their variables.
    Error(Vec<Pattern>),
}

pub struct Expr {
    pub id: ExprId,
    pub kind: ExprKind,
    pub span: Span,
}

pub type Size = Option<Box<Expr>>;

pub enum ExprKind {
    Literal(Literal),
    Local(LocalId),
    Item(ItemId),
    Omega,
    Tuple(Vec<Expr>),
    /// The fields in the order written, each with its declared position.
    Construct(DataId, usize, Vec<(usize, Expr)>),
    Array(Vec<Expr>),
    FilledArray {
        length: Box<Expr>,
        element: Box<Expr>,
    },
    Ref(Box<Expr>),
    Lambda(Box<Lambda>),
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
    Field(Box<Expr>, FieldName),
    SetField(Box<Expr>, FieldName, Box<Expr>),
    SetLocal(LocalId, Box<Expr>),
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
    Error,
}

pub struct FieldName {
    pub ident: Ident,
    /// The records in scope that have such a field.
    pub candidates: Rc<Vec<DataId>>,
}

pub enum Statement {
    Let { pattern: Pattern, value: Expr },
    Drop(Expr),
}

pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

impl Function {
    /// Without annotations or clauses.
    pub fn new(param: Pattern, body: Expr) -> Function {
        Function { param, result: None, clauses: Vec::new(), body, type_vars: Vec::new(), place_vars: Vec::new() }
    }
}

impl Expr {
    /// Whether an `at` builds it in place.
    pub fn is_form(&self) -> bool {
        match self.kind {
            ExprKind::Tuple(_)
            | ExprKind::Construct(..)
            | ExprKind::Array(_)
            | ExprKind::FilledArray { .. }
            | ExprKind::Ref(_)
            | ExprKind::Lambda(_) => true,
            ExprKind::Literal(_)
            | ExprKind::Local(_)
            | ExprKind::Item(_)
            | ExprKind::Omega
            | ExprKind::Block(..)
            | ExprKind::If(..)
            | ExprKind::Match(..)
            | ExprKind::While(..)
            | ExprKind::For { .. }
            | ExprKind::Chain(..)
            | ExprKind::Primitive(..)
            | ExprKind::Apply(..)
            | ExprKind::Field(..)
            | ExprKind::SetField(..)
            | ExprKind::SetLocal(..)
            | ExprKind::Instantiate { .. }
            | ExprKind::At { .. }
            | ExprKind::Copy { .. }
            | ExprKind::NewRegion { .. }
            | ExprKind::Fits { .. }
            | ExprKind::Error => false,
        }
    }

    /// The lambda that this is, with or without `at`.
    pub fn as_lambda(&self) -> Option<&Lambda> {
        let placed = if let ExprKind::At { value, .. } = &self.kind { value } else { self };
        if let ExprKind::Lambda(lambda) = &placed.kind { Some(lambda) } else { None }
    }
}

impl Pattern {
    pub fn unannotated(&self) -> &Pattern {
        if let PatternKind::Annotated(inner, _) = &self.kind { inner.unannotated() } else { self }
    }
}

impl Program {
    /// The variable of `let f = \x. ...`, which is polymorphic.
    pub fn let_lambda<'a>(&self, pattern: &Pattern, value: &'a Expr) -> Option<(LocalId, &'a Lambda)> {
        let PatternKind::Bind(local) = pattern.unannotated().kind else { return None };
        if self.locals[local].mutable { None } else { Some((local, value.as_lambda()?)) }
    }
}
