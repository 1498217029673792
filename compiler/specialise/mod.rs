//! One copy of each function for each type instance. Also settles what only concrete types can: which values need a
//! place, what can be compared and printed, and the values of constants and sizes.

mod closures;
mod conditions;
mod contract;
mod exported_where;
mod exports;
mod expression;
mod forms;
mod instance;
mod requirements;
mod sizes;
#[cfg(test)]
pub mod tests;

use crate::base::data::Head;
use crate::base::{Code, Diagnostic, FileId, HashMap, HashSet, Sources, Span, Symbol, limits};
use crate::ir::{self, Constant, FunctionId, TypeId, Types};
use crate::names::hir::{self, ItemId};
use crate::types::Typing;
use closures::Template;
use instance::{Instance, Job};
use std::collections::VecDeque;
use std::rc::Rc;

/// Runs the function of a constant. It is passed in so that this phase need not know the interpreter.
pub type Evaluate<'a> = &'a dyn Fn(&ir::Program, FunctionId) -> Result<Constant, Box<Diagnostic>>;

/// Past a limit, which ends specialisation.
type Limited<T> = Result<T, Box<Diagnostic>>;

pub struct Specialised {
    pub program: ir::Program,
    /// Each function of the files that `wants_generic` chooses, at type variables that stand for anything.
    pub generic_instances: Vec<FunctionId>,
}

pub struct Input<'a> {
    pub hir: &'a hir::Program,
    pub typing: &'a Typing,
    pub sources: &'a Sources,
    pub evaluate: Evaluate<'a>,
    pub wants_generic: &'a dyn Fn(FileId) -> bool,
}

pub fn specialise(input: Input, diagnostics: &mut Vec<Diagnostic>) -> Option<Specialised> {
    let program = ir::Program::new(Types::new(input.hir.data.clone()));
    let mut specialiser = Specialiser {
        input,
        program,
        diagnostics,
        instances: HashMap::default(),
        instantiated: HashSet::default(),
        constants: HashMap::default(),
        templates: Vec::new(),
        jobs: VecDeque::new(),
        expression_count: 0,
    };
    match specialiser.run() {
        Ok(generic_instances) => {
            if cfg!(debug_assertions) {
                ir::verify(&specialiser.program).unwrap_or_else(|breach| panic!("{breach}"));
            }
            Some(Specialised { program: specialiser.program, generic_instances })
        }
        Err(error) => {
            diagnostics.push(*error);
            None
        }
    }
}

struct Specialiser<'a> {
    input: Input<'a>,
    program: ir::Program,
    diagnostics: &'a mut Vec<Diagnostic>,
    instances: HashMap<(ItemId, Vec<TypeId>), FunctionId>,
    instantiated: HashSet<ItemId>,
    /// A constant that could not be computed has no entry.
    constants: HashMap<ItemId, Rc<Constant>>,
    /// The `let`-bound lambdas that may still be unused.
    templates: Vec<Rc<Template<'a>>>,
    jobs: VecDeque<Job<'a>>,
    expression_count: usize,
}

impl<'a> Specialiser<'a> {
    fn run(&mut self) -> Limited<Vec<FunctionId>> {
        let hir = self.input.hir;
        let sound = || self.input.typing.order.iter().copied().filter(|&item| !hir.items[item].broken);
        let (constants, functions): (Vec<ItemId>, Vec<ItemId>) = sound().partition(|&item| hir.items[item].is_const);
        for item in constants {
            self.constant(item)?;
        }

        if let Some(main) = hir.main.filter(|&main| !hir.items[main].broken) {
            let job = Job { is_entry: true, ..self.item_job(main, &[], None) };
            self.program.entry = Some(self.schedule(job)?);
            self.instantiated.insert(main);
            self.finish_jobs()?;
        }
        self.program.library = self.library()?;
        // Callers come first, so only a function that nobody calls gets a default instance.
        for &item in functions.iter().rev() {
            if !self.instantiated.contains(&item) && !self.input.sources.files[hir.items[item].file].is_library {
                self.generic_instance(item)?;
            }
        }
        let mut listed = functions;
        listed.retain(|&item| (self.input.wants_generic)(hir.items[item].file));
        listed.sort();
        Ok(self.specimens(listed))
    }

    /// What goes wrong here, and a limit that is reached, is not about the program that would run.
    fn specimens(&mut self, items: Vec<ItemId>) -> Vec<FunctionId> {
        self.program.first_specimen = Some(self.program.functions.next_idx());
        let count = self.diagnostics.len();
        let instances = items.into_iter().map_while(|item| self.generic_instance(item).ok()).collect();
        self.diagnostics.truncate(count);
        instances
    }

