//! The specialised program: every type is concrete, and every allocation is explicit.
//! The checker, the interpreter and the back end all start from it. `Proofs` is all that one tells another.

mod contract;
pub mod demand;
mod dump;
pub mod foreign;
pub mod ownership;
mod proofs;
pub mod types;
pub mod units;
mod verify;

use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Connective, Exact, Gate, Literal, Primitive};
use crate::base::{IndexVec, Span, Symbol, define_index};
pub use contract::{Contract, Size, Spends};
pub use dump::dump;
pub use proofs::Proofs;
use std::cell::Cell;
pub use types::{TypeId, Types};
pub use units::Amount;
pub use verify::verify;

define_index!(
    /// It names an expression of one instance, so that what is proved of it can be kept apart from the tree.
    ExprId,
    FunctionId,
    SiteId,
    VarId,
);

pub struct Program {
    pub types: Types,
    pub functions: IndexVec<FunctionId, Function>,
    pub sites: IndexVec<SiteId, Site>,
    pub vars: IndexVec<VarId, Var>,
    /// `main`, and the printing of its result.
    pub entry: Option<FunctionId>,
    pub library: Option<foreign::Library>,
    expression_count: Cell<usize>,
    /// The functions from here on are specimens: instances at type variables, and what they call, made only so that
    /// their types can be shown. No earlier function mentions one, and they have no part in a verdict.
    pub first_specimen: Option<FunctionId>,
}

/// One instance of a top-level function or of a lambda.
pub struct Function {
    pub name: Symbol,
    pub span: Span,
    pub ty: TypeId,
    pub site: Option<SiteId>,
    pub param: Pattern,
    pub result_places: Option<Annotation>,
    /// The place variables of its annotations. They have no value.
    pub place_vars: Vec<VarId>,
    pub contract: Contract,
    pub body: Expr,
    /// The functions that its body names.
    pub mentions: Vec<FunctionId>,
    pub is_main: bool,
    /// Its one call is on behalf of C, so the `where` is tested at run time and need not be proved.
    pub is_gate: bool,
    /// It has a reported error, and its body means nothing.
    pub broken: bool,
}

/// A lambda as written. One closure serves all its instances, as they capture the same variables.
pub struct Site {
    /// The closure itself, inside its body.
    pub own: VarId,
    pub is_fix: bool,
    pub captures: Vec<VarId>,
    /// The outer variables whose places matter to it: the captures, those that its annotations name, and the
    /// scopes of the `let`-bound lambdas among them.
    pub scope: Vec<VarId>,
}

/// A captured variable has the same number inside the lambda as outside.
pub struct Var {
    pub name: Symbol,
    pub ty: TypeId,
    pub mutable: bool,
}

/// The places written in a type annotation. `parts` follows the type's arguments, or is empty.
pub struct Annotation {
    pub place: Option<WrittenPlace>,
    pub parts: Vec<Annotation>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum WrittenPlace {
    Glob,
    Of(VarId),
}

pub struct Pattern {
    pub kind: PatternKind,
    pub ty: TypeId,
    pub span: Span,
}

pub enum PatternKind {
    Wildcard,
    Bind(VarId),
    Literal(Literal),
    /// A constructor's number and fields. A tuple has the one constructor 0.
    Parts(usize, Vec<Pattern>),
    Annotated(Box<Pattern>, Annotation),
}

pub struct Expr {
    pub id: ExprId,
    pub kind: ExprKind,
    pub ty: TypeId,
    pub span: Span,
}

pub enum ExprKind {
    Literal(Literal),
    Var(VarId),
    Function(FunctionId),
    /// The closure in a variable, as the instance `code` of its lambda.
    Instance {
        closure: VarId,
        code: FunctionId,
    },
    /// `function @ (T, region)`
    Pin {
        function: Box<Expr>,
        region: Box<Expr>,
    },
    /// Evaluates the operands, then the placement's target, and then builds the form in one step.
    Make {
        operands: Vec<Expr>,
        form: Form,
        placement: Placement,
    },
    Copy {
        value: Box<Expr>,
        size: Option<Size>,
        target: Box<Expr>,
    },
    NewRegion {
        size: Size,
        parent: Option<Box<Expr>>,
    },
    Fits {
        size: Size,
        target: Box<Expr>,
    },
    /// The stack closures that its statements make end with it.
    Block(Vec<Statement>, Box<Expr>),
    If(Vec<(Expr, Expr)>, Box<Expr>),
    /// With `tests_first`, all patterns are tried before any guard runs, since a guard could change a `mut` field.
    Match {
        subject: Box<Expr>,
        arms: Vec<Arm>,
        tests_first: bool,
    },
    While(Box<Expr>, Box<Expr>),
    For {
        counter: Option<VarId>,
        from: Box<Expr>,
        to: Box<Expr>,
        body: Box<Expr>,
    },
    /// Two or more operands. Each one that is reached is read, so the result is in `glob`. The last one is in tail
    /// position if the whole is.
    Logic(Connective, Vec<Expr>),
    /// Never `&&` or `||`.
    Chain(Box<Expr>, Vec<(BinaryOp, Span, Expr)>),
    Primitive(Primitive, Vec<Expr>),
    Call(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, usize),
    SetField(Box<Expr>, usize, Box<Expr>),
    SetVar(VarId, Box<Expr>),
}

pub enum Placement {
    /// A flat value, or a closure without captures: in `glob`, and free of charge.
    Free,
    At {
        size: Option<Size>,
        target: Box<Expr>,
    },
    /// `ref e`, in the region of `e`.
    BesideContent,
    Stack,
}

pub struct Form {
    pub kind: FormKind,
    pub ty: TypeId,
}

pub enum FormKind {
    Operand(usize),
    /// A constructor's number and fields. A tuple has the one constructor 0.
    Parts(usize, Vec<Form>),
    Ref(Box<Form>),
    Array(Vec<Form>),
    /// `length` is the number of an operand.
    FilledArray {
        length: usize,
        element: Box<Form>,
    },
    /// Without `code` it is bound by `let`, and each use picks an instance.
    Closure {
        site: SiteId,
        code: Option<FunctionId>,
    },
}

pub enum Statement {
    Let(Pattern, Expr),
    Drop(Expr),
}

pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

/// The value of a `const`.
pub enum Constant {
    Literal(Literal),
    Parts(usize, Vec<Constant>),
}

impl Program {
    pub fn new(types: Types) -> Program {
        Program {
            types,
            functions: IndexVec::default(),
            sites: IndexVec::default(),
            vars: IndexVec::default(),
            entry: None,
            library: None,
            first_specimen: None,
            expression_count: Cell::new(0),
        }
    }

