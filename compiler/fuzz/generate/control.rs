//! Blocks, branches and loops.

use super::Generator;
use super::cost::Cost;
use super::model::{GLOB, Placed, Regions, Ty};
use super::poly::Poly;
use crate::fuzz::construct::Construct;

/// With more, the checker may replace the branches by a cost that covers them all.
const PLAIN_ARMS: usize = 14;

impl Generator {
    pub(super) fn block(&mut self, last: impl FnOnce(&mut Generator) -> String) -> String {
        self.scoped(|this| format!("(\n{}{}\n)", this.statements(), last(this)))
    }

    pub(super) fn unit_block(&mut self) -> String {
        self.block(|_| "()".to_owned())
    }

    /// A block that gives some of its variables, so also regions that it has made.
    pub(super) fn open_block(&mut self, may_leave: impl Fn(&Generator, &Placed) -> bool) -> (String, Placed) {
        let mut result = Ty::Unit.at(GLOB);
        let text = self.block(|this| {
            let count = this.choices.one_of(&[0, 1, 1, 1, 2]);
            let variables: Vec<usize> =
                (0..count).filter_map(|_| this.variable(|this, each| may_leave(this, &each.value))).collect();
            let mut parts: Vec<Placed> = variables.iter().map(|&each| this.variables[each].value.clone()).collect();
            result = if parts.len() > 1 { Ty::Tuple(parts).at(GLOB) } else { parts.pop().unwrap_or(Ty::Unit.at(GLOB)) };
            format!("({})", variables.into_iter().map(|each| this.mention(each)).collect::<Vec<_>>().join(", "))
        });
        (text, result)
    }

    pub(super) fn let_block(&mut self) -> String {
        let (text, value) = self.open_block(|_, _| true);
        self.define(value, &text)
    }

    /// A region is live afterwards if no arm frees it.
    pub(super) fn branches(&mut self, count: usize, mut arm: impl FnMut(&mut Self, usize) -> String) -> Vec<String> {
        let before = self.live.clone();
        let mut after = self.live.clone();
        let outer_guards = std::mem::take(&mut self.guards);
        let each = |index: usize| {
            self.live.clone_from(&before);
            let written = self.costed(|this| this.scoped(|this| arm(this, index)));
            after.retain(|region| self.live.contains(region));
            written
        };
        let (texts, costs): (Vec<String>, Vec<Cost>) = (0..count).map(each).unzip();
        self.live = after;
        self.arms += count;
        self.subtle_unless(self.arms <= PLAIN_ARMS);
        self.effect.costs.extend(std::mem::replace(&mut self.guards, outer_guards));
        self.effect.costs.push(Cost::Either(costs));
        texts
    }

    /// For a guard, which later arms pay for too.
    pub(super) fn before_branches(&mut self, inside: impl FnOnce(&mut Generator) -> String) -> String {
        let (text, cost) = self.costed(inside);
        self.guards.push(cost);
        text
    }

    pub(super) fn conditional(&mut self, mut arm: impl FnMut(&mut Generator) -> String) -> String {
        let count = 2 + usize::from(self.choices.chance(20));
        self.if_chain(count, |this, _| arm(this))
    }

    pub(super) fn if_chain(&mut self, count: usize, mut arm: impl FnMut(&mut Generator, usize) -> String) -> String {
        let arms = self.branches(count, |this, index| {
            let test = (index + 1 < count).then(|| format!("if {} then ", this.before_branches(Generator::condition)));
            test.unwrap_or_default() + &arm(this, index)
        });
        format!("({})", arms.join(" else "))
    }

    /// What the branch frees is still live after it.
    pub(super) fn early_exit(&mut self) -> Option<String> {
        self.choices.chance(50).then_some(())?;
        let condition = self.condition();
        let live = self.live.clone();
        let pinned = std::mem::replace(&mut self.pinned, Regions::from([GLOB]));
        let exit = |this: &mut Generator| format!("exit({})", this.choices.one_of(&[0, 3, 257, -1]));
        let body = self.subtle_with(&[Construct::MergeOld, Construct::ReplacedRegion, Construct::Recursion], |this| {
            this.block(exit)
        });
        (self.live, self.pinned) = (live, pinned);
        Some(format!("if {condition} then {body};"))
    }

    /// Code that may run more than once. Gives the cost of one run.
    pub(super) fn repeated<T>(&mut self, inside: impl FnOnce(&mut Generator) -> T) -> (T, Cost) {
        let since = self.unsettled.len();
        let (result, cost) = self.costed(|this| this.pinning(|this| this.scoped(inside)));
        self.settle(since, &cost);
        (result, cost)
    }

    /// Frees a region at the end of repeated code, which is fine the first time.
    pub(super) fn repeated_free(&mut self) -> Option<String> {
        self.may_miss(Construct::RepeatedFree, 60).then_some(())?;
        let region = self.region(|this, region| this.pinned.contains(&region))?;
        self.commit_miss(Construct::RepeatedFree);
        Some(self.free(region) + " ()")
    }

    pub(super) fn trips(&mut self, count: Option<Poly>, inside: impl FnOnce(&mut Generator) -> String) -> String {
        let (text, cost) = self.repeated(|this| {
            let text = inside(this);
            this.repeated_free().map_or(text.clone(), |free| format!("{text}; {free}"))
        });
        self.effect.costs.push(Cost::Times(count, Box::new(cost)));
        text
    }

    pub(super) fn once_or_in_loop(&mut self, body: impl FnOnce(&mut Generator) -> String) -> String {
        if self.choices.chance(50) {
            return self.any_loop(body) + " ()";
        }
        let (text, cost) = self.repeated(body);
        self.effect.costs.push(cost);
        format!("(\n{text}\n)")
    }

    pub(super) fn any_loop(&mut self, body: impl FnOnce(&mut Generator) -> String) -> String {
        let (count, most) = self.count();
        let counter = self.name("j");
        match self.choices.below(8) {
            0..=3 => {
                let body = self.trips(Some(most.clone()), |this| {
                    this.bind(counter.clone(), Ty::INT.at(GLOB)).most = Some(most.loosened());
                    body(this)
                });
                format!("for {counter} in 0 .. {count} do\n{body}\ndone;")
            }
            4 | 5 => {
                self.note(Construct::Callback);
                self.helper("fun each(count, k) = for i in 0 .. count do k(i) done");
                let (body, _) = self.framed(|this| {
                    this.bind(counter.clone(), Ty::INT.at(GLOB));
                    this.trips(Some(most), body)
                });
                format!("each({count}, \\{counter}. (\n{body}\n));")
            }
            6 => {
                self.note(Construct::Callback);
                self.helper("fun twice(k) = k(); k()");
                format!("twice(\\(). (\n{}\n));", self.framed(|this| this.trips(Some(2.into()), body)).0)
            }
            _ => {
                self.note(Construct::While);
                let body = self.trips(None, body);
                format!(
                    "let mut {counter} = {count} in\nwhile {counter} > 0 do\n{counter} <- {counter} - 1;\n{body}\ndone;"
                )
            }
        }
    }
}
