//! Views of expressions.

use super::{Ident, Path, Pattern, Type, required};
use crate::base::Span;
use crate::base::operator::{BinaryOp, Literal, Primitive};
use crate::syntax::node::{ExprForm, NodeKind, Part};
use crate::syntax::{Node, TokenKind};

#[derive(Clone, Copy)]
pub struct Expr<'a> {
    node: Node<'a>,
    form: ExprForm,
}

pub enum ExprKind<'a> {
    Literal(Literal),
    Name(Path),
    Omega,
    /// What a damaged declaration lacks.
    Missing,
    Tuple(Vec<Expr<'a>>),
    Array(Vec<Expr<'a>>),
    Record(Path, Vec<(Ident, Expr<'a>)>),
    Ref(Expr<'a>),
    Lambda(Lambda<'a>),
    Fix(Ident, Expr<'a>),
    Block(Vec<Statement<'a>>, Expr<'a>),
    /// Each condition with its branch, and the last `else`.
    If(Vec<(Expr<'a>, Expr<'a>)>, Option<Expr<'a>>),
    Match(Expr<'a>, Vec<Arm<'a>>),
    While(Expr<'a>, Expr<'a>),
    For {
        counter: Pattern<'a>,
        from: Expr<'a>,
        to: Expr<'a>,
        body: Expr<'a>,
    },
    Chain(Expr<'a>, Vec<Link<'a>>),
    Primitive(Primitive, Vec<Expr<'a>>),
    Apply(Expr<'a>, Expr<'a>),
    Field(Expr<'a>, Ident),
    /// `target <- value`
    Set(Expr<'a>, Expr<'a>),
    Instantiate {
        function: Expr<'a>,
        ty: Option<Type<'a>>,
        region: Option<Expr<'a>>,
    },
    At {
        value: Expr<'a>,
        size: Option<Expr<'a>>,
        target: Expr<'a>,
    },
    Copy {
        value: Expr<'a>,
        target: Expr<'a>,
    },
    NewRegion {
        size: Option<Expr<'a>>,
        parent: Option<Expr<'a>>,
    },
    Fits {
        size: Expr<'a>,
        target: Expr<'a>,
    },
}

pub struct Lambda<'a> {
    pub generics: Vec<Ident>,
    pub param: Pattern<'a>,
    pub body: Expr<'a>,
}

pub enum Statement<'a> {
    Let { pattern: Pattern<'a>, mutable: bool, value: Expr<'a> },
    Drop(Expr<'a>),
}

pub struct Arm<'a> {
    pub pattern: Pattern<'a>,
    pub guard: Option<Expr<'a>>,
    pub body: Expr<'a>,
}

/// An operator of a chain, and the operand after it.
pub struct Link<'a> {
    pub op: BinaryOp,
    pub op_span: Span,
    pub operand: Expr<'a>,
}

impl<'a> Node<'a> {
    fn exprs(self) -> impl Iterator<Item = Expr<'a>> {
        self.nodes().filter_map(Expr::cast)
    }

    pub(super) fn expr(self) -> Expr<'a> {
        required(self.exprs().next())
    }

    /// The expression between `[` and `]`.
    pub fn size(self) -> Option<Expr<'a>> {
        self.part(Part::Size).map(Node::expr)
    }
}

impl<'a> Expr<'a> {
    pub fn cast(node: Node<'a>) -> Option<Expr<'a>> {
        let node = node.unwrapped();
        if let NodeKind::Expr(form) = node.kind() { Some(Expr { node, form }) } else { None }
    }

    pub fn span(self) -> Span {
        self.node.span()
    }

    /// The same as `kind` for a name, without reading any other form.
    pub fn as_name(self) -> Option<Path> {
        (self.form == ExprForm::Name).then(|| self.node.path())
    }

    /// The arguments of a call, as written.
    pub fn spread(self) -> Vec<Expr<'a>> {
        if matches!(self.form, ExprForm::Parens | ExprForm::Glob) { self.node.exprs().collect() } else { vec![self] }
    }

    pub fn kind(self) -> ExprKind<'a> {
        let node = self.node;
        let mut exprs = node.exprs();
        let mut next = || required(exprs.next());
        let primitive = |op| ExprKind::Primitive(op, node.exprs().collect());
        match self.form {
            ExprForm::Literal => ExprKind::Literal(node.literal()),
            ExprForm::Name => ExprKind::Name(node.path()),
            // `()` is in the global region, so it is that region's handle.
            ExprForm::Glob => ExprKind::Literal(Literal::Unit),
            ExprForm::Omega => ExprKind::Omega,
            ExprForm::Missing => ExprKind::Missing,
            ExprForm::Parens => {
                let parts: Vec<Expr> = exprs.collect();
                if parts.is_empty() { ExprKind::Literal(Literal::Unit) } else { ExprKind::Tuple(parts) }
            }
            ExprForm::Array => ExprKind::Array(exprs.collect()),
            ExprForm::Record => {
                let fields = node.parts(Part::FieldValue).map(|field| (field.name(), field.expr()));
                ExprKind::Record(node.path(), fields.collect())
            }
            ExprForm::Lambda => {
                let generics = node.parts(Part::Generics).flat_map(Node::nodes).map(Node::name).collect();
                ExprKind::Lambda(Lambda { generics, param: node.pattern(), body: next() })
            }
            ExprForm::Fix => ExprKind::Fix(required(node.part(Part::Name)).name(), next()),
            ExprForm::Block => block(node),
            ExprForm::If => conditional(exprs),
            ExprForm::Match => ExprKind::Match(next(), node.parts(Part::Arm).map(arm).collect()),
            ExprForm::While => ExprKind::While(next(), next()),
            ExprForm::For => ExprKind::For { counter: node.pattern(), from: next(), to: next(), body: next() },
            ExprForm::Chain => {
                let first = next();
                let operators = node.tokens().filter_map(|token| Some((token.kind.operator()?.op, token.span)));
                ExprKind::Chain(first, operators.map(|(op, op_span)| Link { op, op_span, operand: next() }).collect())
            }
            ExprForm::Negate => primitive(Primitive::Negate),
            ExprForm::BitNot => primitive(Primitive::BitNot),
            ExprForm::Not => primitive(Primitive::Not),
            ExprForm::Deref => primitive(Primitive::Deref),
            ExprForm::Free => primitive(Primitive::Free),
            ExprForm::RegionOf => primitive(Primitive::RegionOf),
            ExprForm::Index => primitive(Primitive::Index),
            ExprForm::Assign => primitive(Primitive::Assign),
            ExprForm::Ref => ExprKind::Ref(next()),
            ExprForm::NewRegion => ExprKind::NewRegion { size: node.size(), parent: None },
            ExprForm::Split => ExprKind::NewRegion { size: node.size(), parent: Some(next()) },
            ExprForm::Fits => ExprKind::Fits { size: required(node.size()), target: next() },
            ExprForm::Call | ExprForm::Apply => ExprKind::Apply(next(), next()),
            ExprForm::Field => ExprKind::Field(next(), node.name()),
            ExprForm::Instantiate => {
                ExprKind::Instantiate { function: next(), ty: node.types().next(), region: exprs.next() }
            }
            ExprForm::Set => ExprKind::Set(next(), next()),
            ExprForm::At => ExprKind::At { value: next(), size: node.size(), target: next() },
            ExprForm::Copy => ExprKind::Copy { value: next(), target: next() },
        }
    }
}

fn block(node: Node<'_>) -> ExprKind<'_> {
    let mut steps: Vec<Node> = node.nodes().collect();
    let last = required(steps.pop().and_then(Expr::cast));
    ExprKind::Block(steps.into_iter().map(statement).collect(), last)
}

fn statement(node: Node<'_>) -> Statement<'_> {
    if node.is(Part::Let) {
        Statement::Let { pattern: node.pattern(), mutable: node.has(TokenKind::Mut), value: node.expr() }
    } else {
        Statement::Drop(required(Expr::cast(node)))
    }
}

fn conditional<'a>(mut exprs: impl Iterator<Item = Expr<'a>>) -> ExprKind<'a> {
    let mut arms = Vec::new();
    loop {
        match (exprs.next(), exprs.next()) {
            (Some(condition), Some(branch)) => arms.push((condition, branch)),
            (otherwise, _) => return ExprKind::If(arms, otherwise),
        }
    }
}

fn arm(node: Node<'_>) -> Arm<'_> {
    let mut exprs = node.exprs();
    let guard = if node.has(TokenKind::If) { exprs.next() } else { None };
    Arm { pattern: node.pattern(), guard, body: required(exprs.next()) }
}
