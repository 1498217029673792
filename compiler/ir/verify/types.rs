//! Whether the type of one node agrees with those of its parts.

use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Gate, Literal, OperatorKind, Primitive};
use crate::base::scalar::Scalar;
use crate::ir::{Expr, ExprKind, Form, FormKind, FunctionId, Pattern, PatternKind, Program, Statement, TypeId, Types};

pub fn is_function(types: &Types, ty: TypeId, param: TypeId, result: TypeId) -> bool {
    types.head(ty) == Head::Function && types.args(ty) == [param, result]
}

fn holds(types: &Types, container: TypeId, head: Head, content: TypeId) -> bool {
    types.head(container) == head && types.args(container) == [content]
}

fn has_fields(types: &Types, ty: TypeId, tag: usize, fields: impl Iterator<Item = TypeId>) -> bool {
    types.constructors(ty).get(tag).is_some_and(|declared| fields.eq(declared.iter().copied()))
}

fn field(types: &Types, ty: TypeId, tag: usize, index: usize) -> Option<TypeId> {
    types.constructors(ty).get(tag)?.get(index).copied()
}

fn of_literal(literal: &Literal, head: Head) -> bool {
    match literal {
        Literal::Unit => head == Head::Unit,
        Literal::Bool(_) => head == Head::BOOL,
        Literal::Int(number) => head.int().is_some_and(|int| int.range().contains(number)),
        Literal::Float(_) => matches!(head, Head::Scalar(Scalar::Float(_))),
        Literal::String(_) => head == Head::String,
    }
}

pub fn of_pattern(program: &Program, pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Wildcard => true,
        PatternKind::Bind(var) => program.vars[*var].ty == pattern.ty,
        PatternKind::Literal(literal) => of_literal(literal, program.types.head(pattern.ty)),
        PatternKind::Parts(tag, parts) => {
            has_fields(&program.types, pattern.ty, *tag, parts.iter().map(|part| part.ty))
        }
        PatternKind::Annotated(inner, _) => inner.ty == pattern.ty,
    }
}

fn of_form(program: &Program, form: &Form, operands: &[Expr]) -> bool {
    let types = &program.types;
    let all_are_in = |head: Head| form.parts().iter().all(|part| holds(types, form.ty, head, part.ty));
    let own = match &form.kind {
        FormKind::Operand(index) => operands[*index].ty == form.ty,
        FormKind::Parts(tag, parts) => has_fields(types, form.ty, *tag, parts.iter().map(|part| part.ty)),
        FormKind::Ref(_) => all_are_in(Head::Ref),
        FormKind::Array(_) => types.head(form.ty) == Head::Array && all_are_in(Head::Array),
        FormKind::FilledArray { length, .. } => operands[*length].ty == TypeId::INT && all_are_in(Head::Array),
        FormKind::Closure { code: Some(code), .. } => program.functions[*code].ty == form.ty,
        FormKind::Closure { code: None, .. } => form.ty == TypeId::ENVIRONMENT,
    };
    own && form.parts().iter().all(|part| of_form(program, part, operands))
}

fn of_link(types: &Types, left: TypeId, op: BinaryOp, right: TypeId, result: TypeId) -> bool {
    let is_integer = |ty: TypeId| types.head(ty).int().is_some();
    let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
    match op.kind() {
        OperatorKind::Logic(_) | OperatorKind::Comparison(_) => left == right && result == TypeId::BOOL,
        OperatorKind::Arithmetic(_) => types.head(left).is_number() && left == right && left == result,
        OperatorKind::Remainder | OperatorKind::Bitwise(_) => {
            is_integer(left) && is_integer(right) && (is_shift || left == right) && left == result
        }
    }
}

