//! Types with variables, and their unification. Every walk over a type has a step budget.

use crate::base::data::{DataTypes, Head, WrittenType};
use crate::base::{HashMap, IndexVec, define_index, limits};
use std::rc::Rc;

define_index!(Ty);

/// What a variable may become.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Any,
    Number,
    Integer,
}

impl Class {
    /// What is in both.
    fn within(self, other: Class) -> Class {
        match (self, other) {
            (Class::Any, class) | (class, Class::Any) => class,
            (Class::Number, class) | (class, Class::Number) => class,
            (Class::Integer, Class::Integer) => Class::Integer,
        }
    }

    fn admits(self, head: Head) -> bool {
        match self {
            Class::Any => true,
            Class::Number => head.is_number(),
            Class::Integer => head.int().is_some(),
        }
    }
}

#[derive(Clone)]
pub enum Node {
    /// `level` counts the polymorphic bindings around the outermost use.
    Variable {
        level: u32,
        class: Class,
    },
    Applied(Head, Rc<[Ty]>),
    /// The type of something with a reported error. It agrees with everything.
    Error,
    Link(Ty),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Clash {
    Different,
    Infinite,
    TooBig,
}

struct Budget(usize);

impl Budget {
    fn new() -> Budget {
        Budget(limits::TYPE_SIZE)
    }

