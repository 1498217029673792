//! The walk through a function, in the order of evaluation. A lambda is walked where it is made, with the facts there.

use super::value::{Site, Truth, Value};
use super::{Entry, Knowledge, Point};
use crate::base::operator::{BinaryOp, Literal};
use crate::base::{Diagnostic, HashMap, IndexVec, Span};
use crate::ir::{Amount, Expr, ExprKind, Form, FormKind, FunctionId, Pattern, PatternKind, Placement, Program};
use crate::ir::{SiteId, Size, Statement, TypeId, VarId};
use crate::logic::{Depth, Facts, Formula, Poly, Unknown};

/// A variable whose value has more atoms gets an unknown of its own, so that a chain of `let`s stays small.
const HEAVY_VALUE: usize = 24;

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Dropped,
    Needed,
    Returned(FunctionId),
}

pub struct Walk<'a> {
    pub program: &'a Program,
    lambdas: &'a IndexVec<SiteId, Vec<FunctionId>>,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub knowledge: Knowledge,
    pub scope: HashMap<VarId, Value>,
    /// False where no run gets.
    pub facts: Facts,
    pub depth: Depth,
    /// Integers are unbounded here, and nothing traps.
    pub in_predicate: bool,
    pub in_gate: bool,
}

impl<'a> Walk<'a> {
    pub fn new(
        program: &'a Program,
        lambdas: &'a IndexVec<SiteId, Vec<FunctionId>>,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let (knowledge, scope, facts) = Default::default();
        Walk { program, lambdas, diagnostics, knowledge, scope, facts, depth: 0, in_predicate: false, in_gate: false }
    }

    pub fn function(&mut self, id: FunctionId) {
        let (function, outside) = (&self.program.functions[id], self.facts.clone());
        if function.broken {
            return;
        }
        (self.depth, self.in_gate) = (self.depth + 1, function.is_gate);
        let (param, depth) = (self.settled(Value::Anything, function.param.ty), self.depth);
        self.pattern(&function.param, param.clone());
        function.contract.requires.iter().for_each(|predicate| self.assume_predicate(predicate));
        let spends = function.contract.spends.iter().map(|spends| self.size(&spends.size)).collect();
        let facts = self.facts.clone();
        self.depth += 1;
        self.evaluate(&function.body, Use::Returned(id));
        let entry = Entry { param, depth, facts, spends, never_returns: self.facts.is_false() };
        self.knowledge.entries.insert(id, entry);
        (self.facts, self.depth) = (outside, depth - 1);
        if self.depth == 0 {
            self.scope = HashMap::default();
        }
    }

    pub fn assume(&mut self, formula: &Formula) {
        self.facts = self.facts.and(formula);
    }

    pub fn site(&self) -> Site {
        Site { depth: self.depth, in_predicate: self.in_predicate }
    }

    pub fn settled(&self, value: Value, ty: TypeId) -> Value {
        value.settled(&self.program.types, ty, self.site())
    }

    /// An integer or a length, with a new unknown if need be.
    pub fn number(&self, value: &Value, ty: TypeId) -> Poly {
        let types = &self.program.types;
        value.number(types).unwrap_or_else(|| Unknown::new(self.depth, self.site().range(types, ty)).into())
    }

    pub fn note(&mut self, expr: &Expr, operands: Vec<Value>, size: Option<Poly>) {
        let point = Point { facts: self.facts.clone(), depth: self.depth, operands, size };
        self.knowledge.points.extend((!self.in_predicate).then_some((expr.id, point)));
    }

    pub fn expr(&mut self, expr: &Expr) -> Value {
        self.evaluate(expr, Use::Needed)
    }

    pub fn evaluate(&mut self, expr: &Expr, used: Use) -> Value {
        let value = match &expr.kind {
            ExprKind::Block(statements, last) => {
                statements.iter().for_each(|statement| self.statement(statement));
                return self.evaluate(last, used);
            }
            ExprKind::If(arms, otherwise) => return self.conditional(arms, otherwise, used),
            ExprKind::Logic(connective, operands) => return self.logic(*connective, operands, used),
            ExprKind::Match { subject, arms, .. } => return self.arms(subject, arms, expr.ty, used),
            _ => self.operation(expr),
        };
        if let Use::Returned(function) = used {
            self.prove_ensures(function, &value, expr.span);
        }
        value
    }