    /// An expression with an id of its own.
    pub fn expr(&self, kind: ExprKind, ty: TypeId, span: Span) -> Expr {
        let number = self.expression_count.replace(self.expression_count.get() + 1);
        Expr { id: ExprId::new(number), kind, ty, span }
    }

    pub fn unit(&self, span: Span) -> Expr {
        self.expr(ExprKind::Literal(Literal::Unit), TypeId::UNIT, span)
    }

    /// Whether a run starts with this function, so that it has no caller.
    pub fn starts_at(&self, function: FunctionId) -> bool {
        self.entry == Some(function) || self.library.as_ref().is_some_and(|library| library.entry == function)
    }

    pub fn is_specimen(&self, function: FunctionId) -> bool {
        self.first_specimen.is_some_and(|first| function >= first)
    }

    /// From each function to each one that its body names.
    pub fn mentions(&self) -> impl Iterator<Item = (FunctionId, FunctionId)> {
        self.functions
            .iter_enumerated()
            .flat_map(|(id, function)| function.mentions.iter().map(move |&callee| (id, callee)))
    }
}

impl Function {
    /// From its parameter to the end of its body.
    pub fn extent(&self) -> Span {
        self.param.span.to(self.body.span)
    }

    /// It counts as broken until it has a body.
    pub fn blank(program: &Program, name: Symbol, span: Span) -> Function {
        Function {
            name,
            span,
            ty: TypeId::UNIT,
            site: None,
            param: Pattern::wildcard(span),
            result_places: None,
            place_vars: Vec::new(),
            contract: Contract::default(),
            body: program.unit(span),
            mentions: Vec::new(),
            is_main: false,
            is_gate: false,
            broken: true,
        }
    }
}

impl Statement {
    pub fn value(&self) -> &Expr {
        match self {
            Statement::Let(_, value) | Statement::Drop(value) => value,
        }
    }

    /// Whether it binds a closure on the stack or an array that C lends. Their regions end with the block.
    pub fn borrows(&self, types: &Types) -> bool {
        let Statement::Let(_, value) = self else { return false };
        let is_lent = matches!(value.kind, ExprKind::Primitive(Primitive::Gate(Gate::Receive(_)), _));
        (is_lent && types.is_boxed(value.ty))
            || matches!(value.kind, ExprKind::Make { placement: Placement::Stack, .. })
    }
}

impl Pattern {
    /// Of `()`.
    pub fn wildcard(span: Span) -> Pattern {
        Pattern { kind: PatternKind::Wildcard, ty: TypeId::UNIT, span }
    }

    pub fn unannotated(&self) -> &Pattern {
        if let PatternKind::Annotated(inner, _) = &self.kind { inner.unannotated() } else { self }
    }

    pub fn variables(&self) -> Vec<VarId> {
        match &self.kind {
            PatternKind::Bind(var) => vec![*var],
            PatternKind::Parts(_, parts) => parts.iter().flat_map(Pattern::variables).collect(),
            PatternKind::Annotated(inner, _) => inner.variables(),
            PatternKind::Wildcard | PatternKind::Literal(_) => Vec::new(),
        }
    }
}

impl Form {
    /// The forms directly inside this one.
    pub fn parts(&self) -> &[Form] {
        match &self.kind {
            FormKind::Operand(_) | FormKind::Closure { .. } => &[],
            FormKind::Parts(_, parts) | FormKind::Array(parts) => parts,
            FormKind::Ref(part) | FormKind::FilledArray { element: part, .. } => std::slice::from_ref(part),
        }
    }

