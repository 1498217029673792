//! Expressions, control flow and patterns.

use super::layout::Shape;
use super::{Lowering, Value};
use crate::backend::lir::{Instr, Kind, Label, Op, Operand, Position, Var};
use crate::base::operator::{BinaryOp, Connective, Literal, Primitive};
use crate::ir::{Arm, Expr, ExprKind, Function, Pattern, PatternKind, Statement, TypeId, VarId};

/// Where the value of a branch goes.
#[derive(Clone, Copy)]
enum Exit<'v> {
    Return,
    /// From the last operand of `&&` or `||`, whose region is no part of the result.
    ReturnTruth,
    Join(&'v [Var], Label),
}

impl Lowering<'_> {
    /// A closure's captures are read at once, since its body may free the closure's own region.
    pub(super) fn function(&mut self, function: &Function, params: &[Operand]) {
        self.span = function.span;
        let (closure, argument) = params.split_at(if function.site.is_some() { 2 } else { 0 });
        if let Some(site) = function.site {
            let site_info = &self.program.sites[site];
            self.bind(site_info.own, closure.to_vec());
            for (index, &var) in site_info.captures.iter().enumerate() {
                let value = self.load(Shape::Closure(site), closure, None, index);
                self.bind(var, value);
            }
        }
        self.pattern(&function.param, argument.to_vec(), None);
        self.finish(&function.body, Exit::Return);
    }

    fn bind(&mut self, var: VarId, value: Value) {
        let declared = &self.program.vars[var];
        let value = if declared.mutable { self.snapshot(declared.ty, &value) } else { value };
        for slot in value.iter().filter_map(|operand| operand.var()) {
            let name = &mut self.module.vars[slot].name;
            *name = if name.is_empty() { declared.name.as_str() } else { name };
        }
        self.scope.insert(var, value);
    }

    pub(super) fn literal(&mut self, literal: &Literal) -> Value {
        let operand = match literal {
            Literal::Unit => return vec![Operand::Glob],
            Literal::Bool(truth) => Operand::Int(i128::from(*truth)),
            Literal::Int(number) => Operand::Int(*number),
            Literal::Float(number) => Operand::Float(*number),
            Literal::String(text) => {
                Operand::Text(*self.texts.entry(text.clone()).or_insert_with(|| self.module.texts.push(text.clone())))
            }
        };
        vec![Operand::Glob, operand]
    }

    /// Evaluates operands, and comes back to the position of their operation.
    pub(super) fn operands<'e>(&mut self, operands: impl IntoIterator<Item = &'e Expr>) -> Vec<Value> {
        operands.into_iter().map(|operand| self.value(operand)).collect()
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Value {
        let outer = std::mem::replace(&mut self.span, expr.span);
        let value = self.evaluate(expr);
        self.span = outer;
        value
    }

    fn evaluate(&mut self, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Literal(literal) => return self.literal(literal),
            // A later operand may set the variable before this value is used.
            ExprKind::Var(var) if self.program.vars[*var].mutable => {
                return self.snapshot(expr.ty, &self.scope[var].clone());
            }
            ExprKind::Var(var) => return self.scope[var].clone(),
            ExprKind::Function(function) => {
                self.escape(*function);
                return vec![Operand::Glob, Operand::StaticClosure(self.layouts.function_tag(*function))];
            }
            ExprKind::Instance { closure, code } => {
                self.escape(*code);
                return self.scope[closure].clone();
            }
            ExprKind::Pin { function, region } => return self.operands([&**function, region]).swap_remove(0),
            ExprKind::Make { operands, form, placement } => return self.make(operands, form, placement),
            ExprKind::Copy { value, size, target } => return self.copy(value, size.as_ref(), target),
            ExprKind::NewRegion { size, parent } => return self.new_region(size, parent.as_deref()),
            ExprKind::Fits { size, target } => {
                let args = [self.value(target)[0], self.size(size)];
                return vec![Operand::Glob, self.compute(Kind::Bool, Op::Query("spg_fits"), &args)];
            }
            ExprKind::Block(statements, last) => {
                self.statements(statements);
                return self.value(last);
            }
            ExprKind::If(..) | ExprKind::Logic(..) | ExprKind::Match { .. } => {
                let (vars, end) = (self.new_vars(expr.ty), self.label("end"));
                self.finish(expr, Exit::Join(&vars, end));
                self.emit(Instr::Label(end));
                return vars.into_iter().map(Operand::Var).collect();
            }
            ExprKind::Chain(first, rest) => return self.chain(first, rest),
            ExprKind::Primitive(Primitive::Assert, args) => self.require(&args[0], expr.span, "spg_fail"),
            ExprKind::Primitive(op, args) => return self.primitive(*op, args, expr.ty),
            ExprKind::Call(callee, argument) => return self.call(callee, argument, Position::Inner),
            ExprKind::Field(record, index) => {
                let value = self.value(record);
                return self.field(record.ty, &value, 0, *index);
            }
            ExprKind::While(condition, body) => {
                let (top, done) = (self.label("loop"), self.label("done"));
                self.emit(Instr::Label(top));
                self.condition(condition, done);
                self.value(body);
                self.emit(Instr::Jump(top));
                self.emit(Instr::Label(done));
            }
            ExprKind::For { counter, from, to, body } => {
                let (bounds, kind) = (self.operands([&**from, to]), self.kind(from.ty));
                self.count(kind, bounds[0][1], bounds[1][1], |this, current| {
                    counter.iter().for_each(|&var| this.bind(var, vec![Operand::Glob, current]));
                    this.value(body);
                });
            }
            ExprKind::SetField(record, index, value) => {
                let values = self.operands([&**record, value]);
                self.store(
                    Shape::Constructor(record.ty, self.program.types.settable_tag(record.ty)),
                    values[0][1],
                    None,
                    *index,
                    &values[1],
                );
            }
            ExprKind::SetVar(var, value) => {
                let vars: Vec<Var> = self.scope[var].iter().filter_map(|operand| operand.var()).collect();
                let value = self.value(value);
                self.set_all(&vars, &value);
            }
        }
        vec![Operand::Glob]
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Drop(expr) => drop(self.value(expr)),
                Statement::Let(pattern, value) => {
                    let value = self.value(value);
                    self.pattern(pattern, value, None);
                }
            }
        }
    }

    fn finish(&mut self, expr: &Expr, exit: Exit) {
        self.span = expr.span;
        match &expr.kind {
            // A closure on the stack needs the frame to stay, so its block has no tail call.
            ExprKind::Block(statements, last) if !statements.iter().any(|each| each.borrows(&self.program.types)) => {
                self.statements(statements);
                self.finish(last, exit);
            }
            ExprKind::If(arms, otherwise) => {
                for (condition, body) in arms {
                    let next = self.label("else");
                    self.condition(condition, next);
                    self.finish(body, exit);
                    self.emit(Instr::Label(next));
                }
                self.finish(otherwise, exit);
            }
            ExprKind::Match { subject, arms, tests_first } => self.arms(subject, arms, *tests_first, exit),
            ExprKind::Logic(connective, operands) => self.logic(*connective, operands, exit),
            ExprKind::Call(callee, argument) => {
                let position = match exit {
                    Exit::Return => Position::Tail,
                    Exit::ReturnTruth => Position::TailOfLogic,
                    Exit::Join(..) => Position::Inner,
                };
                let value = self.call(callee, argument, position);
                self.leave(value, exit);
            }
            ExprKind::Literal(_)
            | ExprKind::Var(_)
            | ExprKind::Function(_)
            | ExprKind::Instance { .. }
            | ExprKind::Pin { .. }
            | ExprKind::Make { .. }
            | ExprKind::Copy { .. }
            | ExprKind::NewRegion { .. }
            | ExprKind::Fits { .. }
            | ExprKind::Block(..)
            | ExprKind::While(..)
            | ExprKind::For { .. }
            | ExprKind::Chain(..)
            | ExprKind::Primitive(..)
            | ExprKind::Field(..)
            | ExprKind::SetField(..)
            | ExprKind::SetVar(..) => {
                let value = self.value(expr);
                self.leave(value, exit);
            }
        }
    }

    fn leave(&mut self, value: Value, exit: Exit) {
        match exit {
            Exit::Return => self.emit(Instr::Return(value)),
            Exit::ReturnTruth => self.emit(Instr::Return(vec![Operand::Glob, value[1]])),
            Exit::Join(vars, end) => {
                self.set_all(vars, &value);
                self.emit(Instr::Jump(end));
            }
        }
    }

    fn logic(&mut self, connective: Connective, operands: &[Expr], exit: Exit) {
        let decisive = connective.decisive();
        let decided = self.label("decided");
        let last = self.leading_operands(connective, operands, decided);
        match exit {
            Exit::Return | Exit::ReturnTruth if last.ends_in_call() => self.finish(last, Exit::ReturnTruth),
            Exit::Return | Exit::ReturnTruth | Exit::Join(..) => {
                self.jump_if(last, decisive, decided);
                self.leave(vec![Operand::Glob, Operand::Int((!decisive).into())], exit);
            }
        }
        self.emit(Instr::Label(decided));
        self.leave(vec![Operand::Glob, Operand::Int(decisive.into())], exit);
    }

    /// The last arm without a guard needs no test, since the arms are exhaustive.
    fn arms(&mut self, subject: &Expr, arms: &[Arm], tests_first: bool, exit: Exit) {
        let subject = self.value(subject);
        let last = arms.iter().rposition(|arm| arm.guard.is_none()).unwrap_or_default();
        let verdicts: Vec<Option<Operand>> =
            arms.iter().map(|arm| tests_first.then(|| self.verdict(&arm.pattern, &subject))).collect();
        for (index, (arm, verdict)) in arms[..=last].iter().zip(verdicts).enumerate() {
            let next = self.label("next");
            self.span = arm.pattern.span;
            match verdict {
                Some(verdict) if index < last => self.emit(Instr::JumpUnless(verdict, next)),
                Some(_) => {}
                None => self.pattern(&arm.pattern, subject.clone(), (index < last).then_some(next)),
            }
            arm.guard.iter().for_each(|guard| self.condition(guard, next));
            self.finish(&arm.body, exit);
            self.emit(Instr::Label(next));
        }
    }

    fn verdict(&mut self, pattern: &Pattern, subject: &[Operand]) -> Operand {
        let (matched, done) = (self.module.new_var("matched", Kind::Bool), self.label("tried"));
        self.emit(Instr::Set(matched, Operand::Int(0)));
        self.pattern(pattern, subject.to_vec(), Some(done));
        self.emit(Instr::Set(matched, Operand::Int(1)));
        self.emit(Instr::Label(done));
        Operand::Var(matched)
    }

    /// Without `otherwise`, the value is known to match.
    pub(super) fn pattern(&mut self, pattern: &Pattern, value: Value, otherwise: Option<Label>) {
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(var) => self.bind(*var, value),
            PatternKind::Annotated(inner, _) => self.pattern(inner, value, otherwise),
            PatternKind::Literal(literal) => {
                let Some(otherwise) = otherwise else { return };
                let literal = self.literal(literal);
                let same = self.equal(pattern.ty, &value, &literal);
                self.emit(Instr::JumpUnless(same, otherwise));
            }
            PatternKind::Parts(tag, parts) => {
                otherwise
                    .into_iter()
                    .for_each(|otherwise| self.require_constructor(pattern.ty, &value, *tag, otherwise));
                for (index, part) in
                    parts.iter().enumerate().filter(|(_, part)| !matches!(part.kind, PatternKind::Wildcard))
                {
                    let field = self.field(pattern.ty, &value, *tag, index);
                    self.pattern(part, field, otherwise);
                }
            }
        }
    }

    pub(super) fn require_equal(&mut self, kind: Kind, operands: [Operand; 2], otherwise: Label) {
        let same = self.compute(Kind::Bool, Op::Binary(BinaryOp::Equal, kind), &operands);
        self.emit(Instr::JumpUnless(same, otherwise));
    }

    fn require_constructor(&mut self, ty: TypeId, value: &[Operand], tag: usize, otherwise: Label) {
        let types = &self.program.types;
        if types.constructors(ty).len() == 1 {
            return;
        }
        if !types.is_boxed(ty) {
            return self.require_equal(Kind::TAG, [value[1], Operand::Int(tag as i128)], otherwise);
        }
        if types.constructors(ty)[tag].is_empty() {
            return self.require_equal(
                Kind::Pointer,
                [value[1], Operand::Immediate(self.immediates_before(ty, tag))],
                otherwise,
            );
        }
        self.require_object(ty, value[1], otherwise);
        if types.declaration(ty).is_some_and(|data| data.is_tagged()) {
            let found = self.tag_of(value[1]);
            self.require_equal(Kind::TAG, [found, Operand::Int(tag as i128)], otherwise);
        }
    }
}