    fn generic_instance(&mut self, item: ItemId) -> Limited<FunctionId> {
        let args = self.opaque_types(self.input.typing.items[item].generics.len(), self.input.hir.items[item].span)?;
        let function = self.item_instance(item, args, None)?;
        self.finish_jobs()?;
        Ok(function)
    }

    fn opaque_types(&mut self, count: usize, span: Span) -> Limited<Vec<TypeId>> {
        (0..count).map(|number| self.intern(Head::Opaque(number as u32), Vec::new(), span)).collect()
    }

    fn intern(&mut self, head: Head, args: Vec<TypeId>, span: Span) -> Limited<TypeId> {
        self.program.types.intern(head, args).map_err(|_| type_too_big(span))
    }

    fn constant(&mut self, item: ItemId) -> Limited<()> {
        let function = self.item_instance(item, Vec::new(), None)?;
        self.finish_jobs()?;
        let types = &self.program.types;
        let declared = &self.input.hir.items[item];
        let ty = self.program.functions[function].body.ty;
        if let Some(boxed) = types.find_leaf(ty, |part| types.is_boxed(part)) {
            let message = format!("a constant must be a flat value, but `{}` is boxed", types.show(boxed));
            let error = Diagnostic::new(Code::Type, declared.span, message);
            self.diagnostics.push(error.help("write a function that builds it in a region"));
        } else if !self.reaches_broken(function) {
            match (self.input.evaluate)(&self.program, function) {
                Ok(value) => drop(self.constants.insert(item, Rc::new(value))),
                Err(error) => self.diagnostics.push(error.label(declared.span, "while computing this constant")),
            }
        }
        Ok(())
    }

    fn reaches_broken(&self, root: FunctionId) -> bool {
        let mut pending = vec![root];
        let mut seen = HashSet::default();
        while let Some(function) = pending.pop().map(|id| &self.program.functions[id]) {
            if function.broken {
                return true;
            }
            pending.extend(function.mentions.iter().filter(|&&id| seen.insert(id)));
        }
        false
    }

    fn item_job(&self, item: ItemId, args: &[TypeId], needed_at: Option<Span>) -> Job<'a> {
        let declared = &self.input.hir.items[item];
        let scheme = &self.input.typing.items[item];
        Job {
            name: declared.name,
            span: declared.span,
            function: &declared.function,
            ty: scheme.ty,
            substitution: scheme.generics.iter().copied().zip(args.iter().copied()).collect(),
            bindings: HashMap::default(),
            closure: None,
            needed_at: needed_at.filter(|_| !args.is_empty()),
            is_main: self.input.hir.main == Some(item),
            is_entry: false,
            id: FunctionId::default(),
        }
    }

    fn item_instance(&mut self, item: ItemId, args: Vec<TypeId>, needed_at: Option<Span>) -> Limited<FunctionId> {
        let key = (item, args);
        if let Some(&known) = self.instances.get(&key) {
            return Ok(known);
        }
        let function = self.schedule(self.item_job(item, &key.1, needed_at))?;
        self.instances.insert(key, function);
        self.instantiated.insert(item);
        Ok(function)
    }

    /// Gives the function a number now and a body later.
    fn schedule(&mut self, job: Job<'a>) -> Limited<FunctionId> {
        let name: Symbol = job.name;
        let span: Span = job.span;
        if self.program.functions.len() > limits::INSTANCES + self.input.hir.expr_count / 4 {
            let message =
                format!("the program needs more than {} instances of polymorphic functions", limits::INSTANCES);
            return Err(Box::new(Diagnostic::new(Code::Limit, span, message).here("this is one of them")));
        }
        let id = self.program.functions.push(ir::Function::blank(&self.program, name, span));
        self.jobs.push_back(Job { id, ..job });
        Ok(id)
    }

    fn finish_jobs(&mut self) -> Limited<()> {
        loop {
            while let Some(job) = self.jobs.pop_front() {
                let id = job.id;
                let span = job.span;
                self.program.functions[id] = Instance::build(self, job)?;
                if self.expression_count > limits::INSTANCE_EXPRESSIONS + 4 * self.input.hir.expr_count {
                    let message = format!(
                        "the instances of polymorphic functions have more than {} expressions",
                        limits::INSTANCE_EXPRESSIONS
                    );
                    return Err(Box::new(Diagnostic::new(Code::Limit, span, message).here("this is one of them")));
                }
            }
            let Some(template) = self.templates.pop() else { return Ok(()) };
            if template.is_unused() {
                template.default_instance(self)?;
            }
        }
    }
}

fn type_too_big(span: Span) -> Box<Diagnostic> {
    let message = format!("this needs a type of more than {} parts, or ever new types", limits::TYPE_SIZE);
    Box::new(Diagnostic::new(Code::Limit, span, message))
}
