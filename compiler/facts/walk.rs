//! The walk through a function, in the order of evaluation. A lambda is walked where it is made, with the facts there.

use super::arithmetic::size_operation;
use super::value::{Site, Truth, Value, Variable};
use super::{Entry, Flags, Knowledge, Point};
use crate::base::operator::BinaryOp;
use crate::base::{Diagnostic, HashMap, IndexVec, Span};
use crate::flow::Flow;
use crate::ir::{Amount, Expr, ExprKind, Form, FormKind, FunctionId, Pattern, PatternKind, Placement, Program};
use crate::ir::{SiteId, Size, Statement, TypeId, VarId};
use crate::logic::{Depth, Facts, Formula, Poly, Unknown};
use std::cell::Cell;

/// A variable whose value has more atoms gets an unknown of its own, so that a chain of `let`s stays small.
const HEAVY_VALUE: usize = 24;

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Dropped,
    Needed,
    Returned,
}

pub struct Walk<'a> {
    pub program: &'a Program,
    lambdas: &'a IndexVec<SiteId, Vec<FunctionId>>,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub knowledge: Knowledge,
    flow: &'a Flow,
    flags: Flags,
    pub has_ignored_flags: Cell<bool>,
    /// The one whose body is being walked.
    pub current: FunctionId,
    pub scope: HashMap<VarId, Value>,
    pub facts: Facts,
    pub depth: Depth,
    /// Integers are unbounded here, and nothing traps.
    pub in_predicate: bool,
}