    fn spend(&mut self) -> Result<(), Clash> {
        self.0 = self.0.checked_sub(1).ok_or(Clash::TooBig)?;
        Ok(())
    }
}

#[derive(Default)]
pub struct Table {
    nodes: IndexVec<Ty, Node>,
}

impl Table {
    pub fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node)
    }

    pub fn resolve(&self, mut ty: Ty) -> (Ty, &Node) {
        while let Node::Link(next) = self.nodes[ty] {
            ty = next;
        }
        (ty, &self.nodes[ty])
    }

    /// Like `resolve`, and shortens the links on the way.
    fn root(&mut self, mut ty: Ty) -> (Ty, Node) {
        let root = self.resolve(ty).0;
        while let Node::Link(next) = &mut self.nodes[ty] {
            ty = std::mem::replace(next, root);
        }
        (root, self.nodes[root].clone())
    }

    pub fn head(&self, ty: Ty) -> Option<Head> {
        if let Node::Applied(head, _) = self.resolve(ty).1 { Some(*head) } else { None }
    }

    pub fn args(&self, ty: Ty) -> Rc<[Ty]> {
        if let Node::Applied(_, args) = self.resolve(ty).1 { args.clone() } else { Rc::default() }
    }

    pub fn unify(&mut self, a: Ty, b: Ty) -> Result<(), Clash> {
        self.unify_within(a, b, &mut Budget::new())
    }

    fn unify_within(&mut self, a: Ty, b: Ty, budget: &mut Budget) -> Result<(), Clash> {
        budget.spend()?;
        match (self.root(a), self.root(b)) {
            ((a, _), (b, _)) if a == b => Ok(()),
            ((a, Node::Variable { level, class }), (b, Node::Variable { level: other, class: other_class })) => {
                // The older variable stays the root, which keeps chains of links short.
                self.nodes[a.min(b)] = Node::Variable { level: level.min(other), class: class.within(other_class) };
                self.nodes[a.max(b)] = Node::Link(a.min(b));
                Ok(())
            }
            ((var, Node::Variable { level, class }), (ty, _)) | ((ty, _), (var, Node::Variable { level, class })) => {
                if self.head(ty).is_some_and(|head| !class.admits(head)) {
                    return Err(Clash::Different);
                }
                if self.lower_level(ty, level)?.contains(&var) {
                    return Err(Clash::Infinite);
                }
                self.nodes[var] = Node::Link(ty);
                Ok(())
            }
            ((_, Node::Applied(head, args)), (_, Node::Applied(other, other_args))) => {
                if head != other || args.len() != other_args.len() {
                    return Err(Clash::Different);
                }
                args.iter().zip(other_args.iter()).try_for_each(|(&a, &b)| self.unify_within(a, b, budget))
            }
            ((_, Node::Error), _) | (_, (_, Node::Error)) => Ok(()),
            ((_, Node::Link(_)), _) | (_, (_, Node::Link(_))) => unreachable!("a root is no link"),
        }
    }

    /// The variables of a type, from left to right, with repeats.
    pub fn variables(&self, ty: Ty) -> Result<Vec<Ty>, Clash> {
        let mut found = Vec::new();
        let mut pending = vec![ty];
        let mut budget = Budget::new();
        while let Some(next) = pending.pop() {
            budget.spend()?;
            match self.resolve(next) {
                (var, Node::Variable { .. }) => found.push(var),
                (_, Node::Applied(_, args)) => pending.extend(args.iter().rev()),
                (_, Node::Error | Node::Link(_)) => {}
            }
        }
        Ok(found)
    }

    /// Keeps the variables of `ty` from being generalised by bindings deeper than `to`, and gives them.
    pub fn lower_level(&mut self, ty: Ty, to: u32) -> Result<Vec<Ty>, Clash> {
        let variables = self.variables(ty)?;
        for &var in &variables {
            if let Node::Variable { level, .. } = &mut self.nodes[var] {
                *level = to.min(*level);
            }
        }
        Ok(variables)
    }

    /// The variables that belong to a binding deeper than `outer`. Numbers are never generic.
    pub fn generics(&self, ty: Ty, outer: u32) -> Result<Vec<Ty>, Clash> {
        let mut generics = Vec::new();
        for var in self.variables(ty)? {
            if matches!(self.nodes[var], Node::Variable { level, class: Class::Any } if level > outer)
                && !generics.contains(&var)
            {
                generics.push(var);
            }
        }
        Ok(generics)
    }

    pub fn substitute(&mut self, ty: Ty, replacements: &HashMap<Ty, Ty>) -> Result<Ty, Clash> {
        self.variables(ty)?;
        Ok(self.substitute_small(ty, replacements))
    }

    fn substitute_small(&mut self, ty: Ty, replacements: &HashMap<Ty, Ty>) -> Ty {
        match self.root(ty) {
            (_, Node::Applied(head, args)) if !args.is_empty() => {
                let args = args.iter().map(|&arg| self.substitute_small(arg, replacements)).collect();
                self.add(Node::Applied(head, args))
            }
            (ty, _) => replacements.get(&ty).copied().unwrap_or(ty),
        }
    }

    /// The types as a user would write them, with the same letter for the same variable.
    pub fn show<const N: usize>(&self, types: [Ty; N], data: &DataTypes) -> [String; N] {
        let mut seen = Vec::new();
        types.map(|ty| self.write(ty, data, &mut seen, &mut Budget(60)).0)
    }

    /// Like `show` for one type, and does not cut it short.
    pub fn show_whole(&self, ty: Ty, data: &DataTypes) -> String {
        self.write(ty, data, &mut Vec::new(), &mut Budget::new()).0
    }

    fn write(&self, ty: Ty, data: &DataTypes, seen: &mut Vec<Ty>, budget: &mut Budget) -> WrittenType {
        match self.resolve(ty) {
            _ if budget.spend().is_err() => WrittenType::atom("..."),
            (_, Node::Applied(head, args)) => {
                let args: Vec<WrittenType> = args.iter().map(|&arg| self.write(arg, data, seen, budget)).collect();
                WrittenType::applied(*head, &args, data)
            }
            (_, Node::Variable { class: Class::Integer, .. }) => WrittenType::atom("{integer}"),
            (_, Node::Variable { class: Class::Number, .. }) => WrittenType::atom("{number}"),
            (var, Node::Variable { class: Class::Any, .. }) => {
                WrittenType::variable(seen.iter().position(|&v| v == var).unwrap_or_else(|| {
                    seen.push(var);
                    seen.len() - 1
                }))
            }
            (_, Node::Error | Node::Link(_)) => WrittenType::atom("_"),
        }
    }
}
