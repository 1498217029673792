//! Lambdas and their calls. What a lambda does is kept with its type, and happens at each call.

use super::Generator;
use super::cost::Cost;
use super::model::{FunctionType, GLOB, Placed, Region, Regions, Ty};
use super::poly::Poly;
use super::scope::Path;
use crate::fuzz::construct::Construct;

/// A lambda that has been written.
struct Lambda {
    text: String,
    units: Poly,
    captures_nothing: bool,
    ty: FunctionType,
}

impl Generator {
    /// A type that several lambdas can have, each of which keeps to these regions.
    pub(super) fn function_type(&mut self, regions: &[Region]) -> Ty {
        let mut part = || {
            let region = self.choices.one_of(regions);
            if self.choices.chance(35) { self.type_in(region, &[]) } else { Ty::INT.at(GLOB) }
        };
        let param = part();
        let result = part();
        let reach = regions.iter().copied().collect();
        let (frees, makes) = Default::default();
        self.types.functions.push(FunctionType {
            param,
            result,
            reach,
            frees,
            makes,
            costs: Vec::new(),
            is_open: true,
        });
        let id = self.types.functions.len() - 1;
        if self.can_write_lambda(id) {
            return Ty::Function(id);
        }
        self.types.functions.pop();
        Ty::INT
    }

    /// It only needs handles that a lambda of the type would see too.
    pub(super) fn can_write_lambda(&self, id: usize) -> bool {
        let function = &self.types.functions[id];
        let is_named = |&region: &Region| {
            let names_it = |value: &Placed| {
                value.region == region && self.types.regions(value).is_subset(&(&function.reach | &[GLOB].into()))
            };
            region == GLOB || self.visible().any(|(_, each)| !each.is_mutable && names_it(&each.value))
        };
        function.is_open && function.reach.iter().all(|region| self.has_handle(*region) && is_named(region))
    }

    fn lambda(&mut self, param: Placed, body: impl FnOnce(&mut Generator) -> (String, Placed)) -> Lambda {
        let live = self.live.clone();
        let since = self.unsettled.len();
        let (((written, cost), captures), used) =
            self.deferred(|this| this.framed(|this| this.costed(|this| (this.binder(param.clone()), body(this)))));
        let (binder, (body, result)) = written;
        let mut reach = &(&used | &self.types.regions(&param)) | &self.types.regions(&result);
        let makes: Regions = self.unsettled[since..].iter().copied().collect();
        reach.retain(|region| !makes.contains(region));
        let frees = &live - &self.live;
        let makes = &makes & &self.types.regions(&result);
        self.settle(since, &cost);
        self.live = live;
        let widths: u64 = captures.iter().map(|&each| self.types.width(&self.variables[each].value)).sum();
        Lambda {
            text: format!("(\\({binder}). {body})"),
            units: (1 + widths).into(),
            captures_nothing: captures.is_empty(),
            ty: FunctionType { param, result, reach, frees, makes, costs: vec![cost], is_open: false },
        }
    }

    /// Gives its text and its size.
    pub(super) fn lambda_of_type(&mut self, id: usize) -> (String, Poly) {
        self.note(Construct::ClosureInData);
        let function = &self.types.functions[id];
        let param = function.param.clone();
        let result = function.result.clone();
        let reach = &function.reach | &[GLOB].into();
        let is_foreign =
            |this: &Generator, index: usize| !this.types.regions(&this.variables[index].value).is_subset(&reach);
        self.uncallable.push(id..self.types.functions.len());
        let live = std::mem::replace(&mut self.live, reach.clone());
        let body = |this: &mut Generator| (this.pinning(|this| this.block(|this| this.value(&result))), result.clone());
        let lambda = self.hiding(is_foreign, |this| this.lambda(param, body));
        self.live = live;
        self.uncallable.pop();
        self.types.functions[id].costs.extend(lambda.ty.costs);
        (lambda.text, lambda.units)
    }

    /// One with a type of its own, which may free regions and return new ones.
    pub(super) fn let_lambda(&mut self) -> String {
        let region = self.region(|_, _| true).filter(|_| self.choices.chance(50)).unwrap_or(GLOB);
        let param = self.type_in(region, &[]);
        let first_new = self.budgets.len();
        let may_leave = |this: &Generator, value: &Placed| {
            let is_old = this.types.regions(value).iter().all(|&region| region < first_new);
            is_old || (this.is_live(value) && !value.has_function())
        };
        let lambda = self.lambda(param, |this| this.open_block(may_leave));
        self.bind_lambda(lambda)
    }

