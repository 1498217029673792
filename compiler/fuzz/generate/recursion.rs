//! Functions that count down to 0, in each way that a function can reach itself.

use super::Generator;
use super::cost::{Cost, Need};
use super::model::{GLOB, Placed, Ty};
use super::poly::Poly;
use super::scope::Variable;
use crate::fuzz::construct::Construct;

/// Stands for the captured arguments of a recursive call, which are only known once the body is written.
const CAPTURED: &str = "\u{2}";

/// With these in its body, what the checker finds for a recursion is not always the least that holds.
const BLURRING: &[Construct] = {
    use Construct::{Assert, BoundedNumber, ClosureInData, Exit, Fits, FitsLoop, If, Match, Merge};
    &[Assert, BoundedNumber, ClosureInData, Exit, Fits, FitsLoop, If, Match, Merge]
};

#[derive(Clone, Copy, PartialEq)]
enum Route {
    Direct,
    Mutual,
    Fix,
    Knot,
    /// Two calls that share the count.
    Tree,
}

struct Levels {
    text: String,
    step: usize,
    /// What a level charges before and after it goes down, and what the last charges.
    before: Cost,
    after: Cost,
    last: Cost,
}

impl Generator {
    /// The body of a function of a counter and two numbers. `callee` is what it calls itself by.
    fn levels(&mut self, callee: &str, route: Route, result: &Placed, [counter, a, b]: &[String; 3]) -> Levels {
        for name in [a, b] {
            self.bind(name.clone(), Ty::INT.at(GLOB));
        }
        let since = self.unsettled.len();
        let outside = self.variables.len();
        let (mut text, before) = self.costed(|this| this.pinning(Generator::statements));
        let next = self.choices.one_of(&[a.clone(), format!("{a} +% {counter}"), format!("{a} *% {b}")]);
        let step = 1 + usize::from(self.choices.chance(15));
        let captured = if matches!(route, Route::Fix | Route::Knot) { "" } else { CAPTURED };
        let call = |count: &str| format!("{callee}({count}, {b}, {next}{captured})");
        let is_tail = route != Route::Tree && self.choices.chance(40);
        self.counts[Construct::TailRecursion as usize] += u64::from(is_tail);

        let is_inner = |_: &Generator, index: usize| index >= outside;
        let (bottom, last) = self.hiding(is_inner, |this| {
            this.costed(|this| {
                let body = this.pinning(|this| this.block(|this| this.value(result)));
                let free = this.repeated_free().map(|free| format!("; {free}")).unwrap_or_default();
                format!("(let last = {body} in println({a}, \" \", {b}){free}; last)")
            })
        });
        let (rest, after) = self.costed(|this| {
            let calls = match route {
                _ if is_tail => return call(&format!("{counter} - {step}")),
                Route::Tree => vec![format!("({counter} - 1) / 2"), format!("{counter} - 1 - ({counter} - 1) / 2")],
                Route::Direct | Route::Mutual | Route::Fix | Route::Knot => vec![format!("{counter} - {step}")],
            };
            let calls: String = calls.iter().map(|count| this.define(result.clone(), &call(count)) + "\n").collect();
            calls + &this.pinning(|this| this.statements() + &this.value(result))
        });
        self.settle(since, &Cost::Row(vec![before.clone(), last.clone(), after.clone()]));
        text = format!("if {counter} <= 0 then {bottom} else (\n{text}{rest}\n)");
        Levels { text, step, before, after, last }
    }

    fn charge_levels(&mut self, levels: &Levels, count: Option<Poly>, leaves: Option<Poly>) {
        let times = |count: &Option<Poly>, cost: &Cost| Cost::Times(count.clone(), Box::new(cost.clone()));
        // The checker does not order one level's `fits` against the charges of the others.
        let all = Cost::Row(vec![levels.before.clone(), levels.last.clone(), levels.after.clone()]);
        self.effect.costs.extend([
            times(&Some(0.into()), &all),
            times(&count, &levels.before),
            times(&leaves, &levels.last),
            times(&count, &levels.after),
        ]);
    }

    pub(super) fn recursion(&mut self) -> String {
        use Route::{Direct, Fix, Knot, Mutual, Tree};
        let route = self.choices.one_of(&[Direct, Direct, Direct, Mutual, Fix, Knot, Tree, Tree]);
        let is_handle = |this: &Generator, each: &Variable| {
            each.value.ty == Ty::Unit
                && !each.is_mutable
                && each.value.region != GLOB
                && this.has_handle(each.value.region)
        };
        match self.variable(is_handle).filter(|_| route == Tree || (route == Direct && self.choices.chance(20))) {
            Some(handle) => {
                let was_plain = std::mem::replace(&mut self.wants_constants, true);
                let text = self.with_sole_name(handle, |this| this.recursion_by(route, Some(handle)));
                self.wants_constants = was_plain;
                text
            }
            None => self.recursion_by(route, None),
        }
    }

