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
    match pattern.kind {
        PatternKind::Bind(local) => vec![local],
        _ => inner_patterns(pattern).iter().flat_map(variables).collect(),
    }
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
        let is_inside = steps.into_iter().any(|step| match step {
            Step::Bind(locals) => {
                self.locals.extend(locals);
                false
            }
            Step::Scope(inner) => self.enter(inner, target),
            // The fields that a record pattern leaves out have the span of the whole.
            Step::Part(Node::Pattern(Pattern { kind: PatternKind::Wildcard | PatternKind::Literal(_), .. })) => false,
            Step::Part(node) => node.span().covers(target) && self.arrive(node, target),
        });
        self.locals.truncate(if is_inside { usize::MAX } else { outer });
        is_inside
    }

    fn arrive(&mut self, node: Node<'a>, target: Span) -> bool {
        self.nodes.push(node);
        match node {
            Node::Expr(expr) => self.enter(steps(expr), target),
            Node::Pattern(pattern) => {
                self.enter(inner_patterns(pattern).iter().map(|it| Step::Part(Node::Pattern(it))), target)
            }
        };
        true
    }

    /// The expression that is so many levels above the innermost node.
    pub fn expr(&self, levels: usize) -> Option<&'a Expr> {
        if let Node::Expr(expr) = self.nodes.iter().rev().nth(levels)? { Some(expr) } else { None }
    }
}

impl Typed {
    /// That of the last item which starts at or before the span.
    pub fn function_at(&self, span: Span) -> Option<&Function> {
        Some(&self.hir.items.iter().rfind(|item| item.file == span.file && item.span.start <= span.start)?.function)
    }

    pub fn descend(&self, target: Span) -> Descent<'_> {
        let mut descent = Descent::default();
        self.function_at(target).into_iter().for_each(|around| _ = descent.enter(function(around), target));
        descent
    }

    /// The variable that the token at `word` names, if it is the innermost node's.
    pub fn local(&self, node: Node, word: Span) -> Option<LocalId> {
        match node {
            Node::Pattern(&Pattern { kind: PatternKind::Bind(local), .. })
            | Node::Expr(&Expr { kind: ExprKind::Local(local), .. }) => Some(local),
            Node::Expr(&Expr { kind: ExprKind::SetLocal(local, _), span, .. }) if span.start == word.start => {
                Some(local)
            }
            _ => None,
        }
    }

    /// The declared type that a node builds, takes apart or has a field of.
    pub fn data(&self, node: Node) -> Option<DataId> {
        match node {
            Node::Pattern(&Pattern { kind: PatternKind::Constructor(id, ..), .. })
            | Node::Expr(&Expr { kind: ExprKind::Construct(id, ..), .. }) => Some(id),
            Node::Expr(Expr { kind: ExprKind::Field(record, _) | ExprKind::SetField(record, ..), .. }) => {
                if let Head::Data(id) = self.typing.table.head(self.typing.exprs[record.id])? {
                    Some(id)
                } else {
                    None
                }
            }
            _ => None,
        }
    }
}
