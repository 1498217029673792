//! Calls. A closure starts with a tag, and a call of an unknown one picks among the functions of its type.

use super::{Lowering, Routine, Value};
use crate::backend::lir::{Instr, Operand, Position};
use crate::ir::{Expr, ExprKind, FunctionId, TypeId};

impl Lowering<'_> {
    pub(super) fn escape(&mut self, function: FunctionId) {
        self.proc(Routine::Function(function));
        self.escaping.entry(self.program.functions[function].ty).or_default().insert(function);
    }

    pub(super) fn call(&mut self, callee: &Expr, argument: &Expr, position: Position) -> Value {
        let (routine, mut args) = if let ExprKind::Function(function) = callee.kind {
            (Routine::Function(function), Vec::new())
        } else if let ExprKind::Instance { closure, code } = callee.kind {
            (Routine::Function(code), self.scope[&closure].clone())
        } else {
            (Routine::Apply(callee.ty), self.value(callee))
        };
        args.extend(self.value(argument));
        if let (Routine::Function(function), Some(_)) = (&routine, self.gate) {
            self.test_where(&self.program.functions[*function], &args);
        }
        self.invoke(routine, args, position)
    }

    pub(super) fn invoke(&mut self, routine: Routine, args: Vec<Operand>, position: Position) -> Value {
        let proc = self.proc(routine);
        let results = self.module.procs[proc].results.clone();
        let into: Vec<_> = results.iter().map(|&result| self.temporary(self.module.vars[result].kind)).collect();
        self.emit(Instr::Call { into: into.iter().copied().map(Some).collect(), proc, args, position });
        into.into_iter().map(Operand::Var).collect()
    }

    /// Runs `arm` for the function that a closure of this type turns out to be.
    pub(super) fn switch_on_closure(
        &mut self,
        ty: TypeId,
        closure: Operand,
        mut arm: impl FnMut(&mut Self, FunctionId),
    ) {
        let functions: Vec<FunctionId> = self.escaping.get(&ty).into_iter().flatten().copied().collect();
        let tags: Vec<usize> = functions.iter().map(|&function| self.layouts.function_tag(function)).collect();
        let tag = self.tag_of(closure);
        self.switch(tag, &tags, |this, index| arm(this, functions[index]));
    }

    pub(super) fn apply_routine(&mut self, ty: TypeId, params: &[Operand]) {
        self.switch_on_closure(ty, params[1], |this, function| {
            let args = if this.program.functions[function].site.is_some() { params } else { &params[2..] };
            let result = this.invoke(Routine::Function(function), args.to_vec(), Position::Tail);
            this.emit(Instr::Return(result));
        });
        // The program may make no function of this type at all.
        self.unreachable();
    }
}
