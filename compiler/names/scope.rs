//! Local variables, and the lambdas that capture them.

use super::globals::{Globals, Lookup, check_distinct};
use super::hir::{Function, ItemId, Lambda, Local, LocalId, TypeVarId};
use crate::base::data::DataTypes;
use crate::base::{Code, Diagnostic, FileId, HashMap, HashSet, IndexVec, Span, Symbol};
use crate::syntax::ast::Ident;

pub struct Resolver<'a> {
    pub globals: &'a Globals<'a>,
    pub data: &'a DataTypes,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub file: FileId,
    pub locals: IndexVec<LocalId, Local>,
    pub type_vars: IndexVec<TypeVarId, Ident>,
    pub expr_count: usize,
    /// The items that the current item mentions.
    pub uses: Vec<ItemId>,
    /// The functions around the current point, outermost first.
    pub frames: Vec<Frame>,
    /// For each name, its bindings from the outermost.
    visible: HashMap<Symbol, Vec<Binding>>,
    bound: Vec<Symbol>,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub local: LocalId,
    /// The index of the function that binds it.
    pub frame: usize,
}

#[derive(Default)]
pub struct Frame {
    captures: Vec<LocalId>,
    captured: HashSet<LocalId>,
    pub ghosts: Vec<LocalId>,
    /// The names after `/\`.
    pub generics: Vec<Symbol>,
    pub type_vars: Vec<TypeVarId>,
    pub place_vars: Vec<LocalId>,
}

impl<'a> Resolver<'a> {
    pub fn new(globals: &'a Globals<'a>, data: &'a DataTypes, diagnostics: &'a mut Vec<Diagnostic>) -> Resolver<'a> {
        Resolver {
            globals,
            data,
            diagnostics,
            file: FileId::default(),
            locals: IndexVec::default(),
            type_vars: IndexVec::default(),
            expr_count: 0,
            uses: Vec::new(),
            frames: Vec::new(),
            visible: HashMap::default(),
            bound: Vec::new(),
        }
    }

    pub fn report<T>(&mut self, lookup: Lookup<T>) -> Option<T> {
        match lookup {
            Ok(found) => Some(found),
            Err(error) => {
                self.diagnostics.push(*error);
                None
            }
        }
    }

    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        let result = inside(self);
        for name in self.bound.drain(outer..) {
            self.visible.entry(name).or_default().pop();
        }
        result
    }

    pub fn bind(&mut self, name: Ident) -> LocalId {
        let local = self.locals.push(Local { name, mutable: false });
        self.visible.entry(name.name).or_default().push(Binding { local, frame: self.frames.len() - 1 });
        self.bound.push(name.name);
        local
    }

    pub fn find_local(&self, name: Symbol) -> Option<Binding> {
        self.visible.get(&name)?.last().copied()
    }

    /// Reports a name that is no variable, as an unknown `what`.
    pub fn known_local(&mut self, what: &str, name: Ident) -> Option<Binding> {
        let found = self.find_local(name.name);
        if found.is_none() {
            self.diagnostics.push(self.globals.unknown(self.file, what, name, self.local_names()));
        }
        found
    }

    pub fn local_names(&self) -> impl Iterator<Item = &'static str> {
        self.bound.iter().map(|name| name.as_str())
    }

    /// Finds a variable, and makes the lambdas between here and its binding capture it.
    pub fn use_local(&mut self, name: Ident) -> Option<LocalId> {
        let Binding { local, frame } = self.find_local(name.name)?;
        if self.locals[local].mutable && frame + 1 < self.frames.len() {
            self.diagnostics.push(captured_mutable(name, self.locals[local].name.span));
        }
        for frame in &mut self.frames[frame + 1..] {
            if frame.captured.insert(local) {
                frame.captures.push(local);
            }
        }
        Some(local)
    }

    /// Resolves a function in a frame of its own, and adds the variables that it has turned out to bind and to capture.
    pub fn in_function(
        &mut self,
        own_name: Option<Ident>,
        generics: &[Ident],
        inside: impl FnOnce(&mut Self) -> Function,
    ) -> Lambda {
        check_distinct(generics.iter().copied(), self.diagnostics);
        let mut frame = Frame { generics: generics.iter().map(|name| name.name).collect(), ..Frame::default() };
        if let Some(&name) = generics.first() {
            frame.type_vars.push(self.type_vars.push(name));
        }
        if let Some(&name) = generics.get(1) {
            frame.place_vars.push(self.locals.push(Local { name, mutable: false }));
        }
        self.frames.push(frame);
        self.scoped(|this| {
            let own_name = own_name.map(|name| this.bind(name));
            let function = inside(this);
            let Frame { captures, captured, mut ghosts, type_vars, place_vars, .. } =
                this.frames.pop().expect("it was pushed above");
            ghosts.retain(|ghost| !captured.contains(ghost));
            Lambda { function: Function { type_vars, place_vars, ..function }, own_name, captures, ghosts }
        })
    }
}

fn captured_mutable(name: Ident, declared: Span) -> Diagnostic {
    Diagnostic::new(Code::Type, name.span, format!("a lambda cannot capture the mutable variable `{}`", name.name))
        .here("captured here")
        .label(declared, "declared with `let mut`")
        .help("share it through a `ref` cell, or copy its value with `let` first")
}