    fn operation(&mut self, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Literal(literal) => return literal_value(literal),
            ExprKind::Var(_) | ExprKind::Function(_) | ExprKind::Pin { .. } => match self.callee(expr) {
                Value::Function(function) => self.let_escape(function, expr.span),
                value => return value,
            },
            ExprKind::Make { operands, form, placement } => return self.make(operands, form, placement, expr),
            ExprKind::Copy { value, size, target } => {
                let original = self.expr(value);
                let original = self.settled(original, value.ty);
                self.sized(expr, Some(target), size.as_ref(), vec![original.clone()]);
                return original;
            }
            ExprKind::NewRegion { size, parent } => self.sized(expr, parent.as_deref(), Some(size), Vec::new()),
            ExprKind::Fits { size, target } => self.sized(expr, Some(target), Some(size), Vec::new()),
            ExprKind::While(condition, body) => self.repeat(expr, None, body, |this| this.condition(condition).yes),
            ExprKind::For { counter, from, to, body } => {
                let [first, end] = [from, to].map(|bound| {
                    let value = self.expr(bound);
                    self.number(&value, bound.ty)
                });
                self.repeat(expr, Some(&end - &first), body, |this| {
                    let current = this.number(&Value::Anything, from.ty);
                    counter.iter().for_each(|&var| this.bind(var, Value::Number(current.clone()), expr.span));
                    Formula::all([Formula::at_most(&first, &current), Formula::less(&current, &end)])
                });
            }
            ExprKind::Chain(first, rest) => return self.chain(first, rest),
            ExprKind::Primitive(op, args) => return self.primitive(*op, args, expr.ty),
            ExprKind::Call(callee, argument) => return self.call(callee, argument, expr),
            ExprKind::Field(record, index) => return self.expr(record).part(&self.program.types, 0, *index),
            ExprKind::SetField(record, _, value) => {
                self.evaluate(record, Use::Dropped);
                self.evaluate(value, Use::Dropped);
            }
            ExprKind::SetVar(_, value) => drop(self.evaluate(value, Use::Dropped)),
            ExprKind::Instance { .. } => {}
            ExprKind::Block(..) | ExprKind::If(..) | ExprKind::Logic(..) | ExprKind::Match { .. } => {
                unreachable!("`evaluate` takes these")
            }
        }
        Value::Anything
    }

    /// Only here and in a `let` may a value be a top-level function, so that each call of it is seen.
    pub fn callee(&mut self, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Var(var) => self.scope.get(var).cloned().unwrap_or(Value::Anything),
            ExprKind::Function(function) => Value::Function(*function),
            ExprKind::Pin { function, region } => {
                let function = self.callee(function);
                self.evaluate(region, Use::Dropped);
                function
            }
            _ => self.expr(expr),
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Drop(expr) => drop(self.evaluate(expr, Use::Dropped)),
            Statement::Let(pattern, value) => {
                let is_lasting =
                    matches!(pattern.unannotated().kind, PatternKind::Bind(var) if !self.program.vars[var].mutable);
                let value = if is_lasting { self.callee(value) } else { self.expr(value) };
                let matched = self.pattern(pattern, value).yes;
                self.assume(&matched);
            }
        }
    }

    fn bind(&mut self, var: VarId, value: Value, span: Span) {
        let declared = &self.program.vars[var];
        if declared.mutable {
            return;
        }
        let value = match self.settled(value, declared.ty) {
            Value::Number(poly) if poly.weight() > HEAVY_VALUE => {
                let own = self.number(&Value::Anything, declared.ty);
                self.assume(&Formula::equal(&own, &poly));
                Value::Number(own)
            }
            value => value,
        };
        if !declared.name.as_str().is_empty() && !self.in_predicate {
            value.call(&self.program.types, declared.ty, (declared.name, span));
        }
        self.scope.insert(var, value);
    }

    /// Binds its variables, and gives whether it matches.
    pub fn pattern(&mut self, pattern: &Pattern, value: Value) -> Truth {
        let types = &self.program.types;
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(var) => self.bind(*var, value, pattern.span),
            PatternKind::Annotated(inner, _) => return self.pattern(inner, value),
            PatternKind::Literal(literal) => {
                return self.compare(BinaryOp::Equal, pattern.ty, &value, &literal_value(literal));
            }
            PatternKind::Parts(tag, parts) => {
                let own = match types.constructors(pattern.ty).len() {
                    1 => Truth::exactly(Formula::TRUE),
                    _ if value.is_unmentioned() && !self.in_predicate => Truth::UNKNOWN,
                    _ => self.compare(BinaryOp::Equal, TypeId::INT, &value, &Value::Number((*tag as i128).into())),
                };
                let add = |all: Truth, (index, part): (usize, &Pattern)| {
                    all.and(self.pattern(part, value.part(types, *tag, index)))
                };
                return parts.iter().enumerate().fold(own, add);
            }
        }
        Truth::exactly(Formula::TRUE)
    }

    fn repeat(&mut self, expr: &Expr, trips: Option<Poly>, body: &Expr, start: impl FnOnce(&mut Self) -> Formula) {
        let outside = self.facts.clone();
        self.depth += 1;
        self.note(expr, Vec::new(), trips);
        let goes_on = start(self);
        self.assume(&goes_on);
        self.evaluate(body, Use::Dropped);
        (self.facts, self.depth) = (outside, self.depth - 1);
    }

    /// `None` is `omega`.
    fn size(&mut self, size: &Size) -> Option<Poly> {
        match size {
            Size::Fixed(Amount::Units(units)) => Some(i128::from(*units).into()),
            Size::Fixed(Amount::Omega) => None,
            Size::Read(read) => {
                let value = self.expr(read);
                Some(self.number(&value, read.ty).natural())
            }
            Size::Chain(first, rest) => rest.iter().try_fold(self.size(first)?, |left, (op, right)| {
                let right = self.size(right)?;
                Some(match op {
                    BinaryOp::Add => &left + &right,
                    BinaryOp::Subtract => (&left - &right).natural(),
                    BinaryOp::Multiply => &left * &right,
                    _ => left.floor_div(right.as_constant()?),
                })
            }),
        }
    }

    fn sized(&mut self, expr: &Expr, target: Option<&Expr>, size: Option<&Size>, operands: Vec<Value>) {
        target.into_iter().for_each(|target| _ = self.evaluate(target, Use::Dropped));
        let size = size.and_then(|size| self.size(size));
        self.note(expr, operands, size);
    }

    fn make(&mut self, operands: &[Expr], form: &Form, placement: &Placement, expr: &Expr) -> Value {
        let mut values: Vec<Value> = operands.iter().map(|operand| self.expr(operand)).collect();
        let lengths: Vec<usize> = form.filled_arrays().into_iter().map(|(_, length)| length).collect();
        lengths.iter().for_each(|&at| values[at] = Value::Number(self.number(&values[at], TypeId::INT)));
        let noted = if lengths.is_empty() { Vec::new() } else { values.clone() };
        match placement {
            Placement::At { size, target } => self.sized(expr, Some(target), size.as_ref(), noted),
            Placement::BesideContent => self.note(expr, noted, None),
            Placement::Free | Placement::Stack => {}
        }
        self.form(form, &values)
    }

    fn form(&mut self, form: &Form, operands: &[Value]) -> Value {
        let parts: Vec<Value> = form.parts().iter().map(|part| self.form(part, operands)).collect();
        match form.kind {
            FormKind::Operand(index) => operands[index].clone(),
            FormKind::Parts(tag, _) => Value::built(&self.program.types, form.ty, tag, parts),
            FormKind::Array(_) => Value::Number((parts.len() as i128).into()),
            // A negative length traps.
            FormKind::FilledArray { length, .. } => {
                self.assume(&Formula::not_negative(self.number(&operands[length], TypeId::INT)));
                operands[length].clone()
            }
            FormKind::Closure { site, .. } => {
                self.lambdas[site].iter().for_each(|&code| self.function(code));
                Value::Anything
            }
            FormKind::Ref(_) => Value::Anything,
        }
    }
}

fn literal_value(literal: &Literal) -> Value {
    match literal {
        Literal::Int(number) => Value::Number((*number).into()),
        Literal::Bool(truth) => Value::Truth(Truth::exactly(Formula::Known(*truth))),
        Literal::String(text) => Value::Number((text.len() as i128).into()),
        Literal::Unit | Literal::Float(_) => Value::Anything,
    }
}
