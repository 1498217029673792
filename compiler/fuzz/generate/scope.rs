//! Variables, the parts that can be read from them, and the state that blocks, loops and lambdas save and restore.

use super::cost::Cost;
use super::model::{GLOB, Placed, Region, Regions, Ty};
use super::poly::{INPUTS, Poly};
use super::{Effect, Generator};
use std::collections::BTreeSet;
use std::mem;

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub value: Placed,
    pub is_mutable: bool,
    /// A bound on the number or on the array's length, which the checker knows too.
    pub most: Option<Poly>,
    /// It is bound straight to a lambda.
    pub is_lambda: bool,
    is_hidden: bool,
}

/// A function or lambda that is being written.
pub struct Frame {
    first_variable: usize,
    captures: BTreeSet<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Deref,
    Index,
    Field(usize),
}

/// A variable, or a part of one that is reached through live regions.
pub struct Path {
    pub variable: usize,
    /// Each with the value that it takes apart.
    pub steps: Vec<(Step, Placed)>,
    pub value: Placed,
}

impl Generator {
    pub(super) fn bind(&mut self, name: String, value: Placed) -> &mut Variable {
        let index = self.variables.len();
        self.variables.push(Variable {
            name,
            value,
            is_mutable: false,
            most: None,
            is_lambda: false,
            is_hidden: false,
        });
        &mut self.variables[index]
    }

    pub(super) fn newest(&mut self) -> &mut Variable {
        self.variables.last_mut().expect("the inputs are bound first")
    }

    /// Binds a new variable, and gives its name with an annotation where one is needed or happens to be written.
    pub(super) fn binder(&mut self, value: Placed) -> String {
        let name = self.name(if value.ty == Ty::Unit { "r" } else { "v" });
        let written = self.annotated(&name, &value);
        self.bind(name, value);
        written
    }

    pub(super) fn annotated(&mut self, name: &str, value: &Placed) -> String {
        if self.types.is_inferred(&value.ty) && !self.choices.chance(10) {
            return name.to_owned();
        }
        format!("{name}: {}", self.types.written(&value.ty))
    }

    pub(super) fn is_local(&self, variable: usize) -> bool {
        self.frames.last().is_none_or(|frame| variable >= frame.first_variable)
    }

    pub(super) fn visible(&self) -> impl Iterator<Item = (usize, &Variable)> {
        let all = self.variables.iter().enumerate();
        all.filter(|(index, each)| !each.is_hidden && (!each.is_mutable || self.is_local(*index)))
    }

    /// Picks one of the items, if possible one that leads to the region in focus.
    fn in_focus<T>(
        &mut self,
        mut items: Vec<T>,
        value: impl for<'a> Fn(&'a Generator, &'a T) -> &'a Placed,
    ) -> Option<T> {
        if let Some(region) = self.focus {
            let leads_there = |item: &T| self.types.regions(value(self, item)).contains(&region);
            if items.iter().any(leads_there) {
                items.retain(leads_there);
            }
        }
        self.choices.recent(items)
    }

    pub(super) fn focusing<T>(&mut self, region: Region, inside: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = self.focus.replace(region);
        let result = inside(self);
        self.focus = outer;
        result
    }

    pub(super) fn variable(&mut self, wanted: impl Fn(&Generator, &Variable) -> bool) -> Option<usize> {
        let found = self.visible().filter(|(_, each)| wanted(self, each)).map(|(index, _)| index).collect();
        self.in_focus(found, |this, index| &this.variables[*index].value)
    }

    pub(super) fn mention(&mut self, variable: usize) -> String {
        for frame in self.frames.iter_mut().filter(|frame| variable < frame.first_variable) {
            frame.captures.insert(variable);
        }
        self.variables[variable].name.clone()
    }

    pub(super) fn mention_inputs(&mut self) {
        for input in 0..INPUTS.len() {
            self.mention(input);
        }
    }

    pub(super) fn is_live(&self, value: &Placed) -> bool {
        self.types.regions(value).is_subset(&self.live)
    }

    /// Whether code here, and in any lambda inside it, can allocate in the region.
    pub(super) fn has_handle(&self, region: Region) -> bool {
        let is_named = || self.visible().any(|(_, each)| each.value.region == region && !each.is_mutable);
        region == GLOB || (self.live.contains(&region) && !self.budgets[region].is_on_stack && is_named())
    }

    /// Any one of the variables in the region.
    pub(super) fn handle(&mut self, region: Region) -> String {
        let found = (region != GLOB).then(|| self.variable(|_, each| each.value.region == region)).flatten();
        found.map_or_else(|| "glob".to_owned(), |variable| self.mention(variable))
    }

    /// One that `has_handle`, apart from `glob`.
    pub(super) fn region(&mut self, wanted: impl Fn(&Generator, Region) -> bool) -> Option<Region> {
        let found =
            self.live.iter().copied().filter(|&each| each != GLOB && self.has_handle(each) && wanted(self, each));
        let handles = found.map(|region| Ty::Unit.at(region)).collect();
        self.in_focus(handles, |_, handle| handle).map(|handle| handle.region)
    }

