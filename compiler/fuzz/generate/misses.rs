//! Near misses: single steps against the rules, in programs that are otherwise safe. Whether one makes its program
//! unsafe is for the interpreter to say.

use super::Generator;
use super::model::{GLOB, Placed, Region, Ty};
use super::statements;
use crate::fuzz::Class;
use crate::fuzz::choices::Choices;
use crate::fuzz::construct::Construct;

pub struct Misses {
    /// `None` is any kind.
    pub kind: Option<Construct>,
    pub left: usize,
    is_under_way: bool,
}

impl Misses {
    pub fn plan(choices: &mut Choices) -> Misses {
        let left = choices.one_of(&[0, 0, 0, 1, 1, 1, 1, 1, 1, 3]);
        let kind = choices.one_of(Construct::near_misses()).0;
        // This one can go wrong in as many ways as there are operations.
        let kind = if choices.chance(20) { Construct::StaleUse } else { kind };
        Misses { kind: (left == 1).then_some(kind), left, is_under_way: false }
    }
}

impl Generator {
    pub(super) fn may_miss(&mut self, kind: Construct, percent: usize) -> bool {
        self.misses.left > 0
            && !self.misses.is_under_way
            && self.choices.chance(match self.misses.kind {
                Some(planned) if planned == kind => percent,
                Some(_) => return false,
                None => percent / 4,
            })
    }

    pub(super) fn commit_miss(&mut self, kind: Construct) {
        self.misses.left = self.misses.left.saturating_sub(1);
        self.class = Class::NearMiss;
        self.note(kind);
    }

    pub(super) fn misses(&mut self, kind: Construct, percent: usize) -> bool {
        let misses = self.may_miss(kind, percent);
        if misses {
            self.commit_miss(kind);
        }
        misses
    }

    pub(super) fn missing_statement(&mut self) -> Option<String> {
        if self.may_miss(Construct::StaleUse, 60) {
            self.stale_use()
        } else if self.may_miss(Construct::EarlyFree, 12) {
            self.early_free()
        } else if self.may_miss(Construct::FreeOfGlobal, 12) {
            self.free_of_global()
        } else if self.may_miss(Construct::KeptValue, 20) {
            Some(self.kept_across_trips())
        } else if self.may_miss(Construct::SpentClosure, 15) {
            Some(self.spent_closure())
        } else if self.may_miss(Construct::StrandedPart, 15) {
            Some(self.stranding_copy())
        } else if self.may_miss(Construct::HopefulSize, 25) || self.may_miss(Construct::ShortSize, 8) {
            // These two are made at the end, in a size that is already there.
            self.scene()
        } else {
            None
        }
    }

    fn stale_use(&mut self) -> Option<String> {
        let held = self.visible().flat_map(|(_, each)| self.types.regions(&each.value));
        let freed: Vec<Region> = held.filter(|region| !self.live.contains(region)).collect();
        let (region, ending) = match self.choices.recent(freed) {
            Some(region) => (region, String::new()),
            None if self.choices.chance(50) => return None,
            None if self.choices.chance(10) => self.escaped_closure(),
            None => {
                let region = self.freeable_region()?;
                (region, format!("{}\n{}\n", self.allocation_in(region), self.free(region)))
            }
        };
        self.commit_miss(Construct::StaleUse);
        self.live.insert(region);
        self.misses.is_under_way = true;
        let ways = if self.choices.chance(25) { statements::ALL } else { statements::USES };
        let text = self.focusing(region, |this| this.attempt(ways, &()));
        self.misses.is_under_way = false;
        self.live.retain(|&each| each != region || each == GLOB);
        Some(ending + &text.unwrap_or_default())
    }

    /// Gives its region, which has ended if it was on the stack.
    fn escaped_closure(&mut self) -> (Region, String) {
        let (text, closure) = self.scoped(|this| (this.let_lambda(), this.variables[this.variables.len() - 1].clone()));
        (closure.value.region, self.define(closure.value, &format!("({text} {})", closure.name)) + "\n")
    }

    /// The code after it goes on as if the region were live, but does not free it.
    fn early_free(&mut self) -> Option<String> {
        let region = self.region(|_, _| true)?;
        self.commit_miss(Construct::EarlyFree);
        self.pinned.insert(region);
        Some(format!("freergn {};", self.handle(region)))
    }

    fn free_of_global(&mut self) -> Option<String> {
        let is_on_stack = |this: &Generator, region: Region| this.budgets[region].is_on_stack;
        let variable = self.variable(|this, each| is_on_stack(this, each.value.region));
        let variable = variable.or_else(|| self.variable(|_, each| each.value.region == GLOB))?;
        self.commit_miss(Construct::FreeOfGlobal);
        Some(format!("freergn {};", self.mention(variable)))
    }

    /// A cell for values of a region that is made again and again. Gives its `let`, its variable and its content.
    pub(super) fn keeper(&mut self, region: Region) -> (String, usize, Placed) {
        self.commit_miss(Construct::KeptValue);
        let content = self.type_in(region, &[]);
        let cell = Ty::Ref(Box::new(Ty::option(content.clone()).at(GLOB))).at(GLOB);
        (format!("let {} = ref None at glob in\n", self.binder(cell)), self.variables.len() - 1, content)
    }

    /// Reads what an earlier turn has kept, and keeps something of this one, in either order.
    pub(super) fn use_keeper(&mut self, cell: usize, content: &Placed) -> String {
        let name = self.mention(cell);
        let value = self.variables[cell].value.clone();
        let mut steps = [self.show(&name, &value), format!("{name} := Some({})", self.value(content))];
        steps.rotate_left(usize::from(self.choices.chance(25)));
        // Then nothing but a `let` keeps the cell live from one turn to the next.
        let alias = if self.choices.chance(30) { format!("let {name} = {name} in\n") } else { String::new() };
        alias + &steps.join(";\n") + ";\n"
    }

    fn kept_across_trips(&mut self) -> String {
        let region = self.unborn_region();
        let (keeper, cell, content) = self.keeper(region);
        let trip = |this: &mut Generator| {
            let made = this.make_region(region, |_| true) + "\n" + &this.use_keeper(cell, &content);
            let free = if this.choices.chance(80) { this.free(region) } else { String::new() };
            made + &free + "\n()"
        };
        keeper + &self.any_loop(trip)
    }
}