fn of_primitive(types: &Types, op: Primitive, args: &[Expr], result: TypeId) -> bool {
    let args: Vec<TypeId> = args.iter().map(|arg| arg.ty).collect();
    let heads: Vec<Head> = args.iter().map(|&arg| types.head(arg)).collect();
    let gives = types.head(result);
    let is = |params: &[Head], wanted: Head| heads == params && gives == wanted;
    let takes_number = matches!(heads[..], [only] if only.is_number());
    let takes_integer = matches!(heads[..], [only] if only.int().is_some());
    match op {
        Primitive::Negate | Primitive::Abs => takes_number && args == [result],
        Primitive::BitNot => takes_integer && args == [result],
        Primitive::Not => is(&[Head::BOOL], Head::BOOL),
        Primitive::Min | Primitive::Max => args == [result, result],
        Primitive::ToInt(to) => takes_number && gives.int() == Some(to),
        Primitive::Wrap(to) => takes_integer && gives.int() == Some(to),
        Primitive::ToFloat => takes_number && gives == Head::FLOAT,
        Primitive::Sqrt => is(&[Head::FLOAT], Head::FLOAT),
        Primitive::Deref => matches!(args[..], [cell] if holds(types, cell, Head::Ref, result)),
        Primitive::Assign => {
            matches!(args[..], [cell, value] if holds(types, cell, Head::Ref, value)) && gives == Head::Unit
        }
        Primitive::Index => {
            is(&[Head::String, Head::INT], Head::U8)
                || matches!(args[..], [array, TypeId::INT] if holds(types, array, Head::Array, result))
        }
        Primitive::SetIndex => {
            matches!(args[..], [array, TypeId::INT, value] if holds(types, array, Head::Array, value))
                && gives == Head::Unit
        }
        Primitive::Len => is(&[Head::Array], Head::INT) || is(&[Head::String], Head::INT),
        Primitive::Free | Primitive::RegionOf | Primitive::Print { .. } | Primitive::Gate(Gate::Reply) => {
            args.len() == 1 && gives == Head::Unit
        }
        Primitive::PrintFixed => is(&[Head::FLOAT, Head::INT], Head::Unit),
        Primitive::WriteByte => is(&[Head::U8], Head::Unit),
        Primitive::Assert => is(&[Head::BOOL], Head::Unit),
        Primitive::ReadInt | Primitive::ReadByte | Primitive::ArgCount | Primitive::Gate(Gate::Request) => {
            is(&[], Head::INT)
        }
        Primitive::Arg => is(&[Head::INT], Head::String),
        Primitive::Exit => args == [TypeId::INT],
        Primitive::Gate(Gate::Pause) => is(&[], Head::Unit),
        Primitive::Gate(Gate::Receive(_)) => args.is_empty(),
        Primitive::Foreign(_) => true,
        // It has become a `SetField`.
        Primitive::SetTail => false,
    }
}

pub fn of_expr(program: &Program, expr: &Expr) -> bool {
    let types = &program.types;
    let ty = expr.ty;
    let is_bool = |condition: &Expr| condition.ty == TypeId::BOOL;
    let names = |function: FunctionId| program.functions[function].ty == ty;
    match &expr.kind {
        ExprKind::Literal(literal) => of_literal(literal, types.head(ty)),
        ExprKind::Var(var) => program.vars[*var].ty == ty,
        ExprKind::Function(function) => names(*function) && program.functions[*function].site.is_none(),
        ExprKind::Instance { closure, code } => {
            names(*code) && program.functions[*code].site.is_some() && program.vars[*closure].ty == TypeId::ENVIRONMENT
        }
        ExprKind::Pin { function: value, .. } | ExprKind::Copy { value, .. } => value.ty == ty,
        ExprKind::Make { operands, form, .. } => form.ty == ty && of_form(program, form, operands),
        ExprKind::NewRegion { .. } => ty == TypeId::UNIT,
        ExprKind::Fits { .. } => is_bool(expr),
        ExprKind::Block(statements, last) => {
            let agrees = |statement: &Statement| match statement {
                Statement::Let(pattern, value) => pattern.ty == value.ty,
                Statement::Drop(_) => true,
            };
            last.ty == ty && statements.iter().all(agrees)
        }
        ExprKind::If(arms, otherwise) => {
            otherwise.ty == ty && arms.iter().all(|(condition, body)| is_bool(condition) && body.ty == ty)
        }
        ExprKind::Match { subject, arms, .. } => {
            arms.iter().all(|arm| arm.pattern.ty == subject.ty && arm.guard.iter().all(is_bool) && arm.body.ty == ty)
        }
        ExprKind::While(condition, _) => is_bool(condition) && ty == TypeId::UNIT,
        ExprKind::For { counter, from, to, .. } => {
            let counts = types.head(from.ty).int().is_some() && to.ty == from.ty;
            counts && counter.is_none_or(|var| program.vars[var].ty == from.ty) && ty == TypeId::UNIT
        }
        ExprKind::Logic(_, operands) => is_bool(expr) && operands.iter().all(is_bool),
        ExprKind::Chain(first, rest) => rest.iter().all(|(op, _, right)| of_link(types, first.ty, *op, right.ty, ty)),
        ExprKind::Primitive(op, args) => of_primitive(types, *op, args, ty),
        ExprKind::Call(callee, argument) => is_function(types, callee.ty, argument.ty, ty),
        ExprKind::Field(record, index) => field(types, record.ty, 0, *index) == Some(ty),
        ExprKind::SetField(record, index, value) => {
            types.declaration(record.ty).is_some_and(|data| data.is_boxed())
                && field(types, record.ty, types.settable_tag(record.ty), *index) == Some(value.ty)
                && ty == TypeId::UNIT
        }
        ExprKind::SetVar(var, value) => program.vars[*var].ty == value.ty && ty == TypeId::UNIT,
    }
}