    pub(super) fn path(&mut self, wanted: impl Fn(&Generator, &Path) -> bool) -> Option<Path> {
        let mut found = Vec::new();
        for (variable, each) in self.visible() {
            self.collect_paths(Path { variable, steps: Vec::new(), value: each.value.clone() }, &wanted, &mut found);
        }
        self.in_focus(found, |this, path| &this.variables[path.variable].value)
    }

    fn collect_paths(&self, path: Path, wanted: &impl Fn(&Generator, &Path) -> bool, found: &mut Vec<Path>) {
        let step: Option<fn(usize) -> Step> = match &path.value.ty {
            _ if path.steps.len() == 2 || !self.live.contains(&path.value.region) => None,
            Ty::Ref(_) => Some(|_| Step::Deref),
            Ty::Array(_) => Some(|_| Step::Index),
            Ty::Data(data) if self.types.declarations[data.declaration].is_record => Some(Step::Field),
            Ty::Unit
            | Ty::Bool
            | Ty::Int(_)
            | Ty::Float
            | Ty::String
            | Ty::Tuple(_)
            | Ty::Data(_)
            | Ty::Function(_) => None,
        };
        if let Some(step) = step {
            for (index, value) in self.types.fields(&path.value, 0).into_iter().enumerate() {
                let steps = [&path.steps[..], &[(step(index), path.value.clone())]].concat();
                self.collect_paths(Path { steps, value, ..path }, wanted, found);
            }
        }
        if wanted(self, &path) {
            found.push(path);
        }
    }

    pub(super) fn read(&mut self, path: &Path) -> String {
        let name = self.mention(path.variable);
        path.steps.iter().fold(name, |text, (step, whole)| {
            self.touch(whole.region);
            match (step, self.types.declaration(&whole.ty)) {
                (Step::Field(index), Some(record)) => format!("{text}.{}", record.field_name(*index)),
                (Step::Index, _) => format!("{text}.[{}]", self.index(&text)),
                _ => format!("(!{text})"),
            }
        })
    }

    pub(super) fn touch(&mut self, region: Region) {
        self.effect.used.insert(region);
    }

    pub(super) fn charge(&mut self, region: Region, units: Option<Poly>) {
        self.touch(region);
        self.effect.costs.push(Cost::Charge(region, units));
    }

    /// Gives the cost of what is written inside, for the caller to count.
    pub(super) fn costed<T>(&mut self, inside: impl FnOnce(&mut Generator) -> T) -> (T, Cost) {
        let before = self.effect.costs.len();
        let result = inside(self);
        (result, Cost::Row(self.effect.costs.split_off(before)))
    }

    /// Gives the regions that the code inside uses, for code that does not run here.
    pub(super) fn deferred<T>(&mut self, inside: impl FnOnce(&mut Generator) -> T) -> (T, Regions) {
        let outer = mem::take(&mut self.effect);
        let result = inside(self);
        let Effect { used, .. } = mem::replace(&mut self.effect, outer);
        (result, used)
    }

    /// The variables bound inside end, and so do the closures on the stack.
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Generator) -> T) -> T {
        let variables = self.variables.len();
        let regions = self.budgets.len();
        let result = inside(self);
        self.variables.truncate(variables);
        self.live.retain(|&region| region < regions || !self.budgets[region].is_on_stack);
        result
    }

    /// Also gives the outer variables that the code inside mentions.
    pub(super) fn framed<T>(&mut self, inside: impl FnOnce(&mut Generator) -> T) -> (T, Vec<usize>) {
        self.frames.push(Frame { first_variable: self.variables.len(), captures: BTreeSet::new() });
        let result = self.scoped(inside);
        (result, self.frames.pop().into_iter().flat_map(|frame| frame.captures).collect())
    }

    /// The code inside frees only regions that it makes.
    pub(super) fn pinning<T>(&mut self, inside: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = mem::replace(&mut self.pinned, self.live.clone());
        let result = inside(self);
        self.pinned = outer;
        result
    }

    pub(super) fn hiding<T>(
        &mut self,
        hides: impl Fn(&Generator, usize) -> bool,
        inside: impl FnOnce(&mut Generator) -> T,
    ) -> T {
        let hidden: Vec<usize> = self.visible().map(|(index, _)| index).filter(|&index| hides(self, index)).collect();
        for &index in &hidden {
            self.variables[index].is_hidden = true;
        }
        let result = inside(self);
        for index in hidden {
            self.variables[index].is_hidden = false;
        }
        result
    }

    /// A function does not know which of its parameters are in one region, so some rules need one name for it.
    pub(super) fn with_sole_name<T>(&mut self, variable: usize, inside: impl FnOnce(&mut Generator) -> T) -> T {
        let region = self.variables[variable].value.region;
        let is_alias = |this: &Generator, other: usize| {
            other != variable && this.types.regions(&this.variables[other].value).contains(&region)
        };
        self.hiding(is_alias, inside)
    }

    /// Ends the trip or call that has this cost, and with it the regions made since.
    pub(super) fn settle(&mut self, since: usize, cost: &Cost) {
        for region in self.unsettled.split_off(since) {
            self.budgets[region].cost = Some(cost.clone());
            self.live.remove(&region);
        }
    }
}
