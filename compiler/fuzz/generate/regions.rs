//! Making, splitting, merging, testing and freeing regions.

use super::Generator;
use super::cost::{Budget, Cost, Need};
use super::model::{GLOB, Placed, Region, Ty};
use super::poly::Poly;
use crate::fuzz::construct::Construct;

impl Generator {
    pub(super) fn unborn_region(&mut self) -> Region {
        self.budgets.push(Budget::default());
        self.budgets.len() - 1
    }

    pub(super) fn begin(&mut self, region: Region) {
        self.live.insert(region);
        self.pinned.remove(&region);
        self.unsettled.push(region);
    }

    /// A region under a new name, which is charged for whatever that one is.
    pub(super) fn heir_of(&mut self, regions: &[Region]) -> Region {
        let heir = self.unborn_region();
        for &region in regions {
            self.budgets[region].heirs.push(heir);
        }
        self.begin(heir);
        heir
    }

    fn size_of_region(&mut self, region: Region, reserved: String) -> String {
        let spare = self.choices.below(10) as u64;
        match self.choices.below(10) {
            9 => self.hole(Need::Unbounded, false),
            kind => self.hole(Need::Region { region, spare, reserved }, kind >= 3 && !self.wants_constants),
        }
    }

    fn open(&mut self, region: Region, parent: Option<Region>) -> String {
        let make = |this: &mut Generator| {
            let size = this.size_of_region(region, String::new());
            let Some(parent) = parent else { return format!("newrgn{size}") };
            this.touch(parent);
            this.effect.costs.push(Cost::Split { parent, child: region });
            format!("split{size} {}", this.handle(parent))
        };
        let text = if self.choices.chance(15) { self.function_around(make) } else { make(self) };
        self.begin(region);
        self.define(Ty::Unit.at(region), &text)
    }

    pub(super) fn make_region(&mut self, region: Region, may_split: impl Fn(Region) -> bool) -> String {
        let parent = self.sometimes(25, |this| this.region(|_, parent| may_split(parent)));
        self.open(region, parent)
    }

    /// Makes a region, and runs `between`. The region may have room for an array that only comes after that, and whose
    /// length no caller knows.
    pub(super) fn with_region(&mut self, region: Region, between: impl FnOnce(&mut Generator) -> String) -> String {
        if !self.choices.chance(35) {
            return self.make_region(region, |_| true) + "\n" + &between(self);
        }
        let length = self.name("w");
        let size = self.size_of_region(region, format!("{length} + "));
        self.begin(region);
        let mut text = format!("let {length} = abs(read_int()) in\n");
        text += &(self.define(Ty::Unit.at(region), &format!("newrgn{size}")) + "\n");
        text += &self.subtle_with(&[Construct::If, Construct::Match, Construct::Merge], between);
        if self.live.contains(&region) {
            self.charge(region, Some(1.into()));
            text += &format!("array({length}, 0) at {};\n", self.handle(region));
        }
        text
    }

    pub(super) fn new_region(&mut self) -> String {
        let region = self.unborn_region();
        self.open(region, None)
    }

    pub(super) fn split(&mut self) -> Option<String> {
        let parent = self.region(|_, _| true)?;
        let region = self.unborn_region();
        Some(self.open(region, Some(parent)))
    }

    pub(super) fn copy_into_new_region(&mut self) -> Option<String> {
        let variable = self.variable(|this, each| {
            matches!(each.value.ty, Ty::Array(_)) && !each.is_mutable && this.live.contains(&each.value.region)
        })?;
        let name = self.mention(variable);
        let array = self.variables[variable].value.clone();
        let region = self.unborn_region();
        let reserved = match &array.ty.args()[0] {
            Placed { ty: Ty::Int(int), .. } => format!("(len({name}) * {} + 63) / 64 + ", int.bits),
            element => format!("len({name}) * {} + ", self.types.width(element)),
        };
        let size = self.size_of_region(region, reserved);
        self.touch(array.region);
        self.begin(region);
        self.charge(region, Some(1.into()));
        Some(self.define(array.ty.at(region), &format!("copy {name} into newrgn{size}")))
    }