    fn bind_lambda(&mut self, lambda: Lambda) -> String {
        let (text, region) = match self.region(|_, _| true).filter(|_| self.choices.chance(35)) {
            Some(region) => (self.place(&lambda.text, region, Some(lambda.units)), region),
            None if lambda.captures_nothing => (lambda.text, GLOB),
            None => (lambda.text, self.stack_region()),
        };
        self.types.functions.push(lambda.ty);
        let name = self.name("k");
        self.bind(name.clone(), Ty::Function(self.types.functions.len() - 1).at(region)).is_lambda = true;
        format!("let {name} = {text} in")
    }

    pub(super) fn let_thunk(&mut self, body: impl FnOnce(&mut Generator) -> (String, Placed)) -> String {
        let lambda = self.lambda(Ty::Unit.at(GLOB), body);
        self.bind_lambda(lambda) + "\n"
    }

    fn stack_region(&mut self) -> Region {
        let region = self.unborn_region();
        self.budgets[region].is_on_stack = true;
        self.begin(region);
        region
    }

    fn callable(&self, value: &Placed) -> Option<&FunctionType> {
        let Ty::Function(id) = value.ty else { return None };
        let function = &self.types.functions[id];
        let is_allowed =
            function.frees.is_disjoint(&self.pinned) && !self.uncallable.iter().any(|ids| ids.contains(&id));
        (is_allowed && !self.wants_constants && self.is_live(value) && self.can_supply(&function.param))
            .then_some(function)
    }

    fn call(&mut self, path: &Path) -> (String, Placed) {
        let Ty::Function(id) = path.value.ty else { unreachable!("only functions are callable") };
        let param = self.types.functions[id].param.clone();
        let text = format!("{}({})", self.read(path), self.value(&param));
        self.effect.used.extend(self.types.regions(&path.value));
        self.effect.costs.push(Cost::Call(id));
        let function = &self.types.functions[id];
        self.live.retain(|region| !function.frees.contains(region));
        let result = function.result.clone();
        let makes = function.makes.clone();
        // A closure that is passed or stored gives its new regions one place for all calls.
        self.subtle_unless(
            makes.is_empty() || (self.variables[path.variable].is_lambda && self.is_local(path.variable)),
        );
        (text, makes.into_iter().fold(result, |result, made| result.replaced(made, self.heir_of(&[made]))))
    }

    pub(super) fn call_variable(&mut self, variable: usize) -> (String, Placed) {
        self.call(&Path { variable, steps: Vec::new(), value: self.variables[variable].value.clone() })
    }

    pub(super) fn call_statement(&mut self) -> Option<String> {
        let path = self.path(|this, path| this.callable(&path.value).is_some())?;
        let (text, result) = self.call(&path);
        Some(self.define(result, &text))
    }

    pub(super) fn call_giving(&mut self, wanted: &Placed) -> Option<String> {
        let path = self.path(|this, path| this.callable(&path.value).is_some_and(|it| it.result == *wanted))?;
        Some(self.call(&path).0)
    }

    /// A function that makes a region and hands it to a callback, once or for each trip of a loop.
    pub(super) fn lend(&mut self) -> String {
        let region = self.unborn_region();
        let keeper = self.may_miss(Construct::KeptValue, 90).then(|| self.keeper(region));
        let callback_frees = self.choices.chance(15);
        self.live.insert(region);
        let lambda = self.lambda(Ty::Unit.at(region), |this| {
            let kept = keeper.iter().map(|(_, cell, content)| this.use_keeper(*cell, content)).collect::<String>();
            let body = this.scoped(|this| format!("(\n{}()\n)", this.statements_around(region)));
            let free = if callback_frees { this.free(region) + " " } else { String::new() };
            (format!("{kept}{body}; {free}()"), Ty::Unit.at(GLOB))
        });
        self.live.remove(&region);
        self.types.functions.push(lambda.ty);
        let name = self.name("k");
        let id = self.types.functions.len() - 1;
        let call = self.function_with(vec![name.clone()], vec![lambda.text], |this| {
            let on_stack = this.stack_region();
            this.bind(name, Ty::Function(id).at(on_stack));
            let callback = this.variables.len() - 1;
            let turn = |this: &mut Generator| this.lend_once(region, callback);
            // If its loop is a callback too, nothing in that shows that the region ends with the trip.
            let blurring: &[Construct] = if callback_frees { &[Construct::Callback] } else { &[] };
            this.subtle_with(blurring, |this| this.once_or_in_loop(turn))
        });
        keeper.map(|(text, ..)| text).unwrap_or_default() + &call + ";"
    }

    fn lend_once(&mut self, region: Region, callback: usize) -> String {
        let text = self.with_region(region, |this| {
            this.statements_around(region) + &this.call_variable(callback).0 + ";\n" + &this.statements_around(region)
        });
        if self.live.contains(&region) { text + &self.free(region) + " ()" } else { text + "()" }
    }
}