impl<'a> Walk<'a> {
    pub fn new(
        program: &'a Program,
        flow: &'a Flow,
        flags: Flags,
        lambdas: &'a IndexVec<SiteId, Vec<FunctionId>>,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Walk {
            program,
            lambdas,
            diagnostics,
            knowledge: Knowledge::default(),
            flow,
            flags,
            has_ignored_flags: Cell::new(false),
            current: FunctionId::default(),
            scope: HashMap::default(),
            facts: Facts::default(),
            depth: 0,
            in_predicate: false,
        }
    }

    pub fn function(&mut self, id: FunctionId) {
        let function = &self.program.functions[id];
        if function.broken {
            return;
        }
        let outside = self.facts.clone();
        let around = std::mem::replace(&mut self.current, id);
        self.depth += 1;
        let depth = self.depth;
        let param = self.settled(Value::Anything, function.param.ty);
        param.keep();
        self.pattern(&function.param, param.clone());
        for predicate in &function.contract.requires {
            self.assume_predicate(predicate);
        }
        let spends = function.contract.spends.iter().map(|spends| self.size(&spends.size)).collect();
        let facts = self.facts.clone();
        self.depth += 1;
        self.evaluate(&function.body, Use::Returned);
        self.knowledge.entries.insert(id, Entry { param, depth, facts, spends, ensures_false: self.facts.is_false() });
        self.facts = outside;
        self.current = around;
        self.depth = depth - 1;
        if self.depth == 0 {
            self.scope = HashMap::default();
        }
    }

    pub fn assume(&mut self, formula: &Formula) {
        self.facts = self.facts.and(formula);
    }

    /// For a place where `Flags::All` learns more.
    pub fn follows_all_flags(&self) -> bool {
        self.has_ignored_flags.set(self.flags != Flags::All);
        self.flags == Flags::All
    }

    /// For a `Bool` or a variant.
    pub fn learns_from_test_of(&self, value: &Value) -> bool {
        self.in_predicate || !value.is_unmentioned() || (value.is_kept() && self.follows_all_flags())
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
        if !self.in_predicate {
            self.knowledge.points.insert(
                expr.id,
                Point { facts: self.facts.clone(), function: self.current, depth: self.depth, operands, size },
            );
        }
    }

    pub fn expr(&mut self, expr: &Expr) -> Value {
        self.evaluate(expr, Use::Needed)
    }

    pub fn discard(&mut self, expr: &Expr) {
        self.evaluate(expr, Use::Dropped);
    }

    pub fn evaluate(&mut self, expr: &Expr, used: Use) -> Value {
        let mut value = Value::Anything;
        match &expr.kind {
            // These hand `used` on to the expressions that give their value.
            ExprKind::Block(statements, last) => return self.block(statements, last, used),
            ExprKind::If(arms, otherwise) => return self.conditional(arms, otherwise, used),
            ExprKind::Logic(connective, operands) => return self.logic(*connective, operands, used),
            ExprKind::Match { subject, arms, .. } => return self.arms(subject, arms, expr.ty, used),

            ExprKind::Literal(literal) => value = Value::literal(literal),
            ExprKind::Var(_) | ExprKind::Function(_) | ExprKind::Pin { .. } => value = self.named(expr),
            ExprKind::Instance { .. } => {}
            ExprKind::Make { operands, form, placement } => value = self.make(operands, form, placement, expr),
            ExprKind::Copy { value: original, size, target } => {
                value = self.expr(original);
                value = self.settled(value, original.ty);
                self.sized(expr, Some(target), size.as_ref(), vec![value.clone()]);
            }
            ExprKind::NewRegion { size, parent } => self.sized(expr, parent.as_deref(), Some(size), Vec::new()),
            ExprKind::Fits { size, target } => self.sized(expr, Some(target), Some(size), Vec::new()),
            ExprKind::While(condition, body) => self.repeat(expr, None, body, |this| this.condition(condition).yes),
            ExprKind::For { counter, from, to, body } => self.count(*counter, from, to, body, expr),
            ExprKind::Chain(first, rest) => value = self.chain(first, rest),
            ExprKind::Primitive(op, args) => value = self.primitive(*op, args, expr.ty),
            ExprKind::Call(callee, argument) => value = self.call(callee, argument, expr),
            ExprKind::Field(record, index) => value = self.expr(record).part(&self.program.types, 0, *index),
            ExprKind::SetField(record, _, stored) => {
                self.discard(record);
                self.discard(stored);
            }
            ExprKind::SetVar(_, stored) => self.discard(stored),
        }
        if self.flow.reach(self.current).stops_in(expr) {
            self.assume(&Formula::FALSE);
        }
        self.give(value, used, expr.span)
    }

    /// Hands a value to its use.
    pub fn give(&mut self, value: Value, used: Use, span: Span) -> Value {
        if used == Use::Returned {
            self.prove_ensures(&value, span);
        }
        value
    }

    fn named(&mut self, expr: &Expr) -> Value {
        let value = self.callee(expr);
        let Value::Function(function) = value else { return value };
        self.let_escape(function, expr.span);
        Value::Anything
    }

    /// Only here and in a `let` may a value be a top-level function, so that each call of it is seen.
    pub fn callee(&mut self, expr: &Expr) -> Value {
        if let ExprKind::Var(var) = &expr.kind {
            self.scope.get(var).cloned().unwrap_or(Value::Anything)
        } else if let ExprKind::Function(function) = &expr.kind {
            Value::Function(*function)
        } else if let ExprKind::Pin { function, region } = &expr.kind {
            let function = self.callee(function);
            self.discard(region);
            function
        } else {
            self.expr(expr)
        }
    }

    fn block(&mut self, statements: &[Statement], last: &Expr, used: Use) -> Value {
        for statement in statements {
            match statement {
                Statement::Drop(expr) => self.discard(expr),
                Statement::Let(pattern, value) => {
                    let is_lasting =
                        matches!(pattern.unannotated().kind, PatternKind::Bind(var) if !self.program.vars[var].mutable);
                    let value = if is_lasting { self.callee(value) } else { self.expr(value) };
                    let matched = self.pattern(pattern, value).yes;
                    self.assume(&matched);
                }
            }
        }
        self.evaluate(last, used)
    }

    fn bind(&mut self, var: VarId, value: Value, span: Span) {
        let declared = &self.program.vars[var];
        if declared.mutable {
            return;
        }
        let mut value = self.settled(value, declared.ty);
        value.keep();
        if let Value::Number(poly) = &value
            && poly.weight() > HEAVY_VALUE
        {
            let own = self.number(&Value::Anything, declared.ty);
            self.assume(&Formula::equal(&own, poly));
            value = Value::Number(own);
        }
        if !declared.name.as_str().is_empty() && !self.in_predicate {
            value.name_after(&self.program.types, declared.ty, Variable { name: declared.name, bound_at: span });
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
                return self.compare(BinaryOp::Equal, pattern.ty, &value, &Value::literal(literal));
            }
            PatternKind::Parts(tag, parts) => {
                let mut matches = if types.constructors(pattern.ty).len() == 1 {
                    Truth::exactly(Formula::TRUE)
                } else if !self.learns_from_test_of(&value) {
                    Truth::UNKNOWN
                } else {
                    self.compare(BinaryOp::Equal, TypeId::INT, &value, &Value::Number((*tag as i128).into()))
                };
                for (index, part) in parts.iter().enumerate() {
                    matches = matches.and(self.pattern(part, value.part(types, *tag, index)));
                }
                return matches;
            }
        }
        Truth::exactly(Formula::TRUE)
    }

    fn count(&mut self, counter: Option<VarId>, from: &Expr, to: &Expr, body: &Expr, expr: &Expr) {
        let [first, end] = [from, to].map(|bound| {
            let value = self.expr(bound);
            self.number(&value, bound.ty)
        });
        self.repeat(expr, Some(&end - &first), body, |this| {
            let current = this.number(&Value::Anything, from.ty);
            if let Some(var) = counter {
                this.bind(var, Value::Number(current.clone()), expr.span);
            }
            Formula::all([Formula::at_most(&first, &current), Formula::less(&current, &end)])
        });
    }

    /// `start` gives what holds if a trip starts. Nothing that a trip has shown is known after the loop.
    fn repeat(&mut self, expr: &Expr, trips: Option<Poly>, body: &Expr, start: impl FnOnce(&mut Self) -> Formula) {
        let outside = self.facts.clone();
        self.depth += 1;
        self.note(expr, Vec::new(), trips);
        let goes_on = start(self);
        self.assume(&goes_on);
        self.discard(body);
        self.facts = outside;
        self.depth -= 1;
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
            Size::Chain(first, rest) => {
                let mut left = self.size(first)?;
                for (op, right) in rest {
                    left = size_operation(*op, &left, &self.size(right)?)?;
                }
                Some(left)
            }
        }
    }

    fn sized(&mut self, expr: &Expr, target: Option<&Expr>, size: Option<&Size>, operands: Vec<Value>) {
        if let Some(target) = target {
            self.discard(target);
        }
        let size = size.and_then(|size| self.size(size));
        self.note(expr, operands, size);
    }

    fn make(&mut self, operands: &[Expr], form: &Form, placement: &Placement, expr: &Expr) -> Value {
        let mut values: Vec<Value> = operands.iter().map(|operand| self.expr(operand)).collect();
        let lengths: Vec<usize> = form.filled_arrays().into_iter().map(|(_, length)| length).collect();
        for &at in &lengths {
            values[at] = Value::Number(self.number(&values[at], TypeId::INT));
        }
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
                for &code in &self.lambdas[site] {
                    self.function(code);
                }
                Value::Anything
            }
            FormKind::Ref(_) => Value::Anything,
        }
    }
}
