//! Type annotations in functions. A variable belongs to the function that first mentions it.

use super::hir::{Local, Place, Type, TypeKind, TypeVarId};
use super::scope::{Binding, Resolver};
use crate::base::data::Head;
use crate::syntax::ast::{self, Ident};

impl Resolver<'_> {
    pub fn annotation(&mut self, ty: ast::Type) -> Type {
        let applied = |this: &mut Self, head: Option<Head>, args: &[ast::Type]| {
            let args = args.iter().map(|&arg| this.annotation(arg)).collect();
            head.map_or(TypeKind::Error, |head| TypeKind::Applied(head, args))
        };
        let kind = match ty.kind() {
            ast::TypeKind::Variable(name) => TypeKind::Variable(self.type_variable(name)),
            ast::TypeKind::Function(parts) => applied(self, Some(Head::Function), &parts),
            ast::TypeKind::Tuple(parts) if parts.is_empty() => applied(self, Some(Head::Unit), &[]),
            ast::TypeKind::Tuple(parts) => applied(self, Some(Head::Tuple), &parts),
            ast::TypeKind::Named(path, args) => {
                let named = self.report(self.globals.applied_type(self.file, &path, args.len()));
                applied(self, named.map(|named| named.head), &args)
            }
        };
        Type { kind, place: ty.place().and_then(|place| self.place(place)), span: ty.span() }
    }

    /// The frame that a new variable goes to: the one that lists it after `/\`, or else the current one.
    fn owner(&self, name: Ident) -> usize {
        let listed = self.frames.iter().rposition(|frame| frame.generics.contains(&name.name));
        listed.unwrap_or(self.frames.len() - 1)
    }

    fn type_variable(&mut self, name: Ident) -> TypeVarId {
        let mut in_scope = self.frames.iter().rev().flat_map(|frame| &frame.type_vars);
        if let Some(&known) = in_scope.find(|&&var| self.type_vars[var].name == name.name) {
            return known;
        }
        let var = self.type_vars.push(name);
        let owner = self.owner(name);
        self.frames[owner].type_vars.push(var);
        var
    }

    fn place(&mut self, place: ast::Place) -> Option<Place> {
        let Binding { local, frame } = match place {
            ast::Place::Glob => return Some(Place::Glob),
            ast::Place::Named(name) => self.place_variable(name),
            ast::Place::RegionOf(name) => self.known_local("variable", name)?,
        };
        for frame in &mut self.frames[frame + 1..] {
            if !frame.ghosts.contains(&local) {
                frame.ghosts.push(local);
            }
        }
        Some(Place::Of(local))
    }

    /// `@ r` means a place variable `r`, else the region of a variable `r`, else a new place variable.
    fn place_variable(&mut self, name: Ident) -> Binding {
        let in_frame = |frame: usize| {
            let found = self.frames[frame].place_vars.iter().find(|&&var| self.locals[var].name.name == name.name);
            found.map(|&local| Binding { local, frame })
        };
        if let Some(known) = (0..self.frames.len()).rev().find_map(in_frame).or(self.find_local(name.name)) {
            return known;
        }
        let local = self.locals.push(Local { name, mutable: false });
        let frame = self.owner(name);
        self.frames[frame].place_vars.push(local);
        Binding { local, frame }
    }
}
