//! The way down the resolved tree to a position, and the variables that are in scope there.

use super::Typed;
use crate::base::Span;
use crate::base::data::{DataId, Head};
use crate::names::hir::{Clause, Expr, ExprKind, Function, LocalId, Pattern, PatternKind, Statement};

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Expr(&'a Expr),
    Pattern(&'a Pattern),
}

/// In the order of scope: a part sees the variables of the steps before it.
enum Step<'a> {
    Part(Node<'a>),
    Bind(Vec<LocalId>),
    /// Its variables end with it.
    Scope(Vec<Step<'a>>),
}

#[derive(Default)]
pub struct Descent<'a> {
    /// The outermost first.
    pub nodes: Vec<Node<'a>>,
    pub locals: Vec<LocalId>,
}

fn part(expr: &Expr) -> Step<'_> {
    Step::Part(Node::Expr(expr))
}

fn inner_patterns(pattern: &Pattern) -> &[Pattern] {
    match &pattern.kind {
        PatternKind::Tuple(parts) | PatternKind::Constructor(_, _, parts) | PatternKind::Error(parts) => parts,
        PatternKind::Annotated(inner, _) => std::slice::from_ref(inner),
        PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Literal(_) => &[],
    }
}

fn variables(pattern: &Pattern) -> Vec<LocalId> {
    if let PatternKind::Bind(local) = pattern.kind {
        return vec![local];
    }
    inner_patterns(pattern).iter().flat_map(variables).collect()
}

fn binding(pattern: &Pattern) -> [Step<'_>; 2] {
    [Step::Part(Node::Pattern(pattern)), Step::Bind(variables(pattern))]
}

fn function(function: &Function) -> impl Iterator<Item = Step<'_>> {
    let clauses = function.clauses.iter().map(|clause| match clause {
        Clause::Where(expr) | Clause::Spends { size: expr, .. } => part(expr),
        Clause::Ensures(result, expr) => Step::Scope(vec![Step::Bind(vec![*result]), part(expr)]),
    });
    binding(&function.param).into_iter().chain(clauses).chain([part(&function.body)])
}

fn steps(expr: &Expr) -> Vec<Step<'_>> {
    let operands: Vec<&Expr> = match &expr.kind {
        ExprKind::Lambda(lambda) => {
            let own = Step::Bind(lambda.own_name.into_iter().collect());
            return [own].into_iter().chain(function(&lambda.function)).collect();
        }
        ExprKind::Block(statements, last) => {
            let steps = statements.iter().flat_map(|statement| match statement {
                Statement::Drop(expr) => vec![part(expr)],
                Statement::Let { pattern, value } => [part(value)].into_iter().chain(binding(pattern)).collect(),
            });
            return steps.chain([part(last)]).collect();
        }
        ExprKind::Match(subject, arms) => {
            let arms = arms.iter().map(|arm| {
                Step::Scope(
                    binding(&arm.pattern).into_iter().chain(arm.guard.iter().chain([&arm.body]).map(part)).collect(),
                )
            });
            return [part(subject)].into_iter().chain(arms).collect();
        }
        ExprKind::For { counter, from, to, body } => {
            return [part(from), part(to)].into_iter().chain(binding(counter)).chain([part(body)]).collect();
        }
        ExprKind::Literal(_) | ExprKind::Local(_) | ExprKind::Item(_) | ExprKind::Omega | ExprKind::Error => Vec::new(),
        ExprKind::Tuple(parts) | ExprKind::Array(parts) | ExprKind::Primitive(_, parts) => parts.iter().collect(),
        ExprKind::Construct(_, _, fields) => fields.iter().map(|(_, value)| value).collect(),
        ExprKind::Ref(only) | ExprKind::Field(only, _) | ExprKind::SetLocal(_, only) => vec![only],
        ExprKind::FilledArray { length: first, element: second }
        | ExprKind::While(first, second)
        | ExprKind::Apply(first, second)
        | ExprKind::SetField(first, _, second)
        | ExprKind::Copy { value: first, target: second }
        | ExprKind::Fits { size: first, target: second } => vec![first, second],
        ExprKind::If(arms, otherwise) => {
            arms.iter().flat_map(|(test, body)| [test, body]).chain(otherwise.as_deref()).collect()
        }
        ExprKind::Chain(first, rest) => {
            [&**first].into_iter().chain(rest.iter().map(|(_, _, operand)| operand)).collect()
        }
        ExprKind::Instantiate { function, region, .. } => [&**function].into_iter().chain(region.as_deref()).collect(),
        ExprKind::At { value, size, target } => [&**value, target].into_iter().chain(size.as_deref()).collect(),
        ExprKind::NewRegion { size, parent } => size.as_deref().into_iter().chain(parent.as_deref()).collect(),
    };
    operands.into_iter().map(part).collect()
}

impl Node<'_> {
    pub fn span(self) -> Span {
        match self {
            Node::Expr(expr) => expr.span,
            Node::Pattern(pattern) => pattern.span,
        }
    }
}

