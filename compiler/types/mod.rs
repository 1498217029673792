//! Hindley-Milner inference on shapes alone, and exhaustiveness. Knows nothing of places, effects or sizes.

mod advice;
pub mod context;
mod dump;
mod exhaustive;
mod expression;
mod fields;
mod operators;
mod pattern;
pub mod table;
#[cfg(test)]
mod tests;

use crate::base::data::Head;
use crate::base::graph::{self, Component};
use crate::base::{Code, Diagnostic, HashMap, IndexVec};
use crate::names::hir::{ExprId, ItemId, LocalId, Program};
use context::{Inference, Scheme};
pub use dump::dump;
use table::{Class, Node, Table, Ty};

/// What inference found. A variable that is left over and not generic stands for `Int`.
pub struct Typing {
    pub table: Table,
    pub exprs: IndexVec<ExprId, Ty>,
    pub items: IndexVec<ItemId, Scheme>,
    pub locals: IndexVec<LocalId, Scheme>,
    /// For each use of a polymorphic name, the types put in for its generics. A recursive use has no entry.
    pub instances: HashMap<ExprId, Vec<Ty>>,
    /// Each item after those that it uses, as far as recursion allows.
    pub order: Vec<ItemId>,
}

/// Marks as broken each item that has an error or uses one that has.
pub fn infer(program: &mut Program, diagnostics: &mut Vec<Diagnostic>) -> Typing {
    let edges = program.items.iter_enumerated().flat_map(|(id, item)| item.uses.iter().map(move |&used| (id, used)));
    let components = graph::components(program.items.len(), edges);
    let mut broken: IndexVec<ItemId, bool> = program.items.iter().map(|item| item.broken).collect();
    let mut inference = Inference::new(program, diagnostics);
    for component in components {
        let errors_before = inference.diagnostics.len();
        inference.component(&component);
        let tainted = |&id: &ItemId| broken[id] || program.items[id].uses.iter().any(|&used| broken[used]);
        let is_broken = inference.diagnostics.len() > errors_before
            || inference.is_past_limit()
            || component.members.iter().any(tainted);
        for &id in &component.members {
            broken[id] = is_broken;
        }
        inference.typing.order.extend(component.members);
    }
    let typing = inference.typing;
    for (item, is_broken) in program.items.iter_mut().zip(broken) {
        item.broken = is_broken;
    }
    typing
}

impl Inference<'_> {
    fn component(&mut self, component: &Component<ItemId>) {
        let items = &self.program.items;
        let mut members = component.members.clone();
        members.sort();
        let errors_before = self.diagnostics.len();
        self.level = 1;
        for &id in &members {
            self.typing.items[id].ty = self.signature(&items[id].function);
            self.unfinished.insert(id);
            if items[id].is_const && component.cyclic {
                let message = format!("the value of `{}` depends on itself", items[id].name);
                self.diagnostics.push(Diagnostic::new(Code::Constant, items[id].span, message));
            }
        }
        for &id in &members {
            self.body(&items[id].function, self.typing.items[id].ty);
        }
        if let Some(main) = self.program.main.filter(|main| members.contains(main)) {
            self.check_main(main);
        }
        self.resolve_postponed_fields();
        self.default_numbers();
        self.level = 0;
        self.unfinished.clear();
        for &id in &members {
            self.check_type_variables(&items[id].function);
            if items[id].is_const {
                self.default_all(self.typing.items[id].ty);
            } else {
                let ty = if items[id].is_damaged { self.error } else { self.typing.items[id].ty };
                self.typing.items[id] = self.generalise(ty, &items[id].function, items[id].span);
            }
        }
        self.check_literals();
        let patterns = std::mem::take(&mut self.coverage);
        if self.diagnostics.len() == errors_before && !members.iter().any(|&id| items[id].broken) {
            self.diagnostics.extend(patterns.iter().filter_map(|patterns| patterns.check(&self.program.data)));
        }
    }

    fn check_main(&mut self, main: ItemId) {
        let item = &self.program.items[main];
        let param = self.typing.table.args(self.typing.items[main].ty)[0];
        let unit = self.simple(Head::Unit);
        if item.is_const || self.typing.table.unify(param, unit).is_err() {
            let error = Diagnostic::new(Code::Type, item.span, "`main` must be a function without parameters");
            self.diagnostics.push(error.help("read the command line with `arg_count()` and `arg(i)`"));
        }
    }

    fn default_numbers(&mut self) {
        for number in std::mem::take(&mut self.numbers) {
            if matches!(self.typing.table.resolve(number).1, Node::Variable { class, .. } if *class != Class::Any) {
                self.default_all(number);
            }
        }
    }

    fn default_all(&mut self, ty: Ty) {
        let int = self.simple(Head::INT);
        for var in self.typing.table.variables(ty).unwrap_or_default() {
            self.typing.table.unify(var, int).ok();
        }
    }

    fn check_literals(&mut self) {
        for (value, ty, span) in std::mem::take(&mut self.literals) {
            if let Some(int) = self.typing.table.head(ty).and_then(Head::int)
                && !int.range().contains(&value)
            {
                let error = Diagnostic::new(Code::Type, span, format!("this number does not fit in `{}`", int.name()));
                self.diagnostics.push(error.note(format!(
                    "its range is {} to {}",
                    int.range().start(),
                    int.range().end()
                )));
            }
        }
    }
}
