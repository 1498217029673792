//! Calls of C, and calls from it.

use super::layout::Shape;
use super::{Lowering, Value};
use crate::backend::lir::{Extern, Instr, Kind, Op, Operand, Passed};
use crate::base::Symbol;
use crate::base::data::Head;
use crate::base::operator::{Arithmetic, BinaryOp, Exact, Gate, OperatorKind};
use crate::ir::{Expr, ExprKind, Function, TypeId};

impl Lowering<'_> {
    fn share_elements(&mut self, array: TypeId) {
        let record = self.layouts.object(&mut self.module, Shape::Content(array)).record;
        self.module.shared_elements.insert(record);
    }

    fn word(&mut self, ty: TypeId, scalar: Operand) -> Operand {
        let kind = self.kind(ty);
        self.recast(scalar, kind, Kind::WORD)
    }

    pub(super) fn foreign(&mut self, name: Symbol, args: &[Expr], scalars: &[Operand], result: TypeId) -> Value {
        let (mut params, mut operands) = (Vec::new(), Vec::new());
        for (arg, &scalar) in args.iter().zip(scalars) {
            let contents = match self.program.types.head(arg.ty) {
                Head::String => "spg_string_bytes",
                Head::Array => {
                    self.share_elements(arg.ty);
                    "spg_elements"
                }
                Head::Unit
                | Head::Tuple
                | Head::Ref
                | Head::Function
                | Head::Data(_)
                | Head::Environment
                | Head::Opaque(_) => unreachable!("it cannot cross to C"),
                Head::Scalar(_) => {
                    params.push(Passed::Scalar(self.kind(arg.ty)));
                    operands.push(scalar);
                    continue;
                }
            };
            params.extend([Passed::Scalar(Kind::Pointer), Passed::Length]);
            operands.extend([self.compute(Kind::Pointer, Op::Query(contents), &[scalar]), self.length(arg.ty, scalar)]);
        }
        let result = (result != TypeId::UNIT).then(|| self.kind(result));
        let op = Op::Foreign(self.module.externs.push(Extern { name, params, result }));
        // What C prints must come after what has been printed so far.
        self.perform(Op::Command("spg_flush"), &[]);
        let into = result.map(|kind| self.temporary(kind));
        self.emit(Instr::Compute { into, op, args: operands });
        [Operand::Glob].into_iter().chain(into.map(Operand::Var)).collect()
    }

    pub(super) fn gate(&mut self, gate: Gate, args: &[Expr], values: &[Value], ty: TypeId) -> Value {
        let types = &self.program.types;
        match gate {
            Gate::Pause => self.perform(Op::Pause, &[]),
            Gate::Request => return vec![Operand::Glob, self.compute(Kind::INT, Op::Query("spg_request"), &[])],
            Gate::Receive(slot) if self.kind(ty) == Kind::Pointer => {
                let lent = self.compute(Kind::Pointer, Op::Query("spg_lent"), &[Operand::Int(slot as i128)]);
                if types.head(ty) == Head::String {
                    return vec![Operand::Glob, lent];
                }
                self.share_elements(ty);
                if let (Some(gate), Some(var)) = (self.gate, lent.var()) {
                    self.module.lent.push((gate, slot, var));
                }
                // It stores nothing, and tells the passes that an element's region can be `glob`.
                self.store(Shape::Content(ty), lent, Some(Operand::Int(0)), 0, &[Operand::Glob]);
                return vec![Operand::NoRoom, lent];
            }
            Gate::Receive(slot) => {
                let (bits, kind) =
                    (self.compute(Kind::WORD, Op::Query("spg_receive"), &[Operand::Int(slot as i128)]), self.kind(ty));
                return vec![Operand::Glob, self.recast(bits, Kind::WORD, kind)];
            }
            Gate::Reply => {
                let whole = args[0].ty;
                let parts: Vec<(TypeId, Value)> = match types.constructors(whole) {
                    [fields] => (0..).zip(fields).map(|(at, &ty)| (ty, self.field(whole, &values[0], 0, at))).collect(),
                    _ => vec![(whole, values[0].clone())],
                };
                for (slot, (ty, part)) in (0..).zip(parts) {
                    let bits = self.word(ty, part[1]);
                    self.perform(Op::Command("spg_reply"), &[Operand::Int(slot), bits]);
                }
            }
        }
        vec![Operand::Glob]
    }

    pub(super) fn test_where(&mut self, function: &Function, argument: &[Operand]) {
        if !function.contract.requires.is_empty() {
            self.pattern(&function.param, argument.to_vec(), None);
        }
        let call = self.span;
        for predicate in &function.contract.requires {
            self.in_predicate = true;
            self.require(predicate, predicate.span, "spg_refuse");
            self.in_predicate = false;
        }
        self.span = call;
    }

    /// A predicate's integers never overflow.
    pub(super) fn compare_exactly(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Value {
        self.push_exactly(left);
        self.push_exactly(right);
        let order = self.compute(Kind::INT, Op::Command("spg_exact_order"), &[]);
        vec![Operand::Glob, self.compute(Kind::Bool, Op::Binary(op, Kind::INT), &[order, Operand::Int(0)])]
    }

    fn push_exactly(&mut self, number: &Expr) {
        let flag = |truth: bool| Operand::Int(truth.into());
        if let ExprKind::Chain(first, rest) = &number.kind {
            self.push_exactly(first);
            for (op, _, operand) in rest {
                self.push_exactly(operand);
                let (function, args): (_, &[Operand]) = match op.kind() {
                    OperatorKind::Arithmetic(Arithmetic::Add) => ("spg_exact_add", &[]),
                    OperatorKind::Arithmetic(Arithmetic::Subtract) => ("spg_exact_subtract", &[]),
                    OperatorKind::Arithmetic(Arithmetic::Multiply) => ("spg_exact_multiply", &[]),
                    OperatorKind::Arithmetic(Arithmetic::Divide) => ("spg_exact_divide", &[flag(false)]),
                    OperatorKind::Remainder => ("spg_exact_divide", &[flag(true)]),
                    OperatorKind::Logic(_) | OperatorKind::Comparison(_) | OperatorKind::Bitwise(_) => {
                        unreachable!("it gives no integer in a predicate")
                    }
                };
                self.perform(Op::Command(function), args);
            }
        } else if let ExprKind::Primitive(op, args) = &number.kind
            && number.is_arithmetic()
        {
            for arg in args {
                self.push_exactly(arg);
            }
            match op.in_predicate() {
                Some(Exact::Negate) => self.perform(Op::Command("spg_exact_negate"), &[]),
                Some(Exact::Abs) => self.perform(Op::Command("spg_exact_abs"), &[]),
                Some(Exact::Min) => self.perform(Op::Command("spg_exact_choose"), &[flag(false)]),
                Some(Exact::Max) => self.perform(Op::Command("spg_exact_choose"), &[flag(true)]),
                Some(Exact::ToInt) => {}
                Some(Exact::Len | Exact::Not) | None => unreachable!("it is no arithmetic"),
            }
        } else {
            let scalar = self.value(number)[1];
            let is_signed = matches!(self.kind(number.ty), Kind::Int(int) if int.signed);
            let bits = self.word(number.ty, scalar);
            self.perform(Op::Command("spg_exact_push"), &[bits, flag(is_signed)]);
        }
    }
}
