//! Holds the inlay hints to the interpreter: no run charges more, or leaves less, than a hint says. The variables of a
//! formula are read by probes, which are put around its expression. `PROGRAMS=N` sets how many programs are generated.

mod formula;

use crate::analysis::{Analysis, Goal, ROOT, with_large_stack};
use crate::base::{HashMap, Span};
use crate::fuzz::{self, Input};
use crate::interp::{self, Console, Event, RegionNumber};
use crate::ir::Amount;
use crate::regions::inspect::{Left, Spending};

const STEPS: u64 = 10_000;

const FORMULAS: &str = "\
type List = Nil | Cons(Int, List)
fun build(n: Int, r) = if n <= 0 then Nil at r else Cons(n, build(n - 1, r)) at r
fun fill(n: Int, k: Int) where n >= 0 && k >= 0 =
  let r = newrgn [2 * n + k + 9] in
  let xs = build(n, r) in
  let a = array(k, 0) at r in
  for i in 0 .. 3 do ref i at r done;
  freergn r
fun main() = for n in 0 .. 4 do for k in 0 .. 3 do fill(n, k) done done";

/// The hints at one span: for each instance of its function, one for each region that is charged.
struct Hinted {
    span: Span,
    instances: Vec<Vec<Spending>>,
}

/// What a run has taken from a region.
#[derive(Clone, Copy)]
struct Charge {
    span: Span,
    region: RegionNumber,
    units: i128,
    /// What is left after it. `None` in an unbounded region.
    room: Option<i128>,
}

enum Step {
    Made { span: Span, region: RegionNumber, units: Option<i128> },
    Charged(Charge),
}

/// How many charges have been held to a hint, and the first that its hint does not allow.
#[derive(Default)]
struct Score {
    numbers: usize,
    formulas: usize,
    wrong: Option<String>,
}

fn hints_of(analysis: &Analysis) -> Vec<Hinted> {
    let checked = analysis.checked.as_ref().unwrap();
    let mut all: Vec<Hinted> = Vec::new();
    for id in checked.program.functions.indices() {
        let mut own: HashMap<Span, Vec<Spending>> = HashMap::default();
        for spending in checked.summaries.as_ref().unwrap().spending(id) {
            own.entry(spending.span).or_default().push(spending);
        }
        for (span, spendings) in own {
            match all.iter_mut().find(|hinted| hinted.span == span) {
                Some(hinted) => hinted.instances.push(spendings),
                None => all.push(Hinted { span, instances: vec![spendings] }),
            }
        }
    }
    all
}

fn steps_of(analysis: &Analysis, input: &Input) -> Vec<Step> {
    let units = |size| if let Amount::Units(units) = size { Some(i128::from(units)) } else { None };
    let mut rooms: HashMap<RegionNumber, Option<i128>> = HashMap::default();
    let mut steps = Vec::new();
    let mut watch = |span: Span, event: Event| {
        let (made, charged, size) = match event {
            Event::Fresh { region, size } => (Some(region), None, units(size)),
            Event::Split { parent, size, region } => (Some(region), Some(parent), units(size)),
            Event::Alloc { size, region } => (None, Some(region), units(size)),
            Event::Free { .. } => return,
        };
        if let Some(region) = made {
            rooms.insert(region, size);
            steps.push(Step::Made { span, region, units: size });
        }
        if let Some(region) = charged {
            let units = size.unwrap_or(0);
            let room = rooms.entry(region).or_default();
            *room = room.map(|room| room - units);
            steps.push(Step::Charged(Charge { span, region, units, room: *room }));
        }
    };
    let program = &analysis.checked.as_ref().unwrap().program;
    let mut stdin = &input.stdin[..];
    let mut output = Vec::new();
    let console = Console::new(&mut stdin, &mut output, input.args.clone(), false);
    interp::run(program, program.entry.unwrap(), console, Some(&mut watch), STEPS).ok();
    steps
}

impl Hinted {
    fn variables(&self) -> Vec<String> {
        let mut names = Vec::new();
        for hint in self.instances.iter().flatten() {
            let left = if let Left::Exactly(text) = &hint.left { Some(text) } else { None };
            for text in [hint.units.as_ref(), left].into_iter().flatten() {
                formula::evaluate(text, &mut |name| {
                    names.push(name.to_owned());
                    1
                });
            }
        }
        names.sort();
        names.dedup();
        names
    }

    fn allows(&self, charge: &Charge, values: &HashMap<&str, i128>) -> bool {
        let value = |text: &str| formula::evaluate(text, &mut |name| values[name]);
        let is_enough = |promised: i128| charge.room.is_none_or(|room| room >= promised);
        self.instances.iter().flatten().any(|hint| {
            let is_left = match &hint.left {
                Left::Exactly(promised) => is_enough(value(promised)),
                Left::AtLeast(promised) => is_enough(*promised),
                Left::Unbounded => charge.room.is_none(),
                Left::Overdrawn => false,
                Left::Unknown => true,
            };
            is_left && hint.units.as_ref().is_none_or(|most| charge.units <= value(most))
        })
    }
}

/// The program with a probe before one expression, and one for each variable after it. A probe is a region whose size
/// is one more than the value.
struct Probed {
    text: String,
    expression: Span,
    /// The offsets of the `newrgn`s.
    before: u32,
    after: Vec<u32>,
}

impl Probed {
    fn new(source: &str, span: Span, variables: &[String]) -> Probed {
        let mut text = format!("{}((", &source[..span.start as usize]);
        let before = text.len() as u32;
        text += "newrgn); let probed = (";
        let start = text.len() as u32;
        text += &source[span.range()];
        let expression = Span { start, end: text.len() as u32, ..span };
        text += ") in ";
        let mut after = Vec::new();
        for variable in variables {
            text += &format!("(let probe = int({variable}) in ");
            after.push(text.len() as u32);
            text += "newrgn [probe + 1]); ";
        }
        text += &format!("probed){}", &source[span.end as usize..]);
        Probed { text, expression, before, after }
    }