    /// Each `array(n, v)` in it, as its type and the operand for `n`.
    pub fn filled_arrays(&self) -> Vec<(TypeId, usize)> {
        let own = if let FormKind::FilledArray { length, .. } = self.kind { Some((self.ty, length)) } else { None };
        own.into_iter().chain(self.parts().iter().flat_map(Form::filled_arrays)).collect()
    }
}

impl Expr {
    /// The expression that gives its value: the last one, if it is a block.
    pub fn result_span(&self) -> Span {
        if let ExprKind::Block(_, last) = &self.kind { last.result_span() } else { self.span }
    }

    /// Whether a call may give its value, and so is a tail call if this is in tail position.
    pub fn ends_in_call(&self) -> bool {
        match &self.kind {
            ExprKind::Call(..) => true,
            ExprKind::Block(_, last) => last.ends_in_call(),
            ExprKind::Logic(_, operands) => operands.last().is_some_and(Expr::ends_in_call),
            ExprKind::If(arms, otherwise) => {
                otherwise.ends_in_call() || arms.iter().any(|(_, body)| body.ends_in_call())
            }
            ExprKind::Match { arms, .. } => arms.iter().any(|arm| arm.body.ends_in_call()),
            ExprKind::Literal(_)
            | ExprKind::Var(_)
            | ExprKind::Function(_)
            | ExprKind::Instance { .. }
            | ExprKind::Pin { .. }
            | ExprKind::Make { .. }
            | ExprKind::Copy { .. }
            | ExprKind::NewRegion { .. }
            | ExprKind::Fits { .. }
            | ExprKind::While(..)
            | ExprKind::For { .. }
            | ExprKind::Chain(..)
            | ExprKind::Primitive(..)
            | ExprKind::Field(..)
            | ExprKind::SetField(..)
            | ExprKind::SetVar(..) => false,
        }
    }

    /// In a predicate: whether it computes an integer.
    pub fn is_arithmetic(&self) -> bool {
        if let ExprKind::Primitive(op, _) = &self.kind {
            return match op.in_predicate() {
                Some(Exact::Negate | Exact::Abs | Exact::Min | Exact::Max | Exact::ToInt) => true,
                Some(Exact::Len | Exact::Not) | None => false,
            };
        }
        matches!(self.kind, ExprKind::Chain(..)) && self.ty != TypeId::BOOL
    }

    /// The parts of `a && b`, or else itself.
    pub fn conjuncts(&self) -> &[Expr] {
        if let ExprKind::Logic(Connective::And, operands) = &self.kind { operands } else { std::slice::from_ref(self) }
    }

    /// The parts of `(a, b)` as written, which is how a call passes several arguments.
    pub fn tuple_parts(&self, types: &Types) -> Option<&[Expr]> {
        let ExprKind::Make { operands, placement: Placement::Free, .. } = &self.kind else { return None };
        (types.head(self.ty) == Head::Tuple).then_some(operands)
    }

    /// The expressions directly inside it, in the order of evaluation.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Literal(_) | ExprKind::Var(_) | ExprKind::Function(_) | ExprKind::Instance { .. } => Vec::new(),
            ExprKind::Field(only, _) | ExprKind::SetVar(_, only) => vec![only],
            ExprKind::Pin { function: first, region: second }
            | ExprKind::While(first, second)
            | ExprKind::Call(first, second)
            | ExprKind::SetField(first, _, second) => vec![first, second],
            ExprKind::For { from, to, body, .. } => vec![from, to, body],
            ExprKind::Logic(_, operands) | ExprKind::Primitive(_, operands) => operands.iter().collect(),
            ExprKind::Chain(first, rest) => [&**first].into_iter().chain(rest.iter().map(|link| &link.2)).collect(),
            ExprKind::Make { operands, placement, .. } => match placement {
                Placement::At { size, target } => {
                    operands.iter().chain([&**target]).chain(size.iter().flat_map(Size::reads)).collect()
                }
                Placement::Free | Placement::BesideContent | Placement::Stack => operands.iter().collect(),
            },
            ExprKind::Copy { value, size, target } => {
                [&**value, target].into_iter().chain(size.iter().flat_map(Size::reads)).collect()
            }
            ExprKind::NewRegion { size, parent } => parent.as_deref().into_iter().chain(size.reads()).collect(),
            ExprKind::Fits { size, target } => [&**target].into_iter().chain(size.reads()).collect(),
            ExprKind::Block(statements, last) => statements.iter().map(Statement::value).chain([&**last]).collect(),
            ExprKind::If(arms, otherwise) => {
                arms.iter().flat_map(|(condition, body)| [condition, body]).chain([&**otherwise]).collect()
            }
            ExprKind::Match { subject, arms, .. } => [&**subject]
                .into_iter()
                .chain(arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body])))
                .collect(),
        }
    }
}