    /// With a handle, the function declares what it spends there.
    fn recursion_by(&mut self, route: Route, handle: Option<usize>) -> String {
        let region = handle.map(|handle| self.variables[handle].value.region).or_else(|| self.region(|_, _| true));
        let result = if self.choices.chance(50) { self.type_in(region.unwrap_or(GLOB), &[]) } else { Ty::INT.at(GLOB) };
        let name = self.name("f");
        let relay = self.name("g");
        let params = ["j", "a", "b"].map(|stem| self.name(stem));
        let (count, most) = self.count();
        let callee = match route {
            Route::Mutual => relay.clone(),
            Route::Knot => format!("(!{name})"),
            Route::Direct | Route::Fix | Route::Tree => name.clone(),
        };
        let (levels, captures) = self.framed(|this| {
            if let Some(handle) = handle {
                this.mention(handle);
            }
            this.subtle_with(BLURRING, |this| this.levels(&callee, route, &result, &params))
        });
        let most = if levels.step == 1 { most } else { most.loosened() };
        let is_counted = matches!(route, Route::Direct | Route::Fix);
        if route == Route::Tree {
            self.note(Construct::TreeRecursion);
            let mut once = self.costed(|this| this.charge_levels(&levels, None, None)).1;
            if let Some(region) = region.filter(|_| handle.is_some()) {
                let all =
                    self.costed(|this| this.charge_levels(&levels, Some(most.clone()), Some(most.plus(&1.into()))));
                once = Cost::Declared(region, Box::new([all.1, once]));
            }
            self.effect.costs.push(once);
        } else {
            self.charge_levels(&levels, is_counted.then_some(most), Some(1.into()));
        }

        let list = params.join(", ");
        let start = format!("{count}, 1, 2");
        let call = match route {
            Route::Fix => {
                self.note(Construct::Fix);
                format!("(let {name} = fix({name}, \\({list}). {}) in {name}({start}))", levels.text)
            }
            Route::Knot => {
                self.note(Construct::Knot);
                let cell = format!("let {name} = ref (\\({list}). exit(9)) at glob in");
                format!("(\n{cell}\n{name} := (\\({list}). {}) at glob;\n{callee}({start})\n)", levels.text)
            }
            Route::Direct | Route::Mutual | Route::Tree => {
                let signature = self.signature(captures);
                let mut head = signature.head(&name, &params);
                if let Some((handle, region)) = handle.zip(region) {
                    self.note(Construct::Spends);
                    let each = Cost::Row(vec![levels.before.clone(), levels.after.clone()]);
                    let [each, last] =
                        [each, levels.last.clone()].map(|cost| self.hole(Need::Demand(region, cost), false));
                    let counter = &params[0];
                    let handle = &self.variables[handle].name;
                    let leaves = if route == Route::Tree { format!("({counter} + 1) * ") } else { String::new() };
                    head += &format!(" spends [{counter} * {each} + {leaves}{last}] at {handle}");
                }
                let [inner, outer] =
                    [(); 2].map(|()| self.arguments(&signature).iter().map(|it| format!(", {it}")).collect::<String>());
                self.items.push(format!("{head} = {}", levels.text.replace(CAPTURED, &inner)));
                if route == Route::Mutual {
                    self.note(Construct::MutualRecursion);
                    self.items.push(format!("{} = {name}({list}{inner})", signature.head(&relay, &params)));
                }
                format!("{name}({start}{outer})")
            }
        };
        self.define(result, &call)
    }

    /// Each level moves to a new region and frees the one before.
    pub(super) fn replacing_recursion(&mut self) -> Option<String> {
        let first = self.replaceable().filter(|_| !self.wants_constants)?;
        let old = self.variables[first].value.region;
        let stand_in = self.unborn_region();
        let shape = Some(self.type_in(stand_in, &[])).filter(|shape| !self.types.hides(shape, stand_in));
        let shape = shape.unwrap_or(Ty::INT.at(stand_in));
        let start = self.with_sole_name(first, |this| this.value(&shape.replaced(stand_in, old)));
        let (count, most) = self.count();
        let name = self.name("f");
        let counter = self.name("j");
        self.touch(old);
        self.live.remove(&old);

        let mut param = String::new();
        let mut current = old;
        let level = |this: &mut Generator| {
            current = this.heir_of(&[old]);
            // Its parts only merge with it if the function knows that they are in its region.
            let own = this.name("v");
            param =
                format!("{own}: {}", this.types.written_with(&shape.ty, &|it| (it == stand_in).then(|| own.clone())));
            this.bind(own.clone(), shape.replaced(stand_in, current));
            let next = this.unborn_region();
            this.budgets[next].heirs.push(current);
            let made = this.make_region(next, |_| false);
            let value = this.pinning(|this| this.block(|this| this.value(&shape.replaced(stand_in, next))));
            let step = format!("{made}\nlet next = {value} in\nfreergn {own};\n{name}({counter} - 1, next{CAPTURED})");
            format!("if {counter} <= 0 then {own} else (\n{step}\n)")
        };
        let ((body, cost), captures) = self.framed(|this| this.subtle_with(BLURRING, |this| this.repeated(level)));
        self.effect.costs.push(Cost::Times(Some(most), Box::new(cost)));
        let signature = self.signature(captures);
        let captured: String = self.arguments(&signature).iter().map(|argument| format!(", {argument}")).collect();
        self.items.push(format!(
            "{} = {}",
            signature.head(&name, &[counter, param]),
            body.replace(CAPTURED, &captured)
        ));
        let result = self.heir_of(&[current]);
        Some(self.define(shape.replaced(stand_in, result), &format!("{name}({count}, {start}{captured})")))
    }
}