    pub(super) fn allocation_in(&mut self, region: Region) -> String {
        let value = self.type_in(region, &[]);
        let text = self.build(&value);
        self.define(value, &text)
    }

    /// Copies a declared value, frees the original, and prints the copy.
    pub(super) fn moved_value(&mut self) -> Option<String> {
        let source = self.freeable_region()?;
        let target = self.region(|_, region| region != source).unwrap_or(GLOB);
        let is_deep = |value: &Placed| matches!(value.ty, Ty::Data(_)) && self.types.is_boxed(&value.ty);
        let found = self.visible().filter(|(_, each)| each.value.region == source && is_deep(&each.value));
        let mut text = String::new();
        let original = match self.choices.recent(found.map(|(_, each)| each.value.clone()).collect()) {
            Some(original) => original,
            None => {
                let original = self.declared_type_in(source);
                let built = self.build(&original);
                text = self.define(original.clone(), &built) + "\n";
                original
            }
        };
        let wanted = self.types.moved(&original, target);
        let Some(copy) = self.copy(&wanted) else { return Some(text) };
        text += &self.define(wanted.clone(), &copy);
        let name = self.mention(self.variables.len() - 1);
        Some(format!("{text}\n{}\n{};", self.free(source), self.show(&name, &wanted)))
    }

    pub(super) fn freeable_region(&mut self) -> Option<Region> {
        self.region(|this, region| !this.pinned.contains(&region))
    }

    pub(super) fn free(&mut self, region: Region) -> String {
        self.touch(region);
        let handle = self.handle(region);
        self.live.remove(&region);
        format!("freergn {handle};")
    }

    /// A variable that names a region which may be freed, and that region in no other way.
    pub(super) fn replaceable(&mut self) -> Option<usize> {
        let region = self.freeable_region()?;
        self.variable(|_, each| each.value.region == region && !each.is_mutable && each.value.ty.args().is_empty())
            .filter(|&variable| !matches!(self.variables[variable].value.ty, Ty::Data(_) | Ty::Function(_)))
    }

    /// Branches that each give a value in a region of their own. The first may keep one that the others free.
    pub(super) fn merge(&mut self) -> String {
        let Some(kept) = self.sometimes(60, Generator::replaceable) else {
            return self.merge_arms(None);
        };
        self.note(Construct::MergeOld);
        self.with_sole_name(kept, |this| this.merge_arms(Some(kept)))
    }

    fn merge_arms(&mut self, kept: Option<usize>) -> String {
        let old = kept.map(|variable| self.variables[variable].value.region);
        let others: Vec<Region> = self.region(|_, region| Some(region) != old).into_iter().collect();
        let stand_in = self.unborn_region();
        let shape = self.type_in(stand_in, &others);
        let count = 2 + usize::from(self.choices.chance(20));
        let mut sources = Vec::new();
        let keeping_arm = self.choices.below(count);
        let arm = |this: &mut Generator, arm: usize| {
            let (region, mut text) = match old.filter(|_| arm == keeping_arm) {
                Some(old) => (old, String::new()),
                None => {
                    let region = this.unborn_region();
                    (region, this.make_region(region, |_| true) + "\n")
                }
            };
            sources.push(region);
            let value = this.pinning(|this| this.block(|this| this.value(&shape.replaced(stand_in, region))));
            let result = this.name("v");
            text += &format!("let {result} = {value} in\n");
            if let Some(kept) = kept.filter(|_| arm != keeping_arm) {
                text += &format!("freergn {};\n", this.mention(kept));
            }
            format!("(\n{text}{result}\n)")
        };
        let text = self.subtle_with(&[Construct::Exit], |this| this.if_chain(count, arm));
        if let Some(old) = old {
            self.touch(old);
            self.live.remove(&old);
        }
        let merged = self.heir_of(&sources);
        self.define(shape.replaced(stand_in, merged), &text)
    }