    fn is_probe(&self, span: Span) -> bool {
        span.file == ROOT && (span.start == self.before || self.after.contains(&span.start))
    }

    /// Of the steps of one evaluation of the expression, what its own hints are about. A call's are about all that it
    /// takes from an older region. That cannot be told from its arguments' charges, nor from another place's.
    fn own_charges(&self, steps: &[Step], is_alone: bool) -> Vec<Charge> {
        let mut young = Vec::new();
        let mut charges: Vec<Charge> = Vec::new();
        for step in steps {
            match step {
                Step::Made { region, .. } => young.push(*region),
                Step::Charged(charge) if self.is_probe(charge.span) => {}
                Step::Charged(charge) => charges.push(*charge),
            }
        }
        if let Some(last) = charges.last().filter(|last| last.span == self.expression) {
            return vec![*last];
        }
        charges.retain(|charge| !young.contains(&charge.region));
        match charges.last() {
            Some(last) if is_alone && charges.iter().all(|charge| charge.region == last.region) => {
                vec![Charge { units: charges.iter().map(|charge| charge.units).sum(), ..*last }]
            }
            Some(_) | None => Vec::new(),
        }
    }
}

impl Score {
    fn judge(&mut self, hinted: &Hinted, charge: &Charge, values: &HashMap<&str, i128>, source: &str) {
        if !hinted.allows(charge, values) {
            let Charge { units, room, .. } = charge;
            let expression = &source[hinted.span.range()];
            self.wrong
                .get_or_insert(format!("`{expression}` takes {units} and leaves {room:?} at {values:?}\n{source}"));
        }
    }

    fn hold_formula(&mut self, source: &str, input: &Input, hinted: &Hinted, is_alone: bool) {
        let variables = hinted.variables();
        let probed = Probed::new(source, hinted.span, &variables);
        let analysis = Analysis::of_text(probed.text.as_bytes(), Goal::RunUnchecked);
        // A formula may name a variable that is out of scope there.
        if analysis.has_errors() {
            return;
        }
        let steps = steps_of(&analysis, input);
        // Where the evaluations that are under way began. There are several in a recursion.
        let mut starts = Vec::new();
        let mut values: HashMap<&str, i128> = HashMap::default();
        for (number, step) in steps.iter().enumerate() {
            let Step::Made { span: Span { file: ROOT, start, .. }, units, .. } = step else { continue };
            if *start == probed.before {
                starts.push(number);
            }
            if let Some(at) = probed.after.iter().position(|after| after == start) {
                values.insert(&variables[at], units.unwrap() - 1);
            }
            if probed.after.last() == Some(start) {
                for charge in probed.own_charges(&steps[starts.pop().unwrap()..number], is_alone) {
                    self.formulas += 1;
                    self.judge(hinted, &charge, &values, source);
                }
            }
        }
    }

    /// `tamper` may plant a fault in each hint.
    fn hold(&mut self, source: &str, input: &Input, tamper: fn(&mut Spending)) {
        let analysis = Analysis::of_text(source.as_bytes(), Goal::Run);
        if analysis.has_errors() {
            return;
        }
        let mut hints = hints_of(&analysis);
        for hint in hints.iter_mut().flat_map(|hinted| &mut hinted.instances).flatten() {
            tamper(hint);
        }
        for step in steps_of(&analysis, input) {
            let Step::Charged(charge @ Charge { span: Span { file: ROOT, .. }, .. }) = step else { continue };
            let hinted = hints.iter().find(|hinted| hinted.span == charge.span).expect("each charge has a hint");
            if hinted.variables().is_empty() {
                self.numbers += 1;
                self.judge(hinted, &charge, &HashMap::default(), source);
            }
        }
        for hinted in hints.iter().filter(|hinted| hinted.span.file == ROOT && !hinted.variables().is_empty()) {
            let is_alone = hinted.instances.iter().all(|own| own.len() == 1)
                && hints.iter().all(|other| other.span == hinted.span || !hinted.span.covers(other.span));
            self.hold_formula(source, input, hinted, is_alone);
        }
    }
}

#[test]
fn no_run_charges_more_or_leaves_less_than_the_hints_say() {
    let count: usize = std::env::var("PROGRAMS").map_or(300, |count| count.parse().unwrap());
    let mut score = Score::default();
    let hold_all = || {
        score.hold(FORMULAS, &Input::default(), |_| ());
        for number in 0..count {
            let generated = fuzz::generate(1, number as u64);
            score.hold(&generated.text, &generated.inputs[0], |_| ());
        }
    };
    with_large_stack(hold_all).unwrap();
    assert!(score.wrong.is_none(), "{}", score.wrong.unwrap());
    println!("{} numbers, {} formulas", score.numbers, score.formulas);
    assert!(
        score.numbers > count && score.formulas > count / 2,
        "{} numbers, {} formulas",
        score.numbers,
        score.formulas
    );
}

#[test]
fn a_formula_that_is_off_by_one_is_found() {
    let charges_less: fn(&mut Spending) = |hint| {
        if let Some(units) = hint.units.as_mut().filter(|units| units.contains('n')) {
            *units += " - 1";
        }
    };
    let leaves_more: fn(&mut Spending) = |hint| {
        if let Left::Exactly(left) = &mut hint.left
            && left.contains('k')
        {
            *left += " + 1";
        }
    };
    for tamper in [charges_less, leaves_more] {
        let mut score = Score::default();
        score.hold(FORMULAS, &Input::default(), tamper);
        assert!(score.wrong.is_some());
    }
}
