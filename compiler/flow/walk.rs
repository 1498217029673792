//! The walk through one function, in the order of evaluation.

use super::{Cut, Reach};
use crate::base::HashMap;
use crate::base::data::Head;
use crate::base::operator::Primitive;
use crate::ir::{Arm, Expr, ExprKind, Form, FormKind, FunctionId, Pattern, PatternKind, Placement, Program};
use crate::ir::{Statement, VarId};
use std::rc::Rc;

/// Which function a value is, so that a call of it is known to return or not.
#[derive(Clone, PartialEq)]
pub enum Code {
    Unknown,
    Function(FunctionId),
    Tuple(Rc<[Code]>),
}

#[derive(Default)]
pub struct Walked {
    pub reach: Reach,
    /// `None` if the function never returns.
    pub result: Option<Code>,
}

type ResultOf<'a> = &'a mut dyn FnMut(FunctionId) -> Option<Code>;

struct Walk<'a> {
    program: &'a Program,
    result_of: ResultOf<'a>,
    scope: HashMap<VarId, Code>,
    is_reached: bool,
    reach: Reach,
}

pub fn walk<'a>(program: &'a Program, id: FunctionId, result_of: ResultOf<'a>) -> Walked {
    let function = &program.functions[id];
    if function.broken {
        return Walked { reach: Reach::default(), result: Some(Code::Unknown) };
    }
    let mut walk = Walk { program, result_of, scope: HashMap::default(), is_reached: true, reach: Reach::default() };
    let code = walk.expr(&function.body);
    Walked { reach: walk.reach, result: walk.is_reached.then_some(code) }
}

impl Walk<'_> {
    fn expr(&mut self, expr: &Expr) -> Code {
        let starts = self.is_reached;
        let code = self.operation(expr);
        if !self.is_reached {
            self.reach.cuts.insert(expr.id, if starts { Cut::NeverEnds } else { Cut::NeverStarts });
        }
        code
    }

    fn each<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        for expr in exprs {
            self.expr(expr);
        }
    }

    /// Code that a run may skip, so that what follows is reached as before. Gives its value, if it can end.
    fn optional(&mut self, code: impl FnOnce(&mut Self) -> Code) -> Option<Code> {
        let before = self.is_reached;
        let value = code(self);
        std::mem::replace(&mut self.is_reached, before).then_some(value)
    }

    fn operation(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Var(var) => return self.scope.get(var).cloned().unwrap_or(Code::Unknown),
            ExprKind::Function(code) | ExprKind::Instance { code, .. } => return Code::Function(*code),
            ExprKind::Pin { function: value, region: target } | ExprKind::Copy { value, target, .. } => {
                let code = self.expr(value);
                self.expr(target);
                return code;
            }
            ExprKind::Make { operands, form, placement } => return self.make(operands, form, placement),
            ExprKind::NewRegion { parent, .. } => self.each(parent.as_deref()),
            ExprKind::Fits { target: operand, .. } | ExprKind::Field(operand, _) | ExprKind::SetVar(_, operand) => {
                self.expr(operand);
            }
            ExprKind::Block(statements, last) => return self.block(statements, last),
            ExprKind::If(arms, otherwise) => return self.conditional(arms, otherwise),
            ExprKind::Match { subject, arms, .. } => return self.arms(subject, arms),
            ExprKind::While(condition, body) => {
                self.expr(condition);
                self.optional(|this| this.expr(body));
            }
            ExprKind::For { from, to, body, .. } => {
                self.each([&**from, to]);
                self.optional(|this| this.expr(body));
            }
            ExprKind::Logic(_, operands) => {
                self.expr(&operands[0]);
                let after_first = self.is_reached;
                self.each(&operands[1..]);
                self.is_reached = after_first;
            }
            ExprKind::Chain(first, rest) => {
                self.expr(first);
                self.each(rest.iter().map(|(_, _, operand)| operand));
            }
            ExprKind::Primitive(op, operands) => {
                self.each(operands);
                self.is_reached &= *op != Primitive::Exit;
            }
            ExprKind::Call(callee, argument) => return self.call(callee, argument),
            ExprKind::SetField(record, _, value) => self.each([&**record, value]),
        }
        Code::Unknown
    }

    fn block(&mut self, statements: &[Statement], last: &Expr) -> Code {
        for statement in statements {
            match statement {
                Statement::Drop(expr) => self.each([expr]),
                Statement::Let(pattern, value) => {
                    let code = self.expr(value);
                    self.bind(pattern, &code);
                }
            }
        }
        self.expr(last)
    }

    fn conditional(&mut self, arms: &[(Expr, Expr)], otherwise: &Expr) -> Code {
        let mut outcomes = Vec::new();
        for (condition, body) in arms {
            self.expr(condition);
            outcomes.push(self.optional(|this| this.expr(body)));
        }
        outcomes.push(self.optional(|this| this.expr(otherwise)));
        self.join(outcomes)
    }

    fn arms(&mut self, subject: &Expr, arms: &[Arm]) -> Code {
        let code = self.expr(subject);
        let mut outcomes = Vec::new();
        for arm in arms {
            self.bind(&arm.pattern, &code);
            outcomes.push(self.optional(|this| {
                this.each(&arm.guard);
                this.expr(&arm.body)
            }));
        }
        self.join(outcomes)
    }

    fn join(&mut self, outcomes: Vec<Option<Code>>) -> Code {
        let mut ending = outcomes.into_iter().flatten();
        let first = ending.next();
        self.is_reached = first.is_some();
        first.filter(|_| ending.next().is_none()).unwrap_or(Code::Unknown)
    }

    fn call(&mut self, callee: &Expr, argument: &Expr) -> Code {
        let code = self.expr(callee);
        self.expr(argument);
        let Code::Function(function) = code else { return Code::Unknown };
        let result = (self.result_of)(function);
        self.is_reached &= result.is_some();
        result.unwrap_or(Code::Unknown)
    }

    fn make(&mut self, operands: &[Expr], form: &Form, placement: &Placement) -> Code {
        let mut codes = Vec::new();
        for operand in operands {
            codes.push(self.expr(operand));
        }
        match placement {
            Placement::At { target, .. } => self.each([&**target]),
            Placement::Free | Placement::BesideContent | Placement::Stack => {}
        }
        self.form(form, &codes)
    }

    fn form(&self, form: &Form, operands: &[Code]) -> Code {
        match &form.kind {
            FormKind::Operand(index) => operands[*index].clone(),
            FormKind::Closure { code, .. } => code.map_or(Code::Unknown, Code::Function),
            FormKind::Parts(_, parts) if self.program.types.head(form.ty) == Head::Tuple => {
                let parts: Vec<Code> = parts.iter().map(|part| self.form(part, operands)).collect();
                if parts.iter().all(|part| *part == Code::Unknown) { Code::Unknown } else { Code::Tuple(parts.into()) }
            }
            FormKind::Parts(..) | FormKind::Ref(_) | FormKind::Array(_) | FormKind::FilledArray { .. } => Code::Unknown,
        }
    }

    fn bind(&mut self, pattern: &Pattern, code: &Code) {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(_) => {}
            PatternKind::Bind(var) => {
                if *code != Code::Unknown && !self.program.vars[*var].mutable {
                    self.scope.insert(*var, code.clone());
                }
            }
            PatternKind::Annotated(inner, _) => self.bind(inner, code),
            PatternKind::Parts(_, patterns) => {
                let Code::Tuple(parts) = code else { return };
                for (pattern, part) in patterns.iter().zip(parts.iter()) {
                    self.bind(pattern, part);
                }
            }
        }
    }
}