impl<'a> Descent<'a> {
    /// Whether one of the steps holds the target. If none does, nothing has changed.
    fn enter(&mut self, steps: impl IntoIterator<Item = Step<'a>>, target: Span) -> bool {
        let outer = self.locals.len();
        for step in steps {
            match step {
                Step::Bind(locals) => self.locals.extend(locals),
                Step::Scope(inner) => {
                    if self.enter(inner, target) {
                        return true;
                    }
                }
                // The fields that a record pattern leaves out have the span of the whole.
                Step::Part(Node::Pattern(Pattern {
                    kind: PatternKind::Wildcard | PatternKind::Literal(_), ..
                })) => {}
                Step::Part(node) => {
                    if node.span().covers(target) {
                        self.arrive(node, target);
                        return true;
                    }
                }
            }
        }
        self.locals.truncate(outer);
        false
    }

    fn arrive(&mut self, node: Node<'a>, target: Span) {
        self.nodes.push(node);
        let inside = match node {
            Node::Expr(expr) => steps(expr),
            Node::Pattern(pattern) => inner_patterns(pattern).iter().map(|it| Step::Part(Node::Pattern(it))).collect(),
        };
        self.enter(inside, target);
    }

    /// The expression that is so many levels above the innermost node.
    pub fn expr(&self, levels: usize) -> Option<&'a Expr> {
        if let Node::Expr(expr) = self.nodes.iter().rev().nth(levels)? { Some(expr) } else { None }
    }
}

impl Typed {
    /// That of the last item which starts at or before the span.
    pub fn function_at(&self, span: Span) -> Option<&Function> {
        let items = &self.hir.items.raw;
        let count = items.partition_point(|item| (item.file, item.span.start) <= (span.file, span.start));
        items[..count].last().filter(|item| item.file == span.file).map(|item| &item.function)
    }

    pub fn descend(&self, target: Span) -> Descent<'_> {
        let mut descent = Descent::default();
        if let Some(around) = self.function_at(target) {
            descent.enter(function(around), target);
        }
        descent
    }

    /// The variable that the token at `word` names, if it is the innermost node's.
    pub fn local(&self, node: Node, word: Span) -> Option<LocalId> {
        match node {
            Node::Pattern(pattern) => match pattern.kind {
                PatternKind::Bind(local) => Some(local),
                PatternKind::Wildcard
                | PatternKind::Literal(_)
                | PatternKind::Tuple(_)
                | PatternKind::Constructor(..)
                | PatternKind::Annotated(..)
                | PatternKind::Error(_) => None,
            },
            Node::Expr(expr) => match mention(expr)? {
                Mention::Variable(local) => (expr.span.start == word.start).then_some(local),
                Mention::Constructor(_) | Mention::FieldOf(_) => None,
            },
        }
    }

    /// The declared type that a node builds, takes apart or has a field of.
    pub fn data(&self, node: Node) -> Option<DataId> {
        match node {
            Node::Pattern(pattern) => {
                if let PatternKind::Constructor(id, ..) = pattern.kind {
                    Some(id)
                } else {
                    None
                }
            }
            Node::Expr(expr) => match mention(expr)? {
                Mention::Constructor(id) => Some(id),
                Mention::FieldOf(record) => {
                    let Head::Data(id) = self.typing.table.head(self.typing.exprs[record.id])? else { return None };
                    Some(id)
                }
                Mention::Variable(_) => None,
            },
        }
    }
}

/// What an expression names by a token of its own, and the text alone does not tell.
enum Mention<'a> {
    /// At the start of the expression.
    Variable(LocalId),
    Constructor(DataId),
    FieldOf(&'a Expr),
}

fn mention(expr: &Expr) -> Option<Mention<'_>> {
    match &expr.kind {
        ExprKind::Local(local) | ExprKind::SetLocal(local, _) => Some(Mention::Variable(*local)),
        ExprKind::Construct(id, ..) => Some(Mention::Constructor(*id)),
        ExprKind::Field(record, _) | ExprKind::SetField(record, ..) => Some(Mention::FieldOf(record)),
        ExprKind::Literal(_)
        | ExprKind::Item(_)
        | ExprKind::Omega
        | ExprKind::Tuple(_)
        | ExprKind::Array(_)
        | ExprKind::FilledArray { .. }
        | ExprKind::Ref(_)
        | ExprKind::Lambda(_)
        | ExprKind::Block(..)
        | ExprKind::If(..)
        | ExprKind::Match(..)
        | ExprKind::While(..)
        | ExprKind::For { .. }
        | ExprKind::Chain(..)
        | ExprKind::Primitive(..)
        | ExprKind::Apply(..)
        | ExprKind::Instantiate { .. }
        | ExprKind::At { .. }
        | ExprKind::Copy { .. }
        | ExprKind::NewRegion { .. }
        | ExprKind::Fits { .. }
        | ExprKind::Error => None,
    }
}
