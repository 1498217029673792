//! Scenes in which functions and callbacks compete for the room of one region, with and without `fits`. Statements
//! that are picked one by one seldom add up to these.

use super::Generator;
use super::model::{GLOB, Placed, Region, Ty};
use super::statements;
use crate::fuzz::construct::Construct;

impl Generator {
    fn charges(&mut self, region: Region) -> String {
        self.nesting += 3;
        let text = self.focusing(region, |this| this.pinning(|this| this.statements_from(statements::CHARGES, 55)));
        self.nesting -= 3;
        text
    }

    /// Statements that free nothing, and as often as not do nothing but charge the region.
    pub(super) fn statements_around(&mut self, region: Region) -> String {
        if self.nesting < 3 && self.choices.chance(50) {
            self.charges(region)
        } else {
            self.pinning(Generator::statements)
        }
    }

    pub(super) fn scene(&mut self) -> Option<String> {
        let region = self.region(|this, _| !this.wants_constants && this.nesting < 2)?;
        self.note(Construct::ClosureCall);
        Some(match self.choices.below(5) {
            0 | 1 => self.rival_callbacks(region),
            2 => self.lend(),
            3 => self.factory_function(region),
            _ => self.factory_callback(region),
        })
    }

    /// A function whose `Bool` parameter decides what it charges. The caller makes room only for its own choice.
    pub(super) fn charges_by_flag(&mut self) -> Option<String> {
        let region = self.region(|this, _| !this.wants_constants && this.nesting < 3)?;
        let flag = self.name("b");
        let choice = self.choices.chance(50);
        let passed = choice != self.misses(Construct::BrokenContract, 50);
        let argument = match self.choices.below(3) {
            0 => passed.to_string(),
            1 => format!("not {}", !passed),
            _ => format!("{} > 1", 1 + u8::from(passed)),
        };
        // The checker may count both choices.
        self.subtle_unless(false);
        let body = |this: &mut Generator| match this.choices.chance(60) {
            true => this.branches_by_flag(region, &flag, choice),
            false => this.length_by_flag(region, &flag, choice),
        };
        Some(self.function_with(vec![flag.clone()], vec![argument], body) + ";")
    }

    fn branches_by_flag(&mut self, region: Region, flag: &str, choice: bool) -> String {
        let [yes, no] = [true, false].map(|branch| {
            let (text, cost) = self.repeated(|this| this.allocation_in(region) + "\n" + &this.charges(region));
            if branch == choice {
                self.effect.costs.push(cost);
            }
            text
        });
        format!("if {flag} then (\n{yes}()\n) else (\n{no}()\n)")
    }

    fn length_by_flag(&mut self, region: Region, flag: &str, choice: bool) -> String {
        let [yes, no] = [(); 2].map(|()| self.choices.below(6) as u64);
        let units = 1 + if choice { yes } else { no };
        let array = self.place(&format!("array(if {flag} then {yes} else {no}, 0)"), region, Some(units.into()));
        format!("println(len({array}))")
    }

    fn rival_callbacks(&mut self, region: Region) -> String {
        let mut text = String::new();
        let first = self.variables.len();
        for _ in 0..1 + usize::from(self.choices.chance(30)) {
            text += &self.let_thunk(|this| (format!("(\n{}()\n)", this.charges(region)), Ty::Unit.at(GLOB)));
        }
        let callbacks = first..self.variables.len();
        let turn = |this: &mut Generator| {
            let steps = callbacks.map(|callback| this.charges(region) + &this.call_variable(callback).0 + ";\n");
            steps.collect::<String>() + &this.charges(region) + "()"
        };
        text + &self.function_around(|this| this.once_or_in_loop(turn)) + ";"
    }

    /// A block that gives a new region.
    fn factory(&mut self, other: Region) -> (String, Placed) {
        let region = self.unborn_region();
        let text = self.with_region(region, |this| this.charges(other) + &this.charges(region));
        (format!("(\n{text}regionOf({})\n)", self.handle(region)), Ty::Unit.at(region))
    }

    fn define_and_charge(&mut self, call: &str, handle: Placed) -> String {
        let region = handle.region;
        self.define(handle, call) + "\n" + &self.charges(region)
    }

    fn factory_function(&mut self, other: Region) -> String {
        self.note(Construct::ReturnedRegion);
        let (call, handle) = self.function_returning(|this| this.factory(other));
        self.define_and_charge(&call, handle).trim_end().to_owned()
    }

    fn factory_callback(&mut self, other: Region) -> String {
        let text = self.let_thunk(|this| this.factory(other));
        let callback = self.variables.len() - 1;
        let turn = |this: &mut Generator| {
            let (call, handle) = this.call_variable(callback);
            let region = handle.region;
            this.define_and_charge(&call, handle) + &this.free(region) + " ()"
        };
        text + &self.function_around(|this| this.once_or_in_loop(turn)) + ";"
    }
}