    /// Code that charges the region, and the `fits` that makes sure of the room for it.
    fn fitted(&mut self, region: Region, may_fill: bool) -> (String, String) {
        let handle = self.handle(region);
        self.touch(region);
        // A function does not know that a charge under another name is among those that it has tested for.
        let names = self.visible().filter(|(_, each)| self.types.regions(&each.value).contains(&region)).count();
        self.subtle_unless(self.frames.is_empty() || names == 1);
        let body = |this: &mut Generator| {
            let other = this.sometimes(40, |this| this.region(|_, other| other != region));
            let allocations = other.into_iter().chain([region]).map(|each| this.allocation_in(each) + "\n");
            allocations.collect::<String>() + &this.statements() + "println(\"fits\")"
        };
        // In a function, the last three may depend on a number that only its `where` bounds.
        let blurring = [
            Construct::Fits,
            Construct::FitsLoop,
            Construct::Recursion,
            Construct::Array,
            Construct::Copy,
            Construct::For,
        ];
        let blurring = &blurring[..if self.frames.is_empty() { 3 } else { 6 }];
        let (body, cost) = self.subtle_with(blurring, |this| this.repeated(body));
        let spare = Cost::Charge(region, Some(self.choices.one_of(&[0, 0, 1, 6]).into()));
        let size = self.hole(Need::Demand(region, Cost::Row(vec![spare, cost.clone()])), !self.wants_constants);
        self.effect.costs.push(if may_fill { Cost::Fitted(region, Box::new(cost)) } else { cost });
        (format!("fits [{size}] at {handle}"), body)
    }

    pub(super) fn fits(&mut self) -> Option<String> {
        let region = self.region(|_, _| true)?;
        let may_fill = !self.wants_constants && self.choices.chance(70);
        let before = if self.choices.chance(20) { self.condition() + " && " } else { String::new() };
        let (test, body) = self.fitted(region, may_fill);
        Some(match self.choices.chance(15) {
            true => format!("if not ({before}{test}) then println(\"full\") else (\n{body}\n);"),
            false => format!("if {before}{test} then (\n{body}\n);"),
        })
    }

    pub(super) fn fits_loop(&mut self) -> Option<String> {
        let region = self.region(|this, _| !this.wants_constants)?;
        let counter = self.name("j");
        let ((test, body), cost) = self.costed(|this| this.fitted(region, true));
        self.effect.costs.push(Cost::Times(None, Box::new(cost)));
        Some(format!(
            "let mut {counter} = 8 in\nwhile {counter} > 0 && {test} do\n{counter} <- {counter} - 1;\n{body}\ndone;"
        ))
    }

    /// An integer that the checker knows a bound of.
    pub(super) fn bounded_number(&mut self) -> String {
        let most = 1 + self.choices.below(4) as u64;
        let number = self.operand(&Ty::INT);
        let real = most + u64::from(self.misses(Construct::BrokenContract, 60));
        let text = match self.choices.below(6) {
            0 => format!("max(min({number}, {real}), 0)"),
            1 => format!("abs({number} % {})", real + 1),
            2 => format!("(let k = {number} +% 0 in if k < 0 || k > {real} then {most} else k)"),
            3 => format!("(match {number} +% 0 with case k if 0 <= k && k / 2 <= {real} -> k / 2 case _ -> 0 end)"),
            4 => format!("int(wrap_u8({number})) * {real} / 255"),
            _ => {
                let function = self.name("f");
                self.note(Construct::Ensures);
                self.items.push(format!("fun {function}(k) ensures result <= {most} = min(abs(k % 9), {real})"));
                format!("{function}({number})")
            }
        };
        let text = self.define(Ty::INT.at(GLOB), &text);
        self.newest().most = Some(Poly::from(most).loosened());
        text
    }
}
