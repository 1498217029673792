//! Local variables, and the lambdas that capture them.

use super::globals::{Globals, Lookup};
use super::hir::{Clause, Function, ItemId, Lambda, Local, LocalId, TypeVarId};
use crate::base::data::DataTypes;
use crate::base::{Code, Diagnostic, FileId, HashMap, HashSet, IndexVec, Span, Symbol};
use crate::syntax::ast::{self, Ident};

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
    /// For each name, its bindings from the outermost, each with the index of its frame.
    visible: HashMap<Symbol, Vec<(LocalId, usize)>>,
    bound: Vec<Symbol>,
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
        lookup.map_err(|error| self.diagnostics.push(*error)).ok()
    }

    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        let result = inside(self);
        for name in self.bound.drain(outer..) {
            self.visible.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    pub fn bind(&mut self, name: Ident, mutable: bool) -> LocalId {
        let local = self.locals.push(Local { name, mutable });
        self.visible.entry(name.name).or_default().push((local, self.frames.len() - 1));
        self.bound.push(name.name);
        local
    }

    /// The variable and the index of its frame.
    pub fn find_local(&self, name: Symbol) -> Option<(LocalId, usize)> {
        self.visible.get(&name)?.last().copied()
    }

    pub fn local_names(&self) -> impl Iterator<Item = &'static str> {
        self.bound.iter().map(|name| name.as_str())
    }

    /// Finds a variable, and makes the lambdas between here and its binding capture it.
    pub fn use_local(&mut self, name: Ident) -> Option<LocalId> {
        let (local, frame) = self.find_local(name.name)?;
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

    pub fn lambda(
        &mut self,
        own_name: Option<Ident>,
        generics: &[Ident],
        param: &ast::Pattern,
        result: Option<&ast::Type>,
        clauses: &[ast::Clause],
        body: &ast::Expr,
    ) -> Lambda {
        super::globals::check_distinct(generics.iter().copied(), self.diagnostics);
        self.frames.push(Frame {
            generics: generics.iter().map(|name| name.name).collect(),
            type_vars: generics.first().map(|&name| self.type_vars.push(name)).into_iter().collect(),
            place_vars: generics
                .get(1)
                .map(|&name| self.locals.push(Local { name, mutable: false }))
                .into_iter()
                .collect(),
            ..Frame::default()
        });
        let (own_name, param, result, clauses, body) = self.scoped(|this| {
            let own_name = own_name.map(|name| this.bind(name, false));
            let (param, result) = (this.pattern(param, false), result.map(|ty| this.annotation(ty)));
            (own_name, param, result, clauses.iter().filter_map(|each| this.clause(each)).collect(), this.expr(body))
        });
        let Frame { captures, captured, mut ghosts, type_vars, place_vars, .. } = self.frames.pop().unwrap_or_default();
        ghosts.retain(|ghost| !captured.contains(ghost));
        Lambda {
            function: Function { param, result, clauses, body, type_vars, place_vars },
            own_name,
            captures,
            ghosts,
        }
    }

    fn clause(&mut self, clause: &ast::Clause) -> Option<Clause> {
        Some(match clause {
            ast::Clause::Where(predicate) => Clause::Where(self.expr(predicate)),
            ast::Clause::Ensures(predicate) => self.scoped(|this| {
                let result = this.bind(Ident { name: Symbol::new("result"), span: predicate.span }, false);
                Clause::Ensures(result, this.expr(predicate))
            }),
            ast::Clause::Spends { size, param, span } => {
                let unknown = || Box::new(self.globals.unknown(self.file, "parameter", *param, self.local_names()));
                let (param, _) = self.report(self.find_local(param.name).ok_or_else(unknown))?;
                Clause::Spends { size: self.expr(size), param, span: *span }
            }
        })
    }
}

fn captured_mutable(name: Ident, declared: Span) -> Diagnostic {
    Diagnostic::new(Code::Type, name.span, format!("a lambda cannot capture the mutable variable `{}`", name.name))
        .here("captured here")
        .label(declared, "declared with `let mut`")
        .help("share it through a `ref` cell, or copy its value with `let` first")
}
