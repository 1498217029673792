//! Writes a program from start to end while it follows what a run would do: which regions are live, and what each is
//! charged. That makes the program safe. A near miss is one step at which it ignores what it knows.

mod closures;
mod control;
mod cost;
mod declarations;
mod functions;
mod merged_closures;
mod misses;
mod model;
mod nested_copies;
mod numbers;
mod patterns;
mod poly;
mod recursion;
mod regions;
mod rivals;
mod scope;
mod statements;
mod values;

use super::choices::Choices;
use super::construct::{Construct, Counts};
use super::{Class, Generated, Input};
use cost::{Budget, Cost, Hole, LARGEST_INPUT};
use misses::Misses;
use model::{GLOB, Region, Regions, Ty, Types};
use poly::{INPUTS, Poly};
use scope::{Frame, Variable};
use std::ops::Range;

/// What the code that is being written does.
#[derive(Default)]
struct Effect {
    used: Regions,
    costs: Vec<Cost>,
}

struct Generator {
    choices: Choices,
    counts: Counts,
    misses: Misses,
    class: Class,
    /// The statements that may still be written, and how deep the current point is in blocks and in expressions.
    fuel: usize,
    nesting: usize,
    depth: usize,
    names: usize,
    arms: usize,
    items: Vec<String>,
    types: Types,
    variables: Vec<Variable>,
    frames: Vec<Frame>,
    /// The region that choices favour.
    focus: Option<Region>,
    has_bounded_inputs: bool,

    budgets: Vec<Budget>,
    holes: Vec<Hole>,
    effect: Effect,
    live: Regions,
    /// Those that must not be freed here.
    pinned: Regions,
    /// Those whose trip or call has not ended.
    unsettled: Vec<Region>,
    /// The costs of the conditions of the current branches.
    guards: Vec<Cost>,
    /// Function types that must not be called here, since they could call back.
    uncallable: Vec<Range<usize>>,
    /// Charges here must be constants that no `fits` pays for.
    wants_constants: bool,
}

/// One way to write something. It changes nothing if it does not apply.
type Way<T> = (Construct, u32, fn(&mut Generator, &T) -> Option<String>);

pub fn program(mut choices: Choices) -> Generated {
    let mut generator = Generator {
        misses: Misses::plan(&mut choices),
        fuel: 32 - choices.below(28).max(choices.below(28)),
        has_bounded_inputs: choices.chance(50),
        choices,
        counts: [0; Construct::COUNT],
        class: Class::Plain,
        nesting: 0,
        depth: 0,
        names: 0,
        arms: 0,
        items: Vec::new(),
        types: Types::predefined(),
        variables: Vec::new(),
        frames: Vec::new(),
        focus: None,
        budgets: vec![Budget::default()],
        holes: Vec::new(),
        effect: Effect::default(),
        live: [GLOB].into(),
        pinned: [GLOB].into(),
        unsettled: Vec::new(),
        guards: Vec::new(),
        uncallable: Vec::new(),
        wants_constants: false,
    };
    let inputs = generator.inputs();
    generator.declare_types();
    let main = generator.main();
    // The checker does not always know in which order a `fits` and a callback run.
    let has = |constructs: &[Construct]| constructs.iter().any(|&each| generator.counts[each as usize] > 0);
    let has_callback = has(&[Construct::ClosureCall, Construct::Callback, Construct::LentRegion, Construct::Knot]);
    generator.subtle_unless(!(has_callback && has(&[Construct::Fits, Construct::FitsLoop])));
    generator.miss_a_size();
    let text = generator.fill_holes(&(generator.items.join("\n\n") + "\n\n" + &main));
    let Generator { choices, counts, class, .. } = generator;
    Generated { text: indented(text.trim_start()), inputs, class, counts, tape: choices.tape }
}

fn indented(text: &str) -> String {
    let mut result = String::new();
    let mut depth = 0usize;
    for line in text.lines() {
        depth = depth.saturating_sub(usize::from([")", "done", "end"].iter().any(|end| line.starts_with(end))));
        result += &format!("{}{line}\n", "  ".repeat(depth));
        depth += usize::from(["(", " do", " with"].iter().any(|start| line.ends_with(start)));
    }
    result
}

impl Generator {
    /// The first takes every loop as far as it goes.
    fn inputs(&mut self) -> Vec<Input> {
        let mut numbers = fastrand::Rng::with_seed(self.choices.below(1000) as u64);
        let most = LARGEST_INPUT as i64;
        let range = if self.has_bounded_inputs { 0..=most } else { -1..=most + 2 };
        let input = |run: usize| {
            let sizes = INPUTS.map(|_| if run == 0 { most } else { numbers.i64(range.clone()) });
            let all: Vec<String> =
                sizes.into_iter().chain((0..24).map(|_| numbers.i64(-2..9))).map(|each| each.to_string()).collect();
            let args = ["pear", "p"].into_iter().take(run + 1).map(Vec::from).collect();
            Input { stdin: (all.join(" ") + "\n").into_bytes(), args }
        };
        (0..3).map(input).collect()
    }

    fn main(&mut self) -> String {
        let mut text = "fun main() = (\n".to_owned();
        for (index, name) in INPUTS.into_iter().enumerate() {
            text += &match self.has_bounded_inputs.then(|| self.choices.chance(50)) {
                None => format!("let {name} = read_int() in\n"),
                Some(false) => format!("let {name} = min(max(read_int(), 0), {LARGEST_INPUT}) in\n"),
                Some(true) => {
                    format!("let {name} = read_int() in\nassert(0 <= {name} && {name} <= {LARGEST_INPUT});\n")
                }
            };
            self.bind(name.to_owned(), Ty::INT.at(GLOB)).most = Some(Poly::input(index));
        }
        if self.choices.chance(95) {
            text += &(self.new_region() + "\n");
        }
        text += &self.statements_from(statements::OPENING, 60);
        text += &self.statements_from(statements::ALL, 97);
        text += &self.statements_from(statements::CLOSING, 70);
        text += &self.operand(&Ty::INT);
        let cost = Cost::Row(std::mem::take(&mut self.effect.costs));
        self.settle(0, &cost);
        text + "\n)"
    }

    fn note(&mut self, construct: Construct) {
        self.counts[construct as usize] += 1;
    }

    fn subtle_unless(&mut self, is_plain: bool) {
        self.class = self.class.max(if is_plain { Class::Plain } else { Class::Subtle });
    }

    /// For code that the checker is known to refuse at times if it has one of these constructs.
    fn subtle_with<T>(&mut self, constructs: &[Construct], inside: impl FnOnce(&mut Generator) -> T) -> T {
        let before = self.counts;
        let result = inside(self);
        self.subtle_unless(constructs.iter().all(|&each| self.counts[each as usize] == before[each as usize]));
        result
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn sometimes<T>(&mut self, percent: usize, find: impl FnOnce(&mut Generator) -> Option<T>) -> Option<T> {
        if self.choices.chance(percent) { find(self) } else { None }
    }

    /// Tries a few of the ways.
    fn attempt<T>(&mut self, ways: &[Way<T>], wanted: &T) -> Option<String> {
        let start = self.choices.position();
        let text = (0..4).find_map(|_| {
            let (construct, _, write) = ways[self.choices.weighted(ways.iter().map(|way| (way.0, way.1)))];
            write(self, wanted).inspect(|_| self.note(construct))
        });
        self.choices.end_span(start);
        text
    }

    /// Adds a function that needs nothing from the program, unless it is there.
    fn helper(&mut self, text: &str) {
        if !self.items.iter().any(|item| item == text) {
            self.items.push(text.to_owned());
        }
    }
}
