//! `where` and `ensures`, on unbounded integers. Compiled code has no predicates, so they use no region here either:
//! one that would have to look into a freed region is skipped.

use super::arithmetic;
use super::store::Store;
use super::value::{Data, Value};
use crate::base::HashMap;
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Literal, Primitive};
use crate::base::scalar::Scalar;
use crate::ir::{Expr, ExprKind, FormKind, Pattern, PatternKind, Program, Statement, TypeId, VarId};
use num_bigint::BigInt;

#[derive(Clone)]
enum Term {
    /// Also a `Bool`, as 0 or 1.
    Number(BigInt),
    Built(usize, Vec<Term>),
    Stored(Value),
}

struct Evaluation<'a, 's> {
    program: &'a Program,
    store: &'a Store<'s>,
    scope: HashMap<VarId, Term>,
}

pub fn is_broken(program: &Program, store: &Store, predicate: &Expr, inputs: &[(VarId, Value)]) -> bool {
    let mut evaluation = Evaluation { program, store, scope: HashMap::default() };
    evaluation.scope =
        inputs.iter().map(|(var, value)| (*var, evaluation.lift(value, program.vars[*var].ty))).collect();
    evaluation.truth(predicate) == Some(false)
}

fn binary(left: BigInt, op: BinaryOp, right: BigInt) -> BigInt {
    match op {
        BinaryOp::Add => left + right,
        BinaryOp::Subtract => left - right,
        BinaryOp::Multiply => left * right,
        BinaryOp::Divide => left / right,
        BinaryOp::Remainder => left % right,
        BinaryOp::Equal => (left == right).into(),
        BinaryOp::NotEqual => (left != right).into(),
        BinaryOp::Less => (left < right).into(),
        BinaryOp::LessEqual => (left <= right).into(),
        BinaryOp::Greater => (left > right).into(),
        BinaryOp::GreaterEqual => (left >= right).into(),
        _ => unreachable!("a predicate has no other operators"),
    }
}

impl Evaluation<'_, '_> {
    fn lift(&self, value: &Value, ty: TypeId) -> Term {
        match self.program.types.head(ty) {
            Head::Scalar(Scalar::Int(int)) => Term::Number(arithmetic::widen(value.bits(), int).into()),
            Head::BOOL => Term::Number(value.bits().into()),
            _ => Term::Stored(value.clone()),
        }
    }

    fn number(&mut self, expr: &Expr) -> Option<BigInt> {
        if let Term::Number(number) = self.term(expr)? { Some(number) } else { None }
    }

    fn truth(&mut self, expr: &Expr) -> Option<bool> {
        Some(self.number(expr)? != BigInt::ZERO)
    }

    fn term(&mut self, expr: &Expr) -> Option<Term> {
        Some(match &expr.kind {
            ExprKind::Literal(literal) => self.lift(&Value::literal(literal), expr.ty),
            ExprKind::Var(var) => self.scope[var].clone(),
            ExprKind::Field(record, index) => {
                let term = self.term(record)?;
                self.part(&term, record.ty, *index)?
            }
            ExprKind::Make { operands, form, .. } => {
                let FormKind::Parts(tag, parts) = &form.kind else { return None };
                let parts = parts.iter().map(|part| match part.kind {
                    FormKind::Operand(index) => self.term(&operands[index]),
                    _ => None,
                });
                Term::Built(*tag, parts.collect::<Option<_>>()?)
            }
            ExprKind::Chain(first, rest) => {
                Term::Number(rest.iter().try_fold(self.number(first)?, |left, (op, _, right)| {
                    Some(binary(left, *op, self.number(right)?))
                })?)
            }
            ExprKind::Primitive(op, args) => Term::Number(self.primitive(*op, args)?),
            ExprKind::Logic(connective, operands) => {
                let decisive = connective.decisive();
                for operand in operands {
                    if self.truth(operand)? == decisive {
                        return Some(Term::Number(decisive.into()));
                    }
                }
                Term::Number((!decisive).into())
            }
            ExprKind::If(arms, otherwise) => {
                for (condition, body) in arms {
                    if self.truth(condition)? {
                        return self.term(body);
                    }
                }
                self.term(otherwise)?
            }
            ExprKind::Match { subject, arms, .. } => {
                let subject = self.term(subject)?;
                for arm in arms {
                    if self.matches(&arm.pattern, &subject)?
                        && arm.guard.as_ref().map_or(Some(true), |guard| self.truth(guard))?
                    {
                        return self.term(&arm.body);
                    }
                }
                unreachable!("a match is exhaustive")
            }
            ExprKind::Block(statements, last) => {
                for statement in statements {
                    if let Statement::Let(pattern, value) = statement {
                        let value = self.term(value)?;
                        self.matches(pattern, &value)?;
                    }
                }
                self.term(last)?
            }
            _ => unreachable!("a predicate is pure"),
        })
    }

    fn primitive(&mut self, op: Primitive, args: &[Expr]) -> Option<BigInt> {
        let first = match self.term(&args[0])? {
            Term::Number(number) => number,
            Term::Stored(Value { data: Data::String(text), .. }) => return Some(text.len().into()),
            Term::Stored(array) => return Some(self.store.elements(&array).ok()?.len().into()),
            Term::Built(..) => return None,
        };
        Some(match op {
            Primitive::Not => 1 - first,
            Primitive::Negate => -first,
            Primitive::Abs => (-&first).max(first),
            Primitive::Min => first.min(self.number(&args[1])?),
            Primitive::Max => first.max(self.number(&args[1])?),
            _ => first,
        })
    }

    fn part(&self, term: &Term, ty: TypeId, index: usize) -> Option<Term> {
        match term {
            Term::Built(_, parts) => Some(parts[index].clone()),
            Term::Stored(value) => {
                let parts =
                    if self.program.types.is_boxed(ty) { self.store.parts(value).ok()? } else { value.flat_parts() };
                Some(self.lift(&parts[index], self.program.types.constructors(ty)[value.tag()][index]))
            }
            Term::Number(_) => None,
        }
    }

    fn matches(&mut self, pattern: &Pattern, term: &Term) -> Option<bool> {
        match (&pattern.kind, term) {
            (PatternKind::Bind(var), _) => drop(self.scope.insert(*var, term.clone())),
            (PatternKind::Literal(Literal::Int(wanted)), Term::Number(found)) => {
                return Some(*found == (*wanted).into());
            }
            (PatternKind::Literal(Literal::Bool(wanted)), Term::Number(found)) => {
                return Some(*found == (*wanted).into());
            }
            (PatternKind::Parts(wanted, _), Term::Built(found, _)) if found != wanted => return Some(false),
            (PatternKind::Parts(wanted, _), Term::Stored(value)) if value.tag() != *wanted => return Some(false),
            (PatternKind::Parts(_, parts), _) => {
                for (index, part) in parts.iter().enumerate() {
                    if !self.matches(part, &self.part(term, pattern.ty, index)?)? {
                        return Some(false);
                    }
                }
            }
            _ => {}
        }
        Some(true)
    }
}
