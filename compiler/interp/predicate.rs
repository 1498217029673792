//! `where` and `ensures`, on unbounded integers. Compiled code has no predicates, so they use no region here either:
//! one that would have to look into a freed region is skipped.

use super::arithmetic;
use super::store::Store;
use super::value::{Data, Value};
use crate::base::HashMap;
use crate::base::operator::{Arithmetic, BinaryOp, Exact, OperatorKind, Primitive};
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

impl Term {
    fn number(self) -> Option<BigInt> {
        if let Term::Number(number) = self { Some(number) } else { None }
    }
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
    match op.kind() {
        OperatorKind::Arithmetic(Arithmetic::Add) => left + right,
        OperatorKind::Arithmetic(Arithmetic::Subtract) => left - right,
        OperatorKind::Arithmetic(Arithmetic::Multiply) => left * right,
        OperatorKind::Arithmetic(Arithmetic::Divide) => left / right,
        OperatorKind::Remainder => left % right,
        OperatorKind::Comparison(comparison) => arithmetic::satisfies(left.cmp(&right), comparison).into(),
        OperatorKind::Logic(_) | OperatorKind::Bitwise(_) => {
            unreachable!("a predicate's chains have no such operators")
        }
    }
}

impl Evaluation<'_, '_> {
    fn lift(&self, value: &Value, ty: TypeId) -> Term {
        match self.program.types.head(ty).scalar() {
            Some(Scalar::Int(int)) => Term::Number(arithmetic::widen(value.bits(), int).into()),
            Some(Scalar::Bool) => Term::Number(value.bits().into()),
            Some(Scalar::Float(_)) | None => Term::Stored(value.clone()),
        }
    }

    fn number(&mut self, expr: &Expr) -> Option<BigInt> {
        self.term(expr)?.number()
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
                let parts = parts.iter().map(|part| {
                    let FormKind::Operand(index) = part.kind else { return None };
                    self.term(&operands[index])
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
            ExprKind::Function(_)
            | ExprKind::Instance { .. }
            | ExprKind::Pin { .. }
            | ExprKind::Copy { .. }
            | ExprKind::NewRegion { .. }
            | ExprKind::Fits { .. }
            | ExprKind::While(..)
            | ExprKind::For { .. }
            | ExprKind::Call(..)
            | ExprKind::SetField(..)
            | ExprKind::SetVar(..) => unreachable!("a predicate is pure"),
        })
    }

    fn primitive(&mut self, op: Primitive, args: &[Expr]) -> Option<BigInt> {
        let first = match self.term(&args[0])? {
            Term::Number(number) => number,
            Term::Stored(Value { data: Data::String(text), .. }) => return Some(text.len().into()),
            Term::Stored(array) => return Some(self.store.elements(&array).ok()?.len().into()),
            Term::Built(..) => return None,
        };
        Some(match op.in_predicate().expect("a predicate is pure") {
            Exact::Not => 1 - first,
            Exact::Negate => -first,
            Exact::Abs => (-&first).max(first),
            Exact::Min => first.min(self.number(&args[1])?),
            Exact::Max => first.max(self.number(&args[1])?),
            Exact::Len | Exact::ToInt => first,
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
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(var) => _ = self.scope.insert(*var, term.clone()),
            PatternKind::Annotated(inner, _) => return self.matches(inner, term),
            PatternKind::Literal(literal) => {
                let wanted = self.lift(&Value::literal(literal), pattern.ty);
                return Some(wanted.number()? == term.clone().number()?);
            }
            PatternKind::Parts(wanted, parts) => {
                let found = match term {
                    Term::Built(tag, _) => *tag,
                    Term::Stored(value) => value.tag(),
                    Term::Number(_) => return None,
                };
                if found != *wanted {
                    return Some(false);
                }
                for (index, part) in parts.iter().enumerate() {
                    if !self.matches(part, &self.part(term, pattern.ty, index)?)? {
                        return Some(false);
                    }
                }
            }
        }
        Some(true)
    }
}
